package flow

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func referenceOf(hamiltonian string, x, p float64) (*Reference[float64], *State[float64]) {
	model := NewModel(Must(bracket.New([]string{"A=" + hamiltonian}, bracket.Dim(1))), scheme.LieTrotter(), nil)
	field := model.Builder().Compile(model.Field(model.Terms[0])...)
	return NewReference(program.Float64{}, field, 0), &State[float64]{X: []float64{x}, P: []float64{p}}
}

func TestTooLongATimeIsNoBlowUp(t *testing.T) {
	defer ring.Begin().End(nil)
	reference, z := referenceOf("p^2/2+x^2/2", 1, 0)
	reference.MostSubsteps = 100
	_, err := reference.Flow(z, 1e6)
	Fails(t, "a million radians", err, "the time is too long")
}

func TestProgressIsTheShareOfTheTime(t *testing.T) {
	defer ring.Begin().End(nil)
	reference, z := referenceOf("p^2/2+x^2/2", 1, 0)
	meter := new(work.Meter)
	reference.Context = work.WithMeter(t.Context(), meter)
	reference.Stretches = 4
	reference.Announce()
	Must(reference.Flow(z, 100))
	Equal(t, "the share", 0.25, float64(meter.Current().Done())/meter.Current().Total())
	Equal(t, "the orbit", true, math.Abs(z.X[0]-math.Cos(100)) < 1e-12)
}

// The particle is thrown back by a narrow wall, which the sample points of a long substep would miss.
func TestAForceOfShortRangeIsNotSteppedOver(t *testing.T) {
	defer ring.Begin().End(nil)
	const wall = 0.4024646709906 // a hard wall at this place acts alike, by mpmath's quadrature
	for _, start := range []float64{13.7, 99.3, 201, 499.9, 998} {
		reference, z := referenceOf("p^2/2+100*exp(-25x^2)", start, -1)
		reference.Stretches = 1
		Must(reference.Flow(z, 1000))
		Equal(t, "the end", []float64{1000 - start + 2*wall, 1}, []float64{z.X[0], z.P[0]}, cmpopts.EquateApprox(0, 1e-8))
	}
}

// From x = 1/2 at rest, the period in |x| is 4.
func TestAJumpInTheForceIsCrossed(t *testing.T) {
	defer ring.Begin().End(nil)
	reference, z := referenceOf("p^2/2+abs(x)", 0.5, 0)
	Must(reference.Flow(z, 8.3))
	Equal(t, "the end", []float64{0.5 - 0.3*0.3/2, -0.3}, []float64{z.X[0], z.P[0]}, cmpopts.EquateApprox(0, 1e-10))

	reference, z = referenceOf("p^2/2-1/abs(x)", 0.5, 0)
	reference.Stretches = 2
	Must(reference.Flow(z, 0.3))
	_, err := reference.Flow(z, 8)
	Fails(t, "the fall takes π/8", err, "singularity after the time 0.392699")
}
