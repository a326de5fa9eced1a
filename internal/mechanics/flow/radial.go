package flow

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/floating/lanes"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// radialKick is a potential whose sums over pairs hold the positions only in their distances.
type radialKick struct {
	loops []*radialLoop
	// rest has the other terms, and is nil if there is none.
	rest *Shift
}

// radialLoop is one such sum, times its factor in the potential.
type radialLoop struct {
	layout      *lanes.Layout
	coordinates [][2][]int32
	// body has the squared distance and then the columns as inputs, and gives the Energy and the Force of lanes.Pairs.
	body                    *program.Program
	energyScale, forceScale float64
	columns                 []numberColumn
}

// numberColumn has a number, such as a mass, for each value of an index.
type numberColumn struct {
	slot   int
	values []float64
}

// newRadialKick returns nil if no loop of the potential is radial.
func (s Space) newRadialKick(potential ring.Poly) *radialKick {
	if !potential.HoldsLoop() {
		return nil
	}
	kick, places := new(radialKick), placesOf(s.Positions)
	var rest ring.Builder
	for _, summand := range summands(potential) {
		loop, factor := summand.Terms()[0].Mono.Split(func(g *ring.Gen) bool { return g.Kind == ring.KindLoop })
		scale := ring.Term{Mono: factor, Coef: summand.Terms()[0].Coef}.Poly()
		if loop.Len() == 1 && loop.At(0).Exp == 1 && scale.IsNumber() {
			if radial := newRadialLoop(loop.At(0).ID.Gen().Loop, scale, places); radial != nil {
				kick.loops = append(kick.loops, radial)
				continue
			}
		}
		rest.Add(summand)
	}
	if kick.loops == nil {
		return nil
	}
	if others := rest.Poly(); !others.IsZero() {
		kick.rest = s.newShift(s.Builder(), writtenOutIfShort(others), s.Positions, s.Momenta, true)
	}
	return kick
}

// writtenOutIfShort opens the loops of a term if they would not fill a tile of lanes.
func writtenOutIfShort(term ring.Poly) ring.Poly {
	const few = 16
	if ring.Summands(term) <= few {
		return ring.WrittenOut(term)
	}
	return term
}

// newRadialLoop returns nil unless the loop is radial. Places has the number of each position.
func newRadialLoop(l *ring.Loop, scale ring.Poly, places map[*ring.Gen]int) *radialLoop {
	if len(l.Range) != 2 || len(l.Shared()) > 0 {
		return nil
	}
	var components [2][]componentColumn
	var numbers []ring.Column
	for _, c := range l.Columns {
		if coordinates, ok := positionsIn(c.Values, places); ok {
			components[c.Slot] = append(components[c.Slot], componentColumn{c.Symbol, coordinates})
		} else if slices.ContainsFunc(c.Values, func(value ring.Poly) bool { return !value.IsNumber() }) {
			return nil
		} else {
			numbers = append(numbers, c)
		}
	}
	if n := len(components[0]); n == 0 || n != len(components[1]) || n > lanes.MostDimensions {
		return nil
	}
	// The columns are sorted by name, so like components have like places. If not, the summand is not found radial.
	radial := new(radialLoop)
	var axes [][2]*ring.Gen
	for k, first := range components[0] {
		second := components[1][k]
		axes = append(axes, [2]*ring.Gen{first.symbol, second.symbol})
		radial.coordinates = append(radial.coordinates, [2][]int32{first.coordinates, second.coordinates})
	}
	summand, isRadial := inDistance(l.Summand, axes)
	if !isRadial {
		return nil
	}
	radial.layout = lanes.NewLayout(l.Range)
	radial.compile(summand, scale, numbers)
	return radial
}

// componentColumn has a position for each value of an index.
type componentColumn struct {
	symbol      *ring.Gen
	coordinates []int32
}

