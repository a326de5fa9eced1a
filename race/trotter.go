package race

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/trotter"
)

// Product is a scheme on one splitting of operators, with its steps.
type Product struct {
	Name      string
	Splitting bracket.Splitting
	trotter.Count
	// IsEstimate says that nothing is proved. The steps are then those of a random state, and no bound.
	IsEstimate bool
}

// product is a candidate, with a number that sorts the promising ones first.
type product struct {
	Product
	system *bracket.System
	scheme scheme.Scheme
	guess  float64
}

// ChooseProduct ranks schemes on operators by the exponentials of strings in their proved steps, the cheapest first.
// It tries the given schemes or the catalogue, on each way to split, and on the terms as typed if their strings
// commute. It proves only the promising ones. Where no proof is affordable, as for a larger molecule, it ranks
// by the error on a random state, and all products are estimates.
func ChooseProduct(
	ctx context.Context, system *bracket.System, schemes []scheme.Scheme, goal trotter.Goal,
) (products []Product, err error) {
	defer ring.Begin().End(&err)
	goal.SkipNeeded, goal.Initial = true, ""
	c := newComparison(ctx, system, goal)
	isCatalogue := len(schemes) == 0
	if isCatalogue {
		schemes = shortlist(ctx, c.way == byMatrices && c.affordable >= fewestOfCatalogue)
	}
	var candidates []product
	for how, split := range splittings(system) {
		for _, s := range schemes {
			candidates = append(candidates, product{Product{Name: s.String(), Splitting: how}, split, s, 0})
		}
	}
	switch c.way {
	case byMatrices:
		products = c.prove(c.promising(candidates, isCatalogue), false)
	case bySeries:
		products = c.prove(candidates, isCatalogue)
	case byState:
		products = c.estimate(candidates)
	}
	if products == nil {
		return nil, cmp.Or(c.obstacle, trotter.ErrOutOfReach)
	}
	slices.SortStableFunc(products, func(a, b Product) int { return cmp.Compare(a.Exponentials, b.Exponentials) })
	return products, nil
}

// way is that in which the counts of a comparison are found.
type way int

const (
	byMatrices way = iota
	bySeries
	byState
)

// listed is the number of products that are counted at least, where each takes seconds.
const listed = 3

// fewestOfCatalogue is the number of affordable proofs from which on the whole catalogue is screened.
const fewestOfCatalogue = 8

type comparison struct {
	ctx  context.Context
	goal trotter.Goal
	way  way
	// affordable is about the number of proofs by matrices that take ten seconds, or 0 if one takes longer.
	affordable int
	obstacle   error
}

// newComparison judges the effort by Suzuki's scheme of order 4 on the strings.
func newComparison(ctx context.Context, system *bracket.System, goal trotter.Goal) *comparison {
	const (
		allowed, tries, productsOfTry = 1e11, 6, 10
		mostProofs, order             = 12, 4
	)
	pauli.CheckSize(system)
	c := &comparison{ctx: ctx, goal: goal, way: bySeries}
	strings := fault.Must(system.With(bracket.SplitInto(bracket.Strings)))
	formula := pauli.New(splitting.Bind(strings, fault.Must(scheme.Parse("suzuki4"))))
	reduced := formula.Reduced()
	if m := reduced.Matrices(); m != nil {
		ofProof := tries * (m.StepEffort(0).Operations + productsOfTry*m.Product().Operations)
		if ofProof <= allowed {
			c.affordable = max(listed, int(min(mostProofs, allowed/ofProof)))
		}
	}
	if c.affordable > 0 {
		c.way = byMatrices
	} else if reduced != nil && formula.Cost(order) > pauli.Most {
		c.way = byState
	}
	return c
}

// prove counts the steps of each. If the candidates rise in order, one that is too large ends its splitting.
func (c *comparison) prove(candidates []product, areRising bool) (products []Product) {
	workers := 1
	if c.affordable >= fewestOfCatalogue { // so small a proof cannot keep the cores busy by itself
		workers = work.Workers()
	}
	obstacles, phase := make([]error, len(candidates)), work.Begin(c.ctx, "proving counts", len(candidates))
	work.AtMost(c.ctx, workers, len(candidates), func(_, i int) {
		defer phase.Add(1)
		own := &candidates[i]
		if areRising && i > 0 && candidates[i-1].Splitting == own.Splitting &&
			errors.Is(obstacles[i-1], trotter.ErrTooLarge) {
			obstacles[i] = obstacles[i-1]
			return
		}
		own.Count, obstacles[i] = trotter.Steps(work.Quiet(c.ctx), own.system, own.scheme, c.goal)
	})
	fault.Check(c.ctx.Err())
	for i, candidate := range candidates {
		if obstacles[i] == nil {
			products = append(products, candidate.Product)
		}
	}
	c.obstacle = cmp.Or(obstacles...)
	return products
}

// screen sorts the candidates by a guess of their exponentials.
func (c *comparison) screen(candidates []product) {
	phase := work.Begin(c.ctx, "screening the schemes", len(candidates))
	work.Each(c.ctx, len(candidates), func(_, i int) {
		_, exponentials, err := trotter.Guess(work.Quiet(c.ctx), candidates[i].system, candidates[i].scheme, c.goal)
		candidates[i].guess = math.Inf(1)
		if err == nil && !math.IsNaN(exponentials) {
			candidates[i].guess = exponentials
		}
		phase.Add(1)
	})
	slices.SortStableFunc(candidates, func(a, b product) int { return cmp.Compare(a.guess, b.guess) })
}

// promising keeps the candidates with the least guess, and the best splitting of each scheme that was named.
// Where proofs are cheap, it keeps all that were named, and the best of the catalogue for each splitting.
func (c *comparison) promising(candidates []product, isCatalogue bool) (kept []product) {
	isCheap := c.affordable >= fewestOfCatalogue
	if isCheap && !isCatalogue {
		return candidates
	}
	c.screen(candidates)
	for i, candidate := range candidates {
		isKin := func(other product) bool {
			return isCatalogue && other.Splitting == candidate.Splitting || !isCatalogue && other.Name == candidate.Name
		}
		if i < c.affordable || (isCheap || !isCatalogue) && !slices.ContainsFunc(kept, isKin) {
			kept = append(kept, candidate)
		}
	}
	return kept
}

// estimate runs a state with the most promising candidates.
func (c *comparison) estimate(candidates []product) (products []Product) {
	c.screen(candidates)
	phase := work.Begin(c.ctx, "running a state", min(listed, len(candidates)))
	for _, candidate := range candidates[:min(listed, len(candidates))] {
		state, err := trotter.OnState(work.Quiet(c.ctx), candidate.system, candidate.scheme, c.goal)
		fault.Check(c.ctx.Err())
		if err == nil {
			count := trotter.Count{Steps: state.Steps, Error: state.Error, Exponentials: state.Exponentials}
			products = append(products, Product{candidate.Name, candidate.Splitting, count, true})
		}
		c.obstacle = cmp.Or(c.obstacle, err)
		phase.Add(1)
	}
	return products
}
