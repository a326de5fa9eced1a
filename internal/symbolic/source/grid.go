package source

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Grid is a table whose cells hold either formulas or text, such as names.
type Grid struct {
	Separator Separator
	Rows      []Row
}

// NewGrid reads lines as rows. Unlike Table it keeps 1 / 2 and Alpha Centauri whole where spaces part the cells,
// and leaves it to the caller to tell titles from data.
func NewGrid(lines []Tokens, separator Separator) Grid {
	g := Grid{Separator: separator}
	for _, line := range lines {
		g.add(line, separator)
	}
	g.joinTabs()
	return g
}

func (g *Grid) add(line Tokens, separator Separator) {
	var row Row
	if separator == Spaces {
		row = spacedRow(withDecimalPoints(line))
	} else {
		row = line.Row(separator)
	}
	if len(row.Cells) > 0 {
		g.Rows = append(g.Rows, row)
	}
}

// joinTabs takes several tabs for one where they only align the columns: every row then has the same length.
func (g *Grid) joinTabs() {
	if g.Separator != Tabs {
		return
	}
	rows := slices.Clone(g.Rows)
	for i, row := range rows {
		rows[i].Cells = slices.DeleteFunc(slices.Clone(row.Cells), func(c Cell) bool { return len(c.Tokens) == 0 })
		if len(rows[i].Cells) != len(rows[0].Cells) {
			return
		}
	}
	if slices.ContainsFunc(g.Rows, func(r Row) bool { return len(r.Cells) != len(g.Rows[0].Cells) }) {
		g.Rows = rows
	}
}

// spacedRow cuts a line at the spaces between operands. A row of text alone is cut at each word, as a header is.
func spacedRow(line Tokens) Row {
	row := Row{Place: line.Place()}
	var cells []Cell
	for _, operand := range line.Operands() {
		cell := Cell{Tokens: operand, Place: operand.Place()}
		if len(operand) == 1 && operand[0].Kind == Quoted {
			cell.Tokens = withDecimalPoints(operand[0].Unquoted())
		}
		cells = append(cells, cell)
	}
	hasValue := slices.ContainsFunc(cells, Cell.IsValue)
	for i, cell := range cells {
		isUnit := cell.At(0).Kind == Group && !hasValue // the (kg) of mass (kg)
		if i == 0 || !cells[i-1].IsText() || !isUnit && !(hasValue && cell.IsText()) {
			row.Cells = append(row.Cells, cell)
			continue
		}
		last := &row.Cells[len(row.Cells)-1]
		last.Tokens, last.Place.End = append(last.Tokens, cell.Tokens...), cell.Place.End
	}
	return row
}

// valueWords stand for a value, or for one that is missing. None of them is a name or a header.
var valueWords = strings.Fields(`pi Pi π \pi \frac \tfrac \dfrac \sqrt
	nan NaN NAN NA inf Inf Infinity None null missing`)

