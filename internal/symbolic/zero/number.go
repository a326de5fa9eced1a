package zero

import (
	"errors"
	"math/big"
	"math/cmplx"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/number/ball"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Approximate returns the value of a number to about 150 digits after the point.
func Approximate(p ring.Poly) (value *big.Rat, ok bool) {
	if c, rational := p.Rational(); rational {
		return c.Big(), true
	}
	if !p.IsNumber() {
		return nil, false
	}
	err := fault.Try(func() { value = newPoint(0).evaluate(p).Rat() })
	return value, err == nil
}

// Complex returns the nearest complex128 to a number.
func Complex(p ring.Poly) (value complex128, ok bool) {
	var parts [2]float64
	re, im := p.Parts()
	for i, part := range []ring.Poly{re, im} {
		exact, ok := Approximate(part)
		if !ok {
			return 0, false
		}
		parts[i], _ = exact.Float64()
	}
	return complex(parts[0], parts[1]), true
}

// Size returns the size of the largest coefficient of p, counting numbers such as roots as part of the coefficients.
func Size(p ring.Poly) (largest float64) {
	varies := func(g *ring.Gen) bool { return !g.IsAlgebraic() && !g.Poly().IsNumber() }
	for _, coefficient := range p.Collect(varies) {
		value, _ := Complex(coefficient)
		largest = max(largest, cmplx.Abs(value))
	}
	return largest
}

// HasNoValue reports whether a function of u is plainly undefined: it is at a pole at
// every point tried, or u is a number outside its domain.
func HasNoValue(value, u ring.Poly) bool {
	if u.HasTree() {
		return false
	}
	const trials = 3
	for trial := range trials {
		err := fault.Try(func() { newPoint(trial).evaluate(value) })
		isOutsideDomain := errors.Is(err, ball.ErrUnusable) && isModerateNumber(u)
		if !errors.Is(err, ball.ErrPole) && !isOutsideDomain {
			return false
		}
	}
	return true
}

// isModerateNumber reports whether u is zero or of a size at which a function that has a value also has an enclosure.
func isModerateNumber(u ring.Poly) bool {
	const least, most = 1e-50, 1000
	value, isNumber := Complex(u)
	size := cmplx.Abs(value)
	return isNumber && (Proved(u) || least < size && size < most)
}
