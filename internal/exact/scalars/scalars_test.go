package scalars

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func root(base, index int64) ring.Poly {
	return ring.Constant(ring.Fraction(base, 1)).PowRat(ring.Fraction(1, index))
}

func newTestLane(t *testing.T) *Lane {
	return NewLane(modular.Fields(1, big.NewInt(1))[0], &Budget{Context: t.Context(), Job: "the test"})
}

func TestProductsOfBlocksAreThoseOfTheRing(t *testing.T) {
	defer ring.Begin().End(nil)
	a := ring.Symbol("a").Poly()
	weights := []ring.Poly{
		ring.Int(-2).Over(3), root(2, 3).Add(ring.Int(1).Over(5)), root(3, 2).Sub(a), a.Mul(ring.Imaginary()),
	}
	basis, lane := NewBasis(weights), newTestLane(t)
	Equal(t, "the degree of Q(∛2, √3, i)", 12, basis.Radicals)
	Property(t, 100, func(t *rapid.T) {
		var block Block
		lane.Vector(&block, 0, 1)[0] = 1
		want, denominator := ring.Int(1), big.NewInt(1)
		for n := 1; n <= 6; n++ {
			weight := basis.Weight(weights[rapid.IntRange(0, len(weights)-1).Draw(t, "weight")])
			var next Block
			lane.AddProduct(&next, 1, 0, block, weight, lane.Reciprocal(n))
			lane.Release(&block)
			block, want = next, want.Mul(weight.Poly).Scale(ring.Fraction(1, int64(n)))
			denominator.Mul(denominator, weight.Denominator).Mul(denominator, big.NewInt(int64(n)))
		}
		wanted, got := map[ring.Mono]uint64{}, map[ring.Mono]uint64{}
		for _, term := range want.Terms() {
			wanted[term.Mono] = lane.Rat(term.Coef)
		}
		for id, vector := range block {
			if vector != nil && vector[0] != 0 {
				got[basis.Mono(id)] = vector[0]
			}
		}
		Equal(t, "residues", wanted, got)
		Equal(t, "the growth covers the denominator", 0, new(big.Int).Mod(denominator, want.Denominator()).Sign())
	})
}

func TestCopyClearsWhatTheSourceLacks(t *testing.T) {
	lane, block := newTestLane(t), Block{{1, 2}, {3, 4}}
	lane.Copy(&block, Block{nil, {5, 6}, {7, 8}})
	Equal(t, "the copy", Block{{0, 0}, {5, 6}, {7, 8}}, block)
	Equal(t, "it is zero", false, block.IsZero())
	block.Clear()
	Equal(t, "it is zero once cleared", true, block.IsZero())
}

func TestLimits(t *testing.T) {
	defer ring.Begin().End(nil)
	err := fault.Try(func() { NewBasis([]ring.Poly{root(2, 31), root(3, 37), root(5, 41)}) })
	Fails(t, "a large field", err, "give the weights as decimals")
	err = fault.Try(func() { newTestLane(t).budget.Spend(1 << 60) })
	Fails(t, "an exabyte", err, "the test needs an estimated")
}
