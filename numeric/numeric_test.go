package numeric_test

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
)

var ctx = context.Background()

// run returns the coordinates and σ after some steps.
func run(it *numeric.Integrator, z numeric.State, steps int) ([]float64, error) {
	z, total := z.Clone(), 0.0
	for range steps {
		sigma, err := it.Step(&z)
		if err != nil {
			return nil, err
		}
		total += sigma
	}
	return slices.Concat(z.X, z.P, []float64{z.S, total}), nil
}

func rounded(p numeric.Precise) (values []float64) {
	for _, v := range append(p.Coordinates, p.Sigma) {
		f, _ := v.Float64()
		values = append(values, f)
	}
	return values
}

func TestGoldenTrajectories(t *testing.T) {
	for _, c := range Cases[struct {
		Name, Scheme string
		Terms        map[string]string
		Dim, Steps   int
		Step         float64
		Start, End   map[string]float64
	}](t, "trajectories.json") {
		system, s := Must(bracket.Master(c.Terms["K"], c.Terms["V"], c.Terms["D"], bracket.Dim(c.Dim))), Must(scheme.Parse(c.Scheme))
		var start, want []float64
		for _, name := range append(system.Space().Coordinates(), "sigma") {
			start, want = append(start, c.Start[name]), append(want, c.End[name])
		}
		z := numeric.State{X: start[:c.Dim], P: start[c.Dim : 2*c.Dim], S: start[2*c.Dim]}
		Equal(t, c.Name, want, Must(run(Must(numeric.New(system, s, c.Step)), z, c.Steps)), cmpopts.EquateApprox(0, 1e-9))
		Equal(t, c.Name+", extended", want, rounded(Must(numeric.RunExtended(ctx, system, s, z, c.Step, c.Steps))), cmpopts.EquateApprox(0, 1e-9))
	}
}

func TestEachFlowEqualsTheReferenceFlow(t *testing.T) {
	for term, method := range map[string]string{
		"|p|^2/2": "drift", "sqrt(1+|p|^2)": "drift", "p1^2+p1*p2/2+p2^2": "drift", "x1^2*cos(x2)": "kick", "0.7*s": "γs", "(1+tanh(x1*x2))*s": "β(x)s",
		"0.4*s^2": "s²", "0.3*|p|^2*s": "|p|²s", "(p1^2+p2^2/4)*s/2": "|p|²s", "3*s/t": "lift", "(1+t^2+1/t^2)*s": "lift", "2*p2+s/(x2+1)": "lift",
		"(sin(2*t)+exp(-t)+tanh(t)+cos(t)+1/sqrt(t+1))*s": "lift", "s*exp(-t^2)": "numerically", "x1*p2^2+s": "numerically", "|p|^2/(1+x1^2)": "numerically", "x1*s^2": "numerically",
	} {
		system, s := Must(bracket.New([]string{"A=" + term}, bracket.Dim(2))), Must(scheme.Parse("A"))
		if got := Must(numeric.New(system, s, 1)).Method("A"); !strings.Contains(got, method) {
			t.Errorf("%s is advanced by %q, want %q", term, got, method)
		}
		Property(t, 8, func(t *rapid.T) {
			n := len(system.Space().Coordinates()) / 2
			draw := func(low, high float64) []float64 {
				return rapid.SliceOfN(rapid.Float64Range(low, high), n, n).Draw(t, "vector")
			}
			z, tau := numeric.State{X: draw(0.7, 1.5), P: draw(-1, 1), S: draw(-1, 1)[0]}, Pick(t, 0.3, 0.01, -0.2)
			want := Must(numeric.Reference(ctx, system, z, tau))
			Equal(t, term, rounded(want), Must(run(Must(numeric.New(system, s, tau)), z, 1)), cmpopts.EquateApprox(0, 2e-14))
			got := Must(numeric.RunExtended(ctx, system, s, z, tau, 1))
			for i, v := range append(got.Coordinates, got.Sigma) {
				if off, _ := v.Sub(v, append(want.Coordinates, want.Sigma)[i]).Float64(); math.Abs(off) > 1e-27 {
					t.Errorf("%s: entry %d is off by %g in extended precision", term, i, off)
				}
			}
		})
	}
}

func TestTheReferenceFlowKnowsItsError(t *testing.T) {
	end := Must(numeric.Reference(ctx, Must(bracket.Master("p^2/2", "x^2/2", "0")), numeric.State{X: []float64{1}, P: []float64{0}}, 10))
	cosTen, _ := new(big.Float).SetPrec(200).SetString("-0.8390715290764524522588639478240648345199301651331")
	if off, _ := cosTen.Sub(cosTen, end.Coordinates[0]).Float64(); math.Abs(off) > end.Error || end.Error > 1e-26 {
		t.Errorf("x is off by %g, and the estimate is %g", off, end.Error)
	}
}

