package source

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Separator is what stands between the cells of a row.
type Separator string

// The separators. Where a line holds several, the first of these counts.
const (
	Ampersands Separator = "&"
	Semicolons Separator = ";"
	Tabs       Separator = "\t"
	Bars       Separator = "|"
	Commas     Separator = ","
	Spaces     Separator = " "
)

// Cell is what stands between two separators, without its quotes, and with a decimal comma as a point.
type Cell struct {
	Tokens // none in an empty cell
	Place  fault.Place
}

// Row is one line of a table. It has no empty cells at its end.
type Row struct {
	Place fault.Place
	Cells []Cell
}

// Table is a text as rows of cells.
type Table struct {
	Separator Separator
	// Above holds the lines before the first row of numbers: a title, and then perhaps a header.
	Above []Row
	Rows  []Row
}

// Table reads the lines as rows, with the separator that most of them use.
func (ts Tokens) Table() Table {
	lines := ts.TableLines()
	table := Table{Separator: CommonSeparator(lines)}
	for _, line := range lines {
		table.Rows = append(table.Rows, line.Row(table.Separator))
	}
	first := slices.IndexFunc(table.Rows, func(r Row) bool {
		return slices.ContainsFunc(r.Cells, Cell.LooksNumeric) && !r.isTitleAbove(table.Rows[len(table.Rows)-1])
	})
	if first < 0 {
		first = len(table.Rows)
	}
	table.Above, table.Rows = table.Rows[:first], table.Rows[first:]
	return table
}

// TableLines returns the lines without empty rows, rules, and what pandas, Julia and Excel print around a table.
func (ts Tokens) TableLines() []Tokens {
	return slices.DeleteFunc(ts.Lines(), func(line Tokens) bool { return line.isRule() || line.isFrame() })
}

func (ts Tokens) isRule() bool {
	return !slices.ContainsFunc(ts, func(t Token) bool { return strings.Trim(t.Text, `,;|&"-=:+_─━┼│`) != "" })
}

func (ts Tokens) isFrame() bool {
	size := ts[0].Inside
	isExcels := len(ts) <= 3 && ts[0].Is("sep") && ts.At(1).Is("=")
	isPandas := ts[0].Is("Name", "dtype", "Length") && ts.At(1).Is(":") && ts.Index("dtype") >= 0 ||
		len(ts) == 1 && size.At(1).Is("rows") && size.Last().Is("columns")
	isJulias := ts[0].Kind == Number && ts.Last().Is(":") && ts.At(len(ts)-2).IsGroup("{")
	return isExcels || isPandas || isJulias
}

// CommonSeparator returns the one that most lines use. A line of one cell has no vote, and a later line wins a tie.
func CommonSeparator(lines []Tokens) Separator {
	best, votes := Spaces, map[Separator]int{}
	for _, line := range lines {
		if separator, ok := line.separator(); ok {
			votes[separator]++
			if votes[separator] >= votes[best] {
				best = separator
			}
		}
	}
	return best
}

func (ts Tokens) separator() (_ Separator, ok bool) {
	hasTab := slices.ContainsFunc(ts[1:], func(t Token) bool { return strings.Contains(t.Gap, "\t") })
	isWordy := !slices.ContainsFunc(ts, func(t Token) bool { return t.Kind == Number }) || ts[0].IsPlainWord()
	switch {
	case ts.Index("&") >= 0:
		return Ampersands, true
	case ts.Index(";") >= 0:
		return Semicolons, true
	case hasTab && !slices.ContainsFunc(ts.Split("|", ",")[1:], startsWithGap):
		return Tabs, true
	case ts.Index("|", "│") >= 0:
		return Bars, true
	case ts.Index(",") >= 0 && !ts.hasSpacedDecimalCommas():
		return Commas, true
	}
	return Spaces, len(ts.Operands()) > 1 && (!isWordy || ts.Last().Kind == Number && isDecimal(ts.Last()))
}

func startsWithGap(ts Tokens) bool { return !ts.At(0).IsAttached() }

// hasSpacedDecimalCommas reports whether a line is like 0,5 0,25.
func (ts Tokens) hasSpacedDecimalCommas() bool {
	fields := ts.Fields()
	return len(fields) > 1 && !slices.ContainsFunc(fields, func(field Tokens) bool {
		return withDecimalPoints(field).Index(",") >= 0
	}) && ts.Last().Kind == Number && ts[0].Kind != Word
}

// Row cuts a line into cells.
func (ts Tokens) Row(separator Separator) Row {
	var parts []Tokens
	switch separator {
	case Spaces:
		parts = ts.Fields()
	case Tabs:
		parts = ts.tabbed()
	case Bars:
		parts = ts.Split("|", "│")
	default:
		parts = ts.Split(string(separator))
	}
	row := Row{Place: ts.Place()}
	for _, part := range parts {
		cell := Cell{Place: row.Place}
		if len(part) > 0 {
			cell.Place = part.Place()
		}
		if len(part) == 1 && part[0].Kind == Quoted {
			part = part[0].Unquoted()
		}
		cell.Tokens = withDecimalPoints(part)
		row.Cells = append(row.Cells, cell)
	}
	for len(row.Cells) > 0 && len(row.Cells[len(row.Cells)-1].Tokens) == 0 {
		row.Cells = row.Cells[:len(row.Cells)-1]
	}
	return row
}

