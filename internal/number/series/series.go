package series

import (
	"math/big"
	"math/bits"
	"slices"
)

// Series lists coefficients from the power 0. It is never changed, and a nil coefficient is 0.
type Series []*big.Float

// Ring computes with coefficients of some bits, and drops the powers above a degree.
type Ring struct {
	Bits   uint
	Degree int
}

// guardBits are those that rounding may have spoilt. A sum that cancels down to them is 0.
const guardBits = 128

func (r Ring) float() *big.Float { return new(big.Float).SetPrec(r.Bits) }

// Term returns c·xᵏ.
func (r Ring) Term(c *big.Rat, k int) Series {
	if c.Sign() == 0 || k > r.Degree {
		return nil
	}
	return append(make(Series, k), r.float().SetRat(c))
}

// Int returns a constant.
func (r Ring) Int(n int) Series { return r.Term(big.NewRat(int64(n), 1), 0) }

// Dot returns the sum of the products a[i]·b[i].
func (r Ring) Dot(a, b []Series) (sum Series) {
	length := 0
	for i := range a {
		if a[i] != nil && b[i] != nil {
			length = max(length, len(a[i])+len(b[i])-1)
		}
	}
	product := r.float()
	for k := range min(length, r.Degree+1) {
		total, spare, largest := r.float(), r.float(), big.MinExp
		for i, left := range a {
			for j := max(0, k-len(b[i])+1); j <= k && j < len(left); j++ {
				if left[j] != nil && b[i][k-j] != nil {
					spare.Add(total, product.Mul(left[j], b[i][k-j]))
					total, spare, largest = spare, total, max(largest, product.MantExp(nil))
				}
			}
		}
		if total.Sign() != 0 && total.MantExp(nil) > largest-int(r.Bits)+guardBits {
			sum = append(append(sum, make(Series, k-len(sum))...), total)
		}
	}
	return sum
}

// Mul returns a·b.
func (r Ring) Mul(a, b Series) Series { return r.Dot([]Series{a}, []Series{b}) }

// Add returns a + n·b.
func (r Ring) Add(a Series, n int, b Series) Series {
	return r.Dot([]Series{a, b}, []Series{r.Int(1), r.Int(n)})
}

// Exponential returns the series whose k-th derivative at 0 is rateᵏ times the signs in turn:
// {1} for exp, {1, 0, −1, 0} for cos.
func (r Ring) Exponential(rate *big.Rat, signs ...int) (s Series) {
	term, factor := r.float().SetInt64(1), r.float().SetRat(rate)
	for k := 0; k <= r.Degree && term.Sign() != 0; k++ {
		if sign := signs[k%len(signs)]; sign != 0 {
			s = append(s, make(Series, k-len(s))...)
			s = append(s, r.float().Mul(term, big.NewFloat(float64(sign))))
		}
		term.Quo(term.Mul(term, factor), big.NewFloat(float64(k+1)))
	}
	return s
}

// Determinant expands by rows, and keeps each minor, so it costs 2ⁿ·n products and no division.
func (r Ring) Determinant(m [][]Series) Series {
	minors := make([]Series, 1<<len(m)) // by the set of their columns; their rows are the first ones
	minors[0] = r.Int(1)
	for columns := 1; columns < len(minors); columns++ {
		var entries, rests []Series
		row, sign := m[bits.OnesCount(uint(columns))-1], 1
		for j := len(m) - 1; j >= 0; j-- {
			if columns>>j&1 == 1 {
				entries = append(entries, r.Mul(row[j], r.Int(sign)))
				rests = append(rests, minors[columns&^(1<<j)])
				sign = -sign
			}
		}
		minors[columns] = r.Dot(entries, rests)
	}
	return minors[len(minors)-1]
}

// Sign returns that of the polynomial at x.
func (s Series) Sign(x float64) int {
	if s == nil {
		return 0
	}
	value, at := new(big.Float).SetPrec(s[len(s)-1].Prec()), big.NewFloat(x)
	for _, c := range slices.Backward(s) {
		value.Mul(value, at)
		if c != nil {
			value.Add(value, c)
		}
	}
	return value.Sign()
}
