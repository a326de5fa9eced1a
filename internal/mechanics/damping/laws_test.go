package damping

import (
	"math"
	"testing"
)

var sample = map[string]float64{
	"step": 0.5, "gamma": 2, "r": 3, "k0": 4, "floor": 1, "gain": 8, "power": 2, "scale": 10, "ref": 1, "c": 4,
	"beta_min": 1, "horizon": 6, "clip": 3, "inverse": 1,
}

// The values are worked out from the formulas of `optimize --help`, at k = 2 and the loss 6, where ρ = 1/2.
func TestLawsHaveTheirDocumentedValues(t *testing.T) {
	p := NewParameters(sample)
	p.Speed = 5
	for method, want := range map[string]float64{
		"c-hb": 2, "c-nag": 1, "c-sgd": 3.5, "c-adapt": 3, "c-invgrad": 5,
		"c-adam-scheduled": 1.75, "c-adam-adaptive": 1.8,
	} {
		if got, _ := Laws[method].Rate(&p, 2, 6); math.Abs(got-want) > 1e-14 {
			t.Errorf("%s: β = %v, want %v", method, got, want)
		}
	}
}

func TestSlopesAreDerivativesByTheLoss(t *testing.T) {
	const width = 1e-5
	p := NewParameters(sample)
	for method, law := range Laws {
		for _, loss := range []float64{-3, 2, 6, 1e30} {
			below, _ := law.Rate(&p, 2, loss-width)
			above, _ := law.Rate(&p, 2, loss+width)
			_, slope := law.Rate(&p, 2, loss)
			want := (above - below) / (2 * width)
			if !(math.Abs(slope-want) < 1e-8) || slope != 0 && !law.NeedsLoss {
				t.Errorf("%s at the loss %v: the slope is %v, want %v", method, loss, slope, want)
			}
		}
	}
}
