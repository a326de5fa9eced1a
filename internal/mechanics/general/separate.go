package general

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// separated cuts a sum such as a Kepler term into its parts in the momenta and in the positions.
func separated(formula ring.Poly) (kinetic, potential ring.Poly, ok bool) {
	for _, t := range ring.Loosened(formula).Terms() {
		varying, constant := t.Mono.Split(contact.HoldsCoordinate)
		switch loop := (ring.Term{Mono: varying, Coef: ring.Integer(1)}).Poly().Gen(); {
		case !holds(t.Poly(), 'p'):
			potential = potential.Add(t.Poly())
		case loop != nil && loop.Kind == ring.KindLoop && holds(t.Poly(), 'x'):
			factor := ring.Term{Mono: constant, Coef: t.Coef}.Poly()
			kinetic = kinetic.Add(partOf(loop.Loop, true).Mul(factor))
			potential = potential.Add(partOf(loop.Loop, false).Mul(factor))
		default:
			kinetic = kinetic.Add(t.Poly())
		}
	}
	return kinetic, potential, !holds(kinetic, 'x') && !holds(potential, 'p')
}

// holds reports whether p depends on a coordinate whose name starts with the letter.
func holds(p ring.Poly, letter byte) bool {
	return slices.ContainsFunc(contact.Coordinates(p), func(g *ring.Gen) bool { return g.Name[0] == letter })
}

// partOf returns the loop over the parts of a summand that hold a column of momenta, or over the others.
func partOf(l *ring.Loop, isKinetic bool) ring.Poly {
	var summand ring.Poly
	for _, t := range ring.Loosened(l.Summand).Terms() {
		isMomentum := func(c ring.Column) bool { return holds(c.Values[0], 'p') && t.Poly().DependsOn(c.Symbol) }
		if slices.ContainsFunc(l.Columns, isMomentum) == isKinetic {
			summand = summand.Add(t.Poly())
		}
	}
	isUnused := func(c ring.Column) bool { return !summand.DependsOn(c.Symbol) }
	return ring.NewLoop(l.Range, summand, slices.DeleteFunc(slices.Clone(l.Columns), isUnused))
}
