package report

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/design"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/modified"
	"github.com/bchcalc/bchcalc/race"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/stability"
	"github.com/bchcalc/bchcalc/trotter"
	"github.com/bchcalc/bchcalc/verify"
)

func TestARuleOpensWithItsOrderAndStructure(t *testing.T) {
	for lines, want := range map[string]string{
		"p = p - h*f'(x); x = x + h*p":  "Order Structure Preserves Splitting Rule Assumed x' p' H̃,",
		"b = mu*b + f'(x); x = x - h*b": "Order Slaved Rule Assumed x' Modified",
	} {
		r := Must(rule.Parse(lines, rule.Options{}))
		series := Must(rule.Leading(t.Context(), r))
		result := Rule{r, series, Must(r.Preserves(t.Context(), series))}
		Equal(t, lines, want, openings(written(t, "text", result)))
	}
}

func TestStabilityOpensWithWhatWasAsked(t *testing.T) {
	text := func(lines string, opts rule.Options, q stability.Question) string {
		r := Must(rule.Parse(lines, opts))
		linear := Must(stability.OfRule(r, stability.Options{}))
		analysis := Must(linear.Analyse(t.Context(), q))
		return written(t, "text", &Stability{Linearised{linear, method.Rule{Rule: r}}, analysis})
	}
	// Gradient descent multiplies x by 1 − h.
	plain := text("x = x - h*x", rule.Options{}, stability.Question{Step: 0.9})
	Equal(t, "at a step", "Limit Step Decay Rule One", openings(plain))
	holds(t, plain, "every step below 2 is stable")
	holds(t, plain, "the radius 0.1, or 1 steps for each digit")
	// The mean square v becomes ((1 − h)² + h²)·v + h², which is bounded for h < 1.
	noise := rule.Options{Noise: []string{"xi", "eta"}}
	noisy := text("x = x - h*(x*(1+xi) + eta)", noise, stability.Question{})
	Equal(t, "with noise", "Stationary Limit Rule Noise One", openings(noisy))
	holds(t, noisy, "every step below 1 is stable")
	holds(t, noisy, "⟨x x⟩ = h/(2 - 2*h)")
}

func TestALimitClaimsNoMoreThanWasSearched(t *testing.T) {
	inf := math.Inf(1)
	for want, limit := range map[string]stability.Limit{
		"none: every step is stable":                                    {Threshold: inf, Horizon: inf},
		"0: small steps are not stable":                                 {Horizon: inf},
		"every step below 2 is stable":                                  {Threshold: 2, Horizon: inf},
		"every step below 2 is stable, and the search ended there":      {Threshold: 2, Horizon: 2},
		"every step below 2 is stable Steps above 8 were not searched.": {Threshold: 2, Horizon: 8},
	} {
		var text strings.Builder
		writeLimit(&text, limit)
		Equal(t, "the limit", strings.Fields("Limit "+want), strings.Fields(text.String()))
	}
}

func TestAnAuditOpensWithTheOrderAndTheSlip(t *testing.T) {
	audit := &Order{Accuracy: bch.Accuracy{Order: 2, Norm: 1}, Slip: &bch.Slip{Description: "a sign", Order: 4}}
	Equal(t, "exact weights", "Order Slip Scheme Symmetric Stages Backward Error", openings(written(t, "text", audit)))
	audit = &Order{Accuracy: bch.Accuracy{Order: 2, Norm: math.NaN(), Tolerance: 1e-8}}
	Equal(t, "open weights", "Order Scheme Tolerance Symmetric Stages", openings(written(t, "text", audit)))
}

