package commands

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/base/textfile"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// problemFlags are the flags that name terms and a scheme.
type problemFlags struct {
	split *choice
	*app
	command *cobra.Command
	ruleFlags

	kinetic, potential, damping     string
	hamiltonian, positions, momenta string
	mirror, share, complex          bool
	terms, settings                 []string
	fields, brackets, operators     []string
	dim, particles                  int
	nest, scheme, schemeFile        string

	bodiesFile string
	bodies     *bracket.Bodies
	implied    []string // the flags that the bodies stand for

	weightNames []string          // those that the scheme holds
	read        map[string]string // the files read so far, since a pipe can be read only once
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
	flags.StringVar(&p.hamiltonian, "hamiltonian", "", "the whole H, an `EXPR`, to be sorted into K, V and D")
	flags.StringVar(&p.positions, "positions", "", "your `NAMES` for x, such as theta or x,y")
	flags.StringVar(&p.momenta, "momenta", "", "your `NAMES` for p, such as L or p_x,p_y")
	flags.IntVar(&p.dim, "dim", 0, "the number `N` of components, of each particle if there are any (default: any, if the terms allow it)")
	flags.IntVar(&p.particles, "particles", 0, "the number `N` of particles, whose positions and momenta are x_i and p_i")
	return p.withBodies()
}

func (p *problemFlags) withScheme() *problemFlags {
	flags := p.command.Flags()
	flags.StringVar(&p.scheme, "scheme", "", "a named `SCHEME` or a stage list")
	flags.StringVar(&p.schemeFile, "scheme-file", "", "a `FILE` of weights: a table, arrays or assignments")
	flags.BoolVar(&p.mirror, "mirror", false, "the weights are the first half of a symmetric scheme, and the last is its centre")
	flags.BoolVar(&p.share, "share", false, "a term that stands k times with no weight takes 1/k each time, as in BAOAB")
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

// given reports whether any of these flags has a value, from the user or from --bodies.
func (p *problemFlags) given(names ...string) bool {
	isImplied := func(name string) bool { return slices.Contains(p.implied, name) }
	return p.typed(names...) || slices.ContainsFunc(names, isImplied)
}

// typed reports whether any of these flags stands on the command line.
func (p *problemFlags) typed(names ...string) bool {
	return slices.ContainsFunc(names, p.command.Flags().Changed)
}

func (p *problemFlags) hasTerms() bool {
	return p.given("kinetic", "potential", "damping", "term", "hamiltonian", "bodies") || p.kind().flag != ""
}

func (p *problemFlags) file(path string) string {
	if _, ok := p.read[path]; !ok {
		p.read[path] = fault.Must(p.readText(path))
	}
	return p.read[path]
}

// text returns an argument, or the contents of the file F for @F.
func (p *problemFlags) text(arg string) string {
	if path, ok := strings.CutPrefix(arg, "@"); ok {
		text, err := textfile.WithoutComments(p.file(path))
		if err != nil {
			fault.Raisef("%s: %v", path, err)
		}
		return strings.TrimRightFunc(text, syntax.IsBlank)
	}
	return arg
}

// definitions resolves @F in each NAME=EXPR, for the whole or for the expression.
func (p *problemFlags) definitions(args []string) []string {
	resolved := make([]string, len(args))
	for i, arg := range args {
		if name, value, ok := strings.Cut(arg, "="); ok && !strings.HasPrefix(arg, "@") {
			resolved[i] = name + "=" + p.text(value)
			if path, ok := strings.CutPrefix(value, "@"); ok {
				p.origins[resolved[i]] = path
			}
		} else {
			resolved[i] = p.text(arg)
		}
	}
	return resolved
}

// allSettings returns the settings for the terms. One that gives p or t a value is for the weights alone.
func (p *problemFlags) allSettings(extra []string) []string {
	return slices.DeleteFunc(append(p.definitions(p.settings), extra...), func(setting string) bool {
		name := reader.SetName(setting)
		return syntax.IsCoordinate(name) && slices.Contains(p.weightNames, name)
	})
}

// weightSettings returns the settings for the weights.
func (p *problemFlags) weightSettings(extra []string) []string {
	settings := append(p.definitions(p.settings), extra...)
	for _, unit := range []string{"I", "i"} {
		if p.complex && !slices.ContainsFunc(settings, func(setting string) bool { return reader.SetName(setting) == unit }) {
			settings = append(settings, unit+"=sqrt(-1)")
		}
	}
	return settings
}

// termDefinitions returns each term as NAME=EXPR, the outermost first.
func (p *problemFlags) termDefinitions(formulas ...string) []string {
	switch {
	case p.given("dim") && p.dim < 1:
		fault.Raisef("--dim must be at least 1, not %d", p.dim)
	case p.given("particles") && p.particles < 1:
		fault.Raisef("--particles must be at least 1, not %d", p.particles)
	case p.given("hamiltonian") && p.given("kinetic", "potential", "damping", "term"):
		fault.Raisef("--hamiltonian gives all terms, so --kinetic, --potential, --damping and --term cannot stand beside it")
	case p.given("hamiltonian"):
		return []string{p.text(p.hamiltonian)}
	case p.terms != nil && p.given("kinetic", "potential", "damping"):
		fault.Raisef("--term replaces --kinetic, --potential and --damping; give all terms in one of the two ways")
	case p.terms != nil:
		return p.definitions(p.terms)
	}
	positions, momenta := p.coordinateNames(formulas)
	kinetic, potential := defaultTerms(positions, momenta)
	damping := p.text(p.damping)
	if p.bodies != nil {
		kinetic = `\sum_i |` + append(momenta, "p")[0] + `_i|^2/(2 m_i)`
	}
	if p.bodies != nil && !p.given("damping") {
		p.console.note("the bodies move without damping; --damping adds one")
		damping = "0"
	}
	if p.given("kinetic") {
		kinetic = p.text(p.kinetic)
	}
	if p.given("potential") {
		potential = p.text(p.potential)
	}
	return []string{"D=" + damping, "V=" + potential, "K=" + kinetic}
}

func (p *problemFlags) newSystem(terms []string, opts []bracket.Option) (*bracket.System, error) {
	if p.given("hamiltonian") {
		return bracket.Split(terms[0], opts...)
	}
	return bracket.New(terms, opts...)
}

func (p *problemFlags) nesting() []string { return nameList("nest", p.nest) }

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
	if p.settings != nil {
		p.weightNames = syntax.Names(p.text(arg))
	}
	p.warnOfScheme(s)
	return s
}

