package race_test

import (
	"errors"
	"math"
	"testing"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/race"
)

// Each system has a known solution, against which the choice is run anew.
func TestChoiceMeetsItsTolerance(t *testing.T) {
	frequency := math.Sqrt(0.99)
	for name, c := range map[string]struct {
		system     *bracket.System
		start      numeric.State
		time, want float64
	}{
		"oscillator": {Must(bracket.Master("p^2/2", "x^2/2", "0", bracket.Dim(1))), numeric.State{X: []float64{1}, P: []float64{0}}, 30, math.Cos(30)},
		"damped": {
			Must(bracket.Master("p^2/2", "x^2/2", "s/5", bracket.Dim(1))), numeric.State{X: []float64{1}, P: []float64{-0.1}},
			10, math.Exp(-1) * math.Cos(10*frequency),
		},
		"Kepler": {Must(bracket.Master("|p|^2/2", "-1/|x|", "0", bracket.Dim(2))), numeric.State{X: []float64{0.4, 0}, P: []float64{0, 2}}, 5 * math.Pi, -1.6},
		"separatrix": {
			Must(bracket.Master("p^2/2", "-cos(x)", "0", bracket.Dim(1))), numeric.State{X: []float64{0}, P: []float64{2}},
			4, 4*math.Atan(math.Exp(4)) - math.Pi,
		},
		"rotation": {Must(bracket.NewFields([]string{"A: u' = 1000*v", "B: v' = -u/1000"})), numeric.State{X: []float64{1e6, 0}}, 7, 1e6 * math.Cos(7)},
	} {
		const tolerance = 1e-8
		choices := Must(race.Choose(t.Context(), c.system, nil, c.start, c.time, tolerance))
		best, z := choices[0], c.start.Clone()
		integrator, size := Must(numeric.New(Must(c.system.Nest(best.Nest...)), Must(scheme.Parse(best.Name)), c.time/float64(best.Steps))), math.Abs(z.X[0])
		for range best.Steps {
			Must(integrator.Step(&z))
			size = max(size, math.Abs(z.X[0]))
		}
		if miss := math.Abs(z.X[0] - c.want); miss > tolerance*size || best.Work > choices[1].Work {
			t.Errorf("%s: %+v misses by %g", name, choices, miss)
		}
	}
}

func TestToleranceBelowRoundingIsOutOfReach(t *testing.T) {
	pendulum := Must(bracket.Master("p^2/2", "-cos(x)", "0", bracket.Dim(1)))
	_, err := race.Choose(t.Context(), pendulum, nil, numeric.State{X: []float64{2}, P: []float64{0}}, 20, 1e-19)
	Equal(t, "out of reach", true, errors.Is(err, race.ErrOutOfReach))
}