// tabbed cuts at each tab, so that two of them leave an empty cell.
func (ts Tokens) tabbed() []Tokens {
	parts := []Tokens{nil}
	for _, t := range ts {
		for range strings.Count(t.Gap, "\t") {
			parts = append(parts, nil)
		}
		parts[len(parts)-1] = append(parts[len(parts)-1], t)
	}
	return parts
}

// withDecimalPoints makes one number of 0,25. The place of that token still shows the comma.
func withDecimalPoints(cell Tokens) Tokens {
	if cell.Index(",") < 0 {
		return cell
	}
	var joined Tokens
	for i := 0; i < len(cell); i++ {
		whole, comma, fraction := cell[i], cell.At(i+1), cell.At(i+2)
		_, isWhole := cell[i : i+1].Integer()
		isFraction := fraction.Kind == Number && fraction.IsAttached() && !isDecimal(fraction)
		if isWhole && comma.Is(",") && comma.IsAttached() && isFraction {
			whole = cell[i:i+3].As(Number, whole.Text+"."+fraction.Text)
			i += 2
		}
		joined = append(joined, whole)
	}
	return joined
}

// LooksNumeric reports whether a cell starts as a number or a formula of numbers does, and holds no prose.
func (c Cell) LooksNumeric() bool {
	ts := c.Tokens
	for ts.At(0).IsSign() {
		ts = ts[1:]
	}
	_, length := ts.Path(0)
	isCall := length > 0 && ts.At(length).IsAttached() && (ts.At(length).Kind == Group || ts.At(length).Kind == Quoted)
	isProse := ts.Holds(func(t Token) bool {
		return t.IsPlainWord() && !t.IsAttached() && len(t.Text) > 1 && !t.Is("sqrt", "pi", "im")
	})
	hasNumber := ts.Holds(func(t Token) bool { return t.Kind == Number || t.Kind == Quoted })
	isName := length == 1 && strings.HasSuffix(ts[0].Text, "_") // a_{1}
	return hasNumber && !isProse && !isName && (isCall || !ts.At(0).IsPlainWord())
}

// isTitleAbove reports whether a row such as "Table 3" is words and whole numbers, and has another shape than the last.
func (r Row) isTitleAbove(last Row) bool {
	if len(r.Cells) == 0 || len(last.Cells) == 0 || r.Cells[0].LooksNumeric() || len(r.Cells[0].Tokens) == 0 {
		return false
	}
	hasFraction := slices.ContainsFunc(r.Cells, func(c Cell) bool {
		return c.Holds(func(t Token) bool { return isDecimal(t) || t.Is("/") })
	})
	return !hasFraction && (len(r.Cells) != len(last.Cells) || last.Cells[0].LooksNumeric())
}

// Separator returns the one that this line uses. A line of one cell has Spaces.
func (ts Tokens) Separator() Separator {
	separator, _ := ts.separator()
	return separator
}

// HasFraction reports whether the tokens hold a decimal or a quotient, as data mostly do and a title does not.
func (ts Tokens) HasFraction() bool {
	return ts.Holds(func(t Token) bool {
		return t.Kind == Number && strings.Contains(strings.TrimSuffix(t.Text, "."), ".") || t.Is("/", "//", `\frac`)
	}) && ts.Holds(func(t Token) bool { return t.Kind == Number })
}

// RefuseJoinedLines refuses a row with a bracket that closes in a later row. In a remark, it would hide those between.
func (ts Tokens) RefuseJoinedLines() {
	for _, t := range ts {
		if t.Inside.Holds(func(t Token) bool { return t.Kind == Break }) {
			t.Place.Raisef("this bracket is closed in a later row; close it here, or put the cell in quotes")
		}
	}
}

// RefuseReformatted refuses a cell that is a formula, but more likely what a spreadsheet has made of a number.
func (c Cell) RefuseReformatted() {
	if c.isDate() {
		c.Place.Raisef("this looks like a date that a spreadsheet made of a fraction; write the number as a decimal")
	}
	if len(c.Tokens) == 1 && c.Tokens[0].IsGroup("(") {
		if inside := withDecimalPoints(c.Tokens[0].Inside); len(inside) == 1 && inside[0].Kind == Number {
			c.Place.Raisef("brackets may mean a negative number; write it with or without a minus sign")
		}
	}
}

// isDate reports whether a cell is like 1/2/2026, 2026-01-02, 1.2.2026 or 1-2.
func (c Cell) isDate() bool {
	if len(c.Tokens) < 3 {
		return false
	}
	text := c.String()
	numbers := strings.FieldsFunc(text, func(r rune) bool { return !isDigit(r) })
	isJoinedBy := func(mark string) bool { return strings.Join(numbers, mark) == text }
	return len(numbers) == 3 && slices.ContainsFunc([]string{"/", "-", "."}, isJoinedBy) ||
		len(numbers) == 2 && isJoinedBy("-")
}

// IsMissing reports whether the tokens are what programs print in the place of a number.
func (ts Tokens) IsMissing() bool {
	marks := []string{"nan", "inf", "infinity", "null", "none", "n/a"}
	return len(ts) <= 3 && slices.Contains(marks, strings.ToLower(strings.TrimPrefix(ts.String(), "-")))
}
