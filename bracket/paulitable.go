package bracket

import (
	"slices"
	"strings"
	"unicode"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// pauliTable reads rows of a Pauli string and its coefficient, in either order. They may be numbered, and end in a row
// of totals. Under a header they may have remarks too, and above it a title.
type pauliTable struct {
	separator source.Separator
	header    []source.Cell
	isSingle  bool   // there is one row
	layout    string // of the first row: see layoutOf
	next      int    // the number that the next row must have
	entries   []entry
}

// The kinds of cells, as letters of a layout.
const (
	stringCell = 's'
	numberCell = 'n'
	remarkCell = 'r'
	otherCell  = '?'
)

// tabulated returns the sum of a table's rows, and nil for a text that is no table.
func tabulated(ts source.Tokens) source.Tokens {
	lines := ts.TableLines()
	table := pauliTable{separator: source.CommonSeparator(lines)}
	first := slices.IndexFunc(lines, func(line source.Tokens) bool {
		layout := layoutOf(line.Row(table.separator))
		return strings.ContainsRune(layout, stringCell) && strings.ContainsRune(layout, numberCell)
	})
	isDelimited := table.separator == source.Commas || table.separator == source.Semicolons
	if isDelimited && len(lines) > 1 && isHeading(lines[0]) && (first < 0 || first > 0 && !isHeading(lines[first-1])) {
		first = 1 // so that the first row at fault is named
	}
	isTerm := func(line source.Tokens) bool { return line.Holds(hasSite) }
	if first < 0 || slices.ContainsFunc(lines[:first], isTerm) || first > 0 && !isHeading(lines[first-1]) {
		return nil
	}
	if first > 0 {
		table.header = lines[first-1].Row(table.separator).Cells
	}
	table.isSingle = first == len(lines)-1
	err := fault.Try(func() {
		for _, line := range lines[first:] {
			table.add(line.Row(table.separator))
		}
	})
	mayBeFormula := first == 0 && !isDelimited
	if mayBeFormula && (err != nil || table.separator == source.Spaces && ts.Holds(hasSite)) {
		return nil // Z0 -0.5 is a difference
	}
	fault.Check(err)
	if table.entries == nil {
		ts.Place().Raisef("this table holds no Pauli string")
	}
	return sumOf(table.entries)
}

// isHeading reports whether a line has several words, and nothing that could be a term.
func isHeading(line source.Tokens) bool {
	words := 0
	for _, t := range line {
		switch {
		case t.Kind == source.Number || t.Is("+", "*") || stringIn(source.Tokens{t}) != nil:
			return false
		case t.Kind == source.Word || t.Kind == source.Quoted:
			words++
		}
	}
	return words > 1
}

// layoutOf has a letter for each cell that is not empty.
func layoutOf(row source.Row) string {
	var layout []byte
	for _, cell := range row.Cells {
		isName := func(t source.Token) bool {
			return t.Kind == source.Word && !t.Is("j", "np", "sqrt", "pi") && !t.Is(numberTypes...)
		}
		switch {
		case len(cell.Tokens) == 0:
		case stringIn(cell.Tokens) != nil:
			layout = append(layout, stringCell)
		case !cell.Holds(isName) && cell.Holds(func(t source.Token) bool { return t.Kind == source.Number }):
			layout = append(layout, numberCell)
		case isRemark(cell.Tokens):
			layout = append(layout, remarkCell)
		default:
			layout = append(layout, otherCell)
		}
	}
	return string(layout)
}

// isRemark reports whether a cell is prose, and not a coupling such as g or J*mu.
func isRemark(ts source.Tokens) bool {
	text := ts.String()
	return ts[0].IsPlainWord() && len(text) > 2 && strings.ContainsFunc(text, unicode.IsLower) && ts.Index("*") < 0
}

func (t *pauliTable) add(row source.Row) {
	layout := layoutOf(row)
	var cells []source.Cell
	isTotal := false
	for i, cell := range slices.DeleteFunc(row.Cells, func(c source.Cell) bool { return len(c.Tokens) == 0 }) {
		isTotal = isTotal || slices.Contains([]string{"sum", "sums", "total", "totals"}, strings.ToLower(cell.String()))
		if layout[i] != remarkCell || t.header == nil {
			cells = append(cells, cell)
		}
	}
	if isTotal && !strings.ContainsRune(layout, stringCell) {
		return
	}
	isTooWide := t.separator == source.Commas && len(t.header) > 1 && len(layout) > len(t.header)
	if t.header != nil {
		layout = strings.ReplaceAll(layout, string(remarkCell), "")
	}
	if t.layout == "" && layout != "" {
		t.layout = layout
		t.next, _ = cells[0].Integer()
	}
	// Without a header, 0,5,XX may hold a decimal comma, and 1 -2 XX may be a difference.
	isNumbered := layout == "nsn" && !t.isSingle
	if t.header != nil {
		isNumbered = layout == "nsn" || layout == "nns" && !isTooWide
	}
	repeats := func(pair string) bool { return layout != "" && strings.ReplaceAll(layout, pair, "") == "" }
	isPairs := repeats("sn") || repeats("ns")
	if isNumbered && layout == t.layout {
		if number, ok := cells[0].Integer(); !ok || number != t.next {
			cells[0].Place.Raisef("a row has one coefficient, and this is not the number of the row either")
		}
		cells, t.next = cells[1:], t.next+1
	} else if layout != t.layout || !isPairs {
		row.Place.Raisef("each row of the table is a Pauli string and a number, in the same order, as in XZ,0.5")
	}
	for pair := range slices.Chunk(cells, 2) {
		weight, operator := pair[0], stringIn(pair[1].Tokens)
		if operator == nil {
			weight, operator = pair[1], stringIn(pair[0].Tokens)
		}
		if inside := weight.Tokens[0].Inside; len(weight.Tokens) == 1 && len(inside) == 1 {
			weight.Place.Raisef("the brackets of %s may mean a negative number; write it with or without a minus sign",
				weight.Place.Text())
		}
		t.entries = append(t.entries, entry{weight.Tokens, operator})
	}
}
