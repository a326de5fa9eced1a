package ring_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestTheLawsOfADifferentialRing(t *testing.T) {
	defer ring.Begin().End(nil)
	Property(t, 200, func(t *rapid.T) {
		draw := func() ring.Poly {
			return bridge.Poly(Must(algebra.Parse(Sum(t, 3, "x", "1/x", "a", "sqrt(2)", "sin(x)", "f(x^2)", "1/(1+x)"))))
		}
		a, b, c, x := draw(), draw(), draw(), ring.Symbol("x")
		Equal(t, "distributive", true, a.Mul(b.Add(c)).Equal(a.Mul(b).Add(c.Mul(a))))
		Equal(t, "associative", true, a.Mul(b).Mul(c).Equal(a.Mul(b.Mul(c))))
		Equal(t, "product rule", true, a.Mul(b).Diff(x).Equal(a.Diff(x).Mul(b).Add(a.Mul(b.Diff(x)))))
	})
}
