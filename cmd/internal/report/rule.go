package report

import (
	"cmp"
	"context"
	"fmt"
	"html"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/rule"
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
	if order := r.ImprovedTo(); order > 0 {
		field(w, "", fmt.Sprintf("on its modifying field for the order %d, in dimension %d", order, r.Dim()))
	}
	writeAssumed(w, ruleAssumed(r))
}

// namedSeries is a series of scalars, or of one variable's velocities.
type namedSeries struct {
	heading, latex string
	powers         []algebra.Expr
}

// headings are formats, whose last argument is the highest power. That of the field takes a coordinate first.
type headings struct{ field, hamiltonian, loss string }

func (r Rule) series() []namedSeries {
	return r.seriesNamed(headings{
		field:       "%s' in the modified equation, through %s",
		hamiltonian: "H̃, through %s",
		loss:        "Modified loss L̃, whose gradient flow this is, through %s",
	})
}

// seriesNamed lists the velocity of each coordinate, and then those of H̃, its rate and the loss that exist.
func (r Rule) seriesNamed(named headings) (list []namedSeries) {
	s := r.Series
	for i, name := range s.Coordinates {
		velocities := namedSeries{
			heading: fmt.Sprintf(named.field, name, power(len(s.Field)-1)),
			latex:   `{\tilde f^{(` + latex.Name(name) + ")}}",
		}
		for _, components := range s.Field {
			velocities.powers = append(velocities.powers, components[i])
		}
		list = append(list, velocities)
	}
	if s.Hamiltonian != nil {
		heading := fmt.Sprintf(named.hamiltonian, power(len(s.Hamiltonian)-1))
		list = append(list, namedSeries{heading, `\tilde H`, s.Hamiltonian})
	}
	if s.Structure == rule.Conformal {
		list = append(list, namedSeries{"Conformal rate ∂sH̃", `\partial_s \tilde H`, s.Rate})
	}
	if s.Loss != nil {
		heading := fmt.Sprintf(named.loss, power(len(s.Loss)-1))
		list = append(list, namedSeries{heading, `\tilde L`, s.Loss})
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

// oneLine writes an expression of the series without a line break.
func (r Rule) oneLine(e algebra.Expr) string {
	var text strings.Builder
	terms := r.terms(e, render.Plain)
	terms.WriteWrapped(context.Background(), &text, terms.Len(), math.MaxInt, "")
	return cmp.Or(text.String(), "0")
}

// limitInWords states the equation of h⁰, or else where it is not the one that the rule should solve.
func (r Rule) limitInWords() (lines []finding) {
	const missed = "it solves %s' = %s, and should solve %[1]s' = %[3]s"
	for _, miss := range r.Series.Misses {
		text := fmt.Sprintf(missed, miss.Coordinate, r.oneLine(miss.Has), r.oneLine(miss.Wanted))
		lines = append(lines, finding{"", text})
	}
	if lines != nil {
		return lines
	}
	var equations []string
	for i, name := range r.Series.Coordinates {
		equations = append(equations, name+"' = "+r.oneLine(r.Series.Field[0][i]))
	}
	return []finding{{"Solves", shortList(equations)}}
}

// preservedInWords is silent on a rule without momenta that preserves nothing, such as a gradient flow.
func (r Rule) preservedInWords() (lines []finding) {
	names := func(properties []rule.Property) string {
		return strings.Join(list.Map(properties, func(p rule.Property) string { return propertyNames[p] }), ", ")
	}
	if r.Preserved.Proved != nil {
		lines = append(lines, finding{"Preserves", names(r.Preserved.Proved)})
	} else if r.Series.Structure != "" && r.Preserved.Undecided == nil {
		lines = append(lines, finding{"Preserves", "neither the symplectic form, nor volume, nor reversal"})
	}
	if r.Preserved.Undecided != nil {
		text := names(r.Preserved.Undecided) + ": kept as far as the series was derived, with no proof"
		lines = append(lines, finding{"Undecided", text})
	}
	return lines
}

var propertyNames = map[rule.Property]string{
	rule.SymplecticForm: "the symplectic form", rule.Volume: "volume", rule.Reversal: "reversal under p → −p",
}

// findings sum up the series.
func (r Rule) findings() []finding {
	return slices.Concat(
		r.orderInWords(), r.slavedInWords(), r.structureInWords(), r.preservedInWords(), r.splittingInWords(),
	)
}

func (r Rule) orderInWords() []finding {
	if r.Series.Misses != nil {
		return append([]finding{{"Order", "0"}}, r.limitInWords()...)
	}
	if order, found := r.Series.FirstCorrection(); found {
		return []finding{{"Order", fmt.Sprintf("%d, as a method for the equation of h⁰", order)}}
	}
	return nil
}

func (r Rule) slavedInWords() []finding {
	s := r.Series
	if s.Slaved == nil {
		return nil
	}
	text := shortList(s.Slaved) + ": solved for on the invariant manifold, which attracts"
	if s.Conditions != nil {
		text += " if " + strings.Join(s.Conditions, " and ")
	}
	return []finding{{"Slaved", text}}
}

// structureInWords says what kind of flow the series is, and where H̃ or the loss ends before the series does.
func (r Rule) structureInWords() []finding {
	s := r.Series
	last := len(s.Field) - 1
	switch {
	case s.Structure == rule.None:
		return r.breachInWords()
	case s.Structure == "" && s.Loss != nil && len(s.Loss) <= last:
		text := "at " + power(len(s.Loss)) + " the field is not the gradient of a formula, so L̃ ends there"
		return []finding{{"Loss", text}}
	case s.Structure == "":
		return nil
	}
	text := string(s.Structure) + ", proved for the step itself"
	if !s.Proved {
		text = fmt.Sprintf("%s through %s only: no proof for the step itself was found", s.Structure, power(last))
	}
	lines := []finding{{"Structure", text}}
	if len(s.Hamiltonian) <= last {
		lines = append(lines, finding{"", "no closed form of H̃ was found at " + power(len(s.Hamiltonian))})
	}
	return lines
}

func (r Rule) breachInWords() []finding {
	s := r.Series
	text := fmt.Sprintf("neither symplectic nor conformal: %s breaks that first", power(s.Breach))
	// A term that is only a number would tell the reader nothing.
	if strings.TrimLeft(s.BreachTerm, "-0123456789/*") != "" {
		text += ", by a term with " + strings.TrimPrefix(s.BreachTerm, "-")
	}
	lines := []finding{{"Structure", text}}
	// Several velocities with unequal masses break the structure at once, though their momenta would not.
	if s.Breach == 0 && len(s.Coordinates) > 2 {
		const hint = "the momenta are taken to be %s; if these are velocities, write the rule for m·v"
		momenta := s.Coordinates[len(s.Coordinates)/2:]
		lines = append(lines, finding{"", fmt.Sprintf(hint, strings.Join(momenta, ", "))})
	}
	return lines
}

// splittingInWords gives the arguments with which the other commands take a rule that is a splitting.
func (r Rule) splittingInWords() []finding {
	found := r.Series.Splitting
	if found == nil {
		return nil
	}
	text := "'" + found.Scheme.String() + "'"
	for _, t := range found.System.Terms() {
		text += fmt.Sprintf(" --term '%s=%v'", t.Name, t.Expr)
	}
	return []finding{{"Splitting", text}}
}

// Text writes the findings, how the rule was read, and then the series.
func (r Rule) Text(ctx context.Context, w io.Writer) {
	writeFindings(w, r.findings())
	writeRule(w, r.Rule)
	r.writeSeries(ctx, w, r.series())
}

func (r Rule) writeSeries(ctx context.Context, w io.Writer, list []namedSeries) {
	for _, series := range list {
		printf(w, "\n%s\n", series.heading)
		for k, e := range series.powers {
			if terms := r.terms(e, render.Plain); terms.Len() > 0 || k == 0 {
				writePower(ctx, w, k, terms)
			}
		}
	}
}

func (r Rule) displays(ctx context.Context, w io.Writer, series namedSeries, sum sumWriter) {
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
		paragraph(w, strings.TrimPrefix(line.label+": "+line.text, ": "))
	}
}
