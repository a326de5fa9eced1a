package race

import (
	"cmp"
	"context"
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/design"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/trotter"
)

// splittings yields each distinct way to split the operators whose exponentials are products of those of strings.
func splittings(system *bracket.System) iter.Seq2[bracket.Splitting, *bracket.System] {
	return func(yield func(bracket.Splitting, *bracket.System) bool) {
		var seen [][]bracket.Term
		for _, how := range append([]bracket.Splitting{bracket.AsTyped}, bracket.Splittings()...) {
			split := fault.Must(system.With(bracket.SplitInto(how)))
			isSame := func(terms []bracket.Term) bool {
				return slices.EqualFunc(terms, split.Terms(), func(a, b bracket.Term) bool {
					return bridge.Poly(a.Expr).Equal(bridge.Poly(b.Expr))
				})
			}
			if fault.Must(trotter.Inexact(split)) != nil || slices.ContainsFunc(seen, isSame) {
				continue
			}
			seen = append(seen, split.Terms())
			if !yield(how, split) {
				return
			}
		}
	}
}

// shortlist returns the real schemes for any terms, by order. Unless all are wanted, it keeps
// for each even order up to 6 the two with the highest efficiency, and Strang's.
func shortlist(ctx context.Context, wantsAll bool) (schemes []scheme.Scheme) {
	const highestOrder, perOrder = 6, 2
	type rated struct {
		scheme.Scheme
		efficiency float64
	}
	byOrder := map[int][]rated{}
	for _, entry := range scheme.Catalogue() {
		if entry.Terms != nil || !wantsAll && (entry.Order > highestOrder || entry.Order%2 == 1) {
			continue
		}
		r := rated{Scheme: fault.Must(scheme.Parse(entry.Name))}
		stages := fault.Must(r.Stages([]string{"A", "B"}))
		if slices.ContainsFunc(stages, func(s scheme.Stage) bool { return bridge.Poly(s.Weight).IsComplex() }) {
			continue
		}
		if !wantsAll {
			r.efficiency, _ = design.Efficiency(work.Quiet(ctx), stages, entry.Order, design.Lyndon, nil)
		}
		if entry.Name == "strang" {
			r.efficiency = math.Inf(1)
		}
		byOrder[entry.Order] = append(byOrder[entry.Order], r)
	}
	for _, order := range slices.Sorted(maps.Keys(byOrder)) {
		slices.SortStableFunc(byOrder[order], func(a, b rated) int { return cmp.Compare(b.efficiency, a.efficiency) })
		for i, r := range byOrder[order] {
			if wantsAll || i < perOrder {
				schemes = append(schemes, r.Scheme)
			}
		}
	}
	return schemes
}
