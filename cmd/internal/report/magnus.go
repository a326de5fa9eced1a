package report

import (
	"context"
	"fmt"
	"html"
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/codegen"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/magnus"
)

// Magnus is the constant generator of a time-dependent system.
type Magnus struct{ Series *magnus.Series }

const asymptotic = "The series is asymptotic: it need not converge, but cut after a power its error falls like the next."

// magnusPart is one of its series, with its key in JSON, its name in scripts, and its symbols.
type magnusPart struct {
	key, name, symbol, latex string
	powers                   []ring.Poly
}

// parts lists the generator, its rate if a term holds s, and the kick if there is one.
func (m Magnus) parts() []magnusPart {
	s, kind := m.Series, describe(m.Series.System)
	generator := list.Map(s.Generator, bridge.Poly)
	parts := []magnusPart{{layoutOf(s.System).seriesKey(), "H", kind.Symbol, kind.LaTeX, generator}}
	if splitting.Whole(s.System).DependsOn(contact.S) && kind.Kind == structure.ContactKind {
		rate := list.Map(generator, func(p ring.Poly) ring.Poly { return p.Diff(contact.S) })
		parts = append(parts, magnusPart{"rate", "rate", "Conformal rate ∂sH̃", `\partial_s \tilde H`, rate})
	}
	if s.Kick != nil {
		parts = append(parts, magnusPart{"kick", "kick", "The kick Λ", `\Lambda`, list.Map(s.Kick, bridge.Poly)})
	}
	return parts
}

// power writes hᵏ, or w⁻ᵏ.
func (m Magnus) power(k int) string {
	switch w := in(render.Pretty, render.Printer{}).Name(m.Series.Frequency); {
	case m.Series.Frequency == "":
		return power(k)
	case k == 0:
		return w + render.Superscript(0)
	default:
		return w + "⁻" + render.Superscript(k)
	}
}

func (m Magnus) meaning() string {
	s, symbol := m.Series, describe(m.Series.System).Symbol
	switch s.Gauge {
	case magnus.Stroboscopic:
		return fmt.Sprintf("Floquet's: the flow of %s for one period 2π/%s is the true flow from t = 0.",
			symbol, s.Frequency)
	case magnus.VanVleck:
		text := "van Vleck's, which is free of the starting phase: the true state at the time t is one that follows " +
			symbol + ", moved by the flow of Λ(t) for a unit of time."
		if describe(s.System).Kind == structure.PauliKind {
			text += " So U(t, 0) = exp(−iΛ(t))·exp(−itH̃)·exp(iΛ(0))."
		}
		return text
	}
	return fmt.Sprintf("Magnus's: the flow of %s for the time h is the true flow from t to t + h.", symbol)
}

func (m Magnus) writeSetup(w io.Writer) {
	field(w, "Series", m.meaning())
	field(w, "", asymptotic)
	writeDrivenTerms(w, m.Series.System)
}

// writeDrivenTerms leaves out the convention of operators, which speaks of a step.
func writeDrivenTerms(w io.Writer, system *bracket.System) {
	var text strings.Builder
	writeTerms(&text, system, noRemark)
	printf(w, "%s", strings.Replace(text.String(), "a step is exp(−ihH̃)", "the state follows iψ′ = Hψ", 1))
}

// Text writes what the series means, and then each of its parts.
func (m Magnus) Text(ctx context.Context, w io.Writer) {
	m.writeSetup(w)
	system := m.Series.System
	for _, part := range m.parts() {
		for _, c := range columnsOf(system, part.powers) {
			subject := part.symbol
			if c.coordinate != "" {
				subject = c.coordinate + "' along " + strings.Replace(subject, "The ", "the ", 1)
			}
			printf(w, "\n%s, through %s\n", subject, m.power(len(c.powers)-1))
			for k, terms := range prepare(ctx, layoutOf(system).printer(system), c.powers)[0] {
				if terms.Len() > 0 || k == 0 {
					writeRowOf(ctx, w, m.power(k), terms)
				}
			}
		}
	}
}

