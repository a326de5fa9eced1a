package ring

import (
	"math"
	"slices"
)

// Group is the function that returns its argument. It keeps a sum from being
// multiplied out, for numerics that must not lose digits to cancellation.
const Group = "group"

// IsGroup reports whether g keeps a sum from being multiplied out.
func (g *Gen) IsGroup() bool { return g.is(Group) }

// hasExtremeFactor reports whether a monomial, such as σ/r in metres, has a coefficient far from 1.
func hasExtremeFactor(u Poly) bool {
	const extreme = 1e4
	if u.Len() != 1 || u.terms[0].Mono == "" {
		return false
	}
	size := math.Abs(u.terms[0].Coef.Float())
	return size > extreme || size < 1/extreme
}

// Loosened opens the groups that only a constant multiplies, since that cancels nothing. The summands of p then show.
func Loosened(p Poly) Poly {
	var sum Builder
	for _, t := range p.terms {
		g := t.Mono.soleGen()
		if g != nil && g.IsGroup() && slices.ContainsFunc(g.Args[0].terms, Term.IsNonlinear) {
			sum.AddScaled(Loosened(g.Args[0]), t.Coef)
		} else {
			sum.addNormal(t.Mono, t.Coef)
		}
	}
	return sum.Poly()
}

// IsNonlinear reports whether a term is more than a constant, or a constant times one symbol.
func (t Term) IsNonlinear() bool {
	return t.Mono.Len() > 1 || t.Mono.Len() == 1 && (t.Mono.At(0).Exp != 1 || t.Mono.At(0).ID.Gen().Kind != KindSymbol)
}

// Ungrouped multiplies out the groups of p, except those that keep accepts. Keep may be nil.
func Ungrouped(p Poly, keep func(sum Poly) bool) Poly {
	return NewRewriter(func(r *Rewriter, g *Gen) (Poly, bool) {
		switch {
		case g.IsGroup() && (keep == nil || !keep(g.Args[0])):
			return r.Of(joined(g.Args[0])), true
		case g.Function() != nil:
			return Apply(g.Name, r.Of(g.Args[0])), true
		}
		return Poly{}, false
	}).Of(p)
}
