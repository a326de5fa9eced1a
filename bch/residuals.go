package bch

import (
	"context"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bch/internal/lie"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/exact/digits"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// residuals returns one residual for each condition of a degree, and the bracket of each.
// A power of h in a weight counts towards the degree.
func (a Audit) residuals(
	ctx context.Context, stages []scheme.Stage, degree int,
) (residuals []ring.Poly, bracket func(i int) string) {
	series := logOn(a.Terms, stages).expand(ctx, degree, Lyndon, nil)
	first, _ := series.table.Range(degree)
	if holdsStep(stages) {
		first = 0 // shorter brackets reach this degree with their powers of h
	}
	for length := 1; length <= degree; length++ {
		from, end := series.table.Range(length)
		series.table.Walk(max(from, first), end, func(e lie.Element, c ring.Poly) {
			if c.DependsOn(step) || length < degree {
				c = c.Collect(func(g *ring.Gen) bool { return g == step })[step.Mono(degree-length)]
			}
			// The exact flow has each term once, and no bracket.
			if degree == 1 && !isCorrector(a.Terms[e.Index], stages) {
				c = c.Sub(ring.Int(1))
			}
			residuals = append(residuals, c)
		})
	}
	return residuals, func(i int) string { return series.Member(first + i) }
}

var step = ring.Symbol("h")

func holdsStep(stages []scheme.Stage) bool {
	return slices.ContainsFunc(stages, func(s scheme.Stage) bool { return bridge.Poly(s.Weight).DependsOn(step) })
}

// isCorrector reports whether all the stages of a term vanish with h, so that it is no part of the sum to follow.
func isCorrector(term string, stages []scheme.Stage) (corrects bool) {
	for _, s := range stages {
		if s.Term == term && !bridge.Poly(s.Weight).Substitute(map[*ring.Gen]ring.Poly{step: {}}).IsZero() {
			return false
		}
		corrects = corrects || s.Term == term
	}
	return corrects
}

// failing returns the conditions of a degree that are not met, the tolerance applied, and the largest residual.
func (a Audit) failing(ctx context.Context, degree int) (conditions []Condition, tolerance, largest float64) {
	if degree%2 == 0 && a.Tolerance == nil && isPalindrome(a.Stages) {
		return nil, 0, 0
	}
	residuals, bracket := a.residuals(ctx, a.Stages, degree)
	if len(residuals) == 0 {
		return nil, 0, 0
	}
	sizes := make([]float64, len(residuals))
	for i, r := range residuals {
		sizes[i] = zero.Size(r)
	}
	tolerance = a.tolerance(ctx, degree, residuals, sizes)
	for i, r := range residuals {
		if (tolerance == 0 || sizes[i] > tolerance) && !zero.Proved(r) {
			conditions = append(conditions, Condition{bracket(i), bridge.Expr(r)})
		}
	}
	return conditions, tolerance, slices.Max(sizes)
}

// tolerance returns the size up to which a residual of a degree counts as zero. It is 0 for exact weights.
func (a Audit) tolerance(ctx context.Context, degree int, residuals []ring.Poly, sizes []float64) float64 {
	if a.Tolerance != nil {
		return *a.Tolerance
	}
	// However few the digits, a residual near 1/n!, the size of a term of the exponential, is real.
	const realShare = 3e-3
	ceiling := realShare / math.Gamma(float64(degree+1))
	isDoubtful := slices.ContainsFunc(sizes, func(size float64) bool { return size > 0 && size <= ceiling })
	uncertainty := weights.Uncertainty(a.Stages)
	switch {
	case uncertainty > 0 && slices.Max(sizes) < rounding.Invisible:
		return slices.Max(sizes) // more digits may have been printed than are right
	case isDoubtful && isPlainFailure(sizes, uncertainty, ceiling):
		return plainRounding * uncertainty
	case isDoubtful && uncertainty > 0:
		residualsAt := func(moved []rounding.Weight) []ring.Poly {
			residuals, _ := a.residuals(ctx, weights.In(a.Stages, moved), degree)
			return residuals
		}
		return min(ceiling, rounding.Tolerance(weights.Of(a.Stages), residuals, residualsAt))
	}
	return 0
}

// plainRounding is how many times the uncertainty of very long weights a residual of their rounding is taken to reach.
const plainRounding = 1e3

// isPlainFailure reports whether a degree fails beyond doubt, with weights so long that each
// residual is either plainly rounding or far above it. No tolerance need then be measured.
func isPlainFailure(sizes []float64, uncertainty, ceiling float64) bool {
	isUnclear := func(size float64) bool { return size > plainRounding*uncertainty && size < math.Sqrt(uncertainty) }
	isLong := uncertainty > 0 && uncertainty <= digits.Finest
	return isLong && slices.Max(sizes) > ceiling && !slices.ContainsFunc(sizes, isUnclear)
}
