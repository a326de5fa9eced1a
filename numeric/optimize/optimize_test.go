package optimize_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/floats"
	gonum "gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/optimize/functions"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/numeric/optimize"
)

var ctx = context.Background()

// This is tab:deterministic_benchmarks, as a floor.
func TestDefaultsReachThePapersAccuracy(t *testing.T) {
	for _, problem := range []string{"rosenbrock", "wood"} {
		for _, name := range []string{"c-hb", "c-adapt", "c-invgrad"} {
			if result := Must((&optimize.Method{Name: name}).Minimize(ctx, Must(optimize.Builtin(problem, 0)), 20_000, nil)); !(result.F < 1e-24) {
				t.Errorf("%s on %s ends at %g", name, problem, result.F)
			}
		}
	}
}

// The built-in objectives are checked against gonum's, and their Laplacians against the algebra.
func TestBuiltinProblems(t *testing.T) {
	x := []float64{0.3, -1.1, 0.8, 2}
	for name, c := range map[string]struct {
		value    func([]float64) float64
		gradient func(gradient, x []float64)
		text     string
	}{
		"rosenbrock": {functions.ExtendedRosenbrock{}.Func, functions.ExtendedRosenbrock{}.Grad, "100*(x2-x1^2)^2+(1-x1)^2+100*(x3-x2^2)^2+(1-x2)^2+100*(x4-x3^2)^2+(1-x3)^2"},
		"wood":       {functions.Wood{}.Func, functions.Wood{}.Grad, "100*(x1^2-x2)^2+(x1-1)^2+(x3-1)^2+90*(x3^2-x4)^2+10.1*((x2-1)^2+(x4-1)^2)+19.8*(x2-1)*(x4-1)"},
	} {
		evaluate := func(f numeric.Function) []float64 {
			all := make([]float64, 5)
			all[4] = f(x, all[:4])
			return all
		}
		builtin, typed := Must(optimize.Builtin(name, 4)), Must(optimize.Expression(c.text, 0))
		want := evaluate(func(x, gradient []float64) float64 { c.gradient(gradient, x); return c.value(x) })
		Equal(t, name, want, evaluate(builtin.Objective), cmpopts.EquateApprox(1e-13, 0))
		Equal(t, name+" typed", want, evaluate(typed.Objective), cmpopts.EquateApprox(1e-13, 0))
		Equal(t, name+" Laplacian", evaluate(typed.Laplacian), evaluate(builtin.Laplacian), cmpopts.EquateApprox(1e-13, 0))
	}
}

// Each damping must be the splitting of its Hamiltonian, here compiled from an expression.
func TestMethodsAreTheirHamiltonians(t *testing.T) {
	const f = "(x1^4/4+x1*x2/2+x2^2+1)"
	gap := map[string]float64{"floor": 0.5, "gain": 2, "scale": 10, "power": 1.5}
	for _, c := range []struct {
		name, damping string
		parameters    map[string]float64
	}{
		{"c-hb", "0.7*s", map[string]float64{"gamma": 0.7}},
		{"c-adapt", "(0.5+2*(" + f + "/10)^1.5)*s", gap},
		{"c-invgrad", "(0.5+2/(1+10*(" + f + "/10)^1.5))*s", gap},
		{"c-curvature", "(0.5+0.1*(3*x1^2+2))*s", map[string]float64{"floor": 0.5, "gain": 0.1}},
		{"c-selfreg", "0.1*s^2", map[string]float64{"gamma": 0.2, "s0": 0}},
		{"c-transfer", "0.3*|p|^2*s", map[string]float64{"alpha": 0.3}},
	} {
		problem, composition := Must(optimize.Expression(f, 0)), scheme.Yoshida4()
		problem.Start, c.parameters["step"] = []float64{1, -0.5}, 0.05
		system := Must(bracket.Master("|p|^2/2", f, c.damping))
		if c.name == "c-transfer" {
			system = Must(system.Nest("V"))
		}
		integrator := Must(numeric.New(system, composition, 0.05))
		z := numeric.State{X: []float64{1, -0.5}, P: []float64{0, 0}}
		for range 20 {
			Must(integrator.Step(&z))
		}
		method := optimize.Method{Name: c.name, Parameters: c.parameters, Scheme: &composition}
		Equal(t, c.name, z.X, Must(method.Minimize(ctx, problem, 20, nil)).X, cmpopts.EquateApprox(0, 1e-12))
		problem.Laplacian = nil
		Equal(t, c.name+" by differences", z.X, Must(method.Minimize(ctx, problem, 20, nil)).X, cmpopts.EquateApprox(0, 1e-7))
	}
}

func TestAStrangStepCostsOneGradient(t *testing.T) {
	for _, name := range []string{"c-hb", "c-nag", "c-adapt", "c-invgrad", "c-curvature", "c-selfreg", "c-transfer", "c-sgd", "c-adam", "c-lbfgs", "gd", "nag", "rgd"} {
		calls := func(iterations int) (n int) {
			problem := Must(optimize.Builtin("rosenbrock", 10))
			exact := problem.Objective
			problem.Objective = func(x, gradient []float64) float64 { n++; return exact(x, gradient) }
			Must((&optimize.Method{Name: name}).Minimize(ctx, problem, iterations, nil))
			return n
		}
		Equal(t, name, 20, calls(30)-calls(10))
	}
}

