package scheme

import (
	"cmp"
	"fmt"
	"maps"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// list is a row, a column or an array of weights.
type list struct {
	name    string // "" if it has none
	place   fault.Place
	weights []weight
}

// isTermName reports whether a list is named after a term.
func isTermName(name string) bool { return len(name) == 1 && strings.Contains("ABCDKV", name) }

func sumOf(weights []weight) (sum complex128) {
	for _, w := range weights {
		value, _ := zero.Complex(w.value)
		sum += value
	}
	return sum
}

// near leaves room for a wrong digit, which the audit should find and the reader not refuse.
func near(sum complex128, target float64) bool { return cmplx.Abs(sum-complex(target, 0)) < 0.02 }

func formatSum(sum complex128) string {
	if imag(sum) == 0 {
		return fmt.Sprintf("%.6g", real(sum))
	}
	return fmt.Sprintf("%.6g", sum)
}

// completed adds the second half of a symmetric scheme, if only the first was given.
func (t *table) completed(s Scheme) Scheme {
	readCommutators(s.items)
	if t.mirror {
		s.items = mirror(s.items)
	}
	return s
}

// fromOneList tells by their sum what the weights are.
func (t *table) fromOneList(l list) Scheme {
	whole := l.weights
	if t.mirror {
		whole = palindrome(slices.Clone(whole))
	}
	steps := Scheme{items: strangSteps(whole), reading: fmt.Sprintf("the weights of %d Strang steps", len(whole))}
	var halves [2]list
	for i, w := range l.weights {
		halves[i%2].weights = append(halves[i%2].weights, w)
	}

	sum := sumOf(whole)
	switch {
	case near(sum, 1):
		return steps
	case near(sum, 2) && len(whole) > 1:
		s := t.inTurn(halves[:])
		s.reading = "one list, the stages of two terms in turn"
		return s
	case t.mirror && near(sumOf(l.weights), 0.5):
		half := alternate(l.weights)
		return Scheme{items: slices.Concat(half, adjoint(half)), reading: "the weights of a sweep and its adjoint in turn"}
	case len(whole) > 2 && (t.mirror || isPalindrome(whole)) && cmplx.Abs(sum-1) < 0.5, t.isOneSlipFromUnity(l.weights):
		t.warnings = append(t.warnings, "the weights sum to "+formatSum(sum)+", not to 1; they are read as Strang steps all the same")
		return steps
	}
	hint := ""
	if half := sumOf(palindrome(slices.Clone(l.weights))); !t.mirror && (near(half, 1) || near(half, 2) || near(sum, 0.5)) {
		hint = "; for the first half of a symmetric scheme, give --mirror"
	}
	l.place.Raisef("the weights sum to %s; as Strang steps they must sum to 1, and as the stages of two terms in turn to 2%s", formatSum(sum), hint)
	return Scheme{}
}

func isPalindrome(weights []weight) bool {
	for i, w := range weights {
		if !w.value.Equal(weights[len(weights)-1-i].value) {
			return false
		}
	}
	return true
}

// isOneSlipFromUnity reports whether a sign, a missing weight or the direction of a half list explains the sum.
func (t *table) isOneSlipFromUnity(given []weight) bool {
	whole := given
	if t.mirror {
		reversed := slices.Clone(given)
		slices.Reverse(reversed)
		if near(sumOf(palindrome(reversed)), 1) {
			return true
		}
		whole = palindrome(slices.Clone(given))
	} else if len(given) < 3 || near(sumOf(palindrome(slices.Clone(given))), 1) {
		return false
	}
	sum := sumOf(whole)
	return slices.ContainsFunc(whole, func(w weight) bool {
		value := sumOf([]weight{w})
		return near(sum-2*value, 1) || near(sum-4*value, 1) || near(sum+value, 1)
	})
}

// fromLists reads rows or arrays, one for each term.
func (t *table) fromLists(lists []list, kind string) Scheme {
	if len(lists) == 1 {
		return t.fromOneList(lists[0])
	}
	if len(lists) == 2 && len(lists[1].weights) > len(lists[0].weights) {
		lists[0], lists[1] = lists[1], lists[0]
	}
	for _, l := range lists[1:] {
		if missing := len(lists[0].weights) - len(l.weights); missing != 0 && missing != 1 {
			l.place.Raisef("this list has %d weights and another has %d, so they cannot act in turn", len(l.weights), len(lists[0].weights))
		}
	}
	s := t.inTurn(lists)
	s.reading = fmt.Sprintf("%d %s in turn, starting with %s", len(lists), kind, s.items[0].term)
	return s
}

// inTurn takes one weight from each list in turn. Lists with no name are A, B, ….
func (t *table) inTurn(lists []list) (s Scheme) {
	var names []string
	for i, l := range lists {
		name := cmp.Or(l.name, string(rune('A'+i)))
		if slices.Contains(names, name) {
			l.place.Raisef("%s names two lists", name)
		}
		names = append(names, name)
	}
	for k := range lists[0].weights {
		for i, l := range lists {
			if k < len(l.weights) {
				s.items = append(s.items, item{weight: l.weights[k], term: names[i], place: l.place})
			}
		}
	}
	checkLength(len(s.items))
	if isTerms := lists[0].name != "" && isTermName(names[0]) && isTermName(names[1]); len(names) == 2 && !isTerms {
		s.inTurn = names
	}
	return t.completed(s)
}

// isLabelled reports whether a row is a name and then numbers with a point or a slash among them.
func (t *table) isLabelled(r row) bool {
	if len(r.cells) < 2 || !isName(strings.TrimSuffix(r.cells[0], ":")) || t.isNumber(r.cells[0]) {
		return false
	}
	return row{cells: r.cells[1:]}.all(t.isNumber)
}

// withoutHeader reads rows of numbers, each perhaps after its name. Lines above them are a title.
// holdsList matches two decimals in a row, which no title has.
var holdsList = pattern.New(`\d\.\d+[,;\s]+-?\d+\.\d`)

func (t *table) withoutHeader() Scheme {
	var rows []row
	for _, line := range t.lines {
		r := split(line, separatorOf(line.Marked()))
		isYear := len(rows) == 0 && len(r.cells) == 2 && len(r.cells[0]) > 2 && !strings.ContainsAny(r.cells[1], "./,")
		switch {
		case r.all(t.isNumber) || t.isLabelled(r) && !isYear:
			rows = append(rows, r)
		case rows != nil || holdsDecimal().MatchString(line.Marked()) || holdsList().MatchString(line.Marked()):
			t.refuseRow(r)
		}
	}
	if rows == nil {
		t.lines[0].Raisef("the file holds no weights: expected a table, lists of numbers or assignments")
	}
	return t.fromRows(t.withoutTotals(t.withoutNumberedHeader(rows)))
}

// fromRows reads rows of numbers, which all have a name or all have none.
func (t *table) fromRows(rows []row) Scheme {
	t.isMargin = nil
	t.measureDecimals(rows)
	if !t.isLabelled(rows[0]) {
		return t.fromGrid(t.numbers(rows, 0))
	}
	lists := t.numbers(rows, 1)
	var members []member
	for i, r := range rows {
		if !t.isLabelled(r) {
			r.place.Raisef("this row has no name, and the first one has")
		}
		lists[i].name = fault.Must(columnName(strings.TrimSuffix(r.cells[0], ":")))
		if name := strings.ToLower(lists[i].name); name == "total" || name == "sum" {
			r.place.Raisef("a row of totals is no term; leave it out")
		}
		if stem, index, ok := splitIndex(lists[i].name); ok && len(lists[i].weights) == 1 {
			members = append(members, member{stem, index, lists[i].weights[0], r.place})
		}
	}
	if len(members) == len(lists) && len(lists) > 1 {
		return t.fromLists(t.families(members), "sets of numbered weights")
	}
	if s, ok := stageByStage(lists); ok {
		return t.completed(s)
	}
	return t.fromLists(lists, "rows")
}

// stageByStage reads rows of one weight each, in which some term comes again, as stages.
func stageByStage(lists []list) (s Scheme, ok bool) {
	for _, l := range lists {
		if len(l.weights) != 1 {
			return s, false
		}
		s.items = append(s.items, item{weight: l.weights[0], term: l.name, place: l.place})
	}
	s.reading = "one stage in each row"
	return s, len(s.Terms()) < len(lists) && len(s.Terms()) > 1
}

var holdsDecimal = pattern.New(`\d[.]\d{3}|\d/\d`)

func (t *table) refuseRow(r row) {
	for column, cell := range r.cells {
		if cell != "" && (column > 0 || !isName(cell)) {
			t.number(cell, r.placeOf(column))
		}
	}
	r.place.Raisef("expected a row of weights")
}

// numbers reads each row from a column on. An empty cell is 0.
func (t *table) numbers(rows []row, first int) []list {
	lists := make([]list, len(rows))
	for i, r := range rows {
		lists[i].place = r.place
		for column := first; column < len(r.cells); column++ {
			lists[i].weights = append(lists[i].weights, t.number(cmp.Or(r.cells[column], "0"), r.placeOf(column)))
		}
	}
	return lists
}

// fromGrid tells by the sums whether the terms of a table with no names are its columns or its rows.
func (t *table) fromGrid(rows []list) Scheme {
	if isNumbered(rows) {
		t.leftOut = append(t.leftOut, "the row numbers")
		for i := range rows {
			rows[i].weights = rows[i].weights[1:]
		}
	}
	all, columns := list{place: rows[0].place}, make([]list, len(rows[0].weights))
	isRagged := false
	for i, r := range rows {
		all.weights = append(all.weights, r.weights...)
		isRagged = isRagged || len(r.weights) > len(columns) || len(r.weights) < len(columns) && i < len(rows)-1
		for k, w := range r.weights[:min(len(columns), len(r.weights))] {
			columns[k].place, columns[k].weights = rows[0].place, append(columns[k].weights, w)
		}
	}
	if len(rows) == 1 || len(all.weights) == len(rows) {
		return t.fromOneList(all)
	}

	var readings, consistent []Scheme
	const mostTerms = 6
	for _, candidate := range []struct {
		lists []list
		kind  string
	}{{columns, "columns"}, {rows, "rows"}} {
		var s Scheme
		if candidate.kind == "columns" && isRagged || len(candidate.lists) > mostTerms ||
			fault.Try(func() { s = t.fromLists(slices.Clone(candidate.lists), candidate.kind) }) != nil {
			continue
		}
		if isConsistent(s.items) {
			consistent = append(consistent, s)
		} else if len(candidate.lists) == 2 {
			readings = append(readings, s)
		}
	}
	switch {
	case len(consistent) == 2 && !sameItems(consistent[0].items, consistent[1].items):
		all.place.Raisef("the terms may be the columns or the rows of this table; name them in a header, or at the start of each row")
	case consistent != nil:
		return consistent[0]
	case len(readings) == 1 && !near(sumOf(all.weights), 1) && slices.ContainsFunc(all.weights, isFraction):
		return readings[0]
	}
	var s Scheme
	if fault.Try(func() { s = t.fromOneList(all) }) != nil {
		all.place.Raisef("neither the columns nor the rows of this table each sum to 1; name the terms in a header, as in A,B")
	}
	return s
}

func isFraction(w weight) bool {
	c, ok := w.value.Rational()
	return !ok || !c.Big().IsInt()
}

// isNumbered reports whether the first column counts the rows.
func isNumbered(rows []list) bool {
	var first, rest []weight
	for _, r := range rows {
		if len(r.weights) < 2 {
			return false
		}
		first, rest = append(first, r.weights[0]), append(rest, r.weights[1:]...)
	}
	// The rows 0, 1 are weights, unless the others are enough for a whole scheme of several terms.
	if len(rows) == 2 && len(rest) == 4 && near(sumOf(rest), 2) {
		return isCounter(first, "index")
	}
	return isCounter(first, "")
}

func isConsistent(items []item) bool {
	byTerm := map[string][]weight{}
	for _, it := range items {
		byTerm[it.term] = append(byTerm[it.term], it.weight)
	}
	return !slices.ContainsFunc(slices.Collect(maps.Values(byTerm)), func(weights []weight) bool { return !near(sumOf(weights), 1) })
}

func sameItems(a, b []item) bool {
	return slices.EqualFunc(a, b, func(x, y item) bool { return x.term == y.term && x.value.Equal(y.value) })
}

// member is a weight with a number in its name, such as a1 or W(2).
type member struct {
	stem   string
	index  int
	weight weight
	place  fault.Place
}

var indexedName = pattern.New(`^(.*[^\d_])_?(\d{1,6})$`)

func splitIndex(name string) (stem string, index int, ok bool) {
	match := indexedName().FindStringSubmatch(name)
	if match == nil {
		return "", 0, false
	}
	index, _ = strconv.Atoi(match[2])
	return match[1], index, true
}

// families gathers the members into one list for each stem, in the order of their numbers.
func (t *table) families(members []member) (lists []list) {
	var stems []string
	byStem := map[string][]member{}
	for _, m := range members {
		if byStem[m.stem] == nil {
			stems = append(stems, m.stem)
		}
		byStem[m.stem] = append(byStem[m.stem], m)
	}
	for _, stem := range stems {
		family := byStem[stem]
		endsAtZero := len(stems) == 1 && len(family) > 1 && family[len(family)-1].index == 0
		slices.SortStableFunc(family, func(a, b member) int { return a.index - b.index })
		l := list{name: stem, place: family[0].place}
		for i, m := range family {
			if m.index != family[0].index+i || family[0].index > 1 {
				m.place.Raisef("the numbers of %s do not run from 0 or 1 without a gap or a repeat", stem)
			}
			l.weights = append(l.weights, m.weight)
		}
		if t.mirror && endsAtZero { // the last one given is the centre, as w0 is with Yoshida
			slices.Reverse(l.weights)
		}
		lists = append(lists, l)
	}
	return lists
}

// commutatorName matches a list such as BBA, which holds the weights of [B,[B,A]].
var commutatorName = pattern.New(`^[ABCDKV]{3,}$`)

func readCommutators(items []item) {
	names := map[string]bool{}
	for _, it := range items {
		names[it.term] = true
	}
	for i, it := range items {
		letters := strings.Split(it.term, "")
		if commutatorName().MatchString(it.term) && !slices.ContainsFunc(letters, func(letter string) bool { return !names[letter] }) {
			items[i].term = commutator.Nested(letters)
		}
	}
}
