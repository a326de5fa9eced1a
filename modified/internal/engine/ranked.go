package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/graded"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// ranking numbers the monomials of a graded job by counting. It builds the same graph as hashing does, but needs
// neither a table nor the monomials themselves, and its rows are in the reverse of the printing order.
type ranking struct {
	*alphabet
	*graded.Numbering
	grading graded.Grading
	pin     *ring.Pin
	// occurring holds, for each power of h, the ranks of the monomials that the operators reach.
	occurring []*graded.Set
}

// rankedGraph returns nil if the job does not suit a ranking.
func rankedGraph(
	ctx context.Context, operators []Operator, seeds []ring.Poly, grading graded.Grading, order int, check sizeCheck,
) *graph {
	const highestOrder, mostOperators = 40, 16 // beyond them the counts alone would take long
	if grading.Of == nil || order > highestOrder || len(operators) > mostOperators {
		return nil
	}
	r := &ranking{grading: grading}
	err := fault.Try(func() { r.alphabet = spell(ctx, operators, seeds, grading, order, check) })
	if errors.Is(err, errNotSpelt) {
		return nil
	}
	fault.Check(err)
	if r.Numbering = graded.New(r.degrees, grading.OfPower(order)); r.Numbering == nil {
		return nil
	}
	r.pin = ring.NewPin(list.Map(r.gens, (*ring.Gen).Poly)...)

	const letterBytes = 100
	alphabetBytes := float64(letterBytes*len(r.degrees) + entryBytes*len(r.rules)) // it is whole, and grows no more
	g := &graph{ranking: r}
	first := r.newPower()
	for _, seed := range seeds {
		ranks := list.Map(seed.Terms(), func(t ring.Term) uint32 { return r.Rank(r.factorsOf(t.Mono)) })
		for _, rank := range ranks {
			first.Add(rank)
		}
		g.seeds = append(g.seeds, ranks)
	}
	g.add(&space{size: first.Close()}, nil)
	for i, ranks := range g.seeds {
		g.seeds[i] = list.Map(ranks, first.Row)
	}
	denominators := list.Map(seeds, ring.Poly.Denominator)
	for n := range order {
		phase := work.Begin(ctx, fmt.Sprintf("finding the terms of h^%d", n+1), g.spaces[n].size)
		g.add(r.advance(ctx, g.spaces[n].size, denominators, phase))
		scale := g.leastGrowth(order)
		check(g.monomials*scale, g.bytes*scale+alphabetBytes)
	}
	g.bytes += alphabetBytes
	r.rules, r.spans = nil, nil
	return g
}

func (r *ranking) newPower() *graded.Set {
	set := graded.NewSet(r.Size(r.grading.OfPower(len(r.occurring))))
	r.occurring = append(r.occurring, set)
	return set
}

// advance applies every operator to every monomial of the last power.
func (r *ranking) advance(
	ctx context.Context, columns int, denominators []*big.Int, phase *work.Phase,
) (*space, []*matrix) {
	const columnsInRun = 2048
	power := len(r.occurring) - 1
	source, images := r.occurring[power], r.newPower()
	runs := make([][]matrix, (columns+columnsInRun-1)/columnsInRun)
	workers := make([]*rankedBuilder, work.Workers())
	work.Chunks(ctx, columns, columnsInRun, func(worker, from, to int) {
		if workers[worker] == nil {
			workers[worker] = r.newBuilder(power, len(denominators))
		}
		runs[from/columnsInRun] = workers[worker].addColumns(source, from, to, images)
		phase.Add(to - from)
	})
	size := images.Close()
	if !images.IsFull() {
		work.Each(ctx, len(runs), func(_, i int) {
			for _, part := range runs[i] {
				for _, c := range part.chunks {
					for k := range c.entries {
						c.entries[k].Row = images.Row(c.entries[k].Row)
					}
				}
			}
		})
	}
	matrices := make([]*matrix, len(denominators))
	for operator, denominator := range denominators {
		m, largest := &matrix{denominator: denominator}, int64(0)
		for _, run := range runs {
			m.chunks = append(m.chunks, run[operator].chunks...)
		}
		for _, b := range workers {
			if b != nil {
				largest = max(largest, b.largestSums[operator])
			}
		}
		m.norm = modular.BoundOf(ring.FromBig(new(big.Rat).SetFrac(big.NewInt(largest), denominator)))
		matrices[operator] = m
	}
	return &space{size: size}, matrices
}

// monomials writes out those of a power of h, for a result that is wanted as an expression.
func (r *ranking) monomials(ctx context.Context, power, size int) *space {
	const rowsInRun = 8192
	r.pin.Hold()
	r.trees.Hold()
	gens := make([]atomic.Pointer[ring.Gen], len(r.degrees))
	genOf := func(letter int32) *ring.Gen {
		if int(letter) < len(r.gens) {
			return r.gens[letter]
		} else if gens[letter].Load() == nil {
			gens[letter].Store(r.trees.Gen(int(letter) - len(r.gens)))
		}
		return gens[letter].Load()
	}
	shards := make([]spaceShard, (size+rowsInRun-1)/rowsInRun)
	work.Chunks(ctx, size, rowsInRun, func(_, from, to int) {
		var arena []byte
		var factors []ring.Factor
		cursor, ends := r.Cursor(r.grading.OfPower(power)), make([]uint32, 1, to-from+1)
		for _, rank := range r.occurring[power].AppendRanks(nil, from, to) {
			factors = factors[:0]
			for _, number := range cursor.At(rank) {
				f := r.Powers[number]
				factors = append(factors, ring.Factor{ID: genOf(f.Letter).ID, Exp: f.Exp})
			}
			slices.SortFunc(factors, func(a, b ring.Factor) int { return cmp.Compare(a.ID, b.ID) })
			for _, f := range factors {
				arena = ring.AppendFactor(arena, f)
			}
			ends = append(ends, uint32(len(arena)/ring.FactorBytes))
		}
		shards[from/rowsInRun] = spaceShard{ring.Mono(arena), ends}
	})
	return newSpace(shards)
}
