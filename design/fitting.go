package design

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/design/internal/search"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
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
	points  [][]float64 // the solutions from which the rounds start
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

type fitRound struct{ orbits, iterations, kept int }

// fitRounds screen many candidates on one orbit, descend from the best on a few, and from the very best on all.
var fitRounds = []fitRound{
	{orbits: 1, iterations: 0, kept: 40},
	{orbits: 2, iterations: 10, kept: 8},
	{orbits: 4, iterations: 25, kept: 2},
	{orbits: fitStarts, iterations: 25, kept: 2},
}

func (c candidate) isNear(other candidate) bool {
	const near = 0.005
	return floats.Distance(c.x, other.x, math.Inf(1)) < near
}

// sample finds many solutions of the conditions.
func (f *fitting) sample() {
	const bytesPerPoint, bytesPerWeight = 64, 8
	memory := float64(f.starts) * float64(bytesPerPoint+bytesPerWeight*len(f.family.unknowns))
	fault.Check(limit.Fit(f.ctx, fmt.Sprintf("a fit from %d starts", f.starts), memory))
	phase := work.BeginSteps(f.ctx, "finding schemes of this order", 2*float64(f.starts))
	f.points = search.Sample(f.ctx, f.problem, f.Seed, f.starts, phase)
	// The schemes of the catalogue are among those with the least leading error.
	for _, solution := range search.Run(f.ctx, f.problem, f.Seed, f.starts, phase) {
		f.points = append(f.points, solution.X)
	}
}

// stepsOfCandidate is about how many steps one candidate takes in a round.
// An iteration runs each orbit once for each free direction, and once or twice to move.
func (f *fitting) stepsOfCandidate(round fitRound) float64 {
	const moves = 2
	directions := max(0, len(f.family.unknowns)-f.conditionCount())
	runs := round.orbits * (1 + round.iterations*(directions+moves))
	return float64(runs) * float64(f.target.Steps)
}

// plannedSteps is about how many steps all rounds take.
func (f *fitting) plannedSteps() (steps float64) {
	candidates := len(f.points)
	for _, round := range fitRounds {
		steps += float64(candidates) * f.stepsOfCandidate(round)
		candidates = min(candidates, round.kept)
	}
	return steps
}

// search returns the candidates that are left after the rounds, and counts its steps in the phase.
func (f *fitting) search(phase *work.Phase) []candidate {
	candidates, planned := make([]candidate, len(f.points)), len(f.points)
	for i, x := range f.points {
		candidates[i] = candidate{fitting: f, x: x}
	}
	for _, round := range fitRounds {
		phase.Skip(float64(planned-len(candidates)) * f.stepsOfCandidate(round))
		planned = min(planned, round.kept)
		work.Each(f.ctx, len(candidates), func(_, i int) {
			counter := phase.Counter(f.ctx, f.stepsOfCandidate(round))
			defer counter.Close()
			runner, c := f.method.Runner(f.ctx, f.target.Time/float64(f.target.Steps)), &candidates[i]
			misses := func(x []float64) []float64 { return f.misses(runner, counter, x, f.orbits[:round.orbits]) }
			c.cost = search.NewSurface(f.problem).Minimise(c.x, misses, round.iterations)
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
func (f *fitting) misses(
	runner *trial.Runner, counter *work.Counter, x []float64, orbits []*trial.Orbit,
) (misses []float64) {
	const stepsPerCount = 64
	weights := make([]float64, len(f.places))
	for i, place := range f.places {
		weights[i] = x[place]
	}
	for _, orbit := range orbits {
		z, taken := orbit.Start.Clone(), 0
		for k, steps := range f.target.checkpoints() {
			for taken < steps {
				stretch := min(stepsPerCount, steps-taken)
				if !runner.Advance(&z, weights, stretch) {
					return nil
				}
				counter.Add(stretch)
				taken += stretch
			}
			for i, value := range z.Flat() {
				misses = append(misses, (value-orbit.States[k][i])/orbit.Sizes[i])
			}
		}
	}
	return misses
}
