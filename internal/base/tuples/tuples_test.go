package tuples_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/base/tuples"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// sieve tries every tuple of the box.
func sieve(r tuples.Range, start []int) (all [][]int) {
	if len(start) == len(r) {
		return [][]int{start}
	}
	x := r[len(start)]
	for v := x.First; v <= x.Last; v++ {
		fails := func(b tuples.Bound) bool {
			w := b.Shift
			if b.Of != tuples.Fixed {
				w += start[b.Of]
			}
			return b.Relation == tuples.AtLeast && v < w || b.Relation == tuples.AtMost && v > w || b.Relation == tuples.Unlike && v == w
		}
		if !slices.ContainsFunc(x.Bounds, fails) {
			all = append(all, sieve(r, append(slices.Clone(start), v))...)
		}
	}
	return all
}

func listed(r tuples.Range) (all [][]int) {
	for tuple := range r.All() {
		all = append(all, slices.Clone(tuple))
	}
	return all
}

func TestRowsHoldWhatASieveFinds(t *testing.T) {
	Property(t, 500, func(t *rapid.T) {
		number := func(low, high int) int { return rapid.IntRange(low, high).Draw(t, "") }
		var r tuples.Range
		for slot := range number(1, 3) {
			x := tuples.Index{Name: "ijk"[slot : slot+1], First: number(0, 2), Last: number(1, 6)}
			for range number(0, 3) {
				relation := []tuples.Relation{tuples.AtLeast, tuples.AtMost, tuples.Unlike}[number(0, 2)]
				x.Bounds = append(x.Bounds, tuples.Bound{Relation: relation, Of: number(-1, slot-1), Shift: number(-2, 4)})
			}
			r = append(r, x)
		}
		want := sieve(r, nil)
		Equal(t, r.String(), fmt.Sprint(want), fmt.Sprint(listed(r)))
		Equal(t, "count", len(want), r.Count())
		Equal(t, "empty", want == nil, r.Tight() == nil)
		if want == nil {
			return
		}
		first, last := r.Ends()
		Equal(t, "ends", fmt.Sprint(want[0], want[len(want)-1]), fmt.Sprint(first, last))
		Equal(t, "tight", fmt.Sprint(want), fmt.Sprint(listed(r.Tight())))
		for slot, x := range r.Tight() {
			for _, end := range []int{x.First, x.Last} {
				Equal(t, "an end is taken", true, slices.ContainsFunc(want, func(tuple []int) bool { return tuple[slot] == end }))
			}
		}
	})
}