// JSON has the series as that of modified has them.
func (m Magnus) JSON(ctx context.Context, w io.Writer) {
	s := m.Series
	head := struct {
		Version     int          `json:"version"`
		Kind        string       `json:"kind"`
		Terms       []termJSON   `json:"terms"`
		Coordinates []string     `json:"coordinates,omitempty"`
		Dim         *int         `json:"dim,omitempty"`
		Order       int          `json:"order"`
		Frequency   string       `json:"frequency,omitempty"`
		Gauge       magnus.Gauge `json:"gauge,omitempty"`
		Asymptotic  bool         `json:"asymptotic"`
		assumedJSON
	}{
		Version: Version, Kind: splitting.KindOf(s.System), Terms: termsJSON(s.System),
		Coordinates: s.System.Coordinates(), Order: len(s.Generator) - 1,
		Frequency: s.Frequency, Gauge: s.Gauge, Asymptotic: true, assumedJSON: assumedIn(s.System),
	}
	if head.Kind == structure.ContactKind {
		head.Coordinates, head.Dim = nil, dimJSON(s.System.Space())
	}
	openJSON(w, head)
	for _, part := range m.parts() {
		writePowersJSON(w, part.key, len(part.powers), func(k int) {
			layoutOf(s.System).writeJSON(ctx, w, s.System, part.powers[k])
		})
	}
	printf(w, "\n}\n")
}

// legend says in LaTeX what a subscript means.
func (m Magnus) legend() string {
	if m.Series.Frequency == "" {
		return `\tilde H = \sum_k h^{k}\,\tilde H_{k}`
	}
	return `\tilde H = \sum_k {` + latex.Name(m.Series.Frequency) + `}^{-k}\,\tilde H_{k}`
}

func (m Magnus) displays(ctx context.Context, w io.Writer, sum sumWriter) {
	system := m.Series.System
	for _, part := range m.parts() {
		for _, c := range columnsOf(system, part.powers) {
			name := part.latex
			if c.coordinate != "" {
				name = "{" + name + "^{(" + latex.Name(c.coordinate) + ")}}"
			}
			for k, terms := range prepare(ctx, in(render.LaTeX, printerFor(system)), c.powers)[0] {
				if terms.Len() > 0 || k == 0 {
					sum(ctx, w, fmt.Sprintf("%s_{%d}", name, k), signedTerms(terms))
				}
			}
		}
	}
}

// LaTeX writes a document with one display for each power.
func (m Magnus) LaTeX(ctx context.Context, w io.Writer) {
	printf(w, "%s%s Its subscripts are as in $%s$.\n", latexOpening, asymptotic, m.legend())
	m.displays(ctx, w, latexSum)
	printf(w, "%s", latexClosing)
}

// MathML writes the report as a fragment of HTML.
func (m Magnus) MathML(ctx context.Context, w io.Writer) {
	var setup strings.Builder
	m.writeSetup(&setup)
	printf(w, "<pre>%s</pre>\n<h2>%s</h2>\n",
		html.EscapeString(setup.String()), typeset(`\tilde H_{0}, \tilde H_{1}, \ldots`))
	m.displays(ctx, w, mathSum)
}

func (m Magnus) script() script {
	system, own := m.Series.System, layoutOf(m.Series.System)
	s := script{rename: system.Name, coordinates: system.Coordinates(), variable: "h"}
	s.header = []string{"The series of a time-dependent system, from bchcalc.", asymptotic}
	if m.Series.Frequency != "" {
		s.variable = "(1/" + m.Series.Frequency + ")"
	}
	for _, t := range own.terms(system) {
		s.header = append(s.header, own.definition(system, render.Printer{Rename: system.Name}, t))
	}
	s.header = append(s.header, own.header(system)...)
	for _, part := range m.parts() {
		for i, c := range columnsOf(system, part.powers) {
			name := part.name
			if c.coordinate != "" {
				name = fmt.Sprint(strings.Replace(name, "H", "field", 1), i+1)
			}
			s.names, s.series = append(s.names, name), append(s.series, c.powers)
		}
	}
	s.differentiated = slices.Concat(s.series...)
	s.symbols = codegen.Symbols(s.differentiated...)
	return s
}

// SymPy writes a script that defines each series as a list.
func (m Magnus) SymPy(ctx context.Context, w io.Writer) { m.script().symPy(ctx, w) }

// Mathematica writes the same lists for the Wolfram Language.
func (m Magnus) Mathematica(ctx context.Context, w io.Writer) { m.script().mathematica(ctx, w) }
