package report

import (
	"cmp"
	"context"
	"fmt"
	"html"
	"io"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/verify"
)

// Rule is the modified equation of an update rule.
type Rule struct {
	Rule      *rule.Rule
	Series    *rule.Series
	Preserved rule.Preserved
}

func ruleAssumed(r *rule.Rule) assumedJSON {
	return assumedJSON{orEmpty(r.Parameters()), orEmpty(r.Functions())}
}

// writeRule says how a rule was read.
func writeRule(w io.Writer, r *rule.Rule) {
	field(w, "Rule", strings.Join(r.Statements(), "; "))
	roles := "state: " + shortList(r.State())
	if temporaries := r.Temporaries(); temporaries != nil {
		roles += "; temporaries: " + shortList(temporaries)
	}
	if r.Dim() == 0 {
		roles += "; each a vector, in any dimension"
	}
	field(w, "", roles)
	writeAssumed(w, ruleAssumed(r))
}

// namedSeries is a series of scalars, or of one variable's velocities.
type namedSeries struct {
	heading, latex string
	powers         []algebra.Expr
}

func (r Rule) series() (list []namedSeries) {
	s := r.Series
	for i, name := range s.Coordinates {
		velocities := namedSeries{heading: fmt.Sprintf("%s' in the modified equation, through %s", name, power(len(s.Field)-1)), latex: `{\tilde f^{(` + latex.Name(name) + ")}}"}
		for _, components := range s.Field {
			velocities.powers = append(velocities.powers, components[i])
		}
		list = append(list, velocities)
	}
	if s.Hamiltonian != nil {
		list = append(list, namedSeries{"H̃, through " + power(len(s.Hamiltonian)-1), `\tilde H`, s.Hamiltonian})
	}
	if s.Structure == rule.Conformal {
		list = append(list, namedSeries{"Conformal rate ∂sH̃", `\partial_s \tilde H`, s.Rate})
	}
	if s.Loss != nil {
		list = append(list, namedSeries{"Modified loss L̃, whose gradient flow this is, through " + power(len(s.Loss)-1), `\tilde L`, s.Loss})
	}
	return list
}

func (r Rule) terms(e algebra.Expr, notation render.Notation) *render.Terms {
	if notation == render.Plain && r.Series.InEveryDimension {
		notation = render.Pretty
	}
	printer := in(notation, bridge.Names(e).Printer())
	printer.Bars = !r.Series.InEveryDimension
	return printer.Terms(bridge.Poly(r.Series.Collected(e)))
}

// limitInWords states the equation of h⁰, or else where it is not the one that the rule should solve.
func (r Rule) limitInWords() (lines [][2]string) {
	spell := func(e algebra.Expr) string {
		var text strings.Builder
		terms := r.terms(e, render.Plain)
		terms.WriteWrapped(context.Background(), &text, terms.Len(), math.MaxInt, "")
		return cmp.Or(text.String(), "0")
	}
	for _, miss := range r.Series.Misses {
		lines = append(lines, [2]string{"", fmt.Sprintf("it solves %s' = %s, and should solve %[1]s' = %[3]s", miss.Coordinate, spell(miss.Has), spell(miss.Wanted))})
	}
	if lines != nil {
		return lines
	}
	var equations []string
	for i, name := range r.Series.Coordinates {
		equations = append(equations, name+"' = "+spell(r.Series.Field[0][i]))
	}
	return [][2]string{{"Solves", shortList(equations)}}
}

// preservedInWords leaves out what the line on the structure says, or what has no meaning for a gradient flow.
func (r Rule) preservedInWords() (lines [][2]string) {
	names := func(properties []rule.Property) string {
		return strings.Join(list.Map(properties, func(p rule.Property) string { return propertyNames[p] }), ", ")
	}
	if r.Preserved.Proved != nil {
		lines = append(lines, [2]string{"Preserves", names(r.Preserved.Proved)})
	} else if r.Series.Structure != "" && r.Preserved.Undecided == nil {
		lines = append(lines, [2]string{"Preserves", "neither the symplectic form, nor volume, nor reversal"})
	}
	if r.Preserved.Undecided != nil {
		lines = append(lines, [2]string{"Undecided", names(r.Preserved.Undecided) + ": kept as far as the series was derived, with no proof"})
	}
	return lines
}

var propertyNames = map[rule.Property]string{
	rule.SymplecticForm: "the symplectic form", rule.Volume: "volume", rule.Reversal: "reversal under p → −p",
}

