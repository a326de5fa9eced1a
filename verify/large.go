package verify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// A large system runs in float64, in which sums over pairs are a hundred times faster than in double-double.
// Its orbits are stored as all others are. With few digits, and often a chaotic flow, the rounding
// can come near the errors, so its growth along the orbit is measured.

// coarse is what the runs in float64 know of their rounding.
type coarse struct {
	// noise is that of the true field at the start. It serves all fields and points, since it is slow to find.
	noise []float64
	// growth is the factor by which the rounding of all coordinates, as the flow spreads it, exceeds that of one.
	growth float64
	// sigmaGrowth is what σ makes of the same rounding.
	sigmaGrowth float64
	// isStrict says that the flow of the series may agree with the steps exactly, and so is needed to round-off.
	isStrict bool
}

func rounded(z flow.State[dd.Number]) flow.State[float64] {
	return flow.Convert(z, program.Extended{}.Float)
}

// widened lets a step in float64 advance a stored state.
func widened(step func(z *flow.State[float64]) (float64, error)) advance {
	return func(z *flow.State[dd.Number]) (dd.Number, error) {
		plain := rounded(*z)
		sigma, err := step(&plain)
		*z = flow.Convert(plain, dd.Of)
		return dd.Of(sigma), err
	}
}

// coarseReference returns the integrator of a field in float64, for the step h.
func (e *experiment) coarseReference(field *program.Program, h float64) *flow.Reference[float64] {
	reference := flow.NewReference(program.Float64{}, field, h)
	reference.Context, reference.Noise, reference.Stretches = e.ctx, e.coarse.noise, checkpoints
	return reference
}

// coarseRung runs the method, and then the flow of its series to a small part of the error that is expected there.
// That flow takes nearly all the time. Its own error counts as noise, so a poor guess can only hide a point.
func (e *experiment) coarseRung(r *rung) {
	const part = 1e-5
	r.split, _ = e.split(r.steps)
	if r.split.states == nil {
		return
	}
	expected := min(1, e.distance(r.split, e.truth)) / float64(r.steps*r.steps)
	reference := e.coarseReference(e.shadowField, r.step)
	if !e.coarse.isStrict {
		reference.Tolerance = max(coarseTolerance, part*expected/e.coarse.growth)
	}
	r.shadowed, _ = e.coarseFlow(reference, e.start)
}

// coarseTolerance is about what the extrapolation itself rounds.
const coarseTolerance = 2e-15

func (e *experiment) coarseFlow(reference *flow.Reference[float64], start flow.State[dd.Number]) (orbit, error) {
	o, err := follow(start, widened(func(z *flow.State[float64]) (float64, error) {
		return reference.Flow(z, e.step(checkpoints).Hi)
	}))
	fault.Check(e.ctx.Err())
	o.error, o.errors = reference.Error, reference.Errors
	return o, err
}

// followCoarseTruth is followTruth for a large system. The default time is the longest that the reference covers in
// a few substeps. So it ends before a close encounter, and even the largest steps show the orders.
func (e *experiment) followCoarseTruth(field *program.Program, time float64) (err error) {
	const mostTries, fewSubsteps = 24, 4
	observer, start := flow.Observer[float64]{Machine: program.NewMachine(program.Float64{}, field)}, rounded(e.start)
	e.coarse.noise = slices.Clone(observer.At(&start).Noise())
	tries, most := 1, 0
	if time == 0 {
		time, tries, most = e.timeBySpeed(field), mostTries, fewSubsteps
	}
	for range tries {
		e.time = dd.Of(time)
		reference := e.coarseReference(field, time)
		reference.MostSubsteps = most
		reference.Announce()
		if e.truth, err = e.coarseFlow(reference, e.start); err == nil {
			e.measureUnits(field)
			return e.measureGrowth(field)
		}
		time /= 2
	}
	return err
}

