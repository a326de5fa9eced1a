package flow

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// State is a point of phase space. If time is lifted, t ends X and p_t ends P.
type State[T any] struct {
	X, P []T
	S    T
}

// Convert returns a state with f applied to each coordinate.
func Convert[From, To any](z State[From], f func(From) To) State[To] {
	converted := State[To]{make([]To, len(z.X)), make([]To, len(z.P)), f(z.S)}
	for i := range z.X {
		converted.X[i] = f(z.X[i])
	}
	for i := range z.P {
		converted.P[i] = f(z.P[i])
	}
	return converted
}

// Clone returns a state that shares nothing with z.
func (z State[T]) Clone() State[T] { return State[T]{slices.Clone(z.X), slices.Clone(z.P), z.S} }

// Flat returns the coordinates in one new slice.
func (z State[T]) Flat() []T { return slices.Concat(z.X, z.P, []T{z.S}) }

// Store copies the coordinates to the start of values, and returns their number.
func (z *State[T]) Store(values []T) int {
	n := copy(values, z.X)
	n += copy(values[n:], z.P)
	values[n] = z.S
	return n + 1
}

// Load is the reverse of Store.
func (z *State[T]) Load(values []T) {
	n := copy(z.X, values)
	n += copy(z.P, values[n:])
	z.S = values[n]
}

// Flow advances a state by the time tau, and returns the exponent σ of its multiplier e^(−σ).
type Flow[T any] func(z *State[T], tau T) (sigma T, err error)

// Failure says where and why a step broke down.
type Failure struct {
	Step  int // from 1
	Stage int // from 1; 0 if the step itself was taken
	Label string
	Cause error
}

func (f *Failure) Error() string {
	if f.Stage == 0 {
		return fmt.Sprintf("step %d: %v", f.Step, f.Cause)
	}
	return fmt.Sprintf("step %d, stage %d (%s): %v", f.Step, f.Stage, f.Label, f.Cause)
}

func (f *Failure) Unwrap() error { return f.Cause }

// Stepper applies the stages of a scheme. It is for one goroutine.
type Stepper[T any] struct {
	arithmetic program.Arithmetic[T]
	stages     []scheme.Stage
	flows      []Flow[T]
	durations  []T
	steps      int
}

// NewStepper composes the flows, which are given by the name of their term, for the step h.
func NewStepper[T any](ar program.Arithmetic[T], stages []scheme.Stage, flows map[string]Flow[T], h T) *Stepper[T] {
	requireReal(stages)
	s := &Stepper[T]{arithmetic: ar, stages: stages}
	durations := make([]ring.Poly, len(stages))
	for i, stage := range stages {
		durations[i] = bridge.Poly(stage.Weight).Mul(contact.Step.Poly())
		s.flows = append(s.flows, flows[stage.Term])
	}
	m := program.NewMachine(ar, program.NewBuilder([]*ring.Gen{contact.Step}).Compile(durations...))
	m.Values[0] = h
	m.Run()
	for i := range stages {
		s.durations = append(s.durations, m.Output(i))
	}
	return s
}

// Step advances z by one step, and returns its σ. After a *Failure, z is in the middle of the step.
func (s *Stepper[T]) Step(z *State[T]) (sigma T, err error) {
	s.steps++
	for i, flow := range s.flows {
		part, err := flow(z, s.durations[i])
		if err != nil {
			return sigma, &Failure{s.steps, i + 1, s.label(i), err}
		}
		sigma = s.arithmetic.Add(sigma, part)
	}
	return sigma, nil
}

// Wrap replaces the flow in each stage of a term by what wrap makes of it.
func (s *Stepper[T]) Wrap(term string, wrap func(Flow[T]) Flow[T]) {
	for i, stage := range s.stages {
		if stage.Term == term {
			s.flows[i] = wrap(s.flows[i])
		}
	}
}

// IsStraight reports whether term i moves the positions along straight lines.
func (m *Model) IsStraight(i int) bool {
	return m.Methods[i] == Shear || m.forms[i] != nil && m.forms[i].isDrift
}

// MayBeStraight reports whether term i moves the positions, and is no Kepler term, whose own flow finds a fall.
func (m *Model) MayBeStraight(i int) bool {
	isKepler := m.forms[i] != nil && m.forms[i].kepler != nil
	return !isKepler && !dependsOnly(m.Terms[i], append(slices.Clone(m.Positions), contact.S, contact.PT))
}

func (s *Stepper[T]) label(i int) string {
	const longest = 24
	if label := s.stages[i].String(); len(label) <= longest {
		return label
	}
	return fmt.Sprintf("%s for the time %.6g", s.stages[i].Term, s.arithmetic.Float(s.durations[i]))
}

// ErrNotFinite is the cause of a failure in which a coordinate overflowed or became NaN.
var ErrNotFinite = errors.New("the state is no longer finite")

// Exact returns the rational that a float64 prints as, so that the step 0.1 is 1/10.
func Exact(f float64) *big.Rat {
	r, ok := new(big.Rat).SetString(fmt.Sprint(f))
	if !ok {
		fault.Raisef("%v is not a finite number", f)
	}
	return r
}

func requireReal(stages []scheme.Stage) {
	for _, stage := range stages {
		if bridge.Poly(stage.Weight).IsComplex() {
			fault.Raisef("the stage %v has a complex weight, and flows run in real time only; "+
				"order, series and modified take complex weights", stage)
		}
	}
}
