package engine

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// builder finds one worker's part of the images of monomials.
type builder struct {
	*library
	worker, workers int
	table           *interner
	parts           []matrixBuilder // by operator
	entries         int
	batch           []product
	shared          []int  // the places in the batch of this column's shared shifts
	images          []rule // the batch's own rules, for operators that are given monomial by monomial
}

// product is an entry of a matrix whose row, the source times the rule's shift, has yet to be looked up.
type product struct {
	key    key
	source ring.Mono
	rule   *rule
	value  int64 // if the rule's coefficient is not short, what multiplies it
	column int
}

const batchSize = 128

func newBuilder(rules *library, worker, workers int, table *interner) *builder {
	return &builder{library: rules, worker: worker, workers: workers, table: table, parts: make([]matrixBuilder, len(rules.operators))}
}

// addColumn adds the images of monomial m.
func (b *builder) addColumn(m ring.Mono, column int) {
	if len(b.batch) >= batchSize-16 {
		b.flush()
	}
	// With several workers, the rules of one colour lead from this monomial to those of this worker.
	first, end := 0, b.colours
	if b.workers > 1 {
		first = (b.worker - colour(m, b.colours)) & (b.colours - 1)
		end = first + 1
	}
	own := b.keying.of(m)
	if b.operators[0].Image != nil {
		b.addImages(m, own, column, first)
		return
	}
	b.shared = b.shared[:0]
	for i := -1; i < m.Len(); i++ {
		place, exp := 0, int32(1) // the constants
		if i >= 0 {
			f := m.At(i)
			place, exp = b.index.Find(f.ID)+1, f.Exp
		}
		for _, rules := range b.lists[place*b.colours+first : place*b.colours+end] {
			for k := range rules {
				b.addRule(&rules[k], m, own, exp, column)
			}
		}
	}
}

func (b *builder) addRule(r *rule, m ring.Mono, own key, exp int32, column int) {
	const mergeWindow = 32 // merging only saves work, so it need not be complete
	k, value := own.plus(r.key), int64(exp)
	if r.short != 0 {
		value *= int64(r.short)
	}
	if r.shared && r.short != 0 {
		for _, at := range b.shared {
			if p := &b.batch[at]; p.key == k && p.rule.operator == r.operator && (b.table.exact || p.rule.shift == r.shift) {
				p.value += value
				return
			}
		}
		if len(b.shared) < mergeWindow {
			b.shared = append(b.shared, len(b.batch))
		}
	}
	// Filling the fields in place is faster than copying a whole product.
	b.batch = slices.Grow(b.batch, 1)[:len(b.batch)+1]
	p := &b.batch[len(b.batch)-1]
	p.key, p.source, p.rule, p.value, p.column = k, m, r, value, column
}

// addImages is addColumn for operators that are given monomial by monomial.
func (b *builder) addImages(m ring.Mono, own key, column, wanted int) {
	for i, op := range b.operators {
		scale := ring.ReducedWords(false, b.denominators[i].Bits(), []big.Word{1})
		op.Image(m, func(shift ring.Mono, c ring.Rat) {
			if b.workers == 1 || colour(shift, b.colours) == wanted {
				b.images = append(b.images, rule{shift: shift, key: scattered(shift), coef: c.Mul(scale), operator: uint32(i)})
				b.addRule(&b.images[len(b.images)-1], m, own, 1, column)
			}
		})
	}
}

// flush looks up the rows of the batch, and enters it in the matrices.
func (b *builder) flush() {
	b.table.prefetch(b.batch)
	for i := range b.batch {
		p := &b.batch[i]
		value := ring.Reduced(p.value, 1)
		if p.rule.short == 0 {
			value = value.Mul(p.rule.coef)
		}
		if value.Sign() != 0 {
			b.parts[p.rule.operator].add(b.table.intern(p.source, p.rule.shift, p.key), p.column, value)
		}
	}
	b.entries += len(b.batch)
	b.batch, b.images = b.batch[:0], b.images[:0]
}