func positionsIn(values []ring.Poly, places map[*ring.Gen]int) (found []int32, ok bool) {
	for _, value := range values {
		place, ok := places[value.Symbol()]
		if !ok {
			return nil, false
		}
		found = append(found, int32(place))
	}
	return found, true
}

func (r *radialLoop) compile(summand, scale ring.Poly, columns []ring.Column) {
	inputs := []*ring.Gen{squaredDistance}
	for _, c := range columns {
		inputs, r.columns = append(inputs, c.Symbol), append(r.columns, numberColumn{c.Slot, floatsOf(c.Values...)})
	}
	// The gradient of |x_i − x_j|² by x_i is twice the gap.
	energy, energyScale := withoutScale(summand)
	force, forceScale := withoutScale(summand.Diff(squaredDistance).Scale(ring.Integer(-2)))
	scales := floatsOf(scale.Mul(energyScale), scale.Mul(forceScale))
	r.energyScale, r.forceScale = scales[0], scales[1]

	b, shared := program.NewBuilder(inputs), newReciprocals(energy, force)
	b.Define = shared.define
	energy, force = shared.rewrite(energy), shared.rewrite(force)
	value := b.Value(energy)
	if factor, ok := multiplier(energy, force); ok { // the force of a power law reuses the product of the masses
		r.body = b.Finish(value, b.Times(value, b.Value(factor)))
	} else {
		r.body = b.Finish(value, b.Value(force))
	}
}

// multiplier returns the product of positive powers that turns one single term into another, if there is one.
func multiplier(from, to ring.Poly) (_ ring.Poly, ok bool) {
	if from.Len() != 1 || to.Len() != 1 {
		return ring.Poly{}, false
	}
	ratio := to.Div(from)
	for _, t := range ratio.Terms() {
		for _, exp := range t.Mono.All() {
			if exp < 0 {
				return ring.Poly{}, false
			}
		}
	}
	return ratio, true
}

// withoutScale takes the coefficient out of a single term.
func withoutScale(p ring.Poly) (rest, scale ring.Poly) {
	if p.Len() != 1 {
		return p, ring.Int(1)
	}
	coefficient := p.Terms()[0].Coef
	return p.Scale(coefficient.Inv()), ring.Constant(coefficient)
}

func floatsOf(numbers ...ring.Poly) []float64 {
	return outputsOf(program.NewMachine(program.Float64{}, program.NewBuilder(nil).Compile(numbers...)))
}

func (r *radialLoop) load() *lanes.Radial {
	g := new(lanes.Graph)
	inputs := []lanes.Value{g.SquaredDistance()}
	for _, c := range r.columns {
		inputs = append(inputs, g.Input(c.slot))
	}
	values := r.body.InLanes(g, inputs)
	radial := lanes.NewRadial(lanes.Pairs{
		Layout: r.layout, Graph: g, Coordinates: r.coordinates,
		Energy: values[r.body.Outputs[0]], EnergyScale: r.energyScale,
		Force: values[r.body.Outputs[1]], ForceScale: r.forceScale,
	})
	for i, c := range r.columns {
		for k, place := range r.layout.Places(c.slot) {
			radial.Input(i)[k] = c.values[place]
		}
	}
	return radial
}

// velocities returns the function that sets the forces at the positions x, and returns −V.
func (k *radialKick) velocities(h float64) func(x, forces []float64) (action float64) {
	var loops []*lanes.Radial
	for _, loop := range k.loops {
		loops = append(loops, loop.load())
	}
	var rest *program.Machine[float64]
	if k.rest != nil {
		rest = program.NewMachine(program.Float64{}, k.rest.Code)
	}
	return func(x, forces []float64) (action float64) {
		if rest == nil {
			clear(forces)
		} else {
			rest.Values[2*len(x)+1] = h
			action = k.rest.evaluate(rest, x, forces)
		}
		for _, loop := range loops {
			action -= loop.AddForces(x, forces)
		}
		return action
	}
}
