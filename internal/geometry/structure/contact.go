package structure

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/graded"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Contact is contact mechanics. Lifted adds the time and its momentum to the state.
type Contact struct {
	Dim    ring.Dim
	Lifted bool
}

func (Contact) Description() Description {
	return Description{Kind: ContactKind, Title: "modified Hamiltonian", Symbol: "H̃", LaTeX: `\tilde H`}
}

func (Contact) Rate(element ring.Poly) ring.Poly            { return element.Diff(contact.S) }
func (Contact) Energy(element ring.Poly) ring.Poly          { return element }
func (Contact) Label(ring.Mono, func(string) string) string { return "" }

func (c Contact) Coordinates() []*ring.Gen {
	positions, momenta := c.State()
	return slices.Concat(positions, momenta, []*ring.Gen{contact.S})
}

func (Contact) Hold() {}

func (c Contact) Bracket(a, b ring.Poly) ring.Poly { return contact.Bracket(c.Dim, a, b) }

// Adjoint uses {H,·} = −X_H − H_s.
func (c Contact) Adjoint(term ring.Poly) Operator {
	field := contact.NewField(c.Dim, term.Neg())
	return Operator{Derivative: field.Of, Constant: field.Rate, Trees: &field.Trees}
}

func (c Contact) Grading(terms []ring.Poly) graded.Grading { return contact.Grading(c.Dim, terms) }

func (c Contact) State() (positions, momenta []*ring.Gen) {
	positions, momenta = symbols(c.Dim.Names("x")), symbols(c.Dim.Names("p"))
	if c.Lifted {
		return append(positions, contact.T), append(momenta, contact.PT)
	}
	return positions, momenta
}

func (c Contact) Velocity(element ring.Poly) func(*ring.Gen) ring.Poly {
	return contact.NewField(c.Dim, element).Of
}

func (Contact) Parts(element ring.Poly) []Part { return []Part{{Value: element}} }

func (Contact) Definition() []ring.Poly { return nil }
