package syntax

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/base/tuples"
)

// indexRange reads the range after a ∑, and returns where the summand starts.
// The indices start with those of the loops that are being read.
func (p *parser) indexRange(t token) (body int, indices tuples.Range) {
	p.rewind(t.end)
	p.take(IsBlank)
	p.skip(`\limits`)
	lower, upper := p.script("_"), p.script("^")
	r := &rangeReader{parser: p, head: p.place(t.start, p.at), own: slices.Clone(p.loop)}
	index, from, _ := strings.Cut(lower, "=")
	switch {
	case len(index) == 1 && isLetter(rune(index[0])) && from != "" && upper != "" && !strings.Contains(from, ","):
		first, last := r.bound(from), r.bound(upper)
		counter := side{r.add(index, 0, 2*largestBound), 0}
		r.require(counter, '≥', first)
		r.require(counter, '≤', last)
	case lower == "" || p.Particles == 0:
		p.since(t.start).Raisef(`a sum needs its range, as in \sum_{i=1}^{3} x_i^2, or %s; `+
			`over all components write |x|^2 or p·x`, option.Particles)
	default:
		r.overParticles(lower, upper)
	}
	return r.head.End, r.own
}

// script reads the limit of a sum that follows the mark _ or ^. It returns its text without blanks, or "".
func (l *lexer) script(mark string) string {
	if !l.skip(mark) {
		return ""
	}
	if digits := l.take(isDigit); digits != "" {
		return digits
	}
	rest := l.rest()
	if rest != "" && isLetter(rune(rest[0])) {
		l.at++
		return rest[:1]
	}
	depth := 0
	for i, r := range rest {
		switch {
		case r == '{' || r == '(':
			depth++
		case depth == 0:
			return ""
		case r == '}' || r == ')':
			depth--
		}
		if depth == 0 {
			l.at += i + 1
			return strings.Join(strings.FieldsFunc(plainRelations.Replace(rest[1:i]), IsBlank), "")
		}
	}
	return ""
}

// plainRelations gives each relation one character, and turns the lines of a \substack into a list.
var plainRelations = strings.NewReplacer(
	`\\`, ",", `\substack`, "", "{", "", "}", "", `\,`, "", `\;`, "", `\ `, "",
	`\leqslant`, "≤", `\leq`, "≤", `\le`, "≤", "<=", "≤", "⩽", "≤", `\lt`, "<",
	`\geqslant`, "≥", `\geq`, "≥", `\ge`, "≥", ">=", "≥", "⩾", "≥", `\gt`, ">",
	`\neq`, "≠", `\ne`, "≠", `\not=`, "≠", "!=", "≠",
)

// largestBound keeps the sum of two bounds within an int.
const largestBound = 1 << 30

// cutShift splits N-1 into N and -1.
func cutShift(text string) (name string, shift int, ok bool) {
	name = leading(text, isNameRune)
	if name == text {
		return name, 0, name != ""
	}
	shift, err := strconv.Atoi(text[len(name):])
	return name, shift, name != "" && err == nil && -largestBound < shift && shift < largestBound
}

// rangeReader turns the limits of one sum into loops.
type rangeReader struct {
	*parser
	head fault.Place
	own  tuples.Range
}

// side is one side of a condition: a number, plus the index in this slot unless that is tuples.Fixed.
type side struct{ slot, shift int }

// add appends an index, and returns its slot.
func (r *rangeReader) add(name string, first, last int) int {
	if r.own.Slot(name) != tuples.Fixed {
		r.head.Raisef("a loop cannot use the index %s of a loop around it", name)
	}
	r.own = append(r.own, tuples.Index{Name: name, First: first, Last: last})
	return len(r.own) - 1
}

// bound reads an end of a range: a number, an outer index or a name that is set, perhaps plus a number.
func (r *rangeReader) bound(text string) side {
	if name, shift, ok := cutShift(text); ok {
		if slot := r.loop.Slot(name); slot != tuples.Fixed && r.loop[slot].First+shift >= 0 {
			return side{slot, shift}
		}
		value, err := strconv.Atoi(name)
		known := err == nil
		if !known {
			value, known = r.indices[name]
		}
		if !known && r.Count != nil {
			value, known = r.Count(name)
		}
		if known && value < largestBound && value+shift >= 0 {
			return side{tuples.Fixed, value + shift}
		}
	}
	r.head.Raisef("the range of a sum ends in whole numbers from 0, or in names that are set to them, "+
		"and %s is neither", text)
	return side{}
}

// relation is a sign between indices, as a bound on its left side. So a < b is a ≤ b − 1.
type relation struct {
	tuples.Relation
	shift    int
	mirrored rune
}

// relations holds the signs that may stand between indices. The = of j=1 says where j starts.
var relations = map[rune]relation{
	'<': {tuples.AtMost, -1, '>'},
	'≤': {tuples.AtMost, 0, '≥'},
	'>': {tuples.AtLeast, 1, '<'},
	'≥': {tuples.AtLeast, 0, '≤'},
	'=': {tuples.AtLeast, 0, '≤'},
	'≠': {tuples.Unlike, 0, '≠'},
}

// require makes a condition a bound on the inner one of its indices.
func (r *rangeReader) require(left side, sign rune, right side) {
	if left.slot < right.slot {
		left, sign, right = right, relations[sign].mirrored, left
	}
	b := tuples.Bound{
		Relation: relations[sign].Relation, Of: right.slot, Shift: right.shift - left.shift + relations[sign].shift,
	}
	if left.slot == right.slot { // such a condition always holds, or never
		always := tuples.Range{{Bounds: []tuples.Bound{{Relation: b.Relation, Of: tuples.Fixed, Shift: b.Shift}}}}
		if always.Count() == 0 {
			r.own[len(r.own)-1].Last = -1
		}
		return
	}
	if left.slot < len(r.loop) {
		r.head.Raisef("a loop cannot bound the indices of a loop around it")
	}
	switch index := &r.own[left.slot]; {
	case b.Of == tuples.Fixed && b.Relation == tuples.AtLeast:
		index.First = max(index.First, b.Shift)
	case b.Of == tuples.Fixed && b.Relation == tuples.AtMost:
		index.Last = min(index.Last, b.Shift)
	default:
		index.Bounds = append(index.Bounds, b)
	}
}

const longestRange = 200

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
	var chains []chain
	var names []string
	for text := range strings.SplitSeq(lower, ",") {
		c := r.chain(text, upper != "")
		for i := range c.operands {
			if name, _, ok := c.index(i); ok && !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
		chains = append(chains, c)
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
		case r.loop.Slot(name) == tuples.Fixed:
			r.add(name, value, value)
		}
	}
	for _, c := range chains {
		r.requireChain(c)
	}
}

func (r *rangeReader) chain(text string, hasUpper bool) chain {
	isRelation := func(sign rune) bool { return relations[sign] != relation{} }
	operands := strings.FieldsFunc(text, isRelation)
	signs := slices.DeleteFunc([]rune(text), func(sign rune) bool { return !isRelation(sign) })
	hasStart := slices.Contains(signs, '=')
	switch {
	case len(operands) != len(signs)+1, len(signs) == 0 && !isIndexName(text):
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
	for i, sign := range c.signs {
		r.require(sides[i], sign, sides[i+1])
		// By custom i≠j≠k means that all three differ.
		for before := i - 1; sign == '≠' && before >= 0 && c.signs[before] == '≠'; before-- {
			r.require(sides[before], sign, sides[i+1])
		}
	}
}

func isIndexName(name string) bool { return len(name) == 1 && 'a' <= name[0] && name[0] <= 'z' }
