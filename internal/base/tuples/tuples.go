package tuples

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
)

// Range is a set of tuples: nested loops, the outermost first.
type Range []Index

// Index is one loop. It takes the values from First to Last that meet its bounds.
type Index struct {
	Name        string
	First, Last int
	Bounds      []Bound
}

// Bound compares an index with Shift plus the earlier index in the slot Of, or with Shift alone.
type Bound struct {
	Relation  Relation
	Of, Shift int
}

// Fixed is the slot of no index.
const Fixed = -1

// Relation is that in which an index stands to a bound.
type Relation rune

// The relations.
const (
	AtLeast Relation = '≥'
	AtMost  Relation = '≤'
	Unlike  Relation = '≠'
)

// Row is a run of tuples that differ only in their last index, which goes from First to Last.
type Row struct {
	// Outer holds the other indices. The next row overwrites it.
	Outer       []int
	First, Last int
}

// Len is the number of tuples in the row, which is at least 1.
func (r Row) Len() int { return r.Last - r.First + 1 }

// span returns the least and the greatest value that an index has in the row.
func (r Row) span(slot int) (first, last int) {
	if slot < len(r.Outer) {
		return r.Outer[slot], r.Outer[slot]
	}
	return r.First, r.Last
}

// Rows yields the tuples in lexical order, row by row.
func (r Range) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		(&walk{Range: r, values: make([]int, len(r)), yield: yield}).from(0)
	}
}

type walk struct {
	Range
	values []int
	tries  int
	yield  func(Row) bool
}

func (w *walk) from(slot int) (goOn bool) {
	w.tries++
	if w.tries > limit.Rows {
		fault.Raisef("the indices of a sum, without its last one, exceed the limit of %d tuples", limit.Rows)
	}
	first, last, holes := w.Range[slot].span(w.values)
	for _, end := range append(holes, last+1) {
		if first < end && !w.run(slot, first, end-1) {
			return false
		}
		first = end + 1
	}
	return true
}

func (w *walk) run(slot, first, last int) (goOn bool) {
	if slot == len(w.Range)-1 {
		return w.yield(Row{w.values[:slot], first, last})
	}
	for w.values[slot] = first; w.values[slot] <= last; w.values[slot]++ {
		if !w.from(slot + 1) {
			return false
		}
	}
	return true
}

// span returns the ends of the index for these outer values, and in order the values that it skips between them.
func (x Index) span(outer []int) (first, last int, holes []int) {
	first, last = x.First, x.Last
	for _, b := range x.Bounds {
		value := b.Shift
		if b.Of != Fixed {
			value += outer[b.Of]
		}
		switch b.Relation {
		case AtLeast:
			first = max(first, value)
		case AtMost:
			last = min(last, value)
		case Unlike:
			holes = append(holes, value)
		}
	}
	holes = slices.DeleteFunc(holes, func(hole int) bool { return hole < first || hole > last })
	slices.Sort(holes)
	return first, last, holes
}

// All yields each tuple, in lexical order. The next one overwrites it.
func (r Range) All() iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		tuple := make([]int, len(r))
		for row := range r.Rows() {
			copy(tuple, row.Outer)
			for last := row.First; last <= row.Last; last++ {
				tuple[len(r)-1] = last
				if !yield(tuple) {
					return
				}
			}
		}
	}
}

// Count returns the number of tuples.
func (r Range) Count() (count int) {
	for row := range r.Rows() {
		count += row.Len()
	}
	return count
}

// Ends returns the first tuple and the last, or nil if there is none.
func (r Range) Ends() (first, last []int) {
	for row := range r.Rows() {
		if first == nil {
			first = append(slices.Clone(row.Outer), row.First)
		}
		last = append(append(last[:0], row.Outer...), row.Last)
	}
	return first, last
}

// Tight returns the same tuples, with each index's First and Last at values that it takes. It is nil if there is none.
func (r Range) Tight() (tight Range) {
	for row := range r.Rows() {
		isFirst := tight == nil
		if isFirst {
			tight = slices.Clone(r)
		}
		for slot := range tight {
			first, last := row.span(slot)
			if x := &tight[slot]; isFirst {
				x.First, x.Last = first, last
			} else {
				x.First, x.Last = min(x.First, first), max(x.Last, last)
			}
		}
	}
	return tight
}

// Taken says for each value of an index, from its First to its Last, whether a tuple has it.
func (r Range) Taken(slot int) []bool {
	// Each row adds a step up where its values start, and a step down where they end.
	steps := make([]int, r[slot].Last-r[slot].First+2)
	for row := range r.Rows() {
		first, last := row.span(slot)
		steps[first-r[slot].First]++
		steps[last+1-r[slot].First]--
	}
	taken, rows := make([]bool, len(steps)-1), 0
	for i := range taken {
		rows += steps[i]
		taken[i] = rows > 0
	}
	return taken
}

// Meets reports whether in some tuple the index in slot b is that in another slot a, plus a shift.
func (r Range) Meets(a, b, shift int) bool {
	for row := range r.Rows() {
		firstA, lastA := row.span(a)
		firstB, lastB := row.span(b)
		if firstA+shift <= lastB && firstB <= lastA+shift {
			return true
		}
	}
	return false
}

// Slot returns the place of the index with this name, or Fixed.
func (r Range) Slot(name string) int {
	return slices.IndexFunc(r, func(x Index) bool { return x.Name == name })
}

// From returns the loops from a slot inward. It reports false if an outer index bounds one of them.
func (r Range) From(slot int) (inner Range, ok bool) {
	for _, x := range r[slot:] {
		x.Bounds = slices.Clone(x.Bounds)
		for k, b := range x.Bounds {
			if b.Of == Fixed {
				continue
			}
			if b.Of < slot {
				return nil, false
			}
			x.Bounds[k].Of -= slot
		}
		inner = append(inner, x)
	}
	return inner, true
}

// String writes the conditions as they could be typed below a ∑, as in "1≤i<j≤6" or "1≤i≤6, 1≤j≤6, j≠i".
func (r Range) String() string {
	if names, ok := r.increasing(); ok {
		return fmt.Sprintf("%d≤%s≤%d", r[0].First, strings.Join(names, "<"), r[len(r)-1].Last)
	}
	var conditions []string
	for _, x := range r {
		conditions = append(conditions, fmt.Sprintf("%d≤%s≤%d", x.First, x.Name, x.Last))
		for _, b := range x.Bounds {
			conditions = append(conditions, x.Name+r.spell(b))
		}
	}
	return strings.Join(conditions, ", ")
}

// increasing returns the names of the indices, if the range is all the increasing tuples between two numbers.
func (r Range) increasing() (names []string, ok bool) {
	for slot, x := range r {
		var above []Bound
		if slot > 0 {
			above = []Bound{{AtLeast, slot - 1, 1}}
		}
		if !slices.Equal(x.Bounds, above) || x.First != r[0].First+slot || x.Last != r[0].Last+slot {
			return nil, false
		}
		names = append(names, x.Name)
	}
	return names, true
}

func (r Range) spell(b Bound) string {
	switch {
	case b.Of == Fixed:
		return fmt.Sprintf("%c%d", b.Relation, b.Shift)
	case b.Shift == 0:
		return fmt.Sprintf("%c%s", b.Relation, r[b.Of].Name)
	case b.Shift == 1 && b.Relation == AtLeast:
		return ">" + r[b.Of].Name
	case b.Shift == -1 && b.Relation == AtMost:
		return "<" + r[b.Of].Name
	}
	return fmt.Sprintf("%c%s%+d", b.Relation, r[b.Of].Name, b.Shift)
}
