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
	t.writePowers(ctx, w)
}

func (t Trees) writePowers(ctx context.Context, w io.Writer) {
	for k, terms := range t {
		if terms != nil {
			writePower(ctx, w, k, asSum(terms, render.Plain))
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
func (t Trees) JSON(_ context.Context, w io.Writer) { t.writeJSON(w, len(t)-1) }

func (t Trees) writeJSON(w io.Writer, order int) {
	const head = `{"version": %d, "kind": "rule", "coordinates": ["x"], "slaved": [], "order": %d, "functions": ["F"]`
	printf(w, head, Version, order)
	parameters := map[string]bool{}
	writePowersJSON(w, "field", len(t), func(k int) {
		printf(w, `"components": {"x": [`)
		written := 0
		for _, term := range t[k] {
			for _, part := range bridge.Poly(term.Coefficient).Sorted() {
				monomial := term.Tree
				if part.Mono != "" {
					factor := ring.Term{Mono: part.Mono, Coef: ring.Integer(1)}.Poly()
					monomial = render.String(factor) + "*" + monomial
					for _, g := range factor.Symbols() {
						parameters[g.Name] = true
					}
				}
				printf(w, "%s\n      ", separator(written))
				printf(w, `{"coefficient": "%s", "monomial": "%s"}`, render.AppendRat(nil, part.Coef), monomial)
				written++
			}
		}
		printf(w, "]}")
	})
	names := orEmpty(slices.Sorted(maps.Keys(parameters)))
	printf(w, ",\n  \"parameters\": %s\n}\n", fault.Must(json.Marshal(names)))
}
