package sampled_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/sampled"
)

var ctx = context.Background()

func ExampleOfScheme() {
	system := Must(bracket.Master("|p|^2/2", "f(x)", "gamma*s"))
	aboba, _ := scheme.Langevin("ABOBA")
	series := Must(sampled.OfScheme(ctx, system, aboba, sampled.Options{Temperature: Must(algebra.Parse("T"))}))
	fmt.Println(series.Potential[2])
	// Output: T*laplacian(f(x))/8
}

func word(text string) scheme.Scheme {
	if s, ok := scheme.Langevin(text); ok {
		return s
	}
	return Must(scheme.Parse(text))
}

func ofScheme(stages string, dim int, order *int, terms ...string) (*sampled.Series, error) {
	system := Must(bracket.New(append(terms, "D=gamma*s"), bracket.Dim(dim)))
	return sampled.OfScheme(ctx, system, word(stages), sampled.Options{Temperature: Must(algebra.Parse("T")), Order: order})
}

func ofRule(text string, order *int, settings ...string) (*sampled.Series, error) {
	noise := []string{"xi"}
	if strings.Contains(text, "zeta") {
		noise = append(noise, "zeta")
	}
	r := Must(rule.Parse(text, rule.Options{Noise: noise, Settings: settings}))
	return sampled.OfRule(ctx, r, sampled.Options{Order: order})
}

func same(t *testing.T, what string, want []string, got []algebra.Expr) {
	t.Helper()
	Equal(t, what+": powers", len(want), len(got))
	for k := range min(len(want), len(got)) {
		difference := Must(algebra.Parse(fmt.Sprintf("(%s) - (%v)", want[k], got[k])))
		Equal(t, fmt.Sprint(what, ": h^", k), "0", difference.String())
	}
}

const kinetic = "K=|p|^2/2"

// On an oscillator the stationary variance solves a Lyapunov equation: OBABO has T/(c(1 − ch²/4m)), OABAO has
// T(1 − ch²/4m)/c, and BAOAB and ABOBA have T/c.
func TestOscillatorsHaveTheirExactVariances(t *testing.T) {
	for stages, want := range map[string][]string{
		"BAOAB": {"c*x^2/2", "0", "0", "0", "0", "0", "0"},
		"ABOBA": {"c*x^2/2", "0", "0", "0", "0", "0", "0"},
		"OBABO": {"c*x^2/2", "0", "-c^2*x^2/(8m)", "0", "0", "0", "0"},
		"OABAO": {"c*x^2/2", "0", "c^2*x^2/(8m)", "0", "c^3*x^2/(32m^2)", "0", "c^4*x^2/(128m^3)"},
	} {
		same(t, stages, want, Must(ofScheme(stages, 1, new(6), "K=p^2/(2m)", "V=c*x^2/2")).Potential)
	}
	// Euler's rule has 2T/(c(2 − ch)), and the implicit one 2T/(c(2 + ch)).
	for text, want := range map[string][]string{
		"x = x - h*c*x + sqrt(2*h*T)*xi":                   {"c*x^2/2", "-c^2*x^2/4", "0", "0"},
		"y = x - h*c*y + sqrt(2*h*T)*xi; x = y":            {"c*x^2/2", "c^2*x^2/4", "0", "0"},
		"x = x - h*c*x + sqrt(h*T/2)*(xi + old); old = xi": {"c*x^2/2", "0", "0", "0"},
		"x = exp(-h)*x + sqrt(T*(1 - exp(-2*h)))*xi":       {"x^2/2", "0", "0", "0"},
	} {
		same(t, text, want, Must(ofRule(text, new(3))).Potential)
	}
}

