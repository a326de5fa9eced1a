package optimize

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
)

var _ interface {
	optimize.Method
	optimize.Statuser
} = (*Method)(nil)

// Uses implements gonum's optimize.Method. Gonum's stopping rules presume exact
// gradients, so the methods for noisy ones are refused. Gonum panics on an error
// from here, so a refusal is the error of the run.
func (m *Method) Uses(has optimize.Available) (optimize.Available, error) {
	m.refusal = fault.Try(func() {
		if m.family().noisy {
			fault.Raisef("%s is for noisy gradients; call its Minimize", m.Name)
		}
		if !has.Grad {
			fault.Raise(optimize.ErrMissingGrad)
		}
	})
	return optimize.Available{Grad: has.Grad}, nil
}

// Init implements gonum's optimize.Method.
func (m *Method) Init(_, _ int) int {
	m.stopped = m.refusal
	return 1
}

// Status implements gonum's optimize.Statuser.
func (m *Method) Status() (optimize.Status, error) {
	if m.stopped != nil {
		return optimize.Failure, m.stopped
	}
	return optimize.GradientThreshold, nil
}

var errFinished = errors.New("gonum has stopped the run")

// Run implements gonum's optimize.Method. With momentum the objective does not fall at
// every step, so only an iterate that is the best so far is a major iteration.
// The run ends by itself once the gradient is below 1e-12.
func (m *Method) Run(operations chan<- optimize.Task, results <-chan optimize.Task, tasks []optimize.Task) {
	defer close(operations)
	task := tasks[0]
	if m.refusal != nil {
		task.Op = optimize.MethodDone
		operations <- task
		for range results {
		}
		return
	}
	exchange := func(op optimize.Operation) {
		task.Op = op
		operations <- task
		if reply := <-results; reply.Op == optimize.PostIteration {
			fault.Raise(errFinished)
		}
	}
	if len(task.Gradient) != len(task.X) {
		task.Gradient = make([]float64, len(task.X))
	}
	isFirst := true
	problem := Problem{Start: slices.Clone(task.X), Objective: func(x, gradient []float64) float64 {
		copy(task.X, x)
		exchange(optimize.FuncEvaluation | optimize.GradEvaluation)
		copy(gradient, task.Gradient)
		f := task.F
		// Gonum may stop while the defaults are still being chosen, and must then know of the start.
		if isFirst && program.IsFinite(f) {
			exchange(optimize.MajorIteration)
		}
		isFirst = false
		return f
	}}
	// A method that no longer improves must still meet gonum's limits, so it repeats its best point now and then.
	const patience, threshold = 200, 1e-12
	best, bestAt := optimize.Location{F: math.Inf(1)}, 0
	_, err := m.Minimize(context.Background(), problem, math.MaxInt, func(it Iterate) bool {
		flat := !slices.ContainsFunc(it.Gradient, func(g float64) bool { return math.Abs(g) >= threshold })
		tiesWithBest := it.F <= best.F+1e-9*math.Abs(best.F)+threshold
		if it.F < best.F || flat && tiesWithBest {
			best.F = it.F
			best.X, best.Gradient = append(best.X[:0], it.State.X...), append(best.Gradient[:0], it.Gradient...)
			bestAt = it.Iteration
		}
		if (it.Iteration-bestAt)%patience == 0 {
			task.F = best.F
			task.X, task.Gradient = append(task.X[:0], best.X...), append(task.Gradient[:0], best.Gradient...)
			exchange(optimize.MajorIteration)
		}
		return !flat
	})
	if !errors.Is(err, errFinished) {
		m.stopped, task.Op = err, optimize.MethodDone
		operations <- task
	}
	for range results {
	}
}