// IsText reports whether a cell is a name or prose, and no formula of numbers.
func (c Cell) IsText() bool {
	words, length := c.Path(0)
	if words == nil { // (kg) is text, and a lone - is a value that is missing
		isWord := func(t Token) bool { return t.Kind == Word }
		isValue := func(t Token) bool { return t.Kind == Number || t.Is(valueWords...) }
		return !c.At(0).IsSign() && c.Holds(isWord) && !c.Holds(isValue)
	}
	word, next := c.Tokens[length-1], c.At(length)
	_, isFamiliar := syntax.Familiar(word.Text)
	isFunction := isFamiliar || syntax.IsElementary(strings.TrimPrefix(word.Text, `\`)) || word.Is("sqrt", "Sqrt") ||
		word.Is("Rational", "pow", "zeros") || word.Is(casts...) || word.Is(constructors...) || word.Is(elementTypes...)
	isBareArgument := next.Kind == Number || next.Kind == Quoted || next.Is(valueWords...)
	isCall := isFunction && (isBareArgument || next.Kind == Group && next.IsAttached())
	return !isCall && !word.Is(valueWords...) && !next.Is("*", "^", "**", "+")
}

// IsValue reports whether a cell is neither empty nor text.
func (c Cell) IsValue() bool { return len(c.Tokens) > 0 && !c.IsText() }

// HasValue reports whether any cell of the row is a value.
func (r Row) HasValue() bool { return slices.ContainsFunc(r.Cells, Cell.IsValue) }

// CountsUp reports whether the rows start with 0, 1, 2, … or 1, 2, 3, ….
func CountsUp(rows []Row) bool {
	first, _ := rows[0].Cells[0].Integer()
	for i, row := range rows {
		if value, ok := row.Cells[0].Integer(); !ok || value != first+i {
			return false
		}
	}
	return first == 0 || first == 1
}

// dropColumn takes the first cell off each row.
func dropColumn(rows []Row) {
	for i := range rows {
		rows[i].Cells = rows[i].Cells[1:]
	}
}

// DoubtNumbers returns a warning if the cells look like numbers in another convention, or nil.
func DoubtNumbers(cells []Tokens) error {
	for _, cell := range cells {
		isBracketed := len(cell) == 1 && strings.HasPrefix(cell[0].Place.Marked(), "(") && len(cell[0].Inside) == 1
		if isBracketed && cell[0].Inside.IsNumber() {
			return cell.Place().Errorf("read as a positive number; write a negative one with its sign")
		}
		if warning := DoubtJoined(cell); warning != nil {
			return warning
		}
	}
	return doubtThousands(cells)
}

// DoubtJoined warns of a cell that is read as a formula, and may rather be 1.5E+00-2.5E+00, two numbers in
// Fortran's full columns, or 7.5(-1), which is 0.75 in old tables. Otherwise it returns nil.
func DoubtJoined(cell Tokens) error {
	isComplex := cell.Holds(func(t Token) bool { return t.Is("i", "j", "I", "im") })
	for i := 1; i < len(cell); i++ {
		if !isDecimal(cell[i-1]) || !cell[i].IsAttached() {
			continue
		}
		_, isWhole := cell[i].Inside.Integer()
		switch next := cell.At(i + 1); {
		case cell[i].IsGroup("(") && isWhole && cell[i].Inside[0].IsSign():
			return cell.Place().Errorf("read as a product; write a power of ten with e, as in 7.5e-1")
		case cell[i].IsSign() && next.IsAttached() && isDecimal(next) && !isComplex:
			return cell.Place().Errorf("read as one number; write a space or a comma between two")
		}
	}
	return nil
}

// doubtThousands finds a comma that was read as a decimal mark, and may rather group thousands.
func doubtThousands(formulas []Tokens) error {
	var first *Token
	hasPoint, allThousands := false, true
	for _, formula := range formulas {
		for _, t := range formula {
			whole, fraction, _ := strings.Cut(t.Text, ".")
			if !t.hasDecimalComma() {
				hasPoint = hasPoint || isDecimal(t)
				continue
			}
			mayGroup := len(whole) <= 3 && whole[0] != '0' && len(fraction) == 3
			allThousands = allThousands && mayGroup
			if first == nil && mayGroup {
				first = new(t)
			}
		}
	}
	if first == nil || !hasPoint && !allThousands {
		return nil
	}
	return first.Place.Errorf("read as %s; write a decimal point, and no mark between thousands", first.Text)
}

func (t Token) hasDecimalComma() bool {
	return t.Kind == Number && strings.Contains(t.Place.Marked(), ",")
}

var nameTitles = strings.Fields("name names body planet object particle star atom element label id index i no unnamed")

// IsNameTitle reports whether a word is the title of a column that only tells the rows apart.
func IsNameTitle(word string) bool { return slices.Contains(nameTitles, strings.ToLower(word)) }

var totalTitles = strings.Fields("total totals sum mean average")

// WithoutTotals takes off the last rows if they only sum up the others, and returns a warning for each.
func WithoutTotals(rows []Row) (_ []Row, warnings []error) {
	isTotal := func(c Cell) bool { return c.IsText() && slices.Contains(totalTitles, strings.ToLower(c.At(0).Text)) }
	for len(rows) > 1 && isTotal(rows[len(rows)-1].Cells[0]) {
		warnings = append(warnings, rows[len(rows)-1].Place.Errorf("this row sums up the others, and is left out"))
		rows = rows[:len(rows)-1]
	}
	return rows, warnings
}

// DoubtHeader warns of a first line 0,1,2 above decimals, as pandas saves columns without names. Else it returns nil.
func DoubtHeader(lines []Tokens) error {
	if len(lines) < 2 {
		return nil
	}
	separator := CommonSeparator(lines[:2])
	first, second := lines[0].Row(separator).Cells, lines[1].Row(separator).Cells
	if len(first) == 0 || len(first) != len(second) {
		return nil
	}
	for i, cell := range first {
		_, isWhole := second[i].Integer()
		if value, ok := cell.Integer(); !ok || value != i || isWhole || !second[i].IsNumber() {
			return nil
		}
	}
	return lines[0].Place().Errorf("this line is read as numbers; if it is the header that pandas writes, delete it")
}
