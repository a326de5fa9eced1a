package main

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/stat/combin"
)

var kepler = []string{"--potential=-1/|x|", "--damping=0", "--x0=0.4,0", "--p0=0,2"}

func heisenberg(qubits int) []string {
	chain := fmt.Sprintf(`H=\sum_{j=0}^{%d} (X_j X_{j+1} + Y_j Y_{j+1} + Z_j Z_{j+1})`, qubits-2)
	return []string{"suzuki4", "--split=groups", "--tolerance=1e-3", "--operator", chain}
}

// molecule has the 602 strings of a made-up Hamiltonian on 12 qubits, in the shapes that Jordan and Wigner give.
func molecule() string {
	random, text := rand.New(rand.NewPCG(1, 1)), "0"
	add := func(size float64, letters string) {
		text += fmt.Sprintf(" + (%.6f)*%s", size*(2*random.Float64()-1), letters)
	}
	for i := range 12 {
		add(1, fmt.Sprint("Z", i))
		for j := range i {
			add(0.2, fmt.Sprintf("Z%d Z%d", j, i))
		}
	}
	quadruples := combin.Combinations(12, 4)
	for _, at := range random.Perm(len(quadruples))[:131] {
		q, chain := quadruples[at], ""
		for site := range 12 {
			if q[0] < site && site < q[1] || q[2] < site && site < q[3] {
				chain += fmt.Sprint(" Z", site)
			}
		}
		for _, w := range []string{"XXYY", "YYXX", "XYYX", "YXXY"} {
			add(0.02, fmt.Sprintf("%c%d %c%d %c%d %c%d%s", w[0], q[0], w[1], q[1], w[2], q[2], w[3], q[3], chain))
		}
	}
	return text
}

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
		{"Trotter steps of a Heisenberg chain of 8 qubits, with the true count", with("--time 8", heisenberg(8))},
		{"the same on 10 qubits", with("--time 10", heisenberg(10))},
		{"the same on 100 qubits, for the time 100", with("--time 100", heisenberg(100))},
		{"the same on 400 qubits", with("--time 100", heisenberg(400))},
		{"Strang steps of a made-up molecule of 12 qubits and 602 strings",
			with("strang --split strings --time 1 --tolerance 1e-3 --operator", []string{"H=" + molecule()})},
	} {
		row(job.name, b.ours("ours", job.args...).String())
	}
}
