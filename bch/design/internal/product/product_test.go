package product

import (
	"testing"

	"github.com/bchcalc/bchcalc/bch/internal/words"
	. "github.com/bchcalc/bchcalc/internal/dev/testkit"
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
	e, values := NewEvaluator[float64](plan, []int{0, 1, 0}), make([]float64, 3)
	e.Values(values, []float64{2, 3, 5})
	Equal(t, "values", []float64{24.5, 30, 4.5}, values)
	want, seen := [][]float64{{7, 15, 0}, {0, 10, 3}, {7, 6, 0}}, 0
	e.Derivatives(values, func(factor int, derivatives []float64) {
		Equal(t, "derivatives", want[factor], derivatives)
		seen++
	})
	Equal(t, "factors", 3, seen)
}
