package ball

import (
	"errors"
	"math/big"
	"sync"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Ball encloses a real number: it lies within rad of mid. Both are integers in
// units of 2^-precision, and every operation rounds the radius up.
type Ball struct{ mid, rad *big.Int }

const precision = 640

// ErrUnusable abandons a point at which the value is undefined, or too large to enclose.
var ErrUnusable = errors.New("no enclosure at this point")

func Integer(n int64) Ball { return Of(big.NewRat(n, 1)) }

// Of encloses a rational.
func Of(r *big.Rat) Ball {
	mid, remainder := new(big.Int).Lsh(r.Num(), precision), new(big.Int)
	mid.QuoRem(mid, r.Denom(), remainder)
	return Ball{mid, big.NewInt(int64(min(1, remainder.BitLen())))}
}

func (a Ball) Rat() *big.Rat {
	return new(big.Rat).SetFrac(a.mid, new(big.Int).Lsh(big.NewInt(1), precision))
}

// upper bounds the absolute value.
func (a Ball) upper() *big.Int { return new(big.Int).Add(new(big.Int).Abs(a.mid), a.rad) }

// below reports whether the absolute value is certainly below 2^exp.
func (a Ball) below(exp int) bool { return a.upper().BitLen() <= precision+exp }

func (a Ball) ExcludesZero() bool { return a.mid.CmpAbs(a.rad) > 0 }

func (a Ball) Add(b Ball) Ball {
	return Ball{new(big.Int).Add(a.mid, b.mid), new(big.Int).Add(a.rad, b.rad)}
}

func (a Ball) Neg() Ball       { return Ball{new(big.Int).Neg(a.mid), a.rad} }
func (a Ball) Sub(b Ball) Ball { return a.Add(b.Neg()) }

// roundedUp covers the truncation of a midpoint and of its radius.
func roundedUp(rad *big.Int) *big.Int { return rad.Add(rad, big.NewInt(2)) }

func (a Ball) Mul(b Ball) Ball {
	if a.mid.BitLen()+b.mid.BitLen() > 1<<17 || a.rad.BitLen()+b.rad.BitLen() > 1<<17 {
		fault.Raise(ErrUnusable)
	}
	mid, rad := new(big.Int).Mul(a.mid, b.mid), new(big.Int).Mul(a.upper(), b.rad)
	rad.Add(rad, new(big.Int).Mul(b.upper(), a.rad))
	return Ball{mid.Rsh(mid, precision), roundedUp(rad.Rsh(rad, precision))}
}

// Times multiplies by a rational.
func (a Ball) Times(r *big.Rat) Ball {
	mid, rad := new(big.Int).Mul(a.mid, r.Num()), new(big.Int).Mul(a.rad, r.Num())
	if r.IsInt() {
		return Ball{mid, rad.Abs(rad)}
	}
	return Ball{mid.Quo(mid, r.Denom()), roundedUp(rad.Quo(rad.Abs(rad), r.Denom()))}
}

func (a Ball) Over(n int64) Ball {
	return Ball{new(big.Int).Quo(a.mid, big.NewInt(n)), roundedUp(new(big.Int).Quo(a.rad, big.NewInt(n)))}
}

func (a Ball) Inverse() Ball {
	if !a.ExcludesZero() {
		fault.Raise(ErrUnusable)
	}
	one := new(big.Int).Lsh(big.NewInt(1), 2*precision)
	lower := new(big.Int).Sub(new(big.Int).Abs(a.mid), a.rad)
	rad := new(big.Int).Mul(one, a.rad)
	return Ball{one.Quo(one, a.mid), roundedUp(rad.Quo(rad, lower.Mul(lower, lower)))}
}

func (a Ball) Pow(n int) Ball {
	if n < 0 {
		return a.Inverse().Pow(-n)
	}
	result := Integer(1)
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result = result.Mul(a)
		}
		if n > 1 {
			a = a.Mul(a)
		}
	}
	return result
}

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
	if !a.below(12) {
		fault.Raise(ErrUnusable)
	}
	n := 0
	for ; !a.below(-4); n++ {
		a = a.Over(2)
	}
	return a, n
}

func (a Ball) Exp() Ball {
	a, halvings := a.halve()
	return series(Integer(1), a.Over).Pow(1 << halvings)
}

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

func (a Ball) Log() Ball {
	if !a.ExcludesZero() || a.mid.Sign() < 0 {
		fault.Raise(ErrUnusable)
	}
	octave := a.mid.BitLen() - precision
	return a.Mul(Integer(2).Pow(-octave)).logNearOne().Add(logTwo().Mul(Integer(int64(octave))))
}

func (a Ball) Root(index int) Ball {
	if index == 1 {
		return a
	}
	return a.Log().Over(int64(index)).Exp()
}

func (a Ball) Atan() Ball {
	for range 2 { // the half-angle formula
		a = a.Mul(Integer(1).Add(Integer(1).Add(a.Mul(a)).Root(2)).Inverse())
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

// Bounds returns the ends.
func (a Ball) Bounds() (low, high *big.Rat) {
	return Ball{mid: new(big.Int).Sub(a.mid, a.rad)}.Rat(), Ball{mid: new(big.Int).Add(a.mid, a.rad)}.Rat()
}

// Tanh returns the hyperbolic tangent.
func (a Ball) Tanh() Ball {
	sinh, cosh := a.SinhCosh()
	return sinh.Mul(cosh.Inverse())
}