func TestEveryDeterministicMethodDropsIntoGonum(t *testing.T) {
	problem := gonum.Problem{Func: functions.ExtendedRosenbrock{}.Func, Grad: functions.ExtendedRosenbrock{}.Grad}
	for _, name := range optimize.Names() {
		method := &optimize.Method{Name: name}
		if strings.HasPrefix(name, "c-sgd") || strings.HasPrefix(name, "c-adam") {
			_, err := gonum.Minimize(problem, []float64{-1.2, 1}, nil, method)
			Fails(t, name, err, "noisy")
			_, err = gonum.Minimize(problem, []float64{-1.2, 1}, nil, &optimize.Method{Name: strings.ReplaceAll(name, "-", "")})
			Fails(t, name+" misspelt", err, "unknown method")
			continue
		}
		// These lose their damping on the way, or have no momentum, so they only come near.
		near := map[string]float64{"c-selfreg": 0.05, "c-transfer": 0.2, "gd": 0.01, "c-nag": 1e-3}[name]
		result, err := gonum.Minimize(problem, []float64{-1.2, 1}, &gonum.Settings{FuncEvaluations: 50_000, Converger: gonum.NeverTerminate{}}, method)
		if err != nil || floats.Distance(result.X, []float64{1, 1}, 2) > max(near, 1e-10) {
			t.Errorf("%s ends at %v, %v", name, result.X, err)
		}
	}
	_, err := gonum.Minimize(problem, []float64{-1.2, 1}, nil, &optimize.Method{Name: "c-hb", Parameters: map[string]float64{"step": 1}})
	Fails(t, "divergence under gonum", err, "diverged at iteration")
}

func TestNoisyGradients(t *testing.T) {
	for _, name := range []string{"c-sgd", "c-adam"} {
		problem, random := Must(optimize.Builtin("quadratic", 5)), rand.New(rand.NewPCG(1, 2))
		exact := problem.Objective
		problem.Objective = func(x, gradient []float64) float64 {
			f := exact(x, gradient)
			for i := range gradient {
				gradient[i] += 0.1 * random.NormFloat64()
			}
			return f
		}
		if result := Must((&optimize.Method{Name: name}).Minimize(ctx, problem, 5000, nil)); !(result.F < 0.02) {
			t.Errorf("%s ends at %g, from 72.8", name, result.F)
		}
	}
}

func TestDivergenceKeepsTheBestPoint(t *testing.T) {
	problem := Must(optimize.Builtin("wood", 0))
	result, err := (&optimize.Method{Name: "c-hb", Parameters: map[string]float64{"step": 0.05}}).Minimize(ctx, problem, 1000, nil)
	var divergence *optimize.Divergence
	if !errors.As(err, &divergence) || divergence.Iteration != result.Iterations || !(result.F <= 19192) {
		t.Fatalf("got %+v, %v", result, err)
	}
	Equal(t, "f at the best point", problem.Objective(result.X, make([]float64, 4)), result.F)
}

// On a quadratic with eigenvalues from 1 to 100, the best heavy ball has γ near 2 and a step just below 0.2.
func TestTuneFindsTheKnownOptimum(t *testing.T) {
	found := Must((&optimize.Method{Name: "c-hb"}).Tune(ctx, Must(optimize.Builtin("quadratic", 0)), 2000))
	if math.Abs(found["gamma"]-2) > 0.3 || found["step"] < 0.16 || found["step"] >= 0.2 {
		t.Errorf("found %v", found)
	}
}

func TestATypedSumOfSquaresKeepsItsAccuracy(t *testing.T) {
	problem := Must(optimize.Expression("(1-x1)^2 + 100*(x2-x1^2)^2", 0))
	Equal(t, "f", 1e-22, problem.Objective([]float64{1, 1 + 1e-12}, make([]float64, 2)), cmpopts.EquateApprox(1e-3, 0))
}

func ExampleMethod_Minimize() {
	problem, _ := optimize.Builtin("wood", 0)
	method := optimize.Method{Name: "c-adapt"}
	result, _ := method.Minimize(context.Background(), problem, 5000, nil)
	fmt.Printf("%.6f\n", result.X)
	// Output: [1.000000 1.000000 1.000000 1.000000]
}

func TestGonumKnowsOfTheStartHoweverEarlyItStops(t *testing.T) {
	problem := gonum.Problem{
		Func: func(x []float64) float64 { return x[0] * x[0] },
		Grad: func(gradient, x []float64) { gradient[0] = 2 * x[0] },
	}
	for _, evaluations := range []int{2, 50, 140} {
		result := Must(gonum.Minimize(problem, []float64{3}, &gonum.Settings{FuncEvaluations: evaluations}, &optimize.Method{Name: "c-hb"}))
		Equal(t, "f is that of x, and no worse than the start", true, result.F == result.X[0]*result.X[0] && result.F <= 9 && result.F > 0)
	}
}

func TestANameAloneBringsNoTuning(t *testing.T) {
	own := optimize.Problem{Start: slices.Repeat([]float64{1}, 10), Objective: func(x, gradient []float64) (f float64) {
		for i, u := range x {
			gradient[i], f = 1e4*u, f+5e3*u*u
		}
		return f
	}}
	method := &optimize.Method{Name: "c-hb"}
	want := Must(method.Minimize(t.Context(), own, 0, nil)).Parameters
	own.Name = "quadratic"
	Equal(t, "parameters", want, Must(method.Minimize(t.Context(), own, 0, nil)).Parameters)
}
