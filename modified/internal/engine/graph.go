package engine

import (
	"context"
	"fmt"
	"math"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// graph holds the monomials of each power of h, and the operators between them.
//
// For p²/2 and f(x), power 0 is {p², f}. The operators −p·∂x and f′·∂p map these to power 1,
// which is {p·f′}, and that to power 2, {p²·f″, f′²}. Each arrow is one entry of a matrix. The
// recurrence then needs only these numbers, and never looks at a monomial.
type graph struct {
	// ranking is set if the monomials are numbered by counting. The spaces then hold only their sizes.
	ranking   *ranking
	spaces    []*space
	matrices  [][]*matrix // [n][operator] maps power n to power n+1
	seeds     [][]uint32  // the numbers of each seed's terms in spaces[0]
	monomials float64
	bytes     float64
}

// sizeCheck raises an error if a graph of this size would not fit the memory budget.
type sizeCheck func(monomials, bytes float64)

// hashedGraph keeps the monomials only of the powers that stride divides. It calls check with a low
// estimate of the final size whenever it has one, to refuse early.
func hashedGraph(
	ctx context.Context, operators []Operator, seeds []ring.Poly, order, stride int, check sizeCheck,
) *graph {
	g, first := new(graph), newInterner(false, 0, 0)
	for _, seed := range seeds {
		numbers := make([]uint32, seed.Len())
		for i, t := range seed.Terms() {
			numbers[i] = first.intern(t.Mono, "", key{}, scattered(t.Mono).hash())
		}
		g.seeds = append(g.seeds, numbers)
	}
	g.add(newSpace([]spaceShard{first.shard()}), nil)

	rules := newLibrary(operators)
	for n := range order {
		phase := work.Begin(ctx, fmt.Sprintf("finding the terms of h^%d", n+1), g.spaces[n].size)
		before := rules.bytes
		rules.learn(ctx, g.spaces[n])
		g.bytes += rules.bytes - before
		g.add(g.advance(ctx, rules, phase, check))
		if n%stride != 0 {
			g.bytes -= float64(g.spaces[n].arenaBytes())
			g.spaces[n].shards = nil
		}
		scale := g.leastGrowth(order)
		check(g.monomials*scale, g.bytes*scale)
	}
	return g
}

func (g *graph) add(s *space, matrices []*matrix) {
	if matrices != nil {
		g.matrices = append(g.matrices, matrices)
	}
	g.spaces = append(g.spaces, s)
	g.monomials += float64(s.size)
	g.bytes += float64(s.arenaBytes() + 4*s.size)
	for _, m := range matrices {
		g.bytes += entryBytes * float64(m.size())
	}
}

// leastGrowth continues the total so far as a power of the order. The true growth
// is a power, whose exponent is approached from below, or faster.
func (g *graph) leastGrowth(order int) float64 {
	n := float64(len(g.spaces))
	const fewest = 2000 // fewer monomials show no trend
	if g.monomials < fewest {
		return 1
	}
	earlier := g.monomials - float64(g.spaces[len(g.spaces)-1].size)
	exponent := math.Log(g.monomials/earlier) / math.Log(n/(n-1))
	return math.Pow(float64(order+1)/n, exponent)
}

// nextGrowth guesses how many times larger the next space is than the last, so that its tables seldom have to grow.
func (g *graph) nextGrowth() float64 {
	const first, most, margin = 2, 4, 1.08
	n := len(g.spaces)
	if n == 1 {
		return first
	}
	return min(most, margin*float64(g.spaces[n-1].size)/float64(1+g.spaces[n-2].size))
}

// advance applies every operator to every monomial of the last space. Each worker
// takes the products of its own colours, so no table is shared.
func (g *graph) advance(ctx context.Context, rules *library, phase *work.Phase, check sizeCheck) (*space, []*matrix) {
	const (
		fewestShared = 1000    // fewer monomials go to one worker
		checkEvery   = 1 << 16 // entries
		spare        = 16      // in each worker's share
	)
	source, workers := g.spaces[len(g.spaces)-1], rules.colours
	if source.size < fewestShared {
		workers = 1
	}
	growth := g.nextGrowth()
	share := func(size int) int { return int(growth*float64(size))/workers + spare }

	entries := make([]int, len(rules.operators))
	for i := 0; g.matrices != nil && i < len(entries); i++ {
		entries[i] = share(g.matrices[len(g.matrices)-1][i].size())
	}
	shards, parts := make([]spaceShard, workers), make([][]matrixBuilder, workers)
	work.Each(ctx, workers, func(_, worker int) {
		arenaBytes := share(source.arenaBytes()) * 17 / 16 // monomials also get a little longer
		table := newInterner(rules.keying != nil, share(source.size), arenaBytes)
		b := newBuilder(rules, worker, workers, table, entries)
		column, nextCheck := 0, 0
		for own, shard := range source.shards {
			for i := range shard.size() {
				if len(source.shards) == 1 && workers > 1 { // one worker has found them, so they are not yet by colour
					own = colour(shard.mono(i), rules.colours)
				}
				b.addColumn(shard.mono(i), own, column)
				column++
				if b.entries < nextCheck {
					continue
				}
				fault.Check(ctx.Err())
				// The other workers are taken to have found as much.
				ownBytes := entryBytes*b.entries + len(table.arena)
				check(g.monomials+float64(workers*table.size()), g.bytes+float64(workers*ownBytes))
				nextCheck = b.entries + checkEvery
				if worker == 0 {
					phase.Add(column - int(phase.Done()))
				}
			}
		}
		b.flush()
		shards[worker], parts[worker] = table.shard(), b.parts
	})
	matrices := make([]*matrix, len(rules.operators))
	finish := func(_, from, to int) {
		for i := from; i < to; i++ {
			matrices[i] = &matrix{denominator: rules.denominators[i]}
			firstRow := 0
			for worker, shard := range shards {
				matrices[i].chunks = append(matrices[i].chunks, parts[worker][i].finish(firstRow)...)
				firstRow += shard.size()
			}
			matrices[i].setNorm(source.size)
		}
	}
	if workers == 1 {
		finish(0, 0, len(matrices))
	} else {
		work.Chunks(ctx, len(matrices), 1, finish)
	}
	return newSpace(shards), matrices
}
