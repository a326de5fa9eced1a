package engine

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/graded"
)

// rankedBuilder finds the images of runs of monomials, for one worker. The rows of its entries are ranks.
type rankedBuilder struct {
	*ranking
	cursor *graded.Cursor
	parts  []matrixBuilder // by operator
	// sums holds the sizes in the open column of each operator, and largestSums those of the largest so far.
	sums, largestSums []int64

	ranks  []uint32
	column int
	images *graded.Set
	// factors are those of the open column, after one whose letter is before all others.
	factors []openFactor
	change  []graded.Factor
	// shared gathers, by shift, the coefficients of the rules that only multiply the monomial.
	shared  []int64
	touched []uint16
}

// openFactor is a factor with the rank of those behind it.
type openFactor struct {
	graded.Factor
	entry  graded.Entry
	behind graded.Suffix
}

func (r *ranking) newBuilder(power, operators int) *rankedBuilder {
	return &rankedBuilder{
		ranking: r, cursor: r.Cursor(r.grading.OfPower(power)), parts: make([]matrixBuilder, operators),
		sums: make([]int64, operators), largestSums: make([]int64, operators), shared: make([]int64, len(r.shifts)),
	}
}

// addColumns returns each operator's part of its matrix, and adds the ranks of the images to their set.
func (b *rankedBuilder) addColumns(source *graded.Set, from, to int, images *graded.Set) []matrix {
	for i := range b.parts {
		b.parts[i] = matrixBuilder{open: chunk{firstColumn: from, entries: b.parts[i].open.entries[:0]}}
	}
	b.ranks, b.images = source.AppendRanks(b.ranks[:0], from, to), images
	for i, rank := range b.ranks {
		b.column = from + i
		b.addColumn(b.cursor.At(rank))
	}
	parts := make([]matrix, len(b.parts))
	for i := range parts {
		parts[i].chunks = b.parts[i].finish(0)
		for k, c := range parts[i].chunks { // the builder's room is used again
			parts[i].chunks[k].entries = slices.Clone(c.entries)
		}
	}
	return parts
}

func (b *rankedBuilder) addColumn(powers []int32) {
	factors := slices.Grow(b.factors[:0], len(powers)+1)[:len(powers)+1]
	var suffix graded.Suffix
	for i, number := range slices.Backward(powers) {
		f := b.Powers[number]
		factors[i+1] = openFactor{f, b.EntryOf(f), suffix}
		suffix = b.Before(suffix, factors[i+1].entry)
	}
	none := graded.Factor{Letter: noLetter, Exp: 1}
	b.factors, factors[0] = factors, openFactor{Factor: none, behind: suffix}
	b.addRules(b.constants, none)
	for _, f := range factors[1:] {
		span := b.spans[f.Letter]
		b.addRules(b.rules[span[0]:span[1]], f.Factor)
	}
	for _, place := range b.touched {
		if own := &b.shifts[place]; b.shared[place] != 0 {
			b.enter(own.operator, own.factors, b.shared[place])
		}
		b.shared[place] = 0
	}
	b.touched = b.touched[:0]
	for i, sum := range b.sums {
		b.largestSums[i], b.sums[i] = max(b.largestSums[i], sum), 0
	}
}

// addRules adds what they make of one factor.
func (b *rankedBuilder) addRules(rules []letterRule, f graded.Factor) {
	replaced := int32(noTree)
	if int(f.Letter) >= len(b.gens) {
		replaced = f.Letter
	}
	for _, r := range rules {
		own, value := &b.shifts[r.shift], int64(r.coef)*int64(f.Exp)
		switch lost, gained := (graded.Factor{Letter: replaced, Exp: -1}), (graded.Factor{Letter: r.tree, Exp: 1}); {
		case r.tree == replaced && own.isShared:
			b.shared[r.shift], b.touched = b.shared[r.shift]+value, append(b.touched, r.shift)
			continue
		case r.tree == replaced:
			b.enter(own.operator, own.factors, value)
			continue
		case replaced == noTree:
			b.change = append(append(b.change[:0], own.factors...), gained)
		case replaced < r.tree:
			b.change = append(append(b.change[:0], own.factors...), lost, gained)
		default:
			b.change = append(append(b.change[:0], own.factors...), gained, lost)
		}
		b.enter(own.operator, b.change, value)
	}
}

// enter adds the entry for the open monomial times a change. The factors behind the last that changes keep their rank.
func (b *rankedBuilder) enter(operator int, change []graded.Factor, value int64) {
	numbering, factors, i := b.Numbering, b.factors, len(b.factors)-1
	for last := change[len(change)-1].Letter; factors[i].Letter > last; {
		i--
	}
	suffix := factors[i].behind
	for k := len(change) - 1; k >= 0; k-- {
		f := change[k]
		for ; factors[i].Letter > f.Letter; i-- {
			suffix = numbering.Before(suffix, factors[i].entry)
		}
		if factors[i].Letter == f.Letter {
			f.Exp += factors[i].Exp
			i--
		}
		if f.Exp != 0 {
			suffix = numbering.Before(suffix, numbering.EntryOf(f))
		}
	}
	for ; i > 0; i-- {
		suffix = numbering.Before(suffix, factors[i].entry)
	}
	b.images.Add(suffix.Rank)
	b.parts[operator].addShort(suffix.Rank, b.column, value)
	b.sums[operator] += max(value, -value)
}