func TestEachMassWeighsItsDirection(t *testing.T) {
	const potential = "V=x1^2*x2^2"
	want := []string{"x1^2*x2^2", "0", "T*(x2^2/a + x1^2/b)/2 - (x1^2*x2^4/a + x1^4*x2^2/b)/2"}
	same(t, "one drift", want, Must(ofScheme("OBABO", 2, nil, "K=p1^2/(2a)+p2^2/(2b)", potential)).Potential)
	const twoDrifts = "D(1/2) V(1/2) K L V(1/2) D(1/2)" // which no general formula covers
	same(t, "two drifts", want, Must(ofScheme(twoDrifts, 2, nil, "K=p1^2/(2a)", "L=p2^2/(2b)", potential)).Potential)
}

// At high friction OBABO is Euler's rule with the step h²/2, and BAOAB is the rule that shares its draws.
func TestSchemesAreTheirOverdampedRules(t *testing.T) {
	for stages, text := range map[string]string{
		"OBABO": "x = x - h*x^3/2 + sqrt(h*T)*xi",
		"BAOAB": "x = x - h*x^3/2 + sqrt(h*T)*(xi + old)/2; old = xi",
	} {
		var want []string
		for _, power := range Must(ofRule(text, new(3))).Potential {
			want = append(want, power.String(), "0")
		}
		same(t, stages, want, Must(ofScheme(stages, 1, new(7), kinetic, "V=x^4/4")).Potential)
	}
}

func TestEveryFormOfARuleSamplesAlike(t *testing.T) {
	euler := []string{"f(x)", "T*f''(x)/2 - f'(x)^2/4"}
	obabo := []string{"f(x)", "0", "T*f''(x)/4 - f'(x)^2/8"}
	const friction = "v = c*v + sqrt(T*(1 - c^2))*"
	for text, want := range map[string][]string{
		"g = f'(x) + sqrt(2*T/h)*xi; x = x - h*g":        euler,
		"x = x - h*f'(x) + w; w = sqrt(2*h*T)*xi":        euler,
		"x = x - h*a + sqrt(h*T)*(xi + zeta); a = f'(x)": euler,
		"c = exp(-gamma*h/2); " + friction + "xi; v = v - h/2*f'(x); x = x + h*v; v = v - h/2*f'(x); " +
			friction + "zeta": obabo,
		// Brünger, Brooks and Karplus's rule, with the friction at the new momentum.
		"w = (1 - gamma*h/2)*v + sqrt(T*gamma*h/2)*old - h/2*f'(x); x = x + h*w; " +
			"u = w - h/2*f'(x) - gamma*h*u/2 + sqrt(T*gamma*h/2)*xi; v = u; old = xi": obabo,
	} {
		same(t, text, want, Must(ofRule(text, nil)).Potential)
	}
}

func TestTheCureCancelsTheFirstBias(t *testing.T) {
	for _, stages := range []string{"ABOBA", "OBABO", "OABAO", "V K D", "V(1/3) K(1/2) D K(1/2) V(2/3) K(1/5)"} {
		for dim, potential := range []string{"f(x)", "x^4 - x^3", "f(x)"} {
			cure := Must(ofScheme(stages, dim, nil, kinetic, "V="+potential)).Cure
			cured := Must(ofScheme(stages, dim, new(2), kinetic, "V="+cure[0].Formula.String()))
			potential = strings.Replace(potential, "(x)", map[bool]string{false: "(x)", true: "(x1,x2)"}[dim == 2], 1)
			same(t, fmt.Sprint(stages, dim), []string{potential, "0", "0"}, cured.Potential)
		}
	}
}

