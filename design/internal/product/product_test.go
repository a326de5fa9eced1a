package product

import (
	"slices"
	"testing"

	"github.com/bchcalc/bchcalc/design/internal/tape"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func exponentialOf(letter byte) Makes {
	return func(word words.Word) (float64, int) {
		c := 1.0
		for i := range len(word) {
			if word[i] != letter {
				return 0, 0
			}
			c /= float64(i + 1)
		}
		return c, len(word)
	}
}

// In exp(aA) exp(bB) exp(cA), the word AA has (a + c)²/2, ABA has abc, and BB has b²/2.
func TestCoefficientsAndTheirDerivatives(t *testing.T) {
	plan := NewPlan([]words.Word{"\x00\x00", "\x00\x01\x00", "\x01\x01"}, []Makes{exponentialOf(0), exponentialOf(1)})
	r := tape.NewRecorder()
	values, derivatives := plan.Record(r, []int{0, 1, 0}, []tape.Value{{Re: r.Input()}, {Re: r.Input()}, {Re: r.Input()}})
	var outputs []tape.Node
	for _, v := range append(values, slices.Concat(derivatives...)...) {
		outputs = append(outputs, v.Re)
	}
	player, got := r.Finish(outputs).NewPlayer(), make([]float64, len(outputs))
	player.Set(0, []float64{2, 3, 5})
	player.Play(1)
	player.Get(0, 0, got)
	Equal(t, "values, and derivatives by a, b and c", []float64{24.5, 30, 4.5, 7, 15, 0, 0, 10, 3, 7, 6, 0}, got)
}
