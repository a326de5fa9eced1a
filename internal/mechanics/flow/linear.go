package flow

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// recogniseLinear returns the closed form of a flow that is linear in the coordinates that it moves, or nil.
// The coefficients may hold the others. A form that would divide by one that can vanish is not used.
func (s Space) recogniseLinear(element ring.Poly) *closedForm {
	velocity := s.definition.Structure.Velocity(element)
	moving := slices.DeleteFunc(slices.Clone(s.Positions), func(g *ring.Gen) bool { return velocity(g).IsZero() })
	moves := map[*ring.Gen]bool{}
	for _, g := range moving {
		moves[g] = true
	}
	isStill := func(p ring.Poly) bool {
		return !slices.ContainsFunc(p.Symbols(), func(g *ring.Gen) bool { return moves[g] })
	}
	if len(moving) == 2 {
		if c := rotation(moving[0], moving[1], velocity, isStill); c != nil {
			return c
		}
	}
	c := newForm("shear")
	for _, g := range moving {
		rate := velocity(g).Diff(g)
		source := velocity(g).Sub(rate.Mul(g.Poly()))
		_, isNumber := rate.Rational()
		growth := ring.Apply("exp", tau.Poly().Mul(group(rate)))
		switch {
		case !isStill(rate) || !isStill(source):
			return nilpotent(moving, velocity)
		case rate.IsZero():
			c.moves[g] = g.Poly().Add(tau.Poly().Mul(group(source)))
		case source.IsZero():
			c.name, c.moves[g] = "linear, uncoupled", g.Poly().Mul(growth)
		case isNumber && zero.Size(rate) > 0.01:
			rest := group(source.Div(rate))
			c.name, c.moves[g] = "linear, uncoupled", group(g.Poly().Add(rest)).Mul(growth).Sub(rest)
		default:
			return nil
		}
	}
	return c
}

// rotation recognises u' = a·v and v' = b·u with a/b a negative number, as the parts of a rigid body have it.
func rotation(u, v *ring.Gen, velocity func(*ring.Gen) ring.Poly, isStill func(ring.Poly) bool) *closedForm {
	a, b := velocity(u).Div(v.Poly()), velocity(v).Div(u.Poly())
	if !isStill(a) || !isStill(b) {
		return nil
	}
	quotient, divides := a.Quotient(b)
	ratio, isNumber := quotient.Rational()
	if !divides || !isNumber || ratio.Sign() >= 0 {
		return nil
	}
	stretch := ring.Apply("sqrt", quotient.Neg())
	angle := tau.Poly().Mul(group(b.Mul(stretch)))
	cos, sin := ring.Apply("cos", angle), ring.Apply("sin", angle)
	c := newForm("rotation")
	c.moves[u] = u.Poly().Mul(cos).Sub(v.Poly().Mul(sin).Mul(stretch))
	c.moves[v] = v.Poly().Mul(cos).Add(u.Poly().Mul(sin).Div(stretch))
	return c
}

// nilpotent returns the Taylor series of a flow in time, if it ends soon.
func nilpotent(moving []*ring.Gen, velocity func(*ring.Gen) ring.Poly) *closedForm {
	const mostPowers, mostTerms = 4, 50
	c := newForm("polynomial in the time")
	for _, g := range moving {
		derivative := g.Poly()
		for n := 0; !derivative.IsZero(); n++ {
			if n > mostPowers || derivative.Len() > mostTerms {
				return nil
			}
			c.moves[g] = c.moves[g].Add(group(derivative).Mul(tau.Poly().Pow(n)))
			derivative = derivative.Along(velocity).Over(n + 1)
		}
	}
	return c
}
