package structure

import (
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Fields are vector fields. They are the contact Hamiltonians that are linear in the
// momenta, with the same bracket, seen on the positions alone.
type Fields struct{ Dim ring.Dim }

func (Fields) Description() Description {
	return Description{
		Kind: FieldKind, Title: "modified vector field", Symbol: "f̃", LaTeX: `\tilde f`,
		Convention: "vector fields",
	}
}

func (Fields) Hold()                                     {}
func (Fields) Definition() []ring.Poly                   { return nil }
func (f Fields) Bracket(a, b ring.Poly) ring.Poly        { return contact.Bracket(f.Dim, a, b) }
func (f Fields) Adjoint(term ring.Poly) Operator         { return Contact{Dim: f.Dim}.Adjoint(term) }
func (f Fields) Coordinates() []*ring.Gen                { return symbols(f.Dim.Names("x")) }
func (f Fields) State() (positions, momenta []*ring.Gen) { return f.Coordinates(), nil }

func (f Fields) Velocity(element ring.Poly) func(*ring.Gen) ring.Poly {
	return contact.NewField(f.Dim, element).Of
}

func (f Fields) Parts(element ring.Poly) (parts []Part) {
	components := f.Dim.Gradient(element, "p")
	for i, direction := range symbols(f.Dim.Names("p")) {
		parts = append(parts, Part{direction.Mono(1), components[i]})
	}
	return parts
}

// Label returns the coordinate whose direction the part has.
func (Fields) Label(part ring.Mono, outer func(string) string) string {
	return outer("x" + part.At(0).ID.Gen().Name[1:])
}
