package report

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/modified"
)

// shownDigits is the length of a coefficient that is written as a decimal.
const shownDigits = 10

// Text writes the report for people.
func (m *Modified) Text(ctx context.Context, w io.Writer) {
	own, symbol := layoutOf(m.System), describe(m.System).Symbol
	printer := own.printer(m.System)
	printer.Decimals, printer.Digits = m.isRounded() || m.approximates(), shownDigits
	printer.Coefficient = m.inWeights()
	brackets, bracketPrinter := m.bracketForm(ctx, printer)

	// A count of Trotter steps is the answer, and comes first. Without one, H̃ is the answer and its bound follows it.
	if m.Budget.hasAnswer() {
		m.Budget.writeCount(w)
		m.Budget.writeStepError(w)
	}
	m.writeSetup(w, printer.Decimals)
	heading := fmt.Sprintf("%s in brackets, through %s", symbol, power(len(brackets)-1))
	m.section(ctx, w, heading, prepare(ctx, bracketPrinter, m.forText(brackets))[0], true)
	companions := own.companions(m)
	columns, sorted := m.sorted(ctx, printer, companions)
	for i, c := range columns {
		subject := symbol + " written out"
		if c.coordinate != "" {
			subject = c.coordinate + "' along " + symbol
		}
		heading := fmt.Sprintf("%s, up to O(%s)", subject, power(m.nextPower()))
		m.section(ctx, w, heading, sorted[len(companions)+i], true)
	}
	if m.Budget != nil && !m.Budget.hasAnswer() {
		printf(w, "\n")
		m.Budget.writeStepError(w)
	}
	if !m.hasRate() {
		return
	}
	for i, c := range companions {
		m.section(ctx, w, c.heading, sorted[i], c.marksResidue)
	}
	printf(w, "\n")
	field(w, "Verdict", m.verdict(ctx, sorted[0]))
}

// sorted prepares all series for printing together: the companions first, and then the columns of H̃.
func (m *Modified) sorted(
	ctx context.Context, printer render.Printer, companions []companion,
) ([]column, [][]*render.Terms) {
	var series [][]ring.Poly
	hamiltonian, rate := m.listed(ctx, printer)
	if hamiltonian != nil {
		for _, c := range companions[1:] {
			series = append(series, c.powers())
		}
		return []column{{}}, append(slices.Insert(prepare(ctx, printer, series...), 0, rate), hamiltonian)
	}
	columns := columnsOf(m.System, m.forText(m.hamiltonian()))
	for _, c := range companions {
		series = append(series, m.forText(c.powers()))
	}
	for _, c := range columns {
		series = append(series, c.powers)
	}
	return columns, prepare(ctx, printer, series...)
}

// approximates reports whether exact coefficients are shown as decimals: a report that must fit a screen
// has no room for many radicals.
func (m *Modified) approximates() bool {
	const mostRadicals = 3
	return m.Brief && slices.ContainsFunc(m.Splitting.Stages, func(s scheme.Stage) bool {
		weight := bridge.Poly(s.Weight)
		return weight.IsAlgebraic() && weight.Len() > mostRadicals
	})
}

// forText returns a series with the coefficients that the text shows.
func (m *Modified) forText(series []ring.Poly) []ring.Poly {
	if m.approximates() {
		return list.Map(series, rounding.Approximate)
	}
	return series
}

// writeSetup says how the scheme and the terms were read.
func (m *Modified) writeSetup(w io.Writer, showsDecimals bool) {
	writeScheme(w, m.Scheme, m.Splitting.Stages)
	field(w, "", m.orderLine())
	if showsDecimals {
		const note = "coefficients are shown to %d digits, and --format json has them exactly"
		field(w, "", fmt.Sprintf(note, shownDigits))
	}
	writeDefinitions(w, m.System, layoutOf(m.System).remark)
	label := "Where"
	for _, line := range m.legendOfNames() {
		field(w, label, line)
		label = ""
	}
	writeAssumed(w, assumedIn(m.user(), m.Splitting.Stages...))
}

