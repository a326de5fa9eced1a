package scheme

import (
	"fmt"
	"maps"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// deltaT matches Δt, which the grammar would read as a product with the time.
var deltaT = pattern.New(`(\\[Dd]elta\s*|[Δδ∆] ?)(t|\\tau|τ)\b|[Δδ∆]τ|\b[Dd]elta_?t\b`)

// withPlainStep calls such a step dt. The text keeps its length, so that places stay.
func withPlainStep(text string) string {
	return deltaT().ReplaceAllStringFunc(text, func(step string) string { return fmt.Sprintf("%-*s", len(step), "dt") })
}

// customarySteps are the names that mean the step even where the weights do not sum to one.
var customarySteps = []string{"h", "dt", "tau"}

// withoutStep divides the weights by the symbol of which all are multiples, if that is plainly the step.
// It returns its name, or "".
func withoutStep(items []item) ([]item, string) {
	first := slices.IndexFunc(items, func(it item) bool { return !it.value.IsZero() })
	if first < 0 {
		return items, ""
	}
	candidates := items[first].value.Symbols()
	slices.SortFunc(candidates, ring.CompareGens)
	for _, symbol := range candidates {
		divided, ok := dividedBy(items, symbol)
		if ok && (slices.Contains(customarySteps, symbol.Name) || sumsToOne(divided)) {
			return divided, symbol.Name
		}
	}
	return items, ""
}

// stepWarnings names the terms whose weights sum to the step, in a list where other weights are fractions of it.
func stepWarnings(items []item) (warnings []string) {
	sums := map[string]ring.Poly{}
	for _, it := range items {
		if it.term != "" && !it.isGradient && !commutator.Is(it.term) {
			sums[it.term] = sums[it.term].Add(it.value)
		}
	}
	for _, term := range slices.Sorted(maps.Keys(sums)) {
		if step := sums[term].Symbol(); step != nil && slices.Contains(customarySteps, step.Name) {
			warnings = append(warnings, fmt.Sprintf("the weights of %s sum to %s, "+
				"and are multiplied by the step once more; write %[2]s in every weight, or in none", term, step.Name))
		}
	}
	return warnings
}

// dividedBy takes the step out of each weight, once for each term of a commutator. What is left of it becomes h.
func dividedBy(items []item, symbol *ring.Gen) (_ []item, ok bool) {
	items = slices.Clone(items)
	for i, it := range items {
		length := commutator.Of(it.term).Length()
		if it.isGradient {
			length = 1 // its weight was only scaled
		}
		quotient := it.value.Mul(symbol.Poly().Pow(-length))
		for _, t := range quotient.Terms() {
			if t.Mono.Exponent(symbol) < 0 {
				return nil, false
			}
		}
		items[i].value = quotient.Substitute(map[*ring.Gen]ring.Poly{symbol: ring.Var("h")})
	}
	return items, true
}

// sumsToOne reports whether the weights of each term do so. Those of a corrector vanish with h.
func sumsToOne(items []item) bool {
	sums, sweeps := map[string]ring.Poly{}, ring.Poly{}
	for _, it := range items {
		limit := it.value.Substitute(map[*ring.Gen]ring.Poly{ring.Symbol("h"): {}})
		switch {
		case it.isGradient || commutator.Is(it.term) || limit.IsZero():
		case it.term == "":
			sweeps = sweeps.Add(limit)
		default:
			sums[it.term] = sums[it.term].Add(limit)
		}
	}
	if len(sums) == 0 {
		sums[""] = ring.Poly{}
	}
	for _, sum := range sums {
		if value, isNumber := zero.Complex(sum.Add(sweeps)); !isNumber || !near(value, 1) {
			return false
		}
	}
	return true
}
