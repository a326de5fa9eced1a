package source

import (
	"slices"
	"strings"
)

// casts only change the type of a number.
var casts = strings.Fields(`T T2 big BigFloat Float32 Float64 float float32 float64 complex128 double dble mpf Decimal
	convert parse static_cast`)

// WithoutCasts returns a formula as the formula parser takes it: without convert(T, …), np.float64(…) and their kin,
// without the dot of an operator that works entry by entry, and with complex(a, b) as a sum.
// The T of T(p) stays, as it may be a function.
func (ts Tokens) WithoutCasts() Tokens {
	return ts.Rewrite(func(ts Tokens, i int) (Tokens, int) {
		isVariable := func(t Token) bool { return t.Kind == Word && !t.Is(casts...) && !t.Is("sqrt", "cbrt", "pi") }
		if ts[i].Is("T", "T2") && ts.At(i+1).Inside.Holds(isVariable) {
			return nil, 0
		}
		return uncast(ts, i)
	})
}

func uncast(ts Tokens, i int) (with Tokens, count int) {
	t, next := ts[i], ts.At(i+1)
	switch {
	case t.Is(".") && next.IsOperator() && next.IsAttached():
		return Tokens{ts[i:i+2].As(Symbol, next.Text)}, 2
	case ts.isCastAt(i) && next.Is("*"): // the star of a pointer
		return nil, 2
	case ts.isCastAt(i):
		return nil, 1
	case t.Is("big") && next.Kind == Quoted:
		return unquotedNumber(next, ts[i:i+2]), 2
	case t.Kind == Quoted:
		return unquotedNumber(t, ts[i:i+1]), 1
	case t.Kind != Word || ts.At(i-1).Is(".", "::"):
		return nil, 0
	}
	_, count = ts.Path(i)
	name := ts[i+count-1]
	if name.Is("static_cast") {
		count += ts[i+count:].Index(">") + 1
	}
	call := ts.At(i + count)
	isComplex := slices.Contains([]string{"complex", "cmplx", "dcmplx"}, strings.ToLower(name.Text))
	if !call.IsGroup("(") || !name.Is(casts...) && !isComplex {
		return nil, 0
	}
	whole, arguments := ts[i:i+count+1], call.Inside.Items()
	call = whole.As(Group, "(")
	hasKind := len(arguments) == 3 && arguments[2][0].Kind == Word // as in Fortran's cmplx(a, b, dp)
	switch {
	case isComplex && (len(arguments) == 2 || hasKind):
		plus, unit := whole.As(Symbol, "+"), whole.As(Symbol, "*sqrt(-1)")
		re, im := arguments[0].WithoutCasts().InBrackets(), arguments[1].WithoutCasts().InBrackets()
		call.Inside = Tokens{re, plus, im, unit}
	case name.Is("convert", "parse") && len(arguments) == 2 && len(arguments[0]) == 1 && arguments[0][0].Kind == Word:
		call.Inside = arguments[1].WithoutCasts()
	case len(arguments) == 1 && !isComplex:
		call.Inside = arguments[0].WithoutCasts()
	default:
		return nil, 0
	}
	return Tokens{call}, len(whole)
}

// The types of C, as they stand in a cast.
var (
	realTypes  = []string{"double", "float", "long double", "real", "real_t", "Real", "f32", "f64", "__float128"}
	wholeTypes = []string{"int", "long", "long long", "unsigned", "unsigned int", "size_t"}
)

// isCastAt reports whether the (double) of (double)n stands at i. It refuses a cast that rounds.
func (ts Tokens) isCastAt(i int) bool {
	const mostWords = 2
	group, next := ts[i], ts.At(i+1)
	isCall := ts.At(i-1).Kind == Word && group.IsAttached()
	hasOperand := next.Kind == Word || next.Kind == Number || next.IsGroup("(") || next.IsSign() || next.Is("*")
	isShortName := len(group.Inside) <= mostWords && group.Inside.At(0).Kind == Word
	if !group.IsGroup("(") || !isShortName || isCall || !hasOperand {
		return false
	}
	name := group.Inside.String()
	if slices.Contains(wholeTypes, name) {
		group.Place.Raisef("this cast rounds to a whole number; leave it out, or write the value")
	}
	return slices.Contains(realTypes, name)
}

// unquotedNumber returns the formula in a string, as one operand.
func unquotedNumber(quoted Token, whole Tokens) Tokens {
	group := whole.As(Group, "(")
	group.Inside = quoted.Unquoted()
	return Tokens{group}
}
