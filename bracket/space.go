package bracket

import (
	"cmp"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Space is a phase space.
type Space struct {
	// Dim is the number of components of x and of p. Zero means any number:
	// expressions are then in vector notation.
	Dim int
	// Lifted adds time t and its momentum p_t to the coordinates.
	Lifted bool
}

// Coordinates returns the names of the positions, the momenta and s, in that order.
func (s Space) Coordinates() []string {
	positions, momenta := ring.Dim(s.Dim).Names("x"), ring.Dim(s.Dim).Names("p")
	if s.Lifted {
		positions, momenta = append(positions, "t"), append(momenta, "p_t")
	}
	return slices.Concat(positions, momenta, []string{"s"})
}

// element returns e as a function on s. It raises an error if e belongs to another space.
func (s Space) element(e algebra.Expr) ring.Poly {
	p, dim := bridge.Poly(e), ring.Dim(s.Dim)
	if s.Dim < 0 || s.Dim > limit.Dimension {
		fault.Raisef("the dimension must be between 0 and %d, not %d", limit.Dimension, s.Dim)
	}
	for _, g := range contact.Coordinates(p) {
		if _, index, ok := syntax.Component(g.Name); ok && (index > s.Dim || s.Dim == 1) {
			fault.Raisef("%s is not a coordinate of this space", g.Name)
		}
	}
	if name := p.ScalarVector(); name != "" && dim != 1 {
		fault.Raisef("%s is a vector in this space, and a scalar in %v", name, e)
	}
	if dim == ring.AnyDim {
		return p
	}
	return dim.Expand(p)
}

// Bracket returns the contact-Jacobi bracket {a,b} or, for expressions of another kind of system, that system's.
func (s Space) Bracket(a, b algebra.Expr) (_ algebra.Expr, err error) {
	defer ring.Begin().End(&err)
	names := cmp.Or(bridge.Names(a), bridge.Names(b))
	if names != nil && names.Bracket != nil && names.Dim == s.Dim {
		return bridge.Named(names, names.Bracket(bridge.PolyIn(names, a), bridge.PolyIn(names, b))), nil
	}
	own := func(e algebra.Expr) ring.Poly { return s.element(bridge.Expr(bridge.PolyIn(names, e))) }
	return bridge.Named(names, contact.Bracket(ring.Dim(s.Dim), own(a), own(b))), nil
}

// VectorField returns the time derivative of each of the Coordinates along the flow
// of h. It needs a space with components.
func (s Space) VectorField(h algebra.Expr) (velocities []algebra.Expr, err error) {
	defer ring.Begin().End(&err)
	if s.Dim == 0 {
		fault.Raisef("a vector field needs components: choose a dimension")
	}
	names := bridge.Names(h)
	if names != nil && names.Velocities != nil && names.Dim == s.Dim {
		for _, velocity := range names.Velocities(bridge.Poly(h)) {
			velocities = append(velocities, bridge.Named(names, velocity))
		}
		return velocities, nil
	}
	field := contact.NewField(ring.Dim(s.Dim), s.element(h))
	for _, name := range s.Coordinates() {
		velocities = append(velocities, bridge.Named(names, field.Of(ring.Symbol(name))))
	}
	return velocities, nil
}

// Class is the kind of flow that a term generates.
type Class string

// The classes of terms. A term that is both strict and prolonged is called strict.
const (
	Strict    Class = "strict"    // free of s: the flow preserves α
	Prolonged Class = "prolonged" // affine in the momenta: the flow is that of (x, s), prolonged
	Other     Class = "other"
)

func classify(dim ring.Dim, term ring.Poly) Class {
	if zero.Proved(term.Diff(contact.S)) {
		return Strict
	}
	// The second derivative along one unspecified direction is zero just for affine terms.
	along := func(p ring.Poly) ring.Poly {
		return dim.Dot(dim.Gradient(p, "p"), dim.Variable("#v")).Add(p.Diff(contact.PT).Mul(ring.Var("#w")))
	}
	if zero.Proved(along(along(term))) {
		return Prolonged
	}
	return Other
}
