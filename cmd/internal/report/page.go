package report

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
)

// Version is the version of every JSON document. Fields are only ever added within a version.
const Version = 1

// width is the length of a line of text, without its margin.
const width = 88

func printf(w io.Writer, format string, args ...any) { fault.Must(fmt.Fprintf(w, format, args...)) }

func writeJSON[T any](w io.Writer, document T) {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	fault.Check(encoder.Encode(document))
}

// number is a float64 that is null in JSON unless it is finite.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	if math.IsNaN(float64(n)) || math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// orEmpty keeps a list with no members from being null in JSON.
func orEmpty[T any](list []T) []T { return append([]T{}, list...) }

// field writes a label and its text, which wraps at spaces.
func field(w io.Writer, label, text string) {
	const margin = 11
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

func power(k int) string { return "h" + render.Superscript(k) }

// schemeLine echoes the stages as they were understood, where they are few enough to read.
func schemeLine(s scheme.Scheme, stages []scheme.Stage) string {
	list, name := weights.List(stages), s.String()
	if len(name) > width {
		name = ""
	}
	switch {
	case len(list) > 2*width:
		return strings.TrimPrefix(fmt.Sprintf("%s: %d flows", name, len(stages)), ": ")
	case s.Sweeps() && name != "":
		list = name + " = " + list
	}
	return list + ", applied left to right"
}

// DimensionNote says for which dimension a result holds.
func DimensionNote(space bracket.Space) string {
	note := "in any dimension"
	if space.Dim > 0 {
		note = fmt.Sprintf("in dimension %d", space.Dim)
	}
	if space.Lifted {
		note += ", with the time t lifted to a coordinate with momentum p_t"
	}
	return note
}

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

// writeScheme echoes the stages, and says how a file was read.
func writeScheme(w io.Writer, s scheme.Scheme, stages []scheme.Stage) {
	field(w, "Scheme", schemeLine(s, stages))
	if s.Reading() != "" {
		field(w, "", "read as "+s.Reading())
	}
}

// writeTerms echoes the terms as they were understood, each with a remark.
func writeTerms(w io.Writer, system *bracket.System, remark func(bracket.Term) string) {
	writeDefinitions(w, system, remark)
	writeAssumed(w, assumedIn(system))
}

func writeDefinitions(w io.Writer, system *bracket.System, remark func(bracket.Term) string) {
	var rows [][]string
	label := "Terms    "
	for _, t := range layoutOf(system).terms(system) {
		rows = append(rows, []string{label, layoutOf(system).definition(system, printerFor(system), t), remark(t)})
		label = ""
	}
	table(w, "", rows)
	field(w, "", layoutOf(system).note(system))
}

func writeAssumed(w io.Writer, names assumedJSON) {
	if assumed := names.String(); assumed != "" {
		field(w, "Assumed", assumed)
	}
}

// assumedJSON holds the names to which the reader gave a meaning of its own.
type assumedJSON struct {
	Parameters []string `json:"parameters"`
	Functions  []string `json:"functions"`
}

// assumedIn takes the names from a system, which may be nil, and from the weights.
func assumedIn(system *bracket.System, stages ...scheme.Stage) assumedJSON {
	var a assumedJSON
	if system != nil {
		a = assumedJSON{system.Parameters(), system.Functions()}
	}
	for _, stage := range stages {
		a.Parameters = append(a.Parameters, slices.DeleteFunc(stage.Weight.Symbols(), func(name string) bool { return name == "h" })...)
	}
	return assumedJSON{orEmpty(slices.Compact(slices.Sorted(slices.Values(a.Parameters)))), orEmpty(a.Functions)}
}

func (a assumedJSON) String() string {
	var parts []string
	if len(a.Parameters) > 0 {
		parts = append(parts, "constant parameters: "+shortList(a.Parameters))
	}
	if len(a.Functions) > 0 {
		parts = append(parts, "unknown functions: "+shortList(a.Functions))
	}
	return strings.Join(parts, "; ")
}

// shortList joins names, and leaves out the middle of a long list.
func shortList(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s, …, %s (%d in all)", strings.Join(names[:most/2], ", "), names[len(names)-1], len(names))
	}
	return strings.Join(names, ", ")
}

type termJSON struct {
	Name       string        `json:"name"`
	Expression string        `json:"expression"`
	Class      bracket.Class `json:"class"`
}

func termsJSON(system *bracket.System) (terms []termJSON) {
	for _, t := range system.Terms() {
		terms = append(terms, termJSON{t.Name, spell(system, in(render.Grammar, printerFor(system)), t.Expr), t.Class})
	}
	return terms
}

type stageJSON struct {
	Term   string `json:"term"`
	Weight string `json:"weight"`
}

func stagesJSON(stages []scheme.Stage) []stageJSON {
	list := make([]stageJSON, len(stages))
	for i, s := range stages {
		list[i] = stageJSON{s.Term, s.Weight.String()}
	}
	return list
}

// dimJSON is null for any dimension.
func dimJSON(space bracket.Space) *int {
	if space.Dim == 0 {
		return nil
	}
	return &space.Dim
}
