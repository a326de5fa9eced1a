package lie

import (
	"testing"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Goldberg's integral and Horner's rule on the suffixes of a word share no step.
func TestGoldbergAgreesWithHorner(t *testing.T) {
	const top = 8
	g := newGoldberg(top, func(int) bool { return true })
	bch, two := Log(Product(Exp(Letter(0)), Exp(Letter(1)))), newAlphabet(2, top)
	for degree := 1; degree <= top; degree++ {
		for code := range two.power[degree-1] { // the words that start with A
			var word []int
			partition, block, letters := 0, 0, two.spell(code, degree)
			for i, l := range letters {
				word = append(word, int(l))
				block++
				if i == degree-1 || letters[i+1] != l {
					partition, block = int(g.next[partition*(top+1)+block]), 0
				}
			}
			got := ring.Constant(ring.FromBig(g.values[partition]))
			if !got.Equal(WordCoefficient(t.Context(), bch, word)) {
				t.Errorf("the word %v has the coefficient %v", word, g.values[partition])
			}
		}
	}
}
