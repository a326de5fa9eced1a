package stability

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// fineRounding adds up the uncertainties of long decimals. Shorter ones, such as 0.161, count as they stand.
func fineRounding(slacks ...float64) (sum float64) {
	const roughest = 5e-6 // that of six places, for a weight that is derived from a few
	for _, slack := range slacks {
		if slack < roughest {
			sum += slack
		}
	}
	return sum
}

// withoutRoundedGaps closes each gap between stable ranges in which starts grow only by the rounding of a rule's
// decimals. With the weights 0.16666667, 0.66666667 and 0.16666667, Kutta's method lets an oscillation grow by 10⁻⁸h²
// in a step, which outweighs its own damping h⁴/24 below h = 0.0003.
func (l *Linear) withoutRoundedGaps(stable []Range, horizon float64) []Range {
	if l.roundingOfRule == 0 {
		return stable
	}
	var closed []Range
	add := func(r Range) {
		if last := len(closed) - 1; last >= 0 && closed[last].High == r.Low {
			closed[last].High = r.High
		} else {
			closed = append(closed, r)
		}
	}
	end := 0.0
	for _, r := range append(slices.Clone(stable), Range{horizon, horizon}) {
		if gap := (Range{end, r.Low}); gap.Low < gap.High && l.growsOnlyByRounding(gap) {
			add(gap)
		}
		if r.Low < r.High {
			add(r)
		}
		end = r.High
	}
	return closed
}

// growsOnlyByRounding samples the radius across a range of steps.
func (l *Linear) growsOnlyByRounding(gap Range) bool {
	const (
		samples       = 200
		reach         = 1e12  // stands for the end of a range that has none
		amplification = 20    // of the decimals' rounding in the radius
		arithmetic    = 1e-14 // the rounding of the radius itself
	)
	high := min(gap.High, reach*max(1, gap.Low))
	low := max(gap.Low, high/reach/reach)
	m, curvatures := l.numbers(l.deciding()), l.curvatures(SampledCurvatures)
	steps := floats.LogSpan(make([]float64, samples), low, high)
	return !slices.ContainsFunc(steps, func(step float64) bool {
		radius := m.worst(step, curvatures)
		return math.IsNaN(radius) || radius > 1+arithmetic+amplification*l.roundingOfRule
	})
}
