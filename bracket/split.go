package bracket

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Split sorts a whole Hamiltonian into the terms of Master: K holds the summands in the
// momenta alone, D those that hold s, and V the rest. A summand that holds a position and a
// momentum, and no s, is refused. The text may start with "H =" or "H(x,p,s) =".
func Split(hamiltonian string, opts ...Option) (_ *System, err error) {
	defer ring.Begin().End(&err)
	construct := func(texts []string, opts ...Option) (*System, error) { return Split(texts[0], opts...) }
	s := newSystem(opts, []string{hamiltonian}, construct)
	s.terms = []Term{{Name: "D"}, {Name: "V"}, {Name: "K"}}
	read(withLoops(opts), func(r *reader.Reader, dim int) {
		place := fault.Place{Source: hamiltonian, End: len(hamiltonian)}
		if left, _, ok := strings.Cut(hamiltonian, "="); ok && namesHamiltonian(left) {
			place.Start = len(left) + len("=")
		}
		r.Watchful = true
		found, polys := r.Read(dim, r.ParseAt("H", place))
		s.adopt(r, found, sortSummands(ring.Loosened(polys[0]), render.Printer{Rename: r.Chart().Outer}))
	})
	return s, nil
}

// namesHamiltonian reports whether a text is like H or \mathcal{H}(x,p).
func namesHamiltonian(text string) bool {
	return strings.Contains(text, "H") && !strings.ContainsAny(text, "+*/^-")
}

// sortSummands returns D, V and K.
func sortSummands(h ring.Poly, printer render.Printer) []ring.Poly {
	var damping, potential, kinetic ring.Builder
	for _, summand := range summandsOf(h) {
		positions, momenta := holds(summand, 'x'), holds(summand, 'p')
		switch {
		case summand.Equal(contact.PT.Poly()) && h.DependsOn(contact.T):
			// The lift puts it back, with the term that holds t.
		case summand.DependsOn(contact.S):
			damping.Add(summand)
		case positions && momenta:
			fault.Raisef("the summand %s of H holds a position and a momentum, so it fits none of K(p), V(x) and D; "+
				"give the terms one by one",
				printer.String(summand))
		case momenta:
			kinetic.Add(summand)
		default:
			potential.Add(summand)
		}
	}
	return []ring.Poly{damping.Poly(), potential.Poly(), kinetic.Poly()}
}

// summandsOf returns the terms of h, with a loop such as Σ (p_i²/2 + x_i⁴) cut into one for each kind of summand.
func summandsOf(h ring.Poly) (summands []ring.Poly) {
	for _, t := range h.Sorted() {
		varying, constant := t.Mono.Split(contact.HoldsCoordinate)
		g := ring.Term{Mono: varying, Coef: ring.Integer(1)}.Poly().Gen()
		if g == nil || g.Kind != ring.KindLoop {
			summands = append(summands, t.Poly())
			continue
		}
		over := func(summand ring.Poly) ring.Poly { return ring.NewLoop(g.Loop.Range, summand, g.Loop.Columns) }
		var damping, kinetic, potential ring.Poly
		for _, inner := range ring.Loosened(g.Loop.Summand).Terms() {
			switch part := inner.Poly(); {
			case part.DependsOn(contact.S):
				damping = damping.Add(part)
			case holds(over(part), 'p'):
				kinetic = kinetic.Add(part)
			default:
				potential = potential.Add(part)
			}
		}
		for _, kind := range []ring.Poly{damping, kinetic, potential} {
			summands = append(summands, over(kind).Mul(ring.Term{Mono: constant, Coef: t.Coef}.Poly()))
		}
	}
	return summands
}

// holds reports whether p depends on a position, for the letter x, or on a momentum, for p.
func holds(p ring.Poly, letter byte) bool {
	isOfLetter := func(g *ring.Gen) bool { return g.Name[0] == letter && contact.IsCoordinate(g) }
	return slices.ContainsFunc(p.Symbols(), isOfLetter)
}
