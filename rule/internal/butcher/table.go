package butcher

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// Table holds the formulas of a tableau. An entry with no tokens is 0, and so is one that a short row lacks.
type Table struct {
	A [][]source.Tokens
	// Weights holds b, and perhaps the row of an embedded method, which may have one entry more.
	Weights [][]source.Tokens
	Nodes   []source.Tokens // nil if none are given
	// Settings defines the other names that the formulas use.
	Settings []string
	Warnings []string
}

// Read takes a text for a program if it assigns anything, and otherwise for a table.
func Read(text string) Table {
	document := source.Read(text)
	t := Table{Warnings: list.Map(document.Warnings, error.Error)}
	lines := document.Tokens.TableLines()
	isAssignment := func(line source.Tokens) bool {
		isRecord := len(line) == 1 && line[0].Inside.Holds(func(t source.Token) bool { return t.Is(":", "=") })
		isKey := line.At(1).Is(":") && line.At(2).Kind == source.Group
		return line.IsAssignment() && line.Index("|") < 0 && line[0].Kind == source.Word || isRecord || isKey
	}
	switch {
	case len(lines) == 0:
		fault.Raisef("the text holds no tableau")
	case slices.ContainsFunc(lines, isAssignment):
		t.fromProgram(document)
	case len(lines) == 1 && len(lines[0]) == 1 && lines[0][0].Kind == source.Group:
		t.fromRows(list.Map(lines[0].Value().Items, rowOf))
	case hasOneBar(lines):
		t.fromRows(barredRows(lines))
	default:
		t.fromRows(gridRows(lines))
	}
	t.checkShape()
	return t
}

// row is one line of a table. Its first cell is a node, or else is empty or a label before weights.
type row struct {
	place fault.Place
	cells []source.Tokens
}

func rowOf(v source.Value) row { return row{v.Place, v.Flat()} }

func isBar(t source.Token) bool { return t.Is("|", "│") }

func hasOneBar(lines []source.Tokens) bool {
	last := lines[len(lines)-1].Split(";")
	return slices.ContainsFunc(last, func(part source.Tokens) bool { return len(part.Split("|", "│")) == 2 })
}

// barredRows reads the rows c | a a, which a semicolon may end too.
func barredRows(lines []source.Tokens) (rows []row) {
	for _, line := range lines {
		for _, part := range line.Split(";") {
			bar := slices.IndexFunc(part, isBar)
			if bar < 0 {
				rows = append(rows, row{part.Place(), nonEmpty(part)})
				continue
			}
			node, entries := part[:bar], part[bar+1:]
			cells := entries.Operands()
			hasMarks := node.Index(",") < 0 && entries.Index(",", "&") >= 0 // a comma in the node is a decimal one
			if hasMarks && source.CommonSeparator(nonEmpty(entries)) != source.Spaces {
				cells = entries.Split(",", "&")
			}
			rows = append(rows, row{part.Place(), list.Map(append([]source.Tokens{node}, cells...), withDecimalPoint)})
		}
	}
	return slices.DeleteFunc(rows, func(r row) bool { return r.cells == nil })
}

func nonEmpty(ts source.Tokens) []source.Tokens {
	if len(ts) == 0 {
		return nil
	}
	return []source.Tokens{ts}
}

// withDecimalPoint reads tokens as one cell.
func withDecimalPoint(ts source.Tokens) source.Tokens {
	if cells := ts.Row(source.Semicolons).Cells; len(cells) == 1 {
		return cells[0].WithoutCasts()
	}
	return ts
}

