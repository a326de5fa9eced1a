package commands

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/cmd/internal/figure"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/design"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/race"
)

type schemesFlags struct {
	*runFlags
	tolerance    string
	norm, format *choice
}

// chosenByRace are the flags of a run that this command decides itself.
var chosenByRace = []string{"scheme", "scheme-file", "step", "steps"}

func (a *app) schemesCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "schemes [SCHEME...]",
		Short: "List the named schemes, or choose one for your system",
		Long: `List the named schemes, with their orders, stages, efficiencies and sources. Given methods and
terms, measure their errors after --time (default 10) at equal work, against the true flow.
A method is a scheme, an explicit tableau such as rk4 or that of --tableau, or a --rule.
With --tolerance, name the method, the nesting and the steps that reach it with the least work.`,
		Example: `  bchcalc schemes --norm ostmeyer
  bchcalc schemes strang bm4 bm6 --potential '1-cos(x)' --damping 's/10' --plot race.svg
  bchcalc schemes rk4 dopri5 bm4 --potential '1-cos(x)' --damping 0 --rule velocity-verlet
  bchcalc schemes --potential '1-cos(x)' --damping 0 --x0 2 --time 20 --tolerance 1e-8
  bchcalc schemes BAOAB OBABO --temperature T
  bchcalc order blanes-moan4 --format json    # one scheme, with its weights`,
	}
	s := &schemesFlags{runFlags: a.newProblemFlags(command).withKinds().withRules().withImprovement().withRun()}
	flags := command.Flags()
	for _, name := range chosenByRace {
		fault.Check(flags.MarkHidden(name))
	}
	flags.StringVar(&s.tolerance, "tolerance", "", "choose the cheapest scheme whose error at --time is within `E`")
	flags.StringVar(&s.temperature, "temperature", "", "compare what Langevin schemes sample at the temperature `T`")
	s.norm = addNorm(command)
	s.format = addFormat[report.Catalogue](command)
	command.RunE = a.action(func(w io.Writer, args []string) {
		switch {
		case s.given("step-name", "state") && !s.given("rule"):
			fault.Raisef("--step-name and --state are for --rule")
		case s.isImproved() && len(args) == 0:
			fault.Raisef("--improve and --process are for the schemes that you name as arguments")
		case s.given("temperature"):
			s.compareSamplers(w, args)
		case s.given("tolerance"):
			s.choose(w, args)
		default:
			s.listOrRace(w, args)
		}
	})
	return command
}

func (s *schemesFlags) choose(w io.Writer, names []string) {
	if !s.given("time") || !s.hasTerms() || s.given(chosenByRace...) || s.given("plot") {
		fault.Raisef("--tolerance takes a system and --time, and chooses the scheme and its steps; it draws no plot")
	}
	s.kind().choose(s.runFlags, w, s.format.value, names, s.console.number("tolerance", s.tolerance))
}

// listOrRace races the methods that are given, and lists the catalogue if there are none.
func (s *schemesFlags) listOrRace(w io.Writer, names []string) {
	isListing := len(names) == 0 && !s.given("rule", "tableau")
	hasProblem := s.hasTerms() || s.given("plot", "time", "x0", "p0")
	if s.given(chosenByRace...) || isListing && hasProblem {
		fault.Raisef("name the schemes to compare as arguments; their steps are chosen for equal work:\n%s",
			s.command.Example)
	}
	if isListing {
		listed := fault.Must(race.Catalogue(s.ctx, design.Norm(s.norm.value)))
		report.Write(s.ctx, w, s.format.value, report.Catalogue(listed))
		return
	}
	draw := s.plotter(s.plot)
	result := s.race(names)
	report.Write(s.ctx, w, s.format.value, result)
	draw(func() []figure.Panel { return []figure.Panel{racePanel(result)} })
}

func racePanel(result report.Race) figure.Panel {
	panel := figure.Panel{
		Title: "Error against work", XLabel: "work: forces", YLabel: "error of the final state",
		LogX: true, LogY: true,
	}
	for _, runner := range result.Runners {
		line := figure.Line{Label: runner.Name, X: runner.Work, Y: runner.Errors, Marked: true}
		panel.Lines = append(panel.Lines, line)
	}
	return panel
}
