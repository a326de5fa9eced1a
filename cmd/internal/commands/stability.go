package commands

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/cmd/internal/figure"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/stability"
)

func (a *app) stabilityCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "stability [SCHEME]",
		Short: "Find the largest step, the best parameters, and the bias under noise",
		Long: `Find what a scheme or a rule does at large steps. An opaque f is taken for the quadratic c·x²/2,
an opaque force for ±c·x, and a tableau alone is tested on x′ = −c·x.
Any other system is linearised at --x0, where it must be at rest; the default is 0.`,
		Example: `  bchcalc stability yoshida4 --damping 0
  bchcalc stability --rule momentum --curvature 1:100 --tune
  bchcalc stability BAOAB --temperature T --curvature c`,
		Args: takes(0, 1, "one scheme"),
	}
	r := a.newProblemFlags(command).withKinds().withRules().withImprovement().withRun().withNoise().withCurvature()
	flags := command.Flags()
	unused := []string{"steps", "time", "t0", "seed", "operator"}
	for _, name := range unused {
		fault.Check(flags.MarkHidden(name))
	}
	tune := flags.Bool("tune", false, "find the step and the free parameters that converge fastest")
	symbolic := flags.Bool("symbolic", false, "give only the formulas, for which no parameter needs a value")
	format := addFormat[*report.Stability](command)
	command.RunE = a.action(func(w io.Writer, args []string) {
		if r.given(unused...) || *tune && r.given("step") || *symbolic && r.given("step", "tune", "plot") {
			fault.Raisef("stability takes at most one of --step, --tune and --symbolic, and no operators, time or seed")
		}
		draw := a.plotter(r.plot)
		question := stability.Question{Tune: *tune, Symbolic: *symbolic}
		if r.given("step") {
			question.Step = a.console.number("step", r.step)
			if question.Step <= 0 {
				fault.Raisef("the step must be positive")
			}
		}
		linearised := r.linearise(args)
		analysis := withHint(linearised.Linear.Analyse(a.ctx, question))
		if r.given("plot") && analysis.Limit == nil {
			analysis.Limit = new(withHint(linearised.Linear.Limit(a.ctx)))
		}
		for _, warning := range analysis.Warnings {
			a.console.warn(warning)
		}
		report.Write(a.ctx, w, format.value, &report.Stability{Linearised: linearised, Analysis: analysis})
		draw(func() []figure.Panel { return figure.Stability(linearised.Linear, *analysis.Limit, analysis.Best) })
	})
	return command
}
