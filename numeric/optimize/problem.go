package optimize

import (
	"sync"

	"github.com/bchcalc/bchcalc/internal/base/fault"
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
