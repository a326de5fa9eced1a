package ball

import (
	"errors"
	"math/big"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Ball encloses a real number: it lies within rad of mid. Both are integers in
// units of 2^-precision, and every operation rounds the radius up.
type Ball struct{ mid, rad *big.Int }

const (
	precision = 640
	// longestProduct, in bits, keeps a tower of powers from filling the memory.
	longestProduct = 1 << 17
)

// ErrUnusable abandons a point at which the value is undefined, or too large to enclose.
var ErrUnusable = errors.New("no enclosure at this point")

// Integer encloses a whole number.
func Integer(n int64) Ball { return Of(big.NewRat(n, 1)) }

// Of encloses a rational.
func Of(r *big.Rat) Ball {
	mid, remainder := new(big.Int).Lsh(r.Num(), precision), new(big.Int)
	mid.QuoRem(mid, r.Denom(), remainder)
	return Ball{mid, big.NewInt(int64(min(1, remainder.BitLen())))}
}

// Rat returns the midpoint.
func (a Ball) Rat() *big.Rat {
	return new(big.Rat).SetFrac(a.mid, new(big.Int).Lsh(big.NewInt(1), precision))
}

// Bounds returns the ends.
func (a Ball) Bounds() (low, high *big.Rat) {
	return Ball{mid: new(big.Int).Sub(a.mid, a.rad)}.Rat(), Ball{mid: new(big.Int).Add(a.mid, a.rad)}.Rat()
}

// upper bounds the absolute value.
func (a Ball) upper() *big.Int { return new(big.Int).Add(new(big.Int).Abs(a.mid), a.rad) }

// below reports whether the absolute value is certainly below 2^exp.
func (a Ball) below(exp int) bool { return a.upper().BitLen() <= precision+exp }

// ExcludesZero reports whether the value is certainly not 0.
func (a Ball) ExcludesZero() bool { return a.mid.CmpAbs(a.rad) > 0 }

// Add encloses a + b.
func (a Ball) Add(b Ball) Ball {
	return Ball{new(big.Int).Add(a.mid, b.mid), new(big.Int).Add(a.rad, b.rad)}
}

// Neg encloses −a.
func (a Ball) Neg() Ball { return Ball{new(big.Int).Neg(a.mid), a.rad} }

// Sub encloses a − b.
func (a Ball) Sub(b Ball) Ball { return a.Add(b.Neg()) }

// roundedUp covers the truncation of a midpoint and of its radius.
func roundedUp(rad *big.Int) *big.Int { return rad.Add(rad, big.NewInt(2)) }

// Mul encloses a·b. Its radius is at most |a|·rad(b) + |b|·rad(a).
func (a Ball) Mul(b Ball) Ball {
	if a.mid.BitLen()+b.mid.BitLen() > longestProduct || a.rad.BitLen()+b.rad.BitLen() > longestProduct {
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

// Over divides by a positive whole number.
func (a Ball) Over(n int64) Ball {
	return Ball{new(big.Int).Quo(a.mid, big.NewInt(n)), roundedUp(new(big.Int).Quo(a.rad, big.NewInt(n)))}
}

// Inverse encloses 1/a. Its radius is at most rad(a) over the square of the least |a|.
func (a Ball) Inverse() Ball {
	if !a.ExcludesZero() {
		fault.Raise(ErrUnusable)
	}
	one := new(big.Int).Lsh(big.NewInt(1), 2*precision)
	lower := new(big.Int).Sub(new(big.Int).Abs(a.mid), a.rad)
	rad := new(big.Int).Mul(one, a.rad)
	return Ball{one.Quo(one, a.mid), roundedUp(rad.Quo(rad, lower.Mul(lower, lower)))}
}

// Pow encloses aⁿ, by repeated squaring.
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
