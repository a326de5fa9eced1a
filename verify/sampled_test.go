package verify

import (
	"context"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/sampled"
)

func allHave(t *testing.T, what string, want Status, count int, r *Report) {
	t.Helper()
	Equal(t, what+": checks", count, len(r.Checks))
	for _, c := range r.Checks {
		Equal(t, what+": "+c.Name+": "+c.Reason, want, c.Status)
	}
}

func TestTheGridConfirmsTheBiasOfSchemes(t *testing.T) {
	system := Must(bracket.New([]string{"S=x^4/4+x/3", "F=2*x^2+sin(x)", "K=p^2/3", "D=s"}, bracket.Dim(1)))
	for _, stages := range []string{
		"S(1/2) F(1/2) K(1/2) D K(1/2) F(1/2) S(1/2)",
		"S(1/2) F(1/4) K(1/4) D(1/2) K(1/4) F(1/2) K(1/4) D(1/2) K(1/4) F(1/4) S(1/2)",
		"D S(1/2) F(1/4) K(1/2) F(1/2) K(1/2) F(1/4) S(1/2)",
		"D S(1/2) F(1/2) [S,[S,K]](1/48) K F(1/2) S(1/2)",
		"K(1/3) S K(1/3) F D K(1/3)",
	} {
		r := Must(RunSampled(t.Context(), system, Must(scheme.Parse(stages)), Must(algebra.Parse("0.8")), Options{}, 1))
		allHave(t, stages, Pass, 3, r)
	}
}

func TestTheGridConfirmsTheBiasOfRules(t *testing.T) {
	for _, text := range []string{
		"x = x - h*f'(x) + sqrt(h/2)*(xi + old); old = xi",
		"y = x - h*f'(y) + sqrt(h)*xi; x = y",
		"b = b/2 + f'(x) + sqrt(1/h)*xi; x = x - h*b",
		"v = (1 - gamma*h)*v - h*f'(x) + sqrt(2*gamma*h)*xi; x = x + h*v",
		"x = x - h*(1 + x^2)*f'(x) + 2*h*x + sqrt(2*h*(1 + x^2))*xi",
	} {
		opts := rule.Options{Noise: []string{"xi"}, Settings: []string{"f(x)=x^4/4+x^2/2", "gamma=1"}}
		r := Must(RunSampledRule(t.Context(), Must(rule.Parse(text, opts)), algebra.Expr{}, Options{}, 1))
		allHave(t, text, Pass, 3, r)
	}
}

// heldTo runs one scheme against the prediction for another.
func heldTo(predicted, run string, dim int) *Report {
	defer ring.Begin().End(nil)
	system := Must(bracket.Master("|p|^2/2", "|x|^4/4+|x|^2/2", "s", bracket.Dim(dim)))
	one, _ := scheme.Langevin(predicted)
	other, _ := scheme.Langevin(run)
	b := newBias(context.Background(), Options{}, 1, func(order *int) (*sampled.Series, error) {
		opts := sampled.Options{Temperature: Must(algebra.Parse("1")), Order: order}
		return sampled.OfScheme(context.Background(), system, one, opts)
	})
	b.sampler = schemeSampler(system, other, 1)
	b.variables, _ = splitting.StructureOf(system).State()
	return b.run()
}

func TestAWrongPredictionOfTheBiasFails(t *testing.T) {
	Equal(t, "a lower order", Fail, heldTo("BAOAB", "ABOBA", 1).Checks[0].Status)
	checks := heldTo("OBABO", "ABOBA", 1).Checks
	Equal(t, "another bias", []Status{Pass, Fail, Fail}, []Status{checks[0].Status, checks[1].Status, checks[2].Status})
	allHave(t, "sampled, and right", Pass, 1, heldTo("OABAO", "OABAO", 2))
	allHave(t, "sampled, and wrong", Fail, 1, heldTo("OABAO", "BAOAB", 2))
}

func TestAWideErrorBarIsNoPass(t *testing.T) {
	Equal(t, "narrow", Pass, comparison{predicted: 0.02, size: 0.02, bar: 0.001}.judge(1).Status)
	Equal(t, "wide", Inconclusive, comparison{predicted: 0.02, size: 0.02, bar: 0.004}.judge(1).Status)
}

func TestGaussHermiteHasTheNormalMoments(t *testing.T) {
	nodes, weights := gaussHermite(7)
	for power, want := range map[float64]float64{1: 0, 2: 1, 4: 3, 12: 10395} {
		got := 0.0
		for i, node := range nodes {
			got += weights[i] * math.Pow(node, power)
		}
		Equal(t, "a moment", want, got, cmpopts.EquateApprox(1e-12, 1e-12))
	}
}
