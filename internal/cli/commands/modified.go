package commands

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/cli/report"
	"github.com/bchcalc/bchcalc/modified"
)

func (a *app) modifiedCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "modified [SCHEME]",
		Short: "Derive the modified Hamiltonian and the conformal rate of a scheme",
		Example: `  bchcalc modified strang --damping='beta(x)s'
  bchcalc modified 'V(a) K(1/2) V(1-2a) K(1/2) V(a)' --damping=0 --order 4
  bchcalc modified --term 'A=x*p^2+s' --term 'B=x^2*s*p' --scheme 'A B' --order 4 --format sympy`,
		Args: takes(0, 1, "one scheme"),
	}
	p := a.newProblemFlags(command).withTerms().withKinds().withScheme()
	order := command.Flags().Int("order", 0, "derive through h^`N` (default: through the first correction)")
	sigma := command.Flags().Bool("sigma", false, "also derive the exponent σ of one step (default: in text and JSON up to order 4)")
	time := command.Flags().String("time", "", "with --operator and --tolerance, give the steps needed for the time `T`")
	tolerance := command.Flags().String("tolerance", "", "the error `E` allowed after --time")
	chosen := addFormat(command, report.ModifiedFormats.Names()...)

	command.RunE = a.action(func(w io.Writer, args []string) {
		format := report.ModifiedFormats.Named(chosen.value)
		m := &report.Modified{Scheme: p.readScheme(args), Brief: !p.given("order")}
		m.System = p.readSystem(m.Scheme, 0)
		if m.System.Space().Dim == 0 && format.NeedsComponents {
			m.System = p.readSystem(m.Scheme, 1)
		}
		m.Splitting = p.bind(m.System, m.Scheme, args)
		m.Splitting.Stages = weights.MultiplyOut(m.Splitting.Stages)
		traits := m.Splitting.Structure.Traits()
		if *sigma && !traits.HasAction {
			fault.Raisef("--sigma is for contact terms")
		}
		var duration, allowed float64
		if p.given("time", "tolerance") {
			if !traits.IsOperator || !p.given("time") || !p.given("tolerance") || !format.IsReport {
				fault.Raisef("--time and --tolerance go together, with --operator and the format text or json")
			}
			duration, allowed = number("time", *time), number("tolerance", *tolerance)
			if allowed <= 0 {
				fault.Raisef("--tolerance must be positive")
			}
		}
		if *order >= 10 {
			a.front.ExpectLargeHeap(a.ctx)
		}
		if p.given("order") {
			m.Series = fault.Must(modified.Derive(a.ctx, m.System, m.Scheme, *order))
		} else {
			m.Series = fault.Must(modified.Leading(a.ctx, m.System, m.Scheme))
		}
		if format.IsReport {
			m.Exactness = fault.Must(m.Series.Exactness(a.ctx))
			stages, terms, _ := m.Splitting.Graded()
			m.Accuracy = fault.Must(bch.Audit{Stages: stages, Terms: terms, OrderOnly: true}.Order(a.ctx))
		}
		if format.IsReport && traits.IsOperator {
			m.Budget = a.trotterBudget(m.Series, duration, allowed)
		}
		isShort := traits.HasAction && m.Series.Order() <= 4 && (!m.Brief || m.Series.Order() <= 2 || format.Name == "json")
		if *sigma || !p.given("sigma") && format.IsReport && isShort {
			m.Sigma = fault.Must(m.Series.Sigma(a.ctx))
		}
		if note := m.ResidueNote(); note != "" && format.Name != "text" {
			a.console.note(note)
		}
		format.Write(m, a.ctx, w)
	})
	return command
}
