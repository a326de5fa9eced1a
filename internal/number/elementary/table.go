package elementary

import (
	"math"

	"github.com/bchcalc/bchcalc/internal/number/ball"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/number/interval"
)

// Function is an elementary function of one argument. It is either written in others,
// by its Definition, or it is a generator of the ring and has all the remaining fields.
// One whose Definition would lose digits also has a Derivative, Float and Extended, and stays whole in numerics.
type Function struct {
	Name string
	// Aliases are its other spellings. Any name may also start with a capital.
	Aliases    []string
	Definition Form
	// IsFamiliar keeps the name out of the grammar, so that a user may define it otherwise.
	IsFamiliar bool

	Derivative Form
	// At is an argument at which the value is the whole number Is.
	At, Is int64
	// Exponential says how the zero test writes it with exp, if it can.
	Exponential Exponential

	Float    func(float64) float64
	Extended func(dd.Number) dd.Number
	Interval func(interval.Interval) interval.Interval
	Ball     func(ball.Ball) ball.Ball

	// Code is its name in C, Python and SymPy and, with a capital, in Go.
	Code, LaTeX, Mathematica string
}

// Exponential is a function of E = exp(u) or, if Circular, of E = exp(iu).
type Exponential struct {
	Shape    Shape
	Circular bool
}

// Shape is such a function.
type Shape int

// The shapes. Where E is exp(iu), the odd part is divided by i.
const (
	None  Shape = iota
	Whole       // E
	Even        // (E + 1/E)/2
	Odd         // (E − 1/E)/2
	Ratio       // Odd/Even
)

// IsGenerator reports whether the function is not written in others.
func (f *Function) IsGenerator() bool { return f.Definition.kind == 0 }

// Value evaluates any function in float64.
func (f *Function) Value(x float64) float64 {
	if f.Float != nil {
		return f.Float(x)
	}
	return f.Definition.Float(x)
}

func first[T any](pair func(T) (T, T)) func(T) T {
	return func(x T) T {
		y, _ := pair(x)
		return y
	}
}

func second[T any](pair func(T) (T, T)) func(T) T {
	return func(x T) T {
		_, y := pair(x)
		return y
	}
}

func increasing(f func(float64) float64) func(interval.Interval) interval.Interval {
	return func(a interval.Interval) interval.Interval { return a.Odd(f) }
}

