package ring

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/fault"
)

// Group is the function that returns its argument. It keeps a sum from being
// multiplied out, for numerics that must not lose digits to cancellation.
const Group = "group"

// Pi returns the constant π.
func Pi() Poly { return composite(KindFunction, "pi", nil, nil, 0, nil).Poly() }

var reciprocals = map[string]string{"cot": "tan", "sec": "cos", "csc": "sin", "coth": "tanh", "sech": "cosh", "csch": "sinh"}

// Apply returns the elementary function name(u). Only exp, log, sin, cos, tan,
// sinh, cosh, tanh and atan become generators; the others are written in them.
func Apply(name string, u Poly) Poly {
	if of, ok := reciprocals[name]; ok {
		return Apply(of, u).Pow(-1)
	}
	one, half := Int(1), Fraction(1, 2)
	switch name {
	case "sqrt":
		return u.PowRat(half)
	case "cbrt":
		return u.PowRat(Fraction(1, 3))
	case "asin":
		return Apply("atan", u.Div(one.Add(one.Sub(u.Pow(2)).PowRat(half)))).Scale(Integer(2))
	case "acos":
		return Pi().Scale(half).Sub(Apply("asin", u))
	case "asinh":
		return Apply("log", u.Add(u.Pow(2).Add(one).PowRat(half)))
	case "acosh":
		return Apply("log", u.Add(u.Pow(2).Sub(one).PowRat(half)))
	case "atanh":
		return Apply("log", one.Add(u)).Sub(Apply("log", one.Sub(u))).Scale(half)
	}
	if value, ok := specialValue(name, u); ok {
		return value
	}
	return composite(KindFunction, name, []Poly{u}, nil, 0, nil).Poly()
}

func specialValue(name string, u Poly) (Poly, bool) {
	c, rational := u.Rational()
	if value, ok := circularValue(name, u); ok {
		return value, true
	}
	switch {
	case name == Group:
		return u, u.Len() < 2
	case name == "log" && rational && c.Sign() <= 0:
		fault.Raisef("log(%v) is not real", c)
	case name == "log" && u.Gen() != nil && u.Gen().is("exp"):
		return u.Gen().Args[0], true
	case name == "log":
		return Poly{}, rational && c.Is(1)
	case u.IsZero() && (name == "exp" || name == "cos" || name == "cosh"):
		return Int(1), true
	case name == "exp" && u.Len() == 1:
		if g := (Term{u.terms[0].Mono, Integer(1)}).Poly().Gen(); g != nil && g.is("log") {
			return g.Args[0].PowRat(u.terms[0].Coef), true
		}
	}
	return Poly{}, u.IsZero()
}

func (g *Gen) is(function string) bool { return g.Kind == KindFunction && g.Name == function }

// slope returns the derivative of a function or a root by its argument.
func (g *Gen) slope() Poly {
	u := g.Args[0]
	if g.Kind == KindRoot {
		return Poly{[]Term{{g.Mono(1 - g.Index), Fraction(1, int64(g.Index))}}}
	}
	switch g.Name {
	case "exp":
		return g.Poly()
	case "log":
		return u.Pow(-1)
	case "sin":
		return Apply("cos", u)
	case "cos":
		return Apply("sin", u).Neg()
	case "tan":
		return Int(1).Add(g.Poly().Pow(2))
	case "sinh":
		return Apply("cosh", u)
	case "cosh":
		return Apply("sinh", u)
	case "tanh":
		return Int(1).Sub(g.Poly().Pow(2))
	case "atan":
		return Int(1).Add(u.Pow(2)).Pow(-1)
	}
	return Int(1) // Group
}

// circularValue returns sin, cos or tan at a multiple of π/4 or π/6.
func circularValue(name string, u Poly) (Poly, bool) {
	if name != "sin" && name != "cos" && name != "tan" || u.Len() != 1 {
		return Poly{}, false
	}
	multiple, ok := u.Div(Pi()).Rational()
	twelfths, den, small := multiple.Mul(Integer(12)).Small()
	if !ok || !small || den != 1 || twelfths%2 != 0 && twelfths%3 != 0 {
		return Poly{}, false
	}
	sin, cos := sineAt(twelfths), sineAt(twelfths%24+6)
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
	switch twelfths = (twelfths%24 + 24) % 24; {
	case twelfths >= 12:
		return sineAt(twelfths - 12).Neg()
	case twelfths > 6:
		return sineAt(12 - twelfths)
	}
	radicand := slices.Index([]int64{0, 2, 3, 4, 6}, twelfths)
	return Int(radicand).PowRat(Fraction(1, 2)).Over(2)
}