// findings are the labelled sentences that sum up the series.
func (r Rule) findings() (lines [][2]string) {
	s, last := r.Series, len(r.Series.Field)-1
	if order, found := s.FirstCorrection(); s.Misses != nil {
		lines = append(append(lines, [2]string{"Order", "0"}), r.limitInWords()...)
	} else if found {
		lines = append(lines, [2]string{"Order", fmt.Sprintf("%d, as a method for the equation of h⁰", order)})
	}
	if s.Slaved != nil {
		text := shortList(s.Slaved) + ": solved for on the invariant manifold, which attracts"
		if s.Conditions != nil {
			text += " if " + strings.Join(s.Conditions, " and ")
		}
		lines = append(lines, [2]string{"Slaved", text})
	}
	switch {
	case s.Structure == rule.None:
		text := fmt.Sprintf("neither symplectic nor conformal: %s breaks that first", power(s.Breach))
		if factor := strings.TrimLeft(s.BreachTerm, "-0123456789/*"); factor != "" {
			text += ", by a term with " + strings.TrimPrefix(s.BreachTerm, "-")
		}
		lines = append(lines, [2]string{"Structure", text})
		if s.Breach == 0 && len(s.Coordinates) > 2 {
			lines = append(lines, [2]string{"", "the momenta are taken to be " + strings.Join(s.Coordinates[len(s.Coordinates)/2:], ", ") + "; if these are velocities, write the rule for m·v"})
		}
	case s.Structure != "" && s.Proved:
		lines = append(lines, [2]string{"Structure", string(s.Structure) + ", proved for the step itself"})
	case s.Structure != "":
		lines = append(lines, [2]string{"Structure", fmt.Sprintf("%s through %s only: no proof for the step itself was found", s.Structure, power(last))})
	case s.Loss != nil && len(s.Loss) <= last:
		lines = append(lines, [2]string{"Loss", "at " + power(len(s.Loss)) + " the field is not the gradient of a formula, so L̃ ends there"})
	}
	if s.Structure != "" && s.Structure != rule.None && len(s.Hamiltonian) <= last {
		lines = append(lines, [2]string{"", "no closed form of H̃ was found at " + power(len(s.Hamiltonian))})
	}
	lines = append(lines, r.preservedInWords()...)
	if sp := s.Splitting; sp != nil {
		text := "'" + sp.Scheme.String() + "'"
		for _, t := range sp.System.Terms() {
			text += fmt.Sprintf(" --term '%s=%v'", t.Name, t.Expr)
		}
		lines = append(lines, [2]string{"Splitting", text})
	}
	return lines
}

// Text writes the findings, how the rule was read, and then the series.
func (r Rule) Text(ctx context.Context, w io.Writer) {
	for _, line := range r.findings() {
		field(w, line[0], line[1])
	}
	writeRule(w, r.Rule)
	for _, series := range r.series() {
		printf(w, "\n%s\n", series.heading)
		for k, e := range series.powers {
			if terms := r.terms(e, render.Plain); terms.Len() > 0 {
				printf(w, "  %-5s", power(k))
				terms.WriteWrapped(ctx, w, terms.Len(), width, "\n       ")
				printf(w, "\n")
			} else if k == 0 {
				printf(w, "  %-5s0\n", power(k))
			}
		}
	}
}

func (r Rule) displays(ctx context.Context, w io.Writer, series namedSeries, sum func(context.Context, io.Writer, string, iter.Seq[string])) {
	for k, e := range series.powers {
		if terms := r.terms(e, render.LaTeX); terms.Len() > 0 || k == 0 {
			sum(ctx, w, fmt.Sprintf("%s_{%d}", series.latex, k), signedTerms(terms))
		}
	}
}

// LaTeX writes a document with one display for each power of h.
func (r Rule) LaTeX(ctx context.Context, w io.Writer) {
	printf(w, "%sThe subscript $k$ marks the coefficient of $h^k$.\n", latexOpening)
	for _, series := range r.series() {
		r.displays(ctx, w, series, latexSum)
	}
	printf(w, "%s", latexClosing)
}

// MathML writes the report as a fragment of HTML.
func (r Rule) MathML(ctx context.Context, w io.Writer) {
	var reading strings.Builder
	writeRule(&reading, r.Rule)
	printf(w, "<pre>%s</pre>\n", html.EscapeString(reading.String()))
	for _, series := range r.series() {
		printf(w, "<h2>%s</h2>\n", html.EscapeString(series.heading))
		r.displays(ctx, w, series, mathSum)
	}
	for _, line := range r.findings() {
		paragraph(w, strings.TrimPrefix(line[0]+": "+line[1], ": "))
	}
}

type splittingJSON struct {
	Scheme string      `json:"scheme"`
	Stages []stageJSON `json:"stages"`
	Terms  []termJSON  `json:"terms"`
}

type preservedJSON struct {
	Preserves []rule.Property `json:"preserves"`
	Undecided []rule.Property `json:"preserves_undecided,omitempty"`
}

