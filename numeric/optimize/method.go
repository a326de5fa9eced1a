package optimize

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/damping"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/numeric"
)

// Method is an optimizer. Only Name is needed.
type Method struct {
	// Name is one of Names.
	Name string
	// Parameters holds hyperparameters by name. Those left out are the tuned ones for a
	// built-in problem, and otherwise follow from the objective's scale at the start.
	Parameters map[string]float64
	// Scheme replaces Strang's, on the terms D, V and K.
	Scheme *scheme.Scheme
	// Damping, such as "(a + loss/(1+t))*s", replaces that of a contact method. It may hold the iteration k
	// from 0, the time t = k·h, the loss, the step h, and names that are given as Parameters.
	Damping string

	refusal, stopped error // why a run under gonum cannot start, and why it ended
}

// Names lists the methods.
func Names() []string {
	names := make([]string, len(families))
	for i, f := range families {
		names[i] = f.name
	}
	return names
}

func (m *Method) family() *family {
	i := slices.Index(Names(), m.Name)
	if i < 0 {
		fault.Raisef("unknown method %q%s", m.Name, fault.Choices(m.Name, Names()))
	}
	return &families[i]
}

// Summary describes the method in a line. It is empty for an unknown name.
func (m *Method) Summary() (summary string) {
	_ = fault.Try(func() { summary = m.family().summary })
	return summary
}

// Iterate is the state after an iteration. Its slices are overwritten by the next one.
type Iterate struct {
	Iteration int
	State     numeric.State
	F         float64
	Gradient  []float64
	// Sigma is the sum of the σ of all steps; it is 0 for a baseline.
	Sigma float64
}

// Result is the end of a run or, if it diverged, its best point.
type Result struct {
	X          []float64
	F          float64
	Iterations int
	// Gradients counts the evaluations of the objective, without the 140 or so that choose defaults.
	Gradients  int
	Parameters map[string]float64
}

// Divergence is the error of a run that left the finite numbers or blew up.
type Divergence struct {
	Iteration int
	Cause     error
}

func (d *Divergence) Error() string {
	return fmt.Sprintf("diverged at iteration %d (%v); try a smaller step", d.Iteration, d.Cause)
}

func (d *Divergence) Unwrap() error { return d.Cause }

// Minimize runs the method for a number of iterations. If observe is not nil, it sees
// the start and each iterate, and ends the run by returning false. With a
// *Divergence, the result is the best point before it.
func (m *Method) Minimize(ctx context.Context, p Problem, iterations int, observe func(Iterate) bool) (result Result, err error) {
	defer ring.Begin().End(&err)
	checkRun(p, iterations)
	s, f := scales{1, 1, 1}, m.family()
	if f.metric != nil || slices.ContainsFunc(m.parameters(s), func(p parameter) bool { return !m.isGiven(p.name) && p.low < p.high }) {
		s = measure(p)
	}
	return m.start(ctx, p, s).iterate(iterations, observe)
}

func checkRun(p Problem, iterations int) {
	switch {
	case p.Objective == nil || len(p.Start) == 0:
		fault.Raisef("a problem needs an objective and a start")
	case p.Minimiser != nil && len(p.Minimiser) != len(p.Start):
		fault.Raisef("the start has %d components, and the problem has %d", len(p.Start), len(p.Minimiser))
	case iterations < 0:
		fault.Raisef("the number of iterations cannot be negative")
	}
}

// run is a method at work on a problem.
type run struct {
	ctx       context.Context
	problem   Problem
	scales    scales
	values    map[string]float64
	oracle    *oracle
	state     numeric.State
	iteration int     // finished so far
	speed     float64 // the mean of p·M⁻¹p where the iteration began, if the family follows it
	advance   func() (sigma float64, err error)
}

func (m *Method) nesting() []string {
	if m.family().movesX && m.Damping == "" {
		return []string{"V", "D", "K"}
	}
	return []string{"D", "V", "K"}
}

