package verify

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
)

// expectation is what the algebra says that the runs will show.
type expectation struct {
	// global is the order against the true flow, and 0 for a method that does not converge to it.
	// shadow is that against the flow of the series, cut after the power cut.
	global, shadow claim
	cut            int

	uncertainty   float64 // of the rounded numbers in the method
	lowestResidue int     // the lowest power of h that their rounding can reach
	residue       float64 // the global error that it causes, over that power of h
}

// rung is the outcome at one step size. An error is NaN where a run broke down.
type rung struct {
	steps int
	step  float64
	// global and shadowing are the errors, and noise is what the arithmetic can cause in them.
	global, shadowing, noise float64
	// split and shadowed are the orbits of the method and of its series, if it has orbits.
	split, shadowed orbit
}

// ladder measures a method at ever smaller steps, and judges its orders. Every kind of method climbs it.
type ladder struct {
	expectation
	// fewest is the number of steps on the first rung.
	fewest int
	// stepUnit is a step at which the powers of h in the series are about equal.
	stepUnit float64
	// isCoarse says that the arithmetic is only float64.
	isCoarse bool
	// isCostly says that no rung is spent on the global error alone, unless its slope is in doubt.
	isCostly bool
	// measure may run on several goroutines at once.
	measure func(steps int) rung
	// moreChecks, if set, returns those that follow the two orders.
	moreChecks func(shadowing *Check) []Check

	rungs   []rung
	octaves int
}

// usualFewest is the number of steps on the first rung, unless the user gives the largest step.
const usualFewest = 2 * checkpoints

// run climbs until only rounding is left, and further than usual only while a slope is in doubt.
// An expected order above 0 stands in place of the derived one.
func (l *ladder) run(ctx context.Context, expectedOrder int) []Check {
	const laterOctaves = 4
	firstOctaves, usualOctaves, stride := 4, 8, 2
	if l.isCostly {
		firstOctaves, usualOctaves, stride = 2, 6, 1
	}
	l.climb(ctx, firstOctaves)
	for octave := firstOctaves; octave < usualOctaves && !l.isAtFloor(); octave++ {
		l.climb(ctx, 1)
	}
	checks := l.checks(expectedOrder)
	isInDoubt := func(c Check) bool { return c.Quantity == Order && c.Status != Pass }
	for range laterOctaves / stride {
		if !l.canGoOn() || !slices.ContainsFunc(checks, isInDoubt) {
			break
		}
		l.climb(ctx, stride)
		checks = l.checks(expectedOrder)
	}
	return checks
}

// climb adds octaves of smaller steps. Few digits leave a short usable range, so they get two rungs in each.
func (l *ladder) climb(ctx context.Context, octaves int) {
	const enoughRungs, manySteps = 4, 1 << 14
	const gentleOrder = 4 // whose error takes many octaves to fall to the rounding
	first := len(l.rungs)
	for range octaves {
		steps := l.fewest << l.octaves
		if len(l.rungs) >= enoughRungs && steps > manySteps {
			break
		}
		l.rungs = append(l.rungs, rung{steps: steps})
		isSparing := l.isCostly && l.shadow.order <= gentleOrder && l.octaves > 0
		if (l.uncertainty > 0 || l.isCoarse) && !isSparing {
			l.rungs = append(l.rungs, rung{steps: steps * 3 / 2})
		}
		l.octaves++
	}
	fresh := l.rungs[first:]
	phase := work.Begin(ctx, "running", len(fresh))
	work.Each(ctx, len(fresh), func(_, i int) {
		r := &fresh[len(fresh)-1-i] // the longest go first, so that the cores finish together
		*r = l.measure(r.steps)
		phase.Add(1)
	})
}

// canGoOn reports whether the last rung still has an error above rounding.
func (l *ladder) canGoOn() bool {
	last := l.rungs[len(l.rungs)-1]
	return !(last.global <= l.floor(last, 0))
}

// isAtFloor reports whether the last rung shows nothing but rounding, against the flow of the series too.
func (l *ladder) isAtFloor() bool {
	last := l.rungs[len(l.rungs)-1]
	if l.isCostly { // it is enough that the next octave would end there
		return last.shadowing <= math.Ldexp(l.floor(last, l.shadow.order), l.shadow.order)
	}
	return !l.canGoOn() && last.shadowing <= l.floor(last, l.shadow.order)
}

// floor is the error that rounding can cause at a rung, if the series accounts for the numbers as given below h^power.
func (l *ladder) floor(r rung, power int) float64 {
	const margin = 50
	residue := l.residue * math.Pow(r.step, float64(l.lowestResidue))
	return r.noise + margin*residue*math.Pow(r.step/l.stepUnit, float64(max(0, power-l.lowestResidue)))
}

const inconsistent = "the weights of a term do not sum to one, so the scheme does not converge to the flow of H"

func (l *ladder) checks(expectedOrder int) []Check {
	var global, shadowing curve
	for _, r := range l.rungs {
		global.add(r.step, r.global, l.floor(r, 0))
		shadowing.add(r.step, r.shadowing, l.floor(r, l.cut+1))
	}
	globalClaim := l.global
	if expectedOrder > 0 {
		globalClaim = claim{expectedOrder, true, l.global.exact}
	}
	checks := []Check{global.judge("global-order", globalClaim), shadowing.judge("shadowing-order", l.shadow)}
	if l.moreChecks != nil {
		more := l.moreChecks(&checks[1])
		checks = append(checks, more...)
	}
	isBelowExpected := !l.global.atLeast && l.global.order < expectedOrder
	if isBelowExpected && checks[0].Status == Pass {
		checks[0].Status = Inconclusive
		checks[0].Reason = fmt.Sprintf("the derived order is %d, but its error is too small to show in these runs",
			l.global.order)
	}
	blameDigits(checks, l.uncertainty)
	if globalClaim.order == 0 {
		checks[0].Status, checks[0].Reason = Fail, inconsistent
	}
	return checks
}

// blameDigits names the cause where no order shows because the weights are short decimals.
func blameDigits(checks []Check, uncertainty float64) {
	const rough = 1e-10
	for i, c := range checks {
		isHidden := c.Quantity == Order && c.Status == Inconclusive && math.IsNaN(c.Measured)
		if uncertainty > rough && isHidden && c.Reason != breaksDown {
			checks[i].Reason = "the weights have too few digits: their rounding hides the order at these step sizes"
		}
	}
}
