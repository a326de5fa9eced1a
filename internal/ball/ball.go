package zero

import (
	"errors"
	"math/big"
	"sync"

	"github.com/bchcalc/bchcalc/internal/fault"
	"github.com/bchcalc/bchcalc/internal/ring"
)

// ball encloses a real number: it lies within rad of mid. Both are integers in
// units of 2^-precision, and every operation rounds the radius up.
type ball struct{ mid, rad *big.Int }

const precision = 640

// errUnusable abandons a point at which the value is undefined, or too large to enclose.
var errUnusable = errors.New("no enclosure at this point")

func integer(n int64) ball { return exact(ring.Fraction(n, 1)) }

func exact(r ring.Rat) ball {
	mid, remainder := new(big.Int).Lsh(r.Big().Num(), precision), new(big.Int)
	mid.QuoRem(mid, r.Big().Denom(), remainder)
	return ball{mid, big.NewInt(int64(min(1, remainder.BitLen())))}
}

func (a ball) rat() *big.Rat {
	return new(big.Rat).SetFrac(a.mid, new(big.Int).Lsh(big.NewInt(1), precision))
}

// upper bounds the absolute value.
func (a ball) upper() *big.Int { return new(big.Int).Add(new(big.Int).Abs(a.mid), a.rad) }

// below reports whether the absolute value is certainly below 2^exp.
func (a ball) below(exp int) bool { return a.upper().BitLen() <= precision+exp }

func (a ball) excludesZero() bool { return a.mid.CmpAbs(a.rad) > 0 }

func (a ball) add(b ball) ball {
	return ball{new(big.Int).Add(a.mid, b.mid), new(big.Int).Add(a.rad, b.rad)}
}

func (a ball) neg() ball       { return ball{new(big.Int).Neg(a.mid), a.rad} }
func (a ball) sub(b ball) ball { return a.add(b.neg()) }

// roundedUp covers the truncation of a midpoint and of its radius.
func roundedUp(rad *big.Int) *big.Int { return rad.Add(rad, big.NewInt(2)) }

func (a ball) mul(b ball) ball {
	if a.mid.BitLen()+b.mid.BitLen() > 1<<17 || a.rad.BitLen()+b.rad.BitLen() > 1<<17 {
		fault.Raise(errUnusable)
	}
	mid, rad := new(big.Int).Mul(a.mid, b.mid), new(big.Int).Mul(a.upper(), b.rad)
	rad.Add(rad, new(big.Int).Mul(b.upper(), a.rad))
	return ball{mid.Rsh(mid, precision), roundedUp(rad.Rsh(rad, precision))}
}

func (a ball) over(n int64) ball {
	return ball{new(big.Int).Quo(a.mid, big.NewInt(n)), roundedUp(new(big.Int).Quo(a.rad, big.NewInt(n)))}
}

func (a ball) inverse() ball {
	if !a.excludesZero() {
		fault.Raise(errUnusable)
	}
	one := new(big.Int).Lsh(big.NewInt(1), 2*precision)
	lower := new(big.Int).Sub(new(big.Int).Abs(a.mid), a.rad)
	rad := new(big.Int).Mul(one, a.rad)
	return ball{one.Quo(one, a.mid), roundedUp(rad.Quo(rad, lower.Mul(lower, lower)))}
}

func (a ball) pow(n int) ball {
	if n < 0 {
		return a.inverse().pow(-n)
	}
	result := integer(1)
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result = result.mul(a)
		}
		if n > 1 {
			a = a.mul(a)
		}
	}
	return result
}

// series sums first·Π ratio(k). Each ratio is at most 1/2 in size, so the tail is below the last term.
func series(first ball, ratio func(k int64) ball) ball {
	sum, term := first, first
	for k := int64(1); term.mid.CmpAbs(term.rad) > 0; k++ {
		term = term.mul(ratio(k))
		sum = sum.add(term)
	}
	return sum.add(ball{new(big.Int), term.upper()})
}

// halve scales a below 1/16, and returns the number of halvings.
func (a ball) halve() (ball, int) {
	if !a.below(12) {
		fault.Raise(errUnusable)
	}
	n := 0
	for ; !a.below(-4); n++ {
		a = a.over(2)
	}
	return a, n
}

func (a ball) exp() ball {
	a, halvings := a.halve()
	return series(integer(1), a.over).pow(1 << halvings)
}

func (a ball) sinCos() (sin, cos ball) {
	a, halvings := a.halve()
	minusSquare := a.mul(a).neg()
	sin = series(a, func(k int64) ball { return minusSquare.over(2 * k * (2*k + 1)) })
	cos = series(integer(1), func(k int64) ball { return minusSquare.over(2 * k * (2*k - 1)) })
	for range halvings {
		sin, cos = sin.mul(cos).mul(integer(2)), cos.mul(cos).sub(sin.mul(sin))
	}
	return sin, cos
}

// oddSeries returns a + a·square/3 + a·square²/5 + …: atanh(a) for square = a², atan(a) for -a².
func (a ball) oddSeries(square ball) ball {
	if !square.below(-1) {
		fault.Raise(errUnusable)
	}
	return series(a, func(k int64) ball { return square.mul(integer(2*k - 1)).over(2*k + 1) })
}

// logNearOne returns 2 atanh((a-1)/(a+1)).
func (a ball) logNearOne() ball {
	z := a.sub(integer(1)).mul(a.add(integer(1)).inverse())
	return z.oddSeries(z.mul(z)).mul(integer(2))
}

var logTwo = sync.OnceValue(func() ball { return integer(2).logNearOne() })

func (a ball) log() ball {
	if !a.excludesZero() || a.mid.Sign() < 0 {
		fault.Raise(errUnusable)
	}
	octave := a.mid.BitLen() - precision
	return a.mul(integer(2).pow(-octave)).logNearOne().add(logTwo().mul(integer(int64(octave))))
}

func (a ball) root(index int) ball {
	if index == 1 {
		return a
	}
	return a.log().over(int64(index)).exp()
}

func (a ball) atan() ball {
	for range 2 { // the half-angle formula
		a = a.mul(integer(1).add(integer(1).add(a.mul(a)).root(2)).inverse())
	}
	return a.oddSeries(a.mul(a).neg()).mul(integer(4))
}

func (a ball) apply(function string) ball {
	switch function {
	case "exp":
		return a.exp()
	case "log":
		return a.log()
	case "atan":
		return a.atan()
	case "sin", "cos", "tan":
		sin, cos := a.sinCos()
		return pick(function, "sin", "cos", sin, cos)
	case "sinh", "cosh", "tanh":
		up, down := a.exp().over(2), a.neg().exp().over(2)
		return pick(function, "sinh", "cosh", up.sub(down), up.add(down))
	}
	return a // ring.Group
}

func pick(function, oddName, evenName string, odd, even ball) ball {
	switch function {
	case oddName:
		return odd
	case evenName:
		return even
	}
	return odd.mul(even.inverse())
}
