package sampled

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// ruleChain writes a rule as a chain in ε = √h, for which the symbol h then stands.
//
// A position is a variable that a step hardly moves. Any other is memory, and is measured in the power of ε that its
// line gives it, so that a stored √h·ξ and a stored ξ come to the same.
func ruleChain(ctx context.Context, p *update.Program) *chain {
	const shortSeries, mostPositions = 8, 6
	c, formulas := &chain{ctx: ctx, perStep: 2}, nextState(p, shortSeries)
	for _, g := range p.State {
		if g == contact.T {
			fault.Raisef("the rule holds the time, so it has no stationary distribution")
		}
		var slope ring.Poly
		isRegular := fault.Try(func() { slope = contact.AtZeroStep(formulas[g].Diff(g)) }) == nil
		if isRegular && zero.Proved(slope.Sub(ring.Int(1))) {
			c.positions = append(c.positions, g)
		} else {
			c.memory = append(c.memory, g)
		}
	}
	if c.positions == nil {
		fault.Raisef("no variable of the rule tends to stay as h goes to 0, so it has no positions")
	}
	if len(c.positions) > mostPositions {
		fault.Raisef("in components, the sampled potential of a rule is derived for at most %d positions; "+
			"with no dimension and an unknown ∇f it holds in all", mostPositions)
	}
	scales := scalesOf(c.memory, formulas)
	state := update.Expansion{}
	c.mean = func(u ring.Poly, length int) update.Powers {
		if length > state.Length {
			state = expandedState(p, scales, length)
			jumps := func(g *ring.Gen) bool { return !zero.Proved(state.Variables[g][0].Sub(g.Poly())) }
			if slices.ContainsFunc(c.positions, jumps) {
				fault.Raisef("the moves of the positions do not shrink with the step h; %s", noiseScale)
			}
		}
		short := update.Expansion{Length: length, Variables: map[*ring.Gen]update.Powers{}}
		for g, series := range state.Variables {
			short.Variables[g] = series[:length]
		}
		return list.Map(short.Of(u), func(term ring.Poly) ring.Poly {
			requirePolynomial(term, p.Noise, "the noise")
			return update.Normal(p.Noise).Mean(term)
		})
	}
	return c
}

// expandedState returns the next state as series, with the memory in its units.
func expandedState(p *update.Program, scales map[*ring.Gen]int, length int) update.Expansion {
	units, largest := map[*ring.Gen]ring.Poly{}, 0
	for g, scale := range scales {
		units[g], largest = g.Poly().Mul(contact.Step.Poly().Pow(scale)), max(largest, scale)
	}
	next := update.Expansion{Length: length, Variables: map[*ring.Gen]update.Powers{}}
	for g, formula := range nextState(p, length+largest) {
		next.Variables[g] = seriesOf(formula.Substitute(units).Mul(contact.Step.Poly().Pow(-scales[g])), length)
	}
	return next
}

// seriesOf expands a formula in ε.
func seriesOf(formula ring.Poly, length int) update.Powers {
	e := update.Expansion{Length: length, Variables: map[*ring.Gen]update.Powers{}}
	for _, g := range formula.Symbols() {
		if g != contact.Step {
			e.Variables[g] = update.Constant(g.Poly(), length)
		}
	}
	return e.Of(formula)
}

// nextState returns formulas in ε that are right in so many powers.
func nextState(p *update.Program, length int) map[*ring.Gen]ring.Poly {
	p = withCommonExponentials(withConstantsPutIn(p)).Map(func(v ring.Poly) ring.Poly { return inRootOfStep(v, length) })
	formulas := map[*ring.Gen]ring.Poly{}
	hasPole := func(v ring.Poly) bool { return contact.PoleOrder(v) > 0 }
	if slices.ContainsFunc(p.Polys(), hasPole) && !p.IsImplicit() { // it cancels only in a later line
		for i, formula := range p.Composed() {
			formulas[p.State[i]] = formula
		}
		return formulas
	}
	e := update.Expansion{Length: length, Variables: map[*ring.Gen]update.Powers{}}
	for _, g := range slices.Concat(p.State, p.Noise) {
		e.Variables[g] = update.Constant(g.Poly(), length)
	}
	e.Run(p)
	for _, g := range p.State {
		for k, term := range e.Variables[g] {
			formulas[g] = formulas[g].Add(term.Mul(contact.Step.Poly().Pow(k)))
		}
	}
	return formulas
}

