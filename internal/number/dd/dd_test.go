package dd_test

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/number/ball"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func exact(a dd.Number) *big.Rat {
	return new(big.Rat).Add(new(big.Rat).SetFloat64(a.Hi), new(big.Rat).SetFloat64(a.Lo))
}

// agree fails unless the error is within a tolerance, relative to the value or to a least size.
func agree(t *rapid.T, what string, want *big.Rat, got dd.Number, tolerance, leastSize float64) {
	miss, _ := new(big.Rat).Sub(want, exact(got)).Float64()
	size, _ := want.Float64()
	if !(math.Abs(miss) <= tolerance*max(math.Abs(size), leastSize)) {
		t.Fatalf("%s is %g, and off by %g", what, size, miss)
	}
}

// draw returns a number that is not 0, up to 20 in size, and mostly has a low part.
func draw(t *rapid.T) dd.Number {
	above := Pick[int64](t, -1, 1) * rapid.Int64Range(1, 20_000).Draw(t, "above")
	return dd.FromRat(big.NewRat(above, Pick[int64](t, 1001, 30_011, 1e9+7)))
}

func TestArithmeticKeepsThirtyDigits(t *testing.T) {
	Property(t, 500, func(t *rapid.T) {
		a, b := draw(t), draw(t)
		x, y := exact(a), exact(b)
		agree(t, "sum", new(big.Rat).Add(x, y), a.Add(b), 1e-31, 0)
		agree(t, "difference", new(big.Rat).Sub(x, y), a.Sub(b), 1e-31, 0)
		agree(t, "product", new(big.Rat).Mul(x, y), a.Mul(b), 1e-31, 0)
		agree(t, "quotient", new(big.Rat).Quo(x, y), a.Div(b), 1e-31, 0)

		square := dd.Complex{Re: a, Im: b}.Mul(dd.Complex{Re: a, Im: b})
		xx, yy, xy := new(big.Rat).Mul(x, x), new(big.Rat).Mul(y, y), new(big.Rat).Mul(x, y)
		agree(t, "real part", xx.Sub(xx, yy), square.Re, 1e-30, a.Hi*a.Hi)
		agree(t, "imaginary part", xy.Add(xy, xy), square.Im, 1e-30, 0)
	})
}

// Balls share no code with this package, and have five times the digits.
func TestFunctionsAgreeWithBalls(t *testing.T) {
	const tolerance = 1e-29
	Property(t, 100, func(t *rapid.T) {
		a := draw(t)
		x, square := ball.Of(exact(a)), a.Mul(a)
		xx, one := ball.Of(exact(square)), ball.Integer(1)
		agree(t, "exp", x.Exp().Rat(), a.Exp(), tolerance, 0)
		agree(t, "expm1", x.Exp().Sub(one).Rat(), a.Expm1(), tolerance, 0)
		agree(t, "tanh", x.Tanh().Rat(), a.Tanh(), tolerance, 0)
		agree(t, "atan", x.Atan().Rat(), a.Atan(), tolerance, 0)
		agree(t, "sqrt", xx.Root(2).Rat(), square.Sqrt(), tolerance, 0)
		agree(t, "log", xx.Log().Rat(), square.Log(), tolerance, 1)
		agree(t, "log1p", xx.Add(one).Log().Rat(), square.Log1p(), tolerance, 0)

		wantSin, wantCos := x.SinCos()
		sin, cos := a.SinCos()
		agree(t, "sin", wantSin.Rat(), sin, tolerance, 1)
		agree(t, "cos", wantCos.Rat(), cos, tolerance, 1)
		wantSinh, wantCosh := x.SinhCosh()
		sinh, cosh := a.SinhCosh()
		agree(t, "sinh", wantSinh.Rat(), sinh, tolerance, 0)
		agree(t, "cosh", wantCosh.Rat(), cosh, tolerance, 0)
	})
}
