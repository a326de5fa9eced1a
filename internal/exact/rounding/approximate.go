package rounding

import (
	"context"
	"maps"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Approximate returns p with its radicals evaluated, for display.
func Approximate(p ring.Poly) ring.Poly {
	groups := p.Collect(func(g *ring.Gen) bool { return !g.IsAlgebraic() || g.IsImaginary() })
	monomials := slices.Collect(maps.Keys(groups))
	values, radicals := make([]ring.Poly, len(monomials)), make([]fixedPoints, work.Workers())
	work.Each(context.Background(), len(monomials), func(worker, i int) {
		if radicals[worker] == nil {
			radicals[worker] = fixedPoints{}
		}
		values[i] = groups[monomials[i]]
		if _, isRational := values[i].Rational(); !isRational {
			values[i] = radicals[worker].evaluate(values[i])
		}
	})
	var sum ring.Builder
	for i, m := range monomials {
		sum.AddProduct(ring.Term{Mono: m, Coef: ring.Integer(1)}, values[i])
	}
	return sum.Poly()
}

// fixedPoints holds products of radicals times 2^fixedBits, as a few come again and again.
//
// Package zero gives the value of each product. Their sum needs no error bound, so it is taken here in place.
// In the balls of package zero it takes more than twice as long (BenchmarkApproximate).
type fixedPoints map[ring.Mono]*big.Int

const fixedBits = 640

// evaluate returns a number as a fraction, or as it is if it has no value.
func (known fixedPoints) evaluate(number ring.Poly) ring.Poly {
	// The extra bits keep the digits of a number that is tiny.
	extra := uint(number.Terms()[0].Coef.Bits())
	var total, part big.Int
	for _, t := range number.Terms() {
		if known[t.Mono] == nil {
			value, ok := zero.Approximate(ring.Term{Mono: t.Mono, Coef: ring.Integer(1)}.Poly())
			if !ok {
				return number
			}
			scaled := new(big.Int).Lsh(value.Num(), fixedBits)
			known[t.Mono] = scaled.Quo(scaled, value.Denom())
		}
		c := t.Coef.Big()
		part.Mul(c.Num(), known[t.Mono])
		part.Lsh(&part, extra)
		part.Quo(&part, c.Denom())
		total.Add(&total, &part)
	}
	unit := new(big.Int).Lsh(big.NewInt(1), fixedBits+extra)
	return ring.Constant(ring.FromBig(new(big.Rat).SetFrac(&total, unit)))
}

// ShortCoefficients rounds coefficients that are far longer than any run can use, and whose sums are slow.
func ShortCoefficients(p ring.Poly) ring.Poly {
	const kept = 256 // bits
	terms := slices.Clone(p.Terms())
	for i, t := range terms {
		if t.Coef.Bits() > 2*kept {
			short := new(big.Float).SetPrec(kept).SetInt(t.Coef.Big().Num())
			short.Quo(short, new(big.Float).SetPrec(kept).SetInt(t.Coef.Big().Denom()))
			value, _ := short.Rat(nil)
			terms[i].Coef = ring.FromBig(value)
		}
	}
	return ring.FromTerms(terms)
}
