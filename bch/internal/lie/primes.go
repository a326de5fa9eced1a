package lie

import (
	"context"
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// provedGrowth bounds the coordinates of degree n by the words: see eliminator.
func provedGrowth(n int) modular.Bound {
	return modular.BoundOfInt(new(big.Int).MulRange(1, int64(n-1)))
}

// likelyGrowth is a guess, in bits. Coordinates are seldom larger than words, and this leaves isConfirmed the room
// that it needs.
func likelyGrowth(n int) modular.Bound { return modular.Bound(1.5 * float64(n)) }

// bounds returns the extents that the primes must cover. The right-normed basis is
// solved in exact integers, and needs only the words.
func (x *expansion) bounds(words []extent, growth func(n int) modular.Bound) []extent {
	bounds := slices.Clone(words)
	for n := range bounds {
		if x.Basis == Lyndon || x.Basis == Hall {
			bounds[n].norm = words[n].norm.Times(growth(n))
		}
		// Bracketing a word gives 2^(n−1) words, and the criterion compares their sum with n times the word.
		if x.needsCriterion() {
			bounds[n].norm = max(bounds[n].norm, words[n].norm.Times(modular.Bound(n+1)))
		}
	}
	return bounds
}

// largestNumerator bounds the numerators of all degrees.
func largestNumerator(extents []extent) modular.Bound {
	largest := modular.Nothing
	for _, e := range extents {
		if e.denominator != nil {
			largest = max(largest, e.norm.Times(modular.BoundOfInt(e.denominator)))
		}
	}
	return largest
}

// fieldsFor returns enough primes for the stored coordinates, and for what the rule makes of them.
func (x *expansion) fieldsFor(stored []extent) []modular.Field {
	extents, all := slices.Concat(stored, x.rule.extents(stored)), big.NewInt(1)
	for _, e := range extents {
		if e.denominator != nil {
			all = ring.LCM(all, e.denominator)
		}
	}
	return modular.Fields(modular.Count(float64(largestNumerator(extents))), all)
}

// isConfirmed proves from the result itself that its primes were enough.
//
// Multiplied out, the coordinates that were recovered give the true words modulo the product of
// the primes. A member of degree n has 2^(n−1) words, so what they give is at most that times the
// sum of their sizes. If this and the true words both lie within half the product, they are
// equal, and as the members are independent, so are the coordinates.
func (x *expansion) isConfirmed(words []extent) bool {
	recovered, multipliedOut := slices.Clone(words), slices.Clone(words)
	for n := 1; n <= x.Degree; n++ {
		if words[n].denominator == nil {
			continue
		}
		recovered[n].norm = modular.Nothing
		for _, c := range x.table.degrees[n].monomials {
			sum := sumOfSizes(x.ctx, x.table.degrees[n].recovery, c.byField)
			// A bound is a logarithm, so subtracting divides by the denominator, which is rounded down.
			recovered[n].norm = max(recovered[n].norm, sum-modular.Bound(words[n].denominator.BitLen()-1))
		}
		multipliedOut[n].norm = recovered[n].norm.Times(modular.Bound(n - 1))
	}
	largest := largestNumerator(slices.Concat(words, multipliedOut, x.rule.extents(recovered)))
	return modular.Count(float64(largest)) <= len(x.fields)
}

// sumOfSizes bounds the sum of the sizes of the numerators with these residues.
// It counts them by their lengths in bits, so the result does not depend on the order of the chunks.
func sumOfSizes(ctx context.Context, r *modular.Recovery, byField [][]uint64) modular.Bound {
	var mutex sync.Mutex
	withLength := make([]int, modular.PrimeBits*len(byField)+1)
	const chunk = 1 << 16
	work.Chunks(ctx, len(byField[0]), chunk, func(_, from, to int) {
		counts, residues := make([]int, len(withLength)), make([]uint64, len(byField))
		var q modular.Fraction
		for place := from; place < to; place++ {
			for i, lane := range byField {
				residues[i] = lane[place]
			}
			counts[r.Bits(&q, residues)]++
		}
		mutex.Lock()
		defer mutex.Unlock()
		for length, count := range counts {
			withLength[length] += count
		}
	})
	sum := modular.Nothing
	for length := 1; length < len(withLength); length++ {
		sum = sum.Plus(modular.Bound(length).Times(modular.Bound(math.Log2(float64(withLength[length])))))
	}
	return sum
}
