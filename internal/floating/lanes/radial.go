package lanes

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/tuples"
)

// MostDimensions is the number of components that a body of a Radial can have.
const MostDimensions = 3

// Pairs describes a potential that is a sum over two indices, and holds the positions only in the squared
// distance of the two bodies of a tuple.
type Pairs struct {
	Layout *Layout
	// Graph has no sums of its own. Its inputs stay as they are from run to run.
	Graph *Graph
	// A summand is EnergyScale times Energy. The force on its first body is ForceScale times Force times the
	// vector to it from the second. The scales are applied to the sums, which spares each pair two products.
	Energy, Force           Value
	EnergyScale, ForceScale float64
	// Coordinates has, for each component and slot, the number of the position for each value of the index.
	Coordinates [][2][]int32
}

// Radial computes the energy and the forces of Pairs. It is for one goroutine.
type Radial struct {
	*Runner
	pairs Pairs
	few   *pairList // of a flat layout
}

// NewRadial compiles a potential. The caller then sets the inputs of its graph.
func NewRadial(p Pairs) *Radial {
	g := p.Graph
	g.Sum(p.Energy, tuples.Fixed)
	g.outputs = append(g.outputs, g.append(node{op: opForces, a: p.Force, b: none}))
	r := &Radial{Runner: newRunner(g, p.Layout, len(p.Coordinates)), pairs: p}
	if p.Layout.isFlat {
		r.few = newPairList(p)
	}
	return r
}

// AddForces adds the forces at the positions x. It returns the energy, or NaN if a force is not finite.
func (r *Radial) AddForces(x, forces []float64) (energy float64) {
	var check float64
	if r.few != nil {
		check = r.addFew(x, forces)
	} else {
		check = r.addTiled(x, forces)
	}
	return r.pairs.EnergyScale*r.memory[r.outputs[0].from] + 0*check
}

func (r *Radial) addTiled(x, forces []float64) (check float64) {
	for component, a := range r.axes {
		for slot, coordinates := range r.pairs.Coordinates[component] {
			positions := a.positions[slot].in(r.memory)[:len(coordinates)]
			for k, at := range coordinates {
				positions[k] = x[at]
			}
		}
	}
	r.Run()
	scale := r.pairs.ForceScale
	for component, a := range r.axes {
		for slot, coordinates := range r.pairs.Coordinates[component] {
			sums := a.forces[slot].in(r.memory)[:len(coordinates)]
			for k, at := range coordinates {
				forces[at] += scale * sums[k]
				check += sums[k]
			}
		}
	}
	return check
}

// vector is a point or a force, padded with zeros to the size of a register.
type vector = [4]float64

// pair has the numbers of two bodies.
type pair struct{ first, second int32 }

// pairList gives each pair a lane of its own.
type pairList struct {
	// pairs is padded to a multiple of four, and count is their number without that.
	pairs                   []pair
	count                   int
	positions, forces, gaps []vector
	components              []component
}

// component is a position among all, and its place among the bodies of a pairList.
type component struct{ coordinate, body, axis int32 }

func newPairList(p Pairs) *pairList {
	l := &pairList{count: len(p.Layout.Places(0))}
	bodies := map[[MostDimensions]int32]int32{}
	bodyAt := func(slot, lane int) int32 {
		var key [MostDimensions]int32
		for axis, coordinates := range p.Coordinates {
			key[axis] = coordinates[slot][p.Layout.Places(slot)[lane]]
		}
		if _, ok := bodies[key]; !ok {
			bodies[key] = int32(len(bodies))
			for axis, coordinate := range key[:len(p.Coordinates)] {
				l.components = append(l.components, component{coordinate, bodies[key], int32(axis)})
			}
		}
		return bodies[key]
	}
	for lane := range l.count {
		l.pairs = append(l.pairs, pair{bodyAt(0, lane), bodyAt(1, lane)})
	}
	l.pairs = append(l.pairs, slices.Repeat(l.pairs[:1], -l.count&(tileColumns-1))...)
	l.positions, l.forces = make([]vector, len(bodies)), make([]vector, len(bodies))
	l.gaps = make([]vector, len(l.pairs))
	return l
}

func (r *Radial) addFew(x, forces []float64) (check float64) {
	l := r.few
	positions, sums := l.positions, l.forces
	for _, c := range l.components {
		positions[c.body][c.axis] = x[c.coordinate]
	}
	pairGaps(l.pairs, l.positions, l.gaps, r.memory[r.distances.from:])
	r.Run()
	clear(l.forces)
	pairForces(l.pairs[:l.count], l.forces, l.gaps, r.memory[r.slopes.from:])
	scale := r.pairs.ForceScale
	for _, c := range l.components {
		sum := sums[c.body][c.axis]
		forces[c.coordinate] += scale * sum
		check += sum
	}
	return check
}

// plainPairGaps sets the vector to the first body of each pair from the second, and its square.
func plainPairGaps(pairs []pair, positions, gaps []vector, squares []float64) {
	for k, p := range pairs {
		a, b := &positions[p.first], &positions[p.second]
		x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
		gaps[k], squares[k] = vector{x, y, z}, x*x+y*y+z*z
	}
}

// plainPairForces adds each gap times its slope to the force on the first body, and takes it from the second.
func plainPairForces(pairs []pair, forces, gaps []vector, slopes []float64) {
	for k, p := range pairs {
		for axis := range MostDimensions {
			force := slopes[k] * gaps[k][axis]
			forces[p.first][axis] += force
			forces[p.second][axis] -= force
		}
	}
}
