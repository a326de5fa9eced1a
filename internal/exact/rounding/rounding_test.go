package rounding

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func decimal(text string) ring.Poly {
	value, _ := new(big.Rat).SetString(text)
	return ring.Constant(ring.FromBig(value))
}

func root(base, index int64) ring.Poly {
	return ring.Constant(ring.Fraction(base, 1)).PowRat(ring.Fraction(1, index))
}

func TestApproximateKeepsSymbolsAndTheDigitsOfTinyNumbers(t *testing.T) {
	defer ring.Begin().End(nil)
	x := ring.Symbol("x").Poly()
	for _, scale := range []string{"1", "1e-400", "1e400"} {
		shown := Approximate(root(2, 2).Add(ring.Int(1)).Mul(x).Mul(decimal(scale)))
		coefficient, isRational := shown.Div(x).Div(decimal(scale)).Rational()
		Equal(t, scale+" is rational", true, isRational)
		Equal(t, scale, "2.4142135623730950488016887242096980785697", coefficient.Big().FloatString(40))
	}
	Equal(t, "a fraction stays exact", true, Approximate(x.Over(3)).Equal(x.Over(3)))
}

func TestShortenRoundsOnlyLargeFields(t *testing.T) {
	defer ring.Begin().End(nil)
	_, changed := Shorten([]Weight{{Value: root(2, 3)}, {Value: root(3, 5)}})
	Equal(t, "degree 15", false, changed)
	short, changed := Shorten([]Weight{{Value: root(2, 2)}, {Value: root(3, 9)}})
	Equal(t, "degree 18", true, changed)
	Equal(t, "√2", true, short[0].Value.Equal(decimal("1.4142135623730950488016887242096980785697")))
	Equal(t, "its uncertainty", true, math.Abs(short[0].Uncertainty/1e-40-1) < 1e-15)
}

// The condition a² = 2 changes by 2√2 times a change of a.
func TestRoundingExplainsTheLastDigitAndNoEarlierOne(t *testing.T) {
	defer ring.Begin().End(nil)
	residual := func(w []Weight) ring.Poly { return w[0].Value.Pow(2).Sub(ring.Int(2)) }
	right := []Weight{{Value: decimal("1.41421"), Uncertainty: 1e-5}}
	wrong := []Weight{{Value: decimal("1.41521"), Uncertainty: 1e-5}}
	Equal(t, "rounded", true, Excess(right, residual(right), residual) < 1)
	Equal(t, "mistyped", true, Excess(wrong, residual(wrong), residual) > 10)

	residuals := func(w []Weight) []ring.Poly { return []ring.Poly{residual(w)} }
	tolerance := Tolerance(right, residuals(right), residuals)
	Equal(t, "tolerance", true, math.Abs(tolerance/(margin*2*math.Sqrt2*1e-5)-1) < 1e-4)
}

func TestOfFloatKnowsLongDecimals(t *testing.T) {
	defer ring.Begin().End(nil)
	for text, want := range map[string]float64{"0.25": 0, "1/3": 0, "0.1234567891": 0, "1/3000000001": 0} {
		Equal(t, text, want, OfFloat(decimal(text)))
	}
	Equal(t, "sixteen digits", 1.351207191959658*0x1p-51, OfFloat(decimal("-1.351207191959658")))
}

func TestMultiplyOutOpensGroups(t *testing.T) {
	defer ring.Begin().End(nil)
	square := func(sum ring.Poly) []Weight { return []Weight{{Value: ring.Apply(ring.Group, sum).Pow(2)}} }
	opened := MultiplyOut(square(root(2, 2).Add(ring.Int(1))))[0].Value
	Equal(t, "(1 + √2)²", true, opened.Equal(ring.Int(3).Add(root(8, 2))))
	err := fault.Try(func() { MultiplyOut(square(ring.Sum(root(2, 31), root(3, 37), root(5, 41)))) })
	Fails(t, "a large field", err, "give the weights as decimals")
}

func BenchmarkApproximate(b *testing.B) {
	defer ring.Begin().End(nil)
	sum := ring.Sum(ring.Int(1), root(2, 3).Over(3), root(2, 5).Over(11))
	for i := range 4 {
		sum = sum.Add(ring.Symbol(fmt.Sprint("x", i)).Poly())
	}
	p := sum.Pow(6).Mul(ring.Sum(ring.Int(1), root(2, 3).Over(7), root(2, 5).Over(13)).Pow(8))
	for b.Loop() {
		Approximate(p)
	}
}
