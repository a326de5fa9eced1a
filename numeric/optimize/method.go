package optimize

import (
	"context"
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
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
func (m *Method) Minimize(
	ctx context.Context, p Problem, iterations int, observe func(Iterate) bool,
) (result Result, err error) {
	defer ring.Begin().End(&err)
	checkRun(p, iterations)
	// Measuring costs gradients, so it is left out where nothing depends on it.
	s := scales{curvature: 1, value: 1, dim: 1}
	needsDefault := func(p parameter) bool { return !m.isGiven(p.name) && p.low < p.high }
	if m.family().metric != nil || slices.ContainsFunc(m.parameters(s), needsDefault) {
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
