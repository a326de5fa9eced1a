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
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/trial"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/numeric"
)

// Choice is a method with the steps that it needs.
type Choice struct {
	Name string
	// Nest lists the terms of a scheme, the outermost first.
	Nest  []string
	Steps int
	// Work counts the forces of all steps. A force gradient counts as two more.
	Work int
	// Error is the largest in any coordinate at the end, relative to that coordinate's size on the orbit.
	Error float64
	Kind  Kind
	// For a rule, Start is in the order of its state, Settings give it the system's potential,
	// and Dim is the number of components that the system gave its variables, or 0.
	Start    []float64
	Settings []string
	Dim      int
}

// ErrOutOfReach is in the chain of the error if no scheme reaches the tolerance.
var ErrOutOfReach = errors.New("no scheme reaches the tolerance")

const (
	mostWork = 1 << 25
	// ranked is the length of the list, as far as so many come near the best.
	ranked = 6
	// near is how many times the least work a runner-up may take.
	near = 4
	// outclassed is how many times the least work the catalogue's tableaux may take before they are given up.
	outclassed = 64
)

// contest is a course with a tolerance.
type contest struct {
	*course
	tolerance float64
}

// Choose returns the methods that reach a tolerance with the least work, the cheapest first. A scheme runs in every
// nesting. With no methods the catalogue runs, and the best explicit tableau that has a name takes its place in the
// list, unless it needs more than 64 times the least work.
func (r Race) Choose(ctx context.Context, tolerance float64) (_ []Choice, err error) {
	defer ring.Begin().End(&err)
	c := r.contest(ctx, tolerance)
	choices, err := c.choose()
	if len(r.Methods) > 0 {
		return choices, err
	}
	limit := mostWork
	if err == nil {
		limit = min(limit, outclassed*choices[0].Work)
	}
	tableau, missed := c.best(namedTableaux(ctx, c.trials), 1, limit)
	if missed != nil {
		return choices, err
	}
	choices = append(choices, tableau...)
	slices.SortStableFunc(choices, func(a, b Choice) int { return cmp.Compare(a.Work, b.Work) })
	return choices, nil
}

// Choose is Race.Choose for schemes alone: the given ones or, if there are none, the catalogue.
func Choose(
	ctx context.Context, system *bracket.System, schemes []scheme.Scheme, start numeric.State, time, tolerance float64,
) (_ []Choice, err error) {
	defer ring.Begin().End(&err)
	return Race{system, start, time, list.Map(schemes, OfScheme)}.contest(ctx, tolerance).choose()
}

// contest refuses a tolerance that the rounding alone exceeds.
func (r Race) contest(ctx context.Context, tolerance float64) contest {
	if !(0 < tolerance && tolerance < 1) {
		fault.Raisef("the tolerance is relative, and must lie between 0 and 1, not at %v", tolerance)
	}
	const luck = 30 // by which a method's rounding may be less than that of the true orbit in float64
	c := r.prepare(ctx)
	floor, allowed := c.doubt, tolerance/trusted
	if !c.trials.IsLarge() {
		rounded := fault.Must(trial.Follow(ctx, c.trials, program.Float64{}, c.orbit.Start, c.time))
		floor, allowed = c.orbit.Error(rounded.States[0]), luck*tolerance
	}
	if floor > allowed {
		const cause = "%w: on this orbit the rounding of float64 alone grows to about %.0e"
		fault.Raise(fmt.Errorf(cause, ErrOutOfReach, floor))
	}
	return contest{c, tolerance}
}

// choose ranks the methods of the race or, if it has none, the schemes of the catalogue.
func (c contest) choose() ([]Choice, error) {
	field := slices.Concat(c.entries...)
	if len(c.entries) == 0 {
		field = list.Map(c.trials.Catalogue(), func(e trial.Entrant) *contender { return newContender(Scheme, e, 0) })
	}
	return c.best(field, max(ranked, len(c.entries)), mostWork)
}

// try runs a contender and records the result.
func (c contest) try(e *contender, steps int) {
	if size := c.errorOf(e, steps); size <= c.tolerance {
		e.met, e.error = steps, size
	} else {
		e.missed, e.missedBy = steps, size
	}
}

// climb doubles the work until the best have met the tolerance, or it exceeds the most that is allowed.
func (c contest) climb(field []*contender, keepsAll bool, allowed int) error {
	const patience = 4 // doublings in which an error that is already small does not fall
	left, best, idle, limit := slices.Clone(field), Choice{Error: math.Inf(1)}, 0, allowed
	for budget := 1; budget <= limit && len(left) > 0 && (idle < patience || limit < allowed); budget *= 2 {
		phase := work.Begin(c.ctx, fmt.Sprintf("trying %d forces", budget), len(left))
		work.Each(c.ctx, len(left), func(_, i int) {
			if steps := budget / left[i].Work(); steps > 0 {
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
	return outOfReach(best)
}

func outOfReach(best Choice) error {
	return fmt.Errorf("%w: the least error was %.1e, by %s in %d steps",
		ErrOutOfReach, best.Error, cmp.Or(best.Name, "none"), best.Steps)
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

// rank lists so many methods, each once. It narrows the steps by bisection, until it is clear who is listed.
func (c contest) rank(field []*contender, listed int) (choices []Choice) {
	field = slices.DeleteFunc(field, func(e *contender) bool { return e.met == 0 })
	if len(field) == 0 {
		return nil
	}
	parts := 2000 // the steps are found to one in so many
	if c.trials.IsLarge() {
		parts = 100
	}
	work.Begin(c.ctx, "finding the fewest steps", 0)
	for {
		slices.SortStableFunc(field, func(a, b *contender) int {
			return cmp.Or(cmp.Compare(a.WorkOf(a.met), b.WorkOf(b.met)), cmp.Compare(a.error, b.error))
		})
		choices = choices[:0]
		for _, e := range field {
			isSame := func(other Choice) bool { return other.Name == e.Name && other.Kind == e.kind }
			if len(choices) < listed && !slices.ContainsFunc(choices, isSame) {
				choices = append(choices, c.choiceOf(e))
			}
		}
		open := slices.DeleteFunc(slices.Clone(field), func(e *contender) bool {
			return e.met-e.missed <= max(1, e.met/parts) || e.WorkOf(e.missed+1) > choices[len(choices)-1].Work
		})
		if len(open) == 0 {
			return choices
		}
		work.Each(c.ctx, len(open), func(_, i int) { c.try(open[i], (open[i].missed+open[i].met)/2) })
	}
}

func (c contest) choiceOf(e *contender) Choice {
	choice := Choice{Name: e.Name, Nest: e.Nest, Steps: e.met, Work: e.WorkOf(e.met), Error: e.error, Kind: e.kind}
	if e.rule != nil {
		choice.Start, choice.Settings, choice.Dim = e.rule.startOf(c.orbit.Start), e.rule.potentials, e.rule.dim
	}
	return choice
}
