package digits

import (
	"math"
	"math/big"
	"strings"

	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Number is known to within its Uncertainty.
type Number struct {
	Value       dd.Complex
	Uncertainty float64
}

// nearlyExact is an uncertainty that comes from the arithmetic alone.
const nearlyExact = 1e-24

// IsExact reports whether the uncertainty is no more than that of the arithmetic.
func (n Number) IsExact() bool { return n.Uncertainty < nearlyExact }

// ValueOf converts an expression, if it is a number.
func ValueOf(p ring.Poly) (value dd.Complex, ok bool) {
	re, im := p.Parts()
	x, isNumber := zero.Approximate(re)
	y, isNumberToo := zero.Approximate(im)
	if !isNumber || !isNumberToo {
		return value, false
	}
	return dd.Complex{Re: dd.FromRat(x), Im: dd.FromRat(y)}, true
}

// String writes a number with the digits that its uncertainty leaves it.
func (n Number) String() string {
	places := 25
	if n.IsExact() {
		n.Uncertainty = 0
	} else {
		places = max(1, min(places, int(math.Ceil(-math.Log10(n.Uncertainty)-1e-6))))
	}
	part := func(x dd.Number) string {
		return strings.TrimSuffix(strings.TrimRight(x.Big().Text('f', places), "0"), ".")
	}
	if n.Value.Im.Hi != 0 {
		return strings.Replace(part(n.Value.Re)+"+"+part(n.Value.Im)+"i", "+-", "-", 1)
	}
	if n.Uncertainty == 0 {
		if fraction, ok := asFraction(n.Value.Re); ok {
			return fraction
		}
	}
	return part(n.Value.Re)
}

// asFraction finds a short fraction for an exact number.
func asFraction(n dd.Number) (string, bool) {
	for denominator := 1; denominator <= 10_000; denominator++ {
		scaled := n.Mul(dd.Of(float64(denominator)))
		if whole := math.Round(scaled.Hi); math.Abs(scaled.Sub(dd.Of(whole)).Hi) < 1e-20 && math.Abs(whole) < 1e15 {
			return big.NewRat(int64(whole), int64(denominator)).RatString(), true
		}
	}
	return "", false
}