func (p *problemFlags) schemeReader(extra []string) scheme.Reader {
	return scheme.Reader{Settings: p.weightSettings(extra), Mirror: p.mirror, Share: p.share}
}

func (p *problemFlags) warnOfScheme(s scheme.Scheme) {
	for _, warning := range s.Warnings() {
		p.console.warn("scheme, " + warning)
	}
}

// readSystem reads the terms in dim components, or in those of --dim for 0.
func (p *problemFlags) readSystem(s scheme.Scheme, dim int, extra ...string) *bracket.System {
	return fault.Must(p.kind().read(p, s, dim, extra).Nest(p.nesting()...))
}

// bind joins the scheme to the system, and warns of what is probably a slip.
func (p *problemFlags) bind(system *bracket.System, s scheme.Scheme, args []string) *splitting.Splitting {
	sp := splitting.Bind(system, s)
	if named := s.Terms(); s.Reading() != "" && !s.Sweeps() && len(named) == 2 && !slices.Contains(sp.Names, named[0]) {
		p.console.warn(fmt.Sprintf("the lists %s and %s are not named after terms; the first to act is taken for %s, and --nest changes that",
			named[0], named[1], sp.Stages[0].Term))
	}
	for _, sum := range sp.Unbalanced() {
		p.console.warn(fmt.Sprintf("the weights of %s sum to %s, not to 1; they are taken as given", sum.Term, render.Printer{Decimals: true}.String(bridge.Poly(sum.Weight))))
	}
	p.warnOfUnusedSettings(append(p.termDefinitions(), p.scheme, strings.Join(args, " "))...)
	return sp
}

// warnOfUnusedSettings looks for each name that is set among the names in the texts.
func (p *problemFlags) warnOfUnusedSettings(texts ...string) {
	var set []string
	for _, setting := range p.definitions(p.settings) {
		left, right, _ := strings.Cut(setting, "=")
		set, texts = append(set, reader.SetName(left)), append(texts, right)
	}
	if set == nil {
		return
	}
	texts = slices.Concat(texts, p.fields, p.brackets, p.operators, []string{p.rule, p.tableau})
	var used []string
	for _, text := range slices.AppendSeq(texts, maps.Values(p.read)) {
		used = append(append(used, syntax.Names(text)...), anyWord().FindAllString(text, -1)...)

	}

	for _, name := range set {
		if slices.ContainsFunc(used, func(other string) bool { return strings.HasPrefix(other, name+"_") }) {
			continue // a list, or one value for all particles
		}
		matrix, _, isEntry := strings.Cut(name, "_")
		if !slices.Contains(used, name) && !(isEntry && slices.ContainsFunc(used, func(other string) bool {
			return other == matrix || isIndexed(other) && strings.HasPrefix(other, matrix+"_")
		})) {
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

var anyWord = pattern.New(`[A-Za-z]\w*`)

// isIndexed reports whether a name is like the m_i or M_ij within a sum.
func isIndexed(name string) bool {
	stem := strings.TrimRightFunc(name, unicode.IsLower)
	return strings.HasSuffix(stem, "_") && len(name)-len(stem) <= 2
}

// takesLetters reports whether the terms are K, V and D, so that B, A and O can mean nothing else.
func (p *problemFlags) takesLetters() bool {
	isGeneric := slices.Contains([]string{"order", "design", "series"}, p.command.Name()) && !p.hasTerms()
	return !isGeneric && !p.given("term", "field", "poisson", "operator", "mirror")
}
