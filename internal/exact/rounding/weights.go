package rounding

import (
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

func gensOf(stages []scheme.Stage) []*ring.Gen {
	weights := make([]ring.Poly, len(stages))
	for i, s := range stages {
		weights[i] = ring.Poly(s.Weight)
	}
	return ring.AllGens(weights...)
}

// fieldDegree bounds the degree of the number field that the roots among the generators span.
func fieldDegree(gens []*ring.Gen) float64 {
	indices := map[string]int64{}
	for _, g := range gens {
		if g.IsAlgebraic() {
			base, index := g.Args[0].Identity(), int64(g.Index)
			indices[base] = min(1<<31, max(1, indices[base])/ring.GCD(max(1, indices[base]), index)*index)
		}
	}
	degree := 1.0
	for _, index := range indices {
		degree *= float64(index)
	}
	return degree
}

// mapWeights applies f once to each distinct weight.
func mapWeights(stages []scheme.Stage, f func(ring.Poly) ring.Poly) []scheme.Stage {
	stages, known := slices.Clone(stages), map[string]ring.Poly{}
	for i, s := range stages {
		key := ring.Poly(s.Weight).Identity()
		if _, ok := known[key]; !ok {
			known[key] = f(ring.Poly(s.Weight))
		}
		stages[i].Weight = algebra.Expr(known[key])
	}
	return stages
}

func isGroup(g *ring.Gen) bool { return g.Kind == ring.KindFunction && g.Name == ring.Group }

// MultiplyOut brings weights that are kept as products to normal form, as exact algebra needs them.
func MultiplyOut(stages []scheme.Stage) []scheme.Stage {
	gens := gensOf(stages)
	if !slices.ContainsFunc(gens, isGroup) {
		return stages
	}
	if fieldDegree(gens) > limit.FieldDegree {
		fault.Raisef("the roots in the weights span a field above the limit of degree %d; give the weights as decimals", limit.FieldDegree)
	}
	return mapWeights(stages, ring.NewRewriter(func(r *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
		if !isGroup(g) {
			return ring.Poly{}, false
		}
		return r.Of(g.Args[0]), true
	}).Of)
}

// Shorten replaces weights by decimals of 40 places where their roots span a large
// field, or where they are transcendental. Otherwise it returns the stages as they are.
func Shorten(stages []scheme.Stage) (_ []scheme.Stage, changed bool) {
	const largestField, places = 16, 40
	gens := gensOf(stages)
	if slices.ContainsFunc(gens, func(g *ring.Gen) bool { return !g.Poly().IsNumber() }) ||
		fieldDegree(gens) <= largestField && !slices.ContainsFunc(gens, func(g *ring.Gen) bool { return !g.IsAlgebraic() }) {
		return stages, false
	}
	stages = mapWeights(stages, func(weight ring.Poly) ring.Poly {
		re, im := weight.Parts()
		return roundedTo(places, re).Add(roundedTo(places, im).Mul(ring.Imaginary()))
	})
	for i := range stages {
		stages[i].Uncertainty += math.Pow10(-places)
	}
	return stages, true
}

// ShortScheme returns the scheme with these stages, shortened, for uses that need no exact result.
func ShortScheme(s scheme.Scheme, stages []scheme.Stage) scheme.Scheme {
	stages, changed := Shorten(stages)
	if !changed {
		return s
	}
	var list strings.Builder
	for _, stage := range stages {
		list.WriteString(stage.String() + " ")
	}
	return fault.Must(scheme.Parse(list.String()))
}

func roundedTo(places int, number ring.Poly) ring.Poly {
	value, ok := zero.Approximate(number)
	if !ok {
		return number
	}
	short, _ := new(big.Rat).SetString(value.FloatString(places))
	return ring.Constant(ring.FromBig(short))
}
