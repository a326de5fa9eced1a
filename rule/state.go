package rule

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/equation"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// solved returns the target from the equation left = right, whose left side must be linear in it.
func solved(left, right ring.Poly, target *ring.Gen, place fault.Place) ring.Poly {
	slope := left.Diff(target)
	if slope.IsZero() || ring.Ungrouped(slope, nil).DependsOn(target) {
		place.Raisef("this side must be linear in the latest value that it holds")
	}
	atZero := map[*ring.Gen]ring.Poly{target: {}}
	return right.Sub(left.Substitute(atZero)).Div(slope.Substitute(atZero))
}

// makeImplicit prepares equations that hold each other for iteration, in which each round must gain a power of h.
// Where a value holds a target apart from h, as X = (x + x_new)/2 does, that target's own value is put in.
func makeImplicit(s *update.Statement, place fault.Place) {
	s.IsImplicit = true
	for range len(s.Targets) + 1 {
		values, isReady := map[*ring.Gen]ring.Poly{}, true
		for i, target := range s.Targets {
			values[target] = s.Values[i]
		}
		for i, limit := range s.AtZeroStep() {
			if slices.ContainsFunc(s.Targets, ring.Ungrouped(limit, nil).DependsOn) {
				s.Values[i], isReady = s.Values[i].Substitute(values), false
			}
		}
		if isReady {
			return
		}
	}
	place.Raisef("this value is defined by itself even at h = 0; " +
		"solve the equation for it, so that it stands on the right only beside h")
}

// addClock lets the time t grow by h after the last line, unless the rule assigns it.
func (r *reading) addClock(p *update.Program) {
	holdsTime := func(v ring.Poly) bool { return v.DependsOn(contact.T) }
	if r.isTarget[contact.T] || !slices.ContainsFunc(p.Polys(), holdsTime) {
		return
	}
	later := contact.T.Poly().Add(contact.Step.Poly())
	tick := update.Statement{Targets: []*ring.Gen{contact.T}, Values: []ring.Poly{later}, Text: "t = t + h"}
	p.Statements = append(p.Statements, tick)
	r.isTarget[contact.T] = true
	if p.State != nil {
		p.State = append(p.State, contact.T)
	}
}

func standsOnlyBesideStep(g *ring.Gen, s update.Statement) bool {
	var limits []ring.Poly
	if fault.Try(func() { limits = s.AtZeroStep() }) != nil { // as in v = v + (x − x0)/h
		return false
	}
	return !slices.ContainsFunc(limits, func(limit ring.Poly) bool { return limit.DependsOn(g) })
}

// findState tells the state from the temporaries, and the implicit statements from the others.
func (r *reading) findState(p *update.Program) {
	isState := map[*ring.Gen]bool{}
	for _, g := range p.State {
		if !r.isTarget[g] || isState[g] {
			fault.Raisef("the state names %s, which no statement assigns, or names it twice", p.Names.Outer(g.Name))
		}
		isState[g] = true
	}
	isGiven, hasValue, isRead := p.State != nil, list.Set(p.State), map[*ring.Gen]bool{}
	firstAssigned := map[*ring.Gen]int{}
	for i, g := range (&update.Program{Statements: p.Statements}).Variables() {
		firstAssigned[g] = i
	}
	for n, s := range p.Statements {
		read := slices.DeleteFunc(ring.AllGens(s.Values...), func(g *ring.Gen) bool { return !r.isTarget[g] })
		slices.SortFunc(read, func(a, b *ring.Gen) int { return firstAssigned[a] - firstAssigned[b] })
		for _, g := range read {
			isRead[g] = true
			switch {
			case hasValue[g]:
			case slices.Contains(s.Targets, g) && (s.IsImplicit || standsOnlyBesideStep(g, s)):
				p.Statements[n].IsImplicit = true
			case isGiven:
				fault.Raisef("%s: %s is read before it is assigned, and is not in the state",
					s.Text, p.Names.Outer(g.Name))
			default:
				p.State, isState[g], hasValue[g] = append(p.State, g), true, true
			}
		}
		for _, target := range s.Targets {
			if p.Statements[n].IsImplicit && isState[target] {
				fault.Raisef("%s: an implicit statement gives only temporaries", s.Text)
			}
			hasValue[target] = true
		}
	}
	if p.State == nil {
		fault.Raisef("no variable is read before it is assigned, so the rule keeps nothing from step to step; "+
			"%s names the state", option.State)
	}
	if len(p.State) == 1 && p.State[0] == contact.T {
		fault.Raisef("the rule keeps only the time from step to step; give the next state, and not its increment")
	}
	for _, g := range p.Variables()[len(p.State):] {
		if !isRead[g] {
			r.Warnf("%s is assigned and never read, so it contributes nothing", p.Names.Outer(g.Name))
		}
	}
	if !isGiven {
		putPositionsFirst(p)
		r.doubtLaggingValues(p)
	}
}

