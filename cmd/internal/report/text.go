package report

import (
	"context"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
)

// width is the length of a line of text, without its margin.
const width = 88

// margin is the width of a field's label.
const margin = 11

func printf(w io.Writer, format string, args ...any) { fault.Must(fmt.Fprintf(w, format, args...)) }

// field writes a label and its text, which wraps at spaces. With no label it continues the field above.
func field(w io.Writer, label, text string) {
	line := ""
	for word := range strings.FieldsSeq(text) {
		if line != "" && utf8.RuneCountInString(line+word) > width {
			printf(w, "%-*s%s\n", margin, label, line[1:])
			label, line = "", ""
		}
		line += " " + word
	}
	printf(w, "%-*s%s\n", margin, label, strings.TrimPrefix(line, " "))
}

// finding is a labelled sentence that several formats show.
type finding struct{ label, text string }

func writeFindings(w io.Writer, findings []finding) {
	for _, f := range findings {
		field(w, f.label, f.text)
	}
}

// powerIndent starts a further line of a sum, below the first term of writePower.
const powerIndent = "\n       "

// writePower writes the row of a series for hᵏ.
func writePower(ctx context.Context, w io.Writer, k int, terms *render.Terms) {
	writeRowOf(ctx, w, power(k), terms)
}

func writeRowOf(ctx context.Context, w io.Writer, label string, terms *render.Terms) {
	printf(w, "  %-4s ", label)
	if terms.Len() == 0 {
		printf(w, "0")
	}
	terms.WriteWrapped(ctx, w, terms.Len(), width, powerIndent)
	printf(w, "\n")
}

// stagesInWords writes a number of stages with its noun.
func stagesInWords(count int) string {
	if count == 1 {
		return "1 stage"
	}
	return fmt.Sprint(count, " stages")
}

// orderList writes a generalised order, such as (10,6,4).
func orderList(orders []int) string {
	return "(" + strings.Join(list.Map(orders, strconv.Itoa), ",") + ")"
}

// table writes rows of cells in aligned columns.
func table(w io.Writer, indent string, rows [][]string) {
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		printf(columns, "%s\n", strings.Join(row, "\t"))
	}
	fault.Check(columns.Flush())
	for line := range strings.Lines(text.String()) {
		printf(w, "%s%s\n", indent, strings.TrimRight(line, " \n"))
	}
}

// cell writes a number for a table, and a dash for one that is missing.
func cell(format string, value float64) string {
	if math.IsNaN(value) {
		return "-"
	}
	return fmt.Sprintf(format, value)
}

// power writes hᵏ.
func power(k int) string { return "h" + render.Superscript(k) }

// printerFor writes vector notation as the paper does, and components as a program would.
func printerFor(system *bracket.System) render.Printer {
	printer := splitting.DefinitionOf(system).Names.Printer()
	if system.Space().Dim == 0 {
		return in(render.Pretty, printer)
	}
	printer.Bars = true
	return printer
}

// in returns a printer for another notation.
func in(notation render.Notation, printer render.Printer) render.Printer {
	printer.Notation = notation
	return printer
}

// shortList joins names, and leaves out the middle of a long list.
func shortList(names []string) string {
	const most = 12
	if len(names) > most {
		start, last := strings.Join(names[:most/2], ", "), names[len(names)-1]
		return fmt.Sprintf("%s, …, %s (%d in all)", start, last, len(names))
	}
	return strings.Join(names, ", ")
}