func quartic(x, gradient []float64) (sum float64) {
	for i, u := range x {
		gradient[i], sum = u*u*u, sum+u*u*u*u/4
	}
	return sum
}

func heavyBall(s scheme.Scheme, damping numeric.Flow, kinetic numeric.Function) *numeric.Integrator {
	return Must(numeric.Compose(s, 0.1, numeric.Term{Name: "D", Flow: damping}, numeric.Term{Name: "V", Flow: numeric.Potential(quartic)}, numeric.Term{Name: "K", Flow: numeric.Kinetic(kinetic)}))
}

func TestGoFunctionsEqualExpressionsAndAllocateNothing(t *testing.T) {
	for damping, flow := range map[string]numeric.Flow{
		"s/2": numeric.ConstantDamping(0.5), "(x1^4+x2^4)*s/4": numeric.Damping(quartic), "s^2/4": numeric.ActionDamping(0.5), "0.3*|p|^2*s": numeric.MomentumDamping(0.3),
	} {
		for kinetic, function := range map[string]numeric.Function{"|p|^2/2": nil, "(p1^4+p2^4)/4": quartic} {
			z := numeric.State{X: []float64{1, -0.5}, P: []float64{0.2, 0.4}, S: 0.7}
			compiled, composed := Must(numeric.New(Must(bracket.Master(kinetic, "(x1^4+x2^4)/4", damping)), scheme.Yoshida4(), 0.1)), heavyBall(scheme.Yoshida4(), flow, function)
			Equal(t, damping, Must(run(compiled, z, 10)), Must(run(composed, z, 10)), cmpopts.EquateApprox(0, 1e-13))
			extrapolated := Must(numeric.New(Must(bracket.Master("|p|^2/(2+x1^2)", "x2^2", damping)), scheme.Strang(), 0.01))
			for _, it := range []*numeric.Integrator{compiled, composed, extrapolated} {
				Equal(t, "allocations", 0, testing.AllocsPerRun(5, func() { Must(it.Step(&z)) }))
			}
		}
	}
}

func TestBreakdownsNameTheStepStageAndCause(t *testing.T) {
	for _, c := range []struct {
		potential, damping, scheme string
		z                          numeric.State
		says                       string
	}{
		{"x^2", "s^2", "strang", numeric.State{X: []float64{1}, P: []float64{0}, S: -30}, "step 1, stage 1 (D(1/2)): the Riccati equation"},
		{"x^2", "p^2*s", "K D(-1) V", numeric.State{X: []float64{1}, P: []float64{9}}, "step 1, stage 2 (D(-1)): the flow of α|p|²s blows up"},
		{"x^2", "3*s/t", "strang", numeric.State{X: []float64{1, 0}, P: []float64{0, 0}}, "step 1, stage 1 (D(1/2)): the time reaches or crosses a pole"},
		{"x^2", "s/t^2", "strang", numeric.State{X: []float64{1, -0.17}, P: []float64{0, 0}}, "step 2, stage 5 (D(1/2)): the time reaches or crosses a pole"},
		{"sqrt(x)", "0", "K V", numeric.State{X: []float64{0.1}, P: []float64{-5}}, "step 1, stage 2 (V): the state is no longer finite: a root of a negative number"},
		{"0", "s^2+x*p^2", "D", numeric.State{X: []float64{0}, P: []float64{0}, S: -30}, "step 1, stage 1 (D): the flow blows up"},
		{"x^2", "s", "strang", numeric.State{X: []float64{1, 2}, P: []float64{0, 0}}, "the start has 2 positions"},
	} {
		_, err := run(Must(numeric.New(Must(bracket.Master("p^2/2", c.potential, c.damping)), Must(scheme.Parse(c.scheme)), 0.1)), c.z, 5)
		Fails(t, c.damping, err, c.says)
	}
	_, err := numeric.New(Must(bracket.Master("p^2/2", "f(x)", "s")), scheme.Strang(), 0.1)
	Fails(t, "an opaque function", err, "f(x) has no value")
}

func BenchmarkStep(b *testing.B) {
	for n := 1_000; n <= 1_000_000; n *= 10 {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			it := heavyBall(scheme.Strang(), numeric.ConstantDamping(1e-6), nil)
			z := numeric.State{X: slices.Repeat([]float64{1}, n), P: make([]float64, n)}
			Must(it.Step(&z))
			for b.ReportAllocs(); b.Loop(); {
				Must(it.Step(&z))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n), "ns/component")
		})
	}
}

func ExampleNew() {
	system, _ := bracket.Master("p^2/2", "x^2/2", "s/2")
	integrator, _ := numeric.New(system, scheme.Strang(), 0.1)
	z := numeric.State{X: []float64{1}, P: []float64{0}}
	sigma, _ := integrator.Step(&z)
	fmt.Printf("x = %.4f, σ = %.4f\n", z.X[0], sigma)
	// Output: x = 0.9950, σ = 0.0500
}
