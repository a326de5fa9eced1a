package method

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// stepMap is one step as formulas, in the user's names. A method in every dimension has one scalar for each vector:
// it only adds vectors and takes gradients, so an identity between its formulas holds for vectors too.
type stepMap struct {
	state []*ring.Gen
	next  ring.Vector
}

func newStepMap(state []*ring.Gen, next []ring.Poly, names *value.Names) *stepMap {
	var users *value.Names
	return &stepMap{
		state: list.Map(state, func(g *ring.Gen) *ring.Gen { return ring.Symbol(names.Outer(g.Name)) }),
		next:  ring.Vector(next).Map(func(v ring.Poly) ring.Poly { return users.Adopt(v, names) }),
	}
}

// after returns the step applied to formulas for the state.
func (m *stepMap) after(z ring.Vector) ring.Vector { return m.next.Map(m.at(z)) }

func (m *stepMap) at(z ring.Vector) func(ring.Poly) ring.Poly {
	values := map[*ring.Gen]ring.Poly{}
	for i, g := range m.state {
		values[g] = z[i]
	}
	return func(p ring.Poly) ring.Poly { return p.Substitute(values) }
}

func (m *stepMap) index(name string) int { return slices.Index(m.state, ring.Symbol(name)) }

// needed returns the step of some variables and of all on which they depend, which leaves out
// an action that moves nothing.
func (m *stepMap) needed(names []string) *stepMap {
	part := new(stepMap)
	for _, name := range names {
		part.state = append(part.state, ring.Symbol(name))
	}
	for i := 0; i < len(part.state); i++ {
		next := m.next[m.index(part.state[i].Name)]
		part.next = append(part.next, next)
		for _, g := range m.state {
			if next.DependsOn(g) && !slices.Contains(part.state, g) {
				part.state = append(part.state, g)
			}
		}
	}
	return part
}

// contains reports whether each orbit of m is one of the other step too, as far as the common variables show.
//
// That is so if a map L from m's state to the other's, which keeps the common variables, has L∘Φ = Ψ∘L. For the two
// forms of momentum, b = μb + ∇f; x = x − hb and v = μv − h∇f; x = x + v, it is v = −hb. The result spells L out.
func (m *stepMap) contains(other *stepMap, common [][2]string) (substitution []string, ok bool) {
	m = m.needed(list.Map(common, func(pair [2]string) string { return pair[0] }))
	other = other.needed(list.Map(common, func(pair [2]string) string { return pair[1] }))
	own := ring.Vector(list.Map(m.state, (*ring.Gen).Poly))
	for _, guess := range []func(*stepMap, int) ring.Vector{m.byName, m.byFirstSteps(false), m.byFirstSteps(true)} {
		var image ring.Vector
		if fault.Try(func() { image = guess(other, len(common)) }) != nil || image == nil {
			continue
		}
		misses := image.Map(m.at(m.after(own))).Add(other.after(image).Map(ring.Poly.Neg))
		if !(matrix.Matrix{misses}).IsZero() {
			continue
		}
		for i := len(common); i < len(image); i++ {
			if !image[i].Equal(other.state[i].Poly()) {
				substitution = append(substitution, other.state[i].Name+" = "+render.String(image[i]))
			}
		}
		return substitution, true
	}
	return nil, false
}

// byName guesses that each further variable is its namesake or, if it has none, the one in its place.
func (m *stepMap) byName(other *stepMap, common int) (image ring.Vector) {
	for i, g := range other.state {
		switch {
		case i >= common && slices.Contains(m.state, g):
			image = append(image, g.Poly())
		case i < len(m.state):
			image = append(image, m.state[i].Poly())
		default:
			return nil
		}
	}
	return image
}