// doubtLaggingValues finds the P of X = x + h·P; P = p − h·f′(X); x = X; p = P. It is meant as the next p,
// but the first line reads it before it is assigned, and so gets the value of the step before.
func (r *reading) doubtLaggingValues(p *update.Program) {
	isState, isCopied, lastValue := list.Set(p.State), map[*ring.Gen]bool{}, map[*ring.Gen]ring.Poly{}
	for _, s := range p.Statements {
		for i, value := range s.Values {
			source := ring.Ungrouped(value, nil).Symbol()
			isCopied[source] = isCopied[source] || source != nil && isState[s.Targets[i]]
			lastValue[s.Targets[i]] = value
		}
		for _, target := range s.Targets {
			isCopied[target] = false // only a copy of its last value counts
		}
	}
	for _, g := range p.State {
		if isCopied[g] && !lastValue[g].DependsOn(g) {
			r.Warnf("%s is read before it is assigned, so it is state and has its value of the step before; "+
				"to solve lines together, write them as one: X, P = …, …", p.Names.Outer(g.Name))
		}
	}
}

// putPositionsFirst goes by the names. A w is the weights of a network, but beside x alone it is a velocity.
func putPositionsFirst(p *update.Program) {
	names := list.Set(list.Map(p.State, func(g *ring.Gen) string { return withoutNumber(p.Names.Outer(g.Name)) }))
	own := func(g *ring.Gen) int {
		if name := p.Names.Outer(g.Name); withoutNumber(name) != "w" || len(names) != 2 || !names["x"] {
			return rank(name)
		}
		return rank("v")
	}
	slices.SortStableFunc(p.State, func(a, b *ring.Gen) int { return cmp.Compare(own(a), own(b)) })
}

// Programs compute these outside the step, from the position. The doubtful names may well mean a constant.
var (
	plainForces    = strings.Fields("f force forces")
	doubtfulForces = strings.Fields("F a acc accel acceleration dU dV df d_p dw")
)

// doubtConstantForces finds a force that is written without its argument, and so multiplies no variable.
func (r *reading) doubtConstantForces(p *update.Program) {
	varies := func(g *ring.Gen) bool {
		return g.Kind == ring.KindJet || slices.ContainsFunc(g.Symbols(), func(symbol *ring.Gen) bool {
			return r.isTarget[symbol] || symbol == contact.T || slices.Contains(p.Noise, symbol)
		})
	}
	for _, s := range p.Statements {
		for _, v := range s.Values {
			for _, g := range v.Collect(varies)[""].Symbols() {
				const advice = "write a force with the point at which it is taken, as in F(x) or -∇f(x)"
				if slices.Contains(plainForces, g.Name) && !r.Grouped {
					fault.Raisef("%s: %s would be a constant; %s, or give a constant another name",
						s.Text, g.Name, advice)
				} else if slices.Contains(doubtfulForces, g.Name) {
					r.Warnf("%s is read as a constant; %s", g.Name, advice)
				}
			}
		}
	}
}

func withoutNumber(name string) string {
	return strings.TrimSuffix(strings.TrimRight(name, "0123456789"), "_")
}

// rank puts the positions first in a state, and the time last.
func rank(name string) int {
	if equation.IsPositionName(name) {
		return 0
	}
	if name == contact.T.Name {
		return 2
	}
	return 1
}
