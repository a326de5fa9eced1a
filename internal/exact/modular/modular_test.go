package modular_test

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/exact/modular"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// Recovery, reduction and printing are checked against math/big, with just as many primes as Count gives.
func TestRecoveryAgreesWithBigRat(t *testing.T) {
	product := func(t *rapid.T, most int) *big.Int {
		n := big.NewInt(1)
		for range rapid.IntRange(0, most).Draw(t, "factors") {
			n.Mul(n, big.NewInt(Pick[int64](t, 2, 3, 5, 7, 1<<40, 997, 1e18, 1000003, 1<<60-93, 243)))
		}
		return n
	}
	Property(t, 2000, func(t *rapid.T) {
		numerator, denominator := product(t, 25), product(t, 25)
		numerator.Mul(numerator, big.NewInt(rapid.Int64().Draw(t, "cofactor")))
		fields := modular.Fields(modular.Count(float64(modular.BoundOfInt(numerator))), denominator)
		residues := make([]uint64, len(fields))
		for i, f := range fields {
			if residues[i] = f.Int(numerator); f.Int(denominator) == 0 {
				t.Fatalf("the prime %d divides the denominator", f.P)
			}
		}
		var q modular.Fraction
		modular.NewRecovery(fields, denominator).Recover(&q, residues)
		want := new(big.Rat).SetFrac(numerator, denominator)
		Equal(t, "printed", want.String(), string(q.AppendTo(nil)))
		Equal(t, "value", want.RatString(), q.Rat().String())
	})
}
