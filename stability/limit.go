package stability

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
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
	// Horizon is the step up to which the search went. It is finite for a matrix with exponentials.
	// A Threshold that equals it is a lower bound.
	Horizon float64
	// Sampled says that the result is certain at SampledCurvatures values across the range, and an estimate
	// between them.
	Sampled bool
	// Growth is not 0 if small steps have a defective eigenvalue on the unit circle, as a free particle has.
	// Some starts
	// then grow as this power of the number of steps, and none grows exponentially below the step Exponential.
	Growth      int
	Exponential float64
}

// SampledCurvatures is the number that stand for a range, where its ends are not known to decide.
const SampledCurvatures = 9

// Limit finds the stable steps, from the real roots of the conditions on the eigenvalues.
// A gap that lies within the rounding of the weights does not count.
func (l *Linear) Limit(ctx context.Context) (limit Limit, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	l.needNumbers("the stability limit", l.deciders())
	found := l.stableBelow(ctx, l.high, math.Inf(1))
	if exponent := l.scalingExponent(); exponent > 0 && math.IsInf(found.horizon, 1) {
		for i := range found.stable {
			if found.stable[i].Low > 0 {
				found.stable[i].Low *= math.Pow(l.high/l.low, 1/exponent)
			}
		}
	} else if l.low < l.high {
		curvatures := l.curvatures(SampledCurvatures)
		limit.Sampled = len(curvatures) > 2
		for _, c := range curvatures[:len(curvatures)-1] {
			found = found.and(l.stableBelow(ctx, c, found.horizon))
		}
	}
	limit.Horizon = found.horizon
	if found.growth == 0 {
		found.stable = l.withoutRoundedGaps(found.stable, found.horizon)
	}
	for _, r := range found.stable {
		if r.Low == 0 {
			limit.Threshold = r.High
		} else if r.High > r.Low*(1+1e-9) {
			limit.Further = append(limit.Further, r)
		}
	}
	if found.growth > 0 && len(found.inDisc) > 0 && found.inDisc[0].Low == 0 {
		limit.Growth, limit.Exponential = found.growth, found.inDisc[0].High
	}
	return limit, nil
}

// steps holds those that are stable, and those with no eigenvalue outside the unit circle.
type steps struct {
	stable, inDisc []Range
	growth         int // at the smallest
	horizon        float64
}