// Table lists the functions.
var Table = []Function{
	{
		Name: "exp", Derivative: call("exp", u), Is: 1, Exponential: Exponential{Shape: Whole},
		Float: exp, Extended: dd.Number.Exp, Interval: interval.Interval.Exp, Ball: ball.Ball.Exp,
		Code: "exp", LaTeX: `\exp`, Mathematica: "Exp",
	},
	{
		Name: "log", Aliases: []string{"ln"}, Derivative: u.inverse(), At: 1,
		Float: math.Log, Extended: dd.Number.Log, Interval: interval.Interval.Log, Ball: ball.Ball.Log,
		Code: "log", LaTeX: `\log`, Mathematica: "Log",
	},
	{
		Name: "sin", Derivative: call("cos", u), Exponential: Exponential{Odd, true},
		Float: sin, Extended: first(dd.Number.SinCos), Interval: interval.Interval.Sin, Ball: first(ball.Ball.SinCos),
		Code: "sin", LaTeX: `\sin`, Mathematica: "Sin",
	},
	{
		Name: "cos", Derivative: call("sin", u).neg(), Is: 1, Exponential: Exponential{Even, true},
		Float: cos, Extended: second(dd.Number.SinCos), Interval: interval.Interval.Cos, Ball: second(ball.Ball.SinCos),
		Code: "cos", LaTeX: `\cos`, Mathematica: "Cos",
	},
	{
		Name: "tan", Derivative: one.plus(call("tan", u).square()), Exponential: Exponential{Ratio, true},
		Float: tan, Extended: dd.Number.Tan, Interval: interval.Interval.Tan, Ball: ball.Ball.Tan,
		Code: "tan", LaTeX: `\tan`, Mathematica: "Tan",
	},
	{
		Name: "sinh", Derivative: call("cosh", u), Exponential: Exponential{Shape: Odd},
		Float: sinh, Extended: first(dd.Number.SinhCosh),
		Interval: increasing(math.Sinh), Ball: first(ball.Ball.SinhCosh),
		Code: "sinh", LaTeX: `\sinh`, Mathematica: "Sinh",
	},
	{
		Name: "cosh", Derivative: call("sinh", u), Is: 1, Exponential: Exponential{Shape: Even},
		Float: cosh, Extended: second(dd.Number.SinhCosh),
		Interval: interval.Interval.Cosh, Ball: second(ball.Ball.SinhCosh),
		Code: "cosh", LaTeX: `\cosh`, Mathematica: "Cosh",
	},
	{
		Name: "tanh", Derivative: one.minus(call("tanh", u).square()), Exponential: Exponential{Shape: Ratio},
		Float: math.Tanh, Extended: dd.Number.Tanh, Interval: increasing(math.Tanh), Ball: ball.Ball.Tanh,
		Code: "tanh", LaTeX: `\tanh`, Mathematica: "Tanh",
	},
	{
		Name: "atan", Aliases: []string{"arctan", "ArcTan"}, Derivative: one.plus(u.square()).inverse(),
		Float: math.Atan, Extended: dd.Number.Atan, Interval: increasing(math.Atan), Ball: ball.Ball.Atan,
		Code: "atan", LaTeX: `\arctan`, Mathematica: "ArcTan",
	},

	{Name: "sqrt", Definition: u.sqrt()},
	{
		Name: "cbrt", Aliases: []string{"CubeRoot"}, Definition: u.pow(1, 3),
		Derivative: constant(1, 3).times(call("cbrt", u).pow(-2, 1)),
		Float:      math.Cbrt, Extended: ddOdd(ddCbrt), Code: "cbrt",
	},
	{Name: "abs", Aliases: []string{"fabs", "absolute"}, Definition: u.square().sqrt()},
	{Name: "cot", Definition: call("tan", u).inverse()},
	{Name: "sec", Definition: call("cos", u).inverse()},
	{Name: "csc", Aliases: []string{"cosec"}, Definition: call("sin", u).inverse()},
	{Name: "coth", Definition: call("tanh", u).inverse()},
	{Name: "sech", Definition: call("cosh", u).inverse()},
	{Name: "csch", Definition: call("sinh", u).inverse()},
	{
		Name: "asin", Aliases: []string{"arcsin", "ArcSin"},
		Definition: constant(2, 1).times(call("atan", u.times(one.plus(one.minus(u.square()).sqrt()).inverse()))),
		Derivative: one.minus(u.square()).pow(-1, 2), Float: asin, Extended: ddAsin, Code: "asin",
	},
	{
		Name: "acos", Aliases: []string{"arccos", "ArcCos"},
		Definition: pi.times(constant(1, 2)).minus(call("asin", u)),
		Derivative: one.minus(u.square()).pow(-1, 2).neg(), Float: acos, Extended: ddAcos, Code: "acos",
	},
	{
		Name: "asinh", Aliases: []string{"arsinh", "arcsinh", "ArcSinh"},
		Definition: call("log", u.plus(u.square().plus(one).sqrt())),
		Derivative: u.square().plus(one).pow(-1, 2), Float: math.Asinh, Extended: ddOdd(ddAsinh), Code: "asinh",
	},
	{
		Name: "acosh", Aliases: []string{"arcosh", "arccosh", "ArcCosh"},
		Definition: call("log", u.plus(u.square().minus(one).sqrt())),
		Derivative: u.square().minus(one).pow(-1, 2), Float: math.Acosh, Extended: ddAcosh, Code: "acosh",
	},
	{
		Name: "atanh", Aliases: []string{"artanh", "arctanh", "ArcTanh"},
		Definition: constant(1, 2).times(call("log", one.plus(u)).minus(call("log", one.minus(u)))),
		Derivative: one.minus(u.square()).inverse(), Float: math.Atanh, Extended: ddAtanh, Code: "atanh",
	},
	{
		Name: "log1p", IsFamiliar: true, Definition: call("log", one.plus(u)),
		Derivative: one.plus(u).inverse(), Float: math.Log1p, Extended: dd.Number.Log1p, Code: "log1p",
	},
	{
		Name: "expm1", IsFamiliar: true, Definition: call("exp", u).minus(one),
		Derivative: call("exp", u), Float: math.Expm1, Extended: dd.Number.Expm1, Code: "expm1",
	},
	{
		Name: "exp2", IsFamiliar: true, Definition: call("exp", u.times(call("log", constant(2, 1)))),
		Derivative: call("exp2", u).times(call("log", constant(2, 1))), Float: math.Exp2, Extended: ddPowerOf(2),
	},
	{
		Name: "exp10", IsFamiliar: true, Definition: call("exp", u.times(call("log", constant(10, 1)))),
		Derivative: call("exp10", u).times(call("log", constant(10, 1))), Float: exp10, Extended: ddPowerOf(10),
	},
	{
		Name: "logit", IsFamiliar: true, Definition: call("log", u.times(one.minus(u).inverse())),
		Derivative: u.times(one.minus(u)).inverse(), Float: logit, Extended: ddLogit,
	},
	{
		Name: "softplus", IsFamiliar: true, Definition: call("log", one.plus(call("exp", u))),
		Derivative: call("sigmoid", u), Float: softplus, Extended: ddSoftplus,
	},
	{
		Name: "sigmoid", IsFamiliar: true, Definition: one.plus(call("exp", u.neg())).inverse(),
		Derivative: call("sigmoid", u).times(call("sigmoid", u.neg())), Float: sigmoid, Extended: ddSigmoid,
	},
	{
		Name: Heaviside, IsFamiliar: true,
		Definition: constant(1, 2).times(one.plus(u.times(u.square().sqrt().inverse()))),
		Derivative: constant(0, 1), Float: heaviside, Extended: ddHeaviside, Interval: atEnds(heaviside), Code: Heaviside,
	},
	{
		Name: Relu, IsFamiliar: true, Definition: constant(1, 2).times(u.plus(u.square().sqrt())),
		Derivative: call(Heaviside, u), Float: relu, Extended: ddRelu, Interval: atEnds(relu), Code: Relu,
	},
}

// Index returns the place of a function in the Table, or −1.
func Index(name string) int {
	for i := range Table {
		if Table[i].Name == name {
			return i
		}
	}
	return -1
}

// Named returns the entry of a function. It panics if there is none.
func Named(name string) *Function {
	i := Index(name)
	if i < 0 {
		panic("elementary: no function " + name)
	}
	return &Table[i]
}
