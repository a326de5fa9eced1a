package matrix

import "github.com/bchcalc/bchcalc/internal/symbolic/ring"

// IsSum reports whether g is a sum that is divided by.
func IsSum(g *ring.Gen) bool { return g.Kind == ring.KindRoot && g.Index == 1 }

// Denominator returns the least product of generators that clears the negative powers of those picked.
func Denominator(polys []ring.Poly, pick func(*ring.Gen) bool) (denominator ring.Mono) {
	for _, p := range polys {
		for _, t := range p.Terms() {
			for g, exp := range t.Mono.Times(denominator).All() {
				if exp < 0 && pick(g) {
					denominator = denominator.Times(g.Mono(-exp))
				}
			}
		}
	}
	return denominator
}

// Cleared multiplies some polynomials by the sums that they divide by, and returns that product too.
func Cleared(polys ...ring.Poly) (tops []ring.Poly, bottom ring.Poly) {
	multiplied := func(m ring.Mono) ring.Poly {
		product := ring.Int(1)
		for g, exp := range m.All() {
			product = product.Mul(g.Args[0].Pow(exp))
		}
		return product
	}
	common := Denominator(polys, IsSum)
	for _, p := range polys {
		var top ring.Builder
		for own, part := range p.Collect(IsSum) {
			top.Add(part.Mul(multiplied(own.Times(common))))
		}
		tops = append(tops, top.Poly())
	}
	return tops, multiplied(common)
}
