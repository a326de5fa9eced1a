package rule

import (
	"cmp"
	"maps"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/equation"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// pair is a position with its momentum, by their places in the state.
type pair struct{ position, momentum int }

// pairedState returns the state with the positions first, and then their momenta in the same order.
// The names decide the pairs if they can, and otherwise the equation of h⁰ does. Other variables keep their places.
func pairedState(p *update.Program) (state []*ring.Gen, isWhollyPaired bool) {
	nameOf := func(g *ring.Gen) string { return p.Names.Outer(g.Name) }
	sorted := *p
	sorted.State = withComponentsInOrder(p.State, nameOf)
	names := list.Map(sorted.State, nameOf)
	pairs := pairsByName(names)
	if 2*len(pairs) < len(withoutTime(sorted.State)) {
		if byMotion := pairsByMotion(&sorted, names); byMotion != nil {
			pairs = byMotion
		}
	}
	hasOtherName := func(q pair) bool { return !slices.Contains([]string{"x", "y", "z"}, names[q.position]) }
	if !slices.ContainsFunc(pairs, hasOtherName) {
		slices.SortFunc(pairs, func(a, b pair) int { return cmp.Compare(names[a.position], names[b.position]) })
	}
	positions := list.Map(pairs, func(q pair) int { return q.position })
	momenta := list.Map(pairs, func(q pair) int { return q.momentum })
	return rearranged(sorted.State, slices.Concat(positions, momenta)), 2*len(pairs) == len(withoutTime(p.State))
}

// correctedState is pairedState only where the halves of the state would give another symplectic form. Starts and
// exported steppers depend on the order of the state, so a harmless one stays.
func correctedState(p *update.Program) []*ring.Gen {
	state, isWhollyPaired := pairedState(p)
	if !isWhollyPaired {
		return p.State
	}
	own, right := withoutTime(p.State), withoutTime(state)
	n := len(own) / 2
	exchanged := slices.Concat(right[n:], right[:n]) // this changes only the sign of the form
	if maps.Equal(partners(own), partners(right)) || maps.Equal(partners(own), partners(exchanged)) {
		return p.State
	}
	return state
}

// partners maps each variable in the first half of a state to the one at its place in the second.
func partners(state []*ring.Gen) map[*ring.Gen]*ring.Gen {
	n, partner := len(state)/2, map[*ring.Gen]*ring.Gen{}
	for i := range n {
		partner[state[i]] = state[n+i]
	}
	return partner
}

// InPairs returns the same rule with its state in the order of a system: the positions by their axes,
// and then their momenta. A state that Options gave stays as it is.
func (r *Rule) InPairs() (*Rule, error) {
	if r.inPairs == nil {
		return r, nil
	}
	other, err := r.inPairs(r.options)
	if err != nil {
		return nil, err
	}
	other.hasOwnDim, other.equation, other.warnings = r.hasOwnDim, r.equation, r.warnings
	return other, nil
}

func withoutTime(state []*ring.Gen) []*ring.Gen {
	return slices.DeleteFunc(slices.Clone(state), func(g *ring.Gen) bool { return g == contact.T })
}

// rearranged puts the variables at some places in this order, among the places that they take.
func rearranged(state []*ring.Gen, order []int) []*ring.Gen {
	result := slices.Clone(state)
	for i, place := range slices.Sorted(slices.Values(order)) {
		result[place] = state[order[i]]
	}
	return result
}

// withComponentsInOrder puts x1 before x2, whichever the rule reads first.
func withComponentsInOrder(state []*ring.Gen, nameOf func(*ring.Gen) string) []*ring.Gen {
	names, byStem := list.Map(state, nameOf), map[string][]int{}
	for i, name := range names {
		if stem := equation.Stem(name); stem != name && equation.Axis(name) > 0 {
			byStem[withoutNumber(name)] = append(byStem[withoutNumber(name)], i)
		}
	}
	for _, places := range byStem {
		slices.SortStableFunc(places, func(a, b int) int { return equation.Axis(names[a]) - equation.Axis(names[b]) })
		state = rearranged(state, places)
	}
	return state
}

// pairsByName returns nil if a name has two partners, as Adam's x has in m and v.
func pairsByName(names []string) (pairs []pair) {
	isTaken := make([]bool, len(names))
	for i, j := range equation.NamedPairs(names) {
		if isTaken[i] || isTaken[j] {
			return nil
		}
		pairs, isTaken[i], isTaken[j] = append(pairs, pair{i, j}), true, true
	}
	return pairs
}

// pairsByMotion takes the plainest pairs first, and returns nil unless each variable but the time finds a partner.
func pairsByMotion(p *update.Program, names []string) (pairs []pair) {
	phase := withoutTime(p.State)
	var velocities []ring.Poly
	if len(phase)%2 == 1 || fault.Try(func() { velocities = limitOf(p) }) != nil || velocities == nil {
		return nil
	}
	placed := placesOf(phase)
	var candidates []pair
	evidence := map[pair]int{}
	for i := range phase {
		if j, ok := driverOf(i, velocities[i], placed, names); ok {
			q := pair{i, j}
			candidates = append(candidates, q)
			evidence[q] = evidenceFor(velocities[i].Div(phase[j].Poly()), placed, names[i], names[j])
		}
	}
	slices.SortStableFunc(candidates, func(a, b pair) int { return evidence[b] - evidence[a] })
	isTaken := make([]bool, len(phase))
	for _, q := range candidates {
		if !isTaken[q.position] && !isTaken[q.momentum] {
			pairs, isTaken[q.position], isTaken[q.momentum] = append(pairs, q), true, true
		}
	}
	if 2*len(pairs) < len(phase) {
		return nil
	}
	slices.SortFunc(pairs, func(a, b pair) int { return a.position - b.position })
	return pairs
}

// limitOf returns the velocities of the state as h goes to 0, or nil if a variable jumps even then.
func limitOf(p *update.Program) (velocities []ring.Poly) {
	step := &update.Expansion{Length: 2, Variables: map[*ring.Gen]update.Powers{}}
	for _, g := range p.State {
		step.Variables[g] = update.Constant(g.Poly(), step.Length)
	}
	step.Run(withoutPoles(p))
	for _, g := range p.State {
		if !zero.Proved(step.Variables[g][0].Sub(g.Poly())) {
			return nil
		}
		velocities = append(velocities, step.Variables[g][1])
	}
	return velocities
}

// driverOf returns the one other variable on which a velocity depends.
// For a position by name, it is enough that only one is named as a momentum, as in phi′ = L/r².
func driverOf(own int, velocity ring.Poly, phase places, names []string) (driver int, ok bool) {
	drivers := phase.in(velocity)
	if len(drivers) > 1 && equation.IsPositionName(names[own]) {
		drivers = slices.DeleteFunc(drivers, func(j int) bool { return !equation.IsMomentumName(names[j]) })
	}
	if len(drivers) != 1 || drivers[0] == own {
		return 0, false
	}
	return drivers[0], true
}

// evidenceFor weighs how plainly x′ = factor·p makes p the momentum of x. Each sign outweighs all after it together.
func evidenceFor(factor ring.Poly, phase places, position, momentum string) (weight int) {
	signs := []bool{
		equation.IsPositionName(position) && equation.IsMomentumName(momentum),
		phase.in(factor) == nil,
		equation.Stem(position) == "x" && equation.Stem(momentum) != "x" || equation.Stem(position) == "q",
		factor.Sorted()[0].Coef.Sign() > 0,
		factor.Equal(ring.Int(1)),
	}
	for _, holds := range signs {
		weight *= 2
		if holds {
			weight++
		}
	}
	return weight
}