// withConstantsPutIn writes out the temporaries that hold no variable, so that √(1 − c²) shows how it vanishes.
func withConstantsPutIn(p *update.Program) *update.Program {
	isVariable, constants := list.Set(slices.Concat(p.Variables(), p.Noise)), map[*ring.Gen]ring.Poly{}
	written := *p
	written.Statements = slices.Clone(p.Statements)
	for n, s := range p.Statements {
		values := ring.Vector(s.Values).Map(func(v ring.Poly) ring.Poly { return v.Substitute(constants) })
		written.Statements[n].Values = values
		for i, target := range s.Targets {
			delete(constants, target)
			if !slices.ContainsFunc(values[i].Symbols(), func(g *ring.Gen) bool { return isVariable[g] }) {
				constants[target] = values[i]
			}
		}
	}
	return &written
}

// inRootOfStep puts ε² for h, and takes ε out of the roots that vanish with it. What stays under such a root is
// right in so many powers.
func inRootOfStep(p ring.Poly, length int) ring.Poly {
	var sum ring.Builder
	for m, product := range p.Collect(func(g *ring.Gen) bool { return g.DependsOn(contact.Step) }) {
		for g, exp := range m.All() {
			args := ring.Vector(g.Args).Map(func(arg ring.Poly) ring.Poly { return inRootOfStep(arg, length) })
			switch g.Kind {
			case ring.KindSymbol:
				product = product.Mul(g.Poly().Pow(2 * exp))
			case ring.KindJet:
				product = product.Mul(ring.Jet(g.Name, args, g.Orders).Poly().Pow(exp))
			case ring.KindFunction:
				product = product.Mul(ring.Apply(g.Name, args[0]).Pow(exp))
			default:
				product = product.Mul(powerOf(args[0], ring.Fraction(int64(exp), int64(g.Index)), length))
			}
		}
		sum.Add(product)
	}
	return sum.Poly()
}

func powerOf(base ring.Poly, exponent ring.Rat, length int) ring.Poly {
	lowest, ok := lowestPower(base)
	outside, denominator, _ := exponent.Mul(ring.Integer(lowest)).Small()
	if !ok || denominator != 1 {
		fault.Raisef("the rule has no series in √h")
	}
	inside := base.Mul(contact.Step.Poly().Pow(-lowest))
	if contact.PoleOrder(inside) > 0 {
		inside = contact.Taylor(inside, length+mostPowers)
	}
	return inside.PowRat(exponent).Mul(contact.Step.Poly().Pow(int(outside)))
}

// mostPowers is how far the first term of a series in ε is looked for.
const mostPowers = 8

func lowestPower(p ring.Poly) (power int, ok bool) {
	pole := contact.PoleOrder(p)
	p = p.Mul(contact.Step.Poly().Pow(pole))
	for power = range mostPowers {
		if !zero.Proved(seriesOf(p, power+1)[power]) {
			return power - pole, true
		}
	}
	return 0, false
}

// scalesOf finds the power of ε of each variable of the memory, from what the step adds to it. A variable that only
// copies another gets its power in a later round.
func scalesOf(memory []*ring.Gen, formulas map[*ring.Gen]ring.Poly) map[*ring.Gen]int {
	scales, units := map[*ring.Gen]int{}, map[*ring.Gen]ring.Poly{}
	for _, g := range memory {
		units[g] = ring.Poly{}
	}
	for range memory {
		for _, g := range memory {
			_ = fault.Try(func() { // a rule that divides by its memory is refused later
				if power, ok := lowestPower(formulas[g].Substitute(units)); ok {
					scales[g], units[g] = power, g.Poly().Mul(contact.Step.Poly().Pow(power))
				}
			})
		}
	}
	return scales
}
