package search

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/base/work"
)

// Surface is the set of points that meet the equations of a problem. It is for one goroutine.
type Surface struct{ *descent }

// NewSurface ignores the errors of the problem.
func NewSurface(p *Problem) Surface {
	d := newDescent(p, slices.Repeat([]float64{1}, p.Equations+p.Errors))
	d.serve = p.NewFunction().alone
	return Surface{d}
}

// Sample returns the points of the surface to which some random starts lead.
func Sample(ctx context.Context, p *Problem, seed uint64, starts int, phase *work.Phase) [][]float64 {
	s, points := newSearcher(p, seed), make([][]float64, starts)
	each(ctx, s.crews, starts, func(d *descent, i int) {
		random := rand.New(rand.NewPCG(^seed, uint64(i)))
		if x := s.random(random, 0.4*math.Pow(5, random.Float64())); !math.IsInf(d.settle(x), 0) {
			points[i] = x
		}
		phase.Add(1)
	})
	return slices.DeleteFunc(points, func(x []float64) bool { return x == nil })
}

// tangents returns an orthonormal basis of the directions at x that keep the equations.
func (s Surface) tangents(x []float64) (basis [][]float64) {
	s.serve(&Point{x, s.residual, s.jacobian})
	transposed := mat.NewDense(s.unknowns, s.rows, s.jacobian).Slice(0, s.unknowns, 0, s.equations)
	var svd mat.SVD
	var directions mat.Dense
	if !svd.Factorize(transposed, mat.SVDFullU) {
		return nil
	}
	svd.UTo(&directions)
	for j := svd.Rank(1e-11); j < s.unknowns; j++ {
		basis = append(basis, mat.Col(nil, j, &directions))
	}
	return basis
}

// Minimise moves x on the surface to lower the sum of the squares of some misses, which are nil where they have
// no value, and returns that sum. It is Levenberg–Marquardt in the tangent space, with slopes from differences.
func (s Surface) Minimise(x []float64, misses func(x []float64) []float64, iterations int) float64 {
	const (
		probe     = 1e-5  // the step of the differences
		mostTries = 8     // of ever stronger damping
		stalled   = 0.998 // an iteration that leaves this part of the cost is the last
	)
	moved := func(basis [][]float64, amounts []float64) (y, values []float64) {
		y = slices.Clone(x)
		for j, amount := range amounts {
			floats.AddScaled(y, amount, basis[j])
		}
		if math.IsInf(s.settle(y), 0) {
			return nil, nil
		}
		return y, misses(y)
	}
	current, damping := misses(x), 1e-2
	if current == nil {
		return math.Inf(1)
	}
	for range iterations {
		basis, cost := s.tangents(x), floats.Dot(current, current)
		if basis == nil {
			break
		}
		system := mat.NewDense(len(current)+len(basis), len(basis), nil)
		for j := range basis {
			_, values := moved(basis[j:], []float64{probe})
			for i, value := range values {
				system.Set(i, j, (current[i]-value)/probe)
			}
		}
		right := mat.NewVecDense(len(current)+len(basis), append(slices.Clone(current), make([]float64, len(basis))...))
		for tries := 0; tries < mostTries && floats.Dot(current, current) == cost; tries++ {
			for j := range basis {
				system.Set(len(current)+j, j, damping*math.Sqrt(cost)*100)
			}
			var step mat.VecDense
			damping *= 3
			if step.SolveVec(system, right) != nil {
				continue
			}
			if y, values := moved(basis, step.RawVector().Data); values != nil && floats.Dot(values, values) < cost {
				copy(x, y)
				current, damping = values, damping/6
			}
		}
		if floats.Dot(current, current) > stalled*cost {
			break
		}
	}
	return floats.Dot(current, current)
}
