package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/numeric"
)

// oracle remembers a function at the last point. The kicks and the damping on both
// sides of a step's end ask at the same x, so they share one gradient.
type oracle struct {
	function    numeric.Function
	x, gradient []float64
	value       float64
	evaluations int
}

func newOracle(f numeric.Function, dim int) *oracle {
	return &oracle{function: f, x: make([]float64, dim), gradient: make([]float64, dim)}
}

func (o *oracle) at(x []float64) *oracle {
	if o.evaluations == 0 || !slices.Equal(x, o.x) {
		copy(o.x, x)
		o.value = o.function(o.x, o.gradient)
		o.evaluations++
	}
	return o
}

// renew evaluates again at the last point, where noise gives another gradient.
func (o *oracle) renew() {
	o.value = o.function(o.x, o.gradient)
	o.evaluations++
}

// evaluate is a numeric.Function.
func (o *oracle) evaluate(x, gradient []float64) float64 {
	copy(gradient, o.at(x).gradient)
	return o.value
}

type visitor func(axis int, width float64, below, above []float64)

// neighbours visits the gradients a small width to either side of x, along each axis.
func (o *oracle) neighbours(x []float64, relative float64, visit visitor) {
	moved, below, above := slices.Clone(x), make([]float64, len(x)), make([]float64, len(x))
	for i, centre := range x {
		width := relative * (1 + math.Abs(centre))
		moved[i] = centre - width
		o.function(moved, below)
		moved[i] = centre + width
		o.function(moved, above)
		moved[i] = centre
		o.evaluations += 2
		visit(i, width, below, above)
	}
}

// laplacian is a numeric.Function, from central differences of the gradient.
func (o *oracle) laplacian(x, gradient []float64) (trace float64) {
	clear(gradient)
	centre := o.at(x).gradient
	o.neighbours(x, 1e-4, func(axis int, width float64, below, above []float64) {
		trace += (above[axis] - below[axis]) / (2 * width)
		for k := range gradient {
			gradient[k] += (above[k] - 2*centre[k] + below[k]) / (width * width)
		}
	})
	return trace
}

// hessian sets h from central differences of the gradient.
func (o *oracle) hessian(x []float64, h *mat.SymDense) {
	o.neighbours(x, 1e-5, func(axis int, width float64, below, above []float64) {
		for k := axis; k < len(x); k++ {
			h.SetSym(axis, k, (above[k]-below[k])/(2*width))
		}
	})
}
