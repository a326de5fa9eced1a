package bracket

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Part is a component of a vector field, or the coefficient of a Pauli string.
type Part struct {
	// Label is the coordinate, or the string as in "X0 Y1".
	// It is "" for the identity, and for a Hamiltonian, which is its own only part.
	Label string
	Expr  algebra.Expr
}

// Parts takes apart an element of the system's algebra, such as a term or a coefficient of its modified series.
func (s *System) Parts(element algebra.Expr) (parts []Part) {
	defer ring.Begin().End(nil)
	s.structure.Hold()
	for _, part := range s.structure.Parts(bridge.PolyIn(s.names, element)) {
		parts = append(parts, Part{s.structure.Label(part.Label, s.Name), bridge.Named(s.names, part.Value)})
	}
	return parts
}

// Bracket returns the system's own bracket of two elements of its algebra.
func (s *System) Bracket(a, b algebra.Expr) (_ algebra.Expr, err error) {
	defer ring.Begin().End(&err)
	return bridge.Named(s.names, s.bracket(bridge.PolyIn(s.names, a), bridge.PolyIn(s.names, b))), nil
}

func (s *System) bracket(a, b ring.Poly) ring.Poly {
	s.structure.Hold()
	return s.structure.Bracket(s.element(a), s.element(b))
}

func (s *System) velocities(element ring.Poly) (velocities []ring.Poly) {
	s.structure.Hold()
	velocity := s.structure.Velocity(s.element(element))
	for _, g := range s.structure.Coordinates() {
		velocities = append(velocities, velocity(g))
	}
	return velocities
}

// element raises an error if p does not belong to the system's algebra.
func (s *System) element(p ring.Poly) ring.Poly {
	if s.read != nil {
		return p
	}
	p = s.space.element(bridge.Expr(p))
	if !s.whole(p).Equal(p) {
		fault.Raisef("%v is no vector field: one is made of the terms %s by sums, brackets and scalar factors",
			bridge.Named(s.names, p), strings.Join(s.Names(), ", "))
	}
	return p
}

// whole puts an element together from its parts. What belongs to no part is lost.
func (s *System) whole(p ring.Poly) ring.Poly {
	var sum ring.Builder
	for _, part := range s.structure.Parts(p) {
		sum.AddProduct(ring.Term{Mono: part.Label, Coef: ring.Integer(1)}, part.Value)
	}
	return sum.Poly()
}

// Evaluate reads a formula in the system's coordinates. It may name the terms, H for their sum, and brackets {A,B}.
func (s *System) Evaluate(formula string) (_ algebra.Expr, err error) {
	defer ring.Begin().End(&err)
	s.structure.Hold()
	if s.read != nil {
		return bridge.Named(s.names, s.read(s, formula)), nil
	}
	r := s.formulaReader()
	_, values := r.Read(s.space.Dim, r.Parse("", formula))
	if sum := s.whole(values[0]); !sum.IsZero() && !sum.Equal(values[0]) {
		fault.Raisef("this is neither a function nor a vector field, which is made of the terms %s by sums, "+
			"brackets and scalar factors", strings.Join(s.Names(), ", "))
	}
	return bridge.Named(s.names, values[0]), nil
}

// formulaReader knows the terms by their names, the system's bracket, and the derivative along a flow.
func (s *System) formulaReader() *reader.Reader {
	settings := slices.Clone(s.settings)
	for _, t := range s.terms {
		settings = append(settings, t.Name+"="+bridge.Named(s.names, ring.WrittenOut(bridge.Poly(t.Expr))).String())
	}
	if !slices.Contains(slices.Concat(s.Names(), s.Coordinates()), "H") {
		settings = append(settings, "H="+strings.Join(s.Names(), "+"))
	}
	r := reader.NewForParticles(s.chart, s.particles, settings)
	r.Bracket = func(_ ring.Dim, a, b ring.Poly) ring.Poly { return s.structure.Bracket(a, b) }
	r.Poisson = contact.Poisson
	r.Along = func(_ ring.Dim, g, element ring.Poly) ring.Poly { return s.along(g, element) }
	return r
}

// along is the time derivative of a function along the flow of an element.
func (s *System) along(function, element ring.Poly) ring.Poly {
	if s.space.Dim == 0 {
		return contact.Along(ring.AnyDim, function, element)
	}
	return structure.Along(s.structure, function, element)
}

// Check proves an identity "left = right" between formulas as Evaluate reads them.
// If it is false or undecided, the error is an *algebra.Mismatch.
func (s *System) Check(identity string) (err error) {
	defer ring.Begin().End(&err)
	dialect := reader.NewForParticles(s.chart, s.particles, s.settings).Dialect()
	left, right, _, err := syntax.ParseEquation(identity, dialect)
	fault.Check(err)
	side := func(n *syntax.Node) algebra.Expr { return fault.Must(s.Evaluate(identity[n.Place.Start:n.Place.End])) }
	return algebra.Compare(side(left), side(right))
}
