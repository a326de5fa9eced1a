package flow

import (
	"math"
	"testing"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func oscillator() (*Reference[float64], *State[float64]) {
	model := NewModel(Must(bracket.New([]string{"A=p^2/2+x^2/2"}, bracket.Dim(1))), scheme.LieTrotter(), nil)
	field := model.Builder().Compile(model.Field(model.Terms[0])...)
	return NewReference(program.Float64{}, field, 0), &State[float64]{X: []float64{1}, P: []float64{0}}
}

func TestTooLongATimeIsNoBlowUp(t *testing.T) {
	defer ring.Begin().End(nil)
	reference, z := oscillator()
	reference.MostSubsteps = 100
	_, err := reference.Flow(z, 1e6)
	Fails(t, "a million radians", err, "the time is too long")
}

func TestProgressIsTheShareOfTheTime(t *testing.T) {
	defer ring.Begin().End(nil)
	reference, z := oscillator()
	meter := new(work.Meter)
	reference.Context = work.WithMeter(t.Context(), meter)
	reference.Announce(4)
	Must(reference.Flow(z, 100))
	Equal(t, "the share", 0.25, float64(meter.Current().Done())/meter.Current().Total())
	Equal(t, "the orbit", true, math.Abs(z.X[0]-math.Cos(100)) < 1e-12)
}
