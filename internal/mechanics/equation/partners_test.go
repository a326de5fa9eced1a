package equation

import (
	"slices"
	"testing"
)

func TestNamedPairsAreThoseOfEveryComparison(t *testing.T) {
	var names []string
	for _, stem := range []string{"x", "y", "z", "q", "theta", "p", "v", "vx", "p_y", "p_theta", "m", "a"} {
		for _, index := range []string{"", "0", "1", "2", "02", "_2", "_1_2"} {
			names = append(names, stem+index)
		}
	}
	var got, want [][2]int
	for i, position := range names {
		for j, momentum := range names {
			if AreNamedAsPair(position, momentum) {
				want = append(want, [2]int{i, j})
			}
		}
	}
	for i, j := range NamedPairs(names) {
		got = append(got, [2]int{i, j})
	}
	if len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
