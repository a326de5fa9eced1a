package ring

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"strconv"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
)

// Rat is a rational in lowest terms; the zero value is 0. It stays in two machine words while they suffice.
//
// A longer one keeps the limbs of both parts in one array. That takes a third of the room of a big.Rat, and holds no
// pointer for the collector to follow. The two words then count the limbs, and the first has the sign.
type Rat struct {
	num      int64
	denLess1 int64
	limbs    *big.Word
}

// Integer returns n.
func Integer(n int) Rat { return Fraction(int64(n), 1) }

// Fraction returns num/den, for den > 0.
func Fraction(num, den int64) Rat {
	if num == math.MinInt64 { // it has no negative
		return FromBig(big.NewRat(num, den))
	}
	g := GCD(num, den)
	return Rat{num: num / g, denLess1: den/g - 1}
}

// Reduced returns num/den for coprime num and den > 0.
func Reduced(num, den int64) Rat { return Rat{num: num, denLess1: den - 1} }

// FromBig returns the value of r.
func FromBig(r *big.Rat) Rat {
	if max(r.Num().BitLen(), r.Denom().BitLen()) > limit.NumberBits {
		raiseNumberLimit()
	}
	return fromBig(r)
}

func fromBig(r *big.Rat) Rat { return ReducedWords(r.Sign() < 0, r.Num().Bits(), r.Denom().Bits()) }

func raiseNumberLimit() { fault.Raisef("a number exceeds the limit of %d bits", limit.NumberBits) }

// GCD returns the greatest common divisor of |a| and |b|.
func GCD(a, b int64) int64 {
	for a, b = abs(a), abs(b); b > 1; {
		a, b = b, a%b
	}
	if b == 1 {
		return 1
	}
	return a
}

func abs(n int64) int64 { return max(n, -n) }

// Small returns the numerator and denominator, if each fits in a word.
func (r Rat) Small() (num, den int64, ok bool) { return r.num, r.denLess1 + 1, r.limbs == nil }

// Big returns the value as a big.Rat, which the caller must not change.
func (r Rat) Big() *big.Rat {
	// Denom gives a reference only into a Rat that has been set. SetBits replaces the borrowed
	// slices, and skips the GCD that any other way in would repeat.
	value := *bigOne
	num, den := r.Words(new([2]big.Word))
	value.Num().SetBits(num)
	value.Denom().SetBits(den)
	if r.num < 0 {
		value.Num().Neg(value.Num())
	}
	return &value
}

// Float returns the nearest float64.
func (r Rat) Float() float64 {
	f, _ := r.Big().Float64()
	return f
}

// Sign returns -1, 0 or 1.
func (r Rat) Sign() int { return cmp.Compare(r.num, 0) }

// Is reports whether r equals n.
func (r Rat) Is(n int64) bool { return r == Rat{num: n} }

// Equal reports whether r and s are the same number.
func (r Rat) Equal(s Rat) bool {
	return r == s || r.limbs != nil && s.limbs != nil && r.num == s.num && slices.Equal(r.allLimbs(), s.allLimbs())
}

// Bits is the size of the longer of numerator and denominator.
func (r Rat) Bits() int {
	if r.limbs != nil {
		num, den := r.Words(nil)
		return max(bitLen(num), bitLen(den))
	}
	return bits.Len64(uint64(abs(r.num) | (r.denLess1 + 1)))
}

// Neg returns -r.
func (r Rat) Neg() Rat { return Rat{-r.num, r.denLess1, r.limbs} }

// Abs returns |r|.
func (r Rat) Abs() Rat {
	if r.Sign() < 0 {
		return r.Neg()
	}
	return r
}

// product returns a·b if it is below 2^62 in size, so that two of them add safely.
func product(a, b int64) (int64, bool) {
	hi, lo := bits.Mul64(uint64(abs(a)), uint64(abs(b)))
	return a * b, hi == 0 && lo < 1<<62
}

// isHalfWord reports whether r is an integer of 32 bits. Sums and products of two such need no check.
func (r Rat) isHalfWord() bool {
	return r.denLess1 == 0 && r.limbs == nil && r.num == int64(int32(r.num))
}

// Add returns r + s.
func (r Rat) Add(s Rat) Rat {
	if r.isHalfWord() && s.isHalfWord() {
		return Rat{num: r.num + s.num}
	}
	if r.limbs == nil && s.limbs == nil {
		b, d := r.denLess1+1, s.denLess1+1
		// a/b + c/d = (a·(d/g) + c·(b/g)) / (b·(d/g)), which keeps the products small.
		g := GCD(b, d)
		left, ok1 := product(r.num, d/g)
		right, ok2 := product(s.num, b/g)
		if den, ok3 := product(b, d/g); ok1 && ok2 && ok3 {
			return Fraction(left+right, den)
		}
	}
	return FromBig(new(big.Rat).Add(r.Big(), s.Big()))
}

// Mul returns r·s.
func (r Rat) Mul(s Rat) Rat {
	switch {
	case r.isHalfWord() && s.isHalfWord():
		return Rat{num: r.num * s.num}
	case s.Is(1):
		return r
	case r.Is(1):
		return s
	case r.limbs != nil && s.limbs == nil && s.num > 0 && s.denLess1 == 0:
		return r.timesWord(uint64(s.num))
	case r.limbs == nil && s.limbs == nil:
		b, d := r.denLess1+1, s.denLess1+1
		// Cancelling crosswise leaves the product in lowest terms.
		g, h := GCD(r.num, d), GCD(s.num, b)
		num, ok1 := product(r.num/g, s.num/h)
		if den, ok2 := product(b/h, d/g); ok1 && ok2 {
			return Reduced(num, den)
		}
	}
	return FromBig(new(big.Rat).Mul(r.Big(), s.Big()))
}

// Inv returns 1/r.
func (r Rat) Inv() Rat {
	if r.Sign() == 0 {
		fault.Raisef("division by zero")
	}
	if r.limbs != nil {
		num, den := r.Words(nil)
		return ReducedWords(r.num < 0, den, num)
	}
	return Reduced(int64(r.Sign())*(r.denLess1+1), abs(r.num))
}

// Pow returns r^n.
func (r Rat) Pow(n int) Rat {
	if n < 0 {
		return r.Inv().Pow(-n)
	}
	if (r.Bits()-1)*n > limit.NumberBits {
		raiseNumberLimit()
	}
	return powerOf(r, n, Integer(1), Rat.Mul)
}

// powerOf returns base^n by squaring, for n ≥ 0.
func powerOf[T any](base T, n int, one T, mul func(T, T) T) T {
	result := one
	for bit := bits.Len(uint(n)) - 1; bit >= 0; bit-- {
		result = mul(result, result)
		if n>>bit&1 == 1 {
			result = mul(result, base)
		}
	}
	return result
}

// Append appends the value as "-1/24" or "3".
func (r Rat) Append(buf []byte) []byte {
	if r.limbs != nil {
		return append(buf, r.Big().RatString()...)
	}
	buf = strconv.AppendInt(buf, r.num, 10)
	if r.denLess1 > 0 {
		buf = strconv.AppendInt(append(buf, '/'), r.denLess1+1, 10)
	}
	return buf
}

func (r Rat) String() string { return string(r.Append(nil)) }

// LCM returns the least common multiple of two positive integers.
func LCM(a, b *big.Int) *big.Int {
	if new(big.Int).Rem(a, b).Sign() == 0 { // usual in a long list, and far quicker than a GCD
		return new(big.Int).Set(a)
	}
	g := new(big.Int).GCD(nil, nil, a, b)
	return g.Mul(g.Quo(a, g), b)
}
