package verify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/bchcalc/bchcalc/internal/dd"
	"github.com/bchcalc/bchcalc/internal/fault"
	"github.com/bchcalc/bchcalc/internal/flow"
	"github.com/bchcalc/bchcalc/internal/ring"
)

func (c *certifier) gradient(p ring.Poly) []ring.Poly { return c.model.Space.Dim.Gradient(p, "x") }

// hessian returns the second derivatives of the objective, row by row.
func (c *certifier) hessian() (entries []ring.Poly) {
	for _, partial := range c.gradient(c.objective) {
		entries = append(entries, c.gradient(partial)...)
	}
	return entries
}

// findMinimum searches from the start with L-BFGS, and polishes by Newton's method with an extended-precision gradient.
func (c *certifier) findMinimum() {
	n := len(c.positions)
	observer := c.observer(slices.Concat([]ring.Poly{c.objective}, c.gradient(c.objective), c.hessian())...)
	z := flow.Convert(flow.State[float64](c.opts.Start), dd.Of)
	outputs := func(dst []float64, first int) []float64 {
		observer.At(&z)
		for i := range dst {
			dst[i] = observer.Output(first + i).Hi
		}
		return dst
	}
	at := func(x []float64) {
		for i, v := range x {
			z.X[i] = dd.Of(v)
		}
	}
	problem := optimize.Problem{
		Func: func(x []float64) float64 { at(x); return outputs(make([]float64, 1), 0)[0] },
		Grad: func(gradient, x []float64) { at(x); outputs(gradient, 1) },
	}
	// A line search that stalls at round-off is no failure: the gradient below decides.
	if result, _ := optimize.Minimize(problem, c.opts.Start.X[:n], &optimize.Settings{MajorIterations: 20_000}, &optimize.LBFGS{}); result != nil {
		at(result.X)
	}
	var cholesky mat.Cholesky
	for range 60 {
		var newton mat.VecDense
		if !cholesky.Factorize(mat.NewSymDense(n, outputs(make([]float64, n*n), 1+n))) ||
			cholesky.SolveVecTo(&newton, mat.NewVecDense(n, outputs(make([]float64, n), 1))) != nil {
			break
		}
		for i := range n {
			z.X[i] = z.X[i].Sub(dd.Of(newton.AtVec(i)))
		}
	}
	for _, x := range z.X[:n] {
		c.minimiser = append(c.minimiser, x.Hi)
	}
	slope := mat.Norm(mat.NewVecDense(n, outputs(make([]float64, n), 1)), 2)
	switch c.minimum = observer.Output(0); {
	case c.opts.Minimum != nil:
		c.minimum = dd.FromRat(flow.Exact(*c.opts.Minimum))
	case !(slope < 1e-8):
		fault.Raisef("no minimum of the objective was found from the start; give its value with --minimum")
	case math.Abs(c.minimum.Hi) < 1e-26:
		c.minimum = dd.Number{}
	}
	c.Minimum = c.minimum.Hi
}
