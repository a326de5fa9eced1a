package stability_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/stability"
)

func ofRule(text string, noise ...string) *stability.Linear {
	return Must(stability.OfRule(Must(rule.Parse(text, rule.Options{Noise: noise})), stability.Options{}))
}

func near(t *testing.T, what string, want, got float64) {
	t.Helper()
	if want != got && !(math.Abs(got-want) < 1e-6) {
		t.Errorf("%s is %v, not %v", what, got, want)
	}
}

func TestLimitsOfRules(t *testing.T) {
	for text, want := range map[string]float64{
		"v += h*force(x); x += h*v":                                  2,
		"v -= h*dV(x)/4; x += h*v":                                   4,
		"x += h*F(x) + h^2/2*F'(x)*F(x)":                             2,
		"x += h*G(p); p += 4*h*F(x)":                                 1,
		"v += h*a(v,x); x += h*v":                                    2,
		"u += h*Fx(x,y); v += 4*h*Fy(x,y); x += h*u; y += h*v":       1,
		"n = -f'(x); v += h*(a+n)/2; a = n; x += h*v + h^2*a/2":      2,
		"p -= sqrt(h)*f'(x); x += sqrt(h)*p":                         4,
		"x -= abs(h)*f'(x)":                                          2,
		"x -= h^899*f'(x)":                                           math.Pow(2, 1.0/899),
		"u -= h*(2*x-y); v -= h*(2*y-x); x += h*u; y += h*v":         2 / math.Sqrt(3),
		"u -= h*(x+y); v -= h*(x+y); x += h*u; y += h*v":             0, // x − y is free
		"u -= h*x; v -= h*(y-x); x += h*u; y += h*v":                 0, // resonance
		"u -= h*x; v -= h*(4*y-x); x += h*u; y += h*v":               1,
		"u -= h*x; v -= h*y; x += h*u; y += h*v":                     2,
		"x, y = x + h*(y-x), y + h*(x-y)":                            1,
		"x -= h*x/(1+h); y = y":                                      math.Inf(1),
		"x, y = -x + h*y, -y":                                        0,
		"X, P = x + h*(p+P)/2, p - h*f'((x+X)/2); x = X; p = P":      math.Inf(1),
		"x_{n+1} = x_{n-1} - 2*h*f'(x_n)":                            0,
		"x_{n+1} = x_n + h*p_{n+1}; p_{n+1} = p_n - h*f'(x_n)/10^20": 2e10,
	} {
		got := Must(ofRule(text).Limit(t.Context())).Threshold
		near(t, text, want/max(1, min(want, 1e9)), got/max(1, min(want, 1e9)))
	}
}

func TestGrowthOfDefectiveSteps(t *testing.T) {
	for text, want := range map[string]int{
		"x += h*p; p = p": 1, "x += h*p/10^12; p = p": 1, "x += h*v; v += h*a; a = a": 2, "x += h*p; p -= h*p": 0,
	} {
		Equal(t, text, want, Must(ofRule(text).Limit(t.Context())).Growth)
	}
}

// The trace of a rotation by ωh and a kick k is 2·cos ωh − (kh/ω)·sin ωh, which is −2 where tan(ωh/2) = 2ω/(kh).
func TestARotationByARadicalKeepsItsArea(t *testing.T) {
	for _, square := range []float64{2, 3, 5, 7} {
		system := Must(bracket.New([]string{fmt.Sprintf("A=p^2/2+%v*x^2/2", square), "B=x^2/2"}))
		h := Must(Must(stability.OfScheme(system, scheme.Strang(), stability.Options{})).Limit(t.Context())).Threshold
		omega := math.Sqrt(square)
		near(t, fmt.Sprint("the limit for ω² = ", square), 2*omega, h*math.Tan(omega*h/2))
	}
}

