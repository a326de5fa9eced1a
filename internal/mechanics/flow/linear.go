package flow

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// motion is the part of a field that is not zero.
type motion struct {
	moving     []*ring.Gen
	velocities map[*ring.Gen]ring.Poly
}

func (m motion) velocity(g *ring.Gen) ring.Poly { return m.velocities[g] }

func (m motion) moves(g *ring.Gen) bool { return !m.velocities[g].IsZero() }

func (m motion) isStill(p ring.Poly) bool { return !slices.ContainsFunc(p.Symbols(), m.moves) }

// parts groups the moving coordinates that act on each other.
func (m motion) parts() (parts [][]*ring.Gen) {
	places := map[*ring.Gen]int{}
	for i, g := range m.moving {
		places[g] = i
	}
	links := func(i int) (others []int) {
		for _, g := range m.velocities[m.moving[i]].Symbols() {
			if m.moves(g) {
				others = append(others, places[g])
			}
		}
		return others
	}
	for _, indices := range matrix.Components(len(m.moving), links) {
		var part []*ring.Gen
		for _, i := range indices {
			part = append(part, m.moving[i])
		}
		parts = append(parts, part)
	}
	return parts
}

// recogniseLinear returns the closed form of a flow that is linear in the coordinates that it moves, or a short
// polynomial in the time, or else nil. The coefficients may hold the other coordinates.
func (s Space) recogniseLinear(element ring.Poly) *closedForm {
	m, velocity := motion{velocities: map[*ring.Gen]ring.Poly{}}, s.definition.Structure.Velocity(element)
	for _, g := range s.Positions {
		if v := velocity(g); !v.IsZero() {
			m.moving, m.velocities[g] = append(m.moving, g), v
		}
	}
	c := newForm("shear")
	for _, part := range m.parts() {
		if g := part[0]; len(part) == 1 && m.isStill(m.velocity(g)) {
			c.moves[g] = g.Poly().Add(tau.Poly().Mul(group(m.velocity(g))))
		} else if !c.addExponential(m, part) && !c.addTaylorSeries(m, part) {
			return nil
		}
	}
	return c
}

// addExponential moves a part with z′ = Az + b, which is linear in (z, 1).
func (c *closedForm) addExponential(m motion, part []*ring.Gen) (ok bool) {
	const mostCoupled = 4
	n := len(part)
	if n > mostCoupled {
		return false
	}
	generator, start := matrix.Zero(n+1), make([]ring.Poly, n+1)
	start[n] = ring.Int(1)
	for i, g := range part {
		source := m.velocity(g)
		for j, by := range part {
			generator[i][j] = m.velocity(g).Diff(by)
			source = source.Sub(generator[i][j].Mul(by.Poly()))
		}
		generator[i][n], start[i] = group(source), g.Poly()
		if slices.ContainsFunc(generator[i], func(entry ring.Poly) bool { return !m.isStill(entry) }) {
			return false
		}
	}
	// A polynomial keeps more digits as a Taylor series, and cosh overflows in a stiff flow that only decays.
	closed := generator.Exponential(tau.Poly(), group)
	isSuited := closed.Form == matrix.Scaling || closed.Form == matrix.Rotation
	if !isSuited || slices.ContainsFunc(closed.Divisors, maybeSmall) {
		return false
	}
	for i, moved := range closed.Matrix.Apply(start)[:n] {
		c.moves[part[i]] = moved
	}
	switch {
	case closed.Form == matrix.Rotation:
		c.name = "rotation"
	case n == 1:
		c.name = "linear, uncoupled"
	default:
		c.name = "linear"
	}
	return true
}

// maybeSmall reports whether dividing by a rate could cost more than two digits.
func maybeSmall(rate ring.Poly) bool { return !rate.IsNumber() || zero.Size(rate) <= 0.01 }

// addTaylorSeries moves a part whose series in the time ends soon. It need not be linear.
func (c *closedForm) addTaylorSeries(m motion, part []*ring.Gen) (ok bool) {
	const mostPowers, mostTerms = 4, 50
	for _, g := range part {
		derivative := g.Poly()
		for n := 0; !derivative.IsZero(); n++ {
			if n > mostPowers || derivative.Len() > mostTerms {
				return false
			}
			c.moves[g] = c.moves[g].Add(group(derivative).Mul(tau.Poly().Pow(n)))
			derivative = derivative.Along(m.velocity).Over(n + 1)
		}
	}
	c.name = "polynomial in the time"
	return true
}
