package race

import (
	"cmp"
	"context"
	"errors"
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
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/trotter"
)

// Product is a scheme on one splitting of operators, with its proved steps.
type Product struct {
	Name      string
	Splitting bracket.Splitting
	trotter.Count
}

// product is a candidate, with a number that sorts the promising ones first.
type product struct {
	Product
	system *bracket.System
	scheme scheme.Scheme
	guess  float64
}

// ChooseProduct ranks schemes on operators by the exponentials of strings in their proved steps, the cheapest first.
// It tries the given schemes or the catalogue, on the strings, on groups of them, and on the terms as typed
// if their strings commute. Of the catalogue it proves only the promising schemes.
func ChooseProduct(
	ctx context.Context, system *bracket.System, schemes []scheme.Scheme, goal trotter.Goal,
) (products []Product, err error) {
	defer ring.Begin().End(&err)
	goal.SkipNeeded = true
	operators, ok := splitting.StructureOf(system).(structure.Operators)
	if !ok {
		fault.Raisef("the terms are no operators")
	}
	isSmall, isCatalogue := len(operators.Qubits()) <= pauli.MostQubits, len(schemes) == 0
	if isCatalogue {
		schemes = shortlist(ctx, isSmall)
	}
	var candidates []product
	for how, split := range splittings(system) {
		for _, s := range schemes {
			candidates = append(candidates, product{Product{Name: s.String(), Splitting: how}, split, s, 0})
		}
	}
	if isSmall && isCatalogue {
		candidates = promising(ctx, candidates, goal, len(operators.Qubits()))
	}
	var obstacle error
	isBeyond, phase := map[bracket.Splitting]bool{}, work.Begin(ctx, "proving counts", len(candidates))
	for _, c := range candidates {
		phase.Add(1)
		if isBeyond[c.Splitting] {
			continue
		}
		c.Count, err = trotter.Steps(work.Quiet(ctx), c.system, c.scheme, goal)
		fault.Check(ctx.Err())
		if err == nil {
			products = append(products, c.Product)
		}
		obstacle = cmp.Or(obstacle, err)
		// The shortlist rises in order, so the later ones are too large as well.
		isBeyond[c.Splitting] = isCatalogue && !isSmall && errors.Is(err, trotter.ErrTooLarge)
	}
	if products == nil {
		return nil, cmp.Or(obstacle, trotter.ErrOutOfReach)
	}
	slices.SortStableFunc(products, func(a, b Product) int { return cmp.Compare(a.Exponentials, b.Exponentials) })
	return products, nil
}

// splittings yields each distinct way to split the operators whose exponentials are products of those of strings.
func splittings(system *bracket.System) iter.Seq2[bracket.Splitting, *bracket.System] {
	return func(yield func(bracket.Splitting, *bracket.System) bool) {
		var seen [][]bracket.Term
		for _, how := range []bracket.Splitting{bracket.AsTyped, bracket.Groups, bracket.Strings} {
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

// promising keeps the candidates with the least guess, and the best of each splitting. On more qubits it keeps fewer.
func promising(ctx context.Context, candidates []product, goal trotter.Goal, qubits int) (kept []product) {
	phase := work.Begin(ctx, "screening the catalogue", len(candidates))
	work.Each(ctx, len(candidates), func(_, i int) {
		_, exponentials, err := trotter.Guess(work.Quiet(ctx), candidates[i].system, candidates[i].scheme, goal)
		candidates[i].guess = math.Inf(1)
		if err == nil && !math.IsNaN(exponentials) {
			candidates[i].guess = exponentials
		}
		phase.Add(1)
	})
	slices.SortStableFunc(candidates, func(a, b product) int { return cmp.Compare(a.guess, b.guess) })
	const mostKept, keptOnMostQubits = 24, 4 // each qubit fewer doubles it
	count := min(mostKept, keptOnMostQubits<<(pauli.MostQubits-qubits))
	for i, c := range candidates {
		if i < count || !slices.ContainsFunc(kept, func(other product) bool { return other.Splitting == c.Splitting }) {
			kept = append(kept, c)
		}
	}
	return kept
}
