package kernel

import (
	"math"
	"math/big"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
)

// Kernels runs the kernels in an arithmetic.
type Kernels[T any] struct {
	ar program.Arithmetic[T]
	pi T
}

// In returns the kernels of an arithmetic.
func In[T any](ar program.Arithmetic[T]) Kernels[T] {
	pi, _ := new(big.Rat).SetString("3.14159265358979323846264338327950288419716939937510")
	return Kernels[T]{ar, ar.Rat(pi)}
}

// Bodies says where the bodies of a Kepler term are, which all have the same number of components.
type Bodies struct {
	Dim int
	At  []int // the places of the components, body by body
}

// Count returns the number of bodies.
func (b Bodies) Count() int { return len(b.At) / b.Dim }

// Kepler follows the sum of a|p|² − b/|x|, with a and b of each body in turn as the coefficients, and returns
// the change of s. A body that hits the centre is left there, with momenta that are NaN.
func (in Kernels[T]) Kepler(x, p []T, bodies Bodies, coefficients []T, tau T) (action T) {
	if plain, ok := any(&action).(*float64); ok {
		*plain = keplerDrift(floats(x), floats(p), bodies.At, bodies.Count(), bodies.Dim, 0,
			floats(coefficients), in.ar.Float(tau))
		return action
	}
	for i := range bodies.Count() {
		part := in.conicDrift(x, p, bodies.At, i*bodies.Dim, bodies.Dim, 0, coefficients[2*i], coefficients[2*i+1], tau)
		action = in.ar.Add(action, part)
	}
	return action
}

// Layout describes a linear field as uncoupled blocks. Blocks of one kind have the same matrix.
type Layout struct {
	Blocks  []int // the size and the number of the blocks of each kind
	Centred int   // the first kind that counts the positions from a centre, or else the number of kinds
	Places  []int // among the matrices, of the values that add up to the field; a centre follows those values
	Pairs   int   // of a position and its momentum, whose products s follows
	At      []int // the places in the state of the pairs, and then of the members of each block
	Length  int   // of the matrices together
	Work    int   // the length of the scratch array
}

// Kinds returns the number of kinds.
func (l *Layout) Kinds() int { return len(l.Blocks) / 2 }

// AddKind adds blocks with these members, one block after another, and returns the place of an entry of their matrix.
// The column size is for the constant, and the row size + 1 for what a block adds to s.
func (l *Layout) AddKind(size int, members []int) (place func(row, column int) int) {
	first, side := l.Length, size+2
	l.Blocks, l.At = append(l.Blocks, size, len(members)/size), append(l.At, members...)
	l.Length, l.Work = first+side*(side+1), max(l.Work, 6*side*side)
	return func(row, column int) int { return first + row*side + column }
}

// Float64Parts is the number of parts that an entry of a stiff matrix has in float64.
const Float64Parts = 2

// Exponentials returns the matrices that advance a field with these entries by the time tau.
func (in Kernels[T]) Exponentials(l *Layout, values []T, tau T, work []T) []T {
	m := make([]T, l.Length)
	if plain := floats(m); plain != nil {
		linearPrepare(plain, l.Blocks, l.Kinds(), l.Places, floats(values), len(l.Places), in.ar.Float(tau),
			Float64Parts, floats(work))
	} else {
		in.linearPrepare(m, l.Blocks, l.Kinds(), l.Places, values, len(l.Places), tau, 1, work)
	}
	return m
}

// Advance applies exponentials to a state that ends with s.
func (in Kernels[T]) Advance(l *Layout, z, m, values, work []T) {
	if plain := floats(z); plain != nil {
		linearAdvance(plain, floats(m), l.Blocks, l.Kinds(), l.Centred, l.At, l.Pairs, len(z)-1,
			floats(values), len(l.Places), floats(work))
	} else {
		in.linearAdvance(z, m, l.Blocks, l.Kinds(), l.Centred, l.At, l.Pairs, len(z)-1, values, len(l.Places), work)
	}
}

// floats returns nil unless T is float64.
func floats[T any](values []T) []float64 {
	plain, _ := any(values).([]float64)
	return plain
}

func (in Kernels[T]) sqrt(a T) T { return in.ar.Apply(program.Root, a, 2) }
func (in Kernels[T]) abs(a T) T  { return in.ar.Apply(program.Abs, a, 0) }
func (in Kernels[T]) nan() T     { return in.ar.Of(math.NaN()) }

func (in Kernels[T]) exp(a T) T {
	return in.ar.Apply(program.Function, a, int32(elementary.Index("exp")))
}

// floor takes two rounds, since a whole number may have more digits than a float64.
func (in Kernels[T]) floor(a T) T {
	high := in.ar.Of(math.Floor(in.ar.Float(a)))
	return in.ar.Add(high, in.ar.Of(math.Floor(in.ar.Float(in.ar.Sub(a, high)))))
}

func (in Kernels[T]) whole(n int) T { return in.ar.Of(float64(n)) }
