package report

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/modified"
)

const shownDigits = 10

// Text writes the report for people.
func (m *Modified) Text(ctx context.Context, w io.Writer) {
	own, kind := layoutOf(m.System), describe(m.System)
	printer := own.printer(m.System)
	printer.Decimals, printer.Digits = m.isRounded(), shownDigits
	// A report that must fit a screen has no room for coefficients with many radicals.
	approximate := m.Brief && slices.ContainsFunc(m.Splitting.Stages, func(s scheme.Stage) bool {
		return bridge.Poly(s.Weight).IsAlgebraic() && bridge.Poly(s.Weight).Len() > 3
	})
	printer.Decimals, printer.Coefficient = printer.Decimals || approximate, m.inWeights()
	brackets, bracketPrinter := m.bracketForm(ctx, printer)
	series, companions := [][]ring.Poly{m.hamiltonian()}, own.companions(m)
	for _, c := range companions {
		series = append(series, c.powers)
	}
	for _, polys := range append(series, brackets) {
		for k := 0; approximate && k < len(polys); k++ {
			polys[k] = rounding.Approximate(polys[k])
		}
	}

	// A count of Trotter steps is the answer, and comes first. Without one, H̃ is the answer and its bound follows it.
	if m.Budget.hasAnswer() {
		m.Budget.writeCount(w)
		m.Budget.writeStepError(w)
	}
	writeScheme(w, m.Scheme, m.Splitting.Stages)
	field(w, "", m.orderLine())
	if printer.Decimals {
		field(w, "", fmt.Sprintf("coefficients are shown to %d digits, and --format json has them exactly", shownDigits))
	}
	writeDefinitions(w, m.System, own.remark)
	if m.Form != nil {
		label := "Where"
		for _, line := range m.legendOfNames() {
			field(w, label, line)
			label = ""
		}
	}
	writeAssumed(w, assumedIn(m.user(), m.Splitting.Stages...))

	heading := fmt.Sprintf("\n%s in brackets, through %s\n", kind.Symbol, power(len(brackets)-1))
	m.section(ctx, w, heading, prepare(ctx, bracketPrinter, brackets)[0], true)
	columns, printed := columnsOf(m.System, series[0]), series[1:]
	for _, c := range columns {
		printed = append(printed, c.powers)
	}
	parts := prepare(ctx, printer, printed...)

	remainder := power(m.nextPower())
	for i, c := range columns {
		subject := kind.Symbol + " written out"
		if c.coordinate != "" {
			subject = c.coordinate + "' along " + kind.Symbol
		}
		m.section(ctx, w, fmt.Sprintf("\n%s, up to O(%s)\n", subject, remainder), parts[len(companions)+i], true)
	}
	if m.Budget != nil && !m.Budget.hasAnswer() {
		printf(w, "\n")
		m.Budget.writeStepError(w)
	}
	if !m.hasRate() {
		return
	}
	for i, c := range companions {
		m.section(ctx, w, "\n"+c.heading+"\n", parts[i], c.marksResidue)
	}
	printf(w, "\n")
	field(w, "Verdict", m.verdict(ctx, parts[0]))
}

func (m *Modified) orderLine() string {
	line := "order " + orderInWords(m.Accuracy)
	switch first, ok := m.Series.FirstCorrection(); {
	case !m.Splitting.IsConsistent():
		line = "order " + orderInWords(bch.Accuracy{})
	case m.Splitting.HoldsStep() && ok:
		line = fmt.Sprint("order ", first, " on these terms")
	case ok && first != m.Accuracy.Order && m.Accuracy.Order > 0 && !m.Accuracy.AtLeast && !m.Accuracy.TooFewDigits:
		line += fmt.Sprintf(" in general and %d on these terms", first)
	}
	if m.Series.Symmetric() {
		line += ", symmetric"
	}
	return line
}

func (m *Modified) section(ctx context.Context, w io.Writer, heading string, powers []*render.Terms, marksResidue bool) {
	printf(w, "%s", heading)
	empty := true
	for k, terms := range powers {
		if terms.Len() == 0 {
			continue
		}
		empty = false
		printf(w, "  %-5s", power(k))
		switch shown := m.shown(terms); {
		case marksResidue && m.IsResidue(k):
			printf(w, "(%d terms that are only the residue of rounding the weights)", terms.Len())
		case shown < terms.Len():
			terms.WriteWrapped(ctx, w, shown, width, "\n       ")
			printf(w, "\n       … and %d more terms; --order %d prints them all", terms.Len()-shown, m.Series.Order())
		default:
			terms.WriteWrapped(ctx, w, shown, width, "\n       ")
		}
		printf(w, "\n")
	}
	if empty {
		printf(w, "  0\n")
	}
}

// shown is the number of terms to print: in a brief report, all that fit five lines, or else two lines of them.
func (m *Modified) shown(terms *render.Terms) int {
	if !m.Brief {
		return terms.Len()
	}
	length, twoLines := 0, 1
	for i := range terms.Len() {
		length += len([]rune(string(terms.AppendSigned(nil, i))))
		if length < 3*width/2 {
			twoLines = i + 1
		} else if length > 9*width/2 {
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
		return fmt.Sprintf("∂sH̃ ≠ ∂sH: they first differ at %s, starting with %s", power(e.Power), rate[e.Power].AppendSigned(nil, 0))
	}
}
