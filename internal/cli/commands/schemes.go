package commands

import (
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/bch/design"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/cli/figure"
	"github.com/bchcalc/bchcalc/internal/cli/report"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/numeric"
)

func (a *app) schemesCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "schemes [SCHEME...]",
		Short: "List the named schemes, or race some on your system",
		Long: `List the named schemes, with their orders, stages, efficiencies and sources. Given schemes and
terms, measure their errors after --time (default 10) at equal work, against the true flow.`,
		Example: `  bchcalc schemes --norm ostmeyer
  bchcalc schemes strang bm4 bm6 --potential '1-cos(x)' --damping 's/10' --plot race.svg
  bchcalc order blanes-moan4 --format json    # one scheme, with its weights`,
	}
	r := a.newProblemFlags(command).withKinds().withRun()
	for _, name := range []string{"scheme", "scheme-file", "step", "steps"} {
		fault.Check(command.Flags().MarkHidden(name))
	}
	norm, format := addNorm(command), addFormat(command, "text", "json")
	command.RunE = a.action(func(w io.Writer, args []string) {
		if r.given("scheme", "scheme-file", "step", "steps") || len(args) == 0 && (r.hasTerms() || r.given("plot", "time", "x0", "p0")) {
			fault.Raisef("name the schemes to compare as arguments; their steps are chosen for equal work:\n%s", command.Example)
		}
		if len(args) == 0 {
			report.Schemes(w, format.value, a.catalogue(design.Norm(norm.value)))
			return
		}
		draw, race := a.plotter(r.plot), r.race(args)
		if format.value == "json" {
			race.JSON(w)
		} else {
			race.Text(w)
		}
		draw(func() []figure.Panel {
			panel := figure.Panel{Title: "Error against work", XLabel: "work: stages × steps", YLabel: "error of the final state", LogX: true, LogY: true}
			for _, runner := range race.Runners {
				panel.Lines = append(panel.Lines, figure.Line{Label: runner.Name, X: runner.Work, Y: runner.Errors, Marked: true})
			}
			return []figure.Panel{panel}
		})
	})
	return command
}

func (a *app) catalogue(norm design.Norm) (list []report.Listed) {
	for _, entry := range scheme.Catalogue() {
		terms := entry.Terms
		if terms == nil {
			terms = []string{"A", "B"}
		}
		stages := fault.Must(fault.Must(scheme.Parse(entry.Name)).Stages(terms))
		efficiency, err := design.Efficiency(work.Quiet(a.ctx), stages, entry.Order, norm, nil)
		fault.Check(a.ctx.Err())
		if err != nil { // the norm does not exist for this order
			efficiency = math.NaN()
		}
		list = append(list, report.Listed{Entry: entry, StageCount: design.StageCount(stages), Efficiency: efficiency})
	}
	return list
}

// race runs each scheme to the same time with about the same budgets of work.
func (r *runFlags) race(names []string) report.Race {
	race := report.Race{Time: 10}
	if r.given("time") {
		race.Time = number("time", r.time)
	}
	if race.Time == 0 {
		fault.Raisef("--time cannot be 0")
	}
	for budget := 105.0; budget < 30_000; budget *= 2 {
		race.Budgets = append(race.Budgets, budget*math.Ceil(math.Abs(race.Time)/10))
	}
	var truth []float64
	for _, name := range names {
		setup := r.setup([]string{name})
		start, _ := r.start(setup.System)
		if truth == nil {
			if setup.Defaults != nil {
				r.console.note("running with the defaults " + strings.Join(setup.Defaults, "; ") + " (--set chooses others)")
			}
			for _, exact := range fault.Must(numeric.Reference(r.ctx, setup.System, start, race.Time)).Coordinates {
				value, _ := exact.Float64()
				truth = append(truth, value)
			}
		}
		runner := report.Runner{Name: name, StageCount: design.StageCount(splitting.Bind(setup.System, setup.Scheme).Stages)}
		for _, budget := range race.Budgets {
			steps := max(1, math.Round(budget/float64(runner.StageCount)))
			runner.Work = append(runner.Work, steps*float64(runner.StageCount))
			runner.Errors = append(runner.Errors, r.finalError(setup, start.Clone(), race.Time, int(steps), truth))
		}
		race.Runners = append(race.Runners, runner)
	}
	return race
}

// finalError is NaN where the steps are too long for the orbit to survive.
func (r *runFlags) finalError(setup report.Setup, z numeric.State, time float64, steps int, truth []float64) float64 {
	integrator := fault.Must(numeric.New(setup.System, setup.Scheme, time/float64(steps)))
	for range steps {
		fault.Check(r.ctx.Err())
		if _, err := integrator.Step(&z); err != nil {
			return math.NaN()
		}
	}
	return floats.Distance(slices.Concat(z.X, z.P, []float64{z.S}), truth, 2)
}
