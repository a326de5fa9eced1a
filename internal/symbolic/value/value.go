package value

import (
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Value is a polynomial that may outlive its job.
type Value struct {
	Handle ring.Handle
	Names  *Names // nil if the inner names are the user's
	// Typed, if set, reads the formula again without multiplying it out, for numerics.
	Typed func() ring.Poly
}

// Names translates between the names of one system and the inner ones. Nil translates nothing.
type Names struct {
	Chart reader.Chart
	Dim   int
	// ToOuter and ToInner translate symbols. An inner name that the user does not use stays accepted.
	ToOuter, ToInner func(string) string
	// Bracket and Velocities are those of the system, so that its expressions never meet another's.
	Bracket    func(a, b ring.Poly) ring.Poly
	Velocities func(element ring.Poly) []ring.Poly
	// Anticommute says that the coordinates are Pauli matrices, which the ring cannot multiply.
	Anticommute bool
}

// Outer returns the user's name of a symbol.
func (n *Names) Outer(inner string) string {
	if n == nil {
		return inner
	}
	return n.ToOuter(inner)
}

// Inner returns the symbol that a typed name means.
func (n *Names) Inner(typed string) string {
	if n == nil {
		return typed
	}
	return n.ToInner(typed)
}

// Printer prints in these names.
func (n *Names) Printer() render.Printer {
	if n == nil {
		return render.Printer{}
	}
	return render.Printer{Rename: n.ToOuter}
}

// Adopt returns a polynomial of other names in these: symbols that the user calls alike are the same.
func (n *Names) Adopt(p ring.Poly, from *Names) ring.Poly {
	if n == from {
		return p
	}
	renamed := map[*ring.Gen]ring.Poly{}
	for _, g := range p.Symbols() {
		if name := n.Inner(from.Outer(g.Name)); name != g.Name && !(ring.IsVectorName(g.Name) && p.HasTree()) {
			renamed[g] = ring.Var(name)
		}
	}
	if len(renamed) == 0 {
		return p
	}
	return p.Substitute(renamed)
}
