package bch

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/exact/digits"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// highestGeneralised is the degree at which the search for a generalised order ends.
const highestGeneralised = 15

// GeneralisedOrder returns (r1, r2, …) for two terms of which one is small: the error
// is O(ε h^r1 + ε² h^r2 + …). The list ends where it reaches the order itself. It is
// empty if some r exceeds the search, or if the weights have too few digits to tell.
func (a Audit) GeneralisedOrder(ctx context.Context, small string) (orders []int, err error) {
	defer ring.Begin().End(&err)
	a = a.prepared()
	if len(a.Terms) != 2 || !slices.Contains(a.Terms, small) {
		fault.Raisef("a generalised order needs two terms, one of which is small")
	}
	var lowest map[int]int // the lowest degree that fails, by the power of ε
	if judge := a.judge(ctx); judge != nil {
		verdict, _ := a.verdict(ctx, judge)
		lowest = a.roundedFailures(ctx, verdict, byte(slices.Index(a.Terms, small)))
	} else {
		lowest = a.exactFailures(ctx, small)
	}
	if lowest[1] == 0 {
		return nil, nil
	}
	// A term ε^j h^r hides any with more of both.
	order := slices.Min(slices.Collect(maps.Values(lowest))) - 1
	for power, r := 1, highestGeneralised; r > order || power <= 2; power++ {
		if lowest[power] > 0 {
			r = min(r, lowest[power]-1)
		}
		orders = append(orders, r)
	}
	return orders, nil
}

// exactFailures returns, for each power of the small term, the lowest degree with a condition that fails.
func (a Audit) exactFailures(ctx context.Context, small string) map[int]int {
	lowest := map[int]int{}
	for degree := 1; degree <= highestGeneralised && lowest[1] == 0; degree++ {
		conditions, _, _ := a.failing(ctx, degree)
		for _, c := range conditions {
			terms := strings.FieldsFunc(c.Bracket, func(r rune) bool { return r == '[' || r == ',' || r == ']' })
			power := max(1, len(slices.DeleteFunc(terms, func(term string) bool { return term != small })))
			if lowest[power] == 0 {
				lowest[power] = degree
			}
		}
	}
	return lowest
}

// roundedFailures is exactFailures for rounded weights. It returns nil if their digits cannot tell.
func (a Audit) roundedFailures(ctx context.Context, verdict digits.Verdict, small byte) map[int]int {
	lowest := map[int]int{}
	if verdict.TooFew {
		return nil
	}
	stages := words.Stages(a.Stages, a.Terms)
	// Each power matters only below the degree at which a lower one fails.
	for power, highest := 1, highestGeneralised; highest > verdict.Order; power++ {
		degree, isClear := verdict.FirstFailure(highest, func(degree int) []digits.Condition {
			hasOtherPower := func(w words.Word) bool { return max(1, strings.Count(w, string([]byte{small}))) != power }
			return words.Conditions(ctx, stages, slices.DeleteFunc(words.Lyndon(len(a.Terms), degree), hasOtherPower))
		})
		if !isClear || power > highestGeneralised || power == 1 && degree == 0 {
			return nil
		}
		if degree > 0 {
			lowest[power], highest = degree, degree-1
		}
	}
	return lowest
}
