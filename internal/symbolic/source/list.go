package source

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// List is a run of formulas, such as a start or the masses of some particles.
type List struct {
	Items []Tokens
	// Warnings names each reading that was chosen where there were two.
	Warnings []error
}

// List reads formulas row by row: from a line with commas, from an array of any language, or from a table, which may
// have a title, a header and row names. The expected length, or 0, only decides whether 1,5 is one number or two.
func (d *Document) List(expected int) List {
	l := List{Warnings: slices.Clone(d.Warnings)}
	lines := d.Tokens.TableLines()
	if len(lines) > 1 && len(lines[0]) == 2 && lines[0][1].Is("=") && lines[1][0].Kind != Group {
		lines = lines[1:] // MATLAB prints x = above the rows
	}
	switch items := BlockItems(lines); {
	case len(lines) == 0:
	case items != nil:
		if startsWithDash(lines[0]) {
			l.warnf(lines[0].Place(), "the dashes are read as those of a YAML list; a minus sign touches its number")
		}
		for _, item := range items {
			l.Items = append(l.Items, item.Entries()...)
		}
	case isProgram(lines):
		l.readProgram(d.Tokens)
	default:
		l.readTable(lines, d.Tokens.Lines(), expected)
		if warning := DoubtHeader(lines); warning != nil && len(l.Items) != expected {
			l.Warnings = append(l.Warnings, warning)
		}
	}
	return l
}

func (l *List) warnf(place fault.Place, format string, args ...any) {
	const enough = 5
	if len(l.Warnings) < enough {
		l.Warnings = append(l.Warnings, place.Errorf(format, args...))
	}
}

// isProgram reports whether the list has a name, as in x0 = [1, 2] or {"x0": [1, 2]}.
func isProgram(lines []Tokens) bool {
	isEntry := len(lines) == 1 && (lines[0].record() != nil || lines[0].At(1).Is(":"))
	return isEntry || slices.ContainsFunc(lines, Tokens.IsAssignment)
}

func (l *List) readProgram(ts Tokens) {
	data := ts.Data()
	for len(data) > 1 && data[0].Name == "" && (Cell{Tokens: data[0].Value.Formula}).IsText() {
		data = data[1:] // a title
	}
	if len(data) > 1 {
		data[1].Place.Raisef("one list is expected, and this is a second value")
	}
	for _, datum := range data {
		l.Items = datum.Value.Flat()
	}
}

// readTable takes the lines of the table, and all lines, among which may be the frame that pandas prints.
func (l *List) readTable(lines, all []Tokens, expected int) {
	g := l.gridOf(lines)
	header := l.dropTitles(&g)
	isSeries := len(all) > len(lines) && all[len(all)-1].Index("dtype") >= 0
	if g.Separator == Commas && len(header) < 2 {
		l.doubtNumberedName(g.Rows)
	}
	l.doubtOrder(header)
	var totals []error
	g.Rows, totals = WithoutTotals(g.Rows)
	l.Warnings = append(l.Warnings, totals...)
	hasRowTitle := len(g.Rows) > 0 && len(header) == len(g.Rows[0].Cells)
	hasNames := dropRowNames(g.Rows, header, isSeries)
	if len(header) > 1 && len(g.Rows) > 1 {
		l.dropNotes(g.Rows, header)
	}
	rows := g.Rows
	if hasNames && hasRowTitle {
		l.doubtOtherColumns(header[1:], rows[0])
	} else if len(rows) > 0 {
		l.doubtOtherColumns(header, rows[0])
	}
	if g.Separator == Commas && !hasNames && len(header) < 2 {
		rows = l.chooseCommas(rows, len(header) == 1, expected)
	}
	if !hasNames && len(header) < 2 {
		l.doubtRowNumbers(rows)
	}
	for i, row := range rows {
		if width := len(rows[0].Cells); (hasNames || len(header) > 1) && len(row.Cells) != width {
			row.Place.Raisef("the rows differ in length: this one has %d, and the first has %d", len(row.Cells), width)
		}
		if i > 0 && len(row.Cells) > len(rows[i-1].Cells) {
			l.warnf(rows[i-1].Place, "this row is shorter than the next; all numbers are read as one list")
		}
		l.addRow(row, g.Separator)
	}
	if g.Separator == Semicolons && header == nil && !hasNames && (len(rows) == 1 || len(rows[0].Cells) == 1) {
		l.doubtRowsInLine(slices.Concat(lines...), expected)
	} else if warning := DoubtNumbers(l.Items); warning != nil {
		l.Warnings = append(l.Warnings, warning)
	}
}

