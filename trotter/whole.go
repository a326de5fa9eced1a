package trotter

import (
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/number/dense"
)

// whole measures the true error ‖Sⁿ − exp(−iTH)‖ of the whole product.
type whole struct {
	*job
	exact []dense.Enclosure // by block
	// tries is the number of counts that may be measured, and phase reports them.
	tries float64
	phase *work.Phase
	// errors holds those measured so far, and best the differences at the lowest count that has passed.
	errors    map[float64]float64
	best      []dense.Enclosure
	bestSteps float64
	needed    float64
}

// cutOfWhole is what the series of the exponentials may leave, as a share of the tolerance.
const cutOfWhole = 1e-7

// newWhole returns nil where the product of about so many steps is too dear, or rounding would hide its error.
func (j *job) newWhole(steps float64) *whole {
	const (
		mostEntries = 1 << 22 // of all blocks, of which three sets are kept
		overhead    = 1e6     // of any try
		// Counts are tried for about two seconds, or a tenth of that for a caller that wants only the proof.
		allowed, allowedForProof = 2e10, 2e9
		fewestTries              = 6
	)
	m, h := j.matrices, j.time/steps
	ofStep, ofExact := m.StepEffort(h), m.ExactEffort(j.time)
	ofTry := ofStep.Operations + 1.5*math.Log2(steps+1)*m.Product().Operations + overhead // by repeated squaring
	// The bound on rounding is for the worst case, and what occurs is less by about the root of the size.
	occurs := (steps*ofStep.Rounding + ofExact.Rounding/float64(m.Size)) / math.Sqrt(float64(m.Size))
	isTooDear := fewestTries*ofTry+ofExact.Operations > mostOperations || m.Blocks*m.Size*m.Size > mostEntries
	if isTooDear || occurs > j.tolerance {
		return nil
	}
	w := &whole{job: j, exact: make([]dense.Enclosure, m.Blocks), errors: map[float64]float64{}, bestSteps: math.Inf(1)}
	w.tries = math.Floor(allowed / ofTry)
	if j.skipsNeeded {
		w.tries = math.Floor(allowedForProof / ofTry)
	}
	w.tries = max(w.tries, fewestTries)
	w.phase = work.Begin(j.ctx, "measuring the whole product", 0)
	work.Each(j.ctx, m.Blocks, func(_, block int) {
		w.exact[block] = m.Exact(j.ctx, block, j.time, cutOfWhole*j.tolerance)
	})
	return w
}

func (w *whole) difference(block int, steps float64) dense.Enclosure {
	step := w.matrices.Step(w.ctx, block, w.time/steps, cutOfWhole*w.tolerance/steps)
	difference := step.Power(w.ctx, int(steps))
	difference.AddScaled(-1, w.exact[block])
	return difference
}

// errorOf is the true error, as far as rounding shows it.
func (w *whole) errorOf(steps float64) float64 {
	if known, ok := w.errors[steps]; ok {
		return known
	}
	differences := make([]dense.Enclosure, len(w.exact))
	w.errors[steps] = w.largest(func(block int) float64 {
		differences[block] = w.difference(block, steps)
		return differences[block].Matrix.Norm()
	})
	if w.errors[steps] <= w.tolerance && steps < w.bestSteps {
		w.best, w.bestSteps = differences, steps
	}
	w.phase.Add(1)
	return w.errors[steps]
}

func (w *whole) passes(steps float64) bool { return w.errorOf(steps) <= w.tolerance }

// predicted is the count that just meets the tolerance, by the order, from one that is measured.
func (w *whole) predicted(steps float64) float64 {
	return w.scaled(steps, w.errorOf(steps)/w.tolerance)
}

// descend walks down from a count that suffices until the true error exceeds the tolerance, and so finds the need.
// Where the work allows it every count is tried. Otherwise the walk skips counts, at first only where the error is
// smooth. It returns the lowest count that it reached without skipping any other.
func (w *whole) descend(start float64) (safe float64) {
	const fewestSamples, mostRaises, longestStride = 2, 4, 0.2 // the last is a share of the count
	for raises := 0; !w.passes(start); raises++ {              // the start is only an estimate
		if raises == mostRaises {
			return math.Inf(1)
		}
		start = max(start+1, math.Ceil(w.predicted(start)))
	}
	known, smoothFrom := interval{failing: 0, passing: start}, w.smoothFrom()
	stride := math.Ceil((start - w.predicted(start)) / max(fewestSamples, w.tries/2))
	if start-w.predicted(start) < w.tries {
		stride = 1
	}
	for left := w.tries; known.failing == 0 && known.passing > 1; left-- {
		next := known.passing - stride
		if left > 0 {
			next = min(known.passing-1, max(next, smoothFrom, math.Floor(w.predicted(known.passing))))
		} else {
			stride = min(2*stride, math.Ceil(next*longestStride))
		}
		next = max(1, next)
		if next+1 < min(known.passing, smoothFrom) && safe == 0 {
			safe = known.passing
		}
		known.record(next, w.passes(next))
	}
	w.needed = w.narrow(known)
	return max(safe, w.needed)
}

// narrow returns a count that passes, with one below it that fails. The order mostly predicts it, and else it bisects.
func (w *whole) narrow(known interval) float64 {
	const predictedTries = 4
	for try, last := 0, known.failing; known.width() > 1; try++ {
		if try < predictedTries {
			last = known.inside(math.Ceil(w.predicted(last)), 1)
		} else {
			last = known.middle()
		}
		known.record(last, w.passes(last))
	}
	return known.passing
}

// prove confirms a count by a rigorous bound. That holds the rounding too, so the count may have to grow.
// It gives up beyond the most steps.
func (w *whole) prove(steps, most float64) Count {
	const mostTries = 4
	for try := 0; try < mostTries && steps <= most; try++ {
		roundings := make([]float64, len(w.exact))
		bound := w.largest(func(block int) float64 {
			var difference dense.Enclosure
			if steps == w.bestSteps {
				difference = w.best[block]
			} else {
				difference = w.difference(block, steps)
			}
			roundings[block] = difference.Error
			return difference.NormBound(w.ctx)
		})
		if bound <= w.tolerance {
			return Count{Steps: steps, Error: bound, ByMatrices: true, ByWholeProduct: true}
		}
		rounding := slices.Max(roundings)
		if !(rounding < w.tolerance) {
			break
		}
		steps = max(steps+1, math.Ceil(w.scaled(steps, (bound-rounding)/(w.tolerance-rounding))))
	}
	return noCount()
}

// hasSkipped reports whether some count between the need and this one was not tried.
func (w *whole) hasSkipped(steps float64) bool {
	for count := w.needed; count < steps; count++ {
		if _, isTried := w.errors[count]; !isTried {
			return true
		}
	}
	return false
}
