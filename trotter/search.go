package trotter

import "math"

// The precision to which a search finds its count, as a share of that count.
const (
	roughly = 0.02
	closely = 0.005
	exactly = 0
)

// stepError returns the error of one step, when the time is divided into so many steps.
// It is +Inf for a step that is too long to measure, and NaN if the search should give up.
type stepError func(steps float64) float64

// interval holds the fewest steps that suffice: they are more than failing, and at most passing.
type interval struct{ failing, passing float64 }

func (in interval) isOpen() bool    { return math.IsInf(in.passing, 1) }
func (in interval) width() float64  { return in.passing - in.failing }
func (in interval) middle() float64 { return math.Floor((in.failing + in.passing) / 2) }

// isNarrow reports whether the ends are neighbours, or differ by at most a share.
func (in interval) isNarrow(share float64) bool {
	return !in.isOpen() && in.width() <= max(1, share*in.passing)
}

// inside moves a count into the interval, and a gap away from its ends where there is room for that.
func (in interval) inside(steps, gap float64) float64 {
	steps = max(steps, in.failing+gap)
	steps = min(steps, in.passing-gap)
	return max(steps, in.failing+1)
}

// record narrows the interval by a count that was tried.
func (in *interval) record(steps float64, passes bool) {
	if passes {
		in.passing = steps
	} else {
		in.failing = steps
	}
}

// scaled predicts the count that just meets the tolerance, from one whose total error is ratio times the tolerance.
// A step of order p errs by C·h^(p+1), so n steps err by a multiple of n^(−p).
func (j *job) scaled(steps, ratio float64) float64 {
	return steps * math.Pow(ratio, 1/float64(j.accuracy.Order))
}

// fewest returns a count n with n·errorOf(n) within the tolerance, at which one step fewer, or a share fewer, fails.
// It returns +Inf if it finds none.
//
// Each try may cost a matrix, so the search jumps to the count that the order predicts, which mostly ends it within
// three tries. Long steps do not follow that law, and there it falls back on doubling and bisection.
func (j *job) fewest(start, share float64, errorOf stepError) float64 {
	const (
		predictedTries = 8
		mostTries      = 60
		mostSteps      = 1e15 // a little beyond, float64 cannot tell n from n + 1
		mostRatio      = 1e6  // an error of 0 or +Inf must still predict a count
	)
	known, steps := interval{failing: 0, passing: math.Inf(1)}, start
	for try := 0; try < mostTries && steps < mostSteps && !known.isNarrow(share); try++ {
		ratio := steps * errorOf(steps) / j.tolerance
		if math.IsNaN(ratio) {
			return math.Inf(1)
		}
		known.record(steps, ratio <= 1)

		ratio = min(ratio, mostRatio)
		ratio = max(ratio, 1/mostRatio)
		predicted := math.Ceil(j.scaled(steps, ratio))
		switch {
		case try < predictedTries:
			// A count next to one that was tried would tell nothing at this precision.
			gap := max(1, math.Floor(share*steps))
			steps = known.inside(predicted, gap)
		case known.isOpen():
			steps = max(predicted, 2*steps)
		default:
			steps = known.middle()
		}
	}
	return known.passing
}
