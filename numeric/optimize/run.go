package optimize

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/damping"
	"github.com/bchcalc/bchcalc/numeric"
)

// run is a method at work on a problem.
type run struct {
	phase     *work.Phase // set if the run is one of many
	ctx       context.Context
	problem   Problem
	scales    scales
	values    map[string]float64
	forLaw    damping.Parameters // the values again, as a law reads them
	oracle    *oracle
	state     numeric.State
	iteration int // finished so far
	advance   func() (sigma float64, err error)
}

func (m *Method) start(ctx context.Context, p Problem, s scales) *run {
	n, f := len(p.Start), m.family()
	r := &run{ctx: ctx, problem: p, scales: s, values: m.values(p, s), oracle: newOracle(p.Objective, n)}
	r.forLaw = damping.NewParameters(r.values)
	r.state = numeric.State{X: slices.Clone(p.Start), P: make([]float64, n)}
	if f.baseline != nil {
		if m.Scheme != nil || m.Damping != "" {
			fault.Raisef("the baseline %s is no splitting, and takes no scheme or damping", m.Name)
		}
		update := f.baseline(r)
		r.advance = func() (float64, error) {
			update()
			return 0, nil
		}
		return r
	}
	kinetic, updateMetric := r.kinetic(f)
	flows := map[string]numeric.Flow{
		"V": numeric.Potential(r.oracle.evaluate), "K": numeric.Kinetic(kinetic), "D": m.dampingFlow(r),
	}
	var terms []numeric.Term
	for _, name := range m.nesting() {
		terms = append(terms, numeric.Term{Name: name, Flow: flows[name]})
	}
	integrator := fault.Must(numeric.Compose(m.composition(), r.values["step"], terms...))
	r.advance = func() (float64, error) {
		if f.takesTwo && r.iteration > 0 {
			r.oracle.renew()
		}
		updateMetric()
		return integrator.Step(&r.state)
	}
	return r
}

// kinetic returns K = p·M⁻¹p/2, or nil for the mass 1, and the function that sets M for the next iteration.
func (r *run) kinetic(f *family) (energy numeric.Function, updateMetric func()) {
	if f.metric == nil {
		return nil, func() {}
	}
	mass, velocity := f.metric(r), make([]float64, len(r.state.X))
	energy = func(p, velocity []float64) float64 {
		mass.solve(velocity, p)
		return floats.Dot(p, velocity) / 2
	}
	return energy, func() {
		mass.update(r.oracle.at(r.state.X))
		if f.followsSpeed {
			mass.solve(velocity, r.state.P)
			r.forLaw.Speed = floats.Dot(r.state.P, velocity) / float64(len(velocity))
		}
	}
}

const (
	// blowUp is a growth of f from which no run recovers. With it a short run cannot succeed on its way to overflow.
	blowUp = 1e30
	// plateau is the fraction of the first gradient below which a run has stopped moving.
	plateau = 1e-12
)

func (r *run) result(x []float64, f float64) Result {
	return Result{X: x, F: f, Iterations: r.iteration, Gradients: r.oracle.evaluations, Parameters: r.values}
}

func (r *run) iterate(iterations int, observe func(Iterate) bool) (Result, error) {
	first := r.oracle.at(r.state.X).value
	if !program.IsFinite(first + floats.Sum(r.oracle.gradient) + floats.Sum(r.state.X)) {
		fault.Raisef("the objective or its gradient is not finite at the start")
	}
	firstSlope := floats.Norm(r.oracle.gradient, 2)
	best, bestF, sigma := slices.Clone(r.state.X), first, 0.0
	if r.phase == nil {
		r.phase = work.BeginSteps(r.ctx, "iterating", float64(iterations))
	}
	counter := r.phase.Counter(r.ctx, float64(iterations))
	defer counter.Close()
	for observe == nil || observe(Iterate{r.iteration, r.state, r.oracle.value, r.oracle.gradient, sigma}) {
		if r.iteration == iterations {
			break
		}
		counter.Add(1)
		part, err := r.advance()
		r.iteration++
		sigma += part
		f := r.oracle.at(r.state.X).value
		if err == nil && !(math.Abs(f) < blowUp*(1+math.Abs(first))) {
			err = fmt.Errorf("the objective is %.3g", f)
		}
		if err != nil {
			return r.result(best, bestF), &Divergence{r.iteration, err}
		}
		if f < bestF {
			bestF = f
			copy(best, r.state.X)
		}
	}
	// A run that has left for a plateau above its start will not come back.
	if r.oracle.value > first && r.iteration > 0 && floats.Norm(r.oracle.gradient, 2) <= plateau*firstSlope {
		cause := fmt.Errorf("it has stalled at f = %.3g, above its start", r.oracle.value)
		return r.result(best, bestF), &Divergence{r.iteration, cause}
	}
	return r.result(r.state.X, r.oracle.value), nil
}
