package program

import (
	"math"
	"math/big"
)

// Interval encloses a set of reals. Its ends may be infinite.
type Interval struct{ Low, High float64 }

// Everything encloses all reals.
var Everything = Interval{math.Inf(-1), math.Inf(1)}

// Intervals is the arithmetic of Interval. Each result is widened by far more than
// the rounding of its operation; a sign is kept, so that squares stay at 0 or above.
type Intervals struct{}

func enclose(values ...float64) Interval {
	const widening = 1e-14
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if math.IsNaN(v) {
			return Everything
		}
		low, high = min(low, v), max(high, v)
	}
	low, high = min(low, math.MaxFloat64), max(high, -math.MaxFloat64)
	return Interval{low - widening*math.Abs(low), high + widening*math.Abs(high)}
}

func (Intervals) Epsilon() float64           { return Float64{}.Epsilon() }
func (Intervals) Rat(r *big.Rat) Interval    { return enclose(Float64{}.Rat(r)) }
func (Intervals) Of(f float64) Interval      { return Interval{f, f} }
func (Intervals) Float(a Interval) float64   { return (a.Low + a.High) / 2 }
func (Intervals) Size(a Interval) float64    { return max(-a.Low, a.High) }
func (Intervals) Add(a, b Interval) Interval { return enclose(a.Low+b.Low, a.High+b.High) }
func (Intervals) Sub(a, b Interval) Interval { return enclose(a.Low-b.High, a.High-b.Low) }

func (Intervals) Mul(a, b Interval) Interval {
	times := func(x, y float64) float64 {
		if x == 0 || y == 0 {
			return 0
		}
		// A product that underflows keeps its sign.
		return math.Copysign(max(math.Abs(x*y), math.SmallestNonzeroFloat64), x*y)
	}
	return enclose(times(a.Low, b.Low), times(a.Low, b.High), times(a.High, b.Low), times(a.High, b.High))
}

func (i Intervals) Div(a, b Interval) Interval {
	if b.Low <= 0 && 0 <= b.High {
		return Everything
	}
	return i.Mul(a, enclose(1/b.Low, 1/b.High))
}

func (i Intervals) Apply(op Op, a Interval, index int32) Interval {
	values := []float64{Float64{}.Apply(op, a.Low, index), Float64{}.Apply(op, a.High, index)}
	// reaches reports whether a comes near offset plus a multiple of period.
	reaches := func(offset, period float64) bool {
		return i.Size(a) > 1e6 || math.Floor((a.High-offset)/period+1e-9) >= math.Ceil((a.Low-offset)/period-1e-9)
	}
	switch op {
	case Mul, Cosh:
		if a.Low < 0 && 0 < a.High {
			values = append(values, Float64{}.Apply(op, 0, index))
		}
	case Tan:
		if reaches(math.Pi/2, math.Pi) {
			return Everything
		}
	case Sin, Cos:
		peak := map[Op]float64{Sin: math.Pi / 2}[op]
		if i.Size(a) > 1e6 {
			values = nil
		}
		if reaches(peak, 2*math.Pi) {
			values = append(values, 1)
		}
		if reaches(peak+math.Pi, 2*math.Pi) {
			values = append(values, -1)
		}
	}
	return enclose(values...)
}
