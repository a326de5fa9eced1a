package main

import (
	"path/filepath"
	"slices"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// The three lists are in the form that users of the first release have stored.
func TestATableOfBodiesRunsAsItsListsDo(t *testing.T) {
	run := []string{
		"run", "--step=10", "--steps=20", "--damping=0",
		`--potential=-G \sum_{i<j} m_i m_j/|x_i-x_j|`, "--set=G=2.95912208286e-4",
	}
	list := func(name string) string { return "@" + filepath.Join(Root(t), "testdata", "solar", name+".txt") }
	byLists := output(t, slices.Concat(run, []string{
		"--particles=6", "--dim=3", `--kinetic=\sum_i |p_i|^2/(2 m_i)`,
		"--set=m=" + list("masses"), "--x0=" + list("positions"), "--p0=" + list("momenta"),
	})...)
	byTable := output(t, append(run, "--bodies", filepath.Join(Root(t), "examples", "solar", "bodies.csv"))...)
	Equal(t, "the orbit", byLists, byTable)
}
