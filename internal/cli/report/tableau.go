package report

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/rule"
)

// Trees is the modified field of a Runge–Kutta method, by powers of h.
type Trees [][]rule.TreeTerm

// asSum returns one power as a sum of trees.
func asSum(terms []rule.TreeTerm, notation render.Notation) *render.Terms {
	trees := newLabels(render.Printer{Notation: notation})
	var sum ring.Builder
	for _, term := range terms {
		sum.Add(bridge.Poly(term.Coefficient).Mul(trees.add(term.Tree)))
	}
	return trees.Terms(sum.Poly())
}

// Text writes each power as a sum.
func (t Trees) Text(ctx context.Context, w io.Writer) {
	printf(w, "x' in the modified equation of x' = F(x), through %s\n", power(len(t)-1))
	for k, terms := range t {
		if sum := asSum(terms, render.Plain); terms != nil {
			printf(w, "  %-5s", power(k))
			sum.WriteWrapped(ctx, w, sum.Len(), width, "\n       ")
			printf(w, "\n")
		}
	}
}

// MathML writes the series as a fragment of HTML.
func (t Trees) MathML(ctx context.Context, w io.Writer) {
	printf(w, "<h2>The modified equation of x′ = F(x)</h2>\n")
	for k, terms := range t {
		mathSum(ctx, w, fmt.Sprintf(`\tilde f_{%d}`, k), signedTerms(asSum(terms, render.LaTeX)))
	}
}

// JSON writes one term for each tree. A radical or a parameter of its coefficient is a factor of the monomial.
func (t Trees) JSON(_ context.Context, w io.Writer) {
	printf(w, `{"version": %d, "kind": "rule", "coordinates": ["x"], "slaved": [], "order": %d, "functions": ["F"]`, Version, len(t)-1)
	parameters := map[string]bool{}
	writePowersJSON(w, "field", len(t), func(k int) {
		printf(w, `"components": {"x": [`)
		written := 0
		for _, term := range t[k] {
			for _, part := range bridge.Poly(term.Coefficient).Sorted() {
				monomial := term.Tree
				if factor := (ring.Term{Mono: part.Mono, Coef: ring.Integer(1)}).Poly(); part.Mono != "" {
					monomial = render.String(factor) + "*" + monomial
					for _, g := range factor.Symbols() {
						parameters[g.Name] = true
					}
				}
				printf(w, "%s\n      {\"coefficient\": \"%s\", \"monomial\": \"%s\"}", separator(written), render.AppendRat(nil, part.Coef), monomial)
				written++
			}
		}
		printf(w, "]}")
	})
	printf(w, ",\n  \"parameters\": %s\n}\n", fault.Must(json.Marshal(orEmpty(slices.Sorted(maps.Keys(parameters))))))
}

// RuleOrder is the audit of a tableau or of a rule. For a rule, the trees are terms of its first correction.
type RuleOrder struct {
	Rule *rule.Rule // nil for a tableau
	rule.Accuracy
	Embedded *rule.Accuracy // of a second row of weights
}

func ruleOrderInWords(a rule.Accuracy) string {
	if a.TooFewDigits {
		return "too few digits to tell: at least " + atLeast(a.Order, a.AtLeast)
	}
	return atLeast(a.Order, a.AtLeast)
}

// Text writes the order, and what fails.
func (o RuleOrder) Text(_ context.Context, w io.Writer) {
	const most = 12
	line := ruleOrderInWords(o.Accuracy)
	heading := fmt.Sprintf("The conditions of %d nodes that fail, and their residuals", o.Order+1)
	if o.Rule != nil {
		writeRule(w, o.Rule)
		line, heading = line+", as a method for its limit as h goes to 0", "The terms of the first correction, at "+power(o.Order)
	}
	field(w, "Order", line)
	if o.Embedded != nil {
		field(w, "Embedded", ruleOrderInWords(*o.Embedded)+", with the second row of weights")
	}
	if o.Tolerance > 0 {
		field(w, "Tolerance", fmt.Sprintf("%.2g: a smaller residual counts as the rounding of the entries", o.Tolerance))
	}
	var rows [][]string
	for _, term := range o.Failing[:min(most, len(o.Failing))] {
		rows = append(rows, []string{term.Tree, render.Printer{Decimals: o.Tolerance > 0, Digits: 6}.String(bridge.Poly(term.Coefficient))})
	}
	if rows != nil {
		printf(w, "\n%s\n", heading)
		table(w, "  ", rows)
	}
	if len(o.Failing) > most {
		printf(w, "  … and %d more; --format json lists all\n", len(o.Failing)-most)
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
		Embedded *ruleAccuracyJSON `json:"embedded,omitempty"`
	}{Version: Version, Kind: "rule", ruleAccuracyJSON: ruleAccuracy(o.Accuracy)}
	if o.Embedded != nil {
		document.Embedded = new(ruleAccuracy(*o.Embedded))
	}
	writeJSON(w, document)
}