// gridOf cuts the lines into cells. A list that is typed by hand may be wrapped, and mix commas with spaces.
func (l *List) gridOf(lines []Tokens) Grid {
	last := len(lines) - 1
	endsOpen := func(line Tokens) bool { return line.Last().Is(",") && !line.At(len(line)-2).Is(",") }
	if !endsOpen(lines[last]) && !slices.ContainsFunc(lines[:last], func(line Tokens) bool { return !endsOpen(line) }) {
		lines = []Tokens{slices.Concat(lines...)}
	}
	g := Grid{Separator: CommonSeparator(lines)}
	for _, line := range lines {
		g.add(line, l.separatorOf(line, g.Separator))
	}
	g.joinTabs()
	hasSeveral := func(line Tokens) bool { return len(line.Operands()) > 1 }
	if g.Separator == Spaces && !slices.ContainsFunc(lines, hasSeveral) {
		g.Separator = Commas
	}
	for len(g.Rows) > 0 && !slices.ContainsFunc(g.Rows, func(r Row) bool { return len(r.Cells[0].Tokens) > 0 }) {
		dropColumn(g.Rows)
	}
	return g
}

func (l *List) separatorOf(line Tokens, common Separator) Separator {
	hasComma := line.Index(",") >= 0
	switch {
	case common == Tabs && !hasComma && !slices.ContainsFunc(line.Operands(), isNoNumber):
		return Spaces
	case common != Commas && common != Spaces:
		return common
	case hasComma && common == Spaces && line.hasSpacedDecimalCommas(), !hasComma && !l.isOneFormula(line):
		return Spaces
	}
	return Commas
}

func isNoNumber(ts Tokens) bool { return !ts.IsNumber() }

// isOneFormula reports whether the spaces of a line are those of 2 pi, and not those of 1 -2 or Sun -1.
func (l *List) isOneFormula(line Tokens) bool {
	operands := line.Operands()
	if len(operands) == 1 || !slices.ContainsFunc(operands, isNoNumber) || (Cell{Tokens: line}).IsText() {
		return false
	}
	if line[0].IsGroup("[") || fault.Try(func() { line.Parse(syntax.Dialect{}) }) != nil {
		return false
	}
	if operands[1][0].IsSign() || operands[1][0].Kind == Group {
		l.warnf(line.Place(), "read as one number; write commas between several")
	}
	return true
}

// IsNumber reports whether the tokens are one literal, perhaps with a sign.
func (ts Tokens) IsNumber() bool {
	return ts.Last().Kind == Number && (len(ts) == 1 || len(ts) == 2 && ts[0].IsSign())
}

// dropTitles takes off the rows above the data, and returns the cells of the last, which may be a header.
func (l *List) dropTitles(g *Grid) (header []Cell) {
	if !slices.ContainsFunc(g.Rows, Row.HasValue) { // a list of parameters
		return nil
	}
	for len(g.Rows) > 1 {
		row, last := g.Rows[0], g.Rows[len(g.Rows)-1]
		first := row.Cells[0]
		isProse := first.IsText() && !last.Cells[0].IsText() && len(row.Cells) != len(last.Cells)
		switch {
		case !row.HasValue():
			isIndexName := g.Separator == Spaces && len(header) > 1 && len(row.Cells) == 1 // of a pandas frame
			if !isIndexName {
				header = row.Cells
			}
		case numbersColumns(row, g.Rows[1:]):
			header = row.Cells
		case isProse:
			l.warnf(row.Place, "this line is read as a title, and its numbers are left out; # marks a comment")
		default:
			return header
		}
		g.Rows = g.Rows[1:]
	}
	return header
}

// numbersColumns reports whether a row is the 0 1 2 that pandas prints above columns without names.
func numbersColumns(row Row, below []Row) bool {
	cells := row.Cells
	if len(cells[0].Tokens) == 0 {
		cells = cells[1:]
	}
	for i, cell := range cells {
		if value, ok := cell.Integer(); !ok || value != i {
			return false
		}
	}
	return len(below[0].Cells) == len(cells)+1 && (CountsUp(below) || below[0].Cells[0].IsText())
}

