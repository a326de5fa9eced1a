package engine

import (
	"context"
	"fmt"
	"math"
	"math/big"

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
	spaces    []*space
	matrices  [][]*matrix // [n][operator] maps power n to power n+1
	seeds     [][]uint32  // the numbers of each seed's terms in spaces[0]
	monomials float64
	bytes     float64
}

// buildGraph calls check with a low estimate of the final size whenever it has one, to refuse early.
func buildGraph(ctx context.Context, operators []Operator, seeds []ring.Poly, order int, check func(monomials, bytes float64)) *graph {
	g, first, numbered := new(graph), newInterner(true, 0, 0), map[ring.Mono]uint64{}
	for _, seed := range seeds {
		numbers := make([]uint32, seed.Len())
		for i, t := range seed.Terms() {
			if numbered[t.Mono] == 0 {
				numbered[t.Mono] = uint64(1 + len(numbered))
			}
			numbers[i] = first.intern(t.Mono, "", key{numbered[t.Mono]})
		}
		g.seeds = append(g.seeds, numbers)
	}
	g.add(joinSpaces([]*interner{first}), nil)

	rules := newLibrary(operators)
	for n := range order {
		phase := work.Begin(ctx, fmt.Sprintf("finding the terms of h^%d", n+1), g.spaces[n].size())
		before := rules.bytes
		rules.learn(ctx, g.spaces[n])
		g.bytes += rules.bytes - before
		g.add(g.advance(ctx, rules.books, rules.rekey(), phase, check))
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
	g.monomials += float64(s.size())
	g.bytes += float64(len(s.arena) + 8*s.size())
	for _, m := range matrices {
		for _, shard := range m.shards {
			g.bytes += 12 * float64(cap(shard.entries))
		}
	}
}

// leastGrowth continues the total so far as a power of the order. The true growth
// is a power, whose exponent is approached from below, or faster.
func (g *graph) leastGrowth(order int) float64 {
	n := float64(len(g.spaces))
	if g.monomials < 2000 {
		return 1
	}
	earlier := g.monomials - float64(g.spaces[len(g.spaces)-1].size())
	return math.Pow(float64(order+1)/n, math.Log(g.monomials/earlier)/math.Log(n/(n-1)))
}

// advance applies every operator to every monomial of the last space. Each worker
// takes the products whose hash falls to it, so no table is shared.
func (g *graph) advance(ctx context.Context, books []*ruleBook, keys *keying, phase *work.Phase, check func(monomials, bytes float64)) (*space, []*matrix) {
	source := g.spaces[len(g.spaces)-1]
	shards := min(work.Workers(), 1+source.size()/500, 16)
	tables, matrices := make([]*interner, shards), make([]*matrix, len(books))
	for i, book := range books {
		matrices[i] = &matrix{shards: make([]matrixShard, shards), denominator: book.denominator}
	}
	growth := 2.0
	if n := len(g.spaces); n > 1 {
		growth = min(4, 1.05*float64(source.size())/float64(1+g.spaces[n-2].size()))
	}
	share := func(size int) int { return int(growth*float64(size))/shards + 16 }

	work.Each(ctx, shards, func(_, shard int) {
		b := &builder{shard: uint64(shard), shards: uint64(shards), table: newInterner(keys.exact, share(source.size()), share(len(source.arena))*17/16)}
		parts := make([]matrixShard, len(books))
		for i := range parts {
			if n := len(g.matrices); n > 0 {
				parts[i].entries = make([]entry, 0, share(g.matrices[n-1][i].size())*17/16)
			}
		}
		entries, nextCheck := 0, 0
		for column := range source.size() {
			m := source.mono(column)
			var k key
			if books[0].image == nil {
				k, b.factors = keys.of(m, b.factors)
			}
			for i, book := range books {
				if book.image == nil {
					entries += b.addColumn(&parts[i], book, m, k, column)
				} else {
					entries += b.addImage(&parts[i], book, m, column)
				}
			}
			if entries >= nextCheck {
				fault.Check(ctx.Err())
				check(g.monomials+float64(shards*len(b.table.keys)), g.bytes+float64(shards*(12*entries+len(b.table.arena))))
				nextCheck = entries + 1<<16
				if shard == 0 {
					phase.Add(column - int(phase.Done()))
				}
			}
		}
		for i := range parts {
			matrices[i].shards[shard] = parts[i]
		}
		tables[shard] = b.table
	})
	for _, m := range matrices {
		for shard := 1; shard < shards; shard++ {
			m.shards[shard].firstRow = m.shards[shard-1].firstRow + len(tables[shard-1].keys)
		}
		m.setNorm(source.size())
	}
	return joinSpaces(tables), matrices
}

// builder finds one shard's part of the images of monomials.
type builder struct {
	shard, shards uint64
	table         *interner
	column        []contribution
	factors       []factor // of the monomial at hand
}

type contribution struct {
	*rule
	value ring.Rat
}

// addColumn adds the image of monomial m, whose key is k, and returns its number of entries.
func (b *builder) addColumn(part *matrixShard, book *ruleBook, m ring.Mono, k key, column int) int {
	h := k.hash()
	b.column = b.column[:0]
	b.gather(book.constant, h, 1)
	for _, f := range b.factors {
		if rules := book.byGen[f.number]; len(rules) > 0 {
			b.gather(rules, h, f.exp)
		}
	}
	for _, c := range b.column {
		if c.value.Sign() != 0 {
			part.entries = append(part.entries, entry{b.table.intern(m, c.shift, k.plus(c.key)), uint32(column), part.values.number(c.value)})
		}
	}
	return len(b.column)
}

// addImage is addColumn for an operator that is given monomial by monomial.
func (b *builder) addImage(part *matrixShard, book *ruleBook, m ring.Mono, column int) (entries int) {
	scale, own := ring.FromBig(new(big.Rat).SetInt(book.denominator)), scattered(m)
	book.image(m, func(shift ring.Mono, c ring.Rat) {
		if k := own.plus(scattered(shift)); b.owns(k.hash()) {
			part.entries = append(part.entries, entry{b.table.intern(m, shift, k), uint32(column), part.values.number(c.Mul(scale))})
			entries++
		}
	})
	return entries
}

func (b *builder) owns(hash uint64) bool { return (hash>>48)*b.shards>>16 == b.shard }

func (b *builder) gather(rules []rule, h uint64, exp int32) {
	const mergeWindow = 32 // merging only saves work, so it need not be complete
rules:
	for i := range rules {
		r := &rules[i]
		if !b.owns(h + r.hash) {
			continue
		}
		value := r.coef.Mul(ring.Reduced(int64(exp), 1))
		for k := range min(len(b.column), mergeWindow) {
			if c := &b.column[k]; c.hash == r.hash && c.shift == r.shift {
				c.value = c.value.Add(value)
				continue rules
			}
		}
		b.column = append(b.column, contribution{r, value})
	}
}
