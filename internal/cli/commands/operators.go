package commands

import (
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/cli/report"
)

func (p *problemFlags) readOperators(opts ...bracket.Option) (*bracket.System, error) {
	return bracket.NewOperators(p.definitions(p.operators), opts...)
}

// addBudget bounds the error of a step. The steps for a time need the bound, so then its lack is an error.
func (f *modifiedFlags) addBudget(m *report.Modified, format report.Format) {
	f.refuseSigma()
	b := new(report.Budget)
	if f.given("time", "tolerance") {
		if !f.given("time") || !f.given("tolerance") || !format.IsReport {
			fault.Raisef(budgetUsage)
		}
		b.Time, b.Tolerance = number("time", f.time), number("tolerance", f.tolerance)
		if b.Tolerance <= 0 {
			fault.Raisef("--tolerance must be positive")
		}
	}
	if !format.IsReport {
		return
	}
	for k := range m.Series.Order() + 1 {
		b.Sizes = append(b.Sizes, m.Series.Size(k))
	}
	bound, err := m.Series.ErrorBound(f.ctx)
	fault.Check(f.ctx.Err())
	switch {
	case err != nil && b.Tolerance > 0:
		fault.Raise(err)
	case err != nil:
		b.Obstacle = err.Error()
	case b.Tolerance > 0:
		b.Steps = bound.Steps(b.Time, b.Tolerance)
	}
	b.Constant, b.Power, m.Budget = bound.Constant, bound.Power, b
}
