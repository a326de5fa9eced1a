package stability

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// numbers evaluates a step in floats. It is for one goroutine.
type numbers struct {
	machine        *program.Machine[float64]
	size, factors  int
	parameters     []float64 // the machine's own
	product, spare []float64
	isSquare       bool // the matrix maps second moments
}

// numbers compiles the factors, or those that decide.
func (l *Linear) numbers(factors []factor) *numbers {
	entries, n := entriesOf(factors), len(factors[0].matrix)
	free := l.free(entries)
	inputs := append([]*ring.Gen{contact.Step, l.rangeSymbol()}, free...)
	machine := program.NewMachine(program.Float64{}, program.NewBuilder(inputs).Compile(entries...))
	return &numbers{
		machine: machine, size: n, factors: len(factors), parameters: machine.Values[2 : 2+len(free)],
		product: make([]float64, n*n), spare: make([]float64, n*n), isSquare: l.IsMeanSquare(),
	}
}

// rangeSymbol stands for the curvature. With a single one, no factor holds it.
func (l *Linear) rangeSymbol() *ring.Gen {
	if l.low < l.high {
		return l.curvature
	}
	return ring.Symbol("#c")
}

// matrix returns the entries by rows. They last until the next call.
func (m *numbers) matrix(step, curvature float64) []float64 {
	m.machine.Values[0], m.machine.Values[1] = step, curvature
	m.machine.Run()
	n := m.size
	for i := range m.product {
		m.product[i] = m.machine.Output(i)
	}
	for f := 1; f < m.factors; f++ {
		clear(m.spare)
		for at := range n * n {
			if entry := m.machine.Output(f*n*n + at); entry != 0 {
				for j := range n {
					m.spare[at/n*n+j] += entry * m.product[at%n*n+j]
				}
			}
		}
		m.product, m.spare = m.spare, m.product
	}
	return m.product
}

// radius is +Inf where the matrix is not finite.
func (m *numbers) radius(step, curvature float64) float64 {
	size := modulus(slowest(m.size, m.matrix(step, curvature)))
	if m.isSquare {
		return math.Sqrt(size)
	}
	return size
}

// modulus is cmplx.Abs without its care for overflow, since Tune calls it millions of times.
func modulus(z complex128) float64 { return math.Sqrt(real(z)*real(z) + imag(z)*imag(z)) }

// slowest returns an eigenvalue of the largest size.
func slowest(n int, a []float64) (eigenvalue complex128) {
	var eigen mat.Eigen
	switch {
	case !program.IsFinite(floats.Dot(a, a)):
		return cmplx.Inf()
	case n == 1:
		return complex(a[0], 0)
	case n == 2:
		half, skew := (a[0]+a[3])/2, (a[0]-a[3])/2
		discriminant := skew*skew + a[1]*a[2]
		if discriminant < 0 {
			return complex(half, math.Sqrt(-discriminant))
		}
		return complex(half+math.Copysign(math.Sqrt(discriminant), half), 0)
	case !eigen.Factorize(mat.NewDense(n, n, a), mat.EigenNone):
		return cmplx.Inf()
	}
	return slices.MaxFunc(eigen.Values(nil), func(a, b complex128) int { return cmp.Compare(modulus(a), modulus(b)) })
}

func (m *numbers) worst(step float64, curvatures []float64) (radius float64) {
	for _, c := range slices.Backward(curvatures) {
		radius = max(radius, m.radius(step, c))
	}
	return radius
}

// manyCurvatures stand for a range in a radius.
const manyCurvatures = 257

// Radii returns the function that gives the worst spectral radius over the curvatures, for a step and a value of
// each of the Parameters. The error shrinks by that factor in each step. The function is for one goroutine.
func (l *Linear) Radii() (_ func(step float64, parameters ...float64) float64, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	m, curvatures := l.numbers(l.deciding()), l.curvatures(manyCurvatures)
	return func(step float64, parameters ...float64) float64 {
		if copy(m.parameters, parameters) < len(m.parameters) {
			return math.NaN()
		}
		return m.worst(step, curvatures)
	}, nil
}

// Radius returns the worst spectral radius at one step.
func (l *Linear) Radius(step float64) (radius float64, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	l.needNumbers("the radius", l.deciders())
	return fault.Must(l.Radii())(step), nil
}

// Matrices returns the function that gives the matrix by rows, for a step and a curvature in the range.
// It is for one goroutine.
func (l *Linear) Matrices() (_ func(step, curvature float64) []float64, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	l.needNumbers("the matrix in numbers", entriesOf(l.factors))
	m := l.numbers(l.factors)
	return func(step, curvature float64) []float64 { return slices.Clone(m.matrix(step, curvature)) }, nil
}
