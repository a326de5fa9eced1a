package modified_test

import (
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/modified"
)

// Large fields take another route through the engine than parameters do, unless an index is even.
func TestRadicalsAgreeWithParameters(t *testing.T) {
	const text = "A(a) B(b) A(1-a) B(a*b)"
	system := Must(bracket.New([]string{"A=p^2+s*x", "B=f(x)"}))
	general := Must(modified.Derive(ctx, system, Must(scheme.Parse(text)), 3)).Hamiltonian(3)
	for _, values := range [][]string{{"a=2^(1/3)", "b=2^(1/5)"}, {"a=2^(1/9)", "b=3^(1/5)"}, {"a=2^(1/12)", "b=3^(1/5)"}} {
		got := Must(modified.Derive(ctx, system, Must(scheme.Parse(text, values...)), 3)).Hamiltonian(3)
		Equal(t, values[0], nil, algebra.Compare(Must(general.Set(values...)), got))
	}
}
