package optimize

import (
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/numeric"
)

// parameter is a hyperparameter: its default, and the range that Tune searches, if any.
type parameter struct {
	name             string
	value, low, high float64
}

// family is a kind of optimizer.
type family struct {
	name, summary string
	movesX        bool // its damping moves x, so the kick goes outermost to share its gradient with the next step
	noisy         bool // made for noisy gradients
	takesTwo      bool // each step takes its first gradient afresh
	followsSpeed  bool // its damping needs the Speed of its parameters
	parameters    func(s scales) []parameter
	// A contact method has a law in damping.Laws or else a damping here, and perhaps a metric.
	// A baseline has an update of its own.
	damping  func(r *run) numeric.Flow
	metric   func(r *run) metric
	baseline func(r *run) func()
}

// keepsAdapting reports whether the metric is Adam's. That goes on shrinking at the minimum,
// so a step that has converged can become unstable much later.
func (f *family) keepsAdapting() bool { return f.noisy && f.metric != nil }

// around searches from below to above times the default.
func around(name string, value, below, above float64) parameter {
	return parameter{name, value, value * below, value * above}
}

// fixed is left out of the search.
func fixed(name string, value float64) parameter { return parameter{name: name, value: value} }

// withStep starts with the step of a method whose mass is 1, which is stable up to 2/√curvature.
func withStep(s scales, others ...parameter) []parameter {
	return append([]parameter{around("step", 0.5/math.Sqrt(s.curvature), 0.3, 7)}, others...)
}

// friction is a damping rate that suits condition numbers near a thousand.
func friction(s scales) float64 {
	frequency := math.Sqrt(s.curvature)
	atMostOne := min(1, frequency)
	return max(atMostOne, frequency/30)
}

// dampingRate is a parameter that defaults to the friction.
func dampingRate(name string, s scales) parameter { return around(name, friction(s), 0.03, 10) }

func withAdam(others ...parameter) []parameter {
	ofMetric := []parameter{fixed("beta2", 0.999), {"epsilon", 1e-8, 1e-8, 10}}
	return slices.Concat([]parameter{{"step", 0.03, 0.003, 1}}, others, ofMetric)
}

func gapParameters(s scales) []parameter {
	return withStep(s, dampingRate("floor", s), around("gain", friction(s), 0.03, 30),
		around("scale", s.value, 1e-3, 10), parameter{"power", 1, 0.5, 2}, fixed("ref", 0))
}

