package design

import (
	"context"
	"maps"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	"github.com/bchcalc/bchcalc/modified"
)

// StageCount returns the number of flows of the term that flows least often, when the last stage
// of a step joins the first of the next. Commutators and corrections in h do not count.
func StageCount(stages []scheme.Stage) int {
	defer ring.Begin().End(nil)
	var flows []string
	for _, s := range stages {
		if !commutator.Is(s.Term) && !bridge.Poly(s.Weight).DependsOn(contact.Step) {
			flows = append(flows, s.Term)
		}
	}
	flows = slices.Compact(flows)
	if len(flows) > 1 && flows[0] == flows[len(flows)-1] {
		flows = flows[1:]
	}
	counts := map[string]int{}
	for _, term := range flows {
		counts[term]++
	}
	return slices.Min(append(slices.Collect(maps.Values(counts)), len(flows)))
}

// Efficiency returns 1/(stages^order · size of the leading error) for stages that have this
// order. A higher one needs less work for the same accuracy. With a system, the order and the
// error are those on its terms.
func Efficiency(
	ctx context.Context, stages []scheme.Stage, order int, norm Norm, system *bracket.System,
) (_ float64, err error) {
	defer ring.Begin().End(&err)
	if order < 1 || len(stages) == 0 {
		fault.Raisef("an efficiency needs stages of order 1 or more")
	}
	names := weights.Terms(stages)
	requireOrder(ctx, stages, names, order, system)
	m := newMeasure(norm, len(names), outerOf(stages, names), order+1, newTermAlgebra(ctx, system, names))
	return m.efficiency(ctx, stages, names, StageCount(stages), system != nil), nil
}

// requireOrder raises an error if the stages plainly have a lower order.
func requireOrder(ctx context.Context, stages []scheme.Stage, names []string, order int, system *bracket.System) {
	numeric := words.Stages(stages, names)
	if numeric == nil {
		fault.Raisef("an efficiency needs weights that are numbers")
	}
	const arithmetic, perUncertainty = 1e-10, 100 // what float64, and what rounded weights, may leave of a residual
	allowed := arithmetic + perUncertainty*weights.Uncertainty(stages)
	product := words.NewProduct(numeric, order)
	fails := func(w words.Word) bool { return cmplx.Abs(product.Residual(w)) > allowed }
	for degree := 1; degree <= order; degree++ {
		if !slices.ContainsFunc(words.Lyndon(len(names), degree), fails) {
			continue
		}
		reached := degree - 1
		if system != nil && reached > 0 {
			short, _ := weights.Shorten(stages)
			series := fault.Must(modified.Derive(ctx, system, fault.Must(scheme.New(short)), order-1))
			first, found := series.FirstCorrection()
			if !found {
				return
			}
			reached = first
		}
		fault.Raisef("these stages have order %d, so they have no efficiency at order %d", reached, order)
	}
}

// outerOf returns the place among the names of the term that flows first.
func outerOf(stages []scheme.Stage, names []string) int {
	first := max(0, slices.IndexFunc(stages, func(s scheme.Stage) bool { return !commutator.Is(s.Term) }))
	return max(0, slices.Index(names, stages[first].Term))
}

// efficiency needs the logarithm only on given terms:
// otherwise all lower degrees vanish, and the product shows the error.
func (m measure) efficiency(
	ctx context.Context, stages []scheme.Stage, names []string, count int, onTerms bool,
) float64 {
	degree, size := len(m.basis.words[0]), len(m.basis.words)
	numeric := words.Stages(stages, names)
	re, im := make([]float64, size), make([]float64, size)
	if onTerms {
		for i, c := range logarithm(ctx, stages, names, degree)[degree] {
			value, _ := zero.Complex(c)
			re[i], im[i] = real(value), imag(value)
		}
	} else {
		product := words.NewProduct(numeric, degree)
		work.Each(ctx, size, func(_, i int) {
			value := product.Residual(m.basis.words[i])
			re[i], im[i] = real(value), imag(value)
		})
		m.basis.coordinates(re)
		m.basis.coordinates(im)
	}
	parts := mat.NewDense(size, 2, nil)
	parts.SetCol(0, re)
	parts.SetCol(1, im)
	return 1 / (math.Pow(float64(count), float64(degree-1)) * mat.Norm(m.of(parts), 2))
}

// logarithm returns the exact coordinates of the stages' logarithm, less the sum of the terms, by degree.
func logarithm(ctx context.Context, stages []scheme.Stage, names []string, highest int) [][]ring.Poly {
	stages, _ = weights.Shorten(stages)
	stages = slices.Clone(stages)
	for _, name := range names { // a term must not drop out with a weight of zero
		stages = append(stages, scheme.Stage{Term: name})
	}
	series := fault.Must(fault.Must(bch.Log(stages)).Expand(work.Quiet(ctx), highest, bch.Lyndon))
	coordinates, first := make([][]ring.Poly, highest+1), 0
	for degree := 1; degree <= highest; degree++ {
		coordinates[degree] = make([]ring.Poly, len(words.Lyndon(len(names), degree)))
		for term := range series.Terms(degree) {
			coordinates[degree][term.Index-first] = bridge.Poly(term.Coefficient)
		}
		first += len(coordinates[degree])
	}
	for i, c := range coordinates[1] {
		coordinates[1][i] = c.Sub(ring.Int(1))
	}
	return coordinates
}
