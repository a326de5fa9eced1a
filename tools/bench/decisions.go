package main

import (
	"strings"
)

var kepler = []string{"--potential=-1/|x|", "--damping=0", "--x0=0.4,0", "--p0=0,2"}

// decisions times the commands that hand back a scheme, a step or a count.
func (b *bench) decisions() {
	heading("job", "time and memory")
	with := func(command string, more []string) []string { return append(strings.Fields(command), more...) }
	for _, job := range []struct {
		name string
		args []string
	}{
		{"the B-series of `rk4` through its 32,973 trees of 14 nodes", with("--tableau rk4 --order 13", nil)},
		{"symplectic Euler through h¹², as a rule",
			[]string{"--rule", "p = p - h*f'(x); x = x + h*p", "--order=12"}},
		{"the same as a splitting", []string{"V K", "--damping=0", "--dim=1", "--order=12"}},
		{"momentum through h⁴, in every dimension", with("--rule momentum --order 4", nil)},
		{"Adam through h², in one", with("--rule adam --dim 1 --order 2", nil)},
		{"the stability limit of `suzuki8`, the longest named scheme", with("stability suzuki8 --damping 0", nil)},
		{"tuning momentum's two parameters", with("stability --rule momentum --curvature 1:100 --tune", nil)},
		{"choosing a scheme for Kepler's problem", with("schemes --time 20pi --tolerance 1e-8", kepler)},
		{"fitting six stages of order 4 to it",
			with("design --fit --order 4 --stages 6 --time 4pi --steps 200", kepler)},
		{"improving `strang` with β(x)s to the order 4", with("improve strang --damping beta(x)s --order 4", nil)},
		{"processing `morales8-kernel`", with("improve morales8-kernel --process 8", nil)},
		{"processing `strang` on the planets", with("improve strang --process 8", wisdomHolman)},
		{"the modifying field of the midpoint rule on a rigid body",
			with("improve --tableau implicit-midpoint --order 6", []string{"--field=A: u'=a*v*w; v'=b*w*u; w'=c*u*v"})},
	} {
		row(job.name, b.ours("ours", job.args...).String())
	}
}

// driven times the series of time-dependent systems.
func (b *bench) driven() {
	const (
		qubit = "--operator=H=d*Z0 + g*cos(w*t)*X0"
		chain = `--operator=H=\sum_{j=0}^{98} J*Z_j Z_{j+1} + \sum_{j=0}^{99} (d*Z_j + g*cos(w*t)*X_j)`
		mixed = `--operator=H=\sum_{j=0}^{98} J*(X_j X_{j+1} + Y_j Y_{j+1} + D*Z_j Z_{j+1}) + ` +
			`\sum_{j=0}^{99} (d*Z_j + g*cos(w*t)*X_j + j*b*sin(w*t)*Z_j)`
	)
	heading("job", "time and memory")
	for _, job := range [][]string{
		{"a driven qubit through 1/w¹⁰", qubit, "--frequency=w", "--order=10"},
		{"a driven Ising chain of 100 spins through 1/w³", chain, "--frequency=w", "--order=3"},
		{"an XXZ chain of 100 with two drives, the same", mixed, "--frequency=w", "--order=3"},
		{"the general series through h¹²", "--order=12"},
	} {
		row(job[0], b.ours("ours", append([]string{"magnus"}, job[1:]...)...).String())
	}
}
