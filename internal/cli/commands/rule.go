package commands

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/export"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/cli/figure"
	"github.com/bchcalc/bchcalc/internal/cli/report"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/verify"
)

// ruleFlags name an update rule, which stands in place of a scheme and its terms.
type ruleFlags struct {
	rule, tableau, stepName, state, noise string
}

func (p *problemFlags) withRules() *problemFlags {
	flags := p.command.Flags()
	flags.StringVar(&p.rule, "rule", "", "the `LINES` of a method in place of a scheme and its terms, @FILE, or a name such as momentum")
	flags.StringVar(&p.tableau, "tableau", "", "a Runge–Kutta method by `NAME` or file, on x' = F(x) or on the sum of the terms")
	flags.StringVar(&p.stepName, "step-name", "", "the `NAME` of the step in the rule (default h)")
	flags.StringVar(&p.state, "state", "", "the `NAMES` that the rule keeps from step to step (default: those read before they are assigned)")
	return p
}

func (p *problemFlags) refuseBeside(flag string, args []string, others ...string) {
	for _, other := range append(others, "scheme", "scheme-file", "mirror", "share", "nest", "shear", "versus", "sigma", "claim") {
		if p.given(other) {
			fault.Raisef("--%s stands in place of a scheme, and --%s cannot stand beside it", flag, other)
		}
	}
	if len(args) > 0 {
		fault.Raisef("--%s stands in place of a scheme, and %q is one too many", flag, args[0])
	}
}

// readProgram passes a text, or the file F for @F, to its reader. Errors then name the file.
func (p *problemFlags) readProgram(arg string, read func(text string)) {
	if path, isFile := strings.CutPrefix(arg, "@"); isFile && !strings.ContainsAny(path, "=\n") {
		text := p.file(path)
		reader.Labelled(path, func() { read(text) })
	} else {
		read(arg)
	}
}

func (p *problemFlags) readTableau(args []string) (tableau *rule.Tableau) {
	p.refuseBeside("tableau", args, "rule", "step-name", "state", "noise")
	arg := p.tableau
	if !strings.HasPrefix(arg, "@") && !slices.Contains(rule.TableauNames(), arg) { // a file needs no @
		isPath := !strings.ContainsAny(arg, "|=\n[") && strings.ContainsAny(arg, "./") || arg == "-"
		if isPath || fault.Try(func() { p.file(arg) }) == nil {
			arg = "@" + arg
		}
	}
	p.readProgram(arg, func(text string) { tableau = fault.Must(rule.ParseTableau(text, p.definitions(p.settings)...)) })
	for _, warning := range tableau.Warnings() {
		p.console.warn("tableau, " + warning)
	}
	return tableau
}

// readRule reads the rule, or the tableau on its system.
func (p *problemFlags) readRule(args []string) *rule.Rule {
	if p.given("tableau") && !p.hasTerms() {
		return fault.Must(p.readTableau(args).On(nil, p.definitions(p.settings)...))
	} else if p.given("tableau") {
		system := p.readSystem(scheme.Strang(), 0)
		if system.Space().Dim == 0 {
			system = fault.Must(system.With(bracket.Dim(1)))
		}
		return fault.Must(p.readTableau(args).On(system))
	}
	p.refuseBeside("rule", args, "kinetic", "potential", "damping", "hamiltonian", "term", "positions", "momenta", "particles", "field", "poisson", "operator", "s0", "temperature")
	if p.given("dim") && p.dim < 1 {
		fault.Raisef("--dim must be at least 1, not %d", p.dim)
	}
	opts := rule.Options{
		Settings: p.definitions(p.settings), StepName: p.stepName, Dim: p.dim,
		State: nameList("state", p.state), Noise: nameList("noise", p.noise),
	}
	var r *rule.Rule
	p.readProgram(p.rule, func(text string) { r = fault.Must(rule.Parse(text, opts)) })
	for _, warning := range r.Warnings() {
		p.console.warn("rule, " + warning)
	}
	p.warnOfUnusedSettings(append(r.Statements(), "f")...)
	return r
}

// concreteRule has components, and defaults for whatever is unset.
func (p *problemFlags) concreteRule(args []string) (_ *rule.Rule, defaults []string) {
	r := fault.Must(p.readRule(args).With(1))
	defaults = fault.Must(verify.RuleDefaults(r))
	return fault.Must(r.With(1, defaults...)), defaults
}

// ruleStart is --x0 and then --p0, in the order of the state. What they leave out is 0, and by default the first variable is 1.
func (r *runFlags) ruleStart(method *rule.Rule) []float64 {
	start := slices.Repeat([]float64{1}, method.Dim())
	if r.given("x0") {
		start = r.numbers("x0", r.x0)
	}
	if r.given("p0") {
		start = append(start, r.numbers("p0", r.p0)...)
	}
	names := method.State()
	if len(start) > len(names) {
		fault.Raisef("the start has %d numbers, and the state is %s", len(start), strings.Join(names, ", "))
	}
	if len(start) < len(names) && r.given("x0") {
		r.console.note("the start leaves out " + strings.Join(names[len(start):], ", ") + ", so that starts at 0")
	}
	return append(start, make([]float64, len(names)-len(start))...)
}

