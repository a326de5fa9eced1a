package general

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/bridge"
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
// It is nil unless that is a contact system in components, with no opaque function and no h.
func Of(system *bracket.System) *Form {
	_, isContact := splitting.StructureOf(system).(structure.Conformal)
	if !isContact || system.Space().Dim == 0 || system.Functions() != nil {
		return nil
	}
	f := &Form{dim: ring.Dim(system.Space().Dim), lifted: system.Space().Lifted}
	var terms []string
	for _, t := range system.Terms() {
		typed := splitting.Typed(system, t)
		text, ok := f.term(t.Name, typed, system.Parameters())
		if !ok || typed.DependsOn(contact.Step) {
			return nil
		}
		terms = append(terms, t.Name+"="+text)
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
	h := bridge.Poly(system.Hamiltonian())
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
	call := "%s(" + strings.Join(arguments, ",") + ")"
	if slices.Equal(arguments, []string{"p"}) {
		expanded, p := ring.Ungrouped(formula, nil), f.dim.Variable("p")
		if expanded.Equal(f.dim.Dot(p, p).Over(2)) {
			return "|p|^2/2"
		}
		if f.isQuadratic(expanded) {
			name, call = "M", "p·%s·p/2"
		}
	}
	for slices.Contains(taken, name) || slices.ContainsFunc(f.Named, func(n Named) bool { return n.Name == name }) {
		name += "1"
	}
	f.Named = append(f.Named, Named{name, fmt.Sprintf(call, name), formula})
	return fmt.Sprintf(call, name)
}

func (f *Form) isQuadratic(p ring.Poly) bool {
	return !slices.ContainsFunc(p.Terms(), func(t ring.Term) bool {
		degree := 0
		for g, exp := range t.Mono.All() {
			if contact.IsCoordinate(g) && exp > 0 {
				degree += exp
			} else if contact.HoldsCoordinate(g) {
				return true
			}
		}
		return degree != 2
	})
}
