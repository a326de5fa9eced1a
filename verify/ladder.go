package verify

import (
	"math"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
)

type verifier struct {
	experiment
	expectation
	kind    kind
	opts    Options
	truth   orbit
	rungs   []rung
	octaves int
}

// rung is the outcome at one step size. An orbit that broke down has no states.
type rung struct {
	steps           int
	split, shadowed orbit
}

// climb adds octaves of smaller steps. Rounded weights leave a short usable range, so they get two rungs in each.
func (v *verifier) climb(octaves int) {
	const mostSteps = 1 << 22
	steps := 2 * checkpoints
	if len(v.rungs) > 0 {
		steps = v.rungs[0].steps << v.octaves
	} else if v.opts.Step > 0 {
		if v.time.Hi/v.opts.Step > mostSteps>>6 {
			fault.Raisef("the largest step gives more than the limit of %d steps", mostSteps>>6)
		}
		steps = 2 * checkpoints * int(math.Ceil(v.time.Hi/v.opts.Step/(2*checkpoints)-1e-9))
	}
	first := len(v.rungs)
	for range octaves {
		// A run that starts with many steps needs few octaves.
		if len(v.rungs) >= 4 && steps > 1<<14 {
			break
		}
		v.rungs = append(v.rungs, rung{steps: steps})
		if v.uncertainty > 0 {
			v.rungs = append(v.rungs, rung{steps: steps * 3 / 2})
		}
		steps, v.octaves = 2*steps, v.octaves+1
	}
	fresh := v.rungs[first:]
	phase := work.Begin(v.ctx, "running", 2*len(fresh))
	work.Each(v.ctx, 2*len(fresh), func(_, i int) {
		// A breakdown at a large step leaves a gap in the curve, and the judge says if it matters.
		if r := &fresh[len(fresh)-1-i/2]; i%2 == 0 {
			r.split, _ = v.split(r.steps)
		} else {
			r.shadowed, _ = v.flowOf(v.shadowField, r.steps)
		}
		phase.Add(1)
	})
}

// canGoOn reports whether the last rung still has an error above rounding.
func (v *verifier) canGoOn() bool {
	last := v.rungs[len(v.rungs)-1]
	return !(v.distance(last.split, v.truth) <= v.floor(last, 0))
}

// isAtFloor reports whether the last rung shows nothing but rounding, against the flow of H̃ too.
func (v *verifier) isAtFloor() bool {
	last := v.rungs[len(v.rungs)-1]
	return !v.canGoOn() && v.distance(last.split, last.shadowed) <= v.floor(last, v.shadow.order)
}

// floor is the error that rounding can cause at a rung, if H̃ accounts for the weights as given below h^power.
func (v *verifier) floor(r rung, power int) float64 {
	size := 4 + math.Abs(v.truth.sigmas[checkpoints].Hi)
	arithmetic := 30*(v.estimate(v.truth)+v.estimate(r.shadowed)) + 30*size*program.Extended{}.Epsilon()*math.Sqrt(float64(r.steps*len(v.model.Stages)))
	return arithmetic + 50*v.residue*math.Pow(v.step(r.steps).Hi, float64(max(power, v.lowestResidue)))
}
