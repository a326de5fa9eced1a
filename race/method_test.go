package race_test

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/design"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/race"
	"github.com/bchcalc/bchcalc/rule"
)

func pendulumRace(methods ...race.Method) race.Race {
	system := Must(bracket.Master("p^2/2", "1-cos(x)", "0", bracket.Dim(1)))
	return race.Race{System: system, Start: numeric.State{X: []float64{1}, P: []float64{0}}, Time: 10, Methods: methods}
}

func ofRule(text string, settings ...string) race.Method {
	return race.OfRule(text, Must(rule.Parse(text, rule.Options{})), settings...)
}

func ofTableau(text string) race.Method { return race.OfTableau(text, Must(rule.ParseTableau(text))) }

func TestTableAndChoiceCountTheSameWork(t *testing.T) {
	const bogackiShampine = "0 |\n1/2 | 1/2\n3/4 | 0 3/4\n1 | 2/9 1/3 4/9\n| 2/9 1/3 4/9 0\n| 7/24 1/4 1/3 1/8"
	for _, c := range []struct {
		method race.Method
		forces int
	}{
		{race.OfScheme(scheme.Strang()), 1},
		{race.OfScheme(Must(scheme.Parse("chin4a"))), 4},
		{ofTableau("rk4"), 4},
		{ofTableau("dopri5"), 6},
		{ofTableau(bogackiShampine), 3},
		{ofRule("velocity-verlet"), 1},
		{ofRule("x = x + h/2*p; p = p + h*F(x); x = x + h/2*p", "F(x)=-sin(x)"), 1},
		{ofRule("y = x + h/2*p; q = p - h/2*V'(x); x = x + h*q; p = p - h*V'(y)"), 2},
		{ofRule("x = x + h/2*p; p = p - h*f'(x) + h^3*f''(x)*f'(x)/12; x = x + h/2*p"), 3},
	} {
		r := pendulumRace(c.method)
		runner, choice := Must(r.Table(t.Context())).Runners[0], Must(r.Choose(t.Context(), 1e-3))[0]
		Equal(t, c.method.Name+" in the table", c.forces, runner.Forces)
		Equal(t, c.method.Name+" in the choice", c.forces*choice.Steps, choice.Work)
	}
}

// On u′ = −v, v′ = u a step of RK4 multiplies u + iv by the Taylor polynomial of exp(ih).
func TestTableauErrsAsItsStabilityFunctionSays(t *testing.T) {
	rotation := Must(bracket.NewFields([]string{"A: u' = -v", "B: v' = u"}))
	r := race.Race{System: rotation, Start: numeric.State{X: []float64{1, 0}}, Time: 2 * math.Pi}
	r.Methods = []race.Method{ofTableau("rk4")}
	runner := Must(r.Table(t.Context())).Runners[0]
	for k, work := range runner.Work[:4] {
		steps := work / 4
		z := complex(0, r.Time/steps)
		miss := cmplx.Pow(1+z+z*z/2+z*z*z/6+z*z*z*z/24, complex(steps, 0)) - 1
		if want := max(math.Abs(real(miss)), math.Abs(imag(miss))); math.Abs(runner.Errors[k]/want-1) > 1e-4 {
			t.Errorf("%v steps err by %g, not by %g", steps, runner.Errors[k], want)
		}
	}
}

func TestSpellingsOfOneMethodErrAlike(t *testing.T) {
	heun := "a = -∇f(x); y = x + h*p; q = p + h*a; x = x + h*(p + q)/2; p = p + h*(a - ∇f(y))/2"
	r := race.Race{
		System: Must(bracket.Master("|p|^2/2", "-1/|x|", "0", bracket.Dim(2))),
		Start:  numeric.State{X: []float64{1, 0}, P: []float64{0, 1.1}},
		Time:   5,
		Methods: []race.Method{
			race.OfScheme(scheme.Strang()), ofRule("velocity-verlet"), ofTableau("heun"), ofRule(heun),
		},
	}
	runners := Must(r.Table(t.Context())).Runners
	for pair := range slices.Chunk(runners, 2) {
		for k, size := range pair[0].Errors[:5] {
			if !(math.Abs(pair[1].Errors[k]/size-1) < 1e-6) {
				t.Errorf("%s errs by %g, and %s by %g", pair[0].Name, size, pair[1].Name, pair[1].Errors[k])
			}
		}
	}
}

func TestCatalogueHasOneTableauForARival(t *testing.T) {
	r := pendulumRace()
	isTableau := func(c race.Choice) bool { return c.Kind == race.Tableau }
	choices := Must(r.Choose(t.Context(), 1e-8))
	rival := slices.IndexFunc(choices, isTableau)
	Equal(t, "one rival", true, rival >= 0 && !slices.ContainsFunc(choices[rival+1:], isTableau))
	rk4 := Must(pendulumRace(ofTableau("rk4")).Choose(t.Context(), 1e-8))[0]
	Equal(t, "it beats RK4", true, choices[rival].Work < rk4.Work)

	ofSchemes := Must(race.Choose(t.Context(), r.System, nil, r.Start, r.Time, 1e-8))
	Equal(t, "Choose lists only schemes", false, slices.ContainsFunc(ofSchemes, isTableau))
}

func TestRaceRefusesWithTheReason(t *testing.T) {
	for reason, method := range map[string]race.Method{
		"tableau gauss4 is implicit": ofTableau("gauss4"),
		"rule is implicit":           ofRule("implicit-midpoint"),
		"needs the same state":       ofRule("gd"),
		"write the force":            ofRule("p = p - h*sin(x); x = x + h*p"),
		"g has no value":             ofRule("p = p - h*g*f'(x); x = x + h*p"),
		"comes from OfScheme":        {},
	} {
		if _, err := pendulumRace(method).Table(t.Context()); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: the error is %v", reason, err)
		}
	}
}

func TestCatalogueRatesStrang(t *testing.T) {
	list := Must(race.Catalogue(t.Context(), design.Lyndon))
	strang := list[slices.IndexFunc(list, func(l race.Listed) bool { return l.Name == "strang" })]
	Equal(t, "stages", 1, strang.StageCount)
	Equal(t, "the leapfrog's limit", true, math.Abs(strang.LimitPerForce-2) < 1e-9)
}
