package flow

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Model is a splitting, compiled.
type Model struct {
	Space
	*splitting.Splitting
	Methods []string // how each term is advanced
	forms   []*closedForm
	code    []*program.Program
	shifts  []*Shift
	// tooLarge holds, for a linear term that is integrated numerically, the size of the block that is the cause.
	tooLarge  map[int]int
	particles int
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
		if m.shifts[i] != nil && m.particles > 1 {
			m.findFastPath(m.shifts[i], m.LoopedTerm(i))
		}
	}
	return m
}

// recognised finds the closed forms, and compiles nothing.
func recognised(system *bracket.System, s scheme.Scheme, shear []string) *Model {
	m := &Model{Splitting: splitting.Bind(system, s), Space: NewSpace(system)}
	m.tooLarge, m.particles = map[int]int{}, system.Particles()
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
		if form == nil {
			form = m.kind.recogniseKernel(m.Space, m.Terms[i])
		}
		if form != nil && form.tooLarge > 0 {
			form, m.tooLarge[i] = nil, form.tooLarge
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

// IsClosed reports whether the flow of an element has a closed form.
func (s Space) IsClosed(element ring.Poly) bool {
	if s.kind.recognise(s, element) != nil {
		return true
	}
	form := s.kind.recogniseKernel(s, element)
	return form != nil && form.tooLarge == 0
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
	switch {
	case form == nil:
		outputs = m.Field(term)
	case form.kepler != nil:
		outputs = form.kepler.constants()
	case form.linear != nil:
		outputs = form.linear.constants()
	default:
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

// ModelStepper returns a stepper for the step h.
func ModelStepper[T any](m *Model, ar program.Arithmetic[T], h T) *Stepper[T] {
	return NewStepper(ar, m.Stages, Flows(m, ar, h), h)
}

// InStretches returns a step after which the state is right only every so many calls.
// In between, a processed scheme stays in its own coordinates.
func InStretches[T any](m *Model, ar program.Arithmetic[T], h T, stretch int) func(z *State[T]) (sigma T, err error) {
	flows, taken := Flows(m, ar, h), 0
	kernel := NewStepper(ar, m.Kernel, flows, h)
	if m.Enter == nil {
		return kernel.Step
	}
	enter, leave := NewStepper(ar, m.Enter, flows, h), NewStepper(ar, m.Leave, flows, h)
	return func(z *State[T]) (sigma T, err error) {
		apply := func(part *Stepper[T], isDue bool) {
			if isDue && err == nil {
				var own T
				own, err = part.Step(z)
				sigma = ar.Add(sigma, own)
			}
		}
		apply(enter, taken%stretch == 0)
		apply(kernel, true)
		taken++
		apply(leave, taken%stretch == 0)
		return sigma, err
	}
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
		switch form := m.forms[i]; {
		case m.shifts[i] != nil:
			flows[name] = shiftFlow(ar, machine, m.shifts[i], len(m.Positions))
		case form.kepler != nil:
			flows[name] = keplerFlow(m, ar, form.kepler, outputsOf(machine))
		case form.linear != nil:
			flows[name] = linearFlow(ar, form.linear, outputsOf(machine), size)
		default:
			flows[name] = closedFlow(ar, machine, form, size)
		}
	}
	return flows
}

// outputsOf runs a program that holds no coordinate.
func outputsOf[T any](m *program.Machine[T]) []T {
	m.Run()
	values := make([]T, len(m.Outputs()))
	for i := range values {
		values[i] = m.Output(i)
	}
	return values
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
