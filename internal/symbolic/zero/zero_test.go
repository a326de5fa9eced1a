package zero_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestMultiplesOfIdentitiesAreZeroAndTheirNeighboursAreNot(t *testing.T) {
	defer ring.Begin().End(nil)
	Property(t, 100, func(t *rapid.T) {
		identity := Pick(t, "sin(x)^2+cos(x)^2-1", "1/(1+x)+x/(1+x)-1", "exp(2x)-exp(x)^2", "cosh(x)^2-sinh(x)^2-1", "(1+x^2)/sqrt(1+x^2)-sqrt(1+x^2)")
		text := "(" + identity + ")*(" + Sum(t, 3, "x", "a", "f(x)", "1/(2+x)") + ")"
		Equal(t, text, zero.Zero, zero.Test(bridge.Poly(Must(algebra.Parse(text)))).Verdict)
		near := bridge.Poly(Must(algebra.Parse(text + "+x/10^30")))
		Equal(t, text+" and a little", zero.NotZero, zero.Test(near).Verdict)
		Equal(t, text+" and a little is not proved", false, zero.Proved(near))
	})
}
