package flow

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// squaredDistance is |x_i − x_j|² in the summand of a radial loop.
var squaredDistance = ring.Symbol("#distance")

// distanceFinder writes a summand in the squared distance, however that is spelt. It replaces each component of
// the first body by that of the second plus a gap, and the square of the first gap by the squared distance less
// the other squares. If no gap and no component is left, the summand is radial.
type distanceFinder struct {
	gaps []*ring.Gen
	// replaced has a value for each component of both bodies.
	replaced map[*ring.Gen]ring.Poly
	failed   bool
}

// inDistance returns the summand in squaredDistance. Each axis has the component of the first body and of the second.
func inDistance(summand ring.Poly, axes [][2]*ring.Gen) (_ ring.Poly, isRadial bool) {
	f := &distanceFinder{replaced: map[*ring.Gen]ring.Poly{}}
	for k, axis := range axes {
		gap := ring.Symbol(fmt.Sprint("#gap", k))
		f.gaps = append(f.gaps, gap)
		f.replaced[axis[0]], f.replaced[axis[1]] = axis[1].Poly().Add(gap.Poly()), axis[1].Poly()
	}
	radial := f.poly(summand)
	return radial, !f.failed && !f.holdsComponent(radial) && radial.DependsOn(squaredDistance)
}

func (f *distanceFinder) holdsComponent(p ring.Poly) bool {
	return slices.ContainsFunc(p.Symbols(), func(g *ring.Gen) bool {
		_, isComponent := f.replaced[g]
		return isComponent || slices.Contains(f.gaps, g)
	})
}

func (f *distanceFinder) poly(p ring.Poly) ring.Poly {
	var sum ring.Builder
	for _, t := range p.Terms() {
		product := ring.Constant(t.Coef)
		for g, exp := range t.Mono.All() {
			product = product.Mul(f.power(g, exp))
		}
		sum.Add(product)
	}
	return f.withoutSquares(sum.Poly())
}

func (f *distanceFinder) power(g *ring.Gen, exp int) ring.Poly {
	if f.failed || !f.holdsComponent(g.Poly()) {
		return g.Poly().Pow(exp)
	}
	inner, isComponent := f.replaced[g]
	if !isComponent {
		inner = f.poly(g.Args[0])
	}
	switch isDone := !f.holdsComponent(inner); {
	case f.failed || inner.IsZero() || len(g.Args) > 1:
	case !isDone:
		// A bracket is opened only where that is cheap: x_i − x_j, its powers, and sums of squares.
		if (isComponent || g.IsGroup()) && (inner.Len() == 1 || exp == 1 || exp == 2) {
			return inner.Pow(exp)
		}
	case g.Kind == ring.KindRoot:
		return inner.PowRat(ring.Fraction(int64(exp), int64(g.Index)))
	case g.IsGroup():
		return ring.Apply(ring.Group, inner).Pow(exp)
	case g.Kind == ring.KindFunction:
		return ring.Whole(g.Name, inner).Pow(exp)
	}
	f.failed = true
	return ring.Int(1)
}

// withoutSquares replaces the even powers of the first gap.
func (f *distanceFinder) withoutSquares(p ring.Poly) ring.Poly {
	first, square := f.gaps[0], squaredDistance.Poly()
	for _, other := range f.gaps[1:] {
		square = square.Sub(other.Poly().Pow(2))
	}
	var sum ring.Builder
	for _, t := range p.Terms() {
		exp := t.Mono.Exponent(first)
		if isCheap := exp == 2 || exp == 4 || len(f.gaps) == 1 && exp%2 == 0; isCheap {
			sum.Add(t.Poly().Mul(first.Poly().Pow(-exp)).Mul(square.Pow(exp / 2)))
		} else {
			sum.Add(t.Poly())
		}
	}
	return sum.Poly()
}

// reciprocals writes the negative powers of each function of the distance as powers of one new symbol, which stands
// for 1/√u if the root of u occurs, and else for 1/u. Gravity's 1/√u and √u/u² then share one root and one division.
type reciprocals struct {
	roots   map[*ring.Gen]*ring.Gen // of each generator that has one
	symbols map[*ring.Gen]*ring.Gen
	// meanings has the value of each new symbol.
	meanings map[*ring.Gen]ring.Poly
}

func newReciprocals(polys ...ring.Poly) *reciprocals {
	r := &reciprocals{map[*ring.Gen]*ring.Gen{}, map[*ring.Gen]*ring.Gen{}, map[*ring.Gen]ring.Poly{}}
	for _, g := range ring.AllGens(polys...) {
		if g.Kind == ring.KindRoot && g.Index == 2 && g.Args[0].Gen() != nil {
			r.roots[g.Args[0].Gen()] = g
		}
	}
	return r
}

// define gives a builder the values of the new symbols, and opens the brackets so that they are rewritten too.
func (r *reciprocals) define(g *ring.Gen) (ring.Poly, bool) {
	if g.IsGroup() {
		return r.rewrite(g.Args[0]), true
	}
	meaning, ok := r.meanings[g]
	return meaning, ok
}

func (r *reciprocals) rewrite(p ring.Poly) ring.Poly {
	var sum ring.Builder
	for _, t := range p.Sorted() {
		term := t.Poly()
		for g, exp := range t.Mono.All() {
			if exp > 0 || g.Kind == ring.KindRoot || !g.DependsOn(squaredDistance) {
				continue
			}
			term = term.Mul(g.Poly().Pow(-exp))
			if root := r.roots[g]; root != nil {
				// u⁻ⁿ √uᵏ = (1/√u)^(2n−k)
				picked, _ := t.Mono.Split(func(other *ring.Gen) bool { return other == root })
				term = term.Div(ring.Term{Mono: picked, Coef: ring.Integer(1)}.Poly())
				exp = 2*exp + t.Mono.Exponent(root)
			}
			term = term.Mul(r.symbol(g).Poly().Pow(-exp))
		}
		sum.Add(term)
	}
	return sum.Poly()
}

func (r *reciprocals) symbol(g *ring.Gen) *ring.Gen {
	if r.symbols[g] == nil {
		divisor, symbol := ring.Symbol("#divisor"+g.Key()), ring.Symbol("#reciprocal"+g.Key())
		r.symbols[g], r.meanings[symbol], r.meanings[divisor] = symbol, divisor.Poly().Pow(-1), g.Poly()
		if root := r.roots[g]; root != nil {
			r.meanings[divisor] = root.Poly()
		}
	}
	return r.symbols[g]
}
