package dd

import (
	"math"
	"math/big"
)

// Number is Hi + Lo, where Lo is below the last place of Hi.
type Number struct{ Hi, Lo float64 }

// Of returns f.
func Of(f float64) Number { return Number{Hi: f} }

// FromRat returns the nearest number.
func FromRat(r *big.Rat) Number {
	const ample = 256 // bits
	value := new(big.Float).SetPrec(ample).SetInt(r.Num())
	value.Quo(value, new(big.Float).SetPrec(ample).SetInt(r.Denom()))
	hi, _ := value.Float64()
	if math.IsInf(hi, 0) {
		return Of(hi)
	}
	lo, _ := value.Sub(value, big.NewFloat(hi)).Float64()
	return Number{hi, lo}
}

// Big returns the value of a finite number.
func (a Number) Big() *big.Float {
	return new(big.Float).SetPrec(128).Add(big.NewFloat(a.Hi), big.NewFloat(a.Lo))
}

// twoSum returns the rounded sum, and exactly what the rounding lost (Knuth).
func twoSum(a, b float64) (sum, err float64) {
	sum = a + b
	part := sum - a
	return sum, (a - (sum - part)) + (b - part)
}

// normalise is twoSum for |hi| ≥ |lo|, which takes half the work (Dekker).
func normalise(hi, lo float64) Number {
	sum := hi + lo
	return Number{sum, lo - (sum - hi)}
}

// Add returns a + b.
func (a Number) Add(b Number) Number {
	hi, e := twoSum(a.Hi, b.Hi)
	lo, f := twoSum(a.Lo, b.Lo)
	sum := normalise(hi, e+lo)
	return normalise(sum.Hi, sum.Lo+f)
}

// Neg returns -a.
func (a Number) Neg() Number { return Number{-a.Hi, -a.Lo} }

// Sub returns a - b.
func (a Number) Sub(b Number) Number { return a.Add(b.Neg()) }

// Mul returns a·b.
func (a Number) Mul(b Number) Number {
	product := float64(a.Hi * b.Hi) // the conversion keeps the compiler from fusing it
	return normalise(product, math.FMA(a.Hi, b.Hi, -product)+(a.Hi*b.Lo+a.Lo*b.Hi))
}

// Div returns a/b, by long division with three float64 as digits.
func (a Number) Div(b Number) Number {
	first := a.Hi / b.Hi
	rest := a.Sub(b.Mul(Of(first)))
	second := rest.Hi / b.Hi
	rest = rest.Sub(b.Mul(Of(second)))
	return normalise(first, second).Add(Of(rest.Hi / b.Hi))
}

// scale multiplies by 2^exp, which must be a normal float64.
func (a Number) scale(exp int) Number {
	const bias, fractionBits = 1023, 52
	factor := math.Float64frombits(uint64(exp+bias) << fractionBits)
	return Number{a.Hi * factor, a.Lo * factor}
}
