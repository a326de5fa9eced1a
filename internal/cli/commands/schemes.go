package commands

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/bchcalc/bchcalc/bch/design"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/cli/figure"
	"github.com/bchcalc/bchcalc/internal/cli/report"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/race"
)

func (a *app) schemesCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "schemes [SCHEME...]",
		Short: "List the named schemes, or choose one for your system",
		Long: `List the named schemes, with their orders, stages, efficiencies and sources. Given schemes and
terms, measure their errors after --time (default 10) at equal work, against the true flow.
With --tolerance, name the scheme, the nesting and the steps that reach it with the least work.`,
		Example: `  bchcalc schemes --norm ostmeyer
  bchcalc schemes strang bm4 bm6 --potential '1-cos(x)' --damping 's/10' --plot race.svg
  bchcalc schemes --potential '1-cos(x)' --damping 0 --x0 2 --time 20 --tolerance 1e-8
  bchcalc order blanes-moan4 --format json    # one scheme, with its weights`,
	}
	r := a.newProblemFlags(command).withKinds().withRun()
	for _, name := range []string{"scheme", "scheme-file", "step", "steps"} {
		fault.Check(command.Flags().MarkHidden(name))
	}
	tolerance := command.Flags().String("tolerance", "", "choose the cheapest scheme whose error at --time is within `E`")
	norm, format := addNorm(command), addFormat[report.Catalogue](command)
	command.RunE = a.action(func(w io.Writer, args []string) {
		if r.given("tolerance") {
			if !r.given("time") || !r.hasTerms() || r.given("scheme", "scheme-file", "step", "steps", "plot") {
				fault.Raisef("--tolerance takes a system and --time, and chooses the scheme and its steps; it draws no plot")
			}
			r.kind().choose(r, w, format.value, args, number("tolerance", *tolerance))
			return
		}
		if r.given("scheme", "scheme-file", "step", "steps") || len(args) == 0 && (r.hasTerms() || r.given("plot", "time", "x0", "p0")) {
			fault.Raisef("name the schemes to compare as arguments; their steps are chosen for equal work:\n%s", command.Example)
		}
		if len(args) == 0 {
			listed := fault.Must(race.Catalogue(a.ctx, design.Norm(norm.value)))
			report.Write(a.ctx, w, format.value, report.Catalogue(listed))
			return
		}
		draw, race := a.plotter(r.plot), r.race(args)
		report.Write(a.ctx, w, format.value, race)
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

// race runs each scheme to the same time with about the same budgets of work.
func (r *runFlags) race(names []string) report.Race {
	setup, schemes := r.entrants(names)
	start, _ := r.start(setup.System)
	table := fault.Must(race.Run(r.ctx, setup.System, schemes, start, number("time", cmp.Or(r.time, "10"))))
	for i, name := range names {
		table.Runners[i].Name = name
	}
	return report.Race{Table: table}
}

// entrants reads the system and the schemes to compare on it.
func (r *runFlags) entrants(names []string) (setup report.Setup, schemes []scheme.Scheme) {
	setup = r.setupFor(names)
	for _, name := range names {
		schemes = append(schemes, r.readScheme([]string{name}, setup.Defaults...))
	}
	r.noteDefaults(setup)
	return setup, schemes
}

// chooseByOrbit finds the cheapest scheme for a system that has orbits.
func (r *runFlags) chooseByOrbit(w io.Writer, format string, names []string, tolerance float64) {
	setup, schemes := r.entrants(names)
	start, _ := r.start(setup.System)
	choices := report.Choices{Time: number("time", r.time), Tolerance: tolerance}
	var err error
	choices.List, err = race.Choose(r.ctx, setup.System, schemes, start, choices.Time, tolerance)
	if !errors.Is(err, race.ErrOutOfReach) {
		fault.Check(err)
		best := choices.List[0]
		choices.Command = r.commandLine([]string{"run", best.Name, "--nest", strings.Join(best.Nest, ","), "--steps", fmt.Sprint(best.Steps)})
	}
	report.Write(r.ctx, w, format, choices)
	if err != nil {
		fault.Raise(failed{err})
	}
}

// isPlainWord reports whether a shell needs no quotes around a word.
func isPlainWord(word string) bool {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.,/=@+-"
	return word != "" && strings.Trim(word, plain) == ""
}

// commandLine returns a command for a shell: these words, and the given flags that describe the system and its start.
func (r *runFlags) commandLine(words []string) string {
	r.command.Flags().Visit(func(flag *pflag.Flag) {
		if slices.Contains([]string{"tolerance", "format", "output", "norm", "nest", "split", "terms"}, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			words = append(words, "--"+flag.Name+"="+value)
		}
	})
	for i, word := range words {
		head, value := "", word
		if name, rest, ok := strings.Cut(word, "="); ok && strings.HasPrefix(word, "--") {
			head, value = name+"=", rest
		}
		if !isPlainWord(value) {
			words[i] = head + "'" + strings.ReplaceAll(value, "'", `'\''`) + "'"
		}
	}
	return "bchcalc " + strings.Join(words, " ")
}

// setupFor reads the system for several schemes, with defaults for the weights of each.
func (r *runFlags) setupFor(names []string) report.Setup {
	first := min(1, len(names))
	setup := r.setup(names[:first])
	for _, name := range names[first:] {
		for _, setting := range r.setup([]string{name}).Defaults {
			if !slices.ContainsFunc(setup.Defaults, func(other string) bool { return reader.SetName(other) == reader.SetName(setting) }) {
				setup.Defaults = append(setup.Defaults, setting)
			}
		}
	}
	return setup
}
