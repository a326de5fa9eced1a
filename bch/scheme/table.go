package scheme

import (
	"cmp"
	"encoding/csv"
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/base/textfile"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// ReadTable reads weights as they stand in a spreadsheet, a paper or a program.
//
// Under a header that names the terms, the cells are applied row by row, from left to
// right, and an empty cell is no stage. Cells are separated by commas, semicolons, tabs,
// bars, spaces or LaTeX's &, and hold numbers, or expressions that the settings make numbers.
// Two rows, columns or arrays are two terms in turn. One list is the weights of Strang
// steps if it sums to 1, and two terms in turn if it sums to 2. Scheme.Reading says which it was.
func ReadTable(r io.Reader, settings ...string) (Scheme, error) {
	return Reader{Settings: settings}.ReadTable(r)
}

// ReadTable reads what the function ReadTable does.
func (r Reader) ReadTable(file io.Reader) (s Scheme, err error) {
	defer ring.Begin().End(&err)
	whole := fault.Must(textfile.Decode(file))
	if err := fault.Try(func() { s = r.readTable(whole) }); err != nil {
		return r.readAsStageList(whole, err)
	}
	return s.pinned(), nil
}

// readAsStageList gives a file that is no table a second reading. If that fails too, the table's error stands.
func (r Reader) readAsStageList(whole string, tableErr error) (Scheme, error) {
	text, err := textfile.WithoutComments(whole)
	if err != nil {
		return Scheme{}, tableErr
	}
	s, err := r.Parse(text)
	hasWeight := slices.ContainsFunc(s.items, func(it item) bool { return !it.unweighted })
	if err != nil || !s.Sweeps() && (len(s.Terms()) < 2 || !hasWeight && !r.Share) {
		return Scheme{}, tableErr
	}
	s.reading = cmp.Or(s.reading, "a stage list")
	return s, nil
}

func (r Reader) readTable(whole string) (s Scheme) {
	whole = printedFooter().ReplaceAllString(withHeaderFromComment(whole), "")
	text := withoutLaTeX(fault.Must(textfile.WithoutComments(whole)))
	if strings.TrimSpace(text) == "" || isSource(text) { // only then are C's macros no comments
		text = withoutLaTeX(fault.Must(textfile.WithoutComments(macro().ReplaceAllString(whole, "$1 = "))))
	}
	t := &table{text: text, weights: newWeightReader("", r.Settings), mirror: r.Mirror}
	t.findLines()
	if t.findHeader() {
		s = t.underHeader()
	} else if isSource(text) {
		s = t.fromSource(r.Settings)
	} else {
		s = t.withoutHeader()
	}
	if t.leftOut != nil {
		s.reading += ", without " + strings.Join(t.leftOut, " and ")
	}
	if r.Mirror {
		s.reading += ", as the first half of a symmetric scheme"
	} else if !s.Sweeps() && !isConsistent(s.items) && isConsistent(mirror(s.items)) {
		t.warnings = append(t.warnings, "the weights do not sum to one, but would as the first half of a symmetric scheme; --mirror reads them so")
	}
	s.name, s.warnings = "table", append(t.weights.Warnings(), t.warnings...)
	return s
}

func (t *table) underHeader() (s Scheme) {
	rows := t.rows()
	if labelled := t.asLabelledRows(rows); labelled != nil {
		return t.fromRows(labelled)
	}
	t.measureDecimals(rows)
	for _, row := range rows {
		for column, cell := range row.cells {
			if cell != "" && !t.isMargin[column] {
				s.items = append(s.items, t.item(row, column))
			}
		}
		checkLength(len(s.items))
	}
	if len(s.items) == 0 {
		t.header.place.Raisef("no weights follow this header")
	}
	t.refuseEmptyColumns(rows)

	var names []string
	for _, it := range s.items {
		if !slices.Contains(names, it.term) {
			names = append(names, it.term)
		}
	}
	if len(names) == 1 && !isTermName(names[0]) {
		column := list{name: names[0], place: t.header.place}
		for _, it := range s.items {
			column.weights = append(column.weights, it.weight)
		}
		return t.fromOneList(column)
	}
	if len(names) == 2 && !slices.ContainsFunc(names, syntax.IsMatrixName) {
		s.inTurn = names
	}
	s.reading = "one column for each of " + strings.Join(names, ", ") + ", row by row"
	return t.completed(s)
}

type table struct {
	text      string
	weights   *weightReader
	lines     []fault.Place // those that are not empty; after findHeader, those below it
	header    row
	separator rune         // 0 for spaces
	isMargin  map[int]bool // the columns of row numbers and of remarks
	leftOut   []string     // the margins, in words
	mirror    bool
	warnings  []string
}

type row struct {
	place fault.Place
	cells []string
}

// findLines passes over lines of separators alone, and over the rule under a header.
func (t *table) findLines() {
	start := 0
	for line := range strings.SplitSeq(t.text, "\n") {
		if strings.TrimFunc(line, func(r rune) bool { return syntax.IsBlank(r) || strings.ContainsRune(`,;|&"-=:`, r) }) != "" {
			t.lines = append(t.lines, fault.Place{Source: t.text, Start: start, End: start + len(line)})
		}
		start += len(line) + 1
	}
}

func separatorOf(line string) rune {
	for _, r := range "&;,|\t" {
		if strings.ContainsRune(line, r) {
			return r
		}
	}
	return 0
}

func split(line fault.Place, separator rune) row {
	cells := strings.Fields(line.Marked())
	if separator != 0 {
		r := csv.NewReader(strings.NewReader(line.Marked()))
		r.Comma, r.LazyQuotes, r.TrimLeadingSpace = separator, true, separator != '\t'
		cells, _ = r.Read() // lazy quotes leave it nothing to refuse
	}
	for i, cell := range cells {
		cells[i] = strings.TrimFunc(cell, func(r rune) bool { return syntax.IsBlank(r) || r == '"' })
		if strings.Count(cells[i], `"`) == 1 { // big"0.5"
			cells[i] += `"`
		}
		if slices.Contains([]string{"-", "–", "—"}, cells[i]) {
			cells[i] = ""
		}
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return row{line, cells}
}

func (r row) all(accept func(cell string) bool) bool {
	return len(r.cells) > 0 && !slices.ContainsFunc(r.cells, func(cell string) bool { return cell != "" && !accept(cell) })
}

// columnName reads a cell of the header, where a paper writes a_i for the term a.
func columnName(cell string) (string, error) {
	name, err := syntax.ParseName(cell)
	if stem, index, ok := strings.Cut(name, "_"); ok && slices.Contains([]string{"i", "j", "k"}, index) && !syntax.IsMatrixName(stem) {
		return stem, err
	}
	return name, err
}

func isName(cell string) bool {
	_, err := syntax.ParseName(cell)
	return err == nil
}

func (t *table) isNumber(cell string) (number bool) {
	_ = fault.Try(func() { number = t.read(cell).value.IsNumber() }) // an error means no
	return number
}

// findHeader takes the first line of names that a line of numbers follows or,
// if there is none, the last line of names, so that the error below it is shown.
// It reports whether the table has a header.
func (t *table) findHeader() bool {
	const longestTitle = 100
	at := -1
	for i, line := range t.lines[:min(len(t.lines), longestTitle)] {
		separator := separatorOf(line.Marked())
		candidate := split(line, separator)
		if candidate.all(t.isNumber) && len(candidate.cells) > 1 {
			break
		}
		if at >= 0 && (t.isLabelled(candidate) && !t.continuesTable(candidate) || isSource(line.Marked())) {
			at = -1 // the names were a title, unless a header follows
		}
		if len(candidate.cells) > 1 && counterHeader().MatchString(strings.TrimSuffix(candidate.cells[0], ".")) {
			candidate.cells[0] = strings.TrimSuffix(candidate.cells[0], ".")
		}
		if !candidate.all(isName) {
			continue
		}
		if at >= 0 && at == i-1 && len(t.header.cells) == len(candidate.cells) && t.header.all(func(cell string) bool { return len(cell) <= 2 }) {
			line.Raisef("this line and the one above both look like the header; weights in a table are numbers")
		}
		at, t.header, t.separator = i, candidate, separator
		if i+1 < len(t.lines) && split(t.lines[i+1], separator).all(t.isNumber) || separator != 0 && slices.ContainsFunc(candidate.cells, remarkHeader().MatchString) {
			break
		}
	}
	if len(t.lines) == 0 {
		fault.Raisef("the file holds no table")
	}
	if at < 0 || t.isTitle(at) {
		return false
	}
	t.lines = t.lines[at+1:]
	return true
}

// isTitle reports whether the line of names is prose: it has words where the rows below have other cells.
func (t *table) isTitle(at int) bool {
	if at+1 == len(t.lines) || t.separator != 0 || t.header.all(func(cell string) bool { return len(cell) <= 2 }) {
		return false
	}
	below := t.lines[at+1].Marked()
	cells := split(t.lines[at+1], separatorOf(below)).cells
	return len(cells) != len(t.header.cells) && !t.header.all(termHeader().MatchString) && (len(t.header.cells) > 1 || strings.Contains(below, "."))
}

func (t *table) rows() []row {
	rows := make([]row, len(t.lines))
	for i, line := range t.lines {
		rows[i] = split(line, t.separator)
	}
	rows = t.withoutTotals(rows)
	if len(rows) > 0 && len(rows[0].cells) == len(t.header.cells)+1 && t.separator != ',' && t.countsRows(rows, 0, "") {
		t.header.cells = slices.Insert(t.header.cells, 0, "") // pandas prints no header above its index
	}
	t.lines = t.lines[:len(rows)]
	for i, line := range t.lines {
		switch have, want := len(rows[i].cells), len(t.header.cells); {
		case have > want && t.separator == ',':
			line.Raisef("%d cells stand under a header of %d; with decimal commas, separate the cells by semicolons", have, want)
		case have > want:
			line.Raisef("%d cells stand under a header of %d", have, want)
		case have < want && t.separator == 0 && !t.fillsFromLeft(rows[:i+1]):
			line.Raisef("with spaces between cells it is not clear which one is empty; write 0 there")
		}
	}
	t.isMargin = map[int]bool{}
	for column, name := range t.header.cells {
		t.isMargin[column] = len(t.header.cells) > 1 && (t.countsRows(rows, column, name) || t.holdsRemarks(rows, column, name))
		if t.isMargin[column] && name != "" {
			t.leftOut = append(t.leftOut, "the column "+name)
		}
	}
	return rows
}

// continuesTable reports whether a row that starts with a name belongs under the header found so far.
func (t *table) continuesTable(r row) bool {
	return totalLabel().MatchString(r.cells[0]) || len(r.cells) == len(t.header.cells) && len(r.cells) > 2 && len(r.cells[0]) > 2 && len(t.header.cells[0]) > 2 &&
		row{cells: t.header.cells[1:]}.all(termHeader().MatchString)
}

// asLabelledRows returns the rows without their margins, if each is then a term and its weight.
func (t *table) asLabelledRows(rows []row) (labelled []row) {
	for _, r := range rows {
		pair := row{place: r.place}
		for column, cell := range r.cells {
			if !t.isMargin[column] {
				pair.cells = append(pair.cells, cell)
			}
		}
		if len(pair.cells) != 2 || !t.isLabelled(pair) || termHeader().MatchString(t.header.cells[slices.Index(r.cells, pair.cells[0])]) {
			return nil
		}
		labelled = append(labelled, pair)
	}
	return labelled
}

// refuseEmptyColumns keeps a term from dropping out of the scheme unseen.
func (t *table) refuseEmptyColumns(rows []row) {
	filled := map[string]bool{"": true}
	for _, r := range rows {
		for column, cell := range r.cells {
			if cell != "" {
				filled[t.header.cells[column]] = true
			}
		}
	}
	for column, name := range t.header.cells {
		if !filled[name] && !t.isMargin[column] {
			t.header.placeOf(column).Raisef("the term %s has no weights below it", name)
		}
	}
}

// fillsFromLeft reports whether the last of the rows ends the table, and plainly lacks only its last cells.
func (t *table) fillsFromLeft(rows []row) bool {
	indent := func(r row) int {
		return strings.IndexFunc(r.place.Marked(), func(r rune) bool { return !syntax.IsBlank(r) })
	}
	last, widest := rows[len(rows)-1], indent(t.header)
	for _, r := range rows[:len(rows)-1] {
		widest = max(widest, indent(r))
	}
	return len(rows) == len(t.lines) && indent(last) <= widest && strings.TrimSpace(last.place.Marked()) == strings.Join(last.cells, " ")
}

var (
	decimalMark   = pattern.New(`(?:^|[^\\])([.,])\d`)
	decimalComma  = pattern.New(`(^|[^\\]),`)
	looksLikeDate = pattern.New(`^\d+(/\d+/|-\d+-|\.\d+\.|-)\d+$`)
	inBrackets    = pattern.New(`^\([\d.,]+\)$`)
)

// measureDecimals also refuses a table that uses both decimal marks, where one might group thousands.
func (t *table) measureDecimals(rows []row) {
	mark := ""
	for _, r := range rows {
		for column, cell := range r.cells {
			if t.isMargin[column] && t.holdsRemarks(rows, column, t.header.cells[column]) {
				continue
			}
			t.weights.measure(cell)
			for _, match := range decimalMark().FindAllStringSubmatch(cell, -1) {
				if mark != "" && mark != match[1] {
					r.placeOf(column).Raisef("the table uses both the point and the comma in numbers; use one of them")
				}
				mark = match[1]
			}
		}
	}
}

func (r row) placeOf(column int) fault.Place {
	place := r.place
	for _, cell := range r.cells[:column+1] {
		at := strings.Index(place.Marked(), cell)
		if at < 0 {
			return r.place
		}
		place.Start += at + len(cell)
	}
	return fault.Place{Source: place.Source, Start: place.Start - len(r.cells[column]), End: place.Start}
}

// parse drops the warnings: in a table, 0.5f is plainly a number.
func (t *table) parse(cell string) *syntax.Node {
	cell = decimalComma().ReplaceAllString(cell, "$1.")
	node, warnings, err := syntax.ParseAt(fault.Place{Source: cell, End: len(cell)}, t.weights.Dialect())
	fault.Check(err)
	if strings.Contains(cell, "/") && warnings != nil {
		return t.weights.ParseAt("", fault.Place{Source: cell, End: len(cell)}).Node
	}
	return node
}

func (t *table) read(cell string) weight { return t.weights.evaluate(t.parse(cell)) }

func (t *table) item(r row, column int) item {
	if t.header.cells[column] == "" {
		r.placeOf(column).Raisef("this column has no term in the header")
	}
	name := fault.Must(columnName(t.header.cells[column]))
	return item{weight: t.number(r.cells[column], r.placeOf(column)), term: name, place: t.header.placeOf(column)}
}

// number reads a cell that must be a number.
func (t *table) number(cell string, place fault.Place) (w weight) {
	switch err := fault.Try(func() { w = t.read(cell) }); {
	case looksLikeDate().MatchString(cell):
		place.Raisef("this looks like a date that a spreadsheet made of a fraction; write the weight as a decimal")
	case inBrackets().MatchString(cell):
		place.Raisef("brackets may mean a negative number; write it with or without a minus sign")
	case err == nil && (w.value.DependsOn(ring.Symbol("I")) || w.value.DependsOn(ring.Symbol("i"))):
		place.Raisef("%q is not a number; --complex makes I and i the imaginary unit", place.Text())
	case err != nil || !w.value.IsNumber():
		place.Raisef("%q is not a number", place.Text())
	}
	return w
}