func (m *Method) composition() scheme.Scheme {
	if m.Scheme != nil {
		return *m.Scheme
	}
	return scheme.Strang()
}

// Stages returns those of one iteration of a contact method.
func (m *Method) Stages() (_ []scheme.Stage, err error) {
	defer ring.Begin().End(&err)
	if m.family().baseline != nil {
		fault.Raisef("the baseline %s is no splitting", m.Name)
	}
	return m.composition().Stages(m.nesting())
}

func (m *Method) start(ctx context.Context, p Problem, s scales) *run {
	n, f := len(p.Start), m.family()
	r := &run{ctx: ctx, problem: p, scales: s, values: m.values(p, s), oracle: newOracle(p.Objective, n)}
	r.state = numeric.State{X: slices.Clone(p.Start), P: make([]float64, n)}
	if f.baseline != nil {
		if m.Scheme != nil || m.Damping != "" {
			fault.Raisef("the baseline %s is no splitting, and takes no scheme or damping", m.Name)
		}
		update := f.baseline(r)
		r.advance = func() (float64, error) { update(); return 0, nil }
		return r
	}
	var kinetic numeric.Function
	prepare := func() {}
	if f.metric != nil {
		mass := f.metric(r)
		velocity := make([]float64, n)
		prepare = func() {
			mass.update(r.oracle.at(r.state.X))
			if f.followsSpeed {
				mass.solve(velocity, r.state.P)
				r.speed = floats.Dot(r.state.P, velocity) / float64(n)
			}
		}
		kinetic = func(p, velocity []float64) float64 {
			mass.solve(velocity, p)
			return floats.Dot(p, velocity) / 2
		}
	}
	flows := map[string]numeric.Flow{"V": numeric.Potential(r.oracle.evaluate), "K": numeric.Kinetic(kinetic)}
	if m.Damping == "" {
		flows["D"] = f.damping(r)
	} else {
		flows["D"] = ownDamping(r, damping.Parse(m.Damping))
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
		prepare()
		return integrator.Step(&r.state)
	}
	return r
}

func (r *run) iterate(iterations int, observe func(Iterate) bool) (Result, error) {
	first := r.oracle.at(r.state.X).value
	if !program.IsFinite(first + floats.Sum(r.oracle.gradient) + floats.Sum(r.state.X)) {
		fault.Raisef("the objective or its gradient is not finite at the start")
	}
	firstSlope := floats.Norm(r.oracle.gradient, 2)
	best, bestF, sigma := slices.Clone(r.state.X), first, 0.0
	result := func(x []float64, f float64) Result { return Result{x, f, r.iteration, r.oracle.evaluations, r.values} }
	phase := work.Begin(r.ctx, "iterating", iterations)
	for observe == nil || observe(Iterate{r.iteration, r.state, r.oracle.value, r.oracle.gradient, sigma}) {
		if r.iteration == iterations {
			break
		}
		if r.iteration%64 == 0 || len(best) > 1000 {
			fault.Check(r.ctx.Err())
			phase.Add(r.iteration - int(phase.Done()))
		}
		part, err := r.advance()
		r.iteration, sigma = r.iteration+1, sigma+part
		// Growth beyond any recovery counts too, so that a short run cannot end as a success on its way to overflow.
		if f := r.oracle.at(r.state.X).value; err == nil && !(math.Abs(f) < 1e30*(1+math.Abs(first))) {
			err = fmt.Errorf("the objective is %.3g", f)
		}
		if err != nil {
			return result(best, bestF), &Divergence{r.iteration, err}
		}
		if r.oracle.value < bestF {
			bestF = r.oracle.value
			copy(best, r.state.X)
		}
	}
	// A run that has left for a plateau above its start will not come back.
	if r.oracle.value > first && r.iteration > 0 && floats.Norm(r.oracle.gradient, 2) <= 1e-12*firstSlope {
		return result(best, bestF), &Divergence{r.iteration, fmt.Errorf("it has stalled at f = %.3g, above its start", r.oracle.value)}
	}
	return result(r.state.X, r.oracle.value), nil
}
