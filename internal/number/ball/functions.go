package ball

import (
	"errors"
	"math/big"
	"sync"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// series sums first·Π ratio(k). Each ratio is at most 1/2 in size, so the tail is below the last term.
func series(first Ball, ratio func(k int64) Ball) Ball {
	sum, term := first, first
	for k := int64(1); term.mid.CmpAbs(term.rad) > 0; k++ {
		term = term.Mul(ratio(k))
		sum = sum.Add(term)
	}
	return sum.Add(Ball{new(big.Int), term.upper()})
}

// halve scales a below 1/16, and returns the number of halvings.
func (a Ball) halve() (Ball, int) {
	const largest, small = 12, -4 // as exponents of two
	if !a.below(largest) {
		fault.Raise(ErrUnusable)
	}
	n := 0
	for ; !a.below(small); n++ {
		a = a.Over(2)
	}
	return a, n
}

// Exp encloses the exponential, as exp(a/2ⁿ)^(2ⁿ).
func (a Ball) Exp() Ball {
	a, halvings := a.halve()
	return series(Integer(1), a.Over).Pow(1 << halvings)
}

// SinCos encloses the sine and the cosine, by their series at a/2ⁿ and the formulas for the double angle.
func (a Ball) SinCos() (sin, cos Ball) {
	a, halvings := a.halve()
	minusSquare := a.Mul(a).Neg()
	sin = series(a, func(k int64) Ball { return minusSquare.Over(2 * k * (2*k + 1)) })
	cos = series(Integer(1), func(k int64) Ball { return minusSquare.Over(2 * k * (2*k - 1)) })
	for range halvings {
		sin, cos = sin.Mul(cos).Mul(Integer(2)), cos.Mul(cos).Sub(sin.Mul(sin))
	}
	return sin, cos
}

// oddSeries returns a + a·square/3 + a·square²/5 + …: atanh(a) for square = a², atan(a) for -a².
func (a Ball) oddSeries(square Ball) Ball {
	if !square.below(-1) {
		fault.Raise(ErrUnusable)
	}
	return series(a, func(k int64) Ball { return square.Mul(Integer(2*k - 1)).Over(2*k + 1) })
}

// logNearOne returns 2 atanh((a-1)/(a+1)).
func (a Ball) logNearOne() Ball {
	z := a.Sub(Integer(1)).Mul(a.Add(Integer(1)).Inverse())
	return z.oddSeries(z.Mul(z)).Mul(Integer(2))
}

var logTwo = sync.OnceValue(func() Ball { return Integer(2).logNearOne() })

// Log encloses the natural logarithm, as log(a/2ⁿ) + n·log 2.
func (a Ball) Log() Ball {
	if !a.ExcludesZero() || a.mid.Sign() < 0 {
		fault.Raise(ErrUnusable)
	}
	octave := a.mid.BitLen() - precision
	return a.Mul(Integer(2).Pow(-octave)).logNearOne().Add(logTwo().Mul(Integer(int64(octave))))
}

// Root encloses the positive root with this index.
func (a Ball) Root(index int) Ball {
	if index == 1 {
		return a
	}
	return a.Log().Over(int64(index)).Exp()
}

// Atan encloses the inverse tangent.
func (a Ball) Atan() Ball {
	for range 2 { // atan(a) = 2·atan(a/(1 + √(1 + a²)))
		hypotenuse := Integer(1).Add(a.Mul(a)).Root(2)
		a = a.Mul(Integer(1).Add(hypotenuse).Inverse())
	}
	return a.oddSeries(a.Mul(a).Neg()).Mul(Integer(4))
}

// ErrPole abandons a point at which the tangent cannot be told from its pole.
var ErrPole = errors.New("no value at this point")

// Tan returns the tangent.
func (a Ball) Tan() Ball {
	sin, cos := a.SinCos()
	if !cos.ExcludesZero() {
		fault.Raise(ErrPole)
	}
	return sin.Mul(cos.Inverse())
}

// SinhCosh returns the hyperbolic sine and cosine.
func (a Ball) SinhCosh() (sinh, cosh Ball) {
	up, down := a.Exp().Over(2), a.Neg().Exp().Over(2)
	return up.Sub(down), up.Add(down)
}

// Tanh returns the hyperbolic tangent.
func (a Ball) Tanh() Ball {
	sinh, cosh := a.SinhCosh()
	return sinh.Mul(cosh.Inverse())
}
