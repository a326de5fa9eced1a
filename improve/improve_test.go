package improve_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/improve"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/modified"
	"github.com/bchcalc/bchcalc/numeric"
)

var ctx = context.Background()

func ExampleScheme() {
	system, _ := bracket.Master("|p|^2/2", "f(x)", "0")
	result, _ := improve.Scheme(context.Background(), system, scheme.Strang(), improve.Options{Order: 4})
	fmt.Println(result.Order, result.Corrections[0].Bracket, result.Corrections[0].Coefficient)
	// Output: 4 [V,[V,K]] -1/24
}

func TestStrangGetsThePotentialOfTakahashiAndImada(t *testing.T) {
	system := Must(bracket.Master("|p|^2/2", "f(x)", "0"))
	result := Must(improve.Scheme(ctx, system, scheme.Strang(), improve.Options{Order: 4}))
	Equal(t, "stages", "[V(1/2) K V(1/2)]", fmt.Sprint(result.Stages))
	Equal(t, "V", nil, algebra.Compare(Must(system.Evaluate("f(x) - h^2*|∇f|^2/24")), result.Terms[0].Expr))
	Equal(t, "K", nil, algebra.Compare(Must(system.Evaluate("|p|^2/2")), result.Terms[1].Expr))
}

// To the first order in B, the corrector of Wisdom, Holman and Touma (1996) is 4·Σ bᵢ sinh(aᵢ·ad A) B with
// aᵢ = i·√(7/40). Its weights of the orders 5 and 7 are as REBOUND has them.
func TestTheFirstOrderInEpsilonIsThatOfThePublishedCorrectors(t *testing.T) {
	system := Must(bracket.New([]string{"A=a(x,p)", "B=b(x,p)"}, bracket.Dim(1)))
	for order, b := range map[int][]float64{
		6: {0.041500993379666446, -0.0083001986759332892},
		8: {0.053964399093127499, -0.018270923246702131, 0.0024926811426922106},
	} {
		result := Must(improve.Scheme(ctx, system, scheme.Strang(), improve.Options{Process: order}))
		found := map[string]float64{}
		for _, term := range result.Generator {
			found[term.Bracket] = Must(term.Coefficient.Evaluate(nil))
		}
		for k := 1; k < order-1; k += 2 {
			want := 0.0
			for i, weight := range b {
				want += 4 * weight * math.Pow(float64(i+1)*math.Sqrt(7./40), float64(k)) / math.Gamma(float64(k+1))
			}
			name := strings.Repeat("[A,", k) + "B" + strings.Repeat("]", k)
			if math.Abs(found[name]-want) > 1e-16 {
				t.Errorf("order %d: %s has %v, want %v", order, name, found[name], want)
			}
		}
	}
}

func TestNoErrorOfTheFirstOrderInEpsilonIsLeft(t *testing.T) {
	for _, terms := range [][]string{
		{"A=p^2/2+x^4/4", "B=eps*x^3"},
		{"B=eps*x^3", "A=p^2/2+x^4/4"},
		{"A=p^2/2+x^4/4", "S=eps*p^3", "B=eps*x^3"},
		{"S=eps*p^3", "A=p^2/2+x^4/4", "B=eps*x^3"},
	} {
		system := Must(bracket.New(terms))
		result := Must(improve.Scheme(ctx, system, scheme.Strang(), improve.Options{Process: 6}))
		Equal(t, "the power of the obstacle", 2, result.Obstacle.Power)
		series := Must(modified.Derive(ctx, system, result.Scheme, 5))
		for k := 1; k <= 5; k++ {
			// At this ε a term of the first order would be 1e-12 or so, and those of the second are 1e-20.
			size := Must(series.Hamiltonian(k).Evaluate(map[string]float64{"x": 0.7, "p": 0.4, "s": 0, "eps": 1e-10}))
			if math.Abs(size) > 1e-19 {
				t.Errorf("%v: h^%d has %v", terms, k, size)
			}
		}
	}
}

// damping gives β(x) and its slope.
type damping func(x float64) (beta, slope float64)