// gridRows reads the cells of a spreadsheet, a web page or a LaTeX array, without the empty columns on the left.
func gridRows(lines []source.Tokens) (rows []row) {
	separator, margin := source.CommonSeparator(lines), limit.TableauStages
	for _, line := range lines {
		cells := list.Map(line.Row(separator).Cells, func(c source.Cell) source.Tokens { return c.WithoutCasts() })
		if separator == source.Spaces {
			cells = list.Map(line.Operands(), withDecimalPoint)
		}
		if first := slices.IndexFunc(cells, func(cell source.Tokens) bool { return len(cell) > 0 }); first >= 0 {
			rows = append(rows, row{line.Place(), cells})
		}
	}
	rows = withoutTitle(rows)
	if isColumnNumbers(rows[0].cells) {
		rows[0].place.Raisef("this looks like the column numbers that pandas writes; save with header=False, " +
			"index=False")
	}
	for _, r := range rows {
		margin = min(margin, slices.IndexFunc(r.cells, func(cell source.Tokens) bool { return len(cell) > 0 }))
	}
	for i := range rows {
		rows[i].cells = rows[i].cells[margin:]
	}
	return rows
}

// isColumnNumbers reports whether the cells count 0, 1, …, perhaps after an empty one. No first stage is like that.
func isColumnNumbers(cells []source.Tokens) bool {
	if len(cells[0]) == 0 {
		cells = cells[1:]
	}
	for i, cell := range cells {
		if value, ok := cell.Integer(); !ok || value != i {
			return false
		}
	}
	return len(cells) > 1
}

func isNumeric(cell source.Tokens) bool { return source.Cell{Tokens: cell}.LooksNumeric() }

// withoutTitle drops the first rows that hold words and no fraction, such as "Table 3" or the header c, a1, a2.
func withoutTitle(rows []row) []row {
	isTitle := func(r row) bool {
		first := slices.IndexFunc(r.cells, func(cell source.Tokens) bool { return len(cell) > 0 })
		hasFraction := slices.ContainsFunc(r.cells, func(cell source.Tokens) bool {
			return isNumeric(cell) && strings.ContainsAny(cell.String(), "./")
		})
		isProse := first >= 0 && isWord(r.cells[first])
		isHeaderOfColumns := first > 0 && !slices.ContainsFunc(r.cells, isNumeric)
		return !hasFraction && (isProse || isHeaderOfColumns) && !isSymbolicStage(r)
	}
	for len(rows) > 0 && isTitle(rows[0]) {
		rows = rows[1:]
	}
	if len(rows) == 0 {
		fault.Raisef("the text holds no row of numbers")
	}
	return rows
}

// isWord tells a word of a title, or the c above the nodes, from a number and from a short parameter.
func isWord(cell source.Tokens) bool {
	return !isNumeric(cell) && (len(cell.String()) > 2 || cell[0].Is("c", "C"))
}

// isSymbolicStage tells the row theta | theta of a family of methods from a title.
func isSymbolicStage(r row) bool {
	return len(r.cells) > 1 && len(r.cells[0]) > 0 && slices.ContainsFunc(r.cells[1:], func(cell source.Tokens) bool {
		return cell.Index(r.cells[0].String()) >= 0
	})
}

// isMarked reports whether a row is plainly one of weights: its first cell is empty, or a label such as b or b*.
func (r row) isMarked() bool {
	first := r.cells[0]
	if len(first) == 0 {
		return true
	}
	label := strings.ToLower(first.String())
	return label[0] == 'b' && !strings.HasPrefix(label, "beta") && !strings.HasPrefix(label, "big") ||
		strings.HasPrefix(label, "weight") || first[0].Is(`\hat`, `\tilde`, `\widehat`, `\bar`)
}

func (t *Table) fromRows(rows []row) {
	rows = withoutTitle(rows)
	if !rows[len(rows)-1].isMarked() {
		rows = t.markedByShape(rows)
	}
	for _, r := range rows {
		switch {
		case r.isMarked() && len(t.Weights) == 2:
			r.place.Raisef("this is a third row of weights")
		case r.isMarked():
			t.Weights = append(t.Weights, r.cells[1:])
		case t.Weights != nil:
			r.place.Raisef("this stage stands below the weights")
		default:
			t.A = append(t.A, r.cells[1:])
			if r.cells[0][0].Text != noNode {
				t.Nodes = append(t.Nodes, r.cells[0])
			}
		}
	}
	t.doubtBlanks()
}

