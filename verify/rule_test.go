package verify_test

import (
	"testing"

	. "github.com/bchcalc/bchcalc/internal/dev/testkit"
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