// orderLine gives the order of the scheme, and that on these terms where it differs.
func (m *Modified) orderLine() string {
	line := "order " + orderInWords(m.Accuracy)
	first, ok := m.Series.FirstCorrection()
	isCertain := m.Accuracy.Order > 0 && !m.Accuracy.AtLeast && !m.Accuracy.TooFewDigits
	switch {
	case !m.Splitting.IsConsistent():
		line = "order " + orderInWords(bch.Accuracy{})
	case m.Splitting.HoldsStep() && ok:
		line = fmt.Sprint("order ", first, " on these terms")
	case m.Splitting.IsProcessed && !ok:
		line = fmt.Sprint("order at least ", max(m.Accuracy.Order, m.Series.Order()+1), " on these terms")
	case ok && isCertain && first != m.Accuracy.Order:
		line += fmt.Sprintf(" in general and %d on these terms", first)
	}
	if m.Series.Symmetric() {
		line += ", symmetric"
	}
	return line
}

// section writes a series as a paragraph, with a row for each power of h that is not zero.
func (m *Modified) section(
	ctx context.Context, w io.Writer, heading string, powers []*render.Terms, marksResidue bool,
) {
	printf(w, "\n%s\n", heading)
	isEmpty := true
	for k, terms := range powers {
		if terms.Len() == 0 {
			continue
		}
		isEmpty = false
		printf(w, "  %-5s", power(k))
		if marksResidue && m.IsResidue(k) {
			printf(w, "(%d terms that are only the residue of rounding the weights)\n", terms.Len())
			continue
		}
		shown := m.shown(terms)
		terms.WriteWrapped(ctx, w, shown, width, powerIndent)
		if left := terms.Len() - shown; left > 0 {
			printf(w, powerIndent+"… and %d more terms; --order %d prints them all", left, m.Series.Order())
		}
		printf(w, "\n")
	}
	if isEmpty {
		printf(w, "  0\n")
	}
}

// shown is the number of terms to print: in a brief report, all that fit five lines, or else two lines of them.
func (m *Modified) shown(terms *render.Terms) int {
	if !m.Brief {
		return terms.Len()
	}
	// Lines break between terms, so each measure leaves half a line to spare.
	const fitsTwoLines, fitsFiveLines = 2*width - width/2, 5*width - width/2
	length, twoLines := 0, 1
	for i := range terms.Len() {
		length += len([]rune(string(terms.AppendSigned(nil, i))))
		if length < fitsTwoLines {
			twoLines = i + 1
		} else if length > fitsFiveLines {
			return twoLines
		}
	}
	return terms.Len()
}

func (m *Modified) verdict(ctx context.Context, rate []*render.Terms) string {
	switch e := m.Exactness; {
	case e.Verdict == modified.AllOrders:
		return "∂sH̃ = ∂sH to all orders, proved: " + e.Proof + "."
	case e.Verdict == modified.ThroughOrder:
		return "∂sH̃ = ∂sH through " + power(e.Power) + " only: no proof for all orders was found."
	case fault.Must(m.Series.RateIsResidue(ctx, e.Power)):
		return "∂sH̃ ≠ ∂sH, but so far only by the residue of rounding the weights, at " + power(e.Power) + "."
	case m.Form != nil:
		return fmt.Sprintf("∂sH̃ ≠ ∂sH for general functions in their place: they first differ at %s.", power(e.Power))
	default:
		first := rate[e.Power].AppendAlone(nil, m.firstReal(rate[e.Power]))
		return fmt.Sprintf("∂sH̃ ≠ ∂sH: they first differ at %s, starting with %s", power(e.Power), first)
	}
}

// firstReal passes over the terms that only the rounding of the weights leaves.
func (m *Modified) firstReal(terms *render.Terms) int {
	const margin = 100
	for i := range terms.Len() {
		if _, c := terms.AppendMonomial(nil, i); c.Abs().Float() > margin*weights.Uncertainty(m.Splitting.Stages) {
			return i
		}
	}
	return 0
}