// doubtBlanks warns of a short row that leaves a blank above a weight, and goes on to the right of it.
func (t *Table) doubtBlanks() {
	weights := t.Weights[0]
	for _, entries := range t.A {
		for j, entry := range entries {
			if len(entries) >= len(weights) || len(entry) == 0 || len(weights[j]) == 0 || entry[0].IsAttached() {
				continue
			}
			at, weight := entry.Place(), weights[j].Place()
			text := at.Source
			blank := len(strings.TrimRight(text[:at.Start], " \t"))
			if column(text, blank) < column(text, weight.Start) && column(text, weight.End) < column(text, at.Start) {
				t.warnAt(at, "this is read as entry %d of its row; write 0 for each blank before it", j+1)
				return
			}
		}
	}
}

// column returns the place of a byte in its line, as an editor shows it.
func column(text string, at int) (width int) {
	const tab = 8
	for _, r := range text[strings.LastIndexByte(text[:at], '\n')+1 : at] {
		width++
		if r == '\t' {
			width += (tab - width%tab) % tab
		}
	}
	return width
}

// noNode stands first in the rows of a table that has no column c.
const noNode = "no node"

// markedByShape finds the weights where nothing marks them: the last row has one for each stage.
// A table has no column of nodes if all its rows have that length.
func (t *Table) markedByShape(rows []row) []row {
	last := rows[len(rows)-1]
	stages := len(last.cells)
	isRectangle := !slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) != stages })
	if corner, ok := last.cells[0].Integer(); isRectangle && len(rows) == stages && ok && corner == 0 {
		t.warnAt(last.place, "this row is read as the weights, after a 0 that fills the corner")
		rows[stages-1].cells[0] = nil
		return rows
	}
	if extra := len(rows) - stages; extra != 1 && extra != 2 {
		last.place.Raisef("the last row holds the weights, one for each stage, " +
			"and has nothing in the column of the nodes")
	}
	if isRectangle {
		t.warnAt(rows[0].place, "the table is read as A and then b, with no column of nodes")
	}
	for i, r := range rows {
		if i >= stages {
			rows[i].cells = slices.Insert(r.cells, 0, nil)
		} else if isRectangle {
			rows[i].cells = slices.Insert(r.cells, 0, source.Tokens{{Kind: source.Symbol, Text: noNode}})
		}
	}
	return rows
}

func (t *Table) warnAt(place fault.Place, format string, args ...any) {
	t.Warnings = append(t.Warnings, place.Errorf(format, args...).Error())
}

// checkShape lets the first row of weights end early only beside a whole second one.
func (t *Table) checkShape() {
	stages := len(t.A)
	if stages < 1 || stages > limit.TableauStages || t.Nodes != nil && len(t.Nodes) != stages {
		fault.Raisef("A has %d rows, and c has %d entries; a tableau has 1 to %d stages",
			stages, len(t.Nodes), limit.TableauStages)
	}
	for i, entries := range t.A {
		if len(entries) > stages {
			placeOf(entries).Raisef("row %d has %d entries, and there are %d stages", i+1, len(entries), stages)
		}
	}
	longest := len(slices.MaxFunc(t.Weights, func(a, b []source.Tokens) int { return len(a) - len(b) }))
	for i, weights := range t.Weights {
		if len(weights) == 0 {
			fault.Raisef("a row of weights is empty")
		}
		if len(weights) > stages+i || longest < stages || len(weights) < stages-1 {
			placeOf(weights).Raisef("A has %d rows, and this row has %d weights", stages, len(weights))
		}
	}
}

func placeOf(entries []source.Tokens) fault.Place { return slices.Concat(entries...).Place() }