func (s steps) and(other steps) steps {
	return steps{
		stable: intersection(s.stable, other.stable), inDisc: intersection(s.inDisc, other.inDisc),
		growth: max(s.growth, other.growth), horizon: min(s.horizon, other.horizon),
	}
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
	factors := l.deciding()
	n := len(factors[0].matrix)
	for choice := 0; l.low < l.high && n <= 4 && choice < 2<<n; choice++ {
		exponent, scaled := 1+choice&1, choice>>1
		breaks := func(f factor) bool {
			return !matrix.New(n, n, func(i, j int) ring.Poly {
				entry := f.matrix[i][j]
				inStep := entry.Diff(contact.Step).Mul(contact.Step.Poly())
				inCurvature := entry.Diff(l.curvature).Mul(l.curvature.Poly())
				degree := inStep.Sub(inCurvature.Scale(ring.Integer(exponent)))
				return degree.Sub(entry.Scale(ring.Integer(scaled>>i&1 - scaled>>j&1)))
			}).IsZero()
		}
		if !slices.ContainsFunc(factors, breaks) {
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
	if len(l.coordinates) <= 2 && len(l.factors) <= fewFactors && !l.IsMeanSquare() {
		coefficients, _ := l.product().matrix.Characteristic()
		isCurved := func(p ring.Poly) bool { return !zero.Proved(p.Diff(l.curvature).Diff(l.curvature)) }
		if !slices.ContainsFunc(coefficients, isCurved) {
			return []float64{l.low, l.high}
		}
	}
	roots := floats.Span(make([]float64, count), math.Sqrt(l.low), math.Sqrt(l.high))
	floats.Mul(roots, roots)
	roots[0], roots[count-1] = l.low, l.high
	return roots
}

// stableBelow cuts the steps at all roots of the conditions. Between two cuts no sign changes, so one step decides.
func (l *Linear) stableBelow(ctx context.Context, curvature, bound float64) (found steps) {
	factors := l.deciding()
	if l.low < l.high {
		factors = substituted(factors, map[*ring.Gen]ring.Poly{l.curvature: ring.Exactly(curvature)})
	}
	spectral, root := inWholePowers(diagonalBlocks(factors))
	e, horizon := l.expansionFor(spectral, curvature, bound)
	e.ctx, e.radicals, found.horizon = ctx, radicalsFor(spectral, e.Bits), horizon
	conditions, mayRepeat := e.conditions(spectral)
	end := math.Pow(horizon, 1/root)
	roots := make([][]float64, len(conditions))
	work.Each(ctx, len(conditions), func(_, i int) { roots[i] = conditions[i].Roots(ctx, end) })
	for i := 0; i < len(conditions) && !e.isCut; i++ {
		confirmRoots(conditions[i], roots[i])
	}
	cuts := slices.Compact(slices.Sorted(slices.Values(append(slices.Concat(roots...), 0, end))))
	// A range of curvatures that starts at 0 leaves out the free particle.
	mayRepeat = mayRepeat && (curvature != 0 || l.low == l.high)
	for i, high := range cuts[1:] {
		const share = 0.48713 // not 1/2, at which an entry is more likely to vanish by chance
		low := cuts[i]
		inside := low + share*min(high-low, 2*low+2)
		isBroken := func(s series.Series) bool { return s.Sign(inside) < 0 }
		if high < low*(1+1e-14) || slices.ContainsFunc(conditions, isBroken) {
			continue
		}
		r, growth := Range{math.Pow(low, root), math.Pow(high, root)}, 0
		if mayRepeat {
			growth = l.growth(ctx, factors, math.Pow(inside, root))
		}
		found.inDisc = l.joined(found.inDisc, r)
		if growth == 0 {
			found.stable = l.joined(found.stable, r)
		} else if low == 0 {
			found.growth = growth
		}
	}
	return found
}

// confirmRoots checks those of a polynomial so long that its values may leave the range of a float64.
func confirmRoots(condition series.Series, roots []float64) {
	const longestSafe, beside = 900, 1e-12
	for _, root := range roots {
		if len(condition) > longestSafe && condition.Sign(root*(1-beside)) == condition.Sign(root*(1+beside)) {
			fault.Raisef("the limit is not found with certainty, since a condition has the degree %d in h",
				len(condition)-1)
		}
	}
}

// joined appends a range, and closes a gap that rounding explains.
func (l *Linear) joined(ranges []Range, next Range) []Range {
	touching := 1e-14 + 20*l.uncertainty
	if last := len(ranges) - 1; last >= 0 && next.Low <= ranges[last].High*(1+touching) {
		ranges[last].High = next.High
		return ranges
	}
	return append(ranges, next)
}

// expansionFor chooses the degree and the precision. Polynomials are whole. Exponentials of the rate R are cut
// after 4RH + 100 more powers, which leaves less than e^(−100−RH) of their coefficients up to the horizon H.
func (l *Linear) expansionFor(factors []factor, curvature, bound float64) (e expansion, horizon float64) {
	const usualReach, furthestReach, highestDegree = 30.0, 250.0, 3000
	degree, rate, n := 0, 0.0, len(factors[0].matrix)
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
	if degree > highestDegree {
		fault.Raisef("the limit is found up to the degree %d in h, and this step has %d", highestDegree, degree)
	}
	if rate == 0 {
		return expansion{Ring: series.Ring{Bits: uint(384 + 2*degree), Degree: math.MaxInt32}}, bound
	}
	rate *= float64(max(1, n-1))
	unstable, m := 1e-6/rate, l.numbers(l.deciding())
	for unstable < furthestReach/rate && m.radius(unstable, curvature) <= 1+1e-9 {
		unstable *= 1.02
	}
	// The horizon lies a little beyond the first unstable step. Without one, a longer series would only cost time.
	horizon = max(1.1*unstable, min(4*unstable, usualReach/rate))
	if unstable >= furthestReach/rate {
		horizon = usualReach / rate
	}
	horizon = min(bound, furthestReach/rate, horizon)
	bits, kept := uint(384+float64(2*degree)+6*rate*horizon), 2*n*degree+int(4*rate*horizon)+100
	return expansion{Ring: series.Ring{Bits: bits, Degree: kept}, isCut: true}, horizon
}
