package commands

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/rule"
)

func (p *problemFlags) withScheme() *problemFlags {
	flags := p.command.Flags()
	flags.StringVar(&p.scheme, "scheme", "", "a named `SCHEME` or a stage list")
	flags.StringVar(&p.schemeFile, "scheme-file", "", "a `FILE` of weights: a table, arrays or assignments")
	flags.BoolVar(&p.mirror, "mirror", false,
		"the weights are the first half of a symmetric scheme, and the last is its centre")
	flags.BoolVar(&p.share, "share", false,
		"a term that stands k times with no weight takes 1/k each time, as in BAOAB")
	flags.BoolVar(&p.complex, "complex", false, "I and i in a weight are the imaginary unit")
	flags.StringVar(&p.nest, "nest", "", "the `TERMS` of a named scheme from the outermost, such as D,V,K")
	complete := func(*cobra.Command, []string, string) (names []string, _ cobra.ShellCompDirective) {
		for _, entry := range scheme.Catalogue() {
			names = append(names, entry.Name)
		}
		return names, cobra.ShellCompDirectiveNoFileComp
	}
	p.command.ValidArgsFunction = complete
	fault.Check(p.command.RegisterFlagCompletionFunc("scheme", complete))
	return p
}

// readScheme takes the scheme from the argument or from a flag. The default is Strang's.
func (p *problemFlags) readScheme(args []string, extra ...string) (s scheme.Scheme) {
	sources := slices.Clone(args)
	if p.given("scheme") {
		sources = append(sources, p.scheme)
	}
	switch {
	case len(sources) > 1 || len(sources) == 1 && p.given("scheme-file"):
		fault.Raisef("give the scheme once: as the argument, with --scheme, or with --scheme-file")
	case len(sources) == 1:
		return p.parseScheme(sources[0], extra)
	case !p.given("scheme-file"):
		return scheme.Strang()
	}
	table := strings.NewReader(p.file(p.schemeFile))
	reader.Labelled(p.schemeFile, func() { s = fault.Must(p.schemeReader(extra).ReadTable(table)) })
	p.warnOfScheme(s)
	return s
}

func (p *problemFlags) parseScheme(arg string, extra []string) scheme.Scheme {
	if s, isLangevin := scheme.Langevin(arg); isLangevin && p.takesLetters() {
		return s
	}
	s := fault.Must(p.schemeReader(extra).Parse(p.text(arg)))
	if !s.Sweeps() && slices.Contains(rule.TableauNames(), arg) {
		fault.Raisef("%s is a Runge–Kutta method and no splitting; write --tableau %[1]s", arg)
	}
	if p.settings != nil {
		p.weightNames = syntax.Names(p.text(arg))
	}
	p.warnOfScheme(s)
	return s
}

// takesLetters reports whether the terms are K, V and D, so that B, A and O can mean nothing else.
func (p *problemFlags) takesLetters() bool {
	isGeneric := slices.Contains([]string{"order", "design", "series"}, p.command.Name()) && !p.hasTerms()
	return !isGeneric && !p.given("term", "field", "poisson", "operator", "mirror")
}

func (p *problemFlags) schemeReader(extra []string) scheme.Reader {
	return scheme.Reader{Settings: p.weightSettings(extra), Mirror: p.mirror, Share: p.share}
}

func (p *problemFlags) warnOfScheme(s scheme.Scheme) {
	for _, warning := range s.Warnings() {
		p.console.warn("scheme, " + warning)
	}
}

// bind joins the scheme to the system, and warns of what is probably a slip.
func (p *problemFlags) bind(system *bracket.System, s scheme.Scheme, args []string) *splitting.Splitting {
	named := s.Terms()
	if stages, _ := s.Stages(system.Names()); slices.ContainsFunc(stages, isCommutator) {
		p.noteWritingOut(system, "a force gradient", "a scheme without one does not")
	}
	sp := splitting.Bind(system, s)
	isTwoLists := s.Reading() != "" && !s.Sweeps() && len(named) == 2
	if isTwoLists && !slices.Contains(sp.Names, named[0]) {
		p.console.warn(fmt.Sprintf("the lists %s and %s are not named after terms; "+
			"the first to act is taken for %s, and --nest changes that", named[0], named[1], sp.Stages[0].Term))
	}
	for _, sum := range sp.Unbalanced() {
		total := render.Printer{Decimals: true}.String(bridge.Poly(sum.Weight))
		p.console.warn(fmt.Sprintf("the weights of %s sum to %s, not to 1; they are taken as given", sum.Term, total))
	}
	p.warnOfUnusedSettings(append(p.termDefinitions(), p.scheme, strings.Join(args, " "))...)
	return sp
}

func isCommutator(stage scheme.Stage) bool { return commutator.Is(stage.Term) }

// genericTerms returns the terms for a scheme that is given no system: those of
// --nest, or those that it names, or else A and B.
func (p *problemFlags) genericTerms(s scheme.Scheme) []string {
	terms := p.nesting()
	for _, term := range s.Terms() {
		if !slices.Contains(terms, term) {
			terms = append(terms, term)
		}
	}
	isOther := func(term string) bool { return term != "A" && term != "B" }
	if p.nest == "" && s.Sweeps() && !slices.ContainsFunc(terms, isOther) {
		return []string{"A", "B"}
	}
	return terms
}

func (p *problemFlags) stages(s scheme.Scheme, terms []string) (stages []scheme.Stage) {
	reader.Labelled(cmp.Or(p.schemeFile, "scheme"), func() { stages = fault.Must(s.Stages(terms)) })
	if len(stages) == 0 {
		fault.Raisef("nothing flows: every weight of the scheme is zero")
	}
	return stages
}
