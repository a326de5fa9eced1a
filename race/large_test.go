package race_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/race"
)

// springs joins all pairs of 21 particles, which is the least number whose pairs are kept as a loop.
// From rest, and with its centre at 0, it moves as x·cos(t).
func springs() (*bracket.System, numeric.State) {
	const count = 21
	terms := []string{`V=\sum_{i<j} (x_i-x_j)^2/42`, "K=|p|^2/2"}
	start := numeric.State{X: make([]float64, count), P: make([]float64, count)}
	for i := range start.X {
		start.X[i] = float64(i - count/2)
	}
	return Must(bracket.New(terms, bracket.Particles(count), bracket.Dim(1))), start
}

// The springs are the unit oscillator in each coordinate, and that is small enough for the whole catalogue to climb.
func TestALargeSystemLosesNoWinner(t *testing.T) {
	const time, tolerance = 5, 1e-7
	system, start := springs()
	oscillator := Must(bracket.New([]string{"V=x^2/2", "K=p^2/2"}, bracket.Dim(1)))
	alone := numeric.State{X: []float64{1}, P: []float64{0}}
	chosen := Must(race.Choose(context.Background(), system, nil, start, time, tolerance))[0]
	var rivals []scheme.Scheme
	for _, entry := range scheme.Catalogue() {
		if entry.Terms == nil && entry.Order >= 4 {
			s := Must(scheme.Parse(entry.Name))
			if _, err := numeric.New(oscillator, s, 1); err == nil {
				rivals = append(rivals, s)
			}
		}
	}
	best := Must(race.Choose(context.Background(), oscillator, rivals, alone, time, tolerance))[0]
	if chosen.Work > best.Work || math.IsNaN(chosen.Error) || chosen.Error > tolerance {
		t.Errorf("chose %+v, and on the oscillator %+v wins", chosen, best)
	}
}

// The forces in a lattice cancel at the start and not later, when the momenta pass through 0.
func TestTheTrueOrbitOfALatticeGoesOn(t *testing.T) {
	const count = 27
	terms := []string{`V=\sum_{i<j} 4*(|x_i-x_j|^(-12)-|x_i-x_j|^(-6))`, "K=|p|^2/2"}
	system := Must(bracket.New(terms, bracket.Particles(count), bracket.Dim(3)))
	var start numeric.State
	for i := range count {
		for _, place := range []int{i / 20, i / 4 % 5, i % 4} {
			start.X = append(start.X, 1.1*float64(place))
			start.P = append(start.P, 0.4*math.Sin(float64(len(start.X)*len(start.X))))
		}
	}
	_, err := race.Choose(context.Background(), system, []scheme.Scheme{scheme.Strang()}, start, 2, 0.1)
	Equal(t, "error", nil, err)
}

func TestALargeSystemRefusesAToleranceNearItsRounding(t *testing.T) {
	system, start := springs()
	_, err := race.Choose(context.Background(), system, nil, start, 5, 1e-15)
	Equal(t, "out of reach", true, errors.Is(err, race.ErrOutOfReach))
}
