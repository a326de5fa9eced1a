package flow

import (
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/floating/lanes"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// findFastPath looks for the shapes of a term that float64 has kernels for. The term has its sums as loops.
func (s Space) findFastPath(shift *Shift, looped ring.Poly) {
	if shift.IsKick {
		shift.radial = s.newRadialKick(looped)
	} else {
		shift.mobilities = s.mobilities(looped)
	}
}

// mobilities returns the numbers c of a kinetic energy Σ c·p²/2, and nil for any other.
func (s Space) mobilities(kinetic ring.Poly) []float64 {
	isMomentum := map[*ring.Gen]bool{}
	for _, g := range s.Momenta {
		isMomentum[g] = true
	}
	squares := squareSum{isMomentum, map[*ring.Gen]ring.Poly{}}
	if !squares.add(kinetic, ring.Int(2), func(symbol *ring.Gen) ring.Poly { return symbol.Poly() }) {
		return nil
	}
	numbers := make([]ring.Poly, len(s.Momenta))
	for i, g := range s.Momenta {
		numbers[i] = squares.coefficients[g]
	}
	return floatsOf(numbers...)
}

// squareSum collects the coefficients of the squares of the momenta.
type squareSum struct {
	isMomentum   map[*ring.Gen]bool
	coefficients map[*ring.Gen]ring.Poly
}

// add enters p times a number, and reports whether all of it is such squares. Its symbols have the given values.
func (q squareSum) add(p, number ring.Poly, valueOf func(symbol *ring.Gen) ring.Poly) bool {
	for _, t := range p.Terms() {
		coefficient := number.Scale(t.Coef)
		var varying *ring.Gen
		for g, exp := range t.Mono.All() {
			value := g.Poly()
			if g.Kind == ring.KindSymbol {
				value = valueOf(g)
			}
			switch {
			case value.IsNumber() && (exp > 0 || !value.IsZero()):
				coefficient = coefficient.Mul(value.Pow(exp))
			case varying != nil:
				return false
			default:
				varying = g
			}
		}
		if varying == nil || !q.addPower(varying, t.Mono.Exponent(varying), coefficient, valueOf) {
			return false
		}
	}
	return true
}

func (q squareSum) addPower(g *ring.Gen, exp int, number ring.Poly, valueOf func(*ring.Gen) ring.Poly) bool {
	switch {
	case g.Kind == ring.KindSymbol && exp == 2:
		momentum := valueOf(g).Symbol()
		q.coefficients[momentum] = q.coefficients[momentum].Add(number)
		return q.isMomentum[momentum]
	case g.IsGroup() && exp == 1:
		return q.add(g.Args[0], number, valueOf)
	case g.Kind != ring.KindLoop || exp != 1 || len(g.Loop.Range) != 1:
		return false
	}
	for tuple := range g.Loop.Range.All() {
		inTuple := func(symbol *ring.Gen) ring.Poly {
			if k := slices.IndexFunc(g.Loop.Columns, func(c ring.Column) bool { return c.Symbol == symbol }); k >= 0 {
				return g.Loop.Columns[k].Values[tuple[0]-g.Loop.Range[0].First]
			}
			return symbol.Poly()
		}
		if !q.add(g.Loop.Summand, number, inTuple) {
			return false
		}
	}
	return true
}

// evaluate runs the code of a shift, sets the velocities, and returns that of s.
func (shift *Shift) evaluate(m *program.Machine[float64], held, velocities []float64) (action float64) {
	n := len(held)
	if shift.IsKick {
		copy(m.Values, held)
	} else {
		copy(m.Values[n:], held)
	}
	m.Run()
	for i, at := range m.Outputs()[:n] {
		velocities[i] = m.Values[at]
	}
	return m.Output(n)
}

// checked returns the failure of a state that is not finite, whose cause the general code finds.
func (shift *Shift) checked(m *program.Machine[float64], z *State[float64], held []float64) error {
	if !slices.ContainsFunc(z.Flat(), isNotFinite) {
		return nil
	}
	shift.evaluate(m, held, make([]float64, len(held)))
	return notFinite(m.Failure())
}

// newFreeDrift moves each position at a constant times its own momentum.
func newFreeDrift(m *program.Machine[float64], shift *Shift) Flow[float64] {
	return func(z *State[float64], duration float64) (float64, error) {
		twiceKinetic, sum := lanes.Drift(z.X, z.P, shift.mobilities, duration)
		z.S += duration * (twiceKinetic / 2)
		if !program.IsFinite(sum + z.S) {
			return 0, shift.checked(m, z, z.P)
		}
		return 0, nil
	}
}

// newRadialFlow kicks by the radial kernels. Where they give no finite force the general code decides, since
// a potential such as |x_i − x_j|³ has a force at the distance 0, though its slope in the squared distance is 0/0.
func newRadialFlow(m *program.Machine[float64], shift *Shift, n int) Flow[float64] {
	velocities := shift.radial.velocities(m.Values[2*n+1])
	positions, forces, action := make([]float64, n), make([]float64, n), 0.0
	positions[0] = math.NaN() // equals no state
	return func(z *State[float64], duration float64) (float64, error) {
		if !slices.Equal(z.X, positions) {
			copy(positions, z.X)
			action = velocities(z.X, forces)
			if !program.IsFinite(action) {
				action = shift.evaluate(m, z.X, forces)
			}
		}
		z.S += duration * action
		if sum := lanes.Kick(z.P, forces, duration); !program.IsFinite(sum + z.S) {
			return 0, shift.checked(m, z, z.X)
		}
		return 0, nil
	}
}
