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

	"github.com/bchcalc/bchcalc/cmd/internal/figure"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/design"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/race"
	"github.com/bchcalc/bchcalc/rule"
)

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
  bchcalc order blanes-moan4 --format json    # one scheme, with its weights`,
	}
	r := a.newProblemFlags(command).withKinds().withRules().withRun()
	for _, name := range []string{"scheme", "scheme-file", "step", "steps"} {
		fault.Check(command.Flags().MarkHidden(name))
	}
	tolerance := command.Flags().String("tolerance", "", "choose the cheapest scheme whose error at --time is within `E`")
	norm, format := addNorm(command), addFormat[report.Catalogue](command)
	command.RunE = a.action(func(w io.Writer, args []string) {
		if r.given("step-name", "state") && !r.given("rule") {
			fault.Raisef("--step-name and --state are for --rule")
		}
		if r.given("tolerance") {
			if !r.given("time") || !r.hasTerms() || r.given("scheme", "scheme-file", "step", "steps", "plot") {
				fault.Raisef("--tolerance takes a system and --time, and chooses the scheme and its steps; it draws no plot")
			}
			r.kind().choose(r, w, format.value, args, number("tolerance", *tolerance))
			return
		}
		isListing := len(args) == 0 && !r.given("rule", "tableau")
		hasProblem := r.hasTerms() || r.given("plot", "time", "x0", "p0")
		if r.given("scheme", "scheme-file", "step", "steps") || isListing && hasProblem {
			fault.Raisef("name the schemes to compare as arguments; their steps are chosen for equal work:\n%s", command.Example)
		}
		if isListing {
			listed := fault.Must(race.Catalogue(a.ctx, design.Norm(norm.value)))
			report.Write(a.ctx, w, format.value, report.Catalogue(listed))
			return
		}
		draw, race := a.plotter(r.plot), r.race(args)
		report.Write(a.ctx, w, format.value, race)
		draw(func() []figure.Panel {
			panel := figure.Panel{
				Title: "Error against work", XLabel: "work: forces", YLabel: "error of the final state",
				LogX: true, LogY: true,
			}
			for _, runner := range race.Runners {
				panel.Lines = append(panel.Lines, figure.Line{Label: runner.Name, X: runner.Work, Y: runner.Errors, Marked: true})
			}
			return []figure.Panel{panel}
		})
	})
	return command
}

// race runs each method to the same time with about the same budgets of work.
func (r *runFlags) race(names []string) report.Race {
	entered, _ := r.readRace(names)
	for i, name := range names {
		entered.Methods[i].Name = name
	}
	return report.Race{Table: fault.Must(entered.Table(r.ctx))}
}

// readRace reads the system, its start and the methods: those with these names, then that of --tableau and of --rule.
func (r *runFlags) readRace(names []string) (_ race.Race, defaults []string) {
	isTableau := func(name string) bool {
		_, ok := race.NamedTableau(name)
		return ok
	}
	var rival *rule.Rule
	if r.given("rule") {
		rival = r.readRule(r.rule, 0, nil) // with its functions unset, since the race counts their evaluations
		r.dampLike(rival)
	}
	setup := r.setupFor(slices.DeleteFunc(slices.Clone(names), isTableau))
	r.noteDefaults(setup.Defaults)
	entered := race.Race{System: setup.System, Time: number("time", cmp.Or(r.time, "10"))}
	entered.Start, _ = r.start(setup.System)
	for _, name := range names {
		method, ok := race.NamedTableau(name)
		if !ok {
			method = race.OfScheme(r.readScheme([]string{name}, setup.Defaults...))
		}
		entered.Methods = append(entered.Methods, method)
	}
	if r.given("tableau") {
		entered.Methods = append(entered.Methods, race.OfTableau(label(r.tableau, "tableau"), r.readTableau(r.tableau)))
	}
	if rival != nil {
		entered.Methods = append(entered.Methods, r.racingRule(rival, setup))
	}
	return entered, setup.Defaults
}

// label is what a flag's method is called: its name or file, and not its whole text.
func label(value, otherwise string) string {
	if isPlainWord(value) && !strings.Contains(value, "=") {
		return value
	}
	return otherwise
}

