package zero

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Proved reports whether p is zero, wherever it is defined, by the known relations.
func Proved(p ring.Poly) (proved bool) {
	if p.Len() > 1 {
		p = ring.WrittenOut(p)
	}
	gens := ring.AllGens(p)
	if p.Len() < 2 || !slices.ContainsFunc(gens, hasRelations) {
		return p.IsZero()
	}
	if re, im := p.Parts(); !im.IsZero() {
		return Proved(re) && Proved(im)
	}
	isCostly := func(g *ring.Gen) bool { return hasRelations(g) && !g.IsAlgebraic() }
	if slices.ContainsFunc(gens, isCostly) && plainlyNotZero(p) {
		return false
	}
	// A rewriting that outgrows a limit proves nothing.
	_ = fault.Try(func() {
		proved = clearDenominators(p).IsZero() || slices.ContainsFunc(gens, isFunction) && vanishesInExponentials(p)
	})
	return proved
}

func isFunction(g *ring.Gen) bool   { return g.Kind == ring.KindFunction }
func hasRelations(g *ring.Gen) bool { return g.Kind == ring.KindRoot || isFunction(g) }

// clearDenominators multiplies p by the bases of its negative powers, outermost first.
func clearDenominators(p ring.Poly) ring.Poly {
	for {
		outer, lowest := outermostDenominator(p)
		if outer == nil {
			return p
		}
		// The power must meet the inverse as a generator, before it is multiplied out.
		var sum ring.Builder
		whole := (outer.Index - 1 - lowest) / outer.Index // −lowest/Index, rounded up
		sum.AddProduct(ring.Term{Mono: outer.Mono(whole * outer.Index), Coef: ring.Integer(1)}, p)
		p = sum.Poly()
	}
}

// outermostDenominator returns a root with a negative power in p, or nil, and its lowest exponent.
// A generator is made after those inside it, so the highest ID is inside no other.
func outermostDenominator(p ring.Poly) (outer *ring.Gen, lowest int) {
	for _, t := range p.Terms() {
		for g, exp := range t.Mono.All() {
			if g.Kind != ring.KindRoot || exp >= 0 {
				continue
			}
			if outer == nil || g.ID > outer.ID || g == outer && exp < lowest {
				outer, lowest = g, exp
			}
		}
	}
	return outer, lowest
}

// imaginary stands for i. No relation is applied to it until the end.
var imaginary = ring.Symbol("#i")

// vanishesInExponentials writes the circular and hyperbolic functions with exp, and
// exp of a sum as a product, which leaves a rational function of independent generators.
func vanishesInExponentials(p ring.Poly) bool {
	// exp(c·m) is a whole power of exp(m/unit), for all coefficients c that occur.
	unit := big.NewInt(1)
	for _, g := range ring.AllGens(p) {
		if g.Kind == ring.KindFunction && (g.Name == ring.Group || exponentialOf(g).Shape != elementary.None) {
			unit = ring.LCM(unit, g.Args[0].Denominator())
		}
	}
	scale := ring.FromBig(new(big.Rat).SetInt(unit))
	rewriter := ring.NewRewriter(func(r *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
		switch {
		case g.Kind == ring.KindRoot && g.Index > 1 && slices.ContainsFunc(ring.AllGens(g.Args[0]), isCircular):
			return g.Poly(), true // the rules for roots presume real factors
		case g.Kind == ring.KindFunction && g.Name == ring.Group:
			return g.Args[0], true
		case g.Kind == ring.KindFunction && g.Name == "log":
			return splitLogarithm(g), true
		case exponentialOf(g).Shape == elementary.None:
			return ring.Poly{}, false
		}
		return inExponentials(exponentialOf(g), g.Args[0], scale), true
	})
	return withImaginarySquared(clearDenominators(rewriter.Of(p))).IsZero()
}

// withImaginarySquared applies i² = −1.
func withImaginarySquared(p ring.Poly) ring.Poly {
	var sum ring.Builder
	for _, t := range p.Terms() {
		exp := t.Mono.Exponent(imaginary)
		if exp&2 != 0 {
			t.Coef = t.Coef.Neg()
		}
		sum.AddTerm(t.Mono.Times(imaginary.Mono(exp&1-exp)), t.Coef)
	}
	return sum.Poly()
}

func exponentialOf(g *ring.Gen) elementary.Exponential {
	if f := g.Function(); f != nil {
		return f.Exponential
	}
	return elementary.Exponential{}
}

func isCircular(g *ring.Gen) bool { return exponentialOf(g).Circular }

// inExponentials writes a function of u with E = exp(u) or exp(iu), which has one factor for each term of u.
func inExponentials(form elementary.Exponential, u ring.Poly, scale ring.Rat) ring.Poly {
	i := ring.Int(1)
	if form.Circular {
		i = imaginary.Poly()
	}
	e := ring.Int(1)
	for _, t := range u.Terms() {
		m := ring.Term{Mono: t.Mono, Coef: ring.Integer(1)}.Poly()
		quarterTurns, den, small := t.Coef.Mul(ring.Integer(2)).Small()
		switch g := m.Gen(); {
		case i.Gen() != nil && m.Equal(ring.Pi()) && small && den == 1: // exp(iπk/2) = iᵏ
			e = e.Mul(i.Pow(int(quarterTurns & 3)))
		case i.Gen() == nil && g != nil && g.Kind == ring.KindFunction && g.Name == "log": // exp(c·log v) = vᶜ
			e = e.Mul(g.Args[0].PowRat(t.Coef))
		default:
			e = e.Mul(ring.Apply("exp", m.Mul(i).Scale(scale.Inv())).PowRat(t.Coef.Mul(scale)))
		}
	}
	even, odd := e.Add(e.Pow(-1)).Over(2), e.Sub(e.Pow(-1)).Over(2).Div(i)
	switch form.Shape {
	case elementary.Whole:
		return e
	case elementary.Even:
		return even
	case elementary.Odd:
		return odd
	case elementary.Ratio:
		return odd.Div(even)
	}
	panic("zero: this function is not written with exp")
}

// splitLogarithm takes the factors that are known to be positive out of a logarithm.
func splitLogarithm(g *ring.Gen) ring.Poly {
	if g.Args[0].Len() != 1 {
		return g.Poly()
	}
	t := g.Args[0].Terms()[0]
	positive, rest := t.Mono.Split(func(g *ring.Gen) bool {
		return g.Kind == ring.KindRoot && g.Index > 1 || g.Kind == ring.KindFunction && g.Name == "exp"
	})
	var sum ring.Builder
	sum.Add(ring.Apply("log", ring.Term{Mono: rest, Coef: ring.Integer(t.Coef.Sign())}.Poly()))
	for _, f := range t.Coef.Factors() {
		sum.AddScaled(ring.Apply("log", ring.Constant(f.Base)), ring.Integer(f.Exp))
	}
	for factor, exp := range positive.All() {
		if factor.Kind == ring.KindRoot {
			sum.AddScaled(ring.Apply("log", factor.Args[0]), ring.Fraction(int64(exp), int64(factor.Index)))
		} else {
			sum.AddScaled(factor.Args[0], ring.Integer(exp))
		}
	}
	return sum.Poly()
}
