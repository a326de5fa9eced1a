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
	// A comma may share a condition, and a line break, a colon or a semicolon does not.
	var lists [][]chain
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
		case !isOuter && len(names) > 1 && slices.Contains(r.Formals, name):
			r.head.Raisef("an argument cannot bound a sum; set a name with an index, as in u_%s=…", name)
		case !isOuter || len(names) == 1:
			r.require(side{r.add(name, 1, 2*largestBound), 0}, '≤', last)
			r.running = append(r.running, name)
		case r.loop.Slot(name) == tuples.Fixed:
			r.add(name, value, value)
		}
	}
	commas := commaReader{rangeReader: r, all: chains}
	for _, line := range lists {
		for _, c := range slices.Concat(line, commas.shared(line)) {
			r.requireChain(c, last)
		}
	}
}

func (r *rangeReader) chain(text string, hasUpper bool) chain {
	isRelation := func(sign rune) bool { return relations[sign] != relation{} }
	operands := strings.FieldsFunc(text, isRelation)
	signs := slices.DeleteFunc([]rune(text), func(sign rune) bool { return !isRelation(sign) })
	name, _, _ := cutShift(text)
	hasStart, isOperand := slices.Contains(signs, '='), isIndexName(name) || isWhole(text) || name == "N"
	switch {
	case len(operands) != len(signs)+1, len(signs) == 0 && !isOperand:
		r.head.Raisef(`this is no range over particles; write one like \sum_i, \sum_{i<j<k} or \sum_{i \ne j}`)
	case hasStart && (!hasUpper || len(signs) > 1 || operands[1] != "1"):
		r.head.Raisef(`write this range as \sum_{i=2}^{N}, or with inequalities as in \sum_{1<i<j}`)
	}
	return chain{operands, signs}
}

func (r *rangeReader) requireChain(c chain, lastParticle side) {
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
		lefts, rights := runs[i], runs[i+1]
		left, right := lefts[len(lefts)-1], rights[0]
		if r.isRunning(left) && r.isRunning(right) && len(lefts)+len(rights) > 2 {
			r.warnf(r.head, "only the indices right beside ≠ are taken to differ; write each condition by itself")
		}
		r.refuseBeyondParticles(left, sign, right, lastParticle)
		r.require(left, sign, right)
		for _, other := range lefts {
			if r.isRunning(other) && !r.isRunning(right) {
				r.require(other, sign, right)
			}
		}
		for _, other := range rights {
			if r.isRunning(other) && !r.isRunning(left) {
				r.require(left, sign, other)
			}
		}
	}
}

func (r *rangeReader) isRunning(s side) bool {
	return s.slot != tuples.Fixed && r.runs(r.own[s.slot].Name)
}

// refuseBeyondParticles finds a bound such as 0≤i or -1≤n, of which the numbers of the particles would be only a part.
func (r *rangeReader) refuseBeyondParticles(low side, sign rune, high, last side) {
	if sign == '>' || sign == '≥' {
		low, sign, high = high, relations[sign].mirrored, low
	}
	gap := -relations[sign].shift
	startsEarlier := low.slot == tuples.Fixed && r.isRunning(high) && high.shift == 0 && low.shift+gap < 1
	endsLater := high.slot == tuples.Fixed && r.isRunning(low) && low.shift == 0 && last.slot == tuples.Fixed &&
		high.shift-gap > max(last.shift, r.Particles)
	if sign != '=' && (startsEarlier || endsLater) {
		r.head.Raisef(`the particles are numbered from 1 to %d, and this range goes further; `+
			`write another kind of index as in \sum_{n=-1}^{1}`, r.Particles)
	}
}

func isIndexName(name string) bool { return len(name) == 1 && 'a' <= name[0] && name[0] <= 'z' }

// runs reports whether an operand is an index of this very sum. Any other has one value while it runs.
func (r *rangeReader) runs(operand string) bool {
	name, _, ok := cutShift(operand)
	return ok && slices.Contains(r.running, name)
}
