package update

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Stepper executes a rule. It is for one goroutine.
type Stepper[T any] struct {
	// Draw returns the next value of a noise variable.
	Draw func() float64

	ar           program.Arithmetic[T]
	values       []T // the variables, the noise, and h
	statements   []compiled[T]
	state, noise int // where the state ends, and where the noise starts
	steps        int
}

type compiled[T any] struct {
	Statement
	machine *program.Machine[T]
	places  []int // of the targets among the stepper's values
	reads   []int // of the machine's inputs, of which h is the last
}

// Inputs returns the symbols of which the values are functions: the variables, the noise, and h.
func (p *Program) Inputs() []*ring.Gen {
	return slices.Concat(p.Variables(), p.Noise, []*ring.Gen{contact.Step})
}

// NewStepper compiles a rule for the step h.
func NewStepper[T any](p *Program, ar program.Arithmetic[T], h T) *Stepper[T] {
	inputs := p.Inputs()
	s := &Stepper[T]{ar: ar, values: make([]T, len(inputs)), state: len(p.State), noise: len(p.Variables())}
	s.values[len(inputs)-1] = h
	placeOf := map[*ring.Gen]int{}
	for i, g := range slices.Backward(inputs) {
		placeOf[g] = i
	}
	for _, statement := range p.Statements {
		reads := statement.reads(placeOf)
		b := program.NewBuilder(list.Map(reads, func(place int) *ring.Gen { return inputs[place] }))
		outputs := statement.Values
		b.Rename = p.Names.Outer
		if statement.IsImplicit {
			outputs = slices.Concat(outputs, slices.Concat(matrix.Jacobian(outputs, statement.Targets)...))
		}
		c := compiled[T]{Statement: statement, machine: program.NewMachine(ar, b.Compile(outputs...)), reads: reads}
		for _, target := range statement.Targets {
			c.places = append(c.places, placeOf[target])
		}
		s.statements = append(s.statements, c)
	}
	return s
}

// reads returns the places of h and of the other inputs that the statement holds, in order.
// A machine takes only these, so that a step takes a time in proportion to the length of the rule.
func (s Statement) reads(placeOf map[*ring.Gen]int) []int {
	places := []int{placeOf[contact.Step]}
	for _, g := range ring.AllGens(s.Values...) {
		if place, ok := placeOf[g]; ok && g != contact.Step {
			places = append(places, place)
		}
	}
	slices.Sort(places)
	return places
}

// load gives the machine its inputs.
func (c *compiled[T]) load(values []T) {
	for i, place := range c.reads {
		c.machine.Values[i] = values[place]
	}
}

// Step advances a state in place. Its error is a *flow.Failure.
func (s *Stepper[T]) Step(z []T) error {
	s.steps++
	copy(s.values[:s.state], z)
	for i := s.noise; i < len(s.values)-1; i++ {
		s.values[i] = s.ar.Of(s.Draw())
	}
	for i := range s.statements {
		c := &s.statements[i]
		err := s.assign(c)
		if c.IsImplicit {
			err = s.solve(c)
		}
		if err != nil {
			return &flow.Failure{Step: s.steps, Stage: i + 1, Label: c.Text, Cause: err}
		}
	}
	copy(z, s.values[:s.state])
	return nil
}

// assign evaluates a statement once. For an implicit one, that is at h = 0, and gives a first guess.
func (s *Stepper[T]) assign(c *compiled[T]) error {
	if c.IsImplicit {
		for _, place := range c.places {
			s.values[place] = s.ar.Of(1) // any finite value
		}
	}
	c.load(s.values)
	if c.IsImplicit {
		c.machine.Values[len(c.reads)-1] = s.ar.Of(0)
	}
	c.machine.Run()
	for i, place := range c.places {
		s.values[place] = c.machine.Output(i)
		if !program.IsFinite(s.ar.Float(s.values[place])) {
			return fmt.Errorf("%w: %s", flow.ErrNotFinite, c.machine.Failure())
		}
	}
	return nil
}

var errUnsolved = errors.New("no solution of this equation is found by Newton's method; try a smaller step")

// solve looks for the solution of y = R(y) that continues the one at h = 0. Along that branch det(1 − R′) starts
// at 1 and stays positive, so a root at which it is negative is another one, unless the branch has passed a pole.
func (s *Stepper[T]) solve(c *compiled[T]) error {
	isReversed, err := s.newton(c)
	if err != nil || !isReversed {
		return err
	}
	found := slices.Clone(s.values)
	if !s.follow(c) {
		copy(s.values, found)
	}
	return nil
}

// follow lets the step grow from 0 to h, and reports whether the solution stayed on its branch.
func (s *Stepper[T]) follow(c *compiled[T]) bool {
	const parts = 64 // a power of two, so that the last step is h exactly
	step := &s.values[len(s.values)-1]
	whole := *step
	if s.assign(c) != nil {
		return false
	}
	for part := 1; part <= parts; part++ {
		*step = s.ar.Mul(whole, s.ar.Of(float64(part)/parts))
		if isReversed, err := s.newton(c); isReversed || err != nil {
			return false
		}
	}
	return true
}

// newton runs Newton's method on y = R(y): the change solves (1 − R′)·change = R − y.
// It reports whether det(1 − R′) is negative at the root. Only the residual needs the full precision.
func (s *Stepper[T]) newton(c *compiled[T]) (isReversed bool, err error) {
	const (
		mostIterations = 60
		roundings      = 8      // a residual within so many of its own roundings is zero
		underflow      = 1e-290 // near the smallest numbers, rounding is no longer relative
	)
	n := len(c.places)
	system, residual, change := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil), mat.NewVecDense(n, nil)
	for range mostIterations {
		c.load(s.values)
		c.machine.Run()
		noise, isSolved := c.machine.Noise(), true
		for i, place := range c.places {
			residual.SetVec(i, s.ar.Float(s.ar.Sub(c.machine.Output(i), s.values[place])))
			allowed := roundings*s.ar.Epsilon()*noise[i] + underflow
			isSolved = isSolved && math.Abs(residual.AtVec(i)) <= allowed
			for j := range n {
				system.Set(i, j, -s.ar.Float(c.machine.Output(n+i*n+j)))
			}
			system.Set(i, i, 1+system.At(i, i))
		}
		if !program.IsFinite(mat.Norm(system, 1)+mat.Norm(residual, 1)) || change.SolveVec(system, residual) != nil {
			return false, errUnsolved
		}
		for i, place := range c.places {
			s.values[place] = s.ar.Add(s.values[place], s.ar.Of(change.AtVec(i)))
		}
		if isSolved {
			return mat.Det(system) < 0, nil
		}
	}
	return false, errUnsolved
}
