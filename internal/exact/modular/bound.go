package modular

import (
	"math"
	"math/big"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Bound is an upper bound on a size, kept as its base-2 logarithm so that it cannot
// overflow. It only chooses the number of primes; no result is computed from it.
type Bound float64

// Nothing bounds zero.
var Nothing = Bound(math.Inf(-1))

// margin is added in each operation. It exceeds the rounding of any logarithm below 2^24.
const margin = 1e-8

// BoundOf bounds |r|.
func BoundOf(r ring.Rat) Bound {
	if num, den, small := r.Small(); small {
		return Bound(math.Log2(math.Abs(float64(num))/float64(den)) + margin)
	}
	return BoundOfInt(r.Big().Num()) - BoundOfInt(r.Big().Denom()) + 2*margin
}

// BoundOfInt bounds |n|.
func BoundOfInt(n *big.Int) Bound {
	mantissa := new(big.Float).SetInt(n)
	exp := mantissa.MantExp(mantissa)
	f, _ := mantissa.Float64()
	return Bound(float64(exp) + math.Log2(math.Abs(f)) + margin)
}

// Plus bounds a sum.
func (a Bound) Plus(b Bound) Bound {
	a, b = max(a, b), min(a, b)
	if b == Nothing {
		return a
	}
	return a + Bound(math.Log2(1+math.Exp2(float64(b-a)))+margin)
}

// Times bounds a product.
func (a Bound) Times(b Bound) Bound { return a + b + margin }

// Over bounds a quotient by n.
func (a Bound) Over(n int) Bound { return a - Bound(math.Log2(float64(n))) + margin }
