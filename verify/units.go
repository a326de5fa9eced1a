package verify

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/numeric"
)

// followTruth follows the true field for the given time or, for 0, one that suits it, and takes the units from it.
func (e *experiment) followTruth(field *program.Program, time float64) (err error) {
	const mostTries = 10 // each with half the time of the one before
	if e.coarse != nil {
		return e.followCoarseTruth(field, time)
	}
	tries := 1
	if time == 0 {
		time, tries = e.naturalTime(field), mostTries
	}
	for try := range tries {
		e.time = dd.Of(time)
		e.truth, err = e.flowOf(field, 1)
		if err == nil && (try == tries-1 || !e.truth.nearsBlowUp()) {
			e.measureUnits(field)
			return nil
		}
		time /= 2
	}
	return err
}

// naturalTime is 4, scaled by a power of two if the system is far faster or slower than that suits.
// Its speed is the largest eigenvalue of the linearised flow, which no choice of units for x, p or s changes.
func (e *experiment) naturalTime(field *program.Program) float64 {
	const (
		usual           = 4
		slack           = 16  // a speed within this factor of 1 keeps the usual time
		mostCoordinates = 200 // for which the eigenvalues are cheap
	)
	start := e.start.Flat()
	n := len(start)
	if n > mostCoordinates {
		return usual
	}
	machine, jacobian := program.NewMachine(program.Duals{}, field), mat.NewDense(n, n, nil)
	for j := range n {
		for i, z := range start {
			machine.Values[i] = program.Dual{Value: z.Hi}
		}
		machine.Values[j].Slope = 1
		machine.Run()
		for i := range n {
			jacobian.Set(i, j, machine.Output(i).Slope)
		}
	}
	var eigen mat.Eigen
	if !program.IsFinite(mat.Norm(jacobian, 1)) || !eigen.Factorize(jacobian, mat.EigenNone) {
		return usual
	}
	speed := 0.0
	for _, eigenvalue := range eigen.Values(nil) {
		speed = max(speed, cmplx.Abs(eigenvalue))
	}
	// A start at a point of inflection has no eigenvalue to speak of, and moves all the same.
	for i, z := range start[:n-1] {
		if speed < 1.0/slack && z.Hi != 0 {
			speed = max(speed, min(1, math.Abs(machine.Output(i).Value/z.Hi)))
		}
	}
	if speed == 0 || 1.0/slack <= speed && speed <= slack {
		return usual
	}
	return usual * math.Exp2(-math.Round(math.Log2(speed)))
}

// sizes returns the largest absolute value of each coordinate in the states.
func sizes(states []flow.State[dd.Number]) []float64 {
	largest := make([]float64, len(states[0].Flat()))
	for _, z := range states {
		for k, value := range z.Flat() {
			largest[k] = max(largest[k], math.Abs(value.Hi))
		}
	}
	return largest
}

// nearsBlowUp reports whether a coordinate grows so fast in the second half
// that no step size would be in the asymptotic range.
func (o orbit) nearsBlowUp() bool {
	const growth = 20
	early := sizes(o.states[:checkpoints/2+1])
	for k, size := range sizes(o.states) {
		if size > growth*early[k] && early[k] > 0 {
			return true
		}
	}
	return false
}

// measureUnits gives each coordinate its size on the orbit or, if that is more, the
// distance that the terms of its velocity cover in a part of the time. Those may cancel,
// and the rounding is relative to them.
func (e *experiment) measureUnits(field *program.Program) {
	const partsOfTime, coarseSteps = 64, 16 * checkpoints
	e.units = sizes(e.truth.states)
	cover := func(noises []float64) {
		for k, noise := range noises[:len(e.units)] {
			e.units[k] = max(e.units[k], noise*e.time.Hi/partsOfTime)
		}
	}
	if e.coarse != nil {
		cover(e.coarse.noise)
	} else {
		observer := flow.Observer[dd.Number]{Machine: program.NewMachine(program.Extended{}, field)}
		for i := range e.truth.states {
			cover(observer.At(&e.truth.states[i]).Noise())
		}
	}
	if slices.Contains(e.units, 0) { // what rests in the true flow may move in the steps
		stepped, err := e.split(coarseSteps)
		moved := make([]float64, len(e.units))
		if err == nil {
			moved = sizes(stepped.states)
		}
		for k := range e.units {
			e.units[k] = cmp.Or(e.units[k], moved[k], 1)
		}
	}
	e.units = append(e.units, 1)
}

// setApart puts particles about at the minimum of a Lennard-Jones pair, and unevenly, so that no forces cancel.
func setApart(positions []float64) {
	const spacing, unevenness = 1.12, 0.03
	for i := range positions {
		positions[i] = spacing*float64(i+1) + unevenness*math.Sin(float64(i*i))
	}
}

// spreadOut mends a default start at which particles meet: it sets them apart, and slows down the light ones.
func (v *verifier) spreadOut(start numeric.State, dim int) {
	field := v.model.TrueField()
	observer := flow.NewObserver(v.model.Space, program.Float64{}, field, 0)
	if observer.At((*flow.State[float64])(&start)).Failure() == "" {
		return
	}
	const slowing = 4
	setApart(start.X[:dim])
	observer.At((*flow.State[float64])(&start))
	for i := range start.P {
		if speed := math.Abs(observer.Output(i)); speed > 1 {
			start.P[i] /= slowing * speed
		}
	}
}