// racingRule gives a rule the settings of the system.
func (r *runFlags) racingRule(rival *rule.Rule, setup report.Setup) race.Method {
	r.warnOfRule(rival)
	return race.OfRule(label(r.rule, "rule"), rival, append(r.definitions(r.settings), setup.Defaults...)...)
}

// chooseByOrbit finds the cheapest method for a system that has orbits.
func (r *runFlags) chooseByOrbit(w io.Writer, format string, names []string, tolerance float64) {
	entered, defaults := r.readRace(names)
	choices := report.Choices{Time: entered.Time, Tolerance: tolerance, IsOpen: entered.Methods == nil}
	var err error
	choices.List, err = entered.Choose(r.ctx, tolerance)
	if !errors.Is(err, race.ErrOutOfReach) {
		fault.Check(err)
		choices.Command = r.commandFor(choices.List[0], entered, defaults)
	}
	report.Write(r.ctx, w, format, choices)
	if err != nil {
		fault.Raise(failed{err})
	}
}

// commandFor returns the command that runs a choice. That of a tableau or a rule states the start,
// the dimension and the defaults, since run would choose others for it than for a scheme.
func (r *runFlags) commandFor(best race.Choice, entered race.Race, defaults []string) string {
	words := []string{"--steps", fmt.Sprint(best.Steps)}
	if best.Kind == race.Scheme {
		words = append([]string{"run", best.Name, "--nest", strings.Join(best.Nest, ",")}, words...)
		return r.commandLine(words, "tableau", "rule", "step-name", "state")
	}
	for _, setting := range slices.Concat(defaults, best.Settings) {
		words = append(words, "--set="+setting)
	}
	if best.Kind == race.Rule {
		return r.ruleCommand(best, words)
	}
	name := best.Name
	if r.given("tableau") && name == label(r.tableau, "tableau") {
		name = r.tableau
	}
	return r.tableauCommand(entered, append([]string{"run", "--tableau", name}, words...))
}

// ruleCommand leaves out the system, which the rule and its settings stand for.
func (r *runFlags) ruleCommand(best race.Choice, stated []string) string {
	words := slices.Concat([]string{"run"}, stated, []string{"--x0=" + commaList(best.Start)})
	if best.Dim > 1 {
		words = append(words, fmt.Sprint("--dim=", best.Dim))
	}
	var leftOut []string
	r.command.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains([]string{"rule", "step-name", "state", "set", "time"}, flag.Name) {
			leftOut = append(leftOut, flag.Name)
		}
	})
	return r.commandLine(words, leftOut...)
}

func (r *runFlags) tableauCommand(entered race.Race, words []string) string {
	system, start := entered.System, entered.Start
	if dim := system.Space().Dim; dim > 1 && start.P != nil && !r.given("dim", "particles") {
		words = append(words, fmt.Sprint("--dim=", dim))
	}
	leftOut := []string{"tableau", "rule", "step-name", "state", "mirror", "share"}
	keepsAction := start.S != 0 && bridge.Poly(system.Hamiltonian()).DependsOn(contact.S)
	if r.given("x0") && !keepsAction && !slices.Contains(system.Coordinates(), "t") {
		return r.commandLine(words, leftOut...)
	}
	words = append(words, "--x0="+commaList(start.X))
	if keepsAction { // it follows the momenta in the state
		start.P = append(slices.Clone(start.P), start.S)
	}
	if start.P != nil {
		words = append(words, "--p0="+commaList(start.P))
	}
	return r.commandLine(words, append(leftOut, "x0", "p0", "s0", "t0")...)
}

func commaList(values []float64) string {
	return strings.Join(list.Map(values, func(value float64) string { return fmt.Sprint(value) }), ",")
}

// isPlainWord reports whether a shell needs no quotes around a word.
func isPlainWord(word string) bool {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.,/=@+-"
	return word != "" && strings.Trim(word, plain) == ""
}

// commandLine returns a command for a shell: these words, and the given flags that describe the system and its start,
// except those that are to be left out.
func (r *runFlags) commandLine(words []string, leftOut ...string) string {
	leftOut = append(leftOut, "tolerance", "format", "output", "norm", "nest", "split", "terms")
	r.command.Flags().Visit(func(flag *pflag.Flag) {
		if slices.Contains(leftOut, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if repeated, ok := flag.Value.(pflag.SliceValue); ok {
			values = repeated.GetSlice()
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
