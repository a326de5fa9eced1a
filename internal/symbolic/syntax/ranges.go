package syntax

import (
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/option"
)

// assignment gives the indices of one summand their values. One that does not count is read only to find its end.
type assignment struct {
	values map[string]int
	counts bool
}

// indexRange reads what follows ∑, and returns where the summand starts.
func (p *parser) indexRange(t token) (body int, all iter.Seq[assignment]) {
	p.take(IsBlank)
	p.skip(`\limits`)
	lower, upper := p.script("_"), p.script("^")
	head := p.place(t.start, p.at)
	index, from, _ := strings.Cut(lower, "=")
	if len(index) == 1 && isLetter(rune(index[0])) && from != "" && upper != "" && !strings.Contains(from, ",") {
		return head.End, countUp(index, p.bound(head, from), p.bound(head, upper))
	}
	if lower == "" || p.Particles == 0 {
		p.since(t.start).Raisef(`a sum needs its range, as in \sum_{i=1}^{3} x_i^2, or %s; `+
			`over all components write |x|^2 or p·x`, option.Particles)
	}
	return head.End, p.particleRange(head, lower, upper).assignments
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

func countUp(index string, first, last int) iter.Seq[assignment] {
	return func(yield func(assignment) bool) {
		for value := first; value <= max(first, last); value++ {
			if !yield(assignment{map[string]int{index: value}, value <= last}) {
				return
			}
		}
	}
}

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

// bound reads an end of a range: a number, an outer index or a name that is set, perhaps plus a number.
func (p *parser) bound(head fault.Place, text string) int {
	if name, shift, ok := cutShift(text); ok {
		value, err := strconv.Atoi(name)
		known := err == nil
		if !known {
			value, known = p.indices[name]
		}
		if !known && p.Count != nil {
			value, known = p.Count(name)
		}
		if known && value < largestBound && value+shift >= 0 {
			return value + shift
		}
	}
	head.Raisef("the range of a sum ends in whole numbers from 0, or in names that are set to them, and %s is neither",
		text)
	return 0
}

// relations holds the signs that may stand between indices. The = of j=1 says where j starts.
var relations = map[rune]func(a, b int) bool{
	'<': func(a, b int) bool { return a < b },
	'≤': func(a, b int) bool { return a <= b },
	'>': func(a, b int) bool { return a > b },
	'≥': func(a, b int) bool { return a >= b },
	'=': func(a, b int) bool { return a >= b },
	'≠': func(a, b int) bool { return a != b },
}

// side is one side of a condition: a number, plus the index in this slot unless that is noSlot.
type side struct{ slot, shift int }

const noSlot = -1

func (s side) value(values []int) int {
	if s.slot == noSlot {
		return s.shift
	}
	return values[s.slot] + s.shift
}

type condition struct {
	left, right side
	holds       func(a, b int) bool
}

// tuples is a range over particles: all values of some indices that meet some conditions.
type tuples struct {
	head       fault.Place
	indices    []string
	spans      [][2]int // the first and the last value of each index
	conditions []condition
}

const longestRange = 200

// particleRange reads a list of chains, such as "i", "i,j", "i<j<k", "1≤i≤j≤N" or "j=1,j≠i".
func (p *parser) particleRange(head fault.Place, lower, upper string) *tuples {
	t := &tuples{head: head}
	last := p.Particles
	if upper != "" {
		last = p.bound(head, upper)
	}
	if len(lower) > longestRange {
		head.Raisef("the range exceeds the limit of %d characters", longestRange)
	}
	for chain := range strings.SplitSeq(lower, ",") {
		p.readChain(t, chain, upper != "")
	}
	if len(t.indices) == 0 {
		head.Raisef("this range names no index; an index is one small letter")
	}
	// The i of \sum_i \sum_{j>i} keeps its value, while an inner \sum_i has an i of its own.
	for _, index := range t.indices {
		span := [2]int{1, last}
		if value, isOuter := p.indices[index]; isOuter && len(t.indices) > 1 {
			span = [2]int{value, value}
		}
		t.spans = append(t.spans, span)
	}
	return t
}

func (p *parser) readChain(t *tuples, chain string, hasUpper bool) {
	isRelation := func(r rune) bool { return relations[r] != nil }
	operands := strings.FieldsFunc(chain, isRelation)
	signs := slices.DeleteFunc([]rune(chain), func(r rune) bool { return !isRelation(r) })
	hasStart := slices.Contains(signs, '=')
	switch {
	case len(operands) != len(signs)+1, len(signs) == 0 && !isIndexName(chain):
		t.head.Raisef(`this is no range over particles; write one like \sum_i, \sum_{i<j<k} or \sum_{i \ne j}`)
	case hasStart && (!hasUpper || len(signs) > 1 || operands[1] != "1"):
		t.head.Raisef(`write this range as \sum_{i=2}^{N}, or with inequalities as in \sum_{1<i<j}`)
	}
	var sides []side
	for i, operand := range operands {
		// The n of i≤n is the number of particles, and that of m<n an index.
		name, shift, ok := cutShift(operand)
		endsChain := i > 0 && i == len(signs) && signs[i-1] == '≤'
		isCount := name == "n" && endsChain
		if ok && isIndexName(name) && !isCount {
			sides = append(sides, side{t.slot(name), shift})
		} else {
			sides = append(sides, side{noSlot, p.bound(t.head, operand)})
		}
	}
	for i, sign := range signs {
		t.conditions = append(t.conditions, condition{sides[i], sides[i+1], relations[sign]})
		// By custom i≠j≠k means that all three differ.
		for before := i - 1; sign == '≠' && before >= 0 && signs[before] == '≠'; before-- {
			t.conditions = append(t.conditions, condition{sides[before], sides[i+1], relations[sign]})
		}
	}
}

func isIndexName(name string) bool { return len(name) == 1 && 'a' <= name[0] && name[0] <= 'z' }

// slot returns the place of an index, which it adds if it is new.
func (t *tuples) slot(index string) int {
	if !slices.Contains(t.indices, index) {
		t.indices = append(t.indices, index)
	}
	return slices.Index(t.indices, index)
}

// admits checks the conditions in which the last of these values is the last to be known.
func (t *tuples) admits(values []int) bool {
	for _, c := range t.conditions {
		isDue := max(0, c.left.slot, c.right.slot) == len(values)-1
		if isDue && !c.holds(c.left.value(values), c.right.value(values)) {
			return false
		}
	}
	return true
}

// assignments yields the tuples in lexical order.
func (t *tuples) assignments(yield func(assignment) bool) {
	const mostTries = 100_000_000
	values, tries, isEmpty := make([]int, len(t.indices)), 0, true
	named := func() map[string]int {
		byName := map[string]int{}
		for slot, index := range t.indices {
			byName[index] = values[slot]
		}
		return byName
	}
	var fill func(slot int) (goOn bool)
	fill = func(slot int) bool {
		if slot == len(values) {
			isEmpty = false
			return yield(assignment{named(), true})
		}
		for values[slot] = t.spans[slot][0]; values[slot] <= t.spans[slot][1]; values[slot]++ {
			tries++
			if tries > mostTries {
				t.head.Raisef("the range exceeds the limit of %d tuples of indices", mostTries)
			}
			if t.admits(values[:slot+1]) && !fill(slot+1) {
				return false
			}
		}
		return true
	}
	if fill(0) && isEmpty {
		for slot, span := range t.spans {
			values[slot] = span[0]
		}
		yield(assignment{named(), false})
	}
}
