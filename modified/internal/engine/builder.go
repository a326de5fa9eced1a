package engine

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// builder finds one worker's part of the images of monomials.
//
// It gathers the products of several monomials in a batch before it looks them up,
// so that the processor can wait for many places in memory at once.
type builder struct {
	*library
	worker, workers int
	table           *interner
	parts           []matrixBuilder // by operator
	entries         int

	sources []source
	batch   []product
	latest  []int32 // by group of rules: the place in the batch of its latest product
	images  []rule  // the batch's own rules, for operators that are given monomial by monomial
}

// source is a monomial that has products in the batch.
type source struct {
	mono   ring.Mono
	key    key
	column int
}

// product is an entry of a matrix whose row, the source times the rule's shift, has yet to be looked up.
type product struct {
	rule   *rule
	value  int64 // if the rule's coefficient is not short, what multiplies it
	source int32
	hash   uint32
}

const (
	batchSize = 256
	batchRoom = 32 // for the products of one more monomial, which may also overrun it
)

func newBuilder(rules *library, worker, workers int, table *interner, entries []int) *builder {
	b := &builder{library: rules, worker: worker, workers: workers, table: table}
	b.latest = make([]int32, len(rules.groups)+1)
	for _, expected := range entries {
		b.parts = append(b.parts, newMatrixBuilder(expected))
	}
	return b
}

// addColumn adds the images of monomial m, which has this colour.
func (b *builder) addColumn(m ring.Mono, colour, column int) {
	if len(b.batch) >= batchSize-batchRoom || len(b.sources) == batchSize {
		b.flush()
	}
	// With several workers, the rules of one colour lead from this monomial to those of this worker.
	first, count := 0, b.colours
	if b.workers > 1 {
		first, count = (b.worker-colour)&(b.colours-1), 1
	}
	if b.operators[0].Image != nil {
		b.addImages(m, first)
		b.sources = append(b.sources, source{m, scattered(m), column})
		return
	}
	var own key
	b.addRules(b.rulesOf(0, first, count), 1) // the constants
	for i := range m.Len() {
		f := m.At(i)
		number := b.index.Find(f.ID)
		own = own.plus(b.keying.ofGen(number, f.ID).times(f.Exp))
		b.addRules(b.rulesOf(number+1, first, count), f.Exp)
	}
	b.sources = append(b.sources, source{m, own, column})
}

// addRules adds what these rules make of a factor of the next source.
func (b *builder) addRules(rules []rule, exp int32) {
	source := int32(len(b.sources))
	for i := range rules {
		r, value := &rules[i], int64(exp)
		if r.short != 0 {
			value *= int64(r.short)
		}
		if r.group != 0 && r.short != 0 {
			// The place may be left from an earlier source or batch.
			if at := int(b.latest[r.group]); at < len(b.batch) {
				if p := &b.batch[at]; p.source == source && p.rule.group == r.group && p.rule.short != 0 {
					p.value += value
					continue
				}
			}
			b.latest[r.group] = int32(len(b.batch))
		}
		// Filling the fields in place is faster than copying a whole product.
		b.batch = slices.Grow(b.batch, 1)[:len(b.batch)+1]
		p := &b.batch[len(b.batch)-1]
		p.rule, p.value, p.source = r, value, source
	}
}

// addImages is addRules for operators that are given monomial by monomial.
func (b *builder) addImages(m ring.Mono, wanted int) {
	start := len(b.images)
	for i, op := range b.operators {
		scale := ring.ReducedWords(false, b.denominators[i].Bits(), []big.Word{1})
		op.Image(m, func(shift ring.Mono, c ring.Rat) {
			if b.workers == 1 || colour(shift, b.colours) == wanted {
				image := rule{shift: shift, key: scattered(shift), coef: c.Mul(scale), operator: uint32(i)}
				b.images = append(b.images, image)
			}
		})
	}
	b.addRules(b.images[start:], 1)
}

// flush looks up the rows of the batch, and enters it in the matrices.
func (b *builder) flush() {
	for i := range b.batch {
		p := &b.batch[i]
		p.hash = b.sources[p.source].key.plus(p.rule.key).hash()
	}
	b.table.prefetch(b.batch)
	for i := range b.batch {
		p := &b.batch[i]
		if p.value == 0 { // merged products have cancelled
			continue
		}
		r, s := p.rule, &b.sources[p.source]
		row, part := b.table.intern(s.mono, r.shift, s.key.plus(r.key), p.hash), &b.parts[r.operator]
		if r.short != 0 {
			part.addShort(row, s.column, p.value)
		} else {
			part.add(row, s.column, ring.Reduced(p.value, 1).Mul(r.coef))
		}
	}
	b.entries += len(b.batch)
	b.sources, b.batch, b.images = b.sources[:0], b.batch[:0], b.images[:0]
}
