package design

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/design/internal/search"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/trial"
)

// fitting is the least-squares problem of a fit in one nesting. Every trial is first projected
// onto the order conditions, since a search that may leave them trades order for error.
type fitting struct {
	*job
	family  *family
	problem *search.Problem
	starts  int
	method  *trial.Composition
	places  []int // the unknown that is each weight
	target  Target
	orbits  []*trial.Orbit
}

// candidate meets the order conditions.
type candidate struct {
	*fitting
	x    []float64
	cost float64
}

func newFitting(j *job, trials *trial.System, target Target, orbits []*trial.Orbit) *fitting {
	const usualStarts = 1000
	free := freeFamily(j.Terms, j.Stages, j.isSymmetric, j.conditionCount())
	f := &fitting{
		job:     j,
		family:  free,
		problem: j.problem(free, j.stageModel(free)),
		starts:  cmp.Or(j.Starts, usualStarts),
		method:  trials.Compose(free.stages),
		target:  target,
		orbits:  orbits,
	}
	for _, s := range f.family.stages {
		f.places = append(f.places, slices.Index(f.family.unknowns, bridge.Poly(s.Weight).Gen()))
	}
	return f
}

// fitRounds screen many candidates on one orbit, descend from the best on a few, and from the very best on all.
var fitRounds = []struct{ orbits, iterations, kept int }{
	{orbits: 1, iterations: 0, kept: 40},
	{orbits: 2, iterations: 10, kept: 8},
	{orbits: 4, iterations: 25, kept: 2},
	{orbits: fitStarts, iterations: 25, kept: 2},
}

func (c candidate) isNear(other candidate) bool {
	const near = 0.005
	return floats.Distance(c.x, other.x, math.Inf(1)) < near
}

// search finds many solutions of the conditions, and returns those that are left after the rounds.
func (f *fitting) search() []candidate {
	phase := work.Begin(f.ctx, "finding schemes of this order", 2*f.starts)
	points := search.Sample(f.ctx, f.problem, f.Seed, f.starts, phase)
	// The schemes of the catalogue are among those with the least leading error.
	for _, solution := range search.Run(f.ctx, f.problem, f.Seed, f.starts, phase) {
		points = append(points, solution.X)
	}
	candidates := make([]candidate, len(points))
	for i, x := range points {
		candidates[i] = candidate{fitting: f, x: x}
	}
	for _, round := range fitRounds {
		phase := work.Begin(f.ctx, "fitting", len(candidates))
		work.Each(f.ctx, len(candidates), func(_, i int) {
			runner, c := f.method.Runner(f.ctx, f.target.Time/float64(f.target.Steps)), &candidates[i]
			misses := func(x []float64) []float64 { return f.misses(runner, x, f.orbits[:round.orbits]) }
			c.cost = search.NewSurface(f.problem).Minimise(c.x, misses, round.iterations)
			phase.Add(1)
		})
		candidates = slices.DeleteFunc(candidates, func(c candidate) bool { return !(c.cost < math.Inf(1)) })
		slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.cost, b.cost) })
		candidates = slices.CompactFunc(candidates, candidate.isNear)
		candidates = candidates[:min(len(candidates), round.kept)]
	}
	return candidates
}

// misses returns the relative error of each coordinate at each checkpoint of each orbit,
// or nil if the steps break down.
func (f *fitting) misses(runner *trial.Runner, x []float64, orbits []*trial.Orbit) (misses []float64) {
	weights := make([]float64, len(f.places))
	for i, place := range f.places {
		weights[i] = x[place]
	}
	for _, orbit := range orbits {
		z, taken := orbit.Start.Clone(), 0
		for k, steps := range f.target.checkpoints() {
			if !runner.Advance(&z, weights, steps-taken) {
				return nil
			}
			taken = steps
			for i, value := range z.Flat() {
				misses = append(misses, (value-orbit.States[k][i])/orbit.Sizes[i])
			}
		}
	}
	return misses
}
