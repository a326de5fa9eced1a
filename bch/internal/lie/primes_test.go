package lie

import (
	"math/big"
	"testing"

	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/testkit"
)

// The numerators of this series have about 100 bits: one prime must not be confirmed, and three must.
func TestTooFewPrimesAreNotConfirmed(t *testing.T) {
	e, _ := Parse("log(exp(1000A)*exp(B/7))", nil)
	for primes, want := range map[int]bool{1: false, 3: true} {
		x, words := newExpansion(t.Context(), Request{Expr: e, Letters: 2, Degree: 9})
		x.compute(modular.Fields(primes, big.NewInt(1)), words, x.bounds(words, provedGrowth))
		testkit.Equal(t, "confirmed", want, x.isConfirmed(words))
	}
}
