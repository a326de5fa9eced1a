package report

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/codegen"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/sampled"
)

// JSON has the series as that of H̃ has them.
func (s Sampled) JSON(ctx context.Context, w io.Writer) {
	series, printer := s.Series, in(render.Grammar, s.printer())
	printer.Decimals = false
	spell := func(e algebra.Expr) string { return printer.String(bridge.Poly(e)) }
	named := func(n sampled.Named) namedJSON { return namedJSON{n.Name, spell(n.Formula)} }
	type stopJSON struct {
		Power  int            `json:"power"`
		Reason sampled.Reason `json:"reason"`
		Slope  string         `json:"slope,omitempty"`
	}
	head := struct {
		Version     int         `json:"version"`
		Kind        string      `json:"kind"`
		Method      string      `json:"method"`
		Dim         *int        `json:"dim"`
		Order       int         `json:"order"`
		Temperature string      `json:"temperature"`
		Verdict     string      `json:"verdict"`
		Limit       string      `json:"limit,omitempty"`
		Factor      string      `json:"factor,omitempty"`
		BiasOrder   int         `json:"bias_order,omitempty"`
		Cure        []namedJSON `json:"cure"`
		Stop        *stopJSON   `json:"stop,omitempty"`
		Names       []namedJSON `json:"where,omitempty"`
		Metric      string      `json:"metric,omitempty"`
		assumedJSON
	}{
		Version: Version, Kind: "sampled", Method: cmp.Or(s.Name, s.Method.String()),
		Dim:   dimJSON(bracket.Space{Dim: series.Dim}),
		Order: len(series.Potential) - 1, Temperature: spell(series.Temperature), Verdict: s.verdict(), Limit: s.limit(),
		Cure: orEmpty(list.Map(series.Cure, named)), Names: list.Map(series.Named, named), Metric: series.Metric,
		assumedJSON: assumedBy(s.Method),
	}
	if series.Force != nil {
		head.Names = append(head.Names, named(*series.Force))
	}
	for i := range head.Names {
		head.Names[i].Name += "(x)"
	}
	if m, isScheme := s.Method.(method.Scheme); isScheme {
		head.Names = append(head.Names, namesJSON(s.Form, m.System)...)
	}
	if series.Factor != nil {
		head.Factor = spell(*series.Factor)
	}
	if first, ok := series.FirstCorrection(); ok && !series.HasKink {
		head.BiasOrder = first
	}
	if series.Stop != nil {
		head.Stop = &stopJSON{Power: len(series.Potential), Reason: series.Stop.Reason}
	}
	if series.Stop != nil && series.Stop.Slope != nil {
		head.Stop.Slope = spell(*series.Stop.Slope)
	}
	openJSON(w, head)
	writePowersJSON(w, "sampled", len(series.Potential), func(k int) {
		writeTermsJSON(ctx, w, "terms", printer.Terms(bridge.Poly(series.Potential[k])))
	})
	printf(w, "\n}\n")
}

func (s Sampled) displays(ctx context.Context, w io.Writer, sum sumWriter) {
	for k, terms := range prepare(ctx, in(render.LaTeX, s.printer()), s.powers())[0] {
		if terms.Len() > 0 || k == 0 {
			sum(ctx, w, fmt.Sprintf(`\tilde V_{%d}`, k), signedTerms(terms))
		}
	}
}

func (s Sampled) legend() string {
	temperature := in(render.LaTeX, s.printer()).String(bridge.Poly(s.Series.Temperature))
	return fmt.Sprintf(`\rho \propto \exp(-\tilde V / (%s)), \quad \tilde V = \sum_k h^{k}\,\tilde V_{k}`, temperature)
}

// LaTeX writes a document with one display for each power.
func (s Sampled) LaTeX(ctx context.Context, w io.Writer) {
	printf(w, "%sThrough $h^{%d}$ the positions have the density $%s$.\n",
		latexOpening, len(s.Series.Potential)-1, s.legend())
	printer := in(render.LaTeX, s.printer())
	for _, n := range s.Series.Named {
		latexSum(ctx, w, printer.Name(n.Name)+"(x)", signedTerms(printer.Terms(bridge.Poly(n.Formula))))
	}
	if s.Series.Metric != "" {
		printf(w, "Each contraction holds the matrix $%s$.\n", printer.Name(s.Series.Metric))
	}
	s.displays(ctx, w, latexSum)
	printf(w, "%s", latexClosing)
}

// MathML writes the report as a fragment of HTML.
func (s Sampled) MathML(ctx context.Context, w io.Writer) {
	var findings strings.Builder
	s.writeFindings(&findings)
	printf(w, "<pre>%s</pre>\n", html.EscapeString(findings.String()))
	paragraph(w, s.heading())
	s.displays(ctx, w, mathSum)
	if stop := s.StopInWords(); stop != "" {
		paragraph(w, "The series stops: "+stop+".")
	}
}

func (s Sampled) script() script {
	powers := s.powers()
	return script{
		rename: bridge.Names(s.Series.Temperature).Outer, variable: "h", names: []string{"sampled"},
		header: []string{"From bchcalc: " + s.heading() + "."}, series: [][]ring.Poly{powers},
		differentiated: powers, symbols: codegen.Symbols(powers...),
	}
}

// SymPy writes a script that defines the series as a list.
func (s Sampled) SymPy(ctx context.Context, w io.Writer) { s.script().symPy(ctx, w) }

// Mathematica writes the same list for the Wolfram Language.
func (s Sampled) Mathematica(ctx context.Context, w io.Writer) { s.script().mathematica(ctx, w) }

// Samplers compares what some schemes sample.
type Samplers []Sampled

// Text writes a row for each.
func (list Samplers) Text(_ context.Context, w io.Writer) {
	rows := [][]string{{"scheme", "Ṽ at h⁰", "first bias", "its coefficient"}}
	for _, s := range list {
		first, hasBias := s.Series.FirstCorrection()
		row := []string{s.Name, s.spell(s.Series.Potential[0]), power(first), "no local formula"}
		switch {
		case !isNonzero(s.Series.Potential[0]):
			row[2], row[3] = "-", "no force reaches the positions"
		case s.Series.HasKink:
			row[2], row[3] = "-", "not known, since the potential has a kink"
		case !hasBias:
			row[2], row[3] = "-", "none through "+power(first-1)
		case first < len(s.Series.Potential):
			row[3] = s.spell(s.Series.Potential[first])
		case s.Series.Stop.Reason != sampled.NotLocal:
			row[3] = "no formula is found"
		}
		rows = append(rows, row)
	}
	table(w, "", rows)
	printf(w, "\n")
	field(w, "Limit", list[0].limit())
	if list[0].Form != nil || list[0].Series.Named != nil {
		field(w, "", "The rows are for a general smooth potential, and a bias may vanish for this one.")
	}
	list[0].writeMeanings(w)
}

// JSON holds the document of each.
func (list Samplers) JSON(ctx context.Context, w io.Writer) {
	documents := make([]json.RawMessage, len(list))
	for i, s := range list {
		var document bytes.Buffer
		s.JSON(ctx, &document)
		documents[i] = document.Bytes()
	}
	writeJSON(w, struct {
		Version  int               `json:"version"`
		Samplers []json.RawMessage `json:"samplers"`
	}{Version, documents})
}
