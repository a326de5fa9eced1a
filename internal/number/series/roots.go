package series

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// widestExponent is that of a power of two which leaves a little room at either end of the range of float64.
const widestExponent = 1000

// Roots returns the roots of a polynomial between 0 and a bound, which may be infinite, in ascending order.
// None is missed. Roots that a float64 cannot tell apart come as one, and so may a complex pair that is as near.
//
// By Descartes' rule of signs, p has at most as many roots between 0 and 1 as the coefficients of (1+x)ⁿ·p(1/(1+x))
// change their sign, and the same number if that is 0 or 1. So an interval is halved until it is.
func (s Series) Roots(ctx context.Context, bound float64) (roots []float64) {
	for len(s) > 0 && s[0] == nil {
		s = s[1:]
	}
	if len(s) < 2 {
		return nil
	}
	if squares, isEven := s.inSquares(); isEven {
		for _, root := range squares.Roots(ctx, bound*bound) {
			roots = append(roots, math.Sqrt(root))
		}
		return roots
	}
	scale := s.rootExponent()
	if !math.IsInf(bound, 1) {
		scale = min(scale, math.Ilogb(bound)+1)
	}
	var isolate func(p []*big.Int, start, width float64)
	isolate = func(p []*big.Int, start, width float64) {
		fault.Check(ctx.Err())
		if start >= bound {
			return
		}
		mapped := shifted(reversed(p))
		switch changes := signChanges(mapped); {
		case changes == 0:
		case changes == 1 && width <= start:
			roots = append(roots, start+width*onlyRoot(mapped))
		case width < start*0x1p-50 || width < 1e-300: // too narrow for a float64 to halve
			roots = append(roots, start+width/2)
		default:
			left := halved(p)
			isolate(left, start, width/2)
			right := shifted(left)
			if right[0].Sign() == 0 {
				roots = append(roots, start+width/2)
			}
			isolate(right, start+width/2, width/2)
		}
	}
	isolate(s.integers(scale), 0, math.Ldexp(1, scale))
	return slices.DeleteFunc(roots, func(root float64) bool { return root >= bound })
}

func (s Series) inSquares() (squares Series, isEven bool) {
	for k, c := range s {
		if k%2 == 0 {
			squares = append(squares, c)
		} else if c != nil {
			return nil, false
		}
	}
	return squares, true
}

// rootExponent returns that of a power of two above all roots, by Fujiwara's bound.
func (s Series) rootExponent() int {
	n, exponent := len(s)-1, -widestExponent
	for k, c := range s[:n] {
		if c != nil {
			exponent = max(exponent, (c.MantExp(nil)-s[n].MantExp(nil)+1)/(n-k)+3)
		}
	}
	return min(exponent, widestExponent)
}

// integers returns a multiple of the polynomial at 2^scale·x.
func (s Series) integers(scale int) []*big.Int {
	lowest := math.MaxInt
	for k, c := range s {
		if c != nil {
			lowest = min(lowest, c.MantExp(nil)+k*scale-int(c.MinPrec()))
		}
	}
	p := make([]*big.Int, len(s))
	for k, c := range s {
		p[k] = new(big.Int)
		if c != nil {
			new(big.Float).SetMantExp(c, k*scale-lowest).Int(p[k])
		}
	}
	return p
}

func reversed(p []*big.Int) []*big.Int {
	q := slices.Clone(p)
	slices.Reverse(q)
	return q
}

// shifted returns p(x + 1).
func shifted(p []*big.Int) []*big.Int {
	q := make([]*big.Int, len(p))
	for k, c := range p {
		q[k] = new(big.Int).Set(c)
	}
	for i := range q {
		for k := len(q) - 2; k >= i; k-- {
			q[k].Add(q[k], q[k+1])
		}
	}
	return q
}

// halved returns a multiple of p(x/2), without a common power of two.
func halved(p []*big.Int) []*big.Int {
	q, common := make([]*big.Int, len(p)), uint(math.MaxUint)
	for k, c := range p {
		q[k] = new(big.Int).Lsh(c, uint(len(p)-1-k))
		if c.Sign() != 0 {
			common = min(common, q[k].TrailingZeroBits())
		}
	}
	for _, c := range q {
		c.Rsh(c, common)
	}
	return q
}

func signChanges(p []*big.Int) (changes int) {
	last := 0
	for _, c := range p {
		if c.Sign()*last < 0 {
			changes++
		}
		last = cmp.Or(c.Sign(), last)
	}
	return changes
}

// onlyRoot returns the t between 0 and 1 at which Σ cₖ(1−t)ᵏtⁿ⁻ᵏ is 0.
// With one change of sign, that is well conditioned in a float64.
func onlyRoot(p []*big.Int) float64 {
	longest, firstSign := 0, 0
	for _, c := range p {
		longest, firstSign = max(longest, c.BitLen()), cmp.Or(firstSign, c.Sign())
	}
	coefficients := make([]float64, len(p))
	for k, c := range p {
		f := new(big.Float).SetInt(c)
		coefficients[k], _ = f.SetMantExp(f, widestExponent-longest).Float64()
	}
	low, high := 0.0, 1.0
	const bisections = 56 // a few more than a float64 has bits
	for range bisections {
		t, value, power := (low+high)/2, 0.0, 1.0
		for _, c := range coefficients {
			value, power = value*t+c*power, power*(1-t)
		}
		if value*float64(firstSign) > 0 {
			high = t
		} else {
			low = t
		}
	}
	return (low + high) / 2
}
