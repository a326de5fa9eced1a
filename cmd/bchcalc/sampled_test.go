package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestSampledPotentialMatchesTheGoldenFile(t *testing.T) {
	dimensions := []struct {
		args                  []string
		f, squared, laplacian string
	}{
		{nil, "f(x)", "|∇f|^2", "laplacian(f(x))"},
		{[]string{"--dim=1"}, "f(x)", "f'(x)^2", "f''(x)"},
		{
			[]string{"--dim=2"}, "f(x1,x2)", "diff(f(x1,x2),x1)^2 + diff(f(x1,x2),x2)^2",
			"diff(f(x1,x2),x1,2) + diff(f(x1,x2),x2,2)",
		},
	}
	for _, c := range Cases[struct {
		Name, F   string
		Args      []string
		Power     int
		Squared   string `json:"gradient_squared"`
		Laplacian string `json:"T_laplacian"`
	}](t, "sampled.json") {
		for _, d := range dimensions {
			var result struct {
				Sampled []struct {
					Terms []struct{ Coefficient, Monomial string }
				}
			}
			text := output(t, slices.Concat(c.Args, d.args, []string{"--format=json"})...)
			Equal(t, "JSON", nil, json.Unmarshal([]byte(text), &result))
			want := slices.Repeat([]string{"0"}, c.Power+1)
			want[0] = c.F + "*" + d.f
			want[c.Power] = fmt.Sprintf("(%s)*(%s) + (%s)*T*(%s)", c.Squared, d.squared, c.Laplacian, d.laplacian)
			for k, difference := range want {
				for _, term := range result.Sampled[k].Terms {
					difference += fmt.Sprintf(" - (%s)*(%s)", term.Coefficient, term.Monomial)
				}
				Equal(t, fmt.Sprint(c.Name, d.args, k), "0", Must(algebra.Parse(difference)).String())
			}
		}
	}
}
