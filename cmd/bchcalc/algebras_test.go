package main

import (
	"encoding/json"
	"fmt"
	"os/exec"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestOtherAlgebrasMatchTheGoldenFile(t *testing.T) {
	type term struct{ Coefficient, Monomial, Pauli string }
	type power struct {
		Terms      []term
		Components map[string][]term
	}
	for _, c := range Cases[struct {
		Name, Kind string
		Args       []string
		Expected   []any
	}](t, "algebras.json") {
		var result struct{ Field, Hamiltonian []power }
		Equal(t, "JSON", nil, json.Unmarshal(Must(exec.Command("bchcalc", append(c.Args, "--format", "json")...).Output()), &result))
		powers := append(result.Field, result.Hamiltonian...)
		Equal(t, c.Name, len(c.Expected), len(powers))
		for k, p := range powers {
			differences := map[string]string{}
			add := func(label string, term term) { differences[label] += "+(" + term.Coefficient + ")*" + term.Monomial }
			for _, term := range p.Terms {
				add(term.Pauli, term)
			}
			for label, terms := range p.Components {
				for _, term := range terms {
					add(label, term)
				}
			}
			expected, ok := c.Expected[k].(map[string]any)
			if !ok {
				expected = map[string]any{"": c.Expected[k]}
			}
			for label, value := range expected {
				differences[label] += fmt.Sprintf("-(%v)", value)
			}
			for label, difference := range differences {
				Equal(t, fmt.Sprint(c.Name, ", h^", k, " ", label), "0", Must(algebra.Parse(difference)).String())
			}
		}
	}
}
