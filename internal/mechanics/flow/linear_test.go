package flow_test

import (
	"math"
	"testing"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
)

func TestLinearFlowsKeepTheirDigits(t *testing.T) {
	const h = 0.75
	sin, cos := math.Sincos(h)
	for field, want := range map[string][2]float64{ // from u = 1 and v = 2
		"u' = -v; v' = u":               {cos - 2*sin, 2*cos + sin},
		"u' = -u - v; v' = u - v":       {math.Exp(-h) * (cos - 2*sin), math.Exp(-h) * (2*cos + sin)},
		"u' = v - u; v' = u - v":        {1.5 - math.Exp(-2*h)/2, 1.5 + math.Exp(-2*h)/2},
		"u' = 1 - v; v' = u":            {cos - sin, 1 + cos + sin},
		"u' = v^2 - 3*u; v' = 0":        {4.0/3 - math.Exp(-3*h)/3, 2},
		"u' = 1 - u/10^9; v' = 0":       {1 - (1e9-1)*math.Expm1(-h/1e9), 2},
		"u' = (v - 2)*u + 1; v' = 0":    {1 + h, 2},
		"u' = v^2; v' = 1":              {1 + 4*h + 2*h*h + h*h*h/3, 2 + h},
		"u' = 2*v; v' = 2*u":            {math.Cosh(2*h) + 2*math.Sinh(2*h), 2*math.Cosh(2*h) + math.Sinh(2*h)},
		"u' = -1000*u; v' = 1000*(1-v)": {0, 1},
	} {
		integrator := Must(numeric.New(Must(bracket.NewFields([]string{"A: " + field})), scheme.LieTrotter(), h))
		state := numeric.State{X: []float64{1, 2}}
		Must(integrator.Step(&state))
		if miss := math.Hypot(state.X[0]-want[0], state.X[1]-want[1]); !(miss < 1e-13) {
			t.Errorf("%s: %v, not %v", field, state.X, want)
		}
	}
}
