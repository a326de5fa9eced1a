package ring

import (
	"math/big"

	"github.com/bchcalc/bchcalc/internal/base/limit"
)

// PrimePower is a factor of a rational.
type PrimePower struct {
	Base Rat
	Exp  int
}

// Factors factorises |r| by trial division. What is left after the small primes
// stays whole, or as a perfect square.
func (r Rat) Factors() []PrimePower {
	var factors []PrimePower
	for i, part := range []*big.Int{r.Big().Num(), r.Big().Denom()} {
		sign := 1 - 2*i // the denominator's exponents are negative
		n, quotient, remainder := new(big.Int).Abs(part), new(big.Int), new(big.Int)
		const mostTrials, bitsPerCost = 1 << 16, 256 // a longer number gets fewer, as each costs more
		trials := mostTrials / int64(1+n.BitLen()/bitsPerCost)
		for d := int64(2); d < trials && (!n.IsInt64() || d*d <= n.Int64()); d++ {
			exp := 0
			for divisor := big.NewInt(d); exp < limit.Exponent; exp++ {
				quotient.QuoRem(n, divisor, remainder)
				if remainder.Sign() != 0 {
					break
				}
				n.Set(quotient)
			}
			if exp > 0 {
				factors = append(factors, PrimePower{Fraction(d, 1), sign * exp})
			}
		}
		if n.BitLen() > 1 {
			if half := new(big.Int).Sqrt(n); quotient.Mul(half, half).Cmp(n) == 0 {
				n, sign = half, 2*sign
			}
			factors = append(factors, PrimePower{FromBig(new(big.Rat).SetInt(n)), sign})
		}
	}
	return factors
}
