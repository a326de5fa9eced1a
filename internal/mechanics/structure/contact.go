package structure

import (
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Contact is contact mechanics. Lifted adds the time and its momentum to the state.
type Contact struct {
	Dim    ring.Dim
	Lifted bool
}

func (Contact) Traits() Traits {
	return Traits{Kind: "contact", Title: "modified Hamiltonian", Symbol: "H̃", LaTeX: `\tilde H`, HasAction: true}
}

func (Contact) Hold() {}

func (c Contact) Bracket(a, b ring.Poly) ring.Poly { return contact.Bracket(c.Dim, a, b) }

// Adjoint uses {H,·} = −X_H − H_s.
func (c Contact) Adjoint(term ring.Poly) Operator {
	field := contact.NewField(c.Dim, term.Neg())
	return Operator{Derivative: field.Of, Constant: field.Rate}
}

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

// Fields are vector fields. They are the contact Hamiltonians that are linear in the
// momenta, with the same bracket, seen on the positions alone.
type Fields struct{ Contact }

func (Fields) Traits() Traits {
	return Traits{Kind: "field", Title: "modified vector field", Symbol: "f̃", LaTeX: `\tilde f`, Convention: "vector fields", HasComponents: true}
}

func (f Fields) State() (positions, momenta []*ring.Gen) { return symbols(f.Dim.Names("x")), nil }

func (f Fields) Parts(element ring.Poly) (parts []Part) {
	for _, direction := range symbols(f.Dim.Names("p")) {
		parts = append(parts, Part{direction.Mono(1), element.Diff(direction)})
	}
	return parts
}

func (Contact) Definition() []ring.Poly { return nil }