// solve integrates H = p²/2 + 1 − cos x + β(x)s for the time 2, with Runge and Kutta's method in small steps.
func solve(of damping, z [3]float64) [3]float64 {
	const steps, h = 4000, 2. / 4000
	field := func(z, towards [3]float64, by float64) [3]float64 {
		x, p, s := z[0]+by*towards[0], z[1]+by*towards[1], z[2]+by*towards[2]
		beta, slope := of(x)
		return [3]float64{p, -math.Sin(x) - s*slope - beta*p, p*p/2 - 1 + math.Cos(x) - beta*s}
	}
	for range steps {
		k1 := field(z, z, 0)
		k2 := field(z, k1, h/2)
		k3 := field(z, k2, h/2)
		k4 := field(z, k3, h)
		for i := range z {
			z[i] += h * (k1[i] + 2*k2[i] + 2*k3[i] + k4[i]) / 6
		}
	}
	return z
}

func TestOrdersAgainstAnIndependentSolver(t *testing.T) {
	dampings := map[string]damping{
		"0":         func(float64) (_, _ float64) { return 0, 0 },
		"gamma*s":   func(float64) (_, _ float64) { return 0.5, 0 },
		"beta(x)*s": func(x float64) (_, _ float64) { return 0.5 + 0.3*math.Sin(x), 0.3 * math.Cos(x) },
	}
	for _, c := range []struct {
		scheme string
		opts   improve.Options
		steps  int
	}{
		{"strang", improve.Options{Order: 4}, 64},
		{"lie-trotter", improve.Options{Order: 3}, 256},
		{"omelyan2", improve.Options{Order: 4}, 64},
		{"D(0.500) V(0.193) K(0.5) V(0.614) K(0.5) V(0.193) D(0.500)", improve.Options{Order: 4}, 64},
		{"D(0.5) V(0.167) K(0.5) V(0.667) K(0.5) V(0.167) D(0.5)", improve.Options{Order: 4}, 64},
		{"D(0.500000000) V(0.500000000) K(1.00000000) V(0.500000000) D(0.500000000)", improve.Options{Order: 4}, 64},
		{"yoshida4", improve.Options{Order: 6}, 32},
		{"morales8-kernel", improve.Options{Process: 8}, 6},
	} {
		for text, of := range dampings {
			general := Must(bracket.Master("|p|^2/2", "f(x)", text))
			result := Must(improve.Scheme(ctx, general, Must(scheme.Parse(c.scheme)), c.opts))
			settings := bracket.Set("f(x)=1-cos(x)", "gamma=0.5", "beta(x)=0.5+0.3*sin(x)")
			system, want := Must(general.With(bracket.Dim(1), settings)), solve(of, [3]float64{1, 0.5, 0.2})
			miss := func(steps int) float64 {
				z := numeric.State{X: []float64{1}, P: []float64{0.5}, S: 0.2}
				Must(Must(numeric.New(system, result.Scheme, 2/float64(steps))).Steps(&z, steps))
				return math.Hypot(math.Hypot(z.X[0]-want[0], z.P[0]-want[1]), z.S-want[2])
			}
			order := max(c.opts.Order, c.opts.Process)
			Equal(t, c.scheme+" claims", order, result.Order)
			if measured := math.Log2(miss(c.steps) / miss(2*c.steps)); math.Abs(measured-float64(order)) > 0.4 {
				t.Errorf("%s with %s has the order %.2f, want %d", c.scheme, text, measured, order)
			}
		}
	}
}

func TestTheCorrectionsOfHVanish(t *testing.T) {
	Property(t, 25, func(t *rapid.T) {
		names := []string{"A", "B", "C"}[:Pick(t, 2, 3)]
		var terms, stages []string
		for _, name := range names {
			terms = append(terms, name+"="+Pick(t, "p^2", "f(x)", "x*p", "s*x", "s", "x^3", "p^3+s", "x^2+p^2"))
			stages = append(stages, name+"(1/3)")
		}
		for _, name := range rapid.Permutation(names).Draw(t, "the second sweep") {
			stages = append(stages, name+"(2/3)")
		}
		text, order := Pick(t, "strang", "lie-trotter", "mclachlan2", strings.Join(stages, " ")), Pick(t, 2, 3)
		if text == "strang" {
			order = 4
		}
		system := Must(bracket.New(terms, bracket.Dim(1)))
		result := Must(improve.Scheme(ctx, system, Must(scheme.Parse(text)), improve.Options{Order: order}))
		series := Must(modified.Derive(ctx, system, result.Scheme, order-1))
		Equal(t, "h⁰", nil, algebra.Compare(system.Hamiltonian(), series.Hamiltonian(0)))
		for k := 1; k < order; k++ {
			Equal(t, fmt.Sprint("h^", k), "0", series.Hamiltonian(k).String())
		}
	})
}

