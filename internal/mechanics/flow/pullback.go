package flow

import (
	"math"

	"github.com/bchcalc/bchcalc/internal/floating/program"
)

// SampledDirections is the number of moves on which Pullback tries a large system.
// A form that is not zero vanishes on almost no move.
const SampledDirections = 2

// Pullback returns the components of Ψ*α − e^(−σ)α at z, in the order of the coordinates and
// for a move by one of their units, with the size of the largest term in each. Ψ*α comes
// from the Jacobian of one step. For a large system the moves are SampledDirections, each in all coordinates at once.
func (m *Model) Pullback(z State[float64], units []float64, h float64) (defects, sizes []float64, err error) {
	ar, n := program.Duals{}, len(z.X)
	action := 0.0 // a term of α in these units, for the components in which all terms are small
	for i := range n {
		action = max(action, units[i]*units[n+i])
	}
	stepper := ModelStepper(m, ar, ar.Of(h))
	for _, move := range m.trialMoves(units[:2*n+1]) {
		moving := Convert(z, ar.Of)
		flat := moving.Flat()
		for j := range flat {
			flat[j].Slope = move[j]
		}
		moving.Load(flat)
		sigma, err := stepper.Step(&moving)
		if err != nil {
			return nil, nil, err
		}
		scaled := move[2*n]
		for j, p := range z.P {
			scaled -= p * move[j]
		}
		scaled *= math.Exp(-sigma.Value)
		pulled := moving.S.Slope
		size := max(action, math.Abs(pulled), math.Abs(scaled))
		for i, x := range moving.X {
			pulled -= moving.P[i].Value * x.Slope
			size = max(size, math.Abs(moving.P[i].Value*x.Slope))
		}
		defects, sizes = append(defects, pulled-scaled), append(sizes, size)
	}
	return defects, sizes, nil
}

func (m *Model) trialMoves(units []float64) (moves [][]float64) {
	if m.IsLarge() {
		for seed := range SampledDirections {
			moves = append(moves, Direction(units, seed))
		}
		return moves
	}
	for j, unit := range units {
		moves = append(moves, make([]float64, len(units)))
		moves[j][j] = unit
	}
	return moves
}