// dropRowNames takes off a first column of names, or of row numbers, and reports whether there was one.
func dropRowNames(rows []Row, header []Cell, isSeries bool) bool {
	if len(rows) == 0 {
		return false
	}
	width := len(rows[0].Cells)
	isNamed := func(r Row) bool { return r.Cells[0].IsText() && r.HasValue() }
	named := 0
	for _, row := range rows {
		if isNamed(row) {
			named++
		}
	}
	switch {
	case width < 2 || len(rows) == 1 && header == nil && !isSeries:
		return false
	case isSeries, len(header) == width && isIndexTitle(header[0]):
	case len(header) == width-1 && hasBlankCorner(header, rows):
	case named == 0 || named == 1 && len(rows) > 2:
		return false
	case named < len(rows):
		odd := rows[slices.IndexFunc(rows, func(r Row) bool { return !isNamed(r) })]
		odd.Place.Raisef("other rows have a name and then their values, and this one has not")
	}
	isSameName := len(rows) > 1 && rows[0].Cells[0].String() == rows[1].Cells[0].String()
	dropColumn(rows)
	isShort := func(r Row) bool { return len(r.Cells) < 2 }
	if isSameName && !slices.ContainsFunc(rows, isShort) && CountsUp(rows) { // Body 1, Body 2
		dropColumn(rows)
	}
	return true
}

// axis returns 0, 1 or 2 for a title such as x, vy or p_z, and −1 for any other.
func axis(title Cell) int {
	name := strings.TrimLeft(strings.ToLower(title.At(0).Text), "vp_")
	return slices.Index([]string{"x", "y", "z"}, name)
}

// doubtOtherColumns warns of a column of numbers such as mass or t beside x and y, since it is read as they are.
func (l *List) doubtOtherColumns(header []Cell, first Row) {
	if !slices.ContainsFunc(header, func(title Cell) bool { return axis(title) >= 0 }) {
		return
	}
	for _, title := range header[:min(len(header), len(first.Cells))] {
		if axis(title) < 0 {
			l.warnf(title.Place, "this column is read into the list too, whatever its title")
		}
	}
}

// doubtRowNumbers warns of a first column without a title that counts up beside decimals.
func (l *List) doubtRowNumbers(rows []Row) {
	hasDecimal := func(r Row) bool {
		return slices.ContainsFunc(r.Cells, func(c Cell) bool { return c.Holds(isDecimal) })
	}
	if len(rows) > 1 && CountsUp(rows) && slices.ContainsFunc(rows, hasDecimal) {
		l.warnf(rows[0].Cells[0].Place, "this column counts up, and is read into the list; "+
			"if it numbers the rows, delete it or give it the title id")
	}
}

// doubtOrder warns of a header such as y,x, since the columns are read as they stand.
func (l *List) doubtOrder(header []Cell) {
	for i := 1; i < len(header); i++ {
		if axis(header[i]) >= 0 && axis(header[i]) < axis(header[i-1]) {
			l.warnf(header[i].Place, "the columns are read in the order in which they stand, whatever their titles")
		}
	}
}

// dropNotes takes off the columns at the right that hold no value in any row, such as names or remarks.
func (l *List) dropNotes(rows []Row, header []Cell) {
	width := 1
	for _, row := range rows {
		for i, cell := range row.Cells {
			if cell.IsValue() {
				width = max(width, i+1)
			}
		}
	}
	if cells := rows[0].Cells; len(cells) > width && !isIndexTitle(header[len(header)-1]) {
		l.warnf(cells[len(cells)-1].Place, "this column holds no number, and is left out")
	}
	for i, row := range rows {
		rows[i].Cells = row.Cells[:min(width, len(row.Cells))]
	}
}

// doubtNumberedName warns of Sun 1,5, in which the 1 may belong to the name or to a decimal.
func (l *List) doubtNumberedName(rows []Row) {
	for _, row := range rows {
		name := row.Cells[0]
		endsInNumber := name.IsText() && name.Last().Kind == Number && !name.Last().IsAttached()
		if endsInNumber && len(row.Cells) > 1 && row.Cells[1].At(0).IsAttached() {
			l.warnf(name.Place, "read as the name of the row; write a decimal with a point, or add a header")
			return
		}
	}
}

