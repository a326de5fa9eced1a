package sampled

import (
	"cmp"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// For an unknown potential, a correction is a polynomial in its derivatives, and is found by long division.
// Order the derivatives by their orders in x₁, x₂, …, and products by their factors from the greatest down. The greatest
// term in the divergence of a·∇m is then m with its greatest factor differentiated twice more by x₁. So the greatest
// term of the right side names a term of the solution, or proves that there is none.

// isDerivative reports whether g is one of an unknown function of just the positions.
func (c *chain) isDerivative(g *ring.Gen) bool {
	isPosition := func(arg ring.Poly, position *ring.Gen) bool { return arg.Gen() == position }
	return g.Kind == ring.KindJet && slices.EqualFunc(g.Args, c.positions, isPosition)
}

// isDifferential reports whether p holds the positions only as a polynomial in such derivatives.
func (c *chain) isDifferential(p ring.Poly) bool {
	for _, t := range p.Terms() {
		for g, exp := range t.Mono.All() {
			if c.holdsPosition(g) && (exp < 0 || !c.isDerivative(g)) {
				return false
			}
		}
	}
	return true
}

// isGeneral reports whether the division applies: U₀ is a sum of unknown functions, and the diffusion is constant.
func (d *density) isGeneral(current ring.Vector) bool {
	_, isSum := d.functionsOf(d.exponent[0])
	isOther := func(p ring.Poly) bool { return !d.isDifferential(p) }
	return isSum && !d.diffusionVaries() && !slices.ContainsFunc(current, isOther)
}

// functionsOf returns the unknown functions of which p is a sum with constant factors, if it is one.
func (c *chain) functionsOf(p ring.Poly) (functions []*ring.Gen, ok bool) {
	for m := range p.Collect(c.holdsPosition) {
		g := monomial(m).Gen()
		if g == nil || !c.isDerivative(g) || g.Order() > 0 {
			return nil, false
		}
		functions = append(functions, g)
	}
	return slices.SortedFunc(slices.Values(functions), ring.CompareGens), true
}

func compareDerivatives(a, b *ring.Gen) int {
	return cmp.Or(slices.Compare(a.Orders, b.Orders), cmp.Compare(a.Name, b.Name))
}

// factorsOf lists the factors of a product of derivatives, from the greatest down.
func factorsOf(m ring.Mono) (factors []*ring.Gen) {
	for g, exp := range m.All() {
		factors = append(factors, slices.Repeat([]*ring.Gen{g}, exp)...)
	}
	slices.SortFunc(factors, func(a, b *ring.Gen) int { return compareDerivatives(b, a) })
	return factors
}

// greatest returns the greatest product among some.
func greatest(products map[ring.Mono]ring.Poly) (top ring.Mono, factors []*ring.Gen) {
	for m := range products {
		if own := factorsOf(m); slices.CompareFunc(own, factors, compareDerivatives) > 0 {
			top, factors = m, own
		}
	}
	return top, factors
}

// divide returns the u for which the divergence of a·∇u is the right side.
func (d *density) divide(right ring.Poly) (u ring.Poly, ok bool) {
	rest := right.Collect(d.holdsPosition)
	for len(rest) > 0 {
		fault.Check(d.ctx.Err())
		top, factors := greatest(rest)
		if zero.Proved(rest[top]) {
			delete(rest, top)
			continue
		} else if factors == nil || factors[0].Orders[0] < 2 {
			return u, false
		}
		orders := slices.Clone(factors[0].Orders)
		orders[0] -= 2
		term := monomial(top).Div(factors[0].Poly()).Mul(ring.Jet(factors[0].Name, factors[0].Args, orders).Poly())
		image := d.divergence(d.diffusion.Apply(list.Map(d.positions, term.Diff))).Collect(d.holdsPosition)
		if own, _ := greatest(image); own != top {
			return u, false
		}
		coefficient := over(rest[top], image[top])
		u = u.Add(term.Mul(coefficient))
		for m, factor := range image {
			rest[m] = rest[m].Sub(factor.Mul(coefficient))
		}
		delete(rest, top)
	}
	return u, true
}
