package digits

import (
	"fmt"
	"math"
	"testing"

	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/testkit"
)

// quadrature judges the rule with the nodes ±x on [−1, 1]. The condition of degree n is that for the power n − 1.
// Gauss's x = 1/√3 meets four of them, and any other x meets two.
func quadrature(x, uncertainty float64) *Judge {
	conditions := func(degree int) []Condition {
		if degree%2 == 0 {
			return []Condition{{0, []complex128{0}}}
		}
		n := float64(degree)
		return []Condition{{complex(math.Pow(x, n-1)-1/n, 0), []complex128{complex((n-1)*math.Pow(x, n-2), 0)}}}
	}
	numbers := []Number{{dd.OfComplex(complex(x, 0)), uncertainty}}
	return NewJudge(Problem{Numbers: numbers, Conditions: conditions, Highest: 5, Ceiling: 4})
}

func TestTheVerdictFollowsTheDigits(t *testing.T) {
	for _, c := range []struct {
		x, uncertainty float64
		want           string
	}{
		{0.57735, 1e-5, "order 4, too few false, at most 0"},
		{0.57745, 1e-5, "order 2, too few false, at most 0"},
		{0.6, 1e-1, "order 2, too few true, at most 4"},
	} {
		v := quadrature(c.x, c.uncertainty).Order()
		got := fmt.Sprintf("order %d, too few %t, at most %d", v.Order, v.TooFew, v.AtMost)
		testkit.Equal(t, fmt.Sprint(c.x), c.want, got)
	}
}

func TestAWrongDigitIsSolvedForAndExplained(t *testing.T) {
	const typed, unit = 0.58735, 1e-5
	moved := func(amount dd.Complex) *Judge { return quadrature(typed+amount.Re.Hi, unit) }
	amount, ok := Solve(moved, []complex128{1}, dd.Complex{}, 4)
	testkit.Equal(t, "solved", true, ok)
	text, _, why := Explain(fmt.Sprint(typed), Number{amount.Value.Add(dd.OfComplex(typed)), amount.Uncertainty})
	testkit.Equal(t, "explanation", "0.57735: one digit is wrong", text+": "+why)
}
