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
	return float64(e.missed*e.Work()) * math.Pow(min(e.missedBy, followsOrbit)/c.tolerance, 1/float64(order))
}

// promising returns the contenders that have yet to meet the tolerance and, by their orders, will be among so many
// listed ones. On a large system a force is too dear to let all climb. The others wait for a lastChance.
func (c contest) promising(field []*contender, listed int) []*contender {
	expected := map[string]float64{}
	for _, e := range field {
		var own float64
		switch {
		case e.met > 0:
			own = float64(e.met * e.Work())
		case e.missedBy < followsOrbit && e.Order > 0:
			own = c.projected(e, e.Order)
		default:
			continue
		}
		expected[e.Name] = min(own, cmp.Or(expected[e.Name], own))
	}
	left := slices.DeleteFunc(slices.Clone(field), func(e *contender) bool { return e.met > 0 })
	if len(expected) < listed {
		return left
	}
	bar := slices.Sorted(maps.Values(expected))[listed-1]
	return slices.DeleteFunc(left, func(e *contender) bool { return c.projected(e, e.Order) > bar })
}

// lastChance gives each contender that was set aside one run with the most work that would still get it listed.
// It spares only those whose error would have to fall by far more than their order.
func (c contest) lastChance(field []*contender, allowed int) {
	const spareOrders = 4
	late := slices.DeleteFunc(slices.Clone(field), func(e *contender) bool {
		return e.met > 0 || allowed/e.Work() <= e.missed || c.projected(e, e.Order+spareOrders) > float64(allowed)
	})
	phase := work.Begin(c.ctx, fmt.Sprintf("trying the others at %d forces", allowed), len(late))
	work.Each(c.ctx, len(late), func(_, i int) {
		c.try(late[i], allowed/late[i].Work())
		phase.Add(1)
	})
}

// listed ranks so many of a field that has climbed.
func (c contest) listed(field []*contender, count int) []Choice {
	choices := c.rank(slices.Clone(field), count)
	if !c.trials.IsLarge() || len(c.entries) > 0 {
		return choices
	}
	c.lastChance(field, choices[len(choices)-1].Work)
	return c.rank(field, count)
}
