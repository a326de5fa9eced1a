package ring_test

import (
	"math"
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// The fast paths of Rat must agree with math/big, above all where a word overflows.
func TestRatAgreesWithBigRat(t *testing.T) {
	draw := func(t *rapid.T) *big.Rat {
		word := rapid.OneOf(rapid.Int64(), rapid.SampledFrom([]int64{math.MaxInt64, math.MinInt64, math.MinInt32, 1 << 31, 1 << 62, 6, 1}))
		r := big.NewRat(word.Draw(t, "num"), Pick[int64](t, 1, 1, 12, math.MaxInt64, 1<<40))
		if rapid.Bool().Draw(t, "long") {
			r.Mul(r, big.NewRat(word.Draw(t, "more"), 3<<60))
		}
		return r
	}
	Property(t, 3000, func(t *rapid.T) {
		a, b := draw(t), draw(t)
		x, y := ring.FromBig(a), ring.FromBig(b)
		Equal(t, "sum", ring.FromBig(new(big.Rat).Add(a, b)), x.Add(y))
		Equal(t, "product", ring.FromBig(new(big.Rat).Mul(a, b)), x.Mul(y))
		Equal(t, "product in print", new(big.Rat).Mul(a, b).RatString(), x.Mul(y).String())
	})
}

// The packed sort keys must keep every factor, and order terms as a plain comparison does.
func TestListingSortsAndKeepsTerms(t *testing.T) {
	var gens []*ring.Gen
	for _, name := range ring.Dim(300).Names("x") {
		gens = append(gens, ring.Symbol(name))
	}
	Property(t, 10, func(t *rapid.T) {
		var sum ring.Builder
		for i := range 400 {
			m := gens[0].Mono(1).Times(gens[i%300].Mono(1))
			for range rapid.IntRange(0, 16).Draw(t, "factors") {
				m = m.Times(Pick(t, gens...).Mono(Pick(t, 1, 2, -1, 127, 128, -126, -127, 70_000)))
			}
			sum.AddTerm(m, ring.Integer(i+1))
		}
		p := sum.Poly()
		listing := p.Listing()
		var rebuilt ring.Builder
		var previous []ring.Power
		for i := range listing.Len() {
			coefficient, powers := listing.Term(i, nil)
			var m ring.Mono
			for _, pw := range powers {
				m = m.Times(listing.Gens[pw.Rank].Mono(int(pw.Exp)))
			}
			rebuilt.AddTerm(m, coefficient)
			powers = append(powers, ring.Power{Rank: 1000})
			if slices.CompareFunc(previous, powers, func(a, b ring.Power) int { return int(a.Rank-b.Rank)<<32 + int(b.Exp-a.Exp) }) >= 0 {
				t.Fatalf("term %d is out of order", i)
			}
			previous = powers
		}
		Equal(t, "terms", p, rebuilt.Poly())
	})
}

func TestIsProductAgreesWithTimes(t *testing.T) {
	gens := []*ring.Gen{ring.Symbol("a"), ring.Symbol("b"), ring.Symbol("c")}
	draw := func(t *rapid.T) (m ring.Mono) {
		for _, g := range gens {
			m = m.Times(g.Mono(rapid.IntRange(-1, 1).Draw(t, "exponent")))
		}
		return m
	}
	Property(t, 500, func(t *rapid.T) {
		var arena ring.Arena
		a, b, other := draw(t), draw(t), draw(t)
		product := arena.Times(a, b)
		for _, g := range gens {
			Equal(t, "exponent", a.Exponent(g)+b.Exponent(g), product.Exponent(g))
		}
		Equal(t, "the product", true, product.IsProduct(a, b))
		Equal(t, "another monomial", other == product, other.IsProduct(a, b))
	})
}

// Two million distinct factors reach every length of a number in a sort key.
func TestListingOfManyFactors(t *testing.T) {
	const count = 2_000_000
	a, terms := ring.Symbol("a"), make([]ring.Term, count)
	for i := range terms {
		exp := 1 + i*7919%count
		terms[i] = ring.Term{Mono: a.Mono(exp), Coef: ring.Integer(exp)}
	}
	listing := ring.FromTerms(terms).Listing()
	for i := range count {
		if c, powers := listing.Term(i, nil); !c.Is(int64(count-i)) || int(powers[0].Exp) != count-i {
			t.Fatalf("term %d is %v·a^%d", i, c, powers[0].Exp)
		}
	}
}
