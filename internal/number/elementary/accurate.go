package elementary

import (
	"math"

	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// Package math is not right to the last places everywhere. These mend the ranges where it is not.

// nearZero is the size of a sine or a cosine below which the reduction of the angle in package math shows.
const nearZero = 1.0 / 64

// reducible reports whether 31 digits of π are enough for this angle. Above it, package math reduces exactly.
func reducible(x float64) bool { return 1 < math.Abs(x) && math.Abs(x) < 1<<29 }

// showsReduction reports whether y, the sine or cosine of x by package math, must be computed again.
func showsReduction(x, y float64) bool {
	return math.Abs(y) < nearZero && reducible(x) && math.Abs(y) < 1e-7*math.Abs(x)
}

func sin(x float64) float64 {
	y := math.Sin(x)
	if showsReduction(x, y) {
		exact, _ := dd.Of(x).SinCos()
		return exact.Hi
	}
	return y
}

func cos(x float64) float64 {
	y := math.Cos(x)
	if showsReduction(x, y) {
		_, exact := dd.Of(x).SinCos()
		return exact.Hi
	}
	return y
}

func tan(x float64) float64 { return sin(x) / cos(x) }

// largeExponent is where exp nears overflow, though half of it does not.
const largeExponent = 700

func exp(x float64) float64 {
	if x > largeExponent {
		half := math.Exp(x / 2)
		return half * half
	}
	return math.Exp(x)
}

func cosh(x float64) float64 {
	if math.Abs(x) > largeExponent {
		half := math.Exp(math.Abs(x) / 2)
		return half / 2 * half
	}
	return math.Cosh(x)
}

func sinh(x float64) float64 {
	if math.Abs(x) > largeExponent {
		return math.Copysign(cosh(x), x)
	}
	return math.Sinh(x)
}

func asin(x float64) float64 { return math.Atan2(x, math.Sqrt((1-x)*(1+x))) }
func acos(x float64) float64 { return math.Atan2(math.Sqrt((1-x)*(1+x)), x) }

func softplus(x float64) float64 { return max(x, 0) + math.Log1p(math.Exp(-math.Abs(x))) }

func sigmoid(x float64) float64 {
	if x < 0 {
		return math.Exp(x) / (1 + math.Exp(x))
	}
	return 1 / (1 + math.Exp(-x))
}

// Root returns the positive root of this index.
func Root(x float64, index int) float64 {
	if index == 2 || !(x > 0) || math.IsInf(x, 0) {
		return math.Sqrt(x)
	}
	// The rounding of 1/index would be magnified by the exponent of x, so that is taken out first.
	mantissa, exponent := math.Frexp(x)
	whole, rest := exponent/index, exponent%index
	root := math.Pow(mantissa, 1/float64(index)) * math.Exp2(float64(rest)/float64(index))
	return math.Ldexp(root, whole)
}

// The same functions in double-double.

var ddOne = dd.Of(1)

func ddOdd(f func(dd.Number) dd.Number) func(dd.Number) dd.Number {
	return func(x dd.Number) dd.Number {
		if x.Hi < 0 {
			return f(x.Neg()).Neg()
		}
		return f(x)
	}
}

func ddAsin(x dd.Number) dd.Number {
	return x.Div(ddOne.Add(ddOne.Sub(x).Mul(ddOne.Add(x)).Sqrt())).Atan().Mul(dd.Of(2))
}

func ddAcos(x dd.Number) dd.Number {
	if x.Hi < 0 {
		return ddOne.Atan().Mul(dd.Of(2)).Sub(ddAsin(x))
	}
	return ddOne.Sub(x).Div(ddOne.Add(x)).Sqrt().Atan().Mul(dd.Of(2))
}

func ddAsinh(x dd.Number) dd.Number {
	square := x.Mul(x)
	return x.Add(square.Div(ddOne.Add(ddOne.Add(square).Sqrt()))).Log1p()
}

func ddAcosh(x dd.Number) dd.Number {
	excess := x.Sub(ddOne)
	return excess.Add(excess.Mul(x.Add(ddOne)).Sqrt()).Log1p()
}

func ddAtanh(x dd.Number) dd.Number { return x.Log1p().Sub(x.Neg().Log1p()).Mul(dd.Of(0.5)) }

func ddCbrt(x dd.Number) dd.Number {
	if x.Hi == 0 {
		return x
	}
	return x.Log().Div(dd.Of(3)).Exp()
}

func ddSoftplus(x dd.Number) dd.Number {
	if x.Hi > 0 {
		return x.Add(x.Neg().Exp().Log1p())
	}
	return x.Exp().Log1p()
}

func ddSigmoid(x dd.Number) dd.Number { return ddSoftplus(x.Neg()).Neg().Exp() }

func ddPowerOf(base float64) func(dd.Number) dd.Number {
	return func(x dd.Number) dd.Number { return x.Mul(dd.Of(base).Log()).Exp() }
}

func ddLogit(x dd.Number) dd.Number { return x.Div(ddOne.Sub(x)).Log() }

func exp10(x float64) float64 { return ddPowerOf(10)(dd.Of(x)).Hi }
func logit(x float64) float64 { return ddLogit(dd.Of(x)).Hi }
