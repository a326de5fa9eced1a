package trotter

// On few qubits, the count comes from matrices. A step S and the exact U = exp(−ihH) are both unitary, so
//
//	‖Sⁿ − Uⁿ‖ ≤ n·‖S − U‖,
//
// and a bound on the error of one step proves a count. It is found in three stages, each dearer than the one before:
// guess measures the error on one state, byMatrices measures and then bounds the norm of S − U, and needed
// measures the left side itself, which shows how many of the proved steps could be spared.

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
	"github.com/bchcalc/bchcalc/internal/number/dense"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// mostOperations limits the matrices of one step to about ten seconds. An operation is one product of two entries.
const mostOperations = 1.2e10

// Guess returns a quick estimate of the proved steps on up to ten qubits, mostly a little low, and their exponentials.
// It is no bound.
func Guess(
	ctx context.Context, system *bracket.System, s scheme.Scheme, goal Goal,
) (steps, exponentials float64, err error) {
	defer ring.Begin().End(&err)
	j := newJob(ctx, system, s, goal)
	if !j.hasFewQubits() {
		fault.Raisef("a guess needs at most %d qubits", pauli.MostQubits)
	}
	steps = j.guess(j.Matrices())
	return steps, j.Exponentials(steps), nil
}

// guess is the count by the error on one random state, which is less than the norm.
func (j *job) guess(m *pauli.Matrices) float64 {
	const (
		// mostPerState keeps a try to about ten milliseconds.
		mostPerState = 1e7
		// The bound on rounding is for the worst case, and about so many times what occurs.
		pessimism = 8
	)
	state := pauli.RandomState(len(j.Sites))
	dimension := float64(len(state))
	errorOnState := func(steps float64) float64 {
		h := j.time / steps
		rounding, operations := m.Rounding(h)
		if operations > min(mostOperations, mostPerState*dimension) {
			return math.Inf(1)
		}
		stepped, exact := slices.Clone(state), slices.Clone(state)
		m.Step(j.ctx, h)(stepped)
		m.Exact(j.ctx, h)(exact)
		// Rounding does not shrink with the step. If it counted as error, the search would never end.
		roundingOfState := rounding / math.Sqrt(dimension) / pessimism
		return max(0, cmplxs.Distance(stepped, exact, 2)-roundingOfState)
	}
	// The error follows its order from about h·‖H‖ = 1 down.
	start := max(1, math.Ceil(j.time*j.Hamiltonian().Size()))
	return j.fewest(start, roughly, errorOnState)
}

// byMatrices proves a count by the error of one step's matrix, or returns noCount.
// If the count is not resolved, rounding or the limit of work decided it, and the series may prove a smaller one.
func (j *job) byMatrices(m *pauli.Matrices) (_ Count, isResolved bool) {
	// Shares of the tolerance that the rounding of all steps may take.
	const hopeless, negligible = 0.5, 0.1

	start := j.guess(m)
	if math.IsInf(start, 0) || j.totalRounding(m, start) > hopeless*j.tolerance {
		return noCount(), false
	}
	work.Begin(j.ctx, "measuring one step", 0)
	count := noCount()
	err := fault.Try(func() { count = j.prove(m, start) })
	if err != nil || !count.isProved() {
		return noCount(), false
	}
	// If a step twice as long is too dear to measure, fewer steps may have failed for that reason alone.
	_, operations := m.Rounding(2 * j.time / count.Steps)
	isLimitedByWork := operations >= mostOperations && count.Steps > 1
	isLimitedByRounding := j.totalRounding(m, count.Steps) >= negligible*j.tolerance
	return count, !isLimitedByWork && !isLimitedByRounding
}

// totalRounding is what rounding adds to the bound of so many steps.
func (j *job) totalRounding(m *pauli.Matrices, steps float64) float64 {
	rounding, _ := m.Rounding(j.time / steps)
	return steps * rounding
}

