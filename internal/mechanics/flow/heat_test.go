package flow

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/gonum/stat"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

const (
	baoab = "V(1/2) K(1/2) D(1) K(1/2) V(1/2)"
	obabo = "D(1/2) V(1/2) K(1) V(1/2) D(1/2)"
	seed  = 7
)

func langevin(stages, potential, friction string, dim int, h, temperature float64) *Stepper[float64] {
	system := Must(bracket.Master("|p|^2/2", potential, friction, bracket.Dim(dim)))
	model := NewModel(system, Must(scheme.Parse(stages)), nil)
	stepper := ModelStepper(model, program.Float64{}, h)
	BathOf(model.Splitting).Heat(stepper, temperature, seed)
	return stepper
}

func TestHeatedStepIsBAOABWrittenOut(t *testing.T) {
	defer ring.Begin().End(nil)
	const h, gamma, temperature = 0.1, 1.5, 0.7
	stepper := langevin(baoab, "x1^4/4+x2^4/4", "3/2*s", 2, h, temperature)
	z := State[float64]{X: []float64{1, -0.5}, P: []float64{0, 0.3}}
	want, draw, decay := z.Clone(), Normal(seed), math.Exp(-gamma*h)
	for range 50 {
		Must(stepper.Step(&z))
		for i, x := range want.X {
			p := want.P[i] - h/2*x*x*x
			x += h / 2 * p
			p = decay*p + math.Sqrt(temperature*(1-decay*decay))*draw()
			x += h / 2 * p
			want.X[i], want.P[i] = x, p-h/2*x*x*x
		}
	}
	Equal(t, "positions", want.X, z.X, cmpopts.EquateApprox(0, 1e-12))
	Equal(t, "momenta", want.P, z.P, cmpopts.EquateApprox(0, 1e-12))
}

// On x²/2, BAOAB samples x exactly and OBABO samples p exactly. The other variance is off by the factor 1 − h²/4
// (Leimkuhler and Matthews 2013).
func TestOscillatorHasThePublishedVariances(t *testing.T) {
	defer ring.Begin().End(nil)
	const h, temperature, bias = 1.0, 2.0, 0.75
	for stages, want := range map[string][]float64{
		baoab: {temperature, temperature * bias},
		obabo: {temperature / bias, temperature},
	} {
		stepper := langevin(stages, "x^2/2", "s", 1, h, temperature)
		z := State[float64]{X: []float64{0}, P: []float64{0}}
		var xs, ps []float64
		for range 200_000 {
			Must(stepper.Step(&z))
			xs, ps = append(xs, z.X[0]), append(ps, z.P[0])
		}
		Equal(t, stages, want, []float64{stat.Variance(xs, nil), stat.Variance(ps, nil)}, cmpopts.EquateApprox(0.02, 0))
	}
}

func TestNoiseWithoutAMeaningIsRefused(t *testing.T) {
	defer ring.Begin().End(nil)
	for _, c := range []struct {
		stages, friction string
		h                float64
		says             string
	}{
		{baoab, "x^2*s", 1, "constant γ > 0"},
		{baoab, "s^2", 1, "constant γ > 0"},
		{baoab, "-s", 1, "constant γ > 0"},
		{baoab, "s+x", 1, "a term of its own"},
		{"strang", "0", 1, "needs a friction"},
		{"yoshida4", "s", 1, "runs the friction backward"},
		{baoab, "s", -1, "cannot run backward"},
	} {
		Fails(t, c.friction, fault.Try(func() { langevin(c.stages, "x^2/2", c.friction, 1, c.h, 1) }), c.says)
	}
}
