package ring

import "slices"

// imaginary is the root of −1. The rules for roots give it i² = −1.
var imaginary = root(Int(-1), 2)

// Imaginary returns the imaginary unit.
func Imaginary() Poly { return imaginary.Poly() }

// IsImaginary reports whether g is the imaginary unit.
func (g *Gen) IsImaginary() bool { return g == imaginary }

// IsComplex reports whether p holds the imaginary unit.
func (p Poly) IsComplex() bool {
	isImaginary := func(t Term) bool { return t.Mono.HasRoot() && t.Mono.Exponent(imaginary) != 0 }
	return slices.ContainsFunc(p.terms, isImaginary)
}

// Parts returns the real and the imaginary part. Every other generator counts as real.
func (p Poly) Parts() (re, im Poly) {
	if !p.IsComplex() {
		return p, Poly{}
	}
	groups := p.Collect((*Gen).IsImaginary)
	return groups[""], groups[imaginary.Mono(1)]
}
