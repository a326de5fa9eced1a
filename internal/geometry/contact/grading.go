package contact

import (
	"github.com/bchcalc/bchcalc/internal/symbolic/graded"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Grading returns the degree of each generator that the brackets of some terms can hold, if they have one.
//
// Two changes of units leave the bracket as it is. Under one, p and each derivative by x have the weight 1, and s has
// none. Under the other, p has the charge 1, s has 2, and a derivative has −1. Each term must have the degree of p².
// So each of its products holds one parameter or unknown function of x, whose degree makes up for the rest, or is p².
// The power k of h in H̃ then has the weight 2k + 2 and the charge 2.
//
// In more than one component, most monomials of such a degree never occur, so there is no grading either.
func Grading(dim ring.Dim, terms []ring.Poly) graded.Grading {
	if dim > 1 {
		return graded.Grading{}
	}
	g := grading{"p": {Weight: 1, Charge: 1}, "s": {Charge: 2}}
	for _, term := range terms {
		for _, t := range term.Terms() {
			if !g.learn(t.Mono) {
				return graded.Grading{}
			}
		}
	}
	return graded.Grading{Of: g.of, Seed: ofTerm, Step: graded.Degree{Weight: ofTerm.Weight}}
}

var ofTerm = graded.Degree{Weight: 2, Charge: 2}

// grading holds the degrees of symbols and of functions, by their names.
type grading map[string]graded.Degree

func (gr grading) of(g *ring.Gen) graded.Degree {
	derivative := graded.Degree{Weight: 1, Charge: -1}
	if g.Head == nil {
		return gr[g.Name].Plus(derivative, int32(g.Order()))
	}
	degree := gr[g.Head.Name]
	if g.Head.Kind == ring.KindJet {
		degree = degree.Plus(derivative, int32(len(g.Edges)))
	}
	if g.Head.Kind == ring.KindJet && g.Kind == ring.KindBranch {
		degree = degree.Plus(derivative, 1)
	}
	for _, e := range g.Edges {
		degree = degree.Plus(gr.of(e.To), 1)
	}
	return degree
}

// learn finds the degree of the parameter or the function in a product, and reports whether there is one.
func (gr grading) learn(product ring.Mono) bool {
	p, x := ring.Symbol("p"), ring.Symbol("x")
	missing, marker := ofTerm, (*ring.Gen)(nil)
	for g, exp := range product.All() {
		isSquare := g.Kind == ring.KindTree && g.Head == p && g.Edges[0].To.Head == p
		isParameter := g.Kind == ring.KindSymbol && !IsCoordinate(g) && g != Step
		isFunction := g.Kind == ring.KindJet && len(g.Args) == 1 && g.Args[0].Gen() == x && g.Order() == 0
		switch {
		case (g == p || g == S || isSquare) && exp > 0:
			missing = missing.Plus(gr.of(g), int32(-exp))
		case (isParameter || isFunction) && exp == 1 && marker == nil:
			marker = g
		default:
			return false
		}
	}
	if marker == nil {
		return missing == graded.Degree{}
	}
	known, isKnown := gr[marker.Name]
	gr[marker.Name] = missing
	return missing.Weight > 0 && missing.Charge >= -missing.Weight && (!isKnown || known == missing)
}
