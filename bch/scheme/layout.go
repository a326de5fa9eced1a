package scheme

import (
	"cmp"
	"fmt"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// list is a row, a column or an array of weights.
type list struct {
	name    string // "" if it has none
	place   fault.Place
	weights []weight
}

const termLetters = "ABCDKV"

// isTermName reports whether a list is named after a term.
func isTermName(name string) bool { return len(name) == 1 && strings.Contains(termLetters, name) }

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
func (f *file) completed(s Scheme) Scheme {
	readCommutators(s.items)
	if f.Mirror {
		s.items = mirror(s.items)
	}
	return s
}

// fromOneList tells by their sum what the weights are.
func (f *file) fromOneList(l list) Scheme {
	whole := l.weights
	if f.Mirror {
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
		s := f.inTurn(halves[:])
		s.reading = "one list, the stages of two terms in turn"
		return s
	case f.Mirror && near(sumOf(l.weights), 0.5):
		half := alternate(l.weights)
		items := slices.Concat(half, adjoint(half))
		return Scheme{items: items, reading: "the weights of a sweep and its adjoint in turn"}
	case len(whole) > 2 && (f.Mirror || isPalindrome(whole)) && cmplx.Abs(sum-1) < 0.5, f.isOneSlipFromUnity(l.weights):
		f.warnings = append(f.warnings,
			fmt.Errorf("the weights sum to %s, not to 1; they are read as Strang steps all the same", formatSum(sum)))
		return steps
	}
	hint := ""
	completed := sumOf(palindrome(slices.Clone(l.weights)))
	if !f.Mirror && (near(completed, 1) || near(completed, 2) || near(sum, 0.5)) {
		hint = "; for the first half of a symmetric scheme, give " + option.Mirror
	}
	l.place.Raisef("the weights sum to %s; as Strang steps they must sum to 1, "+
		"and as the stages of two terms in turn to 2%s", formatSum(sum), hint)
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
func (f *file) isOneSlipFromUnity(given []weight) bool {
	whole := given
	if f.Mirror {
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
func (f *file) fromLists(lists []list, kind string) Scheme {
	if len(lists) == 1 {
		return f.fromOneList(lists[0])
	}
	if len(lists) == 2 && len(lists[1].weights) > len(lists[0].weights) {
		lists[0], lists[1] = lists[1], lists[0]
	}
	for _, l := range lists[1:] {
		if missing := len(lists[0].weights) - len(l.weights); missing != 0 && missing != 1 {
			l.place.Raisef("this list has %d weights and another has %d, so they cannot act in turn",
				len(l.weights), len(lists[0].weights))
		}
	}
	s := f.inTurn(lists)
	s.reading = fmt.Sprintf("%d %s in turn, starting with %s", len(lists), kind, s.items[0].term)
	return s
}

// inTurn takes one weight from each list in turn. Lists with no name are A, B, ….
func (f *file) inTurn(lists []list) (s Scheme) {
	var names []string
	isTaken := map[string]bool{}
	for i, l := range lists {
		name := cmp.Or(l.name, string(rune('A'+i)))
		if isTaken[name] {
			l.place.Raisef("%s names two lists", name)
		}
		names, isTaken[name] = append(names, name), true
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
	return f.completed(s)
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

// fromGrid tells by the sums whether the terms of a table with no names are its columns or its rows.
func (f *file) fromGrid(rows []list) Scheme {
	if isNumbered(rows) {
		f.leftOut = append(f.leftOut, "the row numbers")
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
		return f.fromOneList(all)
	}

	var readings, consistent []Scheme
	const mostTerms = 6
	for _, candidate := range []struct {
		lists []list
		kind  string
	}{{columns, "columns"}, {rows, "rows"}} {
		var s Scheme
		if candidate.kind == "columns" && isRagged || len(candidate.lists) > mostTerms ||
			fault.Try(func() { s = f.fromLists(slices.Clone(candidate.lists), candidate.kind) }) != nil {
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
		all.place.Raisef("the terms may be the columns or the rows of this table; name them in a header, " +
			"or at the start of each row")
	case consistent != nil:
		return consistent[0]
	case len(readings) == 1 && !near(sumOf(all.weights), 1) && slices.ContainsFunc(all.weights, isFraction):
		return readings[0]
	}
	var s Scheme
	if fault.Try(func() { s = f.fromOneList(all) }) != nil {
		all.place.Raisef("neither the columns nor the rows of this table each sum to 1; name the terms in a header, " +
			"as in A,B")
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
	for _, weights := range byTerm {
		if !near(sumOf(weights), 1) {
			return false
		}
	}
	return true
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

func splitIndex(name string) (stem string, index int, ok bool) {
	unnumbered := strings.TrimRight(name, figures)
	index, err := strconv.Atoi(name[len(unnumbered):])
	stem = strings.TrimSuffix(unnumbered, "_")
	hasOneIndex := stem != "" && stem == strings.TrimRight(stem, "_"+figures)
	return stem, index, err == nil && hasOneIndex
}

// families gathers the members into one list for each stem, in the order of their numbers.
func (f *file) families(members []member) (lists []list) {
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
		if f.Mirror && endsAtZero { // the last one given is the centre, as w0 is with Yoshida
			slices.Reverse(l.weights)
		}
		lists = append(lists, l)
	}
	return lists
}

// isCommutatorName reports whether a list is named like BBA, which holds the weights of [B,[B,A]].
func isCommutatorName(name string) bool {
	return len(name) > 2 && strings.Trim(name, termLetters) == ""
}

func readCommutators(items []item) {
	names := map[string]bool{}
	for _, it := range items {
		names[it.term] = true
	}
	for i, it := range items {
		letters := strings.Split(it.term, "")
		isNoTerm := func(letter string) bool { return !names[letter] }
		if isCommutatorName(it.term) && !slices.ContainsFunc(letters, isNoTerm) {
			items[i].term = commutator.Nested(letters)
		}
	}
}