func TestAWrongTemperatureShowsAsAFactor(t *testing.T) {
	for _, c := range []struct {
		text, temperature, factor string
		settings                  []string
	}{
		{"x = x - h*∇f(x) + sqrt(h*T)*xi", "T", "2", nil},
		{"x = x - h*∇f(x) + sqrt(h*T)*xi", "3", "2", []string{"T=3", "f(x)=x^4"}},
		{"x = x - h*∇f(x) + sqrt(2*h*k*T)*xi", "T*k", "1", nil},
		{"v = c*v + sqrt(T*(1 - c))*xi - h*f'(x); x = x + h*v", "T", "2", nil},
		{"x = x - 0.333333*h*∇f(x) + sqrt(2*h*T/3)*xi", "T", "1", nil},
		{"b = mu*b + ∇f(x) + sigma*xi/sqrt(h); x = x - h*b", "-sigma^2/(2*(mu - 1))", "1", nil},
		{"x = x + h/2*∇logp(x) + sqrt(h)*xi", "1", "-1", nil},
		{"x = x - h*D*beta*∇f(x) + sqrt(2*h*D)*xi", "1/beta", "1", nil},
	} {
		series := Must(ofRule(c.text, nil, c.settings...))
		same(t, c.text, []string{c.temperature, c.factor}, []algebra.Expr{series.Temperature, *series.Factor})
	}
}

// BAOAB is written in many ways, and GJF has the same positions at high friction.
func TestRulesWithMomentaAreTakenAtHighFriction(t *testing.T) {
	const before, after = "v = v - h/2*f'(x); x = x + h/2*v; ", "; x = x + h/2*v; v = v - h/2*f'(x)"
	for _, text := range []string{
		before + "v = exp(-gamma*h)*v + sqrt(T*(1 - exp(-2*gamma*h)))*xi" + after,
		before + "v = exp(-h/tau)*v + sqrt(T*(1 - exp(-2*h/tau)))*xi" + after,
		"b = 1/(1 + gamma*h/2); a = (1 - gamma*h/2)*b; w = sqrt(2*gamma*T*h)*xi; " +
			"y = x + b*h*v - b*h^2/2*f'(x) + b*h/2*w; v = a*v - h/2*(a*f'(x) + f'(y)) + b*w; x = y",
	} {
		series := Must(ofRule(text, new(2)))
		same(t, text, []string{"f(x)", "0", "0", "T", "1"}, append(series.Potential, series.Temperature, *series.Factor))
	}
}

func TestKinksAndCurrentsAreNamed(t *testing.T) {
	Equal(t, "a kink", true, Must(ofScheme("BAOAB", 0, nil, kinetic, "V=abs(x)")).HasKink)
	Equal(t, "in a rule", true, Must(ofRule("x = x - h*f'(x) + sqrt(2*h)*xi", nil, "f(x)=abs(x)")).HasKink)
	Equal(t, "in a plane", true, Must(ofScheme("OBABO", 2, nil, kinetic, "V=(|x|-1)^2")).HasKink)
	Equal(t, "no kink", false, Must(ofScheme("BAOAB", 1, nil, kinetic, "V=sqrt(1+x^2)")).HasKink)
	// The mean of f′·f″² over a period is 0 for an even f, and not for this one.
	Equal(t, "a current", sampled.Current, Must(ofScheme("BAOAB", 1, nil, kinetic, "V=cos(x)+sin(2x)")).Stop.Reason)
	Equal(t, "none", 5, len(Must(ofScheme("BAOAB", 1, nil, kinetic, "V=cos(x)+cos(2x)")).Potential))
}

// Chin's scheme has the order 4, whether its force gradient is a commutator or a term of its own.
func TestAForceGradientLeavesNoBiasInTheSecondPower(t *testing.T) {
	const stages = "D V(1/6) K(1/2) V(2/3) G(-h^2/72) K(1/2) V(1/6)"
	for dim, potentials := range [][]string{{"V=f(x)", "G=|∇f|^2"}, {"V=x^4/4", "G=x^6"}} {
		series := Must(ofScheme(stages, dim, new(2), append(potentials, kinetic)...))
		same(t, stages, []string{potentials[0][2:], "0", "0", "1"}, append(series.Potential, *series.Factor))
	}
}

