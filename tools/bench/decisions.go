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
	} {
		row(job.name, b.ours("ours", job.args...).String())
	}
}
