package main

import (
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/internal/fault"
	"github.com/bchcalc/bchcalc/internal/report"
	"github.com/bchcalc/bchcalc/internal/rounding"
	"github.com/bchcalc/bchcalc/modified"
)

func (a *app) orderCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "order SCHEME",
		Short: "Audit a scheme: its true order, and the conditions that limit it",
		Example: `  bchcalc order yoshida6
  bchcalc order --scheme-file weights.csv --expect-order 4
  bchcalc order 'V(a) K(1/2) V(1-2a) K(1/2) V(a)'
  bchcalc order rkn6b --damping=0`,
		Args: takes(0, 1, "one scheme"),
	}
	p := a.newProblemFlags(command).withTerms().withScheme()
	tolerance := command.Flags().Float64("tolerance", 0, "the largest residual `R` that counts as zero (default: from the digits of the weights)")
	expected := command.Flags().Int("expect-order", 0, "exit with 1 below order `N`, and list the conditions up to it")
	small := command.Flags().String("small", "", "the small `TERM` for the generalised order (default: the second of two)")
	format := addFormat(command, "text", "json")

	command.RunE = a.action(func(w io.Writer, args []string) {
		if len(args) == 0 && !p.given("scheme", "scheme-file") || *expected < 0 {
			fault.Raisef("order takes a scheme, and an expected order that is not negative, as in:\n%s", command.Example)
		}
		o := &report.Order{Scheme: p.readScheme(args), Expected: *expected}
		audit := bch.Audit{Terms: p.genericTerms(o.Scheme)}
		if p.hasTerms() {
			o.System = p.readSystem(o.Scheme, 0)
			sp := p.bind(o.System, o.Scheme, args)
			audit.Terms, audit.Stages = sp.Names, sp.Stages
		} else {
			audit.Stages = p.stages(o.Scheme, audit.Terms)
			p.warnOfUnusedSettings(append(args, p.scheme)...)
		}
		if p.given("tolerance") {
			audit.Tolerance = tolerance
		}
		o.Stages, o.Accuracy = audit.Stages, fault.Must(audit.Order(a.ctx))

		symbolic := math.IsNaN(o.Accuracy.Norm)
		if o.Small = *small; o.Small == "" && len(audit.Terms) == 2 && !symbolic && o.Accuracy.Order > 0 && !o.Accuracy.AtLeast {
			o.Small = audit.Terms[1]
		}
		if o.Small != "" {
			o.Generalised = fault.Must(audit.GeneralisedOrder(a.ctx, o.Small))
		}
		if o.System != nil && (o.Accuracy.Order > 0 || p.bind(o.System, o.Scheme, args).HoldsStep()) {
			series := fault.Must(modified.Leading(a.ctx, o.System, rounding.ShortScheme(o.Scheme, o.Stages)))
			first, found := series.FirstCorrection()
			if o.OnTerms, o.TermsAtLeast = max(first, o.Accuracy.Order), !found; !found {
				o.OnTerms = max(o.OnTerms, series.Order()+1)
			}
		}
		if symbolic || o.Missed() {
			o.Conditions = fault.Must(audit.Conditions(a.ctx, max(*expected, o.Accuracy.Order+1)))
		}

		if format.value == "json" {
			o.JSON(w)
		} else {
			o.Text(w)
		}
		if o.Missed() {
			failf("the order is %d, and %d was expected", max(o.Accuracy.Order, o.OnTerms), *expected)
		}
	})
	return command
}
