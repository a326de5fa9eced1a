package trial

import (
	"context"
	"math"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
)

// Method is whatever takes steps on a system: a composition of flows, a tableau or a rule.
// It may run on several goroutines at once.
type Method interface {
	// End returns the coordinates after a time in so many steps, or nil if the orbit does not survive them.
	End(ctx context.Context, start flow.State[float64], time float64, steps int) []float64
	// Work counts the forces of one step among many.
	Work() int
}

// Entrant is a method under its name.
type Entrant struct {
	Method
	Name string
	// Nest lists the terms of a scheme, the outermost first.
	Nest []string
	// Order is 0 if it is not known.
	Order int
	// Overhead is the work of entering and leaving the coordinates of a processed scheme.
	Overhead int
}

// WorkOf returns that of a run of so many steps.
func (e Entrant) WorkOf(steps int) int { return steps*e.Work() + e.Overhead }

// ErrorOf returns that of a method's final state, and +Inf if there is none.
func (o *Orbit) ErrorOf(ctx context.Context, m Method, time float64, steps int) float64 {
	end := m.End(ctx, o.Start, time, steps)
	if end == nil {
		return math.Inf(1)
	}
	return o.Error(end)
}

// repeat takes steps until one fails, and reports whether none did.
func repeat(ctx context.Context, steps int, step func() bool) bool {
	const stepsBetweenPolls = 64
	for n := range steps {
		if n%stepsBetweenPolls == 0 {
			fault.Check(ctx.Err())
		}
		if !step() {
			return false
		}
	}
	return true
}
