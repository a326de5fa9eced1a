package rounding

import (
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

func gensOf(weights []Weight) []*ring.Gen {
	values := make([]ring.Poly, len(weights))
	for i, w := range weights {
		values[i] = w.Value
	}
	return ring.AllGens(values...)
}

// fieldDegree bounds the degree of the number field that the roots among the generators span.
func fieldDegree(gens []*ring.Gen) float64 {
	const beyondAnyLimit = 1 << 31 // and yet its product with an index cannot overflow
	indices := map[string]int64{}  // by base: all its roots are powers of the one with this index
	for _, g := range gens {
		if g.IsAlgebraic() {
			base, index := g.Args[0].Identity(), int64(g.Index)
			earlier := max(1, indices[base])
			commonMultiple := earlier / ring.GCD(earlier, index) * index
			indices[base] = min(commonMultiple, beyondAnyLimit)
		}
	}
	degree := 1.0
	for _, index := range indices {
		degree *= float64(index)
	}
	return degree
}

// mapWeights applies f once to each distinct weight.
func mapWeights(weights []Weight, f func(ring.Poly) ring.Poly) []Weight {
	weights, known := slices.Clone(weights), map[string]ring.Poly{}
	for i, w := range weights {
		key := w.Value.Identity()
		if _, ok := known[key]; !ok {
			known[key] = f(w.Value)
		}
		weights[i].Value = known[key]
	}
	return weights
}

// MultiplyOut brings weights that are kept as products to normal form, as exact algebra needs them.
func MultiplyOut(weights []Weight) []Weight {
	gens := gensOf(weights)
	if !slices.ContainsFunc(gens, (*ring.Gen).IsGroup) {
		return weights
	}
	limit.CheckFieldDegree(fieldDegree(gens))
	return mapWeights(weights, ring.NewRewriter(func(r *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
		if !g.IsGroup() {
			return ring.Poly{}, false
		}
		return r.Of(g.Args[0]), true
	}).Of)
}

// Shorten replaces weights by decimals of 40 places where their roots span a large
// field, or where they are transcendental. Otherwise it returns the weights as they are.
// Where some weight is rounded already, exact roots are worth less, and a smaller field counts as large.
func Shorten(weights []Weight) (_ []Weight, changed bool) {
	const places = 40
	if !isWorthShortening(weights) {
		return weights, false
	}
	weights = mapWeights(weights, func(weight ring.Poly) ring.Poly { return RoundedTo(places, weight) })
	for i := range weights {
		weights[i].Uncertainty += math.Pow10(-places)
	}
	return weights, true
}

func isWorthShortening(weights []Weight) bool {
	const largestField, largestBesideRounded = 16, 8
	gens := gensOf(weights)
	switch {
	case slices.ContainsFunc(gens, func(g *ring.Gen) bool { return !g.Poly().IsNumber() }):
		return false
	case slices.ContainsFunc(gens, func(g *ring.Gen) bool { return !g.IsAlgebraic() }):
		return true
	case slices.ContainsFunc(weights, func(w Weight) bool { return w.Uncertainty > 0 }):
		return fieldDegree(gens) > largestBesideRounded
	}
	return fieldDegree(gens) > largestField
}

// RoundedTo rounds the real and the imaginary part of a number to decimal places.
func RoundedTo(places int, number ring.Poly) ring.Poly {
	re, im := number.Parts()
	return roundedReal(places, re).Add(roundedReal(places, im).Mul(ring.Imaginary()))
}

func roundedReal(places int, number ring.Poly) ring.Poly {
	value, ok := zero.Approximate(number)
	if !ok {
		return number
	}
	short, _ := new(big.Rat).SetString(value.FloatString(places))
	return ring.Constant(ring.FromBig(short))
}

// FloatPlace is the relative uncertainty of a float64 that a few operations have made.
const FloatPlace = 0x1p-51

// OfFloat returns the uncertainty of a weight that is plainly a float64, and else 0.
// A decimal with 15 digits or more is taken for one.
func OfFloat(weight ring.Poly) float64 {
	const floatDigits, fewestBits = 15, 30
	c, isRational := weight.Rational()
	if !isRational || c.Bits() < fewestBits {
		return 0
	}
	places, ends := c.Big().FloatPrec()
	if !ends {
		return 0
	}
	digits := strings.Replace(c.Abs().Big().FloatString(places), ".", "", 1)
	if len(strings.TrimLeft(digits, "0")) < floatDigits {
		return 0
	}
	return math.Abs(c.Float()) * FloatPlace
}
