package report

import (
	"context"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

const (
	latexOpening = `\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath}
\allowdisplaybreaks
\begin{document}
`
	latexClosing = "\\end{document}\n"
)

var (
	latex         = render.Printer{Notation: render.LaTeX}
	latexFraction = pattern.New(`\\frac\{(\d+)\}\{(\d+)\}`)
	latexCommand  = pattern.New(`\\(mathit|left|right)|[\^_{} ]|\\,`)
	latexLetter   = pattern.New(`\\[a-zA-Z|]+`)
)

// latexWidth estimates how many characters wide a formula is set.
func latexWidth(formula string) int {
	// A fraction is as wide as its longer part, markup has no width, and a command is one letter.
	formula = latexFraction().ReplaceAllStringFunc(formula, func(fraction string) string {
		parts := latexFraction().FindStringSubmatch(fraction)
		return strings.Repeat("0", max(len(parts[1]), len(parts[2])))
	})
	const roomForSign = 2
	formula = latexCommand().ReplaceAllString(formula, "")
	return len(latexLetter().ReplaceAllString(formula, "x")) + roomForSign
}

// sumWriter writes the display left = terms, both given in LaTeX. It is latexSum or mathSum.
type sumWriter func(ctx context.Context, w io.Writer, left string, terms iter.Seq[string])

// latexSum writes left = terms over as many lines as it takes. TeX holds a whole
// alignment in memory, so a long sum goes on in a new one.
func latexSum(ctx context.Context, w io.Writer, left string, terms iter.Seq[string]) {
	const lineWidth, linesInAlignment = 68, 40
	printf(w, "\\begin{align*}\n%s ={}& ", left)
	used, lines := 0, 1
	for term := range terms {
		size := latexWidth(term)
		if used > 0 && used+size > lineWidth {
			fault.Check(ctx.Err())
			used, lines = 0, lines+1
			if lines%linesInAlignment == 0 {
				printf(w, "\n\\end{align*}\n\\begin{align*}\n&")
			} else {
				printf(w, " \\\\\n&")
			}
		}
		printf(w, "%s", term)
		used += size
	}
	if used == 0 {
		printf(w, "0")
	}
	printf(w, "\n\\end{align*}\n")
}

func signedTerms(terms *render.Terms) iter.Seq[string] {
	return func(yield func(string) bool) {
		for i := range terms.Len() {
			if !yield(string(terms.AppendSigned(nil, i))) {
				return
			}
		}
	}
}

// latexSeries is a series of displays.
type latexSeries struct {
	title, name string
	// powers is a function, since a text or JSON may print them without making polynomials.
	powers func() []ring.Poly
	// first is the power that is shown even if it is zero, and next the first that was not derived.
	first, next int
	// marksResidue replaces a power that holds only the residue of rounding by a remark.
	marksResidue bool
}

func fixed(powers []ring.Poly) func() []ring.Poly { return func() []ring.Poly { return powers } }

func (m *Modified) latexSeries() (list []latexSeries) {
	kind := describe(m.System)
	for _, c := range columnsOf(m.System, m.hamiltonian()) {
		name := kind.LaTeX
		if c.coordinate != "" {
			name = "{" + name + "^{(" + latex.Name(c.coordinate) + ")}}"
		}
		list = append(list, latexSeries{"The " + kind.Title, name, fixed(c.powers), 0, m.nextPower(), true})
	}
	for _, c := range layoutOf(m.System).companions(m) {
		list = append(list, c.latexSeries)
	}
	return list
}

// LaTeX writes a document with one display for each power of h.
func (m *Modified) LaTeX(ctx context.Context, w io.Writer) {
	latex := in(render.LaTeX, printerFor(m.System))
	printer := latex
	printer.Decimals, printer.Digits = m.isRounded(), shownDigits
	printf(w, "%sThe terms", latexOpening)
	// The notes of the other kinds hold signs that LaTeX lacks.
	if note := layoutOf(m.System).note(m.System); note == DimensionNote(m.System.Space()) {
		printf(w, ", %s", strings.ReplaceAll(note, "p_t", "$p_t$"))
	}
	printf(w, ":\n")
	for _, t := range layoutOf(m.System).terms(m.System) {
		for _, c := range columnsOf(m.System, []ring.Poly{bridge.Poly(t.Expr)}) {
			name := latex.Name(t.Name)
			if c.coordinate != "" {
				name = "{" + name + "}^{(" + latex.Name(c.coordinate) + ")}"
			}
			latexSum(ctx, w, name, signedTerms(latex.Terms(c.powers[0])))
		}
	}
	if m.isRounded() {
		printf(w, "The weights are decimals, and coefficients are shown to %d digits.\n", shownDigits)
	}
	for _, series := range m.latexSeries() {
		printf(w, "%s $%s = \\sum_k h^k\\, %[2]s_k + O(h^{%d})$ has\n", series.title, series.name, series.next)
		for k, terms := range prepare(ctx, printer, series.powers())[0] {
			switch {
			case series.marksResidue && m.IsResidue(k):
				printf(w, "a term $%s_{%d}$ that is only the residue of rounding the weights, and\n", series.name, k)
			case terms.Len() > 0 || k == series.first:
				latexSum(ctx, w, fmt.Sprintf("%s_{%d}", series.name, k), signedTerms(terms))
			}
		}
	}
	printf(w, "%s", latexClosing)
}
