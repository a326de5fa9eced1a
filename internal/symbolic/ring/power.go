package ring

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// The normal form of roots: a monomial holds at most one power of each base, with
// an exponent in lowest terms and below 1. Where the base has an inverse in the
// ring (a single term, an algebraic number) the exponent is also above 0. Roots
// of rationals are split into roots of primes, whose products are linearly
// independent, so that 2^(1/3)·4^(1/3) is 2 at once.

func root(base Poly, index int) *Gen {
	inverse := composite(KindRoot, "", []Poly{base}, nil, 1, nil)
	return inverse.withIndex(index)
}

// baseOf returns the root of index 1 that stands for the base of root g.
func (g *Gen) baseOf() *Gen {
	if g.base == nil {
		return g
	}
	return g.base
}

func (g *Gen) withIndex(index int) *Gen {
	if index == 1 {
		return g.baseOf()
	}
	if index > MaxExponent {
		raiseExponentLimit()
	}
	return composite(KindRoot, "", g.Args, nil, index, g.baseOf())
}

// invertible reports whether 1/p can be written without a new generator.
func (p Poly) invertible() bool { return p.Len() == 1 || p.IsAlgebraic() }

// reduceRoots brings a monomial with roots to normal form.
func reduceRoots(m Mono) (_ Poly, changed bool) {
	type power struct {
		base     *Gen
		exponent Rat
	}
	// Take the roots off the end of the monomial, and add up the exponents of each base.
	var powers []power
	plain := m
	for plain.HasRoot() {
		f := plain.At(plain.Len() - 1)
		plain = plain[:len(plain)-FactorBytes]
		g, exp := f.ID.Gen(), int64(f.Exp)
		index := int64(g.Index)
		changed = changed || exp >= index || GCD(exp, index) > 1 || exp < 0 && g.Args[0].invertible()
		next := power{g.baseOf(), Fraction(exp, index)}
		if i := slices.IndexFunc(powers, func(earlier power) bool { return earlier.base == next.base }); i >= 0 {
			powers[i].exponent = powers[i].exponent.Add(next.exponent)
			changed = true
		} else {
			powers = append(powers, next)
		}
	}
	if !changed {
		return Poly{}, false
	}
	// Whole powers leave the root and are multiplied out: 2^(4/3) is 2·2^(1/3).
	expanded := Int(1)
	for _, pw := range powers {
		base := pw.base.Args[0]
		num, den := exponentParts(pw.exponent)
		if num >= den || num < 0 && base.invertible() {
			whole := floorDiv(num, den)
			expanded, num = expanded.Mul(base.Pow(whole)), num-whole*den
		}
		plain = plain.Times(pw.base.withIndex(den).Mono(num))
	}
	var sum Builder
	sum.AddProduct(Term{plain, Integer(1)}, expanded)
	return sum.Poly(), true
}

func exponentParts(e Rat) (num, den int) {
	n, d, ok := e.Small()
	if !ok || abs(n) > MaxExponent || d > MaxExponent {
		raiseExponentLimit()
	}
	return int(n), int(d)
}

// floorDiv returns ⌊a/b⌋ for b > 0.
func floorDiv(a, b int) int {
	if a < 0 {
		a -= b - 1
	}
	return a / b
}

// Pow returns p^n.
func (p Poly) Pow(n int) Poly {
	switch {
	case n == 1:
		return p
	case n == 0:
		return Int(1)
	case p.IsZero() && n < 0:
		fault.Raisef("division by zero")
	case p.IsZero():
		return p
	case p.Len() == 1:
		var m Mono
		for g, exp := range p.terms[0].Mono.All() {
			m += g.Mono(exp * n)
		}
		return Term{m, p.terms[0].Coef.Pow(n)}.Poly()
	case n < 0 && p.IsAlgebraic():
		return algebraicInverse(p).Pow(-n)
	case n < 0:
		return Term{root(p, 1).Mono(n), Integer(1)}.Poly()
	}
	return p.expandPower(n)
}

// expandPower multiplies by p again and again, which beats squaring on sparse
// polynomials, and refuses early: the number of terms never falls on the way.
func (p Poly) expandPower(n int) Poly {
	result, done := p, 0.0
	for k := 2; k <= n; k++ {
		products := float64(result.Len()) * float64(p.Len())
		checkExpansion(done+products*float64(n-k+1), result.bits())
		result, done = result.Mul(p), done+products
	}
	return result
}

// Div returns p/q.
func (p Poly) Div(q Poly) Poly { return p.Mul(q.Pow(-1)) }

// PowRat returns p^e. A root is the positive one, and presumes a positive base.
func (p Poly) PowRat(e Rat) Poly {
	num, den := exponentParts(e)
	if den == 1 || p.IsZero() {
		return p.Pow(num)
	}
	if p.Len() > 1 {
		return Term{root(p, den).Mono(num), Integer(1)}.Poly()
	}
	// Only factors known to be positive may leave the root: sqrt(x²) is not x.
	t := p.terms[0]
	positive, rest := t.Mono.Split(func(g *Gen) bool { return g.Kind == KindRoot && g.Index > 1 })
	result := rationalRoot(t.Coef.Abs(), e)
	for g, exp := range positive.All() {
		n, d := exponentParts(Fraction(int64(exp), int64(g.Index)).Mul(e))
		result = result.Mul(Term{g.withIndex(d).Mono(n), Integer(1)}.Poly())
	}
	if rest == "" && t.Coef.Sign() < 0 {
		fault.Raisef("a root of a negative number is not real")
	}
	if rest != "" {
		base := Term{rest, Integer(t.Coef.Sign())}.Poly()
		result = result.Mul(Term{root(base, den).Mono(num), Integer(1)}.Poly())
	}
	return result
}

// rationalRoot returns c^e for c > 0, as a product of roots of primes.
func rationalRoot(c, e Rat) Poly {
	result := Int(1)
	for _, f := range c.Factors() {
		num, den := exponentParts(e.Mul(Integer(f.Exp)))
		if den == 1 {
			result = result.Scale(f.Base.Pow(num))
		} else {
			result = result.Mul(Term{root(Constant(f.Base), den).Mono(num), Integer(1)}.Poly())
		}
	}
	return result
}