type ruleMethod struct{}

func (ruleMethod) derive(f *modifiedFlags, args []string, _ report.Format) report.Result {
	f.refuseBudget()
	if f.given("tableau") && !f.hasTerms() {
		tableau, order := f.readTableau(args), f.order
		if !f.given("order") {
			order = fault.Must(tableau.Order(f.ctx)).Order
		}
		return report.Trees(fault.Must(tableau.Series(f.ctx, order)))
	}
	r := f.readRule(args)
	if f.components && r.Dim() == 0 {
		r = fault.Must(r.With(1))
	}
	result := report.Rule{Rule: r}
	if f.given("order") {
		result.Series = fault.Must(rule.Derive(f.ctx, r, f.order))
	} else {
		result.Series = fault.Must(rule.Leading(f.ctx, r))
	}
	result.Preserved = fault.Must(r.Preserves(f.ctx, result.Series))
	f.warnOfConstantGradient(result)
	return result
}

// warnOfConstantGradient catches pasted lines that leave it to their library to compute the gradient.
func (a *app) warnOfConstantGradient(r report.Rule) {
	isVarying := func(g *ring.Gen) bool {
		return !slices.Contains(r.Rule.Parameters(), bridge.Names(r.Series.Field[0][0]).Outer(g.Name))
	}
	for _, velocity := range r.Series.Field[0] {
		if slices.ContainsFunc(bridge.Poly(velocity).Symbols(), isVarying) || len(r.Rule.Functions()) > 0 {
			return
		}
	}
	if len(r.Rule.Parameters()) > 0 {
		a.console.warn(fmt.Sprintf("the rule moves at a constant velocity, since %s are read as constants; write a gradient as ∇f(%s)",
			strings.Join(r.Rule.Parameters(), ", "), r.Series.Coordinates[0]))
	}
}

func (ruleMethod) audit(f *orderFlags, w io.Writer, args []string) {
	var o report.RuleOrder
	if f.given("tolerance", "small") {
		fault.Raisef("--tolerance and --small are for schemes")
	}
	if f.given("tableau") && !f.hasTerms() {
		tableau := f.readTableau(args)
		o.Accuracy = fault.Must(tableau.Order(f.ctx))
		if embedded := tableau.Embedded(); embedded != nil {
			o.Embedded = new(fault.Must(embedded.Order(f.ctx)))
		}
	} else {
		o.Rule = f.readRule(args)
		o.Accuracy = fault.Must(o.Rule.Order(f.ctx))
	}
	if f.expectedEmbedded > 0 && o.Embedded == nil {
		fault.Raisef(noEmbeddedMethod)
	}
	if o.Rule == nil {
		report.Write(f.ctx, w, f.format.value, report.TableauOrder{Accuracy: o.Accuracy, Embedded: o.Embedded})
	} else {
		report.Write(f.ctx, w, f.format.value, o)
	}
	if o.Order < f.expected {
		failf("the order is %d, and %d was expected", o.Order, f.expected)
	}
	if o.Embedded != nil && o.Embedded.Order < f.expectedEmbedded {
		failf("the order of the embedded method is %d, and %d was expected", o.Embedded.Order, f.expectedEmbedded)
	}
}

// ruleStepper lets a rule run as an integrator does.
type ruleStepper func(z []float64) error

func (step ruleStepper) Step(z *numeric.State) (float64, error)      { return 0, step(z.X) }
func (ruleStepper) Hamiltonian(*numeric.State) (value, rate float64) { return math.NaN(), math.NaN() }

func (ruleMethod) run(f *orbitFlags, w io.Writer, args []string) {
	if f.modified {
		fault.Raisef("--modified is for schemes")
	}
	draw := f.plotter(f.plot)
	r, defaults := f.concreteRule(args)
	f.noteDefaults(report.Setup{Defaults: defaults})
	run := f.newOrbit()
	run.layout, run.stepper = plainOrbit{names: r.State()}, ruleStepper(fault.Must(r.Stepper(run.step, f.seed)))
	run.at.state.X, run.at.time = f.ruleStart(r), number("t0", cmp.Or(f.t0, "0"))
	run.follow(f.ctx, w)
	draw(func() []figure.Panel { return run.layout.panels(run.trace) })
}

func (ruleMethod) verify(f *verifyFlags, args []string) (report.Result, *verify.Report) {
	r, defaults := f.concreteRule(args)
	if f.given("x0", "p0") {
		f.opts.Start = &numeric.State{X: f.ruleStart(r)}
	}
	result := fault.Must(verify.RunRule(f.ctx, r, f.opts))
	return report.RuleVerification{Rule: r, Defaults: defaults, Report: result}, result
}

func (ruleMethod) export(f *orbitFlags, args []string) report.Stepper {
	r := fault.Must(f.readRule(args).With(max(1, f.dim)))
	defaults := ofFunctions(fault.Must(verify.RuleDefaults(r)), r.Functions())
	f.noteDefaults(report.Setup{Defaults: defaults})
	r = fault.Must(r.With(max(1, f.dim), defaults...))
	return report.Stepper{Source: func(w io.Writer, language export.Language) error { return export.RuleStepper(w, language, r) }}
}
