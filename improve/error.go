package improve

import (
	"slices"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// degreeError is one degree of the logarithm of a processed step.
type degreeError struct {
	degree int
	parts  []scheme.Stage
	// uncertainty is what the rounding of the weights leaves in a coefficient, and noise the size up to which
	// one counts as zero. Both are 0 for exact weights.
	uncertainty, noise float64
}

func (p *plan) errorAt(degree int) degreeError {
	kernel := p.kernel
	if kernel == nil {
		kernel = p.assembled(p.restAsBrackets, true)
	}
	processed := func(kernel []scheme.Stage) []scheme.Stage {
		return slices.Concat(p.generator, kernel, inverse(p.generator))
	}
	coefficients, series := p.logarithm(processed(kernel), degree)
	e := degreeError{degree: degree}
	for term := range series.Terms(degree) {
		e.parts = append(e.parts, scheme.Stage{Term: series.Member(term.Index), Weight: term.Coefficient})
	}
	// No sum of the uncertainties that is far below float64 needs its effect measured.
	const negligible, spread = 1e-3 * rounding.Invisible, 10
	if e.uncertainty = weights.Uncertainty(kernel); e.uncertainty > negligible {
		moved := func(list []rounding.Weight) []ring.Poly {
			coefficients, _ := p.logarithm(processed(weights.In(kernel, list)), degree)
			return coefficients
		}
		e.uncertainty = rounding.Tolerance(weights.Of(kernel), coefficients, moved)
	}
	if e.uncertainty > 0 {
		e.noise = max(rounding.Invisible, spread*e.uncertainty)
	}
	return e
}

// logarithm returns all coefficients of a degree in the Lyndon basis, zeros too, and their series.
func (p *plan) logarithm(stages []scheme.Stage, degree int) ([]ring.Poly, *bch.Series) {
	series := fault.Must(fault.Must(bch.Log(stages)).Expand(p.terms.ctx, degree, bch.Lyndon))
	first := len(conditions(len(p.names), degree-1))
	coefficients := make([]ring.Poly, len(words.Lyndon(len(p.names), degree)))
	for term := range series.Terms(degree) {
		coefficients[term.Index-first] = bridge.Poly(term.Coefficient)
	}
	return coefficients, series
}

// stages pairs brackets with coefficients that follow from the error. It drops the noise, and shortens long decimals.
func (e degreeError) stages(brackets []string, coefficients []ring.Poly) (stages []scheme.Stage) {
	const mostPlaces = 40
	for i, c := range coefficients {
		if zero.Proved(c) || zero.Size(c) <= e.noise {
			continue
		}
		if e.uncertainty > 0 && c.IsNumber() {
			c = rounding.RoundedTo(mostPlaces, c)
		}
		stages = append(stages, scheme.Stage{Term: brackets[i], Weight: bridge.Expr(c), Uncertainty: e.uncertainty})
	}
	return stages
}