// prove searches with a quick estimate of the norm, and then confirms the count with a rigorous bound on it.
// That bound is a little larger, so the count may have to grow.
func (j *job) prove(m *pauli.Matrices, start float64) Count {
	const (
		mostTries = 5
		overshoot = 1.001 // so that the next count does not miss by a hair
	)
	step := oneStep{job: j, matrices: m, differences: map[float64]dense.Matrix{}}
	steps := j.fewest(start, closely, step.estimate)
	for try := 0; try < mostTries && !math.IsInf(steps, 0); try++ {
		total := steps * step.bound(steps)
		if total <= j.tolerance {
			return Count{Steps: steps, Error: total, ByMatrices: true}
		}
		predicted := math.Ceil(j.scaled(steps*overshoot, total/j.tolerance))
		steps = max(steps+1, predicted)
	}
	return noCount()
}

// oneStep measures ‖S − U‖. Its methods raise ErrOutOfReach where rounding alone exceeds the tolerance.
type oneStep struct {
	*job
	matrices *pauli.Matrices
	// differences holds S − U by the count, since the bound is taken of a matrix that the search has made.
	differences map[float64]dense.Matrix
}

func (o oneStep) estimate(steps float64) float64 { return o.measure(steps, dense.Matrix.Norm) }

func (o oneStep) bound(steps float64) float64 {
	return o.measure(steps, func(difference dense.Matrix) float64 { return difference.NormBound(o.ctx) })
}

func (o oneStep) measure(steps float64, norm func(dense.Matrix) float64) float64 {
	// outward covers the rounding of the last sum, and of the caller's product with the count.
	const outward = 1 + 1e-12

	h := o.time / steps
	rounding, operations := o.matrices.Rounding(h)
	if operations > mostOperations {
		return math.Inf(1)
	}
	if steps*rounding > o.tolerance {
		fault.Raise(ErrOutOfReach)
	}
	if o.differences[steps] == nil {
		o.differences[steps] = o.stepMatrix(o.matrices, h).Sub(o.exactMatrix(o.matrices, h))
	}
	return (norm(o.differences[steps]) + rounding) * outward
}

func (j *job) stepMatrix(m *pauli.Matrices, h float64) dense.Matrix {
	return m.Of(j.ctx, m.Step(j.ctx, h))
}

func (j *job) exactMatrix(m *pauli.Matrices, h float64) dense.Matrix {
	return m.Of(j.ctx, m.Exact(j.ctx, h))
}

// needed goes down from the proved count until the true error ‖Sⁿ − exp(−iTH)‖ exceeds the tolerance. That error
// need not be monotonic in n, so every count is tried where the work allows it; otherwise the result is sampled.
// It is 0 where rounding would hide the error, or a step is too costly.
func (j *job) needed(m *pauli.Matrices, proved float64) (_ float64, isSampled bool) {
	// The walk may be this much longer than was predicted before its strides grow.
	const patience = 1.2

	dimension := float64(j.dimension())
	rounding, operations := m.Rounding(j.time / proved)
	if proved*rounding/math.Sqrt(dimension) > j.tolerance || operations > mostOperations {
		return 0, false
	}
	if proved == 1 {
		return 1, false
	}
	exact := j.exactMatrix(m, j.time/proved).Pow(j.ctx, int(proved))
	phase := work.Begin(j.ctx, "finding the true count", int(proved))
	trueError := func(steps float64) float64 {
		defer phase.Add(1)
		product := j.stepMatrix(m, j.time/steps).Pow(j.ctx, int(steps))
		return product.Sub(exact).Norm()
	}
	passes := func(steps float64) bool { return trueError(steps) <= j.tolerance }

	// The tries are spread evenly over the way down to the count that the order predicts.
	tries := affordableTries(operations, dimension, proved)
	predicted := j.scaled(proved, trueError(proved)/j.tolerance)
	stride := max(1, math.Ceil((proved-predicted)/tries))
	return descend(proved, stride, patience*tries, passes)
}

// affordableTries is how often the true error of about so many steps may be measured.
// The operations are those of the two matrices of one step.
func affordableTries(operations, dimension, steps float64) float64 {
	const (
		allowed     = 2e10 // operations for all tries
		overhead    = 4e5  // of any try, about a quarter of a millisecond
		denseShare  = 0.4  // the cost of a dense product's operation, against one of a step
		fewestTries = 4
	)
	ofStep := operations / 2
	ofPower := denseShare * dimension * dimension * dimension * math.Log2(steps+1) // by repeated squaring
	return max(fewestTries, math.Floor(allowed/(ofStep+ofPower+overhead)))
}