// Between two frictions, a scheme of the order 4 has no bias below h⁴, unless a digit is wrong.
func TestRoundedDecimalsAreNoBias(t *testing.T) {
	const yoshida = "D V(0.6756035959798289) K(1.3512071919596578) V(-0.17560359597982883) K(-1.7024143839193153) " +
		"V(-0.17560359597982883) K(1.3512071919596578) V(0.6756035959798289)"
	for _, c := range []struct {
		series *sampled.Series
		first  int
	}{
		{Must(ofScheme(yoshida, 0, nil, kinetic, "V=f(x)")), 4},
		{Must(ofScheme(strings.Replace(yoshida, "0.6756035", "0.6756036", 2), 0, nil, kinetic, "V=f(x)")), 2},
		{Must(ofRule("x = x - h*∇f(x) + 0.70710678*sqrt(h*T)*(xi + old); old = xi", nil)), 2},
	} {
		first, _ := c.series.FirstCorrection()
		Equal(t, "the first correction", c.first, first)
		Equal(t, "the factor is 1", c.first != 2 || c.series.Positions != nil, c.series.Factor.String() == "1")
	}
}

// Without the drift T·D′, the flux D·f′·ρ + T·(D·ρ)′ vanishes for ρ = exp(−f/T)/D.
func TestAVaryingDiffusionNeedsItsDrift(t *testing.T) {
	const noise = " + sqrt(2*h*T*D(x))*xi"
	same(t, "without", []string{"f(x) + T*log(D(x))"}, Must(ofRule("x = x - h*D(x)*f'(x)"+noise, new(0))).Potential)
	same(t, "with", []string{"f(x)"}, Must(ofRule("x = x - h*D(x)*f'(x) + h*T*D'(x)"+noise, new(0))).Potential)
}

func TestAnUnknownForceIsTheSlopeOfAPotential(t *testing.T) {
	for text, slope := range map[string]string{"x + h*force(x)": "-V'(x)", "x - h*dU(x)": "V'(x)"} {
		series := Must(ofRule("x = "+text+" + sqrt(2*h*T)*xi", nil))
		same(t, text, []string{"V(x)", "T*V''(x)/2 - V'(x)^2/4", slope}, append(series.Potential, series.Force.Formula))
	}
}

func TestIndependentAndGaussianDirectionsHaveClosedForms(t *testing.T) {
	alone := Must(ofScheme("BAOAB", 1, new(4), kinetic, "V=x^4")).Potential[4].String()
	want := strings.ReplaceAll(alone, "x", "x1") + "+" + strings.ReplaceAll(alone, "x", "x2")
	same(t, "two quartics", []string{want}, Must(ofScheme("BAOAB", 2, new(4), kinetic, "V=x1^4+x2^4")).Potential[4:])
	// For the drift −A·x, Euler's rule has the inverse covariance A − h·A²/2.
	const gaussian = "a, b = a - h*(2*a + b) + sqrt(2*h)*xi, b - h*(a + 2*b) + sqrt(2*h)*zeta"
	same(t, gaussian, []string{"a^2 + a*b + b^2", "-(5*a^2 + 8*a*b + 5*b^2)/4"}, Must(ofRule(gaussian, nil)).Potential)
}

func TestASettingMayHoldTheStepOfTheRule(t *testing.T) {
	series := Must(ofRule("x = x - dt*∇f(x) + sqrt(2*dt*T)*xi", new(1), "f(x)=x^4/4 + dt*x^6/4 - 3*dt*T*x^2/2"))
	same(t, "the cure", []string{"x^4/4", "0"}, series.Potential)
}

func TestTheFrictionIsFoundBehindASetting(t *testing.T) {
	const text = "v = v - h*f'(x); x = x + h/2*v; v = a*v + sqrt((1 - a^2)*T)*xi; x = x + h/2*v"
	for setting, want := range map[string]sampled.Friction{
		"a=exp(-gamma*h)": {Name: "gamma", Power: -1}, "a=exp(-2*h)": {Name: "a"}, "a=1/2": {},
	} {
		Equal(t, setting, want, Must(ofRule(text, new(0), setting)).Friction)
	}
}

