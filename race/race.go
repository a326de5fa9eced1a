package race

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/trial"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/numeric"
)

// Race takes methods along one orbit. The system must have a dimension, and nothing left unset.
type Race struct {
	System  *bracket.System
	Start   numeric.State
	Time    float64
	Methods []Method
}

// course is a race that is ready to run.
type course struct {
	ctx    context.Context
	trials *trial.System
	orbit  *trial.Orbit
	time   float64
	// doubt is the error of the orbit of a large system, which is followed in float64.
	doubt float64
	// entries holds the contenders of each method.
	entries [][]*contender
}

func (r Race) prepare(ctx context.Context) *course {
	start := flow.State[float64](r.Start)
	c := &course{ctx: ctx, trials: trial.New(r.System, start, r.Time), time: r.Time}
	for _, method := range r.Methods {
		if method.enter == nil {
			fault.Raisef("a method comes from OfScheme, OfTableau or OfRule")
		}
		field := method.enter(ctx, c.trials)
		for _, e := range field {
			e.Name = method.Name
		}
		c.entries = append(c.entries, field)
	}
	if c.trials.IsLarge() {
		c.followCoarsely(start)
	} else {
		c.orbit = fault.Must(trial.Follow(ctx, c.trials, program.Extended{}, start, r.Time))
	}
	// All are measured alike, so s counts for none if a rule does not follow it.
	action := len(c.orbit.Sizes) - 1
	for _, e := range slices.Concat(c.entries...) {
		if e.rule != nil && !slices.Contains(e.rule.Places(), action) {
			c.orbit.Sizes[action] = math.Inf(1)
		}
	}
	return c
}

// errorOf is the one measure of error. It is +Inf where the steps break down.
func (c *course) errorOf(e *contender, steps int) float64 {
	return c.orbit.ErrorOf(c.ctx, e.Method, c.time, steps)
}

// Table holds the errors of several methods at the same budgets of work.
type Table struct {
	Time    float64
	Budgets []float64
	Runners []Runner
}

// Runner is one method of a table. Its Work is the multiple of its Forces that is nearest to each budget.
// An error is NaN where the steps break down.
type Runner struct {
	Name         string
	StageCount   int
	Work, Errors []float64
	Kind         Kind
	// Forces is the work of one step.
	Forces int
}

// Table measures each method at budgets of work that double. A scheme runs in the system's own nesting.
func (r Race) Table(ctx context.Context) (_ *Table, err error) {
	defer ring.Begin().End(&err)
	// The least budget is a multiple of many counts of stages. The budgets are for each started span of time.
	const leastBudget, budgets, span = 105, 9, 10
	c, table := r.prepare(ctx), &Table{Time: r.Time}
	for k := range budgets {
		table.Budgets = append(table.Budgets, float64(int(leastBudget)<<k)*math.Ceil(math.Abs(r.Time)/span))
	}
	table.Runners = make([]Runner, len(c.entries))
	phase := work.BeginSteps(ctx, "racing", float64(len(c.entries))*floats.Sum(table.Budgets))
	work.Each(ctx, len(c.entries), func(_, i int) {
		table.Runners[i] = c.runner(c.entries[i][0], table.Budgets, phase)
	})
	return table, nil
}

func (c *course) runner(e *contender, budgets []float64, phase *work.Phase) Runner {
	runner := Runner{Name: e.Name, StageCount: e.stages, Kind: e.kind, Forces: e.Work()}
	for _, budget := range budgets {
		steps := max(1, int(math.Round((budget-float64(e.Overhead))/float64(e.Work()))))
		size := c.errorOf(e, steps)
		if math.IsInf(size, 0) {
			size = math.NaN()
		}
		runner.Work, runner.Errors = append(runner.Work, float64(e.WorkOf(steps))), append(runner.Errors, size)
		phase.Add(int(budget))
	}
	return runner
}

// Run is Race.Table for schemes.
func Run(
	ctx context.Context, system *bracket.System, schemes []scheme.Scheme, start numeric.State, time float64,
) (*Table, error) {
	return Race{system, start, time, list.Map(schemes, OfScheme)}.Table(ctx)
}
