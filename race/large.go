package race

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/trial"
)

// trusted is how many times the doubt in the true orbit a tolerance must be.
const trusted = 4

// followCoarsely follows the true orbit in float64, and beside it one whose start differs in the last digits.
// They part as fast as the rounding grows.
func (c *course) followCoarsely(start flow.State[float64]) {
	const lastDigits = 1e-15
	starts := []flow.State[float64]{start, flow.Nudged(start, start.Flat(), lastDigits, 0)}
	orbits := make([]*trial.Orbit, len(starts))
	work.Each(c.ctx, len(starts), func(_, i int) {
		ctx := c.ctx
		if i > 0 {
			ctx = work.Quiet(ctx)
		}
		orbits[i] = fault.Must(trial.Follow(ctx, c.trials, program.Float64{}, starts[i], c.time))
	})
	c.orbit, c.doubt = orbits[0], orbits[0].Error(orbits[1].States[0])
}

// followsOrbit is the error below which a run says something about longer ones.
const followsOrbit = 0.1

// projected is the work at which a contender meets the tolerance, if its error falls by this order from its last miss.
func (c contest) projected(e *contender, order int) float64 {
	excess := max(1, min(e.missedBy, followsOrbit)/c.tolerance)
	return float64(e.missed*e.Work()) * math.Pow(excess, 1/float64(max(1, order)))
}

// isSelective reports whether a force is too dear to let the whole field climb, and not all need be listed.
func (c contest) isSelective() bool { return c.trials.IsLarge() && len(c.entries) == 0 }

// climbSelectively is climb for a large system. Only those run whose errors promise the least work,
// until so many have met the tolerance and no other promises less.
func (c contest) climbSelectively(field []*contender, listed, allowed int) {
	const together = 4 // a fixed number, so that the cores do not change the result
	promise := func(e *contender) float64 { return c.projected(e, e.Order) }
	work.Begin(c.ctx, "trying the most promising methods", 0)
	for {
		bar := workToBeListed(field, listed, allowed)
		left := slices.DeleteFunc(slices.Clone(field), func(e *contender) bool {
			return e.met > 0 || e.isStalled || promise(e) > float64(bar)
		})
		if len(left) == 0 {
			return
		}
		slices.SortStableFunc(left, func(a, b *contender) int { return cmp.Compare(promise(a), promise(b)) })
		work.Each(c.ctx, min(together, len(left)), func(_, i int) { c.tryMore(left[i]) })
	}
}

// tryMore doubles the steps, or takes a little more than are projected if that is near.
func (c contest) tryMore(e *contender) {
	const (
		beyond, near = 1.1, 4
		small        = 1e-8 // an error that can be rounding
	)
	steps, before := max(1, 2*e.missed), e.missedBy
	aim := beyond * c.projected(e, e.Order) / float64(e.Work())
	if before < followsOrbit && aim < near*float64(e.missed) {
		steps = int(math.Ceil(aim))
	}
	c.try(e, steps)
	e.isStalled = e.met == 0 && before < small && e.missedBy >= before
}

// workToBeListed is that of the last of so many methods that have met the tolerance, or else the most that is allowed.
func workToBeListed(field []*contender, listed, allowed int) int {
	least := map[string]int{}
	for _, e := range field {
		if e.met > 0 {
			least[e.Name] = min(e.WorkOf(e.met), cmp.Or(least[e.Name], allowed))
		}
	}
	if len(least) < listed {
		return allowed
	}
	return slices.Sorted(maps.Values(least))[listed-1]
}

// lastChance runs the others with half of the most work that would still get them listed, and then with all of it.
// An error can fall faster than its order says, the more so the further it has to go.
func (c contest) lastChance(field []*contender, allowed int) {
	for _, round := range []struct{ work, spareOrders int }{{allowed / 2, 4}, {allowed, 3}} {
		late := slices.DeleteFunc(slices.Clone(field), func(e *contender) bool {
			isHopeless := c.projected(e, e.Order+round.spareOrders) > float64(allowed)
			return e.met > 0 || round.work/e.Work() <= e.missed || isHopeless
		})
		phase := work.Begin(c.ctx, fmt.Sprintf("trying the others at %d forces", round.work), len(late))
		work.Each(c.ctx, len(late), func(_, i int) {
			c.try(late[i], round.work/late[i].Work())
			phase.Add(1)
		})
	}
}

// best returns so many methods that meet the tolerance with no more work than is allowed.
func (c contest) best(field []*contender, listed, allowed int) ([]Choice, error) {
	if !c.isSelective() {
		if err := c.climb(field, len(c.entries) > 0, allowed); err != nil {
			return nil, err
		}
		return c.rank(field, listed), nil
	}
	c.climbSelectively(field, listed, allowed)
	choices := c.rank(slices.Clone(field), listed)
	if len(choices) == 0 {
		nearest := slices.MinFunc(field, func(a, b *contender) int { return cmp.Compare(a.missedBy, b.missedBy) })
		return nil, outOfReach(Choice{Name: nearest.Name, Steps: nearest.missed, Error: nearest.missedBy})
	}
	c.lastChance(field, choices[len(choices)-1].Work)
	return c.rank(field, listed), nil
}
