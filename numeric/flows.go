package numeric

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
)

// Flow advances z by the time tau, which may be negative, and returns the exponent σ of its multiplier.
type Flow func(z *State, tau float64) (sigma float64, err error)

// Function returns its value at v and writes its gradient there. It must not change v.
type Function func(v, gradient []float64) float64

// withGradient keeps the storage for a function's gradient from call to call.
func withGradient(f Function) func(v []float64) (float64, []float64) {
	var gradient []float64
	return func(v []float64) (float64, []float64) {
		if len(gradient) != len(v) {
			gradient = make([]float64, len(v))
		}
		return f(v, gradient), gradient
	}
}

// finished checks s, σ and the coordinates that moved. One sum shows any entry that is not finite.
func finished(z *State, moved []float64, sigma float64) (float64, error) {
	if !program.IsFinite(floats.Sum(moved)*0 + z.S*0 + sigma) {
		return 0, flow.ErrNotFinite
	}
	return sigma, nil
}

// Kinetic returns the flow of K(p), eq:K_eucl and eq:K_metric. Nil stands for |p|²/2.
func Kinetic(k Function) Flow {
	if k == nil {
		return func(z *State, tau float64) (float64, error) {
			floats.AddScaled(z.X, tau, z.P)
			z.S += tau / 2 * floats.Dot(z.P, z.P)
			return finished(z, z.X, 0)
		}
	}
	evaluate := withGradient(k)
	return func(z *State, tau float64) (float64, error) {
		value, velocity := evaluate(z.P)
		floats.AddScaled(z.X, tau, velocity)
		z.S += tau * (floats.Dot(z.P, velocity) - value)
		return finished(z, z.X, 0)
	}
}

// Potential returns the flow of V(x), eq:V_flow.
func Potential(v Function) Flow {
	evaluate := withGradient(v)
	return func(z *State, tau float64) (float64, error) {
		value, gradient := evaluate(z.X)
		floats.AddScaled(z.P, -tau, gradient)
		z.S -= tau * value
		return finished(z, z.P, 0)
	}
}

// ConstantDamping returns the flow of γs, eq:D_constant.
func ConstantDamping(gamma float64) Flow {
	return func(z *State, tau float64) (float64, error) {
		decay := math.Exp(-gamma * tau)
		return rescale(z, decay, decay, gamma*tau)
	}
}

func rescale(z *State, momentum, action, sigma float64) (float64, error) {
	floats.Scale(momentum, z.P)
	z.S *= action
	return finished(z, z.P, sigma)
}

// Damping returns the flow of β(x)s, eq:D_statedep.
func Damping(beta Function) Flow {
	evaluate := withGradient(beta)
	return func(z *State, tau float64) (float64, error) {
		rate, gradient := evaluate(z.X)
		floats.AddScaled(z.P, -tau*z.S, gradient)
		decay := math.Exp(-rate * tau)
		return rescale(z, decay, decay, rate*tau)
	}
}

// ActionDamping returns the flow of (γ/2)s², eq:D_nonlinear.
func ActionDamping(gamma float64) Flow {
	return func(z *State, tau float64) (float64, error) {
		growth := gamma / 2 * z.S * tau
		if growth <= -1 {
			return 0, flow.ErrRiccati
		}
		return rescale(z, 1/((1+growth)*(1+growth)), 1/(1+growth), 2*math.Log1p(growth))
	}
}

// MomentumDamping returns the flow of α|p|²s, eq:D_psq.
func MomentumDamping(alpha float64) Flow {
	return func(z *State, tau float64) (float64, error) {
		growth := 2 * alpha * floats.Dot(z.P, z.P) * tau
		if growth <= -1 {
			return 0, flow.ErrTransfer
		}
		floats.AddScaled(z.X, 2*alpha*tau*z.S, z.P)
		return rescale(z, 1/math.Sqrt(1+growth), math.Sqrt(1+growth), math.Log1p(growth)/2)
	}
}
