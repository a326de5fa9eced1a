package trial

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
)

// tableau is an explicit Runge–Kutta method on the sum of the terms.
type tableau struct {
	field *program.Program
	rows  [][]float64
	used  []int // the stages on which the new state depends
}

// Tableau returns the explicit Runge–Kutta method whose rows are those of A, and then b.
// A stage that serves only an embedded row, or the next step, is left out.
func (s *System) Tableau(rows [][]float64) Method {
	stages := len(rows) - 1
	needed := []int{stages}
	for j := stages - 1; j >= 0; j-- {
		if slices.ContainsFunc(needed, func(i int) bool { return rows[i][j] != 0 }) {
			needed = append(needed, j)
		}
	}
	slices.Reverse(needed)
	return &tableau{s.field, rows, needed[:len(needed)-1]}
}

func (t *tableau) Work() int { return max(1, len(t.used)) }

func (t *tableau) End(ctx context.Context, start flow.State[float64], time float64, steps int) []float64 {
	z, h := start.Flat(), time/float64(steps)
	machine, slopes := program.NewMachine(program.Float64{}, t.field), make([][]float64, len(t.used))
	for k := range slopes {
		slopes[k] = make([]float64, len(z))
	}
	// The increment is summed first, so that the state is rounded once.
	increment := make([]float64, len(z))
	move := func(to, row []float64, known int) {
		clear(increment)
		for k, stage := range t.used[:known] {
			if row[stage] != 0 {
				floats.AddScaled(increment, h*row[stage], slopes[k])
			}
		}
		floats.AddTo(to, z, increment)
	}
	step := func() bool {
		for k, stage := range t.used {
			move(machine.Values[:len(z)], t.rows[stage], k)
			machine.Run()
			for i := range z {
				slopes[k][i] = machine.Output(i)
			}
		}
		move(z, t.rows[len(t.rows)-1], len(t.used))
		return program.IsFinite(floats.Sum(z))
	}
	if !repeat(ctx, steps, step) {
		return nil
	}
	return z
}