func preserved(p rule.Preserved) preservedJSON {
	return preservedJSON{append([]rule.Property{}, p.Proved...), p.Undecided}
}

type missJSON struct {
	Coordinate string `json:"coordinate"`
	Has        string `json:"has"`
	Wanted     string `json:"wanted"`
}

func missesJSON(s *rule.Series) []missJSON {
	return list.Map(s.Misses, func(m rule.Miss) missJSON { return missJSON{m.Coordinate, m.Has.String(), m.Wanted.String()} })
}

type breachJSON struct {
	Power int    `json:"power"`
	Term  string `json:"term"`
}

// JSON writes the derivation for programs.
func (r Rule) JSON(ctx context.Context, w io.Writer) {
	s := r.Series
	head := struct {
		Version     int            `json:"version"`
		Kind        string         `json:"kind"`
		Statements  []string       `json:"statements"`
		Coordinates []string       `json:"coordinates"`
		Slaved      []string       `json:"slaved"`
		Conditions  []string       `json:"conditions"`
		Dim         *int           `json:"dim"`
		Order       int            `json:"order"`
		Structure   rule.Structure `json:"structure,omitempty"`
		Proved      *bool          `json:"proved,omitempty"`
		Breach      *breachJSON    `json:"breach,omitempty"`
		Splitting   *splittingJSON `json:"splitting,omitempty"`
		Misses      []missJSON     `json:"misses,omitempty"`
		preservedJSON
		assumedJSON
	}{
		Misses: missesJSON(s), preservedJSON: preserved(r.Preserved),
		Version: Version, Kind: "rule", Statements: r.Rule.Statements(), Coordinates: s.Coordinates, Slaved: orEmpty(s.Slaved), Conditions: orEmpty(s.Conditions),
		Dim: dimJSON(bracket.Space{Dim: r.Rule.Dim()}), Order: len(s.Field) - 1, Structure: s.Structure, assumedJSON: ruleAssumed(r.Rule),
	}
	if s.Structure != "" {
		head.Proved = &s.Proved
	}
	if s.Structure == rule.None {
		head.Breach = &breachJSON{s.Breach, s.BreachTerm}
	}
	if sp := s.Splitting; sp != nil {
		head.Splitting = &splittingJSON{sp.Scheme.String(), stagesJSON(splitting.Bind(sp.System, sp.Scheme).Stages), termsJSON(sp.System)}
	}
	openJSON(w, head)
	printer := render.Printer{Notation: render.Grammar}
	for _, e := range slices.Concat(s.Field...) {
		if names := bridge.Names(e); names != nil {
			printer.Rename = names.ToOuter
		}
	}
	writePowersJSON(w, "field", len(s.Field), func(k int) {
		writeComponentsJSON(ctx, w, printer, s.Coordinates, list.Map(s.Field[k], bridge.Poly))
	})
	for i, series := range [][]algebra.Expr{s.Hamiltonian, s.Rate, s.Loss} {
		if key := []string{"hamiltonian", "rate", "loss"}[i]; series != nil {
			writePowersJSON(w, key, len(series), func(k int) {
				writeTermsJSON(ctx, w, "terms", printer.Terms(bridge.Poly(series[k])))
			})
		}
	}
	printf(w, "\n}\n")
}

// RuleVerification is the outcome of the checks of a rule.
type RuleVerification struct {
	Rule     *rule.Rule
	Defaults []string
	Report   *verify.Report
}

// Text writes the checks, and then the problem on which they ran.
func (v RuleVerification) Text(_ context.Context, w io.Writer) {
	r := v.Report
	writeChecks(w, r.Checks)
	writeRule(w, v.Rule)
	writeDefaults(w, v.Defaults)
	if r.Start.X != nil {
		field(w, "Start", strings.Trim(fmt.Sprint(r.Start.X), "[]"))
		runs := plainLayout{}.runs(r.Time)
		field(w, "Runs", fmt.Sprintf("%s, with the modified equation cut at %s", runs, power(r.Cut)))
	}
}

// JSON writes the checks for programs.
func (v RuleVerification) JSON(_ context.Context, w io.Writer) {
	writeJSON(w, struct {
		Version    int         `json:"version"`
		Kind       string      `json:"kind"`
		Statements []string    `json:"statements"`
		Defaults   []string    `json:"defaults"`
		Start      stateJSON   `json:"start"`
		Time       float64     `json:"time"`
		Order      int         `json:"order"`
		Checks     []checkJSON `json:"checks"`
		assumedJSON
	}{
		Version, "rule", v.Rule.Statements(), orEmpty(v.Defaults), stateJSON{X: v.Report.Start.X, P: []float64{}}, v.Report.Time, v.Report.Cut,
		checksJSON(v.Report.Checks), Setup{Defaults: v.Defaults}.assumed(),
	})
}
