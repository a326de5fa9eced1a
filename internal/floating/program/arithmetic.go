package program

import (
	"cmp"
	"fmt"
	"math"
	"math/big"

	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
	"github.com/bchcalc/bchcalc/internal/number/interval"
)

// Float64 is the arithmetic of float64.
type Float64 struct{}

func (Float64) Rat(r *big.Rat) float64 {
	f, _ := r.Float64()
	return f
}

func (Float64) Of(f float64) float64     { return f }
func (Float64) Float(a float64) float64  { return a }
func (Float64) Size(a float64) float64   { return math.Abs(a) }
func (Float64) Add(a, b float64) float64 { return a + b }
func (Float64) Sub(a, b float64) float64 { return a - b }
func (Float64) Mul(a, b float64) float64 { return a * b }
func (Float64) Div(a, b float64) float64 { return a / b }
func (Float64) Epsilon() float64         { return 0x1p-52 }

func (Float64) Apply(op Op, a float64, index int32) float64 {
	switch op {
	case Square:
		return a * a
	case Root:
		return elementary.Root(a, int(index))
	case Abs:
		return math.Abs(a)
	case Sign:
		return float64(cmp.Compare(a, 0))
	case Function:
		return elementary.Table[index].Float(a)
	}
	panic(unknown(op))
}

func unknown(op Op) string { return fmt.Sprint("program: no operation ", op, " of one argument") }

// slope returns the derivative of an operation of one argument, whose value there is y.
func slope(op Op, x, y float64, index int32) float64 {
	switch op {
	case Square:
		return 2 * x
	case Root:
		return y / (float64(index) * x)
	case Abs:
		return float64(cmp.Compare(x, 0))
	case Sign:
		return 0
	case Function:
		return elementary.Table[index].Derivative.Float(x)
	}
	panic(unknown(op))
}

// Extended is double-double arithmetic.
type Extended struct{}

func (Extended) Rat(r *big.Rat) dd.Number     { return dd.FromRat(r) }
func (Extended) Of(f float64) dd.Number       { return dd.Of(f) }
func (Extended) Float(a dd.Number) float64    { return a.Hi }
func (Extended) Size(a dd.Number) float64     { return math.Abs(a.Hi) }
func (Extended) Add(a, b dd.Number) dd.Number { return a.Add(b) }
func (Extended) Sub(a, b dd.Number) dd.Number { return a.Sub(b) }
func (Extended) Mul(a, b dd.Number) dd.Number { return a.Mul(b) }
func (Extended) Div(a, b dd.Number) dd.Number { return a.Div(b) }
func (Extended) Epsilon() float64             { return 0x1p-100 }

func (Extended) Apply(op Op, a dd.Number, index int32) dd.Number {
	switch op {
	case Square:
		return a.Mul(a)
	case Root:
		if index == 2 || a.Hi == 0 {
			return a.Sqrt()
		}
		return a.Log().Div(dd.Of(float64(index))).Exp()
	case Abs:
		return a.Mul(dd.Of(math.Copysign(1, a.Hi)))
	case Sign:
		return dd.Of(float64(cmp.Compare(a.Hi, 0)))
	case Function:
		return elementary.Table[index].Extended(a)
	}
	panic(unknown(op))
}

// Dual is a value with its derivative in one direction.
type Dual struct{ Value, Slope float64 }

// Duals is the arithmetic of Dual.
type Duals struct{}

func (Duals) Epsilon() float64     { return Float64{}.Epsilon() }
func (Duals) Rat(r *big.Rat) Dual  { return Dual{Value: Float64{}.Rat(r)} }
func (Duals) Of(f float64) Dual    { return Dual{Value: f} }
func (Duals) Float(a Dual) float64 { return a.Value }
func (Duals) Size(a Dual) float64  { return math.Abs(a.Value) + math.Abs(a.Slope) }
func (Duals) Add(a, b Dual) Dual   { return Dual{a.Value + b.Value, a.Slope + b.Slope} }
func (Duals) Sub(a, b Dual) Dual   { return Dual{a.Value - b.Value, a.Slope - b.Slope} }
func (Duals) Mul(a, b Dual) Dual   { return Dual{a.Value * b.Value, a.Slope*b.Value + a.Value*b.Slope} }

func (Duals) Div(a, b Dual) Dual {
	q := a.Value / b.Value
	return Dual{q, (a.Slope - q*b.Slope) / b.Value}
}

func (Duals) Apply(op Op, a Dual, index int32) Dual {
	y := Float64{}.Apply(op, a.Value, index)
	if a.Slope == 0 {
		return Dual{Value: y}
	}
	return Dual{y, slope(op, a.Value, y, index) * a.Slope}
}

// Interval encloses a set of reals.
type Interval = interval.Interval

// Intervals is the arithmetic of Interval.
type Intervals struct{}

func (Intervals) Epsilon() float64           { return Float64{}.Epsilon() }
func (Intervals) Rat(r *big.Rat) Interval    { return interval.Of(r) }
func (Intervals) Of(f float64) Interval      { return interval.Point(f) }
func (Intervals) Float(a Interval) float64   { return a.Low/2 + a.High/2 }
func (Intervals) Size(a Interval) float64    { return a.Size() }
func (Intervals) Add(a, b Interval) Interval { return a.Add(b) }
func (Intervals) Sub(a, b Interval) Interval { return a.Add(b.Neg()) }
func (Intervals) Mul(a, b Interval) Interval { return a.Mul(b) }
func (Intervals) Div(a, b Interval) Interval { return a.Div(b) }

func (Intervals) Apply(op Op, a Interval, index int32) Interval {
	switch op {
	case Square:
		return a.Square()
	case Root:
		return a.Root(int(index))
	case Abs:
		return a.Abs()
	case Sign:
		return Interval{Low: float64(cmp.Compare(a.Low, 0)), High: float64(cmp.Compare(a.High, 0))}
	case Function:
		return elementary.Table[index].Interval(a)
	}
	panic(unknown(op))
}
