package numeric

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
)

// processor keeps the orbit of a processed scheme in the processed coordinates, and shows copies of it in the user's.
type processor struct {
	enter, leave *flow.Stepper[float64]
	inner, shown State
	// leaving is the σ of the change from inner to shown.
	leaving float64
}

// newProcessor returns nil for a scheme that has none.
func newProcessor(model *flow.Model, flows map[string]flow.Flow[float64], step float64) *processor {
	if model.Enter == nil {
		return nil
	}
	return &processor{
		enter: flow.NewStepper(program.Float64{}, model.Enter, flows, step),
		leave: flow.NewStepper(program.Float64{}, model.Leave, flows, step),
	}
}

// around lets advance move the inner state. That stays as it is if z is still what the last call has left.
func (p *processor) around(z *State, advance func(inner *State) (float64, error)) (float64, error) {
	entering, err := -p.leaving, error(nil)
	if !slices.Equal(z.X, p.shown.X) || !slices.Equal(z.P, p.shown.P) || z.S != p.shown.S {
		p.inner = z.Clone()
		if entering, err = p.enter.Step((*flow.State[float64])(&p.inner)); err != nil {
			return 0, inProcessor(err)
		}
	}
	p.shown = State{}
	sigma, err := advance(&p.inner)
	copy(z.X, p.inner.X)
	copy(z.P, p.inner.P)
	z.S = p.inner.S
	if err != nil {
		return 0, err
	}
	if p.leaving, err = p.leave.Step((*flow.State[float64])(z)); err != nil {
		return 0, inProcessor(err)
	}
	p.shown = z.Clone()
	return entering + sigma + p.leaving, nil
}

// inProcessor leaves out the number of the step, since the processor counts only its own.
func inProcessor(err error) error {
	failure := err.(*flow.Failure)
	return fmt.Errorf("stage %d of the processor (%s): %w", failure.Stage, failure.Label, failure.Cause)
}
