package syntax

import (
	"slices"
	"strings"
)

// commaReader extends conditions over the commas beside them, as in i,j>1, k≠i,j and 2≤i,j≤N-1.
type commaReader struct {
	*rangeReader
	all []chain
	// earlier holds the operands so far. One that stands again by itself declares nothing, so it shares a condition.
	earlier []string
}

// condition is a chain, with all that may stand in the place of its first operand and of its last.
type condition struct {
	chain
	firsts, lasts []string
}

// shared returns the conditions that the commas of one line add.
// Each run of commas makes a row of operands, with a condition at one end or at both.
func (r *commaReader) shared(line []chain) (more []chain) {
	left, row := new(condition), []string{}
	var conditions []*condition
	for _, c := range line {
		row = append(row, c.operands[0])
		if len(c.signs) > 0 {
			last := c.operands[len(c.signs)]
			right := &condition{c, []string{c.operands[0]}, []string{last}}
			r.share(left, row, right)
			conditions, r.earlier = append(conditions, right), append(r.earlier, c.operands...)
			left, row = right, []string{last}
		}
	}
	r.share(left, row, new(condition))
	for _, c := range conditions {
		for _, first := range c.firsts {
			for _, last := range c.lasts {
				operands := slices.Clone(c.operands)
				operands[0], operands[len(c.signs)] = first, last
				more = append(more, chain{operands, c.signs})
			}
		}
	}
	return more
}

// share takes a row that starts with the last operand of left, and ends with the first of right.
func (r *commaReader) share(left *condition, row []string, right *condition) {
	hasLeft, hasRight := len(left.signs) > 0, len(right.signs) > 0
	first, last, loose := row[0], row[len(row)-1], row
	if hasLeft {
		loose = loose[1:]
	}
	if hasRight {
		loose = loose[:len(loose)-1]
	}
	if r.isInterval(left.chain, right.chain) {
		loose = row
	} else if hasLeft && hasRight && r.runs(first) && r.runs(last) && !r.runs(right.operands[1]) &&
		isRising(left.chain, right.chain) && !slices.Contains(left.operands, last) {
		r.warnf(r.head, "read as separate conditions on %s and on %s; part them by a semicolon to say so", first, last)
	}
	for _, operand := range loose {
		sharesLeft := hasLeft && r.mayReplace(operand, first, left.operands[len(left.signs)-1], left.chain)
		sharesRight := hasRight && r.mayReplace(operand, last, right.operands[1], right.chain)
		if sharesLeft {
			left.lasts = append(left.lasts, operand)
		}
		if sharesRight {
			right.firsts = append(right.firsts, operand)
		}
		holds := func(c chain) bool { return len(c.signs) > 0 && slices.Contains(c.operands, operand) }
		switch {
		case sharesLeft || sharesRight || slices.ContainsFunc(r.all, holds):
		case !isIndexName(operand): // a number, or a shifted index
			r.head.Raisef("%s belongs to no condition of this range", operand)
		case hasLeft && r.runs(first) || hasRight && r.runs(last):
			r.warnf(r.head, "%s is read as free of the condition beside it; repeat that for %[1]s, "+
				"or part the two by a semicolon", operand)
		}
	}
	r.earlier = append(r.earlier, loose...)
}

// mayReplace reports whether an operand shares the condition in which its neighbour stands against another.
// Running indices share one whose other side is fixed, and the reverse.
func (r *commaReader) mayReplace(operand, neighbour, other string, c chain) bool {
	isAlike := r.runs(operand) == r.runs(neighbour) && r.runs(other) != r.runs(neighbour)
	isRepeated := slices.Contains(r.earlier, operand) || !r.runs(operand) && r.runs(other)
	return !slices.Contains(c.operands, operand) && (isAlike || isRepeated)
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
