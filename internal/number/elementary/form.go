package elementary

import "math"

// Form is a formula in one argument, for whichever arithmetic interprets it.
type Form struct {
	kind     formKind
	name     string
	num, den int64 // a constant, or an exponent
	args     []Form
}

type formKind int

const (
	argumentForm formKind = iota + 1
	constantForm
	piForm
	callForm
	sumForm
	productForm
	powerForm
)

var (
	u   = Form{kind: argumentForm}
	pi  = Form{kind: piForm}
	one = constant(1, 1)
)

func constant(num, den int64) Form    { return Form{kind: constantForm, num: num, den: den} }
func call(name string, arg Form) Form { return Form{kind: callForm, name: name, args: []Form{arg}} }
func (f Form) plus(g Form) Form       { return Form{kind: sumForm, args: []Form{f, g}} }
func (f Form) times(g Form) Form      { return Form{kind: productForm, args: []Form{f, g}} }
func (f Form) neg() Form              { return constant(-1, 1).times(f) }
func (f Form) minus(g Form) Form      { return f.plus(g.neg()) }
func (f Form) pow(num, den int64) Form {
	return Form{kind: powerForm, num: num, den: den, args: []Form{f}}
}
func (f Form) inverse() Form { return f.pow(-1, 1) }
func (f Form) square() Form  { return f.pow(2, 1) }
func (f Form) sqrt() Form    { return f.pow(1, 2) }

// Arithmetic interprets forms.
type Arithmetic[T any] struct {
	Constant func(num, den int64) T
	Pi       func() T
	Call     func(name string, arg T) T
	Add, Mul func(a, b T) T
	Pow      func(base T, num, den int64) T
}

// Evaluate returns the form at an argument.
func (ar Arithmetic[T]) Evaluate(f Form, argument T) T {
	arg := func(i int) T { return ar.Evaluate(f.args[i], argument) }
	switch f.kind {
	case argumentForm:
		return argument
	case constantForm:
		return ar.Constant(f.num, f.den)
	case piForm:
		return ar.Pi()
	case callForm:
		return ar.Call(f.name, arg(0))
	case sumForm:
		return ar.Add(arg(0), arg(1))
	case productForm:
		return ar.Mul(arg(0), arg(1))
	case powerForm:
		return ar.Pow(arg(0), f.num, f.den)
	}
	panic("elementary: an entry lacks this form")
}

// Float evaluates the form in float64.
func (f Form) Float(argument float64) float64 {
	return Arithmetic[float64]{
		Constant: func(num, den int64) float64 { return float64(num) / float64(den) },
		Pi:       func() float64 { return math.Pi },
		Call:     func(name string, x float64) float64 { return Named(name).Value(x) },
		Add:      func(a, b float64) float64 { return a + b },
		Mul:      func(a, b float64) float64 { return a * b },
		Pow:      func(x float64, num, den int64) float64 { return math.Pow(x, float64(num)/float64(den)) },
	}.Evaluate(f, argument)
}
