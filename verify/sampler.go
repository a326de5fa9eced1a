package verify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/sampled"
)

// move advances a state in place, given its standard normal numbers.
type move struct {
	noise int
	apply func(z, normals []float64) error
}

// sampler is a method with noise, as the checks run it. It never sees the derivation.
type sampler struct {
	size      int
	positions []int // their places in a state
	step      func(h float64) move
	// segments, if set, cuts the steps where they forget everything but the position. A state is then the position
	// alone. The moves of the cycle follow each other, and the exit leads from its start to the end of a step.
	segments func(h float64) (cycle []move, exit move)
}

// given returns a function that hands out the numbers of a list in turn, and the place of that list.
func given() (normals *[]float64, draw func() float64) {
	normals = new([]float64)
	return normals, func() (first float64) {
		first, *normals = (*normals)[0], (*normals)[1:]
		return first
	}
}

// schemeSampler runs a splitting at high friction, where a stage of the friction draws new momenta.
func schemeSampler(system *bracket.System, s scheme.Scheme, temperature float64) sampler {
	model := flow.NewModel(system, s, nil)
	bath, dim := flow.BathOf(model.Splitting), len(model.Positions)
	widths := bath.Widths(temperature)
	isFriction := func(stage scheme.Stage) bool { return slices.Contains(bath.Frictions, stage.Term) }
	through := func(stages []scheme.Stage, h float64) (m move) {
		normals, draw := given()
		flows := flow.Flows(model, program.Float64{}, h)
		for _, name := range bath.Frictions {
			flows[name] = func(z *flow.State[float64], _ float64) (float64, error) {
				for i, width := range widths {
					z.P[i] = width * draw()
				}
				return 0, nil
			}
		}
		for _, stage := range stages {
			if isFriction(stage) {
				m.noise += dim
			}
		}
		stepper, state := flow.NewStepper(program.Float64{}, stages, flows, h), &flow.State[float64]{}
		spare := make([]float64, dim)
		m.apply = func(z, own []float64) error {
			if *normals, state.X, state.P, state.S = own, z[:dim], z[dim:], 0; len(z) == dim {
				state.P = spare
			}
			_, err := stepper.Step(state)
			return err
		}
		return m
	}
	var starts []int
	for i, stage := range model.Stages {
		if isFriction(stage) {
			starts = append(starts, i)
		}
	}
	result := sampler{size: 2 * dim, step: func(h float64) move { return through(model.Stages, h) }}
	for i := range dim {
		result.positions = append(result.positions, i)
	}
	result.segments = func(h float64) (cycle []move, exit move) {
		last := model.Stages[starts[len(starts)-1]:]
		cycle = []move{through(slices.Concat(last, model.Stages[:starts[0]]), h)}
		for i := 1; i < len(starts); i++ {
			cycle = append(cycle, through(model.Stages[starts[i-1]:starts[i]], h))
		}
		return cycle, through(last, h)
	}
	return result
}

// frictionPerStep is the γh, or the τ/h, at which a rule with momenta is run.
var frictionPerStep = ring.Int(7).Over(10)

func ruleSampler(r *rule.Rule, series *sampled.Series) sampler {
	p := update.Open(r).Without(0, series.Friction.Name).Runnable()
	value := frictionPerStep.Mul(contact.Step.Poly().Pow(series.Friction.Power))
	friction := map[*ring.Gen]ring.Poly{ring.Symbol(p.Names.Inner(series.Friction.Name)): value}
	p = p.Map(func(v ring.Poly) ring.Poly { return v.Substitute(friction) })
	result := sampler{size: len(p.State)}
	for _, name := range series.Positions {
		result.positions = append(result.positions, slices.Index(p.State, ring.Symbol(p.Names.Inner(name))))
	}
	result.step = func(h float64) move {
		normals, draw := given()
		stepper := update.NewStepper(p, program.Float64{}, h)
		stepper.Draw = draw
		return move{len(p.Noise), func(z, own []float64) error {
			*normals = own
			return stepper.Step(z)
		}}
	}
	return result
}

func (s sampler) positionsOf(z, into []float64) []float64 {
	into = into[:0]
	for _, place := range s.positions {
		into = append(into, z[place])
	}
	return into
}

// pilot is what a short run shows of a step size.
type pilot struct {
	h float64
	// stride is the square of a step's move, in units in which the curvature of Ṽ/T is 1.
	stride float64
	// end is the last state, and means and deviations are those of each entry.
	end, means, deviations []float64
}

// try makes a short run. Its stride is NaN if it breaks down.
func (s sampler) try(h float64, start []float64, gradient func(x []float64) []float64) pilot {
	const steps = 4000
	step, draw, z := s.step(h), flow.Normal(1), slices.Clone(start)
	result := pilot{h: h, stride: math.NaN(), end: z}
	normals, paths := make([]float64, step.noise), make([][]float64, s.size)
	before, previous := s.positionsOf(z, nil), make([]float64, len(s.positions))
	pull := slices.Clone(gradient(before))
	var curved, squares, onward float64
	for range steps {
		for i := range normals {
			normals[i] = draw()
		}
		if step.apply(z, normals) != nil {
			return result
		}
		x := s.positionsOf(z, nil)
		change, next := floats.SubTo(make([]float64, len(x)), x, before), gradient(x)
		curved += math.Abs(floats.Dot(change, next) - floats.Dot(change, pull))
		squares, onward = squares+floats.Dot(change, change), onward+floats.Dot(change, previous)
		before, previous, pull = x, change, append(pull[:0], next...)
		for i, value := range z {
			paths[i] = append(paths[i], value)
		}
	}
	// With a momentum, many steps go the same way, and together they make one move.
	persistence := max(1, 1/(2*(1-onward/squares)))
	result.stride = curved / steps / math.Sqrt(float64(len(s.positions))) * persistence * persistence
	for _, path := range paths {
		mean, deviation := stat.MeanStdDev(path, nil)
		result.means, result.deviations = append(result.means, mean), append(result.deviations, deviation)
	}
	return result
}

// withStride searches for the step size, from far below, since the units are not known.
func (s sampler) withStride(stride float64, start []float64, gradient func(x []float64) []float64) (pilot, bool) {
	const tries, largestFactor, closeEnough = 80, 16, 1.3
	wasClose := false
	for try, h := 0, 1.0/1024; try < tries; try++ {
		p := s.try(h, start, gradient)
		if p.stride < 2*stride { // a later try then starts nearer to the stationary state
			start = p.end
		}
		switch miss := stride / p.stride; {
		case !(miss > 0): // it broke down
			h /= largestFactor
		case max(miss, 1/miss) < closeEnough && wasClose:
			return p, true
		default:
			wasClose = max(miss, 1/miss) < closeEnough
			h *= min(max(math.Sqrt(miss), 1.0/largestFactor), largestFactor)
		}
	}
	return pilot{}, false
}
