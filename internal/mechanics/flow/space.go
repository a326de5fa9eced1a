package flow

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Space holds the coordinates of a phase space with components. Fields and Poisson
// systems have no momenta, and an s that stays 0.
type Space struct {
	definition         structure.Definition
	kind               mechanics
	Dim                ring.Dim
	Positions, Momenta []*ring.Gen
}

// NewSpace raises an error for a space of any dimension, and for operators.
func NewSpace(system *bracket.System) Space {
	definition := splitting.DefinitionOf(system)
	if system.Space().Dim == 0 {
		fault.Raisef("numerics need components: give the system a dimension")
	}
	kind, hasOrbit := kinds[splitting.KindOf(system)]
	if !hasOrbit {
		fault.Raisef("operators have no orbit to run; verify checks them on state vectors")
	}
	positions, momenta := definition.Structure.State()
	return Space{definition, kind, ring.Dim(system.Space().Dim), slices.Clip(positions), slices.Clip(momenta)}
}

// Scalars returns the functions of which an element consists.
func (s Space) Scalars(element ring.Poly) (scalars []ring.Poly) {
	for _, part := range s.definition.Structure.Parts(element) {
		scalars = append(scalars, part.Value)
	}
	return scalars
}

// Energy returns the function that an element is, if it is one.
func (s Space) Energy(element ring.Poly) (_ ring.Poly, ok bool) {
	if functions, ok := s.definition.Structure.(structure.Hamiltonian); ok {
		return functions.Energy(element), true
	}
	return ring.Poly{}, false
}

// Coordinates returns the positions, the momenta and s.
func (s Space) Coordinates() []*ring.Gen {
	return slices.Concat(s.Positions, s.Momenta, []*ring.Gen{contact.S})
}

// Builder starts a program whose inputs are the coordinates, h and a duration.
func (s Space) Builder() *program.Builder {
	b := program.NewBuilder(append(s.Coordinates(), contact.Step, tau))
	b.Rename = s.definition.Names.Outer
	return b
}

// Field returns the velocity of each coordinate along the flow of h, and then ∂s h.
func (s Space) Field(h ring.Poly) (velocities []ring.Poly) {
	velocity := s.definition.Structure.Velocity(h)
	for _, g := range s.Coordinates() {
		velocities = append(velocities, velocity(g))
	}
	return append(velocities, h.Diff(contact.S))
}

// CheckStart returns an error unless z is a finite point of the space.
func (s Space) CheckStart(z State[float64]) error {
	if err := s.kind.checkShape(s, z); err != nil {
		return err
	}
	if i := slices.IndexFunc(z.Flat(), isNotFinite); i >= 0 {
		return fmt.Errorf("the start has %s = %v", s.definition.Names.Outer(s.Coordinates()[i].Name), z.Flat()[i])
	}
	return nil
}

// Observer evaluates functions on phase space.
type Observer[T any] struct{ *program.Machine[T] }

// NewObserver loads a program from Space.Builder, for the step h.
func NewObserver[T any](s Space, ar program.Arithmetic[T], code *program.Program, h T) Observer[T] {
	m := program.NewMachine(ar, code)
	m.Values[len(s.Coordinates())] = h
	return Observer[T]{m}
}

// At evaluates the functions, whose values are then the outputs.
func (o Observer[T]) At(z *State[T]) Observer[T] {
	z.Store(o.Values)
	o.Run()
	return o
}
