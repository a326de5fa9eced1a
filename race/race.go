package race

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/bch/design"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/trial"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/numeric"
)

// Table holds the errors of several schemes at the same budgets of work.
type Table struct {
	Time    float64
	Budgets []float64
	Runners []Runner
}

// Runner is one scheme of a race. Its Work is the multiple of its stages that is nearest to each budget.
// An error is the distance of the final state from the true one, and NaN where the steps break down.
type Runner struct {
	Name         string
	StageCount   int
	Work, Errors []float64
}

// Run takes each scheme from the start to the same time, with budgets of work that double.
func Run(ctx context.Context, system *bracket.System, schemes []scheme.Scheme, start numeric.State, time float64) (_ *Table, err error) {
	defer ring.Begin().End(&err)
	if time == 0 {
		fault.Raisef("the time cannot be 0")
	}
	var truth []float64
	for _, exact := range fault.Must(numeric.Reference(ctx, system, start, time)).Coordinates {
		value, _ := exact.Float64()
		truth = append(truth, value)
	}
	table, trials := &Table{Time: time}, trial.New(system, flow.State[float64](start), time)
	for budget := 105.0; budget < 30_000; budget *= 2 {
		table.Budgets = append(table.Budgets, budget*math.Ceil(math.Abs(time)/10))
	}
	for _, s := range schemes {
		stages := flow.NewModel(system, s, nil).Stages
		runner, method := Runner{Name: s.String(), StageCount: design.StageCount(stages)}, trials.Method(stages)
		for _, budget := range table.Budgets {
			steps := max(1, math.Round(budget/float64(runner.StageCount)))
			distance := math.NaN()
			if end := method.End(ctx, flow.State[float64](start), time, int(steps)); end != nil {
				distance = floats.Distance(end, truth, 2)
			}
			runner.Work, runner.Errors = append(runner.Work, steps*float64(runner.StageCount)), append(runner.Errors, distance)
		}
		table.Runners = append(table.Runners, runner)
	}
	return table, nil
}
