package flow

import (
	"errors"
	"slices"

	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// The symbols of a closed form: its duration, and its own σ.
var (
	tau   = ring.Symbol("#tau")
	sigma = ring.Symbol("#sigma")
)

// The poles of the closed forms.
var (
	ErrRiccati  = errors.New("the Riccati equation for s blows up within the stage: 1 + γsτ/2 is not positive")
	ErrTransfer = errors.New("the flow of α|p|²s blows up within the stage: 1 + 2α|p|²τ is not positive")
	errPole     = errors.New("the time reaches or crosses a pole of the damping, such as t = 0 in r/t")
)

// closedForm is an exact flow: the new value of each coordinate that moves.
type closedForm struct {
	name     string
	moves    map[*ring.Gen]ring.Poly
	sigma    ring.Poly
	positive []ring.Poly // must be so, or the flow has met its pole
	pole     error
	// A drift and a kick have no moves, but a Shift.
	isDrift, isKick bool
	// Nor have the flows that a kernel computes.
	kepler *Kepler
	linear *Linear
	// tooLarge is the size of a linear block beyond the limit. Such a form is only the reason for having none.
	tooLarge int
}

func (c *closedForm) hasKernel() bool { return c.kepler != nil || c.linear != nil }

func newForm(name string) *closedForm {
	return &closedForm{name: name, moves: map[*ring.Gen]ring.Poly{}}
}

// drift moves each of the coordinates for the whole duration with its velocity at the start.
func (c *closedForm) drift(field *contact.Field, coordinates ...*ring.Gen) *closedForm {
	for _, g := range coordinates {
		c.moves[g] = g.Poly().Add(tau.Poly().Mul(group(field.Of(g))))
	}
	return c
}

// scale multiplies the coordinates by a factor.
func (c *closedForm) scale(factor ring.Poly, coordinates ...*ring.Gen) *closedForm {
	for _, g := range coordinates {
		start, moved := c.moves[g]
		if !moved {
			start = g.Poly()
		}
		c.moves[g] = group(start).Mul(factor)
	}
	return c
}

// group keeps a sum in its brackets, so that it is computed once and not multiplied out.
func group(p ring.Poly) ring.Poly { return ring.Apply(ring.Group, p) }

// dependsOnly reports whether p holds no coordinate but the allowed ones.
func dependsOnly(p ring.Poly, allowed []*ring.Gen) bool {
	isAllowed := map[*ring.Gen]bool{}
	for _, g := range allowed {
		isAllowed[g] = true
	}
	return !slices.ContainsFunc(p.Symbols(), func(g *ring.Gen) bool { return contact.IsCoordinate(g) && !isAllowed[g] })
}

// shear is the flow of a kinetic term. If the term also holds x, it is not a contact map (app:catalogue).
func (s Space) shear(name string, h ring.Poly) *closedForm {
	return newForm(name).drift(contact.NewField(s.Dim, h), append(slices.Clone(s.Positions), contact.S)...)
}

// recogniseContact returns the closed form of a term's flow, from sec:subflows and app:lift, or nil.
func (s Space) recogniseContact(h ring.Poly) *closedForm {
	if dependsOnly(h, s.Momenta) {
		return &closedForm{name: "drift of K(p)", isDrift: true}
	}
	if dependsOnly(h, s.Positions) {
		return &closedForm{name: "kick of V(x)", isKick: true}
	}
	field, action := contact.NewField(s.Dim, h), contact.S.Poly()
	rate, duration := field.Rate, tau.Poly()
	decay := ring.Apply("exp", sigma.Poly().Neg())
	strictPart := h.Sub(rate.Mul(action))
	switch {
	case dependsOnly(rate, s.Positions) && zero.Proved(strictPart):
		// x stays, σ = τβ, s → e^(−σ)s and p → e^(−σ)(p − τs∇β).
		c := newForm("damping β(x)s")
		if dependsOnly(rate, nil) {
			c.name = "damping γs"
		}
		slopes := append(s.Dim.Gradient(rate, "x"), rate.Diff(contact.T))
		for i, p := range s.Momenta {
			c.moves[p] = p.Poly().Sub(duration.Mul(action).Mul(group(slopes[i])))
		}
		c.sigma = duration.Mul(group(rate))
		return c.scale(decay, s.Momenta...).scale(decay, contact.S)
	case dependsOnly(h.Div(action.Pow(2)), nil):
		// With d = 1 + γsτ/2, the Riccati equation s′ = −γs²/2 gives s → s/d, and p → p/d².
		c, d := newForm("damping (γ/2)s²"), group(ring.Int(1).Add(h.Div(action).Mul(duration)))
		c.sigma, c.positive, c.pole = ring.Apply("log", d).Scale(ring.Integer(2)), []ring.Poly{d}, ErrRiccati
		return c.scale(d.Pow(-2), s.Momenta...).scale(d.Pow(-1), contact.S)
	case dependsOnly(rate, s.Momenta) && strictPart.IsZero() && s.isQuadraticForm(rate):
		// With d = 1 + 2α|p|²τ, p → p/√d and s → s√d. So their product stays, and x drifts at a constant velocity.
		c, d := newForm("damping α|p|²s"), group(ring.Int(1).Add(group(rate).Mul(duration).Scale(ring.Integer(2))))
		c.sigma, c.positive, c.pole = ring.Apply("log", d).Over(2), []ring.Poly{d}, ErrTransfer
		root := ring.Apply("sqrt", d)
		return c.drift(field, s.Positions...).scale(root.Pow(-1), s.Momenta...).scale(root, contact.S)
	}
	// A position whose momentum stands alone in the term is a clock.
	moving := contact.Coordinates(strictPart)
	if len(moving) != 1 {
		return nil
	}
	for i, clock := range s.Positions {
		if s.Momenta[i] != moving[0] {
			continue
		}
		speed := strictPart.Div(s.Momenta[i].Poly())
		if !speed.IsZero() && dependsOnly(speed, nil) && dependsOnly(rate, []*ring.Gen{clock}) {
			return s.lift(rate, speed, clock, s.Momenta[i], decay)
		}
	}
	return nil
}

// isQuadraticForm applies Euler's test: p·∂f/∂p = 2f.
func (s Space) isQuadraticForm(p ring.Poly) bool {
	euler := p.Along(func(g *ring.Gen) ring.Poly {
		if contact.IsCoordinate(g) && g.Name[0] == 'p' {
			return g.Poly()
		}
		return ring.Poly{}
	})
	return ring.Ungrouped(euler.Sub(p.Scale(ring.Integer(2))), nil).IsZero()
}

// lift returns the flow of speed·π + β(θ)s, if β has an antiderivative that integral knows.
func (s Space) lift(beta, speed ring.Poly, clock, momentum *ring.Gen, decay ring.Poly) *closedForm {
	c := newForm("lift π + β(t)s")
	c.pole, c.moves[clock] = errPole, clock.Poly().Add(speed.Mul(tau.Poly()))
	later := func(p ring.Poly) ring.Poly {
		return p.Substitute(map[*ring.Gen]ring.Poly{clock: group(c.moves[clock])})
	}
	for _, t := range beta.Terms() {
		varying, constant := t.Mono.Split(func(g *ring.Gen) bool { return g.DependsOn(clock) })
		area, ok := c.integral(varying, clock, later)
		if !ok {
			return nil
		}
		c.sigma = c.sigma.Add(ring.Term{Mono: constant, Coef: t.Coef}.Poly().Mul(area).Div(speed))
	}
	c.moves[momentum] = momentum.Poly().Sub(contact.S.Poly().Mul(group(later(beta).Sub(beta))).Div(speed))
	return c.scale(decay, s.Momenta...).scale(decay, contact.S)
}

// integral integrates a power, or exp, sin, cos, sinh, cosh or tanh, of a linear
// function of the clock over the stage.
func (c *closedForm) integral(m ring.Mono, clock *ring.Gen, later func(ring.Poly) ring.Poly) (ring.Poly, bool) {
	if m == "" {
		return c.moves[clock].Sub(clock.Poly()), true
	}
	g, exp := m.At(0).ID.Gen(), int(m.At(0).Exp)
	u := clock.Poly()
	if len(g.Args) == 1 {
		u = g.Args[0]
	}
	slope := u.Diff(clock)
	if m.Len() > 1 || slope.IsZero() || slope.DependsOn(clock) {
		return ring.Poly{}, false
	}
	var primitive ring.Poly
	switch power := ring.Fraction(int64(exp), int64(max(1, g.Index))); {
	case g.Kind == ring.KindSymbol || g.Kind == ring.KindRoot:
		ratio := group(later(u)).Div(group(u))
		if exp < 0 {
			c.positive = append(c.positive, ratio)
		}
		power = power.Add(ring.Integer(1))
		if power.Sign() == 0 {
			return ring.Apply("log", ratio).Div(slope), true
		}
		primitive = group(u).PowRat(power).Scale(power.Inv())
	case g.Name == "exp":
		primitive = g.Poly().Pow(exp).Over(exp)
	case exp != 1 || g.Kind != ring.KindFunction:
		return ring.Poly{}, false
	case g.Name == "sin":
		primitive = ring.Apply("cos", u).Neg()
	case g.Name == "tanh":
		primitive = ring.Apply("log", ring.Apply("cosh", u))
	case g.Name == "cos":
		primitive = ring.Apply("sin", u)
	case g.Name == "sinh":
		primitive = ring.Apply("cosh", u)
	case g.Name == "cosh":
		primitive = ring.Apply("sinh", u)
	default:
		return ring.Poly{}, false
	}
	return later(primitive).Sub(primitive).Div(slope), true
}
