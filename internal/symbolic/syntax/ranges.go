package syntax

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/base/tuples"
)

// sumBody says where a summand starts, and which letters run over the particles in it.
type sumBody struct {
	start    int
	ofBodies string
}

// indexRange reads the range after a ∑. The indices start with those of the loops that are being read.
func (p *parser) indexRange(t token) (body sumBody, indices tuples.Range) {
	p.rewind(t.end)
	p.take(IsBlank)
	p.skip(`\limits`)
	lower, upper := p.script("_"), p.script("^")
	r := &rangeReader{parser: p, head: p.place(t.start, p.at), own: slices.Clone(p.loop)}
	index, from, _ := strings.Cut(lower, "=")
	switch {
	case len(index) == 1 && isLetter(rune(index[0])) && from != "" && upper != "" && !strings.ContainsAny(from, ",;:"):
		first, last := r.bound(from), r.bound(upper)
		least := 0
		if first.slot == tuples.Fixed {
			least = min(0, first.shift)
		}
		counter := side{r.add(index, least, 2*largestBound), 0}
		r.require(counter, '≥', first)
		r.require(counter, '≤', last)
		if p.Particles > 0 && strings.Contains(upper, "N") {
			r.running = []string{index}
		}
	case lower == "" || p.Particles == 0:
		p.since(t.start).Raisef(`a sum needs its range, as in \sum_{i=1}^{3} x_i^2, or %s; `+
			`over all components write |x|^2 or p·x`, option.Particles)
	default:
		r.overParticles(lower, upper)
	}
	return sumBody{r.head.End, strings.Join(r.running, "")}, r.own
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

// plainRelations gives each relation one character, and parts the lines of a \substack by semicolons.
var plainRelations = strings.NewReplacer(
	`\\`, ";", `\substack`, "", "{", "", "}", "", `\,`, "", `\;`, "", `\ `, "",
	`\leqslant`, "≤", `\leq`, "≤", `\le`, "≤", "<=", "≤", "⩽", "≤", `\lt`, "<",
	`\geqslant`, "≥", `\geq`, "≥", `\ge`, "≥", ">=", "≥", "⩾", "≥", `\gt`, ">",
	`\neq`, "≠", `\ne`, "≠", `\not=`, "≠", "!=", "≠",
)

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
	// running names the indices of a sum over particles, without those of the sums around it.
	running []string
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

// bound reads an end of a range: the index of a loop plus a number, or else a whole number.
func (r *rangeReader) bound(text string) side {
	if name, shift, ok := cutShift(text); ok {
		if slot := r.loop.Slot(name); slot != tuples.Fixed && r.loop[slot].First+shift >= 0 {
			return side{slot, shift}
		}
	}
	value := r.whole(r.head, text)
	if value <= -largestBound || value >= largestBound {
		r.head.Raisef("the limit of a sum must be below %d", largestBound)
	}
	return side{tuples.Fixed, value}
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
	case !slices.Contains(index.Bounds, b):
		index.Bounds = append(index.Bounds, b)
	}
}
