package rule

import (
	"context"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/digits"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Order audits the conditions tree by tree. A residual counts as zero if the rounding of the entries can cause it.
// If one mistyped entry plainly costs order, the result names it.
func (t *Tableau) Order(ctx context.Context) (a Accuracy, err error) {
	defer ring.Begin().End(&err)
	t.pin.Hold()
	f := newForest()
	exact, rounded := t.exactConditions(ctx, f), t.rounded(ctx, f)
	for a.Order < min(rounded.highest, rounded.ceiling) && !slices.ContainsFunc(exact.of(a.Order+1), isNonzero) {
		a.Order++
	}
	a.AtLeast = a.Order == rounded.highest && a.Order < rounded.ceiling
	if a.Order == rounded.highest {
		return a, nil
	}

	judge := rounded.judge(rounded.numbers, exact)
	search := slipSearch{roundedTableau: rounded, tableau: t, given: judge}
	if slices.Max(slices.Concat(t.slack...)) == 0 {
		a.Failing, a.Slip = exact.failing(a.Order+1, nil), search.find(a.Order).slip()
		return a, nil
	}
	verdict, found := search.verdict()
	a.Slip = found.slip()
	if verdict.Reached <= a.Order { // the decimals are exact, as 0.3125 may be
		a.Failing = exact.failing(a.Order+1, judge.IsRounding(verdict, a.Order+1))
		return a, nil
	}
	a.Order, a.AtLeast = max(a.Order, verdict.Order), verdict.AtLeast
	a.TooFewDigits, a.AtMost = verdict.TooFew, verdict.AtMost
	a.Digits, a.Residual = verdict.Digits, exact.largest(a.Order)
	for nodes := 1; nodes <= verdict.Reached; nodes++ {
		a.Tolerance = max(a.Tolerance, slices.Max(judge.Reach(verdict, nodes)))
	}
	if 0 < a.Residual && a.Residual < rounding.Invisible { // the judge has looked no closer than float64 does
		a.Digits = min(digits.Significant(rounded.numbers), int(-math.Log10(a.Residual)))
	}
	if !a.TooFewDigits && a.Order < rounded.highest && !a.AtLeast {
		a.Failing = exact.failing(a.Order+1, judge.IsRounding(verdict, a.Order+1))
	}
	return a, nil
}

func isNonzero(p ring.Poly) bool { return !p.IsZero() }

// failing returns the conditions with this many nodes that are not met, without those that are marked as rounding.
// Where all are marked, they fail together, and none is left out.
func (c *exactConditions) failing(nodes int, isRounding []bool) (terms []TreeTerm) {
	residuals, keepsAll := c.of(nodes), !slices.Contains(isRounding, false)
	spellings := c.spell(nodes)
	for k, residual := range residuals {
		if !residual.IsZero() && (keepsAll || !isRounding[k]) {
			terms = append(terms, TreeTerm{spellings[k], bridge.Expr(residual)})
		}
	}
	return terms
}

// largest returns the size of the largest residual through an order.
func (c *exactConditions) largest(order int) (size float64) {
	for nodes := 1; nodes <= order; nodes++ {
		size = max(size, slices.Max(list.Map(c.of(nodes), zero.Size)))
	}
	return size
}
