package verify_test

import (
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/verify"
)

func TestEachGoldenRuleFollowsItsModifiedEquation(t *testing.T) {
	for _, c := range Cases[struct {
		Name string
		Args []string
	}](t, "rules.json") {
		r := Must(rule.Parse(c.Args[2], rule.Options{}))
		for _, check := range Must(verify.RunRule(t.Context(), Must(r.With(1, Must(verify.RuleDefaults(r))...)), verify.Options{})).Checks {
			Equal(t, c.Name+": "+check.Name+": "+check.Reason, verify.Pass, check.Status)
		}
	}
}

// Strang's scheme on an oscillator that is a thousand times too fast for the usual time, in both spellings.
func TestRuleGetsTheCareOfAScheme(t *testing.T) {
	r := Must(rule.Parse("p = p - h/2*10^6*x; x = x + h*p; p = p - h/2*10^6*x", rule.Options{}))
	system := Must(bracket.Master("p^2/2", "10^6*x^2/2", "0", bracket.Dim(1)))
	ofRule := Must(verify.RunRule(t.Context(), r, verify.Options{}))
	ofScheme := Must(verify.Run(t.Context(), system, scheme.Strang(), verify.Options{}))
	Equal(t, "time", ofScheme.Time, ofRule.Time)
	for i, order := range []float64{2, 4} {
		Equal(t, "predicted", order, ofRule.Checks[i].Predicted)
		Equal(t, ofRule.Checks[i].Reason, verify.Pass, ofRule.Checks[i].Status)
	}
	_, err := verify.RunRule(t.Context(), r, verify.Options{Time: 1, Step: 1e-9})
	Equal(t, "too small a step is refused", true, err != nil)
}

// Yoshida's weights in ten places leave a term at h², which must not pass for the order nor hide it.
func TestRoundedRuleKeepsItsOrder(t *testing.T) {
	text := ""
	for _, weight := range []string{"1.3512071920", "(-1.7024143839)", "1.3512071920"} {
		text += strings.ReplaceAll("p = p - W*h/2*x^3; x = x + W*h*p; p = p - W*h/2*x^3\n", "W", weight)
	}
	global := Must(verify.RunRule(t.Context(), Must(rule.Parse(text, rule.Options{})), verify.Options{})).Checks[0]
	Equal(t, "predicted", 4, global.Predicted)
	Equal(t, global.Reason, verify.Pass, global.Status)
}

func TestLoneOperatorIsVerifiedOnItsStrings(t *testing.T) {
	lone := Must(bracket.NewOperators([]string{"H=X0 X1+Z0+Z1"}))
	global := Must(verify.Run(t.Context(), lone, scheme.Strang(), verify.Options{})).Checks[0]
	Equal(t, "predicted", 2, global.Predicted)
	Equal(t, global.Reason, verify.Pass, global.Status)
}
