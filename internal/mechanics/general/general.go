package general

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Form is a system in any dimension, with the meaning of each function and matrix in it.
type Form struct {
	System *bracket.System
	// Named lists those meanings, as they were typed. That of a matrix M is the function p·M·p/2.
	Named  []Named
	dim    ring.Dim
	lifted bool
}

// Named is a function, as in V(x), with its formula.
type Named struct {
	Name, Call string
	Formula    ring.Poly
}

// Of returns the general form of a system.
// It is nil unless that is a contact system in components, with no h, and with no opaque function or else a loop.
func Of(system *bracket.System) *Form { return of(system, splitting.Typed) }

// ToShow is Of with even the short sums over particles as they were typed.
func ToShow(system *bracket.System) *Form { return of(system, splitting.Looped) }

func of(system *bracket.System, read func(*bracket.System, string) ring.Poly) *Form {
	_, isContact := splitting.StructureOf(system).(structure.Conformal)
	hasLoop := splitting.Whole(system).HoldsLoop()
	if !isContact || system.Space().Dim == 0 || system.Functions() != nil && !hasLoop {
		return nil
	}
	f := &Form{dim: ring.Dim(system.Space().Dim), lifted: system.Space().Lifted}
	var terms []string
	taken := append(system.Parameters(), system.Functions()...)
	for _, name := range system.Names() {
		typed := read(system, name)
		text, ok := f.term(name, typed, taken)
		if !ok || typed.DependsOn(contact.Step) {
			return nil
		}
		terms = append(terms, name+"="+text)
	}
	var err error
	f.System, err = bracket.New(terms)
	if err != nil || f.System.Space().Dim != 0 {
		return nil
	}
	return f
}

// IsLarge reports whether a system's H̃ is better shown, and evaluated, by its general formula.
func IsLarge(system *bracket.System) bool {
	const fewComponents, fewTerms = 3, 16
	h := splitting.Whole(system)
	isVaryingRoot := func(g *ring.Gen) bool { return g.Kind == ring.KindRoot && !g.IsAlgebraic() }
	hasRoot := slices.ContainsFunc(h.Gens(), isVaryingRoot)
	return system.Space().Dim > fewComponents && (hasRoot || h.Len() > fewTerms || system.Particles() > 0)
}

// term writes a term as a polynomial in s and p_t, with a function for each coefficient.
func (f *Form) term(name string, typed ring.Poly, taken []string) (text string, ok bool) {
	isScalar := func(g *ring.Gen) bool { return g == contact.S || g == contact.PT }
	if slices.ContainsFunc(typed.Gens(), func(g *ring.Gen) bool { return !isScalar(g) && g.DependsOn(contact.S) }) {
		return f.function(name, typed, taken), !typed.DependsOn(contact.PT)
	}
	byPower := typed.Collect(isScalar)
	var powers ring.Builder
	for m := range byPower {
		powers.AddTerm(m, ring.Integer(1))
	}
	text = "0"
	for _, power := range powers.Poly().Sorted() {
		own := name
		if power.Mono != "" {
			own = "beta"
		}
		if byPower[power.Mono].DependsOn(contact.PT) {
			return "", false
		}
		text += "+(" + f.function(own, byPower[power.Mono], taken) + ")*" + render.String(power.Poly())
	}
	return text, true
}

// function returns the text that stands for a formula, under this name or one like it.
func (f *Form) function(name string, formula ring.Poly, taken []string) string {
	var arguments []string
	for _, letter := range []string{"x", "p", "s", "t"} {
		isOfLetter := func(g *ring.Gen) bool { return contact.IsCoordinate(g) && g.Name[:1] == letter }
		if slices.ContainsFunc(formula.Symbols(), isOfLetter) {
			arguments = append(arguments, letter)
		}
	}
	if arguments == nil {
		return render.String(ring.Ungrouped(formula, nil))
	}
	if slices.Equal(arguments, []string{"x", "p"}) {
		if kinetic, potential, ok := separated(formula); ok {
			return f.function(name, potential, taken) + "+" + f.function(name, kinetic, taken)
		}
	}
	call := "%s(" + strings.Join(arguments, ",") + ")"
	if slices.Equal(arguments, []string{"p"}) {
		expanded := ring.Ungrouped(formula, nil)
		if f.isUnitKinetic(expanded) {
			return "|p|^2/2"
		}
		if degree, ok := degreeOf(expanded, contact.IsCoordinate); ok && degree == 2 {
			name, call = "M", "p·%s·p/2"
		}
	}
	for slices.Contains(taken, name) || slices.ContainsFunc(f.Named, func(n Named) bool { return n.Name == name }) {
		name += "1"
	}
	f.Named = append(f.Named, Named{name, fmt.Sprintf(call, name), formula})
	return fmt.Sprintf(call, name)
}

// isUnitKinetic reports whether a function is |p|²/2.
func (f *Form) isUnitKinetic(kinetic ring.Poly) bool {
	if kinetic.HoldsLoop() {
		loop := kinetic.Terms()[0].Mono.At(0).ID.Gen()
		isOneLoop := kinetic.Len() == 1 && kinetic.Terms()[0].Mono == loop.Mono(1) && loop.Kind == ring.KindLoop
		if !isOneLoop || len(loop.Loop.Range) > 1 || len(coordinateColumns(loop.Loop)) < len(loop.Loop.Columns) {
			return false
		}
	}
	p := f.dim.Variable("p")
	return ring.WrittenOut(kinetic).Equal(f.dim.Dot(p, p).Over(2))
}

func coordinateColumns(l *ring.Loop) (symbols []*ring.Gen) {
	for _, c := range l.Columns {
		if g := c.Values[0].Symbol(); g != nil && contact.IsCoordinate(g) {
			symbols = append(symbols, c.Symbol)
		}
	}
	return symbols
}

// degreeOf returns the degree of a homogeneous polynomial in some variables, and reports whether p is one.
func degreeOf(p ring.Poly, isVariable func(*ring.Gen) bool) (degree int, ok bool) {
	for i, t := range p.Terms() {
		own := 0
		for g, exp := range t.Mono.All() {
			inner, isPolynomial := 1, isVariable(g)
			if g.Kind == ring.KindLoop {
				columns := coordinateColumns(g.Loop)
				inner, isPolynomial = degreeOf(g.Loop.Summand, func(g *ring.Gen) bool {
					return isVariable(g) || slices.Contains(columns, g)
				})
			}
			if isPolynomial && exp > 0 {
				own += inner * exp
			} else if slices.ContainsFunc(g.Symbols(), isVariable) {
				return 0, false
			}
		}
		if i > 0 && own != degree {
			return 0, false
		}
		degree = own
	}
	return degree, true
}