var families = []family{
	{
		name:    "c-hb",
		summary: "heavy ball: D = γs",
		parameters: func(s scales) []parameter {
			return withStep(s, dampingRate("gamma", s))
		},
	},
	{
		name:    "c-nag",
		summary: "Nesterov's schedule: D = β_k s, β_k = r/((k + k0) step)",
		parameters: func(s scales) []parameter {
			return withStep(s, parameter{"r", 3, 3, 100}, parameter{"k0", 10, 1, 3000})
		},
	},
	{
		name:       "c-adapt",
		summary:    "D = β(x)s, β = floor + gain ρ^power, ρ = (f − ref)/scale clipped to [0, 1]",
		parameters: gapParameters,
	},
	{
		name:    "c-invgrad",
		summary: "D = β(x)s, β = floor + gain/(1 + c ρ^power)",
		parameters: func(s scales) []parameter {
			return append(gapParameters(s), parameter{"c", 10, 0.1, 1000})
		},
	},
	{
		name:    "c-curvature",
		summary: "D = β(x)s, β = floor + gain max(0, tr ∇²f)",
		damping: curvatureDamping,
		parameters: func(s scales) []parameter {
			gain := 0.01 * friction(s) / (s.curvature * s.dim)
			return withStep(s, dampingRate("floor", s), around("gain", gain, 0.01, 100))
		},
	},
	{
		name:    "c-selfreg",
		summary: "self-regulating: D = (γ/2)s², from s = s0",
		damping: actionDamping,
		parameters: func(s scales) []parameter {
			return withStep(s, around("gamma", friction(s)/(20*s.value), 1e-3, 100),
				around("s0", 60*s.value, 0.1, 1e3))
		},
	},
	{
		name:    "c-transfer",
		summary: "momentum transfer: D = α|p|²s",
		movesX:  true,
		damping: transferDamping,
		parameters: func(s scales) []parameter {
			return withStep(s, around("alpha", 0.1*friction(s)/s.value, 1e-3, 1e3))
		},
	},
	{
		name:    "c-sgd",
		summary: "for noisy gradients: D = γs, plus r/(k step + 1)",
		noisy:   true,
		parameters: func(s scales) []parameter {
			return withStep(s, dampingRate("gamma", s), fixed("r", 0))
		},
	},
	{
		name:    "c-sgd-nag",
		summary: "c-sgd in Nesterov's form: γ = 0 and r = 3",
		noisy:   true,
		parameters: func(s scales) []parameter {
			return withStep(s, fixed("gamma", 0), fixed("r", 3))
		},
	},
	{
		name:     "c-sgd-lf",
		summary:  "c-sgd as a leapfrog with two gradients a step, one for each kick",
		noisy:    true,
		takesTwo: true,
		parameters: func(s scales) []parameter {
			return withStep(s, dampingRate("gamma", s), fixed("r", 0))
		},
	},
	{
		name:    "c-adam",
		summary: "for noisy gradients: Adam's diagonal metric, D as for c-sgd",
		noisy:   true,
		metric:  newAdam,
		parameters: func(scales) []parameter {
			return withAdam(parameter{"gamma", 2, 0.1, 20}, fixed("r", 0))
		},
	},
	{
		name:    "c-adam-scheduled",
		summary: "c-adam with β from gamma to beta_min, by a cosine over horizon iterations",
		noisy:   true,
		metric:  newAdam,
		parameters: func(scales) []parameter {
			return withAdam(parameter{"gamma", 4, 0.1, 20}, parameter{"beta_min", 1, 0.05, 10},
				fixed("horizon", 10_000))
		},
	},
	{
		name:         "c-adam-adaptive",
		summary:      "c-adam with β = floor + gain ρ^power, ρ = min(clip, mean p·M⁻¹p)",
		noisy:        true,
		followsSpeed: true,
		metric:       newAdam,
		parameters: func(scales) []parameter {
			return withAdam(parameter{"floor", 2, 0.1, 20}, parameter{"gain", 1, 0.01, 20},
				fixed("power", 0.5), fixed("clip", 10), fixed("inverse", 0))
		},
	},
	{
		name:    "c-newton",
		summary: "Contact-Newton: the Hessian at the incoming point as the metric; not a contact map",
		metric:  newNewton,
		parameters: func(scales) []parameter {
			return []parameter{{"step", 0.5, 0.1, 1.5}, {"gamma", 4, 0.5, 20}}
		},
	},
	{
		name:    "c-lbfgs",
		summary: "Contact-L-BFGS: the metric of the two-loop recursion",
		metric:  newLBFGS,
		parameters: func(scales) []parameter {
			return []parameter{{"step", 0.8, 0.05, 1.5}, {"gamma", 8, 0.5, 40}, fixed("memory", 10)}
		},
	},
	{
		name:     "gd",
		summary:  "gradient descent",
		baseline: gradientDescent,
		parameters: func(s scales) []parameter {
			return []parameter{around("step", 0.7/s.curvature, 0.2, 10)}
		},
	},
	{
		name:     "nag",
		summary:  "Nesterov's accelerated gradient, momentum 1 − friction",
		baseline: nesterov,
		parameters: func(s scales) []parameter {
			return []parameter{around("step", 0.5/s.curvature, 0.1, 10), {"friction", 0.03, 0.001, 0.3}}
		},
	},
	{
		name:     "rgd",
		summary:  "relativistic gradient descent, momentum 1 − friction",
		baseline: relativistic,
		parameters: func(s scales) []parameter {
			return []parameter{
				around("step", 0.5/s.curvature, 0.1, 30), {"friction", 0.03, 0.001, 0.3}, {"delta", 1, 0.01, 1000},
			}
		},
	},
}