func TestTableaux(t *testing.T) {
	const roundedRK4 = "A = [[0,0,0,0],[0.5,0,0,0],[0,0.5,0,0],[0,0,1,0]]; " +
		"b = [0.16666667,0.33333333,0.33333333,0.16666667]"
	const theta = "0 | 0 0; 1 | 0.501 0.499; | 0.501 0.499" // its real limit is 2/(1 − 2θ)
	// Hairer and Wanner, Solving Ordinary Differential Equations II, IV.2
	for text, want := range map[string][2]float64{
		theta:   {1000, 0},
		"euler": {2, 0}, "heun": {2, 0}, "kutta3": {2.5127453, math.Sqrt(3)}, "rk4": {2.7852936, math.Sqrt(8)},
		roundedRK4: {2.7852936, math.Sqrt(8)}, "gauss4": {math.Inf(1), math.Inf(1)}, "radau3": {math.Inf(1), math.Inf(1)},
	} {
		linear := Must(stability.OfTableau(Must(rule.ParseTableau(text)), stability.Options{}))
		a := Must(linear.Analyse(t.Context(), stability.Question{}))
		near(t, text+" on the real axis", want[0], a.Limit.Threshold)
		near(t, text+" on the imaginary axis", want[1], a.Function.Imaginary.Threshold)
	}
}

func TestNoise(t *testing.T) {
	for text, want := range map[string][2]float64{ // the limit, and ⟨x x⟩ at h = 1/2
		"x -= h*(f'(x)*(1+xi) + eta)":                   {1, 0.5},
		"r = 1 + xi; x -= h*(sin(x)*r + eta)":           {1, 0.5},
		"x -= h*(x*xi^2 + eta)":                         {2.0 / 3, 1},
		"x += -h*x + sqrt(h/2)*(xi+old); old = xi":      {2, 1},
		"x += -h*f'(x) + xi":                            {2, 4.0 / 3},
		"x += -h*f'(x) + xi*eta":                        {2, 4.0 / 3},
		"y = x - h*y + sqrt(h)*xi; x = y":               {math.Inf(1), 0.4},
		"x = x - h*(x + x^2) + sqrt(2*h)*(1 + x)*xi/10": {2, 0.04 / 3},
	} {
		a := Must(ofRule(text, "xi", "eta").Analyse(t.Context(), stability.Question{Step: 0.5}))
		near(t, text+": the limit", want[0], a.Limit.Threshold)
		near(t, text+": the number", want[1], a.AtStep.Covariance[0][0])
		near(t, text+": the formula", want[1], Must(a.Moments[0].Value.Evaluate(map[string]float64{"h": 0.5})))
	}
}

func TestTheDecayAtAStep(t *testing.T) {
	momentum := Must(ofRule("momentum").With(map[string]float64{"mu": 0.5}))
	for step, want := range map[float64][2]float64{ // from λ² − (3/2 − h)·λ + 1/2
		0.01: {-math.Log(0.745+math.Sqrt(0.745*0.745-0.5)) / 0.01, 0},
		0.5:  {math.Ln2, math.Pi / 2},
		3.75: {-math.Ln2 / 3.75, 0},
	} {
		a := Must(momentum.Analyse(t.Context(), stability.Question{Step: step}))
		near(t, "the decay rate", want[0], a.AtStep.Decay)
		near(t, "its formula", want[0], Must(a.Oscillator.Decay.Evaluate(map[string]float64{"h": step})))
		near(t, "the frequency", want[1], a.AtStep.Frequency)
	}
}

func TestWithKnowsItsParameters(t *testing.T) {
	linear := ofRule("x -= h*(k*x + a*x^3)")
	_, err := linear.With(map[string]float64{"kk": 1})
	Fails(t, "a misspelt name", err, "kk is no free parameter")
	_, err = linear.With(map[string]float64{"k": math.NaN()})
	Fails(t, "no number", err, "finite")
	z := []float64{1}
	Equal(t, "a step", nil, Must(Must(linear.With(map[string]float64{"k": 1, "a": 2})).Stepper(0.25, 1, 0))(z))
	Equal(t, "the state", []float64{0.25}, z)

	opts := stability.Options{Curvature: []algebra.Expr{Must(algebra.Parse("c"))}}
	descent := Must(stability.OfRule(Must(rule.Parse("gd", rule.Options{})), opts))
	_, high, _ := Must(descent.With(map[string]float64{"c": 4})).Curvatures()
	Equal(t, "the curvature", 4.0, high)
}

