package lie

import (
	"fmt"
	"testing"

	"github.com/bchcalc/bchcalc/internal/testkit"
)

func TestTabulateAgreesWithSpellingEachWord(t *testing.T) {
	for _, anchored := range []bool{false, true} {
		for _, counts := range [][]int{{1}, {1, 1}, {6, 4}, {4, 6}, {2, 1, 3, 2}} {
			s, a := (&shapes{anchored: anchored, known: map[string]*shape{}}).of(counts), newAlphabet(len(counts), 10)
			want, got := make([]int, s.size), make([]int, s.size)
			s.words(func(word []uint8) { want[s.rankOf(word)] = int(a.code(word)) })
			tabulate(got, s, func(_ []int, position, letter int) int { return letter * int(a.power[s.length-1-position]) })
			testkit.Equal(t, fmt.Sprint(counts, anchored), want, got)
		}
	}
}
