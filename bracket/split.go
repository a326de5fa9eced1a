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
	for _, t := range h.Sorted() {
		summand := t.Poly()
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

// holds reports whether p depends on a position, for the letter x, or on a momentum, for p.
func holds(p ring.Poly, letter byte) bool {
	isOfLetter := func(g *ring.Gen) bool { return g.Name[0] == letter && contact.IsCoordinate(g) }
	return slices.ContainsFunc(p.Symbols(), isOfLetter)
}
