package program

import (
	"math"
	"math/big"

	"github.com/bchcalc/bchcalc/internal/dd"
)

// Float64 is the arithmetic of float64.
type Float64 struct{}

var floatFunctions = [...]func(float64) float64{
	Exp: math.Exp, Log: math.Log, Sin: math.Sin, Cos: math.Cos, Tan: math.Tan,
	Sinh: math.Sinh, Cosh: math.Cosh, Tanh: math.Tanh, Atan: math.Atan,
}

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
	case Mul:
		return a * a
	case Root:
		return math.Pow(a, 1/float64(index))
	}
	return floatFunctions[op](a)
}

// run spares the common case a call for each operation.
func (f Float64) run(steps []step, v []float64) {
	for _, s := range steps {
		switch s.Op {
		case Mul:
			v[s.to] = v[s.A] * v[s.B]
		case Add:
			v[s.to] = v[s.A] + v[s.B]
		case Sub:
			v[s.to] = v[s.A] - v[s.B]
		case Div:
			v[s.to] = v[s.A] / v[s.B]
		default:
			v[s.to] = f.Apply(s.Op, v[s.A], s.B)
		}
	}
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
	case Mul:
		return a.Mul(a)
	case Root:
		if index == 2 || a.Hi == 0 {
			return a.Sqrt()
		}
		return a.Log().Div(dd.Of(float64(index))).Exp()
	case Exp:
		return a.Exp()
	case Log:
		return a.Log()
	case Tanh:
		return a.Tanh()
	case Atan:
		return a.Atan()
	}
	pair := a.SinCos
	if op == Sinh || op == Cosh {
		pair = a.SinhCosh
	}
	odd, even := pair()
	switch op {
	case Sin, Sinh:
		return odd
	case Cos, Cosh:
		return even
	}
	return odd.Div(even)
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
	x, y := a.Value, Float64{}.Apply(op, a.Value, index)
	slopes := [...]float64{
		Mul: 2 * x, Root: y / (float64(index) * x), Exp: y, Log: 1 / x, Sin: math.Cos(x), Cos: -math.Sin(x),
		Tan: 1 + y*y, Sinh: math.Cosh(x), Cosh: math.Sinh(x), Tanh: 1 - y*y, Atan: 1 / (1 + x*x),
	}
	if a.Slope == 0 {
		return Dual{Value: y}
	}
	return Dual{y, slopes[op] * a.Slope}
}
