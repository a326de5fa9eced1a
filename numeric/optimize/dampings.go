package optimize

import (
	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/damping"
	"github.com/bchcalc/bchcalc/numeric"
)

// dampingFlow returns the flow of D: the user's own, or the family's, or that of its law.
func (m *Method) dampingFlow(r *run) numeric.Flow {
	f := m.family()
	switch {
	case m.Damping != "":
		return lawFlow(r, ownLaw(damping.Parse(m.Damping), r.values))
	case f.damping != nil:
		return f.damping(r)
	}
	return lawFlow(r, damping.Laws[f.name])
}

// lawFlow is the flow of βs. One that needs no loss is constant within an iteration, and costs no gradient.
func lawFlow(r *run, law damping.Law) numeric.Flow {
	if !law.NeedsLoss {
		unit := numeric.ConstantDamping(1)
		return func(z *numeric.State, tau float64) (float64, error) {
			beta, _ := law.Rate(&r.forLaw, float64(r.iteration), 0)
			return unit(z, beta*tau)
		}
	}
	return numeric.Damping(func(x, gradient []float64) float64 {
		beta, slope := law.Rate(&r.forLaw, float64(r.iteration), r.oracle.at(x).value)
		floats.ScaleTo(gradient, slope, r.oracle.gradient)
		return beta
	})
}

// ownLaw compiles a user's formula, with these values of its parameters.
func ownLaw(rate damping.Rate, values map[string]float64) damping.Law {
	machine := program.NewMachine(program.Float64{}, program.NewBuilder(rate.Inputs).Compile(rate.Value, rate.Slope))
	step := values["step"]
	inputs := []float64{0, 0, 0, step}
	for _, name := range rate.Parameters() {
		inputs = append(inputs, values[name])
	}
	evaluate := func(_ *damping.Parameters, k, loss float64) (beta, slope float64) {
		inputs[0], inputs[1], inputs[2] = k, k*step, loss
		copy(machine.Values, inputs)
		machine.Run()
		return machine.Output(0), machine.Output(1)
	}
	return damping.Law{Rate: evaluate, NeedsLoss: !rate.Slope.IsZero()}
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

func transferDamping(r *run) numeric.Flow { return numeric.MomentumDamping(r.values["alpha"]) }
