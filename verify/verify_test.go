package verify_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/modified"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/verify"
)

var ctx = context.Background()

// anharmonic is the system of fig:conformal_scaling.
var anharmonic = Must(bracket.Master("p^2/2", "x^4/4+x^2/2", "(0.6+0.3*tanh(x^2))*s"))

func run(system *bracket.System, text string, opts verify.Options) map[string]verify.Check {
	checks := map[string]verify.Check{}
	for _, c := range Must(verify.Run(ctx, system, Must(scheme.Parse(text)), opts)).Checks {
		checks[c.Name] = c
	}
	return checks
}

func allPass(t *testing.T, what string, checks map[string]verify.Check) {
	t.Helper()
	Equal(t, "number of checks", 6, len(checks))
	for _, c := range checks {
		Equal(t, what+", "+c.Name+": "+c.Reason, verify.Pass, c.Status)
	}
}

var withinATenth = cmpopts.EquateApprox(0, 0.1)

func TestConformalScalingOfThePaper(t *testing.T) {
	for name, slope := range map[string]float64{"strang": 2, "yoshida4": 4} {
		checks := run(anharmonic, name, verify.Options{Time: 4, Start: &numeric.State{X: []float64{1.5}, P: []float64{0}}})
		allPass(t, name, checks)
		Equal(t, name, slope, checks["conformal-tracking"].Measured, withinATenth)
	}
}

func TestShadowingOrders(t *testing.T) {
	for _, c := range []struct {
		scheme     string
		cut, slope int
	}{{"strang", 0, 2}, {"strang", 2, 4}, {"strang", 4, 6}, {"strang", 6, 8}, {"K V D", 1, 2}, {"K V D", 2, 3}} {
		checks := run(anharmonic, c.scheme, verify.Options{Cut: &c.cut})
		allPass(t, fmt.Sprint(c), checks)
		Equal(t, fmt.Sprint(c), float64(c.slope), checks["shadowing-order"].Measured, withinATenth)
	}
}

func TestOneSchemeOfEachOrderIsMeasured(t *testing.T) {
	for name, order := range map[string]float64{"lie-trotter": 1, "mclachlan2": 2, "ruth3": 3, "blanes-moan4": 4, "yoshida6": 6, "yoshida8": 8} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			checks := run(anharmonic, name, verify.Options{Cut: new(0)})
			allPass(t, name, checks)
			Equal(t, "global order", order, checks["global-order"].Measured, cmpopts.EquateApprox(0, 0.15))
		})
	}
}

func TestOtherSystems(t *testing.T) {
	for damping, exact := range map[string]bool{"s/2": true, "3*s/t": true, "s*exp(-t^2)": true, "s^2/4": false, "0.3*|p|^2*s": false, "x1*p2*s": false} {
		checks := run(Must(bracket.Master("|p|^2/2", "x1^2/2+x2^4", damping)), "strang", verify.Options{Time: 1})
		allPass(t, damping, checks)
		Equal(t, damping+" keeps the rate", exact, checks["exact-rate"].Predicted == 0)
	}
}

func claimOf(text string) []algebra.Expr {
	series := Must(modified.Derive(ctx, anharmonic, Must(scheme.Parse(text)), 2))
	return []algebra.Expr{series.Hamiltonian(0), series.Hamiltonian(1), series.Hamiltonian(2)}
}

func TestTheChecksCanFail(t *testing.T) {
	changed := claimOf("strang")
	allPass(t, "the true H̃ as a claim", run(anharmonic, "strang", verify.Options{Claim: changed}))
	changed[2] = changed[2].Add(Must(algebra.Parse("p^2/1000")))
	metric := Must(bracket.Master("p^2/(2+2*x^2)", "x^2/2", "s/2"))
	for what, check := range map[string]verify.Check{
		"one changed coefficient": run(anharmonic, "strang", verify.Options{Claim: changed})["shadowing-order"],
		"a reversed stage order":  run(anharmonic, "D V K", verify.Options{Claim: claimOf("K V D")})["shadowing-order"],
		"order 4 of Strang":       run(anharmonic, "strang", verify.Options{ExpectOrder: 4})["global-order"],
		"the shear":               run(metric, "strang", verify.Options{Shear: []string{"K"}})["contact-form"],
		"inconsistent weights":    run(anharmonic, "K(1/2) V D", verify.Options{})["global-order"],
	} {
		Equal(t, what, verify.Fail, check.Status)
	}
}

// By app:catalogue the defect is −(τ/2) p ∂x(M⁻¹) p dx; here M⁻¹ = 1/(1+x²).
func TestTheDefectOfTheShear(t *testing.T) {
	const x, p, tau = 0.7, 1.3, 0.25
	model := flow.NewModel(Must(bracket.New([]string{"K=p^2/(2*(1+x^2))"})), Must(scheme.Parse("K")), []string{"K"})
	defect, _, err := model.Pullback(flow.State[float64]{X: []float64{x}, P: []float64{p}, S: 0.4}, []float64{1, 1, 1}, tau)
	Equal(t, fmt.Sprint("defect, ", err), []float64{-tau / 2 * p * p * (-2 * x / ((1 + x*x) * (1 + x*x))), 0, 0}, defect, cmpopts.EquateApprox(0, 1e-15))
}

func TestAnOrbitAtRestProvesNothing(t *testing.T) {
	checks := run(anharmonic, "strang", verify.Options{Start: &numeric.State{X: []float64{0}, P: []float64{0}}})
	for _, name := range []string{"global-order", "shadowing-order", "conformal-tracking", "exact-rate", "decay-law"} {
		Equal(t, name, verify.Inconclusive, checks[name].Status)
	}
}

// Each identity is proved against the paper's own right side; the file keeps what was derived.
func TestIdentities(t *testing.T) {
	var text strings.Builder
	for _, identity := range Must(verify.Identities(ctx)) {
		if identity.Err != nil {
			t.Errorf("%s: %v", identity.Name, identity.Err)
		}
		fmt.Fprintf(&text, "%s (%s)\n\t%s\n", identity.Name, identity.Source, identity.Statement)
		if identity.Derived != "" {
			fmt.Fprintf(&text, "\t→ %s\n", identity.Derived)
		}
	}
	Golden(t, "testdata/identities.golden", text.String())
}
