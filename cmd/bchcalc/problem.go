package main

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/fault"
	"github.com/bchcalc/bchcalc/internal/reader"
	"github.com/bchcalc/bchcalc/internal/render"
	"github.com/bchcalc/bchcalc/internal/ring"
	"github.com/bchcalc/bchcalc/internal/splitting"
	"github.com/bchcalc/bchcalc/internal/syntax"
	"github.com/bchcalc/bchcalc/internal/textfile"
)

// problemFlags are the flags that name terms and a scheme.
type problemFlags struct {
	*app
	command *cobra.Command

	kinetic, potential, damping string
	terms, settings             []string
	dim                         int
	nest, scheme, schemeFile    string

	read map[string]string // the files read so far, since a pipe can be read only once
}

func (a *app) newProblemFlags(command *cobra.Command) *problemFlags {
	p := &problemFlags{app: a, command: command, read: map[string]string{}}
	command.Flags().StringArrayVar(&p.settings, "set", nil, "give a parameter or a function a value, as `NAME=EXPR`; may be repeated")
	return p
}

func (p *problemFlags) withTerms() *problemFlags {
	flags := p.command.Flags()
	flags.StringVar(&p.kinetic, "kinetic", "|p|^2/2", "the term K, an `EXPR`; 0 drops it")
	flags.StringVar(&p.potential, "potential", "f(x)", "the term V, an `EXPR`")
	flags.StringVar(&p.damping, "damping", "gamma*s", "the term D, an `EXPR`")
	flags.StringArrayVar(&p.terms, "term", nil, "a term as `NAME=EXPR`, in place of K, V and D; repeat it, the outermost first")
	flags.IntVar(&p.dim, "dim", 0, "the number `N` of components (default: any, if the terms allow it)")
	return p
}

func (p *problemFlags) withScheme() *problemFlags {
	flags := p.command.Flags()
	flags.StringVar(&p.scheme, "scheme", "", "a named `SCHEME` or a stage list")
	flags.StringVar(&p.schemeFile, "scheme-file", "", "a CSV `FILE` of weights, whose header names the terms")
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

func (p *problemFlags) given(names ...string) bool {
	return slices.ContainsFunc(names, p.command.Flags().Changed)
}

func (p *problemFlags) hasTerms() bool { return p.given("kinetic", "potential", "damping", "term") }

func (p *problemFlags) file(path string) string {
	if _, ok := p.read[path]; !ok && path == "-" {
		p.read[path] = fault.Must(textfile.Read(os.Stdin))
	} else if !ok {
		p.read[path] = fault.Must(textfile.ReadFile(path))
	}
	return p.read[path]
}

// text returns an argument, or the contents of the file F for @F.
func (p *problemFlags) text(arg string) string {
	if path, ok := strings.CutPrefix(arg, "@"); ok {
		return strings.TrimRightFunc(p.file(path), syntax.IsBlank)
	}
	return arg
}

// definitions resolves @F in each NAME=EXPR, for the whole or for the expression.
func (p *problemFlags) definitions(args []string) []string {
	resolved := make([]string, len(args))
	for i, arg := range args {
		if name, value, ok := strings.Cut(arg, "="); ok && !strings.HasPrefix(arg, "@") {
			resolved[i] = name + "=" + p.text(value)
		} else {
			resolved[i] = p.text(arg)
		}
	}
	return resolved
}

func (p *problemFlags) allSettings(extra []string) []string {
	return append(p.definitions(p.settings), extra...)
}

// termDefinitions returns each term as NAME=EXPR, the outermost first.
func (p *problemFlags) termDefinitions() []string {
	if p.given("dim") && p.dim < 1 {
		fault.Raisef("--dim must be at least 1, not %d", p.dim)
	}
	if p.terms == nil {
		return []string{"D=" + p.text(p.damping), "V=" + p.text(p.potential), "K=" + p.text(p.kinetic)}
	}
	if p.given("kinetic", "potential", "damping") {
		fault.Raisef("--term replaces --kinetic, --potential and --damping; give all terms in one of the two ways")
	}
	return p.definitions(p.terms)
}

func (p *problemFlags) nesting() []string {
	names := strings.FieldsFunc(p.nest, func(r rune) bool { return r == ',' || syntax.IsBlank(r) })
	for i, name := range names {
		reader.Labelled("--nest", func() { names[i] = fault.Must(syntax.ParseName(name)) })
	}
	return names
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
	case p.given("scheme-file"):
		table := strings.NewReader(p.file(p.schemeFile))
		reader.Labelled(p.schemeFile, func() { s = fault.Must(scheme.ReadTable(table, p.allSettings(extra)...)) })
	case len(sources) == 1:
		s = fault.Must(scheme.Parse(p.text(sources[0]), p.allSettings(extra)...))
	default:
		s = scheme.Strang()
	}
	for _, warning := range s.Warnings() {
		p.console.warn("scheme, " + warning)
	}
	return s
}

// readSystem reads the terms in dim components, or in those of --dim for 0.
func (p *problemFlags) readSystem(s scheme.Scheme, dim int, extra ...string) *bracket.System {
	terms := p.termDefinitions()
	if p.terms == nil && !p.given("damping") && !s.Sweeps() && slices.Equal(slices.Sorted(slices.Values(s.Terms())), []string{"K", "V"}) {
		p.console.note("the scheme has no stage D, so the default damping is left out")
		terms[0] = "D=0"
	}
	system := fault.Must(bracket.New(terms, bracket.Dim(cmp.Or(dim, p.dim)), bracket.Set(p.allSettings(extra)...), bracket.OnWarning(p.console.warn)))
	return fault.Must(system.Nest(p.nesting()...))
}

// bind joins the scheme to the system, and warns of what is probably a slip.
func (p *problemFlags) bind(system *bracket.System, s scheme.Scheme, args []string) *splitting.Splitting {
	sp := splitting.Bind(system, s)
	for _, sum := range sp.Unbalanced() {
		p.console.warn(fmt.Sprintf("the weights of %s sum to %s, not to 1; they are taken as given", sum.Term, render.Printer{Decimals: true}.String(ring.Poly(sum.Weight))))
	}
	p.warnOfUnusedSettings(append(p.termDefinitions(), p.scheme, strings.Join(args, " "))...)
	return sp
}

// warnOfUnusedSettings looks for each name that is set among the names in the texts.
func (p *problemFlags) warnOfUnusedSettings(texts ...string) {
	var set []string
	for _, setting := range p.definitions(p.settings) {
		left, right, _ := strings.Cut(setting, "=")
		set, texts = append(set, syntax.Names(left)[0]), append(texts, right)
	}
	if set == nil {
		return
	}
	used := syntax.Names(strings.Join(slices.AppendSeq(texts, maps.Values(p.read)), " "))
	for _, name := range set {
		matrix, _, isEntry := strings.Cut(name, "_")
		if !slices.Contains(used, name) && !(isEntry && slices.Contains(used, matrix)) {
			p.console.warn("--set gives a value to " + name + ", which nothing uses" + fault.Suggestion(name, used))
		}
	}
}

// genericTerms returns the terms for a scheme that is given no system: those of
// --nest, or those that it names, or else A and B.
func (p *problemFlags) genericTerms(s scheme.Scheme) []string {
	terms := p.nesting()
	for _, term := range s.Terms() {
		if !slices.Contains(terms, term) {
			terms = append(terms, term)
		}
	}
	if p.nest == "" && s.Sweeps() && !slices.ContainsFunc(terms, func(term string) bool { return term != "A" && term != "B" }) {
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
