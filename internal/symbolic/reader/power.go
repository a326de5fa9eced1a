package reader

import (
	"math"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

func (e *evaluator) exponent(n *syntax.Node) ring.Poly {
	exponent := e.scalar(n)
	if e.loop != nil && slices.ContainsFunc(exponent.Symbols(), e.loop.isConstantColumn) {
		e.loop.giveUp("has an exponent that changes with an index") // as a symbol it would need a positive base
	}
	if c, ok := exponent.Rational(); ok {
		bound := big.NewInt(limit.Exponent)
		if c.Big().Num().CmpAbs(bound) > 0 || c.Big().Denom().Cmp(bound) > 0 {
			n.Place.Raisef("the exponent exceeds the limit of %d (in numerator or denominator)", limit.Exponent)
		}
	}
	return exponent
}

// highPower is that from which a run keeps a base such as σ/r whole, since σⁿ alone may underflow.
const highPower = 5

// power takes a negative whole power factor by factor, so that 1/(1+x)^2 keeps its base 1+x.
func (e *evaluator) power(base *syntax.Node, exponent ring.Poly) (result ring.Poly) {
	c, rational := exponent.Rational()
	_, den, _ := c.Small()
	switch inverts := c.Sign() < 0 && den == 1; {
	case !rational:
		logarithm := exponent.Mul(ring.Apply("log", e.scalar(base)))
		if re, im := logarithm.Parts(); !im.IsZero() {
			return applyComplex("exp", re, im)
		}
		return ring.Apply("exp", logarithm)
	case base.Kind == syntax.Norm:
		return e.norm(base.Args[0], c)
	case inverts && base.Kind == syntax.Power:
		return e.power(base.Args[0], e.exponent(base.Args[1]).Scale(c))
	case inverts && base.Kind == syntax.Product && onlyTimes(base.Ops):
		result = ring.Int(1)
		for _, factor := range base.Args {
			result = result.Mul(e.power(factor, exponent))
		}
		return result
	}
	p := e.scalar(base)
	if e.Grouped && e.dim != ring.AnyDim && den == 1 && math.Abs(c.Float()) >= highPower {
		p = ring.Apply(ring.Group, p)
	}
	base.Place.Guard(func() { result = e.checkedPower(p, c) })
	return result
}

func onlyTimes(ops []byte) bool {
	for _, op := range ops {
		if op != '*' {
			return false
		}
	}
	return true
}

// checkedPower also sees the divisors that are zero by a relation, and the irrational radicands below zero.
func (e *evaluator) checkedPower(p ring.Poly, c ring.Rat) ring.Poly {
	if c.Sign() < 0 && zero.Proved(p) {
		fault.Raisef("division by zero")
	}
	if e.Complex {
		if power, ok := complexPower(p, c); ok {
			return power
		}
	}
	if _, den, _ := c.Small(); den > 1 && p.Len() > 1 && p.IsNumber() {
		if value, ok := zero.Approximate(p); ok && value.Sign() < 0 {
			fault.Raisef("a root of a negative number is not real")
		}
	}
	if _, den, _ := c.Small(); den > 1 && den%2 == 1 {
		e.assumePositive(p)
	}
	return p.PowRat(c)
}

// norm returns |n|^c.
func (e *evaluator) norm(n *syntax.Node, c ring.Rat) ring.Poly {
	if n.Kind == syntax.Norm {
		return e.norm(n.Args[0], c)
	}
	v := e.value(n)
	if re, im := v.parts[0].Parts(); !v.vector {
		return re.Pow(2).Add(im.Pow(2)).PowRat(c.Mul(ring.Fraction(1, 2)))
	}
	return e.group(e.dim.Dot(v.parts, v.parts)).PowRat(c.Mul(ring.Fraction(1, 2)))
}
