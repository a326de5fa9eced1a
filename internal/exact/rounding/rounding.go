package rounding

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Uncertainty returns the sum of the uncertainties of the weights.
func Uncertainty(stages []scheme.Stage) (sum float64) {
	for _, s := range stages {
		sum += s.Uncertainty
	}
	return sum
}

// Tolerance returns the size up to which the values could be zero. compute gives them for any stages.
func Tolerance(stages []scheme.Stage, values []ring.Poly, compute func([]scheme.Stage) []ring.Poly) float64 {
	// One trial moves all weights up, and one moves them at random. The margin covers
	// the worse patterns, and tables whose last digit is off by a few units.
	const margin = 8
	change := 0.0
	for trial := range 2 {
		moved, signs := slices.Clone(stages), rand.New(rand.NewPCG(1, 2))
		for i, s := range moved {
			if s.Uncertainty > 0 {
				by := ring.Integer(10).Pow(int(math.Ceil(math.Log10(max(s.Uncertainty, Loosened(s.Uncertainty)/10)) - 0.5)))
				if trial == 1 && signs.IntN(2) == 0 {
					by = by.Neg()
				}
				moved[i].Weight = s.Weight.Add(algebra.Expr(ring.Constant(by)))
			}
		}
		for i, v := range compute(moved) {
			change = max(change, zero.Size(v.Sub(values[i])))
		}
	}
	return margin * change
}

// Approximate returns p with its radicals evaluated, for display.
func Approximate(p ring.Poly) ring.Poly {
	var sum ring.Builder
	for m, coefficient := range p.Collect(func(g *ring.Gen) bool { return !g.IsAlgebraic() || g.IsImaginary() }) {
		if value, ok := zero.Approximate(coefficient); ok {
			coefficient = ring.Constant(ring.FromBig(value))
		}
		sum.AddProduct(ring.Term{Mono: m, Coef: ring.Integer(1)}, coefficient)
	}
	return sum.Poly()
}

// Value returns the float64 nearest to a number.
func Value(p ring.Poly) (value float64, ok bool) {
	exact, ok := zero.Approximate(p)
	if ok {
		value, _ = exact.Float64()
	}
	return value, ok
}

// Loosened allows for a long weight whose last digit is off, or that was computed in
// float64 and printed with more digits. A short or an exact weight stays as it is.
func Loosened(uncertainty float64) float64 {
	if uncertainty < 1e-28 || uncertainty > 1.5e-7 {
		return uncertainty
	}
	return max(10*uncertainty, 1e-14)
}
