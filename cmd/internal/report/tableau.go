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
	for _, line := range slices.Concat(o.Rule.limitInWords(), o.Rule.preservedInWords()) {
		field(w, line[0], line[1])
	}
	if o.Tolerance > 0 {
		field(w, "Tolerance", fmt.Sprintf("%.2g: a smaller residual counts as the rounding of the decimals", o.Tolerance))
	}
	writeRule(w, o.Rule.Rule)
	writeFailing(w, "The terms of the first correction, at "+power(o.Order), o.Accuracy)
}

func writeFailing(w io.Writer, heading string, a rule.Accuracy) {
	const most = 12
	var rows [][]string
	printer := render.Printer{Decimals: a.Tolerance > 0, Digits: 6}
	for _, term := range a.Failing[:min(most, len(a.Failing))] {
		rows = append(rows, []string{term.Tree, printer.String(bridge.Poly(term.Coefficient))})
	}
	if rows != nil {
		printf(w, "\n%s\n", heading)
		table(w, "  ", rows)
	}
	if len(a.Failing) > most {
		printf(w, "  … and %d more; --format json lists all\n", len(a.Failing)-most)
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
	}{Version, "rule", ruleAccuracy(o.Accuracy), map[string]string{}, missesJSON(o.Rule.Series), preserved(o.Rule.Preserved)}
	for i, name := range o.Rule.Series.Coordinates {
		document.Equation[name] = o.Rule.Series.Field[0][i].String()
	}
	writeJSON(w, document)
}
