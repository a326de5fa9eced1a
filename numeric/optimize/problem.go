package optimize

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/numeric"
)

// Problem is an objective with a start.
type Problem struct {
	// Name selects tuned defaults for the built-in problems.
	Name string
	// Objective may give noisy gradients to c-adam and c-sgd. Tune calls it from several goroutines.
	Objective numeric.Function
	// Laplacian is tr ∇²f, for curvature-adaptive damping. Without it, that takes differences of the gradient.
	Laplacian numeric.Function
	Start     []float64
	// Minimiser, if known, is where the objective is 0.
	Minimiser []float64
}

var usualDimensions = map[string]int{"rosenbrock": 100, "rosenbrock-paper": 100, "wood": 4, "quadratic": 10}

// Builtin returns the problem rosenbrock, wood or quadratic. The dimension 0 stands for 100, 4 and 10.
// The first starts at (−1.2, 1, …), and rosenbrock-paper is the same function from the paper's (2, −2, …).
func Builtin(name string, dim int) (Problem, error) {
	usual := usualDimensions[name]
	if dim == 0 {
		dim = usual
	}
	switch {
	case usual == 0:
		return Problem{}, fmt.Errorf("unknown problem %q%s", name, fault.Choices(name, slices.Sorted(maps.Keys(usualDimensions))))
	case dim < 1 || dim > limit.Components || strings.HasPrefix(name, "rosenbrock") && dim < 2 || name == "wood" && dim != 4:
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
	return Problem{name, rosenbrock, rosenbrockLaplacian, slices.Repeat(pair, (dim+1)/2)[:dim], slices.Repeat([]float64{1}, dim)}, nil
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
	return Problem{Name: "quadratic", Objective: objective, Start: slices.Repeat([]float64{1}, dim), Minimiser: make([]float64, dim)}
}

// Expression returns the problem of an objective in x, or in x1, x2, …, starting at 0.
// The dimension 0 stands for the one that the text implies. The objective is
// evaluated as it is written, so a sum of squares keeps its accuracy near 0.
func Expression(objective string, dim int, settings ...string) (_ Problem, err error) {
	defer ring.Begin().End(&err)
	r := reader.New(settings)
	r.Grouped = true
	formula := r.Parse("objective", objective)
	found, polys := r.Read(dim, formula)
	if found == ring.AnyDim {
		found, polys = r.Read(1, formula)
	}
	for _, g := range contact.Coordinates(polys[0]) {
		if g.Name[0] != 'x' {
			fault.Raisef("an objective depends on x alone, and this one holds %s", g.Name)
		}
	}
	var laplacian ring.Builder
	for i, partial := range found.Gradient(polys[0], "x") {
		laplacian.Add(partial.Diff(found.Variable("x")[i].Gen()))
	}
	trace := ring.NewHandle(laplacian.Poly())
	// Few methods need the third derivatives, so they are compiled on first use.
	compiled := sync.OnceValue(func() numeric.Function {
		defer ring.Begin().End(nil)
		return compile(found, trace.Poly())
	})
	return Problem{
		Objective: compile(found, polys[0]),
		Laplacian: func(x, gradient []float64) float64 { return compiled()(x, gradient) },
		Start:     make([]float64, found),
	}, nil
}

func compile(dim ring.Dim, f ring.Poly) numeric.Function {
	var inputs []*ring.Gen
	for _, x := range dim.Variable("x") {
		inputs = append(inputs, x.Gen())
	}
	code := program.NewBuilder(inputs).Compile(append(dim.Gradient(f, "x"), f)...)
	var machines sync.Pool
	return func(x, gradient []float64) float64 {
		m, ok := machines.Get().(*program.Machine[float64])
		if !ok {
			m = program.NewMachine(program.Float64{}, code)
		}
		defer machines.Put(m)
		copy(m.Values[:len(inputs)], x)
		m.Run()
		for i := range gradient {
			gradient[i] = m.Output(i)
		}
		return m.Output(len(inputs))
	}
}

// isBuiltin reports whether a problem has the objective of the built-in one with its name, by one value beside the start.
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
