package ring

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/number/elementary"
)

// The exact form of max(a,b) is (a + b + |a − b|)/2, which in floating point loses b beside a large a. So a typed
// formula is a sum of branches, each times a step that is 1 where it holds and 0 elsewhere, and has the derivative 0.

func step(u Poly) Poly { return Whole(elementary.Heaviside, u) }

// Max returns the greater of two values, for numerics.
func Max(a, b Poly) Poly {
	if a.IsZero() || b.IsZero() {
		return Whole(elementary.Relu, a.Add(b))
	}
	return Apply(Group, step(a.Sub(b)).Mul(a).Add(step(b.Sub(a)).Mul(b)))
}

// Min returns the less of two values, for numerics.
func Min(a, b Poly) Poly { return Max(a.Neg(), b.Neg()).Neg() }

// Clip returns (a + b + |u − a| − |u − b|)/2, for numerics. That is u, held between a and b if a ≤ b.
func Clip(u, a, b Poly) Poly {
	below, above := step(a.Sub(u)), step(u.Sub(b))
	between := step(u.Sub(a)).Mul(step(b.Sub(u))).Sub(below.Mul(above))
	return Apply(Group, Sum(below.Mul(a), above.Mul(b), between.Mul(u)))
}

// IsPiecewise reports whether g is a step or a ramp, which are exactly 0 on one side.
func (g *Gen) IsPiecewise() bool { return g.is(elementary.Heaviside) || g.is(elementary.Relu) }

// WithoutBranches writes the piecewise parts of a typed formula with |u|, as exact formulas have them.
func WithoutBranches(p Poly) Poly {
	return NewRewriter(func(r *Rewriter, g *Gen) (Poly, bool) {
		switch {
		case g.IsGroup() && slices.ContainsFunc(g.Args[0].Gens(), (*Gen).IsPiecewise):
			return Apply(Group, r.Of(joined(g.Args[0]))), true
		case g.IsPiecewise():
			return Apply(Group, Apply(g.Name, Apply(Group, r.Of(g.Args[0])))), true
		}
		return Poly{}, false
	}).Of(p)
}

// joined joins branches that meet: step(a − b)·a + step(b − a)·b is (a + b + |a − b|)/2.
func joined(p Poly) Poly {
	split := func(g *Gen) (without, factor Poly, isLinear bool) {
		parts := p.Collect(func(other *Gen) bool { return other == g })
		without, factor = parts[""], parts[g.Mono(1)]
		return without, factor, !factor.IsZero() && len(parts) == 1+min(1, without.Len())
	}
	var steps []*Gen
	for _, g := range p.Gens() {
		if !g.is(elementary.Heaviside) || g.Args[0].Sorted()[0].Coef.Sign() < 0 {
			continue
		}
		if without, factor, ok := split(step(g.Args[0].Neg()).Gen()); ok {
			p, steps = without.Add(factor.Mul(Int(1).Sub(g.Poly()))), append(steps, g)
		}
	}
	for _, g := range steps {
		u := g.Args[0]
		if without, jump, ok := split(g); ok && (jump.Equal(u) || jump.Equal(u.Neg())) {
			size := Apply("abs", Apply(Group, u))
			if !jump.Equal(u) {
				size = size.Neg()
			}
			p = without.Add(jump.Add(size).Over(2))
		}
	}
	return p
}

// HasKink reports whether formulas hold a branch, an absolute value, or the norm of a whole vector of coordinates.
// A distance between particles in a plane or in space does not count, since they seldom meet.
func HasKink(polys ...Poly) bool {
	isOtherThanSquare := func(t Term) bool {
		return t.Mono.Len() != 1 || t.Mono.At(0).Exp != 2 || t.Mono.At(0).ID.Gen().Kind != KindSymbol
	}
	return slices.ContainsFunc(AllGens(polys...), func(g *Gen) bool {
		switch {
		case g.Kind == KindLoop:
			return HasKink(g.Loop.Summand)
		case g.Kind != KindRoot || g.Index == 1 || g.IsAlgebraic():
			return g.IsPiecewise()
		}
		_, isSquare := g.Args[0].SquareRoot()
		inside := g.Args[0].Gen()
		isOfParameter := slices.ContainsFunc(g.Symbols(), func(symbol *Gen) bool { return symbol.Name[0] != 'x' })
		isNorm := inside != nil && inside.Kind == KindTree ||
			!isOfParameter && !slices.ContainsFunc(g.Args[0].terms, isOtherThanSquare)
		return isSquare || isNorm
	})
}
