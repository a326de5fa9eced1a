package flow

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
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

// Model is a splitting, compiled.
type Model struct {
	Space
	*splitting.Splitting
	Methods []string // how each term is advanced
	forms   []*closedForm
	code    []*program.Program
	shifts  []*Shift
}

// The methods that are no closed form.
const (
	Extrapolated = "integrated numerically to round-off"
	Shear        = "incoming-point shear, which is not a contact map"
)

// NewModel compiles the flow of each term. The terms named in shear get the incoming-point shear.
func NewModel(system *bracket.System, s scheme.Scheme, shear []string) *Model {
	m := recognised(system, s, shear)
	for i, form := range m.forms {
		m.compile(m.TypedTerm(i), form)
	}
	return m
}

// recognised finds the closed forms, and compiles nothing.
func recognised(system *bracket.System, s scheme.Scheme, shear []string) *Model {
	m := &Model{Splitting: splitting.Bind(system, s), Space: NewSpace(system)}
	requireReal(m.Stages)
	for _, name := range shear {
		if i := slices.Index(m.Names, name); i < 0 || m.Terms[i].DependsOn(contact.S) {
			fault.Raisef("the shear is for a term that is free of s, among %s; %s is not one",
				strings.Join(m.Names, ", "), name)
		}
	}
	for i := range m.Terms {
		term := m.TypedTerm(i)
		form, method := m.kind.recognise(m.Space, term), Extrapolated
		if form == nil && !term.Equal(m.Terms[i]) { // a bracket that is not multiplied out can hide a closed form
			form = m.kind.recognise(m.Space, m.Terms[i])
		}

		if form != nil {
			method = "closed form: " + form.name
		}
		if slices.Contains(shear, m.Names[i]) {
			if sheared := m.kind.shear(m.Space, term); sheared != nil {
				form, method = sheared, Shear
			}
		}
		m.Methods, m.forms = append(m.Methods, method), append(m.forms, form)
	}
	return m
}

func (m *Model) compile(term ring.Poly, form *closedForm) {
	b := m.Builder()
	if form != nil && (form.isDrift || form.isKick) {
		held, moved := m.sides(form.isKick)
		shift := m.newShift(b, term, held, moved, form.isKick)
		m.shifts, m.code = append(m.shifts, shift), append(m.code, shift.Code)
		return
	}
	var outputs []ring.Poly
	if form == nil {
		outputs = m.Field(term)
	} else {
		b.Bind(sigma, form.sigma)
		for _, g := range m.Coordinates() {
			moved, ok := form.moves[g]
			if !ok {
				moved = g.Poly()
			}
			outputs = append(outputs, moved)
		}
		outputs = append(append(outputs, sigma.Poly()), form.positive...)
	}
	m.shifts, m.code = append(m.shifts, nil), append(m.code, b.Compile(outputs...))
}

// IsKick reports whether term i holds the positions alone.
func (m *Model) IsKick(i int) bool { return m.shifts[i] != nil && m.shifts[i].IsKick }

// IsNystrom reports whether the terms are a kick and a drift that is quadratic in the momenta.
func (m *Model) IsNystrom() bool {
	if len(m.Names) != 2 || m.IsKick(0) == m.IsKick(1) || slices.Contains(m.shifts, nil) {
		return false
	}
	return m.isQuadraticForm(m.Terms[0]) || m.isQuadraticForm(m.Terms[1])
}

// HasClosedForms reports whether no flow is integrated numerically.
func (m *Model) HasClosedForms() bool { return !slices.Contains(m.forms, nil) }

// Disturbs reports whether the flow of term i moves a coordinate that term j holds.
func (m *Model) Disturbs(i, j int) bool {
	if m.IsKick(i) && m.IsKick(j) {
		return false
	}
	velocity := m.Structure.Velocity(m.TypedTerm(i))
	moves := func(g *ring.Gen) bool { return contact.IsCoordinate(g) && !velocity(g).IsZero() }
	return slices.ContainsFunc(m.TypedTerm(j).Symbols(), moves)
}

// ModelStepper returns a stepper for the step h.
func ModelStepper[T any](m *Model, ar program.Arithmetic[T], h T) *Stepper[T] {
	return NewStepper(ar, m.Stages, Flows(m, ar, h), h)
}

// Flows returns the flow of each term, for the step h.
func Flows[T any](m *Model, ar program.Arithmetic[T], h T) map[string]Flow[T] {
	flows, size := map[string]Flow[T]{}, len(m.Coordinates())
	for i, name := range m.Names {
		if m.forms[i] == nil {
			flows[name] = NewReference(ar, m.code[i], h).Flow
			continue
		}
		machine := program.NewMachine(ar, m.code[i])
		machine.Values[size] = h
		if m.shifts[i] != nil {
			flows[name] = shiftFlow(ar, machine, m.shifts[i], len(m.Positions))
		} else {
			flows[name] = closedFlow(ar, machine, m.forms[i], size)
		}
	}
	return flows
}

func closedFlow[T any](ar program.Arithmetic[T], m *program.Machine[T], form *closedForm, size int) Flow[T] {
	moved := make([]T, size+1)
	return func(z *State[T], duration T) (sigma T, err error) {
		z.Store(m.Values)
		m.Values[size+1] = duration
		m.Run()
		for i := range form.positive {
			if v := ar.Float(m.Output(size + 1 + i)); v <= 0 || form.pole == errPole && !program.IsFinite(v) {
				return sigma, form.pole
			}
		}
		for i := range moved {
			moved[i] = m.Output(i)
			if !program.IsFinite(ar.Float(moved[i])) {
				return sigma, fmt.Errorf("%w: %s", ErrNotFinite, m.Failure())
			}
		}
		z.Load(moved)
		return moved[size], nil
	}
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

// Pullback returns the components of Ψ*α − e^(−σ)α at z, in the order of the coordinates and
// for a move by one of their units, with the size of the largest term in each. Ψ*α comes
// from the Jacobian of one step.
func (m *Model) Pullback(z State[float64], units []float64, h float64) (defects, sizes []float64, err error) {
	ar, n := program.Duals{}, len(z.X)
	action := 0.0 // a term of α in these units, for the components in which all terms are small
	for i := range n {
		action = max(action, units[i]*units[n+i])
	}
	stepper := ModelStepper(m, ar, ar.Of(h))
	for j, unit := range units[:2*n+1] {
		moving := Convert(z, ar.Of)
		flat := moving.Flat()
		flat[j].Slope = unit
		moving.Load(flat)
		sigma, err := stepper.Step(&moving)
		if err != nil {
			return nil, nil, err
		}
		scaled := 0.0
		if j < n {
			scaled = -z.P[j] * unit * math.Exp(-sigma.Value)
		} else if j == 2*n {
			scaled = unit * math.Exp(-sigma.Value)
		}
		pulled := moving.S.Slope
		size := max(action, math.Abs(pulled), math.Abs(scaled))
		for i, x := range moving.X {
			pulled -= moving.P[i].Value * x.Slope
			size = max(size, math.Abs(moving.P[i].Value*x.Slope))
		}
		defects, sizes = append(defects, pulled-scaled), append(sizes, size)
	}
	return defects, sizes, nil
}

// TrueField compiles the velocities of the flow of the whole of H, as it was typed.
func (m *Model) TrueField() *program.Program {
	return m.Builder().Compile(m.Field(m.TypedHamiltonian())...)
}
