package race

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/trial"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/numeric"
)

// Choice is a scheme with the steps that it needs.
type Choice struct {
	Name string
	// Nest lists the terms, the outermost first.
	Nest  []string
	Steps int
	// Work counts the forces of all steps. A force gradient counts as two more.
	Work int
	// Error is the largest in any coordinate at the end, relative to that coordinate's size on the orbit.
	Error float64
}

// ErrOutOfReach is in the chain of the error if no scheme reaches the tolerance.
var ErrOutOfReach = errors.New("no scheme reaches the tolerance")

const (
	mostWork = 1 << 25
	// ranked is the length of the list, as far as so many come near the best.
	ranked = 6
	// near is how many times the least work a runner-up may take.
	near = 4
)

// contender is an entrant with its last run that missed the tolerance, and its shortest that met it.
type contender struct {
	trial.Entrant
	missed, met     int // steps; 0 if there is no such run
	missedBy, error float64
}

type contest struct {
	ctx             context.Context
	orbit           *trial.Orbit
	time, tolerance float64
}

// Choose returns the schemes that reach a tolerance at the time with the least work, the cheapest first.
// It tries the given schemes or, if there are none, the catalogue, each in every nesting.
func Choose(ctx context.Context, system *bracket.System, schemes []scheme.Scheme, start numeric.State, time, tolerance float64) (_ []Choice, err error) {
	defer ring.Begin().End(&err)
	if !(0 < tolerance && tolerance < 1) {
		fault.Raisef("the tolerance is relative, and must lie between 0 and 1, not at %v", tolerance)
	}
	from := flow.State[float64](start)
	trials := trial.New(system, from, time)
	work.Begin(ctx, "following the true orbit", 0)
	c := contest{ctx, fault.Must(trial.Follow(ctx, trials, program.Extended{}, from, time)), time, tolerance}
	if floor := c.orbit.Error(fault.Must(trial.Follow(ctx, trials, program.Float64{}, from, time)).States[0]); floor > 30*tolerance {
		return nil, fmt.Errorf("%w: on this orbit the rounding of float64 alone grows to about %.0e", ErrOutOfReach, floor)
	}
	var entrants []trial.Entrant
	if len(schemes) == 0 {
		entrants = trials.Catalogue()
	}
	for _, s := range schemes {
		entrants = append(entrants, trials.Entrants(s)...)
	}
	field := make([]*contender, len(entrants))
	for i, e := range entrants {
		field[i] = &contender{Entrant: e, missedBy: math.Inf(1)}
	}
	if err := c.climb(field, len(schemes) > 0); err != nil {
		return nil, err
	}
	return c.rank(field), nil
}

// try runs a contender and records the result.
func (c contest) try(e *contender, steps int) {
	if size := e.Error(c.ctx, c.orbit, c.time, steps); size <= c.tolerance {
		e.met, e.error = steps, size
	} else {
		e.missed, e.missedBy = steps, size
	}
}

// climb doubles the work until the best have met the tolerance.
func (c contest) climb(field []*contender, keepsAll bool) error {
	const patience = 4 // doublings in which an error that is already small does not fall
	left, best, idle, limit := slices.Clone(field), Choice{Error: math.Inf(1)}, 0, mostWork
	for budget := 1; budget <= limit && len(left) > 0 && (idle < patience || limit < mostWork); budget *= 2 {
		phase := work.Begin(c.ctx, fmt.Sprintf("trying %d forces", budget), len(left))
		work.Each(c.ctx, len(left), func(_, i int) {
			if steps := budget / left[i].Work; steps > 0 {
				c.try(left[i], steps)
			}
			phase.Add(1)
		})
		before := best.Error
		for _, e := range left {
			if e.met > 0 && !keepsAll {
				limit = min(limit, near/2*budget)
			} else if e.met == 0 && e.missedBy < best.Error {
				best = Choice{Name: e.Name, Steps: e.missed, Error: e.missedBy}
			}
		}
		idle++
		if best.Error < before/1.5 || best.Error > 1e-6 {
			idle = 0
		}
		left = slices.DeleteFunc(left, func(e *contender) bool { return e.met > 0 })
		if !keepsAll {
			left = c.hopeful(left, budget)
		}
	}
	if slices.ContainsFunc(field, func(e *contender) bool { return e.met > 0 }) {
		return nil
	}
	return fmt.Errorf("%w: the least error was %.1e, by %s in %d steps", ErrOutOfReach, best.Error, cmp.Or(best.Name, "none"), best.Steps)
}

// hopeful drops, once runs are long, the contenders whose errors promise far more work than the others'.
func (c contest) hopeful(left []*contender, budget int) []*contender {
	const long, veryLong = 1 << 13, 1 << 17
	promise := func(e *contender) float64 {
		// The order counts as higher than it is, since an error can fall faster at first.
		return math.Pow(min(e.missedBy, 1)/c.tolerance, 1/float64(e.Order+2))
	}
	slices.SortStableFunc(left, func(a, b *contender) int { return cmp.Compare(promise(a), promise(b)) })
	switch {
	case budget >= veryLong:
		return left[:min(len(left), 3*ranked)]
	case budget >= long && len(left) > 0 && left[0].missedBy < 1e-2:
		return slices.DeleteFunc(left, func(e *contender) bool { return promise(e) > near*promise(left[0]) })
	}
	return left
}

// rank narrows each contender's steps by bisection, until it is clear that it is not listed, and lists each scheme once.
func (c contest) rank(field []*contender) (choices []Choice) {
	field = slices.DeleteFunc(field, func(e *contender) bool { return e.met == 0 })
	work.Begin(c.ctx, "finding the fewest steps", 0)
	for {
		slices.SortStableFunc(field, func(a, b *contender) int {
			return cmp.Or(cmp.Compare(a.met*a.Work, b.met*b.Work), cmp.Compare(a.error, b.error))
		})
		choices = choices[:0]
		for _, e := range field {
			if len(choices) < ranked && !slices.ContainsFunc(choices, func(other Choice) bool { return other.Name == e.Name }) {
				choices = append(choices, Choice{e.Name, e.Nest, e.met, e.met * e.Work, e.error})
			}
		}
		open := slices.DeleteFunc(slices.Clone(field), func(e *contender) bool {
			return e.met-e.missed <= max(1, e.met/2000) || (e.missed+1)*e.Work > choices[len(choices)-1].Work
		})
		if len(open) == 0 {
			return choices
		}
		work.Each(c.ctx, len(open), func(_, i int) { c.try(open[i], (open[i].missed+open[i].met)/2) })
	}
}
