package elementary

import (
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/number/interval"
)

// The names of the two functions in which numerics holds every piecewise formula.
const (
	Heaviside = "heaviside"
	Relu      = "relu"
)

// heaviside is 1/2 at 0, so that two branches that meet there have their mean.
func heaviside(x float64) float64 {
	switch {
	case x > 0:
		return 1
	case x < 0:
		return 0
	}
	return x + 0.5 // NaN stays
}

func relu(x float64) float64 { return max(x, 0) }

func ddHeaviside(x dd.Number) dd.Number { return dd.Of(heaviside(x.Hi)) }

func ddRelu(x dd.Number) dd.Number {
	if x.Hi < 0 {
		return dd.Number{}
	}
	return x
}

// atEnds encloses a function that never falls and does not round.
func atEnds(f func(float64) float64) func(interval.Interval) interval.Interval {
	return func(a interval.Interval) interval.Interval { return interval.Interval{Low: f(a.Low), High: f(a.High)} }
}
