package flow

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Shift is the flow of a term in the positions alone, or in the momenta alone. It moves the others, and s, at
// velocities that stay as they are. Those are kept, so the last force of a step serves the first kick of the next.
type Shift struct {
	// IsKick says that the term holds the positions, and moves the momenta.
	IsKick bool
	// Code has the inputs of Space.Builder, and gives each velocity and then that of s.
	Code *program.Program

	// In float64, a kick may have radial kernels, and a drift a velocity of mobilities[i]·p[i] for each position.
	radial     *radialKick
	mobilities []float64
}

// sides returns the coordinates that a kick or a drift holds, and those that it moves.
func (s Space) sides(isKick bool) (held, moved []*ring.Gen) {
	if isKick {
		return s.Positions, s.Momenta
	}
	return s.Momenta, s.Positions
}

// newShift differentiates the program of the term, unless that could divide 0 by 0
// where the derivative's formula does not.
func (s Space) newShift(b *program.Builder, term ring.Poly, held, moved []*ring.Gen, isKick bool) *Shift {
	var outputs []program.Node
	if needsFormula(term) || len(held) == 1 {
		velocity := s.definition.Structure.Velocity(term)
		for _, g := range append(slices.Clone(moved), contact.S) {
			outputs = append(outputs, b.Value(velocity(g)))
		}
		return &Shift{IsKick: isKick, Code: b.Finish(outputs...)}
	}
	inputs := make([]program.Node, len(held))
	for i, g := range held {
		inputs[i] = b.Value(g.Poly())
	}
	if isKick {
		lagrangian := b.Value(term.Neg())
		return &Shift{IsKick: isKick, Code: b.Finish(append(b.Gradient(lagrangian, inputs), lagrangian)...)}
	}
	energy := b.Value(term)
	outputs = b.Gradient(energy, inputs)
	action := program.Zero
	for i, velocity := range outputs {
		action = b.Plus(action, b.Times(inputs[i], velocity))
	}
	if !term.HoldsLoop() && s.isQuadraticForm(term) { // p·∇K − K is then K, which is half of that sum
		half := b.Times(b.Value(ring.Int(1).Over(2)), action)
		return &Shift{IsKick: isKick, Code: b.Finish(append(outputs, half)...)}
	}
	return &Shift{IsKick: isKick, Code: b.Finish(append(outputs, b.Minus(action, energy))...)}
}

// needsFormula reports whether a term has a kink, and is short enough to be differentiated as a formula.
// A longer one then has no force at the very point of its kink.
func needsFormula(term ring.Poly) bool {
	const mostSummands = 20_000
	return hasKink(term) && ring.Summands(term) <= mostSummands
}

// hasKink finds a term such as |x|³, in which a root stands beside a positive power of its radicand.
func hasKink(term ring.Poly) bool {
	return slices.ContainsFunc(term.Terms(), func(t ring.Term) bool {
		for g, exp := range t.Mono.All() {
			if g.Kind == ring.KindLoop && hasKink(ring.Loosened(g.Loop.Summand)) {
				return true
			}
			if g.Kind == ring.KindRoot && g.Index > 1 && exp > 0 && !g.IsAlgebraic() {
				standsBeside := func(inner *ring.Gen) bool { return t.Mono.Exponent(inner) > 0 && !inner.IsPiecewise() }
				return slices.ContainsFunc(g.Args[0].Gens(), standsBeside)
			}
		}
		return false
	})
}

func shiftFlow[T any](ar program.Arithmetic[T], m *program.Machine[T], shift *Shift, n int) Flow[T] {
	if plain, ok := any(m).(*program.Machine[float64]); ok {
		return any(newFloatShift(plain, shift, n)).(Flow[T])
	}
	inputs, isKnown := m.Values[n:2*n], false
	if shift.IsKick {
		inputs = m.Values[:n]
	}
	return func(z *State[T], duration T) (sigma T, err error) {
		held, moved := z.P, z.X
		if shift.IsKick {
			held, moved = moved, held
		}
		if !isKnown || !slices.EqualFunc(held, inputs, func(a, b T) bool { return ar.Size(ar.Sub(a, b)) == 0 }) {
			copy(inputs, held)
			m.Run()
			isKnown = true
		}
		z.S = ar.Add(z.S, ar.Mul(duration, m.Output(n)))
		check := 0 * ar.Float(z.S) // stays 0 unless a coordinate is not finite
		for i := range moved {
			moved[i] = ar.Add(moved[i], ar.Mul(duration, m.Output(i)))
			check += 0 * ar.Float(moved[i])
		}
		if check != 0 {
			return sigma, notFinite(m.Failure())
		}
		return sigma, nil
	}
}

func isNotFinite(v float64) bool { return !program.IsFinite(v) }

func notFinite(failure string) error {
	return fmt.Errorf("%w: %s", ErrNotFinite, cmp.Or(failure, "overflow"))
}

// newFloatShift is shiftFlow without a call for each operation.
func newFloatShift(m *program.Machine[float64], shift *Shift, n int) Flow[float64] {
	switch {
	case shift.radial != nil:
		return newRadialFlow(m, shift, n)
	case shift.mobilities != nil:
		return newFreeDrift(m, shift)
	}
	values, velocities, action, isKick := m.Values, m.Outputs()[:n], m.Outputs()[n], shift.IsKick
	inputs := values[n : 2*n]
	if isKick {
		inputs = values[:n]
	}
	inputs[0] = math.NaN() // equals no state
	return func(z *State[float64], duration float64) (float64, error) {
		held, moved := z.P, z.X
		if isKick {
			held, moved = moved, held
		}
		if !slices.Equal(held, inputs) {
			copy(inputs, held)
			m.Run()
		}
		z.S += duration * values[action]
		sum := z.S
		moved = moved[:len(velocities)]
		for i, at := range velocities {
			moved[i] += duration * values[at]
			sum += moved[i]
		}
		// The sum is a cheap test, but it can overflow on its own.
		if !program.IsFinite(sum) && slices.ContainsFunc(z.Flat(), isNotFinite) {
			return 0, notFinite(m.Failure())
		}
		return 0, nil
	}
}
