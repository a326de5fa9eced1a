package stability

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
	"github.com/bchcalc/bchcalc/internal/number/series"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Range is an interval of steps. High may be infinite.
type Range struct{ Low, High float64 }

// Limit says which steps are stable, for all the curvatures.
type Limit struct {
	// Threshold is such that every step below it is stable. It is 0 if no small step is, and +Inf if all are.
	Threshold float64
	// Further holds the stable ranges beyond it.
	Further []Range
	// Horizon is the step up to which the search went. It is finite for a matrix with exponentials. A Threshold that equals it is a lower bound.
	Horizon float64
	// Sampled says that the result is certain at SampledCurvatures values across the range, and only an estimate between them.
	Sampled bool
}

// SampledCurvatures is the number that stand for a range, where its ends are not known to decide.
const SampledCurvatures = 9

// Limit finds the stable steps, from the real roots of the conditions on the eigenvalues.
// A gap that lies within the rounding of the weights does not count.
func (l *Linear) Limit(ctx context.Context) (limit Limit, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	l.needNumbers("the stability limit", l.entries())
	stable, horizon := l.stableAt(ctx, l.high)
	if exponent := l.scalingExponent(); exponent > 0 && math.IsInf(horizon, 1) {
		for i := range stable {
			if stable[i].Low > 0 {
				stable[i].Low *= math.Pow(l.high/l.low, 1/exponent)
			}
		}
	} else if l.low < l.high {
		curvatures := l.curvatures(SampledCurvatures)
		limit.Sampled = len(curvatures) > 2
		for _, c := range curvatures[:len(curvatures)-1] {
			also, reached := l.stableBelow(ctx, c, horizon)
			stable, horizon = intersection(stable, also), min(horizon, reached)
		}
	}
	limit.Horizon = horizon
	for _, r := range stable {
		if r.Low == 0 {
			limit.Threshold = r.High
		} else if r.High > r.Low*(1+1e-9) {
			limit.Further = append(limit.Further, r)
		}
	}
	return limit, nil
}

func intersection(a, b []Range) (both []Range) {
	for _, left := range a {
		for _, right := range b {
			if r := (Range{max(left.Low, right.Low), min(left.High, right.High)}); r.Low < r.High {
				both = append(both, r)
			}
		}
	}
	return both
}

// scalingExponent returns e if the eigenvalues depend on the step and the curvature only through hᵉ·c, and else 0.
// Then each factor is the same after scaling some of the coordinates by h.
func (l *Linear) scalingExponent() float64 {
	n := len(l.coordinates)
	for choice := 0; l.low < l.high && n <= 4 && choice < 2<<n; choice++ {
		exponent, scaled := 1+choice&1, choice>>1
		breaks := func(f factor) bool {
			return !matrix.New(n, n, func(i, j int) ring.Poly {
				entry := f.matrix[i][j]
				degree := entry.Diff(contact.Step).Mul(contact.Step.Poly()).Sub(entry.Diff(l.curvature).Mul(l.curvature.Poly()).Scale(ring.Integer(exponent)))
				return degree.Sub(entry.Scale(ring.Integer(scaled>>i&1 - scaled>>j&1)))
			}).IsZero()
		}
		if !slices.ContainsFunc(l.factors, breaks) {
			return float64(exponent)
		}
	}
	return 0
}

// curvatures returns those that stand for the range. Its ends do if the trace and the determinant of
// a 2×2 matrix are linear in c, since their pairs with a radius below any bound form a triangle.
func (l *Linear) curvatures(count int) []float64 {
	if l.low == l.high {
		return []float64{l.high}
	}
	if len(l.coordinates) <= 2 && len(l.factors) <= fewFactors {
		coefficients, _ := l.product().matrix.Characteristic()
		if !slices.ContainsFunc(coefficients, func(p ring.Poly) bool { return !zero.Proved(p.Diff(l.curvature).Diff(l.curvature)) }) {
			return []float64{l.low, l.high}
		}
	}
	roots := floats.Span(make([]float64, count), math.Sqrt(l.low), math.Sqrt(l.high))
	floats.Mul(roots, roots)
	roots[0], roots[count-1] = l.low, l.high
	return roots
}

func (l *Linear) stableAt(ctx context.Context, curvature float64) (stable []Range, horizon float64) {
	return l.stableBelow(ctx, curvature, math.Inf(1))
}

// stableBelow cuts the steps at all roots of the conditions. Between two cuts no sign changes, so one step decides.
func (l *Linear) stableBelow(ctx context.Context, curvature, bound float64) (stable []Range, horizon float64) {
	factors := l.factors
	if l.low < l.high {
		factors = substituted(factors, map[*ring.Gen]ring.Poly{l.curvature: ring.Exactly(curvature)})
	}
	e, horizon := l.expansionFor(factors, curvature, bound)
	e.ctx = ctx
	conditions, cuts := e.conditions(factors), []float64{0, horizon}
	roots := make([][]float64, len(conditions))
	work.Each(ctx, len(conditions), func(_, i int) { roots[i] = conditions[i].Roots(ctx, horizon) })
	cuts = slices.Compact(slices.Sorted(slices.Values(append(cuts, slices.Concat(roots...)...))))
	touching := 1e-14 + 20*l.uncertainty
	for i, high := range cuts[1:] {
		low := cuts[i]
		inside := min((low+high)/2, 2*low+1)
		if high < low*(1+1e-14) || slices.ContainsFunc(conditions, func(s series.Series) bool { return s.Sign(inside) < 0 }) {
			continue
		}
		if last := len(stable) - 1; last >= 0 && low <= stable[last].High*(1+touching) {
			stable[last].High = high
		} else {
			stable = append(stable, Range{low, high})
		}
	}
	return stable, horizon
}

// expansionFor chooses the degree and the precision. Polynomials are whole. Exponentials of the rate R are cut
// after 4RH + 100 more powers, which leaves less than e^(−100−RH) of their coefficients up to the horizon H.
func (l *Linear) expansionFor(factors []factor, curvature, bound float64) (e expansion, horizon float64) {
	const usualReach, furthestReach = 30.0, 250.0
	degree, rate, n := 0, 0.0, len(l.coordinates)
	for _, f := range factors {
		highest := 0
		for _, row := range f.matrix {
			fastest := 0.0
			for _, entry := range row {
				d, r := reach(entry)
				highest, fastest = max(highest, d), max(fastest, r)
			}
			rate += fastest
		}
		degree += highest
	}
	if rate == 0 {
		return expansion{Ring: series.Ring{Bits: uint(384 + 2*degree), Degree: math.MaxInt32}}, bound
	}
	rate *= float64(max(1, n-1))
	unstable, steps := 1e-6/rate, l.numbers()
	for unstable < furthestReach/rate && steps.radius(unstable, curvature) <= 1+1e-9 {
		unstable *= 1.02
	}
	horizon = min(bound, furthestReach/rate, max(1.1*unstable, min(4*unstable, usualReach/rate)))
	return expansion{Ring: series.Ring{Bits: uint(384 + float64(2*degree) + 6*rate*horizon), Degree: 2*n*degree + int(4*rate*horizon) + 100}}, horizon
}