// OBABO has its bias at every friction and in all units, however many digits they have.
func TestLongDecimalsHideNoBias(t *testing.T) {
	const kicks = "; v = v - h*f'(x)/2/m; x = x + h*v; v = v - h*f'(x)/2/m"
	for text, settings := range map[string][]string{
		"v = 0.998002*v + 0.063182*sqrt(T/m)*xi":                {"m=1"},
		"c = exp(-gamma*h); v = c*v + sqrt((1 - c^2)*kT/m)*xi":  {"kT=2.494339", "m=15.9994"},
		"c = exp(-gamma*h); v = c*v + sqrt((1 - c^2)*k*T/m)*xi": {"f(x)=0.123456*x^4"},
	} {
		first, ok := Must(ofRule(text+kicks, nil, settings...)).FirstCorrection()
		Equal(t, text, true, ok && first == 2)
	}
	const respa = "S(0.5) F(0.166667) K(0.333333) F(0.333333) K(0.166667) D K(0.166667) F(0.333333) K(0.333333) " +
		"F(0.166667) S(0.5)"
	Equal(t, "the factor", "1", Must(ofScheme(respa, 0, nil, kinetic, "S=g(x)", "F=f(x)")).Factor.String())
}

// The variance of x ← e^(−h)·x + √(2h)·ξ is 1 + h + …, which the further drift −h·x takes back to 1.
func TestTheCureOfAWrittenDriftIsAdded(t *testing.T) {
	cure := Must(ofRule("x = exp(-h)*x + sqrt(2*h)*xi", nil)).Cure[0]
	same(t, "the cure", []string{"-h*x^2/2"}, []algebra.Expr{cure.Formula})
}

// The h⁴ of BAOAB holds the integral of f′·f″², which is no polynomial in the derivatives of f.
func TestTheSeriesStopsWhereItIsNotLocal(t *testing.T) {
	for dim := range 3 {
		series := Must(ofScheme("BAOAB", dim, new(6), kinetic, "V=f(x)"))
		Equal(t, "powers", 4, len(series.Potential))
		Equal(t, "reason", sampled.NotLocal, series.Stop.Reason)
		Equal(t, "a slope", dim == 1, series.Stop.Slope != nil)
	}
}

func TestWhatHasNoSampledPotentialIsRefused(t *testing.T) {
	for says, terms := range map[string][]string{
		"constant masses": {"K=p^4", "V=f(x)"},
		"mixes positions": {"K=p^2/(1+x^2)", "V=f(x)"},
		"holds the time":  {kinetic, "V=t*x^2"},
	} {
		_, err := ofScheme("BAOAB", 1, nil, terms...)
		Fails(t, says, err, says)
	}
	for text, says := range map[string]string{
		"x = x - h*(f'(x) + xi)": "scales as √h",
		"p = p - h*f'(x) + h*gamma*p + sqrt(2*gamma*h)*xi; x = x + h*p": "neither stays nor fades",
		"r = r - h*f'(x) - h*C*r + sqrt(2*(C - B)*h)*xi; x = x + h*r":   "must be one parameter",
		"v = v - h*f'(x) - h*T*v + T*sqrt(2*h)*xi; x = x + h*v":         "must be one parameter",
		"x = x - h*f'(x) + xi":                                      "do not shrink",
		"v = v - h*v - h*f'(x) + sqrt(2*h)*xi; x = x + h*v":         "must be one parameter",
		"x = x - h*f'(x) + sqrt(2*h)*tanh(xi)":                      "other than as a polynomial",
		"b = 2*b + f'(x); x = x - h*b + sqrt(h)*xi":                 "neither stays nor fades",
		"x, y = x - h*(x - y) + sqrt(h)*xi, y - h*y + sqrt(h)*zeta": "no potential is found",
	} {
		_, err := ofRule(text, nil)
		Fails(t, text, err, says)
	}
}
