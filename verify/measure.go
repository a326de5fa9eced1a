package verify

import (
	"context"
	"math"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// checkpoints is the number of equally spaced times at which orbits are compared.
// One alone could be a time at which the leading error passes through zero.
const checkpoints = 4

// noiseMargin is how many times its estimate the rounding may be, before an error counts as more than rounding.
const noiseMargin = 30

// orbit holds the state and σ at the start and at each checkpoint.
type orbit struct {
	states []flow.State[dd.Number]
	sigmas []dd.Number
	error  float64   // the estimate of a reference flow
	errors []float64 // the same for each coordinate, and for σ
}

func follow(start flow.State[dd.Number], toCheckpoint advance) (orbit, error) {
	o := orbit{states: []flow.State[dd.Number]{start}, sigmas: make([]dd.Number, 1)}
	for i := range checkpoints {
		z := flow.Convert(o.states[i], func(v dd.Number) dd.Number { return v })
		sigma, err := toCheckpoint(&z)
		if err != nil {
			return orbit{}, err
		}
		o.states, o.sigmas = append(o.states, z), append(o.sigmas, o.sigmas[i].Add(sigma))
	}
	return o, nil
}

// advance takes one step in place, and returns its σ.
type advance func(z *flow.State[dd.Number]) (dd.Number, error)

// experiment runs a method that has orbits, a scheme or a rule, from one start for one time.
type experiment struct {
	ctx context.Context
	// stepper starts a run with the step h, whose state is looked at only after each stretch of so many steps.
	// Stages counts what one step executes.
	stepper func(h dd.Number, stretch int) advance
	stages  int
	// shadowField is the vector field of the series, cut.
	shadowField *program.Program
	// coarse is set if the runs are in float64.
	coarse *coarse

	start flow.State[dd.Number]
	time  dd.Number
	truth orbit
	// units holds the size of each coordinate on this orbit, and 1 for σ. Errors are measured in them.
	units []float64
}

// newLadder returns the ladder of these runs. A largest step of 0 chooses the usual one.
func (e *experiment) newLadder(largestStep float64) ladder {
	const mostSteps = 1 << 16
	l := ladder{fewest: usualFewest, stepUnit: 1, measure: e.rungAt}
	l.isCoarse, l.isCostly = e.coarse != nil, e.coarse != nil
	if largestStep > 0 {
		steps := e.time.Hi / largestStep
		if steps > mostSteps {
			fault.Raisef("the largest step gives more than the limit of %d steps", mostSteps)
		}
		l.fewest = usualFewest * max(1, int(math.Ceil(steps/usualFewest-1e-9)))
	}
	return l
}

// rungAt compares the method with the true flow, and with that of its series.
func (e *experiment) rungAt(steps int) rung {
	r := rung{steps: steps, step: e.step(steps).Hi}
	// A breakdown at a large step leaves a gap in the curve, and the judge says if it matters.
	if e.coarse != nil {
		e.coarseRung(&r)
	} else {
		work.Each(e.ctx, 2, func(_, i int) {
			if i == 0 {
				r.split, _ = e.split(steps)
			} else {
				r.shadowed, _ = e.flowOf(e.shadowField, steps)
			}
		})
	}
	r.global, r.shadowing = e.distance(r.split, e.truth), e.distance(r.split, r.shadowed)

	// Each stage rounds the state and σ, and those errors add up as a random walk.
	const stateSize = 4 // in its units
	size := stateSize + math.Abs(e.truth.sigmas[checkpoints].Hi)
	epsilon, growth := program.Extended{}.Epsilon(), 1.0
	if e.coarse != nil {
		epsilon, growth = program.Float64{}.Epsilon(), e.coarse.growth
	}
	randomWalk := size * epsilon * math.Sqrt(float64(steps*e.stages))
	r.noise = noiseMargin * growth * (e.estimate(e.truth) + e.estimate(r.shadowed) + randomWalk)
	return r
}

// measureResidue follows the series below the order of the method, where only rounded numbers leave terms.
func (e *experiment) measureResidue(x *expectation, belowOrder *program.Program) {
	const steps = 64
	const amplification = 10 // a guess at what the orbit makes of the rounding, if that flow breaks down
	x.residue = amplification * x.uncertainty / math.Pow(e.time.Hi, float64(x.lowestResidue))
	if o, err := e.flowOf(belowOrder, steps); err == nil {
		excess, _ := o.sigmaExcess(e.truth)
		x.residue = max(e.distance(o, e.truth), math.Abs(excess)) / math.Pow(e.step(steps).Hi, float64(x.lowestResidue))
	}
}

func (e *experiment) step(steps int) dd.Number { return e.time.Div(dd.Of(float64(steps))) }

// flowOf follows a vector field that may depend on the step size.
func (e *experiment) flowOf(field *program.Program, steps int) (orbit, error) {
	if e.coarse != nil {
		return e.coarseFlow(e.coarseReference(field, e.step(steps).Hi), e.start)
	}
	reference := flow.NewReference(program.Extended{}, field, e.step(steps))
	reference.Context, reference.Stretches = e.ctx, checkpoints
	o, err := follow(e.start, func(z *flow.State[dd.Number]) (dd.Number, error) {
		return reference.Flow(z, e.step(checkpoints))
	})
	fault.Check(e.ctx.Err())
	o.error, o.errors = reference.Error, reference.Errors
	return o, err
}

// split runs the method.
func (e *experiment) split(steps int) (orbit, error) {
	step := e.stepper(e.step(steps), steps/checkpoints)
	return follow(e.start, func(z *flow.State[dd.Number]) (total dd.Number, err error) {
		for i := 0; i < steps/checkpoints && err == nil; i++ {
			fault.Check(e.ctx.Err())
			var sigma dd.Number
			sigma, err = step(z)
			total = total.Add(sigma)
		}
		return total, err
	})
}

// distance is the largest Euclidean distance at a checkpoint, or NaN if an orbit is missing.
func (e *experiment) distance(o, other orbit) (largest float64) {
	if o.states == nil || other.states == nil {
		return math.NaN()
	}
	for i, z := range o.states {
		norm, flat := 0.0, other.states[i].Flat()
		for k, v := range z.Flat() {
			norm = math.Hypot(norm, v.Sub(flat[k]).Hi/e.units[k])
		}
		largest = max(largest, norm)
	}
	return largest
}

// estimate returns a reference flow's estimate of its own error, in the units.
func (e *experiment) estimate(o orbit) (largest float64) {
	for k, err := range o.errors {
		largest = max(largest, err/e.units[k])
	}
	return largest
}

// sigmaExcess returns the largest difference of σ, with its sign, and the checkpoint where it is.
func (o orbit) sigmaExcess(other orbit) (excess float64, at int) {
	if o.states == nil || other.states == nil {
		return math.NaN(), 0
	}
	for i, sigma := range o.sigmas {
		if d := sigma.Sub(other.sigmas[i]).Hi; math.Abs(d) > math.Abs(excess) {
			excess, at = d, i
		}
	}
	return excess, at
}

// leastUnit keeps a constant H from dividing by 0.
const leastUnit = 1e-290

// decayDefect returns the largest |H(z_n) − e^(−σ_n) H(z_0)| and the rounding in it, both over
// what H changes by when each coordinate moves by its unit. The observer gives H and then its gradient.
func (e *experiment) decayDefect(o orbit, h flow.Observer[dd.Number]) (largest, rounding float64) {
	if o.states == nil {
		return math.NaN(), 0
	}
	initial, unit := h.At(&o.states[0]).Output(0), leastUnit
	for i := range o.states {
		defect := h.At(&o.states[i]).Output(0).Sub(o.sigmas[i].Neg().Exp().Mul(initial))
		largest = max(largest, math.Abs(defect.Hi))
		rounding = max(rounding, noiseMargin*program.Extended{}.Epsilon()*h.Noise()[0])
		for k, size := range e.units[:len(e.units)-1] {
			if change := math.Abs(h.Output(1+k).Hi) * size; program.IsFinite(change) {
				unit = max(unit, change)
			}
		}
	}
	return largest / unit, rounding / unit
}