func TestAnExactRateStaysExact(t *testing.T) {
	for _, damping := range []string{"gamma*s", "3*s/t"} {
		system := Must(bracket.Master("|p|^2/2", "f(x)", damping))
		result := Must(improve.Scheme(ctx, system, scheme.Strang(), improve.Options{Order: 4}))
		series := Must(modified.Derive(ctx, system, result.Scheme, 5))
		Equal(t, damping, modified.AllOrders, Must(series.Exactness(ctx)).Verdict)
		Equal(t, damping, "0 0", fmt.Sprint(series.Rate(4), series.Rate(5)))
	}
}

func TestTheProcessorGainsAHundredTimesOnThePlanets(t *testing.T) {
	bodies := Must(bracket.ReadBodies(Must(os.Open(Root(t) + "/examples/solar/planets.csv"))))
	system := Must(bracket.New([]string{
		`A=\sum_i (|p_i|^2/(2 m_i) - G M m_i/|x_i|)`, `S=|\sum_i p_i|^2/(2 M)`, `B=-G \sum_{i<j} m_i m_j/|x_i-x_j|`,
	}, bodies.Option(), bracket.Set("G=2.95912208286e-4", "M=1.00000597682")))
	energyError := func(s scheme.Scheme) (largest float64) {
		var z numeric.State
		z.X, z.P = bodies.Start()
		integrator := Must(numeric.New(system, s, 50))
		start, _ := integrator.Hamiltonian(&z)
		for range 200 {
			Must(integrator.Steps(&z, 20))
			energy, _ := integrator.Hamiltonian(&z)
			largest = max(largest, math.Abs(energy/start-1))
		}
		return largest
	}
	processed := Must(improve.Scheme(ctx, system, scheme.Strang(), improve.Options{Process: 6})).Scheme
	if before, after := energyError(scheme.Strang()), energyError(processed); !(before > 100*after) {
		t.Errorf("the error of the energy goes from %.1e to %.1e", before, after)
	}
}

func TestTheOrbitDoesNotDependOnItsOutputs(t *testing.T) {
	system := Must(bracket.Master("p^2/2", "1-cos(x)", "(2+sin(x))*s/4"))
	improved := Must(improve.Scheme(ctx, system, scheme.Strang(), improve.Options{Order: 4})).Scheme
	run := func(outputs int) (z numeric.State, sigma float64) {
		z = numeric.State{X: []float64{1}, P: []float64{0.5}, S: 0.2}
		integrator := Must(numeric.New(system, improved, 0.1))
		for range outputs {
			sigma += Must(integrator.Steps(&z, 12/outputs))
		}
		return z, sigma
	}
	once, sigma := run(1)
	often, sum := run(12)
	Equal(t, "the state", once, often)
	whole := Must(numeric.RunExtended(ctx, system, improved, numeric.State{X: []float64{1}, P: []float64{0.5}, S: 0.2}, 0.1, 12))
	if want, _ := whole.Sigma.Float64(); math.Abs(sigma-want) > 1e-14 || math.Abs(sum-want) > 1e-14 {
		t.Errorf("σ is %v and %v, want %v", sigma, sum, want)
	}
}

func TestRefusals(t *testing.T) {
	system := Must(bracket.Master("|p|^2/2", "f(x)", "beta(x)*s"))
	for _, c := range []struct {
		scheme string
		opts   improve.Options
		says   string
	}{
		{"strang", improve.Options{}, "between 1 and the limit"},
		{"strang", improve.Options{Order: 13}, "between 1 and the limit"},
		{"D V K(1/2)", improve.Options{Order: 2}, "weights of K do not sum to one"},
		{"D V K(1+h)", improve.Options{Order: 2}, "holds h"},
		{"strang", improve.Options{Process: 4, Small: []string{"B"}}, "small term B"},
		{"D(1/2) K(1/2) V K(1/2) D(1/2)", improve.Options{Process: 8}, "} stands in the way"},
		{"D(1/2) V(a) K(1/2) V(1-2a) K(1/2) V(a) D(1/2)", improve.Options{Process: 6}, "must be real numbers"},
	} {
		_, err := improve.Scheme(ctx, system, Must(scheme.Parse(c.scheme)), c.opts)
		Fails(t, c.scheme, err, c.says)
	}
}
