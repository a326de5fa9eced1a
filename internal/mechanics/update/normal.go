package update

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Normal lists independent normal numbers with the mean 0.
type Normal []*ring.Gen

func (n Normal) has(g *ring.Gen) bool { return slices.Contains(n, g) }

// OccursIn reports whether p holds one of them.
func (n Normal) OccursIn(p ring.Poly) bool { return slices.ContainsFunc(n, p.DependsOn) }

// IsPolynomial reports whether they stand only in whole powers that are not negative, nor huge.
func (n Normal) IsPolynomial(polys ...ring.Poly) bool {
	const highestPower = 100
	for _, p := range polys {
		for m := range p.Collect(func(g *ring.Gen) bool { return slices.ContainsFunc(n, g.DependsOn) }) {
			for g, exp := range m.All() {
				if !n.has(g) || exp < 0 || exp > highestPower {
					return false
				}
			}
		}
	}
	return true
}

// Mean returns that of a polynomial, if each variance is 1.
func (n Normal) Mean(p ring.Poly) ring.Poly {
	return n.MeanWith(slices.Repeat([]ring.Poly{ring.Int(1)}, len(n)), p)
}

// MeanWith is Mean for other variances. ⟨ξᵏ⟩ is (k − 1)(k − 3)… times σᵏ, which ends in 0 for an odd k.
func (n Normal) MeanWith(variances []ring.Poly, p ring.Poly) ring.Poly {
	var sum ring.Builder
	for powers, coefficient := range p.Collect(n.has) {
		moment := ring.Int(1)
		for g, exp := range powers.All() {
			for k := exp - 1; k >= 0; k -= 2 {
				moment = moment.Mul(variances[slices.Index(n, g)]).Scale(ring.Integer(k))
			}
		}
		sum.Add(coefficient.Mul(moment))
	}
	return sum.Poly()
}
