package commands

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/race"
	"github.com/bchcalc/bchcalc/rule"
)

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
	const defaultTime = "10"
	entered := race.Race{System: setup.System, Time: r.console.number("time", cmp.Or(r.time, defaultTime))}
	entered.Start, _ = r.start(setup.System)
	for _, name := range names {
		entrant, ok := race.NamedTableau(name)
		if !ok {
			entrant = r.racingScheme(setup.System, r.readScheme([]string{name}, setup.Defaults...))
		}
		entered.Methods = append(entered.Methods, entrant)
	}
	if r.given("tableau") {
		entered.Methods = append(entered.Methods, race.OfTableau(label(r.tableau, "tableau"), r.readTableau(r.tableau)))
	}
	if rival != nil {
		entered.Methods = append(entered.Methods, r.racingRule(rival, setup))
	}
	if r.isImproved() && (r.given("rule", "tableau") || slices.ContainsFunc(names, isTableau)) {
		r.console.warn("only the schemes are improved; a tableau or a rule runs as it is, " +
			"since the work of a modifying field cannot be counted in forces")
	}
	if entered.Methods == nil || slices.ContainsFunc(names, func(name string) bool { return !isTableau(name) }) {
		r.warnOfUncountedWork(setup.System)
	}
	return entered, setup.Defaults
}

// racingScheme keeps the name under which a command finds the scheme again.
func (r *runFlags) racingScheme(system *bracket.System, s scheme.Scheme) race.Method {
	entrant := race.OfScheme(r.improved(method.Scheme{System: system, Scheme: s}).(method.Scheme).Scheme)
	entrant.Name = s.String()
	return entrant
}

// warnOfUncountedWork names the terms whose flow costs a scheme far more than the one force that it counts.
func (r *runFlags) warnOfUncountedWork(system *bracket.System) {
	integrator := fault.Must(numeric.New(system, scheme.LieTrotter(), 1))
	for _, name := range system.Names() {
		if integrator.Method(name) == flow.Extrapolated {
			r.console.warn("the flow of " + name + " is " + flow.Extrapolated + ", and the work of a scheme leaves " +
				"that cost out; split the term further, or race tableaux such as rk4 and dopri5")
		}
	}
}

// setupFor reads the system for several schemes, with defaults for the weights of each.
func (r *runFlags) setupFor(names []string) report.Setup {
	first := min(1, len(names))
	setup := r.setup(names[:first])
	for _, name := range names[first:] {
		for _, setting := range r.setup([]string{name}).Defaults {
			if !isSet(setup.Defaults, reader.SetName(setting)) {
				setup.Defaults = append(setup.Defaults, setting)
			}
		}
	}
	return setup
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
