package commands

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/cli/report"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
	"github.com/bchcalc/bchcalc/race"
	"github.com/bchcalc/bchcalc/trotter"
)

func operatorKind() kind {
	k := otherKind("operator", (*problemFlags).readOperators, "split")
	read := k.read
	k.read = func(p *problemFlags, s scheme.Scheme, dim int, extra []string) *bracket.System {
		system := read(p, s, dim, extra)
		// On one term every scheme is exact, which is not what its user asks.
		if !p.given("split") && len(p.operators) == 1 && s.Sweeps() && len(system.Parts(system.Hamiltonian())) > 1 {
			p.console.note("a lone operator is split into its strings; --split groups is the other way")
			return fault.Must(system.With(bracket.SplitInto(bracket.Strings)))
		}
		return system
	}
	k.complete, k.choose, k.export, k.orderOfReport = (*modifiedFlags).addBudget, (*runFlags).chooseProduct, (*orbitFlags).circuit, (*modifiedFlags).affordableOrder
	return k
}

func (p *problemFlags) readOperators(opts ...bracket.Option) (*bracket.System, error) {
	if p.given("split") {
		opts = append(opts, bracket.SplitInto(bracket.Splitting(p.split.value)))
	}
	return bracket.NewOperators(p.definitions(p.operators), opts...)
}

// affordableOrder leaves out the corrections of H̃ where only a count is asked for, and they would take longer than it.
func (f *modifiedFlags) affordableOrder(m *report.Modified) (order int, isChosen bool) {
	const mostWork = 3e7
	if !f.given("time", "tolerance") {
		return 0, false
	}
	cost := 0.0
	_ = fault.Try(func() { // where the bound has an obstacle, the estimate needs the correction
		stages, terms, _ := m.Splitting.ForOrder()
		cost = pauli.New(m.Splitting).Cost(1 + fault.Must(bch.Audit{Stages: stages, Terms: terms, OrderOnly: true}.Order(f.ctx)).Order)
	})
	if cost > mostWork {
		f.console.note("the corrections of H̃ are many, and left out; --order asks for them")
	}
	return 0, cost > mostWork
}

// addBudget bounds the error of a step, and counts the steps for a time.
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
	m.Budget, b.Inexact = b, fault.Must(trotter.Inexact(m.System))
	if b.Tolerance > 0 {
		f.count(m, b)
	}
	var err error
	b.Bound, err = m.Series.ErrorBound(f.ctx)
	fault.Check(f.ctx.Err())
	if err != nil {
		b.Obstacle = err.Error()
	}
}

// count falls back on an estimate for a scheme that the bound does not cover.
func (f *modifiedFlags) count(m *report.Modified, b *report.Budget) {
	count, err := trotter.Steps(f.ctx, m.System, m.Scheme, b.Goal)
	if err == nil {
		b.Count = &count
		return
	}
	first, found := m.Series.FirstCorrection()
	if f.ctx.Err() != nil || errors.Is(err, trotter.ErrOutOfReach) || m.Accuracy.Order == 0 || !found || first == 0 || math.IsNaN(b.Sizes[first]) {
		fault.Raise(err)
	}
	b.Estimate = trotter.Estimate(b.Sizes[first], first, b.Time, b.Tolerance)
}

func (r *runFlags) chooseProduct(w io.Writer, format string, names []string, tolerance float64) {
	if r.given("split", "nest", "x0", "t0") {
		fault.Raisef("on operators, schemes tries each way to split, and takes no --split, --nest or start")
	}
	var schemes []scheme.Scheme
	for _, name := range names {
		schemes = append(schemes, r.readScheme([]string{name}))
	}
	products := report.Products{Goal: trotter.Goal{Time: number("time", r.time), Tolerance: tolerance}}
	products.List = fault.Must(race.ChooseProduct(r.ctx, r.readSystem(scheme.Scheme{}, 0), schemes, products.Goal))
	best := products.List[0]
	words := []string{"run", best.Name, "--steps", fmt.Sprintf("%.0f", best.Steps), "--format", "qasm"}
	if best.Splitting != bracket.AsTyped {
		words = append(words, "--split", string(best.Splitting))
	}
	products.Command = r.commandLine(words)
	report.Write(r.ctx, w, format, products)
}

func (o *orbitFlags) circuit(args []string) report.Stepper {
	s := o.readScheme(args)
	system := o.readSystem(s, 0)
	o.bind(system, s, args)
	if !o.given("steps", "step", "time") {
		o.console.note("the circuit has 100 steps of 0.1; --time and --steps choose others")
	}
	step, steps := o.schedule()
	return report.Stepper{Circuit: func(w io.Writer) error { return trotter.Circuit(w, system, s, step, steps) }}
}
