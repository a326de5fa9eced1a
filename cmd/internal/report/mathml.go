package report

import (
	"context"
	"fmt"
	"html"
	"io"
	"iter"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/modified"
)

func typeset(latex string) string {
	return `<math displaystyle="true">` + render.MathML(latex) + "</math>"
}

// mathSum writes left = terms, each term on its own so that lines can break.
// A long sum folds, and a very long one is cut.
func mathSum(ctx context.Context, w io.Writer, left string, terms iter.Seq[string]) {
	const unfolded, most = 14, 2000
	printf(w, `<div class="sum">%s`, typeset(left+"="))
	count := 0
	for term := range terms {
		fault.Check(ctx.Err())
		if count == unfolded {
			printf(w, "<details><summary>more terms</summary>")
		}
		if count == most {
			printf(w, "<p>… and more than are typeset; the other formats have them all.</p>")
			break
		}
		printf(w, " %s", typeset(term))
		count++
	}
	if count == 0 {
		printf(w, " %s", typeset("0"))
	} else if count > unfolded {
		printf(w, "</details>")
	}
	printf(w, "</div>\n")
}

func paragraph(w io.Writer, text string) { printf(w, "<p>%s</p>\n", html.EscapeString(text)) }

// MathML writes the report as a fragment of HTML.
func (m *Modified) MathML(ctx context.Context, w io.Writer) {
	printer := in(render.LaTeX, printerFor(m.System))
	printer.Decimals, printer.Digits = m.isRounded(), shownDigits
	stages, where := schemeLine(m.Scheme, m.Splitting.Stages), layoutOf(m.System).note(m.System)
	paragraph(w, stages+": "+m.orderLine()+"; "+where+".")
	for _, line := range m.legendOfNames() {
		paragraph(w, line)
	}
	if assumed := assumedIn(m.user(), m.Splitting.Stages...).String(); assumed != "" {
		paragraph(w, "Assumed are these "+assumed+".")
	}
	list := m.latexSeries()
	// Of the companions only the first, the rate, is shown, and only where it is not zero.
	shown := len(list) - len(layoutOf(m.System).companions(m))
	if m.hasRate() {
		shown++
	}
	for _, series := range list[:shown] {
		expansion := fmt.Sprintf(`%s = %[1]s_{0} + h\,%[1]s_{1} + \ldots + O(h^{%d})`, series.name, series.next)
		printf(w, "<h2>%s %s</h2>\n", series.title, typeset(expansion))
		for k, terms := range prepare(ctx, printer, series.powers())[0] {
			if m.IsResidue(k) {
				paragraph(w, "The term in "+power(k)+" is only the residue of rounding the weights.")
			} else if terms.Len() > 0 || k == 0 {
				mathSum(ctx, w, fmt.Sprintf("%s_{%d}", series.name, k), signedTerms(terms))
			}
		}
	}
	if m.Budget != nil {
		var text strings.Builder
		m.Budget.writeStepError(&text)
		m.Budget.writeCount(&text)
		printf(w, "<pre>%s</pre>\n", html.EscapeString(strings.TrimSpace(text.String())))
	}
	if m.hasRate() {
		relation := "="
		if m.Exactness.Verdict == modified.No {
			relation = "≠"
		}
		verdict := m.verdict(ctx, prepare(ctx, printerFor(m.System), m.rate())[0])
		printf(w, "<h2>Verdict</h2>\n<p>%s%s</p>\n", typeset(`\partial_s \tilde H \,`+relation+`\, \partial_s H`),
			html.EscapeString(strings.TrimPrefix(verdict, "∂sH̃ "+relation+" ∂sH")))
	}
}
