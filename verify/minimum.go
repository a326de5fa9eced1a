package verify

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

func (c *certifier) gradient(p ring.Poly) []ring.Poly { return c.model.Space.Dim.Gradient(p, "x") }

// hessian returns the second derivatives of the objective, row by row.
func (c *certifier) hessian() (entries []ring.Poly) {
	for _, partial := range c.gradient(c.objective) {
		entries = append(entries, c.gradient(partial)...)
	}
	return entries
}

// findMinimum searches from the start, from the lowest point of the run, and from beside
// that, since the run may rest on a maximum. It takes the least value that it finds.
func (c *certifier) findMinimum(points []point) {
	const (
		aside      = 0.01  // the distance of the last start from the lowest point, in the units
		noiseLevel = 10    // a minimum within so many roundings of 0 is 0
		negligible = 1e-26 // and so is one that is this small beside the objective's changes
	)
	n := len(c.positions)
	s := &search{
		observer: c.observer(slices.Concat([]ring.Poly{c.objective}, c.gradient(c.objective), c.hessian())...),
		z:        flow.Convert(flow.State[float64](c.opts.Start), dd.Of), units: make([]float64, n),
	}
	lowest := points[0]
	for _, p := range points {
		if p.f.Sub(lowest.f).Hi < 0 {
			lowest = p
		}
		for i := range n {
			s.units[i] = max(s.units[i], math.Abs(p.state.X[i]))
		}
	}
	beside := slices.Clone(lowest.state.X[:n])
	for i := range n {
		s.units[i] = cmp.Or(s.units[i], floats.Max(s.units), 1)
		beside[i] += s.units[i] * aside * math.Cos(float64(i))
	}
	for _, x := range [][]float64{points[0].state.X[:n], beside} {
		s.moveTo(x)
		s.height = max(s.height, s.slope())
	}
	s.height = cmp.Or(s.height, 1)

	for _, start := range [][]float64{points[0].state.X[:n], lowest.state.X[:n], beside} {
		isMinimum := s.descend(start)
		value := s.observer.At(&s.z).Output(0)
		if isMinimum && (!c.hasMinimiser || value.Sub(c.found).Hi < -c.noise) {
			c.found, c.hasMinimiser = value, true
			c.minimiser = flow.Convert(s.z, program.Extended{}.Float).X[:n]
		}
	}
	if math.Abs(c.found.Hi) < max(noiseLevel*c.noise, negligible*s.height) {
		c.found = dd.Number{}
	}
	c.minimum = c.found
	switch {
	case c.opts.Minimum != nil:
		c.minimum = dd.FromRat(flow.Exact(*c.opts.Minimum))
	case !c.hasMinimiser:
		fault.Raisef("no minimum of the objective was found from the start; give its value with %s", option.Minimum)
	}
	c.Minimum = c.minimum.Hi
	if !c.hasMinimiser {
		c.minimiser = lowest.state.X[:n]
	}
}

// search minimises the objective in the units of the run.
type search struct {
	observer flow.Observer[dd.Number] // f, its gradient and its Hessian
	z        flow.State[dd.Number]
	units    []float64
	height   float64 // the unit of f
}

func (s *search) moveTo(x []float64) {
	for i, v := range x {
		s.z.X[i] = dd.Of(v)
	}
}

// gradient is by the coordinates in their units.
func (s *search) gradient(dst []float64) []float64 {
	s.observer.At(&s.z)
	for i, unit := range s.units {
		dst[i] = s.observer.Output(1+i).Hi * unit
	}
	return dst
}

func (s *search) slope() float64 { return floats.Norm(s.gradient(make([]float64, len(s.units))), 2) }

// descend runs L-BFGS, polishes by Newton's method with an extended-precision gradient,
// and reports whether the end is flat.
func (s *search) descend(start []float64) bool {
	const flat = 1e-8 // the largest slope at a minimum, in the units
	n := len(s.units)
	s.moveTo(start)
	base := s.observer.At(&s.z).Output(0)
	at := func(scaled []float64) { s.moveTo(floats.MulTo(make([]float64, n), scaled, s.units)) }
	problem := optimize.Problem{
		Func: func(scaled []float64) float64 {
			at(scaled)
			return s.observer.At(&s.z).Output(0).Sub(base).Hi / s.height
		},
		Grad: func(gradient, scaled []float64) {
			at(scaled)
			floats.Scale(1/s.height, s.gradient(gradient))
		},
	}
	scaledStart := floats.DivTo(make([]float64, n), start, s.units)
	settings := &optimize.Settings{MajorIterations: 20_000}
	// A line search that stalls at round-off is no failure: the gradient below decides.
	result, _ := optimize.Minimize(problem, scaledStart, settings, &optimize.LBFGS{})
	if result != nil {
		at(result.X)
	}
	s.polish()
	return s.slope() < flat*s.height
}

// polish takes Newton's steps for as long as the Hessian is positive definite.
func (s *search) polish() {
	const mostSteps = 60 // a degenerate minimum, as of x⁴, gains only a fixed factor in each
	n := len(s.units)
	for range mostSteps {
		gradient, hessian := mat.NewVecDense(n, s.gradient(make([]float64, n))), mat.NewSymDense(n, nil)
		for i := range n {
			for k := range i + 1 {
				hessian.SetSym(i, k, s.observer.Output(1+n+i*n+k).Hi*s.units[i]*s.units[k])
			}
		}
		var cholesky mat.Cholesky
		var newton mat.VecDense
		if !cholesky.Factorize(hessian) || cholesky.SolveVecTo(&newton, gradient) != nil {
			break
		}
		for i, unit := range s.units {
			s.z.X[i] = s.z.X[i].Sub(dd.Of(newton.AtVec(i) * unit))
		}
	}
}