// hasBlankCorner reports whether a header is printed to the right of the row numbers, as pandas and R do.
func hasBlankCorner(header []Cell, rows []Row) bool {
	_, hasNumber := rows[0].Cells[0].Integer()
	isIndented := !header[0].At(0).IsAttached()
	return hasNumber && (isIndented && rows[0].Cells[0].At(0).IsAttached() || len(header) > 1 && CountsUp(rows))
}

// isIndexTitle reports whether a cell of a header stands above names or row numbers.
func isIndexTitle(c Cell) bool { return len(c.Tokens) == 0 || IsNameTitle(c.Tokens[0].Text) }

// chooseCommas returns the rows with one cell each if they are like 1,5 and that is meant as 1.5.
func (l *List) chooseCommas(rows []Row, hasOneTitle bool, expected int) []Row {
	var column []Row
	var first *Row
	count, hasLeadingZero := 0, false
	for _, row := range rows {
		cell := row.Cells[0]
		if len(row.Cells) > 1 {
			cell = Cell{Tokens: withDecimalPoints(ReadAt(row.Place).Tokens), Place: row.Place}
		}
		if !cell.IsNumber() || isDecimal(cell.Last()) && !cell.Last().hasDecimalComma() {
			return rows
		}
		if len(row.Cells) > 1 {
			fraction := row.Cells[1].Last().Text
			hasLeadingZero = hasLeadingZero || fraction[0] == '0' && span(fraction, isDigit) > 1
			if first == nil {
				first = &row
			}
		}
		column, count = append(column, Row{Place: row.Place, Cells: []Cell{cell}}), count+len(row.Cells)
	}
	switch {
	case first == nil || len(rows) == 1 && !hasOneTitle || count == expected && !hasLeadingZero:
		return rows
	case (hasLeadingZero || hasOneTitle) && len(rows) == expected:
		return column
	case hasLeadingZero, hasOneTitle, len(rows) == expected:
		l.warnf(first.Place, "read as one number with a decimal comma; for two, write a space after the comma")
		return column
	}
	l.warnf(first.Place, "read as two numbers; write a decimal with a point, or a space after a comma between numbers")
	return rows
}

// doubtRowsInLine decides whether 1,5;2,5 holds two decimals or MATLAB's two rows.
func (l *List) doubtRowsInLine(line Tokens, expected int) {
	if !slices.ContainsFunc(l.Items, func(item Tokens) bool { return item.Holds(Token.hasDecimalComma) }) {
		return
	}
	parts := slices.DeleteFunc(line.Split(",", ";"), func(part Tokens) bool { return len(part) == 0 })
	switch expected {
	case len(l.Items):
	case len(parts):
		l.Items = parts
	default:
		l.warnf(line.Place(), "read with decimal commas; between numbers, write a space after each comma")
	}
}

func (l *List) addRow(row Row, separator Separator) {
	cells := row.Cells
	if first := cells[0].At(0); separator == Spaces && len(cells) > 1 && first.IsGroup("[") && cells[1].IsNumber() {
		// R starts a line with the place of its first number.
		if place, _ := first.Inside.Integer(); place != len(l.Items)+1 {
			first.Place.Raisef("an array stands beside plain numbers; write one list")
		}
		cells = cells[1:]
	}
	for _, cell := range cells {
		isTight := func(part Tokens) bool { return part.At(0).IsAttached() }
		switch parts := cell.Split(","); {
		case len(cell.Tokens) == 0:
			cell.Place.Raisef("a value is missing between two separators")
		case cell.IsNumber():
			l.Items = append(l.Items, cell.Tokens)
		case slices.ContainsFunc(parts[1:], isTight):
			cell.Place.Raisef("this is no number; write one with a decimal point, and no mark between thousands")
		default:
			l.Items = append(l.Items, cell.Entries()...)
		}
	}
}

// Entries returns the formulas of an array, or the one formula that is no array. The brackets of 2*[1+a] only group.
func (ts Tokens) Entries() []Tokens {
	isArray := func(t Token) bool {
		isOneSum := t.Inside.Index(",", ";") < 0 && len(t.Inside.Operands()) == 1 && len(t.Inside.Lines()) == 1 &&
			slices.ContainsFunc(t.Inside[1:], Token.IsSign)
		return t.Kind == Group && !isOneSum
	}
	if !slices.ContainsFunc(ts, isArray) && ts.Index(",") < 0 {
		return []Tokens{ts.WithoutCasts()}
	}
	return ts.Value().Flat()
}