func TestSteppersAgreeWithTheRuleAtEverySeed(t *testing.T) {
	r := Must(rule.Parse("x += -h*x + xi", rule.Options{Noise: []string{"xi"}}))
	linear := Must(stability.OfRule(r, stability.Options{}))
	after := func(advance func([]float64) error, err error) float64 {
		z := []float64{1}
		Equal(t, "a step", nil, Must(advance, err)(z))
		return z[0]
	}
	for seed := range uint64(3) {
		Equal(t, "the same noise", after(r.Stepper(0.5, seed)), after(linear.Stepper(0.5, 1, seed)))
	}
	Equal(t, "no noise", 0.5, after(linear.QuietStepper(0.5, 1)))
	for _, length := range []int{0, 2} {
		Fails(t, "the length", Must(linear.Stepper(0.5, 1, 1))(make([]float64, length)), "has the coordinates x")
	}
}

func TestLimitsReadBackFromJSON(t *testing.T) {
	for _, text := range []string{"gd", "proximal", "x = x/(1 - h)", "x += h*p; p = p"} {
		want := Must(ofRule(text).Limit(t.Context()))
		var got stability.Limit
		Equal(t, text, nil, json.Unmarshal(Must(json.Marshal(want)), &got))
		Equal(t, text, want, got)
	}
	var best stability.Best
	Equal(t, "a tuning", nil, json.Unmarshal(Must(json.Marshal(Must(ofRule("gd").Tune(t.Context())))), &best))
	near(t, "the best step", 1, best.Step)
	Equal(t, "no radius of Polyak's", true, math.IsNaN(best.Polyak))
}

// method is a linearisation, and a way to run the method that shares nothing with it.
type method struct {
	text    string
	linear  *stability.Linear
	stepper func(step float64) func(z []float64) error
}

func share(t *rapid.T) float64 { return float64(rapid.IntRange(1, 9).Draw(t, "tenths")) / 10 }

func randomRule(t *rapid.T) method {
	numbers := strings.NewReplacer("A", fmt.Sprint(share(t)), "B", fmt.Sprint(share(t)), "C", fmt.Sprint(share(t)))
	text := numbers.Replace(Pick(t,
		"v = A*v + h*F(x + B*v); x += v",
		"g = F(x); m = A*m + g; n = B*n + m; x += h*(n + C*g)",
		"n = F(x); v += h*(A*a + (1-A)*n); a = n; x += h*v + h^2*(1-A)*a",
		"p = exp(-A*h)*p + h*F(x); x += h*B*p",
		"y = x + h*(A*F(x) + B*F(y)); x = y",
		"u += h*(F(x) + A*y/2); v += h*(F(y) + B*x/2); x += h*u; y += h*v",
		"u += h*(F(x) + A*y/2); v = C*v + h*(F(y) + A*x/2); x += h*u; y += h*v",
	))
	concrete := Must(rule.Parse(text, rule.Options{Settings: []string{"F(x)=-x"}}))
	return method{text, ofRule(text), func(step float64) func([]float64) error { return Must(concrete.Stepper(step, 0)) }}
}

func randomTableau(t *rapid.T) method {
	diagonal, b := Pick(t, 0, share(t)/4), share(t)
	text := fmt.Sprintf("A = [[0,0,0],[%v,%v,0],[%v,%v,%[2]v]]; b = [%[5]v/2,%[5]v/2,1-%[5]v]",
		share(t), diagonal, share(t), share(t), b)
	tableau := Must(rule.ParseTableau(text))
	concrete := Must(tableau.On(nil, "F(x)=-x"))
	linear := Must(stability.OfTableau(tableau, stability.Options{}))
	return method{text, linear, func(step float64) func([]float64) error { return Must(concrete.Stepper(step, 0)) }}
}

