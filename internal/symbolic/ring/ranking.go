package ring

import (
	"bytes"
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
)

// Ranking numbers the factors of some polynomials in printing order, so that they are sorted once for all.
// For x²·y + x·y, the numbers of x², x and y are 0, 1 and 2.
type Ranking struct {
	Gens    []*Gen
	Powers  []Power             // by number
	numbers Index[packedFactor] // has no slots for few factors, which are searched
}

// Power is a generator of a Ranking, by its place in Gens, with an exponent.
type Power struct{ Rank, Exp int32 }

const fewFactors = 16

// NewRanking ranks the factors of the polynomials.
func NewRanking(ctx context.Context, polys ...Poly) *Ranking {
	r, factors := new(Ranking), distinctFactors(ctx, polys)
	byID := func(f packedFactor, id ID) int { return cmp.Compare(ID(f), id) }
	for i, f := range factors {
		if i == 0 || ID(f) != ID(factors[i-1]) {
			r.Gens = append(r.Gens, ID(f).Gen())
		}
	}
	sortGens(ctx, r.Gens)
	r.Powers, r.numbers.Keys = make([]Power, 0, len(factors)), make([]packedFactor, 0, len(factors))
	for rank, g := range r.Gens {
		i, _ := slices.BinarySearchFunc(factors, g.ID, byID)
		for ; i < len(factors) && ID(factors[i]) == g.ID; i++ {
			r.Powers = append(r.Powers, Power{int32(rank), factors[i].unpacked().Exp})
			r.numbers.Keys = append(r.numbers.Keys, factors[i])
		}
	}
	if len(factors) > fewFactors {
		// A sparse table, since every factor of every term is looked up in it.
		r.numbers.resize(4 << bits.Len(uint(len(factors)/2+256)))
	}
	return r
}

// distinctFactors returns the factors by their IDs, with higher powers first.
func distinctFactors(ctx context.Context, polys []Poly) (factors []packedFactor) {
	const shortest = 64
	var long [][]Term
	for _, p := range polys {
		if len(p.terms) >= shortest {
			long = slices.AppendSeq(long, slices.Chunk(p.terms, listingChunk))
			continue
		}
		for _, t := range p.terms {
			for i := range t.Mono.Len() {
				factors = append(factors, t.Mono.packedAt(i))
			}
		}
	}
	compare := func(a, b packedFactor) int {
		return cmp.Or(cmp.Compare(ID(a), ID(b)), cmp.Compare(b.unpacked().Exp, a.unpacked().Exp))
	}
	slices.SortFunc(factors, compare)
	if long == nil {
		return slices.Compact(factors)
	}
	found := make([]Index[packedFactor], work.Workers())
	work.Each(ctx, len(long), func(worker, i int) { addFactors(&found[worker], long[i]) })
	work.Each(ctx, len(found), func(_, i int) { slices.SortFunc(found[i].Keys, compare) })
	for _, index := range found {
		factors = slices.Compact(work.Merge(factors, index.Keys, compare))
	}
	return factors
}

func addFactors(index *Index[packedFactor], terms []Term) {
	const golden, recentBits = 0x9e3779b97f4a7c15, 10 // Fibonacci hashing
	var recent [1 << recentBits]packedFactor          // most factors are few
	for _, t := range terms {
		for m := t.Mono; len(m) >= FactorBytes; m = m[FactorBytes:] {
			f := m.packedAt(0)
			if at := f * golden >> (64 - recentBits); recent[at] != f {
				recent[at] = f
				index.Add(f)
			}
		}
	}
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
		var keys []byte
		for i := from; i < to; i++ {
			const room, keysInRoom = 4 * longestKey, 64
			if cap(keys)-len(keys) < room {
				keys = make([]byte, 0, keysInRoom*room)
			}
			keys = gens[i].appendKey(keys[len(keys):])
			list[i] = keyed{keys, gens[i]}
		}
	})
	for i, k := range work.Sorted(ctx, list, func(a, b keyed) int { return bytes.Compare(a.key, b.key) }) {
		gens[i] = k.gen
	}
}

// appendNumbers appends those of the factors of m, in order.
func (r *Ranking) appendNumbers(numbers []int32, m Mono) []int32 {
	for ; len(m) >= FactorBytes; m = m[FactorBytes:] {
		var number int32
		if r.numbers.slots == nil {
			number = int32(slices.Index(r.numbers.Keys, m.packedAt(0)))
		} else {
			number = int32(r.numbers.Find(m.packedAt(0)))
		}
		// Inserting by min and max takes no branch, which could not be predicted.
		for i, earlier := range numbers[:min(len(numbers), fewFactors)] {
			numbers[i], number = min(earlier, number), max(earlier, number)
		}
		numbers = append(numbers, number)
	}
	if len(numbers) > fewFactors {
		slices.Sort(numbers[fewFactors:])
	}
	return numbers
}
