package reader

import (
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// NewForWeights returns a reader of constants. It takes numbers as programs write them,
// imaginary ones too, and lets a setting use any name. The names for which inUse is true
// are parameters even where they could end a literal, as the f of 0.5f could.
func NewForWeights(settings []string, inUse func(name string) bool) *Reader {
	r := &Reader{Complex: true, forWeights: true, inUse: inUse}
	r.apply(settings)
	return r
}

// Literals returns the numbers that stand in a formula or in the definitions that it uses.
// It refuses a coordinate.
func (r *Reader) Literals(node *syntax.Node) (literals []*syntax.Node) {
	r.walk([]Formula{{Node: node}}, func(n *syntax.Node, bound bool) {
		switch {
		case n.Kind == syntax.Number:
			literals = append(literals, n)
		case n.Kind == syntax.Name && syntax.IsCoordinate(n.Name) && !bound && !r.IsSet(n.Name):
			n.Place.Raisef("a weight is a constant, and %s is a coordinate", n.Name)
		}
	})
	return literals
}

// Parameter evaluates a formula in which every name is a parameter.
func (r *Reader) Parameter(node *syntax.Node) ring.Poly {
	return r.ParameterWith(node, nil, ring.Rat{})
}

// ParameterWith is Parameter with one of the literals moved by a shift.
func (r *Reader) ParameterWith(node, literal *syntax.Node, shift ring.Rat) ring.Poly {
	node.Walk(func(n *syntax.Node) {
		_, familiar := syntax.Familiar(n.Name)
		if n.Kind == syntax.Call && !familiar && !syntax.IsElementary(n.Name) && !r.IsSet(n.Name) {
			n.Place.Raisef("a weight cannot hold the unknown function %s; write %s*(…) for a product%s",
				n.Name, n.Name, fault.Suggestion(n.Name, syntax.ElementaryNames()))
		}
	})
	e := r.evaluator(1)
	e.moved, e.shift = literal, shift
	return e.scalar(node)
}

// complexPower returns p^c where p is complex, or is a negative number under a square root.
func complexPower(p ring.Poly, c ring.Rat) (_ ring.Poly, ok bool) {
	num, den, _ := c.Small()
	re, im := p.Parts()
	if im.IsZero() {
		if value, isNumber := zero.Approximate(p); !isNumber || den != 2 || value.Sign() >= 0 {
			return ring.Poly{}, false
		}
		// p^(num/2) = (−p)^(num/2) · i^num, and num & 3 is num mod 4 also below zero.
		return p.Neg().PowRat(c).Mul(ring.Imaginary().Pow(int(num & 3))), true
	}
	if den > 1 {
		fault.Raisef("a root of a complex number is not supported; write it with exp")
	}
	if num >= 0 {
		return p.Pow(int(num)), true
	}
	conjugate := re.Sub(im.Mul(ring.Imaginary()))
	return conjugate.Div(re.Pow(2).Add(im.Pow(2))).Pow(int(-num)), true
}

// applyComplex returns exp(re + i·im), and refuses any other function of a complex number.
func applyComplex(name string, re, im ring.Poly) ring.Poly {
	if name != "exp" {
		fault.Raisef("%s of a complex number is not supported", name)
	}
	return ring.Apply("exp", re).Mul(ring.Apply("cos", im).Add(ring.Imaginary().Mul(ring.Apply("sin", im))))
}
