package report

import (
	"context"
	"io"

	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/rule"
)

// RuleOrder is the audit of a rule. The trees that fail are the terms of its first correction.
type RuleOrder struct {
	Rule Rule
	rule.Accuracy
}

// Text writes the order, the equation to which it refers, and what fails.
func (o RuleOrder) Text(_ context.Context, w io.Writer) {
	if o.Rule.Series.Misses != nil {
		field(w, "Order", "0")
	} else {
		field(w, "Order", atLeast(o.Order, o.AtLeast)+", as a method for its limit as h goes to 0")
	}
	writeFindings(w, o.Rule.limitInWords())
	writeFindings(w, o.Rule.preservedInWords())
	if o.Tolerance > 0 {
		writeTolerance(w, o.Tolerance, "the rounding of the decimals")
	}
	writeRule(w, o.Rule.Rule)
	writeFailing(w, "The terms of the first correction, at "+power(o.Order), o.Accuracy)
}

func writeFailing(w io.Writer, heading string, a rule.Accuracy) {
	var rows [][]string
	printer := render.Printer{Decimals: a.Tolerance > 0, Digits: 6}
	for _, term := range a.Failing[:min(mostConditions, len(a.Failing))] {
		rows = append(rows, []string{term.Tree, printer.String(bridge.Poly(term.Coefficient))})
	}
	if rows != nil {
		printf(w, "\n%s\n", heading)
		table(w, "  ", rows)
	}
	if len(a.Failing) > mostConditions {
		printf(w, "  … and %d more; --format json lists all\n", len(a.Failing)-mostConditions)
	}
}

type treeConditionJSON struct {
	Degree   int    `json:"degree"`
	Tree     string `json:"tree"`
	Residual string `json:"residual"`
}

type ruleAccuracyJSON struct {
	Order        int                 `json:"order"`
	AtLeast      bool                `json:"at_least,omitempty"`
	TooFewDigits bool                `json:"too_few_digits,omitempty"`
	Tolerance    float64             `json:"tolerance"`
	Leading      []treeConditionJSON `json:"leading"`
}

func ruleAccuracy(a rule.Accuracy) ruleAccuracyJSON {
	leading := []treeConditionJSON{}
	for _, term := range a.Failing {
		leading = append(leading, treeConditionJSON{a.Order + 1, term.Tree, term.Coefficient.String()})
	}
	return ruleAccuracyJSON{a.Order, a.AtLeast, a.TooFewDigits, a.Tolerance, leading}
}

// JSON writes the audit for programs.
func (o RuleOrder) JSON(_ context.Context, w io.Writer) {
	document := struct {
		Version int    `json:"version"`
		Kind    string `json:"kind"`
		ruleAccuracyJSON
		Equation map[string]string `json:"equation"`
		Misses   []missJSON        `json:"misses,omitempty"`
		preservedJSON
	}{
		Version:          Version,
		Kind:             "rule",
		ruleAccuracyJSON: ruleAccuracy(o.Accuracy),
		Equation:         map[string]string{},
		Misses:           missesJSON(o.Rule.Series),
		preservedJSON:    preserved(o.Rule.Preserved),
	}
	for i, name := range o.Rule.Series.Coordinates {
		document.Equation[name] = o.Rule.Series.Field[0][i].String()
	}
	writeJSON(w, document)
}
