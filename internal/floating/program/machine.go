package program

import (
	"math"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/number/elementary"
)

// Arithmetic is a kind of number.
type Arithmetic[T any] interface {
	Rat(*big.Rat) T
	Of(float64) T
	// Float returns the value, and Size a measure of everything that the number carries.
	Float(T) float64
	Size(T) float64
	Add(a, b T) T
	Sub(a, b T) T
	Mul(a, b T) T
	Div(a, b T) T
	// Apply computes an operation of one argument. The index is that of a root or of a function.
	Apply(op Op, a T, index int32) T
	// Epsilon is the relative error of one operation.
	Epsilon() float64
}

// Machine runs a program. It allocates nothing, and is for one goroutine.
type Machine[T any] struct {
	arithmetic Arithmetic[T]
	program    *Program
	steps      []step
	// Values holds the result of each instruction. The caller sets the first ones, the inputs.
	Values []T
	noise  []float64
	small  *corrector
	sums   []*summer[T]
	parts  []func() // each runs a loop, or the steps between two loops
}

type step struct {
	Instruction
	to int32
}

// NewMachine loads a program.
func NewMachine[T any](arithmetic Arithmetic[T], p *Program) *Machine[T] {
	m := &Machine[T]{arithmetic: arithmetic, program: p, Values: make([]T, len(p.Code))}
	if p.Small != nil {
		m.small = newCorrector(p.Small)
	}
	for i, in := range p.Code {
		if in.Op == Constant {
			m.Values[i] = arithmetic.Rat(p.Constants[in.A])
		} else if in.Op != Input && in.Op != Result {
			m.steps = append(m.steps, step{in, int32(i)})
		}
	}
	for _, sum := range p.Sums {
		m.sums = append(m.sums, newSummer(arithmetic, sum, m.Values))
	}
	for rest := m.steps; len(rest) > 0; {
		plain := slices.IndexFunc(rest, func(s step) bool { return s.Op == Loop })
		if plain < 0 {
			plain = len(rest)
		}
		if plain == 0 {
			m.parts, rest = append(m.parts, m.sums[rest[0].A].run), rest[1:]
		} else {
			m.parts, rest = append(m.parts, m.runner(rest[:plain])), rest[plain:]
		}
	}
	return m
}

// runner returns the function that runs some steps, in the arithmetic's own way if it has one.
func (m *Machine[T]) runner(steps []step) func() {
	if own, ok := m.arithmetic.(interface{ runner([]step, []T) func() }); ok {
		return own.runner(steps, m.Values)
	}
	return func() { m.runSteps(steps) }
}

// Outputs returns the places of the outputs among the Values.
func (m *Machine[T]) Outputs() []int32 { return m.program.Outputs }

// Output returns output i of the last run.
func (m *Machine[T]) Output(i int) T {
	if m.small != nil {
		return m.arithmetic.Add(m.Values[m.program.Outputs[i]], m.arithmetic.Of(m.small.outputs[i]))
	}
	return m.Values[m.program.Outputs[i]]
}

// Run computes all values from the inputs.
func (m *Machine[T]) Run() {
	if m.small != nil {
		for i := 0; i < len(m.Values) && m.program.Code[i].Op == Input; i++ {
			m.small.Values[i] = m.arithmetic.Float(m.Values[i])
		}
		m.small.run()
	}
	for _, part := range m.parts {
		part()
	}
}

func (m *Machine[T]) runSteps(steps []step) {
	ar, v := m.arithmetic, m.Values
	for _, s := range steps {
		switch s.Op {
		case Add:
			v[s.to] = ar.Add(v[s.A], v[s.B])
		case Sub:
			v[s.to] = ar.Sub(v[s.A], v[s.B])
		case Mul:
			if s.A == s.B {
				v[s.to] = ar.Apply(Square, v[s.A], 0)
			} else {
				v[s.to] = ar.Mul(v[s.A], v[s.B])
			}
		case Div:
			v[s.to] = ar.Div(v[s.A], v[s.B])
		case Gate:
			v[s.to] = gate(ar, v[s.A], v[s.B])
		default:
			v[s.to] = ar.Apply(s.Op, v[s.A], s.B)
		}
	}
}

// IsFinite reports whether f is neither infinite nor NaN.
func IsFinite(f float64) bool { return math.Abs(f) <= math.MaxFloat64 }

// Failure names the first operation of the last run whose result is not finite, or is "".
func (m *Machine[T]) Failure() string {
	for _, s := range m.steps {
		if s.Op == Loop {
			if cause := m.sums[s.A].failure(); cause != "" {
				return cause
			}
		}
		if IsFinite(m.arithmetic.Float(m.Values[s.to])) {
			continue
		}
		switch a := m.arithmetic.Float(m.Values[s.A]); {
		case s.Op == Div && m.arithmetic.Float(m.Values[s.B]) == 0:
			return "division by zero"
		case s.Op == Function && elementary.Table[s.B].Name == "log" && a <= 0:
			return "the logarithm of a number that is not positive"
		case s.Op == Root && a < 0:
			return "a root of a negative number"
		}
		return "overflow"
	}
	return ""
}

// Noise returns, for each output of the last run, how far rounding may have moved it, in
// units of Epsilon. That is about its size, or more where terms cancel: 1 for 1 − cos(x).
// It scales with the units of the output, as no fixed threshold does. The slice is reused.
func (m *Machine[T]) Noise() []float64 {
	ar, count := m.arithmetic, len(m.Values)
	if m.noise == nil {
		m.noise = make([]float64, count+len(m.program.Outputs))
	}
	noise := m.noise
	for i, v := range m.Values {
		noise[i] = ar.Size(v)
	}
	for _, s := range m.steps {
		a := ar.Size(m.Values[s.A])
		var inherited float64
		switch s.Op {
		case Loop:
			m.sums[s.A].addNoise(noise)
		case Abs: // also at 0, where it has no slope
			inherited = noise[s.A]
		case Add, Sub:
			inherited = noise[s.A] + noise[s.B]
		case Mul, Gate:
			inherited = noise[s.A]*ar.Size(m.Values[s.B]) + noise[s.B]*a
		case Div:
			inherited = (noise[s.A] + noise[s.B]*ar.Size(m.Values[s.to])) / math.Abs(ar.Float(m.Values[s.B]))
		default:
			inherited = noise[s.A] * math.Abs(slope(s.Op, ar.Float(m.Values[s.A]), ar.Float(m.Values[s.to]), s.B))
		}
		if IsFinite(inherited) {
			noise[s.to] = max(noise[s.to], inherited)
		}
	}
	for i, at := range m.program.Outputs {
		noise[count+i] = noise[at]
	}
	if m.small != nil {
		m.small.addNoise(noise[count:], Float64{}.Epsilon()/ar.Epsilon())
	}
	return noise[count:]
}
