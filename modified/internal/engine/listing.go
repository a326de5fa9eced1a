package engine

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// listing is one power of a listed result, or its derivative by a letter, for printing. A term goes from its residues
// and its rank straight to its text.
type listing struct {
	*ranking
	recovery
	power   int
	vectors [][]uint64
	ranks   []uint32 // of the terms, in printing order
	by      int32    // the letter, or noLetter
}

const noLetter = -1

// Listing returns a power of a listed result, and its derivative by a symbol.
// Taking one letter out of each monomial that has it keeps their order.
func (r *Result) Listing(ctx context.Context, n int, by *ring.Gen) (whole, derivative render.Source) {
	const rowsInRun = 8192
	own := listing{ranking: r.job.graph.ranking, power: n, vectors: r.vectors(n), by: noLetter}
	if own.vectors == nil {
		return &own, &own
	}
	own.recovery = r.job.recovery(r.residues, n)
	derived, size := own, r.job.graph.spaces[n].size
	derived.by = int32(slices.Index(own.gens, by))
	all, holding := make([][]uint32, (size+rowsInRun-1)/rowsInRun), make([][]uint32, (size+rowsInRun-1)/rowsInRun)
	work.Chunks(ctx, size, rowsInRun, func(_, from, to int) {
		ranks := own.occurring[n].AppendRanks(make([]uint32, 0, to-from), from, to)
		kept, with := ranks[:0], make([]uint32, 0, to-from)
		cursor := own.Cursor(own.grading.OfPower(n))
		end, holds := uint32(0), false // the first factors tell for many monomials at once
		for i, rank := range ranks {
			if isZero(own.vectors, from+i) {
				continue
			}
			kept = append(kept, rank)
			if rank >= end {
				powers := cursor.At(rank)
				at := derived.placeIn(powers)
				end, holds = cursor.End(at), own.Powers[powers[at]].Letter == derived.by
			}
			if holds {
				with = append(with, rank)
			}
		}
		all[from/rowsInRun], holding[from/rowsInRun] = kept, with
	})
	own.ranks, derived.ranks = slices.Concat(all...), slices.Concat(holding...)
	slices.Reverse(own.ranks)
	slices.Reverse(derived.ranks)
	return &own, &derived
}

// placeIn returns that of the first factor whose letter is not before that of the derivative, or else of the last.
func (l *listing) placeIn(powers []int32) (at int) {
	for at+1 < len(powers) && l.Powers[powers[at]].Letter < l.by {
		at++
	}
	return at
}

func (l *listing) Len() int { return len(l.ranks) }

func (l *listing) Reader() func(i int) (ring.Rat, []int32) {
	var q modular.Fraction
	var arena ring.Arena
	var lowered []int32
	cursor, occurring := l.Cursor(l.grading.OfPower(l.power)), l.occurring[l.power]
	residues := make([]uint64, len(l.vectors))
	return func(i int) (ring.Rat, []int32) {
		powers, exp := cursor.At(l.ranks[i]), int32(1)
		if l.by != noLetter {
			at := l.placeIn(powers)
			exp, lowered = l.Powers[powers[at]].Exp, append(lowered[:0], powers[:at]...)
			if exp > 1 { // the powers of a letter are neighbours
				lowered = append(lowered, powers[at]-1)
			}
			lowered = append(lowered, powers[at+1:]...)
			powers = lowered
		}
		l.RecoverTimes(&q, l.residuesOf(residues, l.vectors, int(occurring.Row(l.ranks[i]))), uint64(exp))
		arena.Reuse()
		return arena.ReducedWords(q.Negative, q.Num, q.Den), powers
	}
}
