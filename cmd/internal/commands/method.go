package commands

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/rule"
)

// ruleFlags name an update rule or a tableau, which stands in place of a scheme.
type ruleFlags struct {
	rule, tableau, stepName, state, noise string
}

func (p *problemFlags) withRules() *problemFlags {
	flags := p.command.Flags()
	flags.StringVar(&p.rule, "rule", "",
		"the `LINES` of a method in place of a scheme, @FILE, or a name such as momentum")
	flags.StringVar(&p.tableau, "tableau", "",
		"a Runge–Kutta method by `NAME` or file, on x' = F(x) or on the sum of the terms")
	return p.withRuleOptions()
}

func (p *problemFlags) withRuleOptions() *problemFlags {
	flags := p.command.Flags()
	flags.StringVar(&p.stepName, "step-name", "", "the `NAME` of the step in the rule (default h)")
	flags.StringVar(&p.state, "state", "",
		"the `NAMES` that the rule keeps from step to step (default: those read before they are assigned)")
	return p
}

// readMethod returns the rule, the tableau or the scheme that the flags and the arguments give.
// The function chooses the dimension of a scheme's system, and may be nil.
func (p *problemFlags) readMethod(args []string, dimension func(scheme.Scheme) int) method.Method {
	switch {
	case p.given("rule"):
		p.refuseBeside("rule", args, "tableau")
		if p.command.Name() != "modified" && p.command.Name() != "verify" { // which state Ṽ for a temperature
			p.refuseBeside("rule", args, "temperature")
		}
		return p.ruleMethod(p.rule)
	case p.given("tableau"):
		p.refuseBeside("tableau", args, "step-name", "state", "noise", "temperature")
		return p.tableauMethod(p.tableau, 0)
	case p.given("step-name", "state", "noise"):
		fault.Raisef("--step-name, --state and --noise are for --rule")
	}
	s, dim := p.readScheme(args), 0
	if dimension != nil {
		dim = dimension(s)
	}
	return method.Scheme{System: p.readSystem(s, dim), Scheme: s}
}

// isScheme reports whether the method is one, for the commands that have more to say of those.
func (p *problemFlags) isScheme() bool {
	return !p.given("rule", "tableau", "step-name", "state", "noise")
}

func (p *problemFlags) refuseBeside(flag string, args []string, others ...string) {
	forSchemes := []string{"scheme", "scheme-file", "mirror", "share", "nest", "shear", "versus", "sigma", "claim"}
	for _, other := range append(others, forSchemes...) {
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

func (p *problemFlags) readTableau(arg string) (tableau *rule.Tableau) {
	if !strings.HasPrefix(arg, "@") && !slices.Contains(rule.TableauNames(), arg) { // a file needs no @
		isText := strings.ContainsAny(arg, "|=\n[")
		isPath := arg == "-" || !isText && strings.ContainsAny(arg, "./")
		if isPath || fault.Try(func() { p.file(arg) }) == nil {
			arg = "@" + arg
		}
	}
	p.readProgram(arg, func(text string) {
		tableau = fault.Must(rule.ParseTableau(text, p.definitions(p.settings)...))
	})
	for _, warning := range tableau.Warnings() {
		p.console.warn("tableau, " + warning)
	}
	return tableau
}

func (p *problemFlags) readRule(arg string, dim int, settings []string) (r *rule.Rule) {
	opts := rule.Options{
		Settings: settings, StepName: p.stepName, Dim: dim,
		State: nameList("state", p.state), Noise: nameList("noise", p.noise),
	}
	p.readProgram(arg, func(text string) { r = fault.Must(rule.Parse(text, opts)) })
	return r
}

func (p *problemFlags) warnOfRule(r *rule.Rule) {
	for _, warning := range r.Warnings() {
		p.console.warn("rule, " + warning)
	}
}

// tableauMethod puts a tableau on the terms, if there are any, in dim components or those of --dim for 0.
func (p *problemFlags) tableauMethod(arg string, dim int) method.Tableau {
	tableau := p.readTableau(arg)
	if !p.hasTerms() {
		return fault.Must(method.OfTableau(tableau, nil, p.definitions(p.settings)...))
	}
	system := p.wholeSystem(dim)
	p.noteWritingOut(system, "a tableau", "schemes rk4 strang … races one without that")
	return fault.Must(method.OfTableau(tableau, system))
}

// ruleMethod holds a rule to the terms, if there are any.
func (p *problemFlags) ruleMethod(arg string) method.Rule {
	switch {
	case p.given("dim") && p.dim < 1:
		fault.Raisef("--dim must be at least 1, not %d", p.dim)
	case !p.hasTerms() && p.given("positions", "momenta", "particles"):
		fault.Raisef("--positions, --momenta and --particles are for terms, and a rule names its own variables")
	}
	r := p.readRule(arg, p.dim, p.definitions(p.settings))
	if p.hasTerms() {
		p.dampLike(r)
		r = fault.Must(r.For(p.wholeSystem(0)))
	}
	p.warnOfRule(r)
	p.warnOfUnusedSettings(slices.Concat(r.Statements(), p.typedTerms(), []string{"f"})...)
	return method.Rule{Rule: r}
}

// dampLike leaves the default damping γs out of the terms unless one of the rules holds γ.
func (p *problemFlags) dampLike(rules ...*rule.Rule) {
	namesGamma := func(text string) bool { return strings.Contains(text, "gamma") || strings.Contains(text, "γ") }
	holdsGamma := func(r *rule.Rule) bool { return slices.ContainsFunc(r.Statements(), namesGamma) }
	if !p.given("damping") && !slices.ContainsFunc(rules, holdsGamma) {
		p.damping = "0"
	}
}

// wholeSystem reads the terms for a rule or a tableau.
func (p *problemFlags) wholeSystem(dim int) *bracket.System {
	if p.given("operator") {
		fault.Raisef("operators move no coordinates, and a rule or a tableau is no product of their exponentials")
	}
	return p.sumOfTerms(dim)
}

// sumOfTerms reads terms of which only the sum counts, so that --hamiltonian need not be separable.
func (p *problemFlags) sumOfTerms(dim int) (system *bracket.System) {
	err := fault.Try(func() { system = p.readSystem(scheme.Strang(), dim) })
	if err != nil && p.given("hamiltonian") {
		terms := []string{"H=" + p.termDefinitions()[0]}
		opts := p.systemOptions(max(dim, p.dim), p.allSettings(nil))
		if whole, wholeErr := bracket.New(terms, p.withTime(opts...)...); wholeErr == nil {
			return whole
		}
	}
	fault.Check(err)
	return system
}

// ruleOf returns the rule that a method is, or nil for a scheme.
func ruleOf(m method.Method) *rule.Rule {
	switch m := m.(type) {
	case method.Rule:
		return m.Rule
	case method.Tableau:
		return m.Rule.Rule
	}
	return nil
}
