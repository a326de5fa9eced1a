package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

type drivenTerm struct{ Coefficient, Monomial, Pauli string }

func TestDrivenSeriesAreTheGoldenOnes(t *testing.T) {
	for _, c := range Cases[struct {
		Name     string
		Args     []string
		Expected []any
	}](t, "driven.json") {
		var result struct {
			Hamiltonian, Field []struct {
				Terms      []drivenTerm
				Components map[string][]drivenTerm
			}
		}
		Equal(t, "JSON", nil, json.Unmarshal([]byte(output(t, append(c.Args, "--format=json")...)), &result))
		series := append(result.Hamiltonian, result.Field...)
		Equal(t, c.Name, len(c.Expected), len(series))
		for k, power := range series {
			// Each Pauli string or coordinate gets the sum of its terms, less what is expected.
			misses := map[string]string{}
			for _, term := range power.Terms {
				misses[term.Pauli] += fmt.Sprintf("+(%s)*(%s)", term.Coefficient, term.Monomial)
			}
			for name, terms := range power.Components {
				for _, term := range terms {
					misses[name] += fmt.Sprintf("+(%s)*(%s)", term.Coefficient, term.Monomial)
				}
			}
			expected, hasParts := c.Expected[k].(map[string]any)
			if !hasParts {
				expected = map[string]any{"": c.Expected[k]}
			}
			for label, value := range expected {
				misses[label] += fmt.Sprintf("-(%s)", value)
			}
			for label, miss := range misses {
				Equal(t, fmt.Sprint(c.Name, ", power ", k, " ", label), nil, algebra.Compare(Must(algebra.Parse(miss)), algebra.Expr{}))
			}
		}
	}
}

// The coefficients are the published ones, as H. Hofstätter's TimeDependentLinearODESystems.jl collects them.
func TestPublishedCommutatorFreeSchemesHaveTheirOrders(t *testing.T) {
	var file struct{ Schemes []json.RawMessage }
	Equal(t, "JSON", nil, json.Unmarshal(Must(os.ReadFile(filepath.Join(Root(t), "testdata/golden/commutator-free.json"))), &file))
	Equal(t, "schemes", 4, len(file.Schemes))
	for _, text := range file.Schemes {
		var want, got struct {
			Order int
			Slip  any
		}
		path := filepath.Join(t.TempDir(), "scheme.json")
		Equal(t, "the file", nil, os.WriteFile(path, text, 0o600))
		Equal(t, "JSON", nil, json.Unmarshal(text, &want))
		Equal(t, "JSON", nil, json.Unmarshal([]byte(output(t, "order", "--magnus", path, "--format=json")), &got))
		Equal(t, string(text), want, got)
	}
}