func TestOnlyTheLargestResidualsAreListedButEveryEquation(t *testing.T) {
	var conditions []bch.Condition
	for size := 1; size <= 15; size++ {
		residual := Must(algebra.Parse(fmt.Sprint(-size)))
		conditions = append(conditions, bch.Condition{Bracket: fmt.Sprint("C", size), Residual: residual})
	}
	var residuals, equations strings.Builder
	new(Order).writeConditions(&residuals, conditions, false)
	lines := strings.Split(residuals.String(), "\n")
	Equal(t, "the first", []string{"C15", "-15"}, strings.Fields(lines[0]))
	Equal(t, "the last", []string{"C4", "-4"}, strings.Fields(lines[11]))
	holds(t, lines[12], "and 3 smaller ones")
	new(Order).writeConditions(&equations, conditions, true)
	Equal(t, "the equations", 15, strings.Count(equations.String(), " = 0\n"))
}

func TestChecksComeBeforeTheSetup(t *testing.T) {
	check := verify.Check{Name: "global-order", Predicted: 2, Measured: math.NaN(), Steps: []float64{8, 4, 2, 1}}
	r := Must(rule.Parse("x = x - h*x", rule.Options{}))
	text := written(t, "text", RuleVerification{Rule: r, Report: &verify.Report{Checks: []verify.Check{check}}})
	Equal(t, "the parts", "check global-order Rule", openings(text))
	holds(t, strings.Join(strings.Fields(text), " "), "global-order 2 - slope for h from 4 to 1")
}

func TestATrotterCountComesFirstAndItsBoundIsRoundedUp(t *testing.T) {
	system, strang := Must(bracket.NewOperators([]string{"A=X0/3", "B=Z0/7"})), scheme.Strang()
	series := Must(modified.Derive(t.Context(), system, strang, 2))
	m := &Modified{System: system, Scheme: strang, Splitting: splitting.Bind(system, strang), Series: series}
	for goal, want := range map[trotter.Goal]string{
		{}:                         "Scheme Terms H̃ H̃ Sizes Bound",
		{Time: 1, Tolerance: 1e-4}: "Steps Needed Cost Sizes Bound Scheme Terms H̃ H̃",
	} {
		m.Budget = (*Budget)(Must(trotter.Assess(t.Context(), system, strang, series, goal)))
		Equal(t, "the parts", want, openings(written(t, "text", m)))
	}
	var printed float64
	Must(fmt.Sscanf(m.Budget.formula(), "%g h³", &printed))
	if bound := m.Budget.Bound.Constant; printed < bound || printed > bound*(1+2e-6) {
		t.Errorf("the bound %v is printed as %v", bound, printed)
	}
}

func TestTheBestOfEachWayToSplitIsListed(t *testing.T) {
	var products Products
	for rank := 1; rank <= 14; rank++ {
		product := race.Product{Name: fmt.Sprint("s", rank), Splitting: "groups"}
		if rank >= 13 {
			product.Splitting = "strings"
		}
		products.List = append(products.List, product)
	}
	Equal(t, "the rows", "The scheme s1 s2 s3 s4 s5 s6 s7 s8 s9 s10 s13 Each", openings(written(t, "text", products)))
}

func TestAFitSaysWhenItIsWorthless(t *testing.T) {
	for _, c := range []struct {
		fit, sameOrder, anyOrder float64
		advice                   string
	}{
		{0.5, 1, 1, "lose the orbit"},
		{1e-15, 1e-14, 1e-14, "that of rounding"},
		{1e-6, 1.05e-6, 1e-6, "gains nothing; use other"},
		{1e-6, 1e-5, 1e-7, "other, of another order, is better still"},
		{1e-6, 1e-5, 1e-5, "half of it"}, // a good fit ends with its table
	} {
		comparison := design.Comparison{
			Error:     c.fit,
			SameOrder: design.Rival{Name: "same", Error: c.sameOrder},
			AnyOrder:  design.Rival{Name: "other", Error: c.anyOrder},
		}
		var text strings.Builder
		writeFit(&text, &design.Fitted{AtStep: comparison, AtHalfStep: comparison}, 4)
		lines := strings.Split(strings.TrimSpace(text.String()), "\n")
		holds(t, lines[len(lines)-1], c.advice)
	}
}