// byFirstSteps guesses the further variables from the condition that the first steps agree,
// which must be linear in them.
// Where it is not, as for Nesterov's method, the linear part of both steps may still give a linear L.
func (m *stepMap) byFirstSteps(isLinearised bool) func(other *stepMap, common int) ring.Vector {
	return func(other *stepMap, common int) ring.Vector {
		first, second := m, other
		if isLinearised {
			first, second = m.linearPart(), other.linearPart()
		}
		var unknowns []*ring.Gen
		for _, g := range other.state[common:] {
			unknowns = append(unknowns, ring.Symbol("#"+g.Name))
		}
		z := ring.Vector(list.Map(m.state, (*ring.Gen).Poly))
		kept := slices.Clone(z[:common])
		w := slices.Concat(kept, list.Map(unknowns, (*ring.Gen).Poly))
		var conditions []ring.Poly
		for range unknowns {
			z, w = first.after(z), second.after(w)
			conditions = append(conditions, w[:common].Add(z[:common].Map(ring.Poly.Neg))...)
			if solution := solve(conditions, unknowns); solution != nil {
				return slices.Concat(kept, solution)
			}
		}
		return nil
	}
}

// linearPart drops the opaque functions, and takes the first order at the origin.
func (m *stepMap) linearPart() *stepMap {
	withoutFunctions := ring.NewRewriter(func(_ *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
		return ring.Poly{}, g.Kind == ring.KindJet
	})
	slopes := matrix.Jacobian(m.next.Map(withoutFunctions.Of), m.state).Map(m.at(make(ring.Vector, len(m.state))))
	return &stepMap{m.state, slopes.Apply(list.Map(m.state, (*ring.Gen).Poly))}
}

// solve eliminates one unknown after another, each from a condition that is linear in it.
// It returns nil if one is left.
func solve(conditions []ring.Poly, unknowns []*ring.Gen) ring.Vector {
	solution := ring.Vector(list.Map(unknowns, (*ring.Gen).Poly))
	for _, g := range unknowns {
		at := slices.IndexFunc(conditions, func(condition ring.Poly) bool {
			slope := condition.Diff(g)
			return !zero.Proved(slope) && !slices.ContainsFunc(unknowns, slope.DependsOn)
		})
		if at < 0 {
			return nil
		}
		rest := conditions[at].Substitute(map[*ring.Gen]ring.Poly{g: {}})
		value := map[*ring.Gen]ring.Poly{g: rest.Neg().Div(conditions[at].Diff(g))}
		eliminate := func(p ring.Poly) ring.Poly { return p.Substitute(value) }
		conditions, solution = ring.Vector(conditions).Map(eliminate), solution.Map(eliminate)
	}
	return solution
}

// isSameProgram reports whether two methods are the same stages or the same statements, which
// needs no formula for a step.
func isSameProgram(a, b Method) bool {
	first, isScheme := a.(Scheme)
	second, isOtherScheme := b.(Scheme)
	if isScheme && isOtherScheme {
		areEqual := func(p, q ring.Poly) bool { return zero.Proved(p.Sub(q)) }
		return slices.Equal(first.System.Coordinates(), second.System.Coordinates()) &&
			slices.EqualFunc(exponents(first), exponents(second), areEqual)
	}
	if isScheme || isOtherScheme {
		return false
	}
	own, other := definitionOf(a), definitionOf(b)
	if (own.BiasCorrection != "" || other.BiasCorrection != "") && a.String() != b.String() {
		return false // the programs are only their limits
	}
	p, q := own.Exact, other.Exact
	spelt := func(p *update.Program) []string {
		return list.Map(p.Inputs(), func(g *ring.Gen) string { return p.Names.Outer(g.Name) })
	}
	return slices.Equal(p.Inputs(), q.Inputs()) && slices.Equal(spelt(p), spelt(q)) &&
		slices.EqualFunc(p.Statements, q.Statements, func(s, t update.Statement) bool {
			return slices.Equal(s.Targets, t.Targets) && slices.EqualFunc(s.Values, t.Values, ring.Poly.Equal)
		})
}

func exponents(s Scheme) (elements []ring.Poly) {
	sp := splitting.Bind(s.System, s.Scheme)
	for _, stage := range sp.Stages {
		elements = append(elements, sp.Terms[sp.Index(stage)].Mul(bridge.Poly(stage.Weight)))
	}
	return elements
}

func definitionOf(m Method) update.Definition {
	if tableau, ok := m.(Tableau); ok {
		m = tableau.Rule
	}
	return update.Open(m.(Rule).Rule)
}
