package interval

import (
	"math"
	"math/big"
)

// Interval encloses a set of reals. Its ends may be infinite.
type Interval struct{ Low, High float64 }

// Everything encloses all reals.
var Everything = Interval{math.Inf(-1), math.Inf(1)}

const (
	// widening is far more than the rounding of one operation of package math.
	widening = 1e-14
	// tiny covers the absolute error of a result that has underflowed.
	tiny = 0x1p-1068
	// huge is below any value that a function of package math reports as infinite.
	huge = math.MaxFloat64 / 4
)

// Point returns the interval that holds only f.
func Point(f float64) Interval { return Interval{f, f} }

// around encloses the value that was computed as v, and that is not exactly zero. A zero has the value's sign.
func around(v, relative float64) Interval {
	if math.IsNaN(v) {
		return Everything
	}
	size := math.Abs(v)
	low := min(size, huge)*(1-relative) - tiny
	positive := Interval{max(0, low), size*(1+relative) + tiny}
	if math.Signbit(v) {
		return positive.Neg()
	}
	return positive
}

// result is around for an operation whose result is exactly zero under a known condition.
func result(v float64, isZero bool) Interval {
	if isZero {
		return Interval{}
	}
	return around(v, widening)
}

// Of encloses a rational.
func Of(r *big.Rat) Interval {
	f, _ := r.Float64()
	return result(math.Copysign(f, float64(r.Sign())), r.Sign() == 0)
}

// Hull returns the least interval that holds both.
func (a Interval) Hull(b Interval) Interval { return Interval{min(a.Low, b.Low), max(a.High, b.High)} }

// Size bounds the absolute value from above.
func (a Interval) Size() float64 { return max(-a.Low, a.High) }

// Abs encloses the absolute value.
func (a Interval) Abs() Interval { return Interval{max(0, a.Low, -a.High), a.Size()} }

// Neg encloses −a.
func (a Interval) Neg() Interval { return Interval{-a.High, -a.Low} }

// Add encloses a + b. A sum of floats is zero only if it is so exactly.
func (a Interval) Add(b Interval) Interval {
	low, high := a.Low+b.Low, a.High+b.High
	return Interval{result(low, low == 0).Low, result(high, high == 0).High}
}

// Mul encloses a·b.
func (a Interval) Mul(b Interval) Interval {
	times := func(x, y float64) Interval { return result(x*y, x == 0 || y == 0) }
	return times(a.Low, b.Low).Hull(times(a.Low, b.High)).Hull(times(a.High, b.Low)).Hull(times(a.High, b.High))
}

// Square encloses a².
func (a Interval) Square() Interval { return a.Abs().Mul(a.Abs()) }

// Div encloses a/b.
func (a Interval) Div(b Interval) Interval {
	if b.Low <= 0 && 0 <= b.High {
		return Everything
	}
	over := func(x, y float64) Interval {
		// The other ends cover what lies between 0 and ∞.
		return result(x/y, x == 0 || math.IsInf(y, 0))
	}
	return over(a.Low, b.Low).Hull(over(a.Low, b.High)).Hull(over(a.High, b.Low)).Hull(over(a.High, b.High))
}

// Root encloses the positive root with this index.
func (a Interval) Root(index int) Interval {
	if a.High < 0 {
		return Everything
	}
	root := func(x float64) Interval {
		if x <= 0 {
			return Interval{}
		}
		// The rounding of 1/index is multiplied by the logarithm, which is at most 745.
		return around(math.Exp(logarithm(x)/float64(index)), 100*widening)
	}
	return Interval{root(a.Low).Low, root(a.High).High}
}

// logarithm also serves below the normal range, where not every math.Log does.
func logarithm(x float64) float64 {
	if x < 0x1p-1000 {
		return math.Log(x*0x1p100) - 100*math.Ln2
	}
	return math.Log(x)
}

// Odd encloses an increasing function that is zero just at 0.
func (a Interval) Odd(f func(float64) float64) Interval {
	return Interval{result(f(a.Low), a.Low == 0).Low, result(f(a.High), a.High == 0).High}
}

// Exp encloses the exponential.
func (a Interval) Exp() Interval {
	const smallest = 1e-300 // below it, math.Exp may give 0 too early
	e := Interval{around(math.Exp(a.Low), widening).Low, max(smallest, around(math.Exp(a.High), widening).High)}
	if e.Low < smallest {
		e.Low = 0
	}
	return e
}

// Log encloses the natural logarithm.
func (a Interval) Log() Interval {
	if a.High <= 0 {
		return Everything
	}
	return Interval{result(logarithm(max(0, a.Low)), a.Low == 1).Low, result(logarithm(a.High), a.High == 1).High}
}

// Cosh encloses the hyperbolic cosine.
func (a Interval) Cosh() Interval {
	return Interval{around(math.Cosh(a.Abs().Low), widening).Low, around(math.Cosh(a.Size()), widening).High}
}

// farthest is the size of an angle beyond which nothing is claimed of its place in the period.
const farthest = 1e6

// reaches reports whether a comes near offset plus a multiple of period.
func (a Interval) reaches(offset, period float64) bool {
	const near = 1e-9 // in periods; more than the rounding of an angle up to the farthest
	first := math.Ceil((a.Low-offset)/period - near)
	last := math.Floor((a.High-offset)/period + near)
	return a.Size() > farthest || last >= first
}

// circular encloses a function with slopes up to slope at one angle. Reducing an angle
// above 1/2 costs an absolute error, which counts near the function's zeros.
func circular(value, angle, slope float64) Interval {
	if math.Abs(angle) < 0.5 {
		return result(value, angle == 0 && value == 0)
	}
	margin := widening * (math.Abs(angle) + math.Abs(value)) * slope
	return Interval{value - margin, value + margin}
}

// wave encloses a sine or a cosine: its values at the ends, and ±1 if a peak or a trough lies between.
func (a Interval) wave(f func(float64) float64, peak float64) Interval {
	if a.Size() > farthest {
		return Interval{-1, 1}
	}
	values := circular(f(a.Low), a.Low, 1).Hull(circular(f(a.High), a.High, 1))
	if a.reaches(peak, 2*math.Pi) {
		values.High = 1
	}
	if a.reaches(peak+math.Pi, 2*math.Pi) {
		values.Low = -1
	}
	return Interval{max(-1, values.Low), min(1, values.High)}
}

// Sin encloses the sine.
func (a Interval) Sin() Interval { return a.wave(math.Sin, math.Pi/2) }

// Cos encloses the cosine.
func (a Interval) Cos() Interval { return a.wave(math.Cos, 0) }

// Tan encloses the tangent.
func (a Interval) Tan() Interval {
	if a.reaches(math.Pi/2, math.Pi) {
		return Everything
	}
	low, high := math.Tan(a.Low), math.Tan(a.High)
	return Interval{circular(low, a.Low, 1+low*low).Low, circular(high, a.High, 1+high*high).High}
}
