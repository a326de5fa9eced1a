package damping

import "math"

// The functions of this file are also the PyTorch export's: `go test ./internal/codegen -update` translates them.
// They may hold only assignments, plain ifs, returns, arithmetic, min, max, package math, and calls of each other.

// Law gives β in D = βs at the iteration k, counted from 0, and its derivative by the loss.
type Law struct {
	Rate      func(p *Parameters, k, loss float64) (beta, slope float64)
	NeedsLoss bool
}

// Laws holds the law of each method that has one. The others have a damping that is no function of k and the loss.
var Laws = map[string]Law{
	"c-hb":             {Rate: constant},
	"c-nag":            {Rate: nesterov},
	"c-adapt":          {Rate: risingWithGap, NeedsLoss: true},
	"c-invgrad":        {Rate: fallingWithGap, NeedsLoss: true},
	"c-sgd":            {Rate: fading},
	"c-sgd-nag":        {Rate: fading},
	"c-sgd-lf":         {Rate: fading},
	"c-adam":           {Rate: fading},
	"c-adam-scheduled": {Rate: cosine},
	"c-adam-adaptive":  {Rate: followingSpeed},
	"c-newton":         {Rate: constant},
	"c-lbfgs":          {Rate: constant},
}

func constant(p *Parameters, k, loss float64) (beta, slope float64) {
	return p.Gamma, 0
}

// nesterov is r/t, with the time shifted by k0 steps.
func nesterov(p *Parameters, k, loss float64) (beta, slope float64) {
	return p.R / p.Step / (k + p.K0), 0
}

// fading is γ + r/(t + 1).
func fading(p *Parameters, k, loss float64) (beta, slope float64) {
	return p.Gamma + p.R/(k*p.Step+1), 0
}

// gap returns ρ^power, where ρ = (loss − ref)/scale is clipped to [0, 1], and the slope of gain·ρ^power.
func gap(p *Parameters, loss float64) (shape, slope float64) {
	rho := (loss - p.Ref) / p.Scale
	clipped := min(1, max(0, rho))
	shape = math.Pow(clipped, p.Power)
	if 0 < rho && rho < 1 {
		return shape, p.Gain * p.Power * shape / (rho * p.Scale)
	}
	return shape, 0
}

func risingWithGap(p *Parameters, k, loss float64) (beta, slope float64) {
	shape, slope := gap(p, loss)
	return p.Floor + p.Gain*shape, slope
}

func fallingWithGap(p *Parameters, k, loss float64) (beta, slope float64) {
	shape, slope := gap(p, loss)
	inverse := 1 / (1 + p.C*shape)
	return p.Floor + p.Gain*inverse, -p.C * inverse * inverse * slope
}

// cosine goes from gamma to beta_min in half a wave, and stays there after the horizon.
func cosine(p *Parameters, k, loss float64) (beta, slope float64) {
	angle := math.Pi * min(1, k/p.Horizon)
	return p.BetaMin + (p.Gamma-p.BetaMin)*(1+math.Cos(angle))/2, 0
}

func followingSpeed(p *Parameters, k, loss float64) (beta, slope float64) {
	shape := math.Pow(min(p.Clip, p.Speed), p.Power)
	if p.Inverse != 0 {
		shape = 1 / (1 + shape)
	}
	return p.Floor + p.Gain*shape, 0
}
