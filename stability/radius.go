package stability

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// numbers evaluates a step in floats. It is for one goroutine.
type numbers struct {
	machine        *program.Machine[float64]
	size, factors  int
	parameters     []float64 // the machine's own
	product, spare []float64
}

func (l *Linear) numbers() *numbers {
	free, n := l.free(l.entries()), len(l.coordinates)
	machine := program.NewMachine(program.Float64{}, program.NewBuilder(append([]*ring.Gen{contact.Step, l.rangeSymbol()}, free...)).Compile(l.entries()...))
	return &numbers{machine, n, len(l.factors), machine.Values[2 : 2+len(free)], make([]float64, n*n), make([]float64, n*n)}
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
func (m *numbers) radius(step, curvature float64) (radius float64) {
	a := m.matrix(step, curvature)
	var eigen mat.Eigen
	switch {
	case !program.IsFinite(floats.Dot(a, a)):
		return math.Inf(1)
	case m.size == 1:
		return math.Abs(a[0])
	case m.size == 2:
		half, skew := (a[0]+a[3])/2, (a[0]-a[3])/2
		discriminant := skew*skew + a[1]*a[2]
		if discriminant < 0 {
			return math.Sqrt(half*half - discriminant)
		}
		return math.Abs(half) + math.Sqrt(discriminant)
	case !eigen.Factorize(mat.NewDense(m.size, m.size, a), mat.EigenNone):
		return math.Inf(1)
	}
	for _, eigenvalue := range eigen.Values(nil) {
		radius = max(radius, cmplx.Abs(eigenvalue))
	}
	return radius
}

func (m *numbers) worst(step float64, curvatures []float64) (radius float64) {
	for _, c := range slices.Backward(curvatures) {
		radius = max(radius, m.radius(step, c))
	}
	return radius
}

// manyCurvatures stand for a range in a radius.
const manyCurvatures = 257

// Radii returns the function that gives the worst spectral radius over the curvatures, for a step and a value of each of the Parameters.
// The error shrinks by that factor in each step. The function is for one goroutine.
func (l *Linear) Radii() (_ func(step float64, parameters ...float64) float64, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	m, curvatures := l.numbers(), l.curvatures(manyCurvatures)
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
	l.needNumbers("the radius", l.entries())
	return fault.Must(l.Radii())(step), nil
}

// Matrices returns the function that gives the matrix by rows, for a step and a curvature in the range. It is for one goroutine.
func (l *Linear) Matrices() (_ func(step, curvature float64) []float64, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	l.needNumbers("the matrix in numbers", l.entries())
	m := l.numbers()
	return func(step, curvature float64) []float64 { return slices.Clone(m.matrix(step, curvature)) }, nil
}