// timeBySpeed is the power of two in which the fastest motion at the start turns by about four radians.
// Power iteration gives the size of the largest eigenvalue of the linearised flow.
func (e *experiment) timeBySpeed(field *program.Program) float64 {
	// The count is even, since a move passes from the positions to the momenta and back.
	const radians, settling, counted = 4, 6, 4
	start, machine := e.start.Flat(), program.NewMachine(program.Duals{}, field)
	move, octaves := flow.Direction(slices.Repeat([]float64{1}, len(start)), 0), 0.0
	for round := range settling + counted {
		fault.Check(e.ctx.Err())
		for i, z := range start {
			machine.Values[i] = program.Dual{Value: z.Hi, Slope: move[i]}
		}
		machine.Run()
		for i := range move {
			move[i] = machine.Output(i).Slope
		}
		stretch := floats.Norm(move, 2)
		if stretch == 0 || !program.IsFinite(stretch) {
			return radians
		}
		floats.Scale(1/stretch, move)
		if round >= settling {
			octaves += math.Log2(stretch) / counted
		}
	}
	return radians * math.Exp2(-math.Round(octaves))
}

// measureGrowth follows a neighbour of the true orbit.
func (e *experiment) measureGrowth(field *program.Program) error {
	const (
		nudge = 1e-12 // well above the rounding, and still small after it has grown
		spare = 8     // by which the estimates for one coordinate are known to be too large
	)
	start := flow.Convert(flow.Nudged(rounded(e.start), e.units, nudge, 0), dd.Of)
	neighbour, err := e.coarseFlow(e.coarseReference(field, e.time.Hi), start)
	e.coarse.growth = max(1, e.distance(neighbour, e.truth)/nudge/spare)
	excess, _ := neighbour.sigmaExcess(e.truth)
	e.coarse.sigmaGrowth = math.Abs(excess) / nudge
	return err
}

// sigmaNoise is the rounding in σ − ∫∂sH. That of the state would hide it, since one close pair can rule the state
// while σ depends on all particles alike.
func (e *experiment) sigmaNoise(steps int) float64 {
	walk := program.Float64{}.Epsilon() * math.Sqrt(float64(steps*e.stages))
	size := 0.0
	for _, sigma := range e.truth.sigmas {
		size = max(size, math.Abs(sigma.Hi))
	}
	own := e.truth.errors[len(e.truth.errors)-1] + size*walk
	return noiseMargin * (own + e.coarse.sigmaGrowth*(e.estimate(e.truth)+walk))
}

// coarseDecayDefect is decayDefect in float64. The rounding of H is taken from what that of the coordinates does to it.
func (e *experiment) coarseDecayDefect(o orbit, h flow.Observer[float64], steps int) (largest, rounding float64) {
	if o.states == nil {
		return math.NaN(), 0
	}
	// The changes of all coordinates are added as if they had one sign, which covers so many roundings of each.
	const covered = 64
	initial, unit, walk := 0.0, leastUnit, math.Sqrt(1+float64(steps*e.stages)/covered)
	for i, z := range o.states {
		value := h.At(new(rounded(z))).Output(0)
		if i == 0 {
			initial = value
		}
		largest = max(largest, math.Abs(value-math.Exp(-o.sigmas[i].Hi)*initial))
		size := math.Abs(value)
		for k, own := range e.units[:len(e.units)-1] {
			if change := math.Abs(h.Output(1+k)) * own; program.IsFinite(change) {
				unit, size = max(unit, change), size+change
			}
		}
		rounding = max(rounding, noiseMargin*program.Float64{}.Epsilon()*size*walk)
	}
	return largest / unit, rounding / unit
}

// showsCoarsely reports whether a program has a value at or beside a point that is more than rounding.
// Such a value keeps its leading digits when the point moves a little.
func (p *prediction) showsCoarsely(code *program.Program, z flow.State[float64], units []float64) bool {
	const beside, little, kept, neighbours = 1e-3, 1e-11, 1e-4, 3
	observer := flow.NewObserver(p.space, program.Float64{}, code, 0)
	isSteady := func(z flow.State[float64]) bool {
		value := observer.At(&z).Output(0)
		for seed := range neighbours {
			other := observer.At(new(flow.Nudged(z, units, little, seed))).Output(0)
			if other == value || !(math.Abs(other-value) < kept*math.Abs(value)) {
				return false
			}
		}
		return true
	}
	return isSteady(z) || isSteady(flow.Nudged(z, units, beside, 0))
}
