package improve

import (
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// exactDegree is the highest through which a product has exact weights.
// Group commutators grow fourfold with each degree, so beyond it Newton's method finds far shorter products.
const exactDegree = 3

// product returns flows of the terms that equal the flows of some brackets through a degree.
func (p *plan) product(brackets []scheme.Stage, degree int, purpose string) (flows []scheme.Stage) {
	if !slices.ContainsFunc(brackets, func(s scheme.Stage) bool { return degreeOf(s) > 1 }) {
		return brackets
	}
	if degree <= exactDegree {
		for _, s := range brackets {
			flows = append(flows, exactProduct(s)...)
		}
		return joined(flows)
	}
	if needed := len(conditions(len(p.names), degree)); needed > limit.Conditions {
		fault.Raisef("%s stands in the way: %s must be made of the flows of %d terms through h^%d, "+
			"and its %d conditions exceed the limit of %d; ask for a lower order, or join terms",
			Braces(brackets[len(brackets)-1].Term), purpose, len(p.names), degree, needed, limit.Conditions)
	}
	return solvedProduct(p.terms.ctx, p.names, brackets, degree)
}

// exactProduct makes one bracket of at most three terms, with an error of the degree 4.
//
// The stages X(a) Y(b) X(−a) are the flow of b·e^(−a·ad X) Y. Three of these, with the weights b, −2b and b at a, −a
// and a, leave −4ab·[X,Y] and nothing of the degree 3. That is the corrector of Wisdom, Holman and Touma.
func exactProduct(s scheme.Stage) []scheme.Stage {
	terms := commutator.Of(s.Term).Terms()
	fixed := func(term string, numerator, denominator int) scheme.Stage {
		return scheme.Stage{Term: term, Weight: bridge.Expr(ring.Int(numerator).Over(denominator))}
	}
	last := func(factor int) scheme.Stage {
		s.Term = terms[len(terms)-1]
		return scaled([]scheme.Stage{s}, ring.Int(factor))[0]
	}
	x := terms[0]
	switch len(terms) {
	case 1:
		return []scheme.Stage{s}
	case 2:
		return []scheme.Stage{
			fixed(x, 1, 4), last(-1), fixed(x, -1, 2), last(2), fixed(x, 1, 2), last(-1), fixed(x, -1, 4),
		}
	}
	around := func(term string, inner ...scheme.Stage) []scheme.Stage { // −[term, inner]/2
		return slices.Concat([]scheme.Stage{fixed(term, 1, 2)}, inner, []scheme.Stage{fixed(term, -1, 2)}, inverse(inner))
	}
	return around(x, around(terms[1], last(4))...)
}

// shortHalf returns the half of a palindrome that makes c₁·[X,[X,Y]] + c₂·[Y,[Y,X]], given the halves of these two.
// For other brackets it returns nil. The palindrome X(a) Y(b) X(−a) Y(−2b) X(−a) Y(b) X(a) has c₁ = a²b and c₂ = −ab².
func shortHalf(halves []scheme.Stage) []scheme.Stage {
	if len(halves) != 2 {
		return nil
	}
	first, second := commutator.Of(halves[0].Term).Terms(), commutator.Of(halves[1].Term).Terms()
	x, y := first[0], first[len(first)-1]
	c1, isRational := weightOf(halves[0]).Scale(ring.Integer(2)).Rational()
	c2, isOtherRational := weightOf(halves[1]).Scale(ring.Integer(2)).Rational()
	isPair := slices.Equal(first, []string{x, x, y}) && slices.Equal(second, []string{y, y, x})
	if !isPair || !isRational || !isOtherRational || halves[0].Uncertainty > 0 {
		return nil
	}
	cube := c1.Mul(c1).Mul(c2.Inv()).Neg()
	a := ring.Constant(cube.Abs()).PowRat(ring.Fraction(1, 3)).Scale(ring.Integer(cube.Sign()))
	b := a.Scale(c2.Mul(c1.Inv()).Neg())
	pair := []scheme.Stage{{Term: x, Weight: bridge.Expr(a)}, {Term: y, Weight: bridge.Expr(b)}}
	return append(pair, scaled(pair, ring.Int(-1))...)
}
