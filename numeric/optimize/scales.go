package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// scales are the sizes of a problem, from which its defaults follow.
type scales struct {
	curvature float64 // the largest eigenvalue of the Hessian
	value     float64
	dim       float64
}

// measure takes about 140 gradients. It looks at the start and at a point well
// downhill, since a flat start says little about the valley below it.
func measure(p Problem) scales {
	x, gradient := slices.Clone(p.Start), make([]float64, len(p.Start))
	f := p.Objective(x, gradient)
	s := scales{curvature(p, x, gradient), math.Abs(f), float64(len(x))}

	trial, trialGradient := make([]float64, len(x)), make([]float64, len(x))
	step := 1 / max(s.curvature, floats.Norm(gradient, 2), 1e-12)
	const descents = 100
	lowest := -1e6 * (1 + s.value) // an objective without a minimum is not followed further
	for range descents {
		lower := p.Objective(floats.AddScaledTo(trial, x, -step, gradient), trialGradient)
		if lowest < lower && lower < f {
			x, trial = trial, x
			gradient, trialGradient = trialGradient, gradient
			f, step = lower, 1.5*step
		} else {
			step /= 2
		}
	}
	if below := curvature(p, x, gradient); below > s.curvature {
		s.curvature = below
	}
	if !(s.curvature > 1e-12) || math.IsInf(s.curvature, 0) {
		s.curvature = 1
	}
	if !(s.value > 0) || math.IsInf(s.value, 0) {
		s.value = 1
	}
	return s
}

// curvature is the power iteration on differences of the gradient at x.
func curvature(p Problem, x, gradient []float64) (largest float64) {
	moved, direction := make([]float64, len(x)), make([]float64, len(x))
	for i := range direction {
		direction[i] = math.Cos(float64(3 * i)) // fixed, and unlikely to be orthogonal to an eigenvector
	}
	width := 1e-2 * (1 + floats.Norm(x, math.Inf(1)))
	for range 20 {
		p.Objective(floats.AddScaledTo(moved, x, width/floats.Norm(direction, 2), direction), direction)
		floats.Sub(direction, gradient)
		largest = floats.Norm(direction, 2) / width
		if !(largest > 0) {
			return 0
		}
	}
	return largest
}
