package ring

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
)

// Pi returns the constant π.
func Pi() Poly { return composite(KindFunction, "pi", nil, nil, 0, nil).Poly() }

// Apply returns the elementary function name(u), or u in a Group.
func Apply(name string, u Poly) Poly {
	if name == Group && u.Len() < 2 && !hasExtremeFactor(u) {
		return u
	}
	if name != Group {
		f := elementary.Named(name)
		if !f.IsGenerator() {
			return evaluate(f.Definition, u, Apply)
		}
		if value, ok := specialValue(f, u); ok {
			return value
		}
	}
	return composite(KindFunction, name, []Poly{u}, nil, 0, nil).Poly()
}

// Whole is Apply for numerics: a function such as log1p, whose definition would lose digits, stays one generator.
func Whole(name string, u Poly) Poly {
	if name == elementary.Heaviside && u.IsZero() { // two branches are the same
		return Int(1).Over(2)
	}
	if f := elementary.Named(name); f.IsGenerator() || f.Float == nil || u.IsNumber() {
		return Apply(name, u)
	}
	return composite(KindFunction, name, []Poly{u}, nil, 0, nil).Poly()
}

// evaluate returns a formula of package elementary at u, with apply for the functions in it.
func evaluate(f elementary.Form, u Poly, apply func(string, Poly) Poly) Poly {
	return elementary.Arithmetic[Poly]{
		Constant: func(num, den int64) Poly { return Constant(Fraction(num, den)) },
		Pi:       Pi,
		Call:     apply,
		Add:      Poly.Add,
		Mul:      Poly.Mul,
		Pow:      func(base Poly, num, den int64) Poly { return base.PowRat(Fraction(num, den)) },
	}.Evaluate(f, u)
}

// Function returns the entry of an elementary function, and nil for any other generator.
func (g *Gen) Function() *elementary.Function {
	if g.Kind != KindFunction || g.Args == nil || g.Name == Group {
		return nil
	}
	return elementary.Named(g.Name)
}

// specialValue simplifies f(u) where that is exact: at one point such as exp(0), in log(exp(u)) and exp(c·log(u)),
// and at the angles of circularValue.
func specialValue(f *elementary.Function, u Poly) (Poly, bool) {
	switch c, rational := u.Rational(); {
	case rational && c.Is(f.At):
		return Int(int(f.Is)), true
	case f.Name == "log" && rational && c.Sign() <= 0:
		fault.Raisef("log(%v) is not real", c)
	case f.Name == "log" && u.Gen() != nil && u.Gen().is("exp"):
		return u.Gen().Args[0], true
	case f.Name == "exp" && u.Len() == 1:
		if g := (Term{u.terms[0].Mono, Integer(1)}).Poly().Gen(); g != nil && g.is("log") {
			return g.Args[0].PowRat(u.terms[0].Coef), true
		}
	}
	return circularValue(f.Name, u)
}

func (g *Gen) is(function string) bool { return g.Kind == KindFunction && g.Name == function }

// slope returns the derivative of a function or a root by its argument.
func (g *Gen) slope() Poly {
	switch {
	case g.Kind == KindRoot:
		return Poly{[]Term{{g.Mono(1 - g.Index), Fraction(1, int64(g.Index))}}}
	case g.Name == Group:
		return Int(1)
	}
	return evaluate(g.Function().Derivative, g.Args[0], Whole)
}

// Angles, in twelfths of π.
const (
	quarterTurn = 6
	halfTurn    = 12
	fullTurn    = 24
)

// circularValue returns sin, cos or tan at a multiple of π/4 or π/6.
func circularValue(name string, u Poly) (Poly, bool) {
	if name != "sin" && name != "cos" && name != "tan" || u.Len() != 1 {
		return Poly{}, false
	}
	multiple, ok := u.Div(Pi()).Rational()
	twelfths, den, small := multiple.Mul(Integer(halfTurn)).Small()
	if !ok || !small || den != 1 || twelfths%2 != 0 && twelfths%3 != 0 {
		return Poly{}, false
	}
	sin, cos := sineAt(twelfths), sineAt(twelfths%fullTurn+quarterTurn)
	switch {
	case name == "sin":
		return sin, true
	case name == "cos":
		return cos, true
	case cos.IsZero():
		fault.Raisef("tan has no value at an odd multiple of π/2")
	}
	return sin.Div(cos), true
}

// sineAt returns sin(twelfths·π/12). At 0, π/6, π/4, π/3 and π/2 it is √0/2, √1/2, … √4/2.
func sineAt(twelfths int64) Poly {
	twelfths = (twelfths%fullTurn + fullTurn) % fullTurn
	switch {
	case twelfths >= halfTurn:
		return sineAt(twelfths - halfTurn).Neg()
	case twelfths > quarterTurn:
		return sineAt(halfTurn - twelfths)
	}
	radicand := slices.Index([]int64{0, 2, 3, 4, 6}, twelfths)
	return Int(radicand).PowRat(Fraction(1, 2)).Over(2)
}
