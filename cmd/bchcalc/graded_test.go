package main

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/modified"
)

// The command prints a graded series from its residues. The library's expressions have the same terms in the same order.
func TestAPrintedSeriesIsThatOfTheExpressions(t *testing.T) {
	type power struct {
		Terms []struct{ Coefficient, Monomial string }
	}
	for _, c := range []struct {
		stages, damping string
		dim, order      int
	}{
		{"strang", "beta(x)s", 0, 8}, {"strang", "beta(x)s", 1, 10}, {"V K D", "gamma*s + b(x)s", 0, 5},
		{"strang", "0*s", 0, 14}, {"D(1/3) V(0.123456789123) K V(0.876543210877) D(2/3)", "beta(x)s", 1, 6},
	} {
		args := []string{c.stages, "--damping", c.damping, "--order", fmt.Sprint(c.order), "--format", "json"}
		var options []bracket.Option
		if c.dim > 0 {
			args, options = append(args, "--dim", "1"), append(options, bracket.Dim(1))
		}
		var printed struct{ Hamiltonian, Rate []power }
		Equal(t, "decoding", nil, json.Unmarshal([]byte(output(t, args...)), &printed))
		system := Must(bracket.Master("|p|^2/2", "f(x)", c.damping, options...))
		series := Must(modified.Derive(t.Context(), system, Must(scheme.Parse(c.stages)), c.order))
		compare := func(want algebra.Expr, got power) {
			var wanted, found strings.Builder
			for _, term := range want.Terms() {
				fmt.Fprintln(&wanted, term.Coefficient.RatString(), term.Monomial)
			}
			for _, term := range got.Terms {
				if c.dim > 0 { // JSON writes derivatives as SymPy reads them
					term.Monomial = Must(algebra.Parse(term.Monomial)).String()
				}
				fmt.Fprintln(&found, term.Coefficient, term.Monomial)
			}
			Equal(t, fmt.Sprint(args), wanted.String(), found.String())
		}
		for k := range c.order + 1 {
			compare(series.Hamiltonian(k), printed.Hamiltonian[k])
			compare(series.Rate(k), printed.Rate[k])
		}
	}
}
