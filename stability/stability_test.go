package stability_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/modified"
	"github.com/bchcalc/bchcalc/race"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/stability"
	"github.com/bchcalc/bchcalc/verify"
)

func ExampleLinear_Tune() {
	momentum, _ := rule.Parse("b = mu*b + ∇f(x); x = x - h*b", rule.Options{})
	low, _ := algebra.Parse("1")
	high, _ := algebra.Parse("100")
	linear, _ := stability.OfRule(momentum, stability.Options{Curvature: []algebra.Expr{low, high}})
	best, _ := linear.Tune(context.Background())
	fmt.Printf("h = %.4f, mu = %.4f, radius %.4f\n", best.Step, best.Parameters["mu"], best.Radius)
	// Output: h = 0.0331, mu = 0.6694, radius 0.8182
}

func ofScheme(text, damping string) *stability.Linear {
	return Must(stability.OfScheme(Must(bracket.Master("p^2/2", "f(x)", damping, bracket.Dim(1))), Must(scheme.Parse(text)), stability.Options{}))
}

func TestRunsDecayBelowTheLimitAndGrowAbove(t *testing.T) {
	random := rand.New(rand.NewPCG(25, 1))
	share := func() float64 { return float64(1+random.IntN(98)) / 100 }
	for i := range 24 {
		a, b, g := share(), share(), share()
		texts := []string{
			fmt.Sprintf("V(%v) K(%v) V(1-%[1]v) K(1-%[2]v)", a, b),
			fmt.Sprintf("D(%v) V(%v) K(%v) D(1-%[1]v) V(1-%[2]v) K(1-%[3]v)", a, b, g),
			fmt.Sprintf("v = %v*v - h*f'(x + %v*v); x = x + v", a, b),
			fmt.Sprintf("g = f'(x); m = %v*m + g; n = %v*n + m; x = x - h*(n + %v*g)", a, b, g),
		}
		var linear *stability.Linear
		if i%4 < 2 {
			linear = ofScheme(texts[i%4], fmt.Sprintf("%v*s", float64(i%4)*share()))
		} else {
			linear = Must(stability.OfRule(Must(rule.Parse(texts[i%4], rule.Options{})), stability.Options{}))
		}
		if check := Must(verify.RunLinear(t.Context(), linear, verify.Options{}, 1)).Checks[0]; check.Status != verify.Pass {
			t.Errorf("%s: %+v", texts[i%4], check)
		}
	}
}

func TestClosedFormExpandsToTheModifiedHamiltonian(t *testing.T) {
	const h, text = 0.05, "D(1/3) V K D(2/3)"
	system := Must(bracket.Master("p^2/2", "x^2/2", "s/2", bracket.Dim(1)))
	series, at := Must(modified.Derive(t.Context(), system, Must(scheme.Parse(text)), 8)), map[string]float64{"x": 0.7, "p": -0.4, "s": 0.3, "h": h}
	want := 0.0
	for k := range 9 {
		want += math.Pow(h, float64(k)) * Must(series.Hamiltonian(k).Evaluate(at))
	}
	if got := Must(Must(ofScheme(text, "s/2").Oscillator()).Hamiltonian.Evaluate(at)); math.Abs(got-want) > 1e-12 {
		t.Errorf("the closed form gives %v, and the series %v", got, want)
	}
}

func TestBAOABSamplesPositionsExactly(t *testing.T) {
	letters, _ := scheme.Langevin("V R O R V")
	opts := stability.Options{Temperature: Must(algebra.Parse("T")), Curvature: []algebra.Expr{Must(algebra.Parse("c"))}}
	moments := Must(Must(stability.OfScheme(Must(bracket.Master("p^2/2", "f(x)", "gamma*s")), letters, opts)).Moments())
	Equal(t, "⟨x x⟩", "T/c", moments[0].Value.String())
	Equal(t, "the orders of the bias", "true true 2", fmt.Sprint(moments[0].Exact, moments[1].Exact, moments[2].BiasOrder))
}

func BenchmarkLimitsOfTheCatalogue(b *testing.B) {
	for _, entry := range scheme.Catalogue() {
		b.Run(entry.Name, func(b *testing.B) {
			for b.Loop() {
				if _, err := race.LimitPerForce(b.Context(), Must(scheme.Parse(entry.Name))); err != nil {
					b.Skip(err)
				}
			}
		})
	}
}

func TestTheClosedFormIsShortAndReal(t *testing.T) {
	damped := Must(stability.OfScheme(Must(bracket.Master("p^2/2", "x^2/2", "3*s")), scheme.Strang(), stability.Options{}))
	Equal(t, "half the damping", "3/2", Must(damped.Oscillator()).Decay.String())
	// The eigenvalues of Adams and Bashforth's method have the product −h/2, so they never turn.
	twoStep := Must(rule.Parse("y_{n+2} = y_{n+1} - h*(3*y_{n+1} - y_n)/2", rule.Options{}))
	Equal(t, "no oscillator", true, Must(Must(stability.OfRule(twoStep, stability.Options{})).Oscillator()) == nil)
}
