package optimize

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
)

var usualDimensions = map[string]int{"rosenbrock": 100, "rosenbrock-paper": 100, "wood": 4, "quadratic": 10}

// Builtin returns the problem rosenbrock, wood or quadratic. The dimension 0 stands for 100, 4 and 10.
// The first starts at (−1.2, 1, …), and rosenbrock-paper is the same function from the paper's (2, −2, …).
func Builtin(name string, dim int) (Problem, error) {
	usual := usualDimensions[name]
	if dim == 0 {
		dim = usual
	}
	isTooSmall := dim < 1 || strings.HasPrefix(name, "rosenbrock") && dim < 2
	switch {
	case usual == 0:
		known := slices.Sorted(maps.Keys(usualDimensions))
		return Problem{}, fmt.Errorf("unknown problem %q%s", name, fault.Choices(name, known))
	case isTooSmall || dim > limit.Components || name == "wood" && dim != usual:
		return Problem{}, fmt.Errorf("the problem %s does not exist in dimension %d", name, dim)
	case name == "wood":
		return Problem{name, wood, woodLaplacian, []float64{-3, -1, -3, -1}, []float64{1, 1, 1, 1}}, nil
	case name == "quadratic":
		return quadratic(dim), nil
	}
	pair := []float64{-1.2, 1}
	if name == "rosenbrock-paper" {
		pair = []float64{2, -2}
	}
	start := slices.Repeat(pair, (dim+1)/2)[:dim]
	return Problem{name, rosenbrock, rosenbrockLaplacian, start, slices.Repeat([]float64{1}, dim)}, nil
}

func rosenbrock(x, gradient []float64) (f float64) {
	carried := 0.0
	for i, u := range x[:len(x)-1] {
		valley, offset := x[i+1]-u*u, 1-u
		f += 100*valley*valley + offset*offset
		gradient[i], carried = carried-400*u*valley-2*offset, 200*valley
	}
	gradient[len(x)-1] = carried
	return f
}

func rosenbrockLaplacian(x, gradient []float64) (trace float64) {
	clear(gradient)
	for i, u := range x[:len(x)-1] {
		trace += 1200*u*u - 400*x[i+1] + 202
		gradient[i] += 2400 * u
		gradient[i+1] -= 400
	}
	return trace
}

func wood(x, gradient []float64) float64 {
	a, b, u, v := x[0]*x[0]-x[1], x[2]*x[2]-x[3], x[1]-1, x[3]-1
	gradient[0], gradient[1] = 400*x[0]*a+2*(x[0]-1), -200*a+20.2*u+19.8*v
	gradient[2], gradient[3] = 360*x[2]*b+2*(x[2]-1), -180*b+20.2*v+19.8*u
	return 100*a*a + (x[0]-1)*(x[0]-1) + (x[2]-1)*(x[2]-1) + 90*b*b + 10.1*(u*u+v*v) + 19.8*u*v
}

func woodLaplacian(x, gradient []float64) float64 {
	gradient[0], gradient[1], gradient[2], gradient[3] = 2400*x[0], -400, 2160*x[2], -360
	return 1200*x[0]*x[0] - 400*x[1] + 1080*x[2]*x[2] - 360*x[3] + 424.4
}

// quadratic is Σ λ_i x_i²/2, with eigenvalues spaced geometrically from 1 to 100.
func quadratic(dim int) Problem {
	eigenvalues := make([]float64, dim)
	for i := range eigenvalues {
		eigenvalues[i] = math.Pow(100, float64(i)/float64(max(1, dim-1)))
	}
	objective := func(x, gradient []float64) (f float64) {
		for i, u := range x {
			gradient[i] = eigenvalues[i] * u
			f += gradient[i] * u / 2
		}
		return f
	}
	start := slices.Repeat([]float64{1}, dim)
	return Problem{Name: "quadratic", Objective: objective, Start: start, Minimiser: make([]float64, dim)}
}

// isBuiltin reports whether a problem has the objective of the built-in one with its name,
// by one value beside the start.
func isBuiltin(p Problem) bool {
	builtin, err := Builtin(p.Name, len(p.Start))
	if err != nil {
		return false
	}
	x, gradient := slices.Clone(p.Start), make([]float64, len(p.Start))
	for i := range x {
		x[i] += 0.01 * math.Cos(float64(i))
	}
	return p.Objective(x, gradient) == builtin.Objective(x, gradient)
}
