package splitting

import (
	"slices"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// TypedTerm returns a term as it was typed, with no sum multiplied out. That is how numerics must evaluate it.
func (s *Splitting) TypedTerm(i int) ring.Poly {
	if !commutator.Is(s.Names[i]) {
		return typedLike(s.typed(s.Names[i]), s.Terms[i])
	}
	return s.commutatorOf(s.Names[i], s.TypedTerm, s.shortBracket())
}

// LoopedTerm is TypedTerm with every sum over particles kept as a loop, however short it is.
func (s *Splitting) LoopedTerm(i int) ring.Poly {
	if commutator.Is(s.Names[i]) {
		return s.TypedTerm(i)
	}
	return typedLike(s.looped(s.Names[i]), s.Terms[i])
}

// typedLike returns the typed form of a term, unless it holds a name that cancels and so has no value.
func typedLike(typed, exact ring.Poly) ring.Poly {
	names := map[string]bool{}
	for _, g := range ring.AllGens(exact) {
		names[g.Name] = true
	}
	cancels := func(g *ring.Gen) bool { return (g.Kind == ring.KindSymbol || g.Kind == ring.KindJet) && !names[g.Name] }
	if slices.ContainsFunc(ring.AllGens(typed), cancels) {
		return exact
	}
	return typed
}

// Typed returns a term of a system as it was typed.
func Typed(system *bracket.System, term string) ring.Poly {
	definition := DefinitionOf(system)
	return typedLike(definition.Typed(term), definition.Exact(term))
}

// Looped is Typed with every sum over particles kept as a loop, however short it is.
func Looped(system *bracket.System, term string) ring.Poly {
	definition := DefinitionOf(system)
	return typedLike(definition.Looped(term), definition.Exact(term))
}

// Terms returns those of a system with their long sums kept as loops, which its own method would write out.
func Terms(system *bracket.System) (terms []bracket.Term) {
	definition := DefinitionOf(system)
	for _, name := range system.Names() {
		typed := func() ring.Poly { return definition.Typed(name) }
		formula := bridge.Typed(definition.Names, definition.Exact(name), typed)
		terms = append(terms, bracket.Term{Name: name, Expr: formula, Class: bracket.Class(definition.Class(name))})
	}
	return terms
}

// Whole returns the sum of those terms.
func Whole(system *bracket.System) ring.Poly {
	return ring.Sum(list.Map(system.Names(), DefinitionOf(system).Exact)...)
}

// TypedHamiltonian is Hamiltonian as it was typed.
func (s *Splitting) TypedHamiltonian() ring.Poly {
	var sum ring.Builder
	for _, part := range s.parts() {
		limit := s.TypedTerm(s.place(part.name))
		atZero := func() { limit = limit.Substitute(map[*ring.Gen]ring.Poly{contact.Step: {}}) }
		if limit.DependsOn(contact.Step) && fault.Try(atZero) != nil { // a quotient such as sin(h)/h needs its series
			limit = part.term
		}
		sum.Add(limit)
	}
	return sum.Poly()
}

// Readable keeps the differences of a typed term, such as x1 − x2, and multiplies out all else.
func Readable(typed ring.Poly) ring.Poly {
	typed = ring.WithoutBranches(typed)
	kept := map[*ring.Gen]bool{}
	for _, g := range ring.AllGens(typed) {
		for _, arg := range g.Args {
			markPowers(arg, kept)
		}
	}
	markPowers(typed, kept)
	return ring.Ungrouped(typed, func(sum ring.Poly) bool {
		return kept[ring.Apply(ring.Group, sum).Gen()] || isDifferenceInLoop(sum)
	})
}

// isDifferenceInLoop reports whether a sum is like the x_i − x_j of a summand.
func isDifferenceInLoop(sum ring.Poly) bool {
	isLinear := !slices.ContainsFunc(sum.Terms(), ring.Term.IsNonlinear)
	return isLinear && slices.ContainsFunc(sum.Gens(), (*ring.Gen).IsColumn)
}

// markPowers finds the differences that a power would lose. A plain factor or an argument shows as it is.
func markPowers(p ring.Poly, kept map[*ring.Gen]bool) {
	for _, t := range p.Terms() {
		for g, exp := range t.Mono.All() {
			if g.IsGroup() && exp != 1 && isDifference(g.Args[0]) {
				kept[g] = true
			}
		}
	}
}

// isDifference reports whether a sum is linear in the positions, and holds no other coordinate and not the step.
func isDifference(sum ring.Poly) bool {
	positions := 0
	for _, t := range sum.Terms() {
		varying, _ := t.Mono.Split(func(g *ring.Gen) bool {
			return g.DependsOn(contact.Step) || contact.HoldsCoordinate(g)
		})
		if varying == "" {
			continue
		}
		if g := varying.At(0).ID.Gen(); varying != g.Mono(1) || g.Kind != ring.KindSymbol || g.Name[0] != 'x' {
			return false
		}
		positions++
	}
	return positions > 0
}

// WithDifferences returns the same splitting on readable terms, or nil if no term has a difference to keep.
func (s *Splitting) WithDifferences() *Splitting {
	if s.Dim == ring.AnyDim {
		return nil
	}
	readable, differs := *s, false
	readable.Terms = slices.Clone(s.Terms)
	for i := range s.Terms {
		term := Readable(ring.WrittenOut(s.TypedTerm(i)))
		if slices.ContainsFunc(ring.AllGens(term), (*ring.Gen).IsGroup) {
			readable.Terms[i], differs = term, true
		}
	}
	if !differs {
		return nil
	}
	return &readable
}
