package dd

import (
	"math"
	"sync"
)

var (
	one = Of(1)
	// Go's constants are long, so a constant less its float64 is the low part.
	ln2    = Number{math.Ln2, math.Ln2 - 0x1.62e42fefa39efp-1}
	halfPi = Number{math.Pi / 2, math.Pi/2 - 0x1.921fb54442d18p0}

	inverseFactorials = func() (table [30]Number) {
		table[0] = one
		for n := 1; n < len(table); n++ {
			table[n] = table[n-1].Div(Of(float64(n)))
		}
		return table
	}()
)

// taylor returns Σ x^k/(first + stride·k)! for k = 0..last.
func taylor(x Number, first, stride, last int) Number {
	sum := inverseFactorials[first+stride*last]
	for k := last - 1; k >= 0; k-- {
		sum = sum.Mul(x).Add(inverseFactorials[first+stride*k])
	}
	return sum
}

// Sqrt returns the square root, by one Newton step.
func (a Number) Sqrt() Number {
	root := Of(math.Sqrt(a.Hi))
	if !(a.Hi > 0) {
		return root
	}
	return root.Add(Of(a.Sub(root.Mul(root)).Hi / (2 * root.Hi)))
}

// Expm1 returns e^a − 1, without cancellation near 0.
func (a Number) Expm1() Number {
	const nearZero = 0.35 // just above (log 2)/2, the most that Exp leaves
	if !(math.Abs(a.Hi) <= nearZero) {
		return a.Exp().Sub(one)
	}
	// With a = k/512 + x, it is u + (1 + u)·(e^x − 1) for u = e^(k/512) − 1.
	k := math.Round(a.Hi * expm1Steps)
	x := a.Sub(Of(k / expm1Steps))
	// So small an x needs few terms, and float64 holds enough of the later ones.
	const firstShort, last = 6, 10
	short := 0.0
	for n := last; n >= firstShort; n-- {
		short = short*x.Hi + inverseFactorials[n].Hi
	}
	y := Of(short)
	for n := firstShort - 1; n > 0; n-- {
		y = y.Mul(x).Add(inverseFactorials[n])
	}
	u := expm1Table()[expm1Reach+int(k)]
	return u.Add(u.Add(one).Mul(y.Mul(x)))
}

const expm1Steps, expm1Reach = 512, 180

// expm1Table holds e^(k/512) − 1 for k from −180 to 180.
var expm1Table = sync.OnceValue(func() (table *[2*expm1Reach + 1]Number) {
	table = new([2*expm1Reach + 1]Number)
	for i := range table {
		x := Of(float64(i-expm1Reach) / expm1Steps)
		table[i] = x.Mul(taylor(x, 1, 1, 25))
	}
	return table
})

// Exp returns e^a.
func (a Number) Exp() Number {
	const nearOverflow = 700
	if !(math.Abs(a.Hi) < nearOverflow) {
		return Of(math.Exp(a.Hi))
	}
	octaves := math.Round(a.Hi / math.Ln2)
	return a.Sub(ln2.Mul(Of(octaves))).Expm1().Add(one).scale(int(octaves))
}

// Log returns the natural logarithm, by one Newton step.
func (a Number) Log() Number {
	y := Of(math.Log(a.Hi))
	const largest = 690 // the step needs Exp to all its digits
	if !(math.Abs(y.Hi) < largest) {
		return y
	}
	excess := a.Mul(y.Neg().Exp()).Sub(one)
	return y.Add(excess).Sub(Of(excess.Hi * excess.Hi / 2))
}

// SinCos returns the sine and the cosine.
func (a Number) SinCos() (sin, cos Number) {
	quarters := math.Round(a.Hi / halfPi.Hi)
	x := a.Sub(halfPi.Mul(Of(quarters)))
	minusSquare := x.Mul(x).Neg()
	sin, cos = x.Mul(taylor(minusSquare, 1, 2, 14)), taylor(minusSquare, 0, 2, 14)
	for range int(math.Mod(quarters, 4)) & 3 { // each quarter of a turn
		sin, cos = cos, sin.Neg()
	}
	return sin, cos
}

// SinhCosh returns the hyperbolic sine and cosine.
func (a Number) SinhCosh() (sinh, cosh Number) {
	up, down := a.Expm1(), a.Neg().Expm1()
	return up.Sub(down).scale(-1), up.Add(down).scale(-1).Add(one)
}

// Tanh returns the hyperbolic tangent.
func (a Number) Tanh() Number {
	const saturated = 40 // 1 − tanh is then below the last digit
	if math.Abs(a.Hi) > saturated {
		return Of(math.Copysign(1, a.Hi))
	}
	y := a.scale(1).Expm1()
	return y.Div(y.Add(Of(2)))
}

// Atan returns the inverse tangent, by one Newton step.
func (a Number) Atan() Number {
	y := Of(math.Atan(a.Hi))
	sin, cos := y.SinCos()
	return y.Add(a.Mul(cos).Sub(sin).Div(cos.Add(a.Mul(sin))))
}

// Tan returns the tangent.
func (a Number) Tan() Number {
	sin, cos := a.SinCos()
	return sin.Div(cos)
}

// Log1p returns log(1 + a) without cancellation near 0, by one Newton step.
func (a Number) Log1p() Number {
	if !(math.Abs(a.Hi) < 0.5) {
		return a.Add(one).Log()
	}
	y := Of(math.Log1p(a.Hi))
	reached := y.Expm1()
	return y.Add(a.Sub(reached).Div(reached.Add(one)))
}
