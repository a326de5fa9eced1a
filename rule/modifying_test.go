package rule_test

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/rule"
)

// Chartier, Hairer and Vilmart (2007) give both series.
func TestTheModifyingMidpointRuleIsThePublishedOne(t *testing.T) {
	const (
		s3 = "(-(b*c*u^2 + a*c*v^2 + a*b*w^2)/12)"
		s5 = "(6*" + s3 + "^2/5 + a*b*c*(b*u^2*w^2 + c*v^2*u^2 + a*w^2*v^2)/60)"
	)
	midpoint := Must(rule.ParseTableau("implicit-midpoint"))
	body := Must(bracket.NewFields([]string{"A: u' = a*v*w; v' = b*w*u; w' = c*u*v"}))
	field := Must(rule.Modify(context.Background(), Must(midpoint.On(body)), 6)).Series.Field
	for k, factor := range []string{"1", "0", s3, "0", s5, "0"} {
		for i, velocity := range []string{"a*v*w", "b*w*u", "c*u*v"} {
			want := Must(algebra.Parse(velocity + "*" + factor))
			Equal(t, fmt.Sprint("h^", k), nil, algebra.Compare(want, Must(algebra.Parse(field[k][i].String()))))
		}
	}
	trees := Must(midpoint.Modifying(context.Background(), 4))
	Equal(t, "trees", "[[{F 1}] [] [{F''(F,F) 1/24} {F'(F'(F)) -1/12}] []]", fmt.Sprint(trees))
}

// Euler's method on its modifying field is Taylor's.
func TestGradientDescentGetsTaylorsSeriesAndALoss(t *testing.T) {
	modifying := Must(rule.Modify(context.Background(), Must(rule.Parse("gd", rule.Options{})), 3))
	system := Must(bracket.Master("0", "f(x)", "0"))
	Equal(t, "powers of the loss", 2, len(modifying.Series.Loss))
	Equal(t, "the loss", Must(system.Evaluate("-|∇f|^2/4")).String(), modifying.Series.Loss[1].String())
	Equal(t, "trees", "[[{F 1}] [{F'(F) 1/2}] [{F''(F,F) 1/6} {F'(F'(F)) 1/6}]]",
		fmt.Sprint(Must(Must(rule.ParseTableau("euler")).Modifying(context.Background(), 3))))
}

func TestARuleAndItsTableauHaveOneModifyingField(t *testing.T) {
	fieldOf := func(r *rule.Rule) string {
		return fmt.Sprint(Must(rule.Modify(context.Background(), r, 5)).Series.Field)
	}
	asRule := Must(rule.Parse("k = F(x); x = x + h*F(x + h*k/2)", rule.Options{}))
	Equal(t, "the field", fieldOf(Must(Must(rule.ParseTableau("midpoint")).On(nil))), fieldOf(asRule))
}

// Each rule solves x' = −x³, whose flow from 1 is 1/√(1 + 2t).
func TestImprovedRulesHaveTheirOrder(t *testing.T) {
	for text, setting := range map[string]string{
		"gd":                                 "f(x)=x^4/4",
		"proximal":                           "f(x)=x^4/4",
		"x = x + h*(F(x) + F(x + h*F(x)))/2": "F(x)=-x^3",
		"x = x - c*h*x^3":                    "c=1",
		"y = x - h*x^3/2; x = x - c*h*y^3":   "c=1",
		"x = x + h*(0.166667*F(x) + 0.833333*F(x + 0.6001*h*F(x)))": "F(x)=-x^3",
	} {
		// The settings come after the improvement, so that With is tested too.
		improved := Must(Must(Must(rule.Parse(text, rule.Options{})).Improved(context.Background(), 4)).With(0, setting))
		miss := func(steps int) float64 {
			z, step := []float64{1}, Must(improved.Stepper(1/float64(steps), 1))
			for range steps {
				Equal(t, "a step", nil, step(z))
			}
			return z[0] - 1/math.Sqrt(3)
		}
		if order := math.Log2(miss(128) / miss(256)); !(math.Abs(order-4) < 0.1) {
			t.Errorf("%s has the order %v", text, order)
		}
	}
}
