package ring

import (
	"math/big"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
)

// algebraicInverse rationalises a denominator, one extension of prime degree at a
// time: a times its conjugates lies in the smaller field, and in the end is rational.
// For a = 1 + √2 the conjugate is 1 − √2, their product is −1, and so 1/a = √2 − 1.
func algebraicInverse(a Poly) Poly {
	var work inversionWork
	numerator := Int(1)
	for {
		// Integer coefficients spare every later sum a gcd.
		scale := FromBig(new(big.Rat).SetInt(a.Denominator()))
		a, numerator = a.Scale(scale), numerator.Scale(scale)
		if a.IsZero() {
			fault.Raisef("cannot divide by a nested root that has a hidden simpler form; simplify it first")
		}
		if c, ok := a.Rational(); ok {
			work.spend(numerator.Len(), numerator.bits()+c.Bits(), true)
			return numerator.Scale(c.Inv())
		}
		var conjugates Poly
		conjugates, a = outermostExtension(a).norm(a, &work)
		numerator = work.mul(numerator, conjugates)
	}
}

// extension adjoins the root of base with this index to a field that already holds
// its power of the given prime degree.
type extension struct {
	base          *Gen
	index, degree int
}

// outermostExtension picks a root of a that lies under no other, as the trace needs.
func outermostExtension(a Poly) extension {
	gens := a.Gens()
	top := gens[0]
	for _, g := range gens {
		if rootDepth(g) > rootDepth(top) {
			top = g
		}
	}
	e := extension{base: top.baseOf(), index: 1, degree: 2}
	for _, g := range gens {
		if g.baseOf() == e.base {
			e.index *= g.Index / int(GCD(int64(e.index), int64(g.Index)))
		}
		if e.index > MaxExponent {
			raiseExponentLimit()
		}
	}
	for e.index%e.degree != 0 { // find the least prime factor
		e.degree++
	}
	return e
}

// rootDepth counts the roots that are nested under a root.
func rootDepth(g *Gen) int {
	depth := 0
	for _, inner := range g.Args[0].Gens() {
		depth = max(depth, 1+rootDepth(inner))
	}
	return depth
}

// trace is the sum of p's conjugates, in which all terms outside the smaller field cancel.
func (e extension) trace(p Poly) Poly {
	var sum Builder
	for _, t := range p.terms {
		outside, _ := t.Mono.Split(func(g *Gen) bool { return g.baseOf() == e.base && e.index/e.degree%g.Index != 0 })
		if outside == "" {
			sum.AddTerm(t.Mono, t.Coef.Mul(Integer(e.degree)))
		}
	}
	return sum.Poly()
}

// norm returns the product of a's other conjugates, and that times a, both up to one
// sign. The Faddeev–LeVerrier recurrence finds them with no root of unity.
func (e extension) norm(a Poly, work *inversionWork) (conjugates, norm Poly) {
	norm = a
	for k := 1; k < e.degree; k++ {
		conjugates = norm.Sub(e.trace(norm).Over(k))
		norm = work.mul(a, conjugates)
	}
	return conjugates, norm
}

// inversionWork is the cost of one inversion so far, in products of short terms.
type inversionWork float64

func (w *inversionWork) mul(p, q Poly) Poly {
	w.spend(p.Len()*q.Len(), p.bits()+q.bits(), false)
	return p.Mul(q)
}

// spend counts products of coefficients with so many bits. Reducing them takes a gcd, whose cost is quadratic.
func (w *inversionWork) spend(products, bits int, reduces bool) {
	const rootProduct = 8 // a product of roots must be brought to normal form again
	words := float64(bits) / 64
	each := rootProduct + words
	if reduces {
		each += words * words / 32
	}
	*w += inversionWork(float64(products) * each)
	if *w > limit.Expansion {
		fault.Raisef("clearing the roots from this divisor exceeds the limit of %d products of terms", limit.Expansion)
	}
}
