package flow

import (
	"math"

	"github.com/bchcalc/bchcalc/internal/floating/program"
)

// Pullback returns the components of Ψ*α − e^(−σ)α at z, in the order of the coordinates and
// for a move by one of their units, with the size of the largest term in each. Ψ*α comes
// from the Jacobian of one step.
func (m *Model) Pullback(z State[float64], units []float64, h float64) (defects, sizes []float64, err error) {
	ar, n := program.Duals{}, len(z.X)
	action := 0.0 // a term of α in these units, for the components in which all terms are small
	for i := range n {
		action = max(action, units[i]*units[n+i])
	}
	stepper := ModelStepper(m, ar, ar.Of(h))
	for j, unit := range units[:2*n+1] {
		moving := Convert(z, ar.Of)
		flat := moving.Flat()
		flat[j].Slope = unit
		moving.Load(flat)
		sigma, err := stepper.Step(&moving)
		if err != nil {
			return nil, nil, err
		}
		scaled := 0.0
		if j < n {
			scaled = -z.P[j] * unit * math.Exp(-sigma.Value)
		} else if j == 2*n {
			scaled = unit * math.Exp(-sigma.Value)
		}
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
