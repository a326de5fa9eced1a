package ring

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
)

// Ranking holds the generators of some polynomials in printing order, so that they are sorted once for all.
type Ranking struct {
	Gens  []*Gen
	index Index // unused for few generators, which are searched
}

const fewGens = 12

// NewRanking ranks the generators of the polynomials.
func NewRanking(ctx context.Context, polys ...Poly) *Ranking {
	r, each := new(Ranking), make([][]*Gen, len(polys))
	work.Chunks(ctx, len(polys), 1, func(_, i, _ int) { each[i] = polys[i].Gens() })
	r.Gens = mergeGens(each...)
	sortGens(ctx, r.Gens)
	if len(r.Gens) > fewGens {
		for _, g := range r.Gens {
			r.index.Add(g.ID)
		}
	}
	return r
}

// mergeGens returns the union of lists that are in the order of their IDs.
func mergeGens(lists ...[]*Gen) (merged []*Gen) {
	switch len(lists) {
	case 0:
		return nil
	case 1:
		return lists[0]
	}
	left, right := mergeGens(lists[:len(lists)/2]...), mergeGens(lists[len(lists)/2:]...)
	return slices.Compact(work.Merge(left, right, func(a, b *Gen) int { return cmp.Compare(a.ID, b.ID) }))
}

// sortGens sorts by keys. It does not keep those of a long list, which take more room than their generators.
func sortGens(ctx context.Context, gens []*Gen) {
	const chunk = 1024
	if len(gens) < chunk {
		slices.SortFunc(gens, CompareGens)
		return
	}
	type keyed struct {
		key []byte
		gen *Gen
	}
	list := make([]keyed, len(gens))
	work.Chunks(ctx, len(gens), chunk, func(_, from, to int) {
		var key []byte
		for i := from; i < to; i++ {
			key = gens[i].appendKey(key[:0])
			list[i] = keyed{bytes.Clone(key), gens[i]}
		}
	})
	for i, k := range work.Sorted(ctx, list, func(a, b keyed) int { return bytes.Compare(a.key, b.key) }) {
		gens[i] = k.gen
	}
}

func (r *Ranking) rank(id ID) int {
	if len(r.Gens) <= fewGens {
		return slices.IndexFunc(r.Gens, func(g *Gen) bool { return g.ID == id })
	}
	return r.index.Find(id)
}
