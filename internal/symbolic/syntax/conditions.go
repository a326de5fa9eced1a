package syntax

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/base/tuples"
)

const longestRange = 200

var (
	chainFromOne        = pattern.New(`^([a-z](?:[<>≠][a-z])+)=1$`)
	conditionInBrackets = pattern.New(`^([a-z])\(([<>≠][a-z,]+)\)$`)
)

// chain is a list of operands with a sign between each two, as in 1≤i<j.
type chain struct {
	operands []string
	signs    []rune
}

// index returns the name and the shift of an operand that is an index.
func (c chain) index(i int) (name string, shift int, ok bool) {
	// The n of i≤n is the number of particles, and that of m<n an index.
	name, shift, ok = cutShift(c.operands[i])
	endsChain := i > 0 && i == len(c.signs) && c.signs[i-1] == '≤'
	return name, shift, ok && isIndexName(name) && !(name == "n" && endsChain)
}

// overParticles reads a list of chains, such as "i", "i,j", "i<j<k", "1≤i≤j≤N" or "j=1,j≠i".
func (r *rangeReader) overParticles(lower, upper string) {
	last := side{tuples.Fixed, r.Particles}
	if upper != "" {
		last = r.bound(upper)
	}
	if len(lower) > longestRange {
		r.head.Raisef("the range exceeds the limit of %d characters", longestRange)
	}
	if upper != "" { // in i<j=1, all start at 1 as they do anyway
		lower = chainFromOne().ReplaceAllString(lower, "$1")
	}
	lower = conditionInBrackets().ReplaceAllString(lower, "$1$2") // j(≠i)
	var lists [][]chain                                           // a comma may share a condition, and a line break, a colon or a semicolon does not
	for line := range strings.FieldsFuncSeq(lower, func(r rune) bool { return r == ';' || r == ':' }) {
		read := func(text string) chain { return r.chain(text, upper != "") }
		lists = append(lists, list.Map(strings.Split(strings.Trim(line, ","), ","), read))
	}
	chains := slices.Concat(lists...)
	var names []string
	for _, c := range chains {
		for i := range c.operands {
			if name, _, ok := c.index(i); ok && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	if names == nil {
		r.head.Raisef("this range names no index; an index is one small letter")
	}
	// The i of \sum_i \sum_{j>i} keeps its value, while an inner \sum_i has an i of its own.
	for _, name := range names {
		value, isOuter := r.indices[name]
		switch {
		case !isOuter || len(names) == 1:
			r.require(side{r.add(name, 1, 2*largestBound), 0}, '≤', last)
			r.running = append(r.running, name)
		case r.loop.Slot(name) == tuples.Fixed:
			r.add(name, value, value)
		}
	}
	for _, line := range lists {
		for _, c := range slices.Concat(line, r.shared(line, chains)) {
			r.requireChain(c)
		}
	}
}

func (r *rangeReader) chain(text string, hasUpper bool) chain {
	isRelation := func(sign rune) bool { return relations[sign] != relation{} }
	operands := strings.FieldsFunc(text, isRelation)
	signs := slices.DeleteFunc([]rune(text), func(sign rune) bool { return !isRelation(sign) })
	hasStart, isOperand := slices.Contains(signs, '='), isIndexName(text) || isWhole(text) || text == "N"
	switch {
	case len(operands) != len(signs)+1, len(signs) == 0 && !isOperand:
		r.head.Raisef(`this is no range over particles; write one like \sum_i, \sum_{i<j<k} or \sum_{i \ne j}`)
	case hasStart && (!hasUpper || len(signs) > 1 || operands[1] != "1"):
		r.head.Raisef(`write this range as \sum_{i=2}^{N}, or with inequalities as in \sum_{1<i<j}`)
	}
	return chain{operands, signs}
}

func (r *rangeReader) requireChain(c chain) {
	sides := make([]side, len(c.operands))
	for i, operand := range c.operands {
		if name, shift, ok := c.index(i); ok {
			sides[i] = side{r.own.Slot(name), shift}
		} else {
			sides[i] = r.bound(operand)
		}
	}
	// By custom all indices in a run of ≠ differ, and share the bounds at its ends, as in 1≤i≠j≠k≤3.
	var runs [][]side
	var signs []rune
	for i, s := range sides {
		if i > 0 && c.signs[i-1] == '≠' {
			last := len(runs) - 1
			for _, other := range runs[last] {
				r.require(other, '≠', s)
			}
			runs[last] = append(runs[last], s)
			continue
		}
		runs = append(runs, []side{s})
		if i > 0 {
			signs = append(signs, c.signs[i-1])
		}
	}
	for i, sign := range signs {
		for _, left := range r.bounded(runs[i], len(runs[i])-1) {
			for _, right := range r.bounded(runs[i+1], 0) {
				r.refuseParticleZero(left, sign, right)
				r.require(left, sign, right)
			}
		}
	}
}

// bounded returns the sides of a run of ≠ to which the sign beside one of them applies: that one, and this sum's indices.
func (r *rangeReader) bounded(run []side, beside int) (sides []side) {
	for i, s := range run {
		if i == beside || s.slot != tuples.Fixed && r.runs(r.own[s.slot].Name) {
			sides = append(sides, s)
		}
	}
	return sides
}

// refuseParticleZero finds 0≤i<N, which would leave out the last particle.
func (r *rangeReader) refuseParticleZero(left side, sign rune, right side) {
	zero := side{tuples.Fixed, 0}
	if left == zero && sign == '≤' && right.shift == 0 || right == zero && sign == '≥' && left.shift == 0 {
		r.head.Raisef("the particles are numbered from 1, and this range starts at 0")
	}
}

func isIndexName(name string) bool { return len(name) == 1 && 'a' <= name[0] && name[0] <= 'z' }

// runs reports whether an operand is an index of this very sum. Any other has one value while it runs.
func (r *rangeReader) runs(operand string) bool {
	name, _, ok := cutShift(operand)
	return ok && slices.Contains(r.running, name)
}

// shared returns the conditions that commas extend to further operands, as in i,j>1, k≠i,j and 2≤i,j≤N-1.
// Each run of commas makes a row of operands, with a condition at one end or at both.
func (r *rangeReader) shared(line, all []chain) (more []chain) {
	var left chain
	var row []string
	for _, c := range line {
		row = append(row, c.operands[0])
		if len(c.signs) > 0 {
			more = append(more, r.sharedInRow(left, row, c, all)...)
			left, row = c, []string{c.operands[len(c.signs)]}
		}
	}
	return append(more, r.sharedInRow(left, row, chain{}, all)...)
}

// sharedInRow takes a row that starts with the last operand of left, and ends with the first of right.
func (r *rangeReader) sharedInRow(left chain, row []string, right chain, all []chain) (more []chain) {
	if len(row) < 2 {
		return nil
	}
	hasLeft, hasRight := len(left.signs) > 0, len(right.signs) > 0
	first, last, loose := row[0], row[len(row)-1], row
	var before, after string
	if hasLeft {
		before, loose = left.operands[len(left.signs)-1], loose[1:]
	}
	if hasRight {
		after, loose = right.operands[1], loose[:len(loose)-1]
	}
	// A condition is shared among running indices if its other side is fixed, and the reverse.
	sharesLeft := func(operand string) bool {
		return hasLeft && r.runs(operand) == r.runs(first) && r.runs(before) != r.runs(first)
	}
	sharesRight := func(operand string) bool {
		return hasRight && r.runs(operand) == r.runs(last) && r.runs(after) != r.runs(last)
	}
	if r.isInterval(left, right) {
		loose = row
	} else if hasLeft && hasRight && r.runs(first) && r.runs(last) && !r.runs(after) && isRising(left, right) &&
		!slices.Contains(left.operands, last) {
		r.warnf(r.head, "read as separate conditions on %s and on %s; part them by a semicolon to say so", first, last)
	}
	for _, operand := range loose {
		if sharesLeft(operand) {
			more = append(more, chain{[]string{before, operand}, left.signs[len(left.signs)-1:]})
		}
		if sharesRight(operand) {
			more = append(more, chain{[]string{operand, after}, right.signs[:1]})
		}
		holds := func(c chain) bool { return len(c.signs) > 0 && slices.Contains(c.operands, operand) }
		switch {
		case sharesLeft(operand) || sharesRight(operand) || slices.ContainsFunc(all, holds):
		case !isIndexName(operand):
			r.head.Raisef("%s belongs to no condition of this range", operand)
		case hasLeft && r.runs(first) || hasRight && r.runs(last):
			r.warnf(r.head, "%s is read as free of the condition beside it; repeat that for %[1]s, "+
				"or part the two by a semicolon", operand)
		}
	}
	return more
}

// isInterval reports whether two conditions are the ends of one range for the indices between them, as in 1<i,j<N.
func (r *rangeReader) isInterval(left, right chain) bool {
	if len(left.signs) != 1 || len(right.signs) != 1 || !isRising(left, right) {
		return false
	}
	low, high := left.operands[0], right.operands[1]
	return !r.runs(low) && r.runs(left.operands[1]) && r.runs(right.operands[0]) && !r.runs(high)
}

// isRising reports whether the signs on both sides of a comma are < or ≤.
func isRising(left, right chain) bool {
	return strings.ContainsRune("<≤", left.signs[len(left.signs)-1]) && strings.ContainsRune("<≤", right.signs[0])
}
