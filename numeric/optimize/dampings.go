package optimize

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/damping"
	"github.com/bchcalc/bchcalc/numeric"
)

func constantDamping(r *run) numeric.Flow { return numeric.ConstantDamping(r.values["gamma"]) }

// byIteration holds a rate constant within each iteration.
func byIteration(r *run, rate func(k float64) float64) numeric.Flow {
	unit := numeric.ConstantDamping(1)
	return func(z *numeric.State, tau float64) (float64, error) { return unit(z, rate(float64(r.iteration))*tau) }
}

func scheduledDamping(r *run) numeric.Flow {
	strength, offset := r.values["r"]/r.values["step"], r.values["k0"]
	return byIteration(r, func(k float64) float64 { return strength / (k + offset) })
}

func noisyDamping(r *run) numeric.Flow {
	gamma, strength, step := r.values["gamma"], r.values["r"], r.values["step"]
	return byIteration(r, func(k float64) float64 { return gamma + strength/(k*step+1) })
}

// gapDamping makes β = floor + gain·shape(ρ^power). The shape also returns its slope.
func gapDamping(shape func(r *run, g float64) (value, slope float64)) func(*run) numeric.Flow {
	return func(r *run) numeric.Flow {
		floor, gain, scale, power, ref := r.values["floor"], r.values["gain"], r.values["scale"], r.values["power"], r.values["ref"]
		return numeric.Damping(func(x, gradient []float64) float64 {
			rho := (r.oracle.at(x).value - ref) / scale
			g := math.Pow(min(1, max(0, rho)), power)
			value, slope := shape(r, g)
			slope *= gain * power * g / (rho * scale)
			if !(0 < rho && rho < 1) {
				slope = 0
			}
			floats.ScaleTo(gradient, slope, r.oracle.gradient)
			return floor + gain*value
		})
	}
}

func curvatureDamping(r *run) numeric.Flow {
	laplacian := r.problem.Laplacian
	if laplacian == nil {
		laplacian = r.oracle.laplacian
	}
	trace, floor, gain := newOracle(laplacian, len(r.state.X)), r.values["floor"], r.values["gain"]
	return numeric.Damping(func(x, gradient []float64) float64 {
		if trace.at(x).value <= 0 {
			clear(gradient)
			return floor
		}
		floats.ScaleTo(gradient, gain, trace.gradient)
		return floor + gain*trace.value
	})
}

// actionDamping clamps a stage to half the time to the Riccati pole, as the paper's implementations do.
func actionDamping(r *run) numeric.Flow {
	gamma := r.values["gamma"]
	flow := numeric.ActionDamping(gamma)
	r.state.S = r.values["s0"]
	return func(z *numeric.State, tau float64) (float64, error) {
		if gamma*z.S*tau < -1 {
			tau = -1 / (gamma * z.S)
		}
		return flow(z, tau)
	}
}

func cosineDamping(r *run) numeric.Flow {
	first, last, horizon := r.values["gamma"], r.values["beta_min"], r.values["horizon"]
	return byIteration(r, func(k float64) float64 { return last + (first-last)*(1+math.Cos(math.Pi*min(1, k/horizon)))/2 })
}

func speedDamping(r *run) numeric.Flow {
	return byIteration(r, func(float64) float64 {
		shape := math.Pow(min(r.values["clip"], r.speed), r.values["power"])
		if r.values["inverse"] == 1 {
			shape = 1 / (1 + shape)
		}
		return r.values["floor"] + r.values["gain"]*shape
	})
}

func ownDamping(r *run, rate damping.Rate) numeric.Flow {
	machine := program.NewMachine(program.Float64{}, program.NewBuilder(rate.Inputs).Compile(rate.Value, rate.Slope))
	inputs := []float64{0, 0, 0, r.values["step"]}
	for _, name := range rate.Parameters() {
		inputs = append(inputs, r.values[name])
	}
	evaluate := func(loss float64) float64 {
		inputs[0], inputs[1], inputs[2] = float64(r.iteration), float64(r.iteration)*inputs[3], loss
		copy(machine.Values, inputs)
		machine.Run()
		return machine.Output(0)
	}
	if rate.Slope.IsZero() {
		return byIteration(r, func(float64) float64 { return evaluate(0) })
	}
	return numeric.Damping(func(x, gradient []float64) float64 {
		beta := evaluate(r.oracle.at(x).value)
		floats.ScaleTo(gradient, machine.Output(1), r.oracle.gradient)
		return beta
	})
}
