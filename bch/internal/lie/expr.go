package lie

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

type kind uint8

const (
	kindScalar     kind = iota // scalar
	kindLetter                 // letter
	kindSum                    // Σ args
	kindScaled                 // scalar · args[0]
	kindProduct                // Π args
	kindCommutator             // [args[0], args[1]]
	kindExp
	kindLog
)

// Expr is a series in letters that do not commute.
type Expr struct {
	kind   kind
	letter int
	scalar ring.Poly
	args   []*Expr

	constant ring.Poly // the term of degree 0
	lowest   int       // no term has a lower degree
}

// Scalar returns c times the unit.
func Scalar(c ring.Poly) *Expr { return &Expr{kind: kindScalar, scalar: c, constant: c} }

// Letter returns generator i.
func Letter(i int) *Expr { return &Expr{kind: kindLetter, letter: i, lowest: 1} }

// Scaled returns c·e.
func Scaled(c ring.Poly, e *Expr) *Expr {
	if value, ok := c.Rational(); ok && value.Is(1) {
		return e
	}
	if e.kind == kindScaled {
		return Scaled(c.Mul(e.scalar), e.args[0])
	}
	return &Expr{kind: kindScaled, scalar: c, args: []*Expr{e}, constant: c.Mul(e.constant), lowest: e.lowest}
}

// Sum returns the sum of one or more series.
func Sum(args ...*Expr) *Expr {
	if len(args) == 1 {
		return args[0]
	}
	e := &Expr{kind: kindSum, args: args, lowest: args[0].lowest}
	for _, arg := range args {
		e.constant, e.lowest = e.constant.Add(arg.constant), min(e.lowest, arg.lowest)
	}
	return e
}

// beyondAnyDegree caps the lowest degree of a product, so that nested powers cannot overflow it.
const beyondAnyDegree = 1 << 20

// Product returns the product of the series, from left to right.
func Product(args ...*Expr) *Expr {
	if len(args) == 0 {
		return Scalar(ring.Int(1))
	}
	if len(args) == 1 {
		return args[0]
	}
	e := &Expr{kind: kindProduct, args: args, constant: ring.Int(1)}
	for _, arg := range args {
		e.constant = e.constant.Mul(arg.constant)
		e.lowest = min(e.lowest+arg.lowest, beyondAnyDegree)
	}
	return e
}

// Commutator returns ab − ba.
func Commutator(a, b *Expr) *Expr {
	return &Expr{kind: kindCommutator, args: []*Expr{a, b}, lowest: max(1, a.lowest) + max(1, b.lowest)}
}

// Exp returns the exponential of a series whose constant term is 0.
func Exp(e *Expr) *Expr { return &Expr{kind: kindExp, args: []*Expr{e}, constant: ring.Int(1)} }

// Log returns the logarithm of a series whose constant term is 1.
func Log(e *Expr) *Expr { return &Expr{kind: kindLog, args: []*Expr{e}, lowest: 1} }

// isLie reports whether e is a Lie element by its form alone.
func (e *Expr) isLie() bool {
	switch e.kind {
	case kindScalar:
		return e.scalar.IsZero()
	case kindLetter, kindSum, kindScaled, kindCommutator:
		return !slices.ContainsFunc(e.args, func(arg *Expr) bool { return !arg.isLie() })
	}
	return e.kind == kindLog && e.args[0].isGroupLike()
}

// isGroupLike reports whether e is a product of exponentials of Lie elements, whose logarithm is then one too.
func (e *Expr) isGroupLike() bool {
	switch e.kind {
	case kindScalar:
		return e.scalar.Equal(ring.Int(1))
	case kindProduct:
		return !slices.ContainsFunc(e.args, func(arg *Expr) bool { return !arg.isGroupLike() })
	}
	return e.kind == kindExp && e.args[0].isLie()
}

// flow returns the weight and the letter of exp(weight·letter).
func (e *Expr) flow() (weight ring.Poly, letter int, ok bool) {
	if e.kind != kindExp {
		return weight, 0, false
	}
	weight, arg := ring.Int(1), e.args[0]
	if arg.kind == kindScaled {
		weight, arg = arg.scalar, arg.args[0]
	}
	return weight, arg.letter, arg.kind == kindLetter
}

// asBCH reports whether e is log(exp((1−c)·A)·exp(B)·exp(c·A)) for a rational c. Plain BCH has c = 0.
func (e *Expr) asBCH() (c ring.Rat, ok bool) {
	if e.kind != kindLog || e.args[0].kind != kindProduct || len(e.args[0].args) > 3 {
		return c, false
	}
	var weights [3]ring.Rat
	for i, factor := range e.args[0].args {
		weight, letter, isFlow := factor.flow()
		value, isRational := weight.Rational()
		if !isFlow || !isRational || letter != i%2 {
			return c, false
		}
		weights[i] = value
	}
	return weights[2], weights[1].Is(1) && weights[0].Add(weights[2]).Is(1)
}

// walk visits each node that is not yet seen, once, however often it is shared.
func (e *Expr) walk(visit func(*Expr), seen map[*Expr]bool) {
	if seen[e] {
		return
	}
	seen[e] = true
	visit(e)
	for _, arg := range e.args {
		arg.walk(visit, seen)
	}
}

// size counts the nodes of e, each as often as it is evaluated in one pass.
func (e *Expr) size() int {
	size := 1
	for _, arg := range e.args {
		size += arg.size()
	}
	return size
}

// depth bounds how many series the evaluation of e holds at once, besides its input.
func (e *Expr) depth() int {
	if _, _, ok := e.flow(); ok {
		return 0
	}
	deepest := 0
	for i, arg := range e.args {
		if i == 0 || arg != e.args[i-1] {
			deepest = max(deepest, arg.depth())
		}
	}
	switch e.kind {
	case kindProduct: // each factor works in place
		return deepest
	case kindSum:
		return deepest + 2
	}
	return deepest + 1
}

// Weights returns every polynomial that e holds. A nil series has none.
func (e *Expr) Weights() (weights []ring.Poly) {
	if e != nil {
		e.walk(func(e *Expr) { weights = append(weights, e.scalar, e.constant) }, map[*Expr]bool{})
	}
	return weights
}
