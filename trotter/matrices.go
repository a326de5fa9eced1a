package trotter

// Where the blocks are small, the count comes from matrices. A step S and the exact U = exp(−ihH) are both unitary, so
//
//	‖Sⁿ − Uⁿ‖ ≤ n·‖S − U‖.
//
// The right side is cheap to measure, and gives a count that suffices. From there whole.go walks down on the left side.
// Where the whole product is too dear, or its rounding too large, a bound on the right side proves the count.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
	"github.com/bchcalc/bchcalc/internal/number/dense"
)

// mostOperations limits the matrices of one proof to about twenty seconds on two cores.
const mostOperations = 2e11

// Shares of the tolerance that the rounding of all steps may take.
const hopeless, negligible = 0.5, 0.1

// byMatrices returns the count, with what is known of the need, or noCount.
// If the count is not resolved, rounding decided it, and the series may prove a smaller one.
func (j *job) byMatrices() (count Count, isResolved bool) {
	count, byOneStep := noCount(), j.byOneStep()
	if math.IsInf(byOneStep, 0) {
		return count, false
	}
	j.whole = j.newWhole(byOneStep)
	if j.whole != nil {
		count = j.whole.prove(j.whole.descend(byOneStep), byOneStep)
	}
	if !count.isProved() {
		count = j.proveOneStep(byOneStep)
	}
	return count, count.isProved() && j.roundingOf(count.Steps) < negligible*j.tolerance
}

// roundingOf predicts what rounding adds to the bound of so many steps by one of them.
func (j *job) roundingOf(steps float64) float64 {
	h := j.time / steps
	return steps * j.matrices.StepEffort(h).Plus(j.matrices.ExactEffort(h)).Rounding
}

// isOneStepAffordable reports whether the error of one of so many steps can be bounded.
func (j *job) isOneStepAffordable(steps float64) bool {
	const ofNorm = 2 // products
	h := j.time / steps
	effort := j.matrices.StepEffort(h).Plus(j.matrices.ExactEffort(h))
	return effort.Operations+ofNorm*j.matrices.Product().Operations <= mostOperations
}

// byOneStep returns about the fewest steps that the error of one can prove, or +Inf. It needs only states.
func (j *job) byOneStep() float64 {
	const cachedQubits = 8
	work.Begin(j.ctx, "measuring one step", 0)
	worst := j.reduced.On(j.reduced.Some(cachedQubits))
	start := j.newTrial(worst, worst.RandomState()).byOneStep()
	if math.IsInf(start, 0) || !j.isOneStepAffordable(start) {
		return math.Inf(1)
	}
	// The blocks that err most at one step do so at the others too.
	if spaces := j.reduced.All(cachedQubits); len(spaces) > 1 {
		errors := make([]float64, len(spaces))
		work.Each(j.ctx, len(spaces), func(_, i int) { errors[i] = j.normOfError(j.reduced.On(spaces[i]), start) })
		worst = j.reduced.On(spaces[floats.MaxIdx(errors)])
	}
	count := j.fewest(start, closely, func(steps float64) float64 {
		if !j.isOneStepAffordable(steps) {
			return math.Inf(1)
		} else if j.roundingOf(steps) > hopeless*j.tolerance {
			return math.NaN()
		}
		return j.normOfError(worst, steps) + j.roundingOf(steps)/steps
	})
	return j.aboveResonances(worst, count)
}

// smoothFrom is the count from which on the error is a smooth function of the step. With a longer step two energies
// can differ by 2π/h. The step then mistakes them for equal, and the error may jump from one count to the next.
func (j *job) smoothFrom() float64 {
	const margin, precision, mostQubits = 0.9, 1e-3, 14
	if j.spread == 0 {
		states := j.reduced.On(j.reduced.Some(mostQubits))
		low, high := dense.Extremes(states.Size(), precision, states.Hamiltonian.Apply)
		j.spread = high - low
	}
	return math.Ceil(j.time * j.spread / (2 * math.Pi * margin))
}

// aboveResonances raises a count that one step proves until no larger one fails that test. Beside a strong field
// a weak one errs little at most long steps, but not at all of them.
func (j *job) aboveResonances(states *pauli.States, count float64) float64 {
	const (
		allowed, passesOfTry, overhead = 2e8, 40, 2e5
		widestShare, doubtful          = 0.1, 0.5 // between two samples; and of the tolerance, where counts are skipped
	)
	top := j.smoothFrom()
	if count >= top {
		return count
	}
	h := j.time / count
	tries := allowed / (passesOfTry*(states.StepOperations(h)+states.Hamiltonian.Operations(h)) + overhead)
	share := min(widestShare, math.Log(top/count)/tries)
	for above := top; above > count; {
		stride := max(1, math.Floor(share*above))
		steps, limit := max(count, above-stride), j.tolerance
		if stride > 1 {
			limit *= doubtful
		}
		if steps*j.normOfError(states, steps) > limit {
			return above
		}
		above = steps
	}
	return count
}

// normOfError estimates ‖S − U‖ on some states, for one of so many steps.
func (j *job) normOfError(states *pauli.States, steps float64) float64 {
	const precision = 1e-3
	subtractExact := func(state []complex128, step pauli.Map, h float64) {
		exact := slices.Clone(state)
		step(state)
		states.Hamiltonian.Evolve(j.ctx, exact, h)
		cmplxs.Sub(state, exact)
	}
	h := j.time / steps
	step, back := states.Step(j.ctx, h), states.StepBack(j.ctx, h)
	_, square := dense.Extremes(states.Size(), precision, func(image, state []complex128) {
		copy(image, state)
		subtractExact(image, step, h)
		subtractExact(image, back, -h) // the adjoint
	})
	return math.Sqrt(max(0, square))
}

// proveOneStep confirms a count by a rigorous bound. That is a little larger, so the count may have to grow.
func (j *job) proveOneStep(steps float64) Count {
	const (
		mostTries = 4
		overshoot = 1.001 // so that the next count does not miss by a hair
		accuracy  = 1e-3  // of the exponentials, as a share of the tolerance
	)
	work.Begin(j.ctx, "bounding one step", 0)
	for range mostTries {
		h, cut := j.time/steps, accuracy*j.tolerance/steps
		total := steps * outward * j.largest(func(block int) float64 {
			difference := j.matrices.Step(j.ctx, block, h, cut)
			difference.AddScaled(-1, j.matrices.Exact(j.ctx, block, h, cut))
			return difference.NormBound(j.ctx)
		})
		if total <= j.tolerance {
			return Count{Steps: steps, Error: total, ByMatrices: true}
		}
		steps = max(steps+1, math.Ceil(j.scaled(steps*overshoot, total/j.tolerance)))
		if !(j.roundingOf(steps) < j.tolerance) {
			break
		}
	}
	return noCount()
}

// outward covers the rounding of a bound's product with the count.
const outward = 1 + 1e-12

// largest returns the largest of the norms of the blocks.
func (j *job) largest(norm func(block int) float64) float64 {
	norms := make([]float64, j.matrices.Blocks)
	work.Each(j.ctx, len(norms), func(_, block int) { norms[block] = norm(block) })
	return slices.Max(norms)
}