func randomScheme(t *rapid.T) method {
	text := fmt.Sprintf("D(%v) V(%v) K(%v) D(1-%[1]v) V(1-%[2]v) K(1-%[3]v)", share(t), share(t), share(t))
	kinetic := fmt.Sprintf("p^2/2 + %v*x^2", Pick(t, 0, share(t)))
	system := Must(bracket.New([]string{"K=" + kinetic, "V=x^2/2", fmt.Sprintf("D=%v*s", Pick(t, 0, share(t)))}))
	s := Must(scheme.Parse(text))
	linear := Must(stability.OfScheme(system, s, stability.Options{}))
	return method{text + " on " + kinetic, linear, func(step float64) func([]float64) error {
		integrator := Must(numeric.New(system, s, step))
		return func(z []float64) error {
			_, err := integrator.Step(&numeric.State{X: z[:1], P: z[1:]})
			return err
		}
	}}
}

// grows reports whether a run leaves a ball that is a million times as large as its start, before it dies out.
func (m method) grows(step float64) bool {
	advance, z := m.stepper(step), []float64{1, 0.3, -0.7, 0.45}[:len(m.linear.Coordinates())]
	for range 30_000 {
		err := advance(z)
		if size := floats.Norm(z, 2); err != nil || size > 1e6 || size < 1e-30 {
			return size >= 1e-30
		}
	}
	return false
}

func TestPlainRunsStayBoundedJustBelowTheLimitAndGrowJustAbove(t *testing.T) {
	ctx := t.Context()
	Property(t, 60, func(t *rapid.T) {
		m := Pick(t, randomRule, randomTableau, randomScheme)(t)
		limit := Must(m.linear.Limit(ctx))
		const margin = 0.01
		below, above := min(limit.Threshold, 1e3)*(1-margin), limit.Threshold*(1+margin)
		if limit.Threshold > 0 && m.grows(below) {
			t.Errorf("%s grows at %v, with %+v", m.text, below, limit)
		}
		if limit.Further != nil {
			above = min(above, (limit.Threshold+limit.Further[0].Low)/2)
		}
		if limit.Threshold == 0 {
			above = 0.5
		}
		// A run of this length shows only a radius that is clearly above 1.
		const visible = 1 + 1e-3
		if limit.Threshold < limit.Horizon && !m.grows(above) {
			if radius := Must(m.linear.Radius(above)); radius <= 1 && limit.Threshold > 0 || radius > visible {
				t.Errorf("%s stays bounded at %v, with the radius %v and %+v", m.text, above, radius, limit)
			}
		}
	})
}

func TestAnyRuleGivesAnAnalysisOrAnError(t *testing.T) {
	factors := []string{
		"x", "p", "h", "h*x", "h*p", "xi", "F(x)", "f'(x)", "G(x,p)", "sqrt(h)", "exp(-h)", "1/h", "1/(1+h)", "sin(x)",
		"sqrt(1-exp(-h))", "cos(h)", "mu", "abs(x)", "sqrt(3)", "y",
	}
	Property(t, 300, func(t *rapid.T) {
		text := fmt.Sprintf("y = x + h*(%s); p = %s + %s; x = %s + h*(%s)", Sum(t, 1, factors...),
			Pick(t, "p", "p/2", "0"), Sum(t, 2, factors...), Pick(t, "x", "y"), Sum(t, 2, factors...))
		question := Pick(t, stability.Question{}, stability.Question{Step: 0.5}, stability.Question{Symbolic: true})
		ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
		defer cancel()
		r, err := rule.Parse(text, rule.Options{Noise: []string{"xi"}})
		if err != nil {
			return
		}
		linear, err := stability.OfRule(r, stability.Options{})
		if err == nil {
			_, err = linear.Analyse(ctx, question)
		}
		if _, isCrash := errors.AsType[runtime.Error](err); isCrash || ctx.Err() != nil {
			t.Errorf("%s: %v", text, err)
		}
	})
}
