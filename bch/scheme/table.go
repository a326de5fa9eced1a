package scheme

import (
	"encoding/csv"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/fault"
	"github.com/bchcalc/bchcalc/internal/syntax"
	"github.com/bchcalc/bchcalc/internal/textfile"
)

// ReadTable reads a table of weights. The header names the terms; the cells are
// applied row by row, from left to right, and an empty cell is no stage.
//
// Cells are separated by commas, semicolons, tabs, bars or spaces, and hold numbers,
// or expressions that the settings make numbers. Lines above the header are a title.
func ReadTable(r io.Reader, settings ...string) (s Scheme, err error) {
	defer fault.Catch(&err)
	t := &table{text: fault.Must(textfile.Read(r))}
	t.weights = newWeightReader("", settings)
	t.findLines()
	t.findHeader()
	rows := t.rows()
	t.weights.longest = t.longestDecimal(rows)
	for _, row := range rows {
		for column, cell := range row.cells {
			if cell != "" && !t.isIndex[column] {
				s.items = append(s.items, t.item(row, column))
			}
		}
		checkLength(len(s.items))
	}
	if len(s.items) == 0 {
		t.header.place.Raisef("no weights follow this header")
	}
	t.refuseEmptyColumns(rows)
	s.name, s.warnings = "table", t.weights.Warnings()
	return s, nil
}

type table struct {
	text      string
	weights   *weightReader
	lines     []fault.Place // those that are not empty; after findHeader, those below it
	header    row
	separator rune // 0 for spaces
	isIndex   map[int]bool
}

type row struct {
	place fault.Place
	cells []string
}

func textOf(p fault.Place) string { return p.Source[p.Start:p.End] }

// findLines passes over lines of separators alone, and over the rule under a header.
func (t *table) findLines() {
	start := 0
	for line := range strings.SplitSeq(t.text, "\n") {
		if strings.TrimFunc(line, func(r rune) bool { return syntax.IsBlank(r) || strings.ContainsRune(`,;|"-=:`, r) }) != "" {
			t.lines = append(t.lines, fault.Place{Source: t.text, Start: start, End: start + len(line)})
		}
		start += len(line) + 1
	}
}

func separatorOf(line string) rune {
	for _, r := range ";,|\t" {
		if strings.ContainsRune(line, r) {
			return r
		}
	}
	return 0
}

func split(line fault.Place, separator rune) row {
	cells := strings.Fields(textOf(line))
	if separator != 0 {
		r := csv.NewReader(strings.NewReader(textOf(line)))
		r.Comma, r.LazyQuotes, r.TrimLeadingSpace = separator, true, separator != '\t'
		cells, _ = r.Read() // lazy quotes leave it nothing to refuse
	}
	for i, cell := range cells {
		cells[i] = strings.TrimFunc(cell, func(r rune) bool { return syntax.IsBlank(r) || r == '"' })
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
func (t *table) findHeader() {
	const longestTitle = 100
	at := -1
	for i, line := range t.lines[:min(len(t.lines), longestTitle)] {
		separator := separatorOf(textOf(line))
		candidate := split(line, separator)
		if candidate.all(t.isNumber) && len(candidate.cells) > 1 {
			break
		}
		if !candidate.all(isName) {
			continue
		}
		if at >= 0 && at == i-1 && len(t.header.cells) == len(candidate.cells) && t.header.all(func(cell string) bool { return len(cell) <= 2 }) {
			line.Raisef("this line and the one above both look like the header; weights in a table are numbers")
		}
		at, t.header, t.separator = i, candidate, separator
		if i+1 < len(t.lines) && split(t.lines[i+1], separator).all(t.isNumber) {
			break
		}
	}
	if len(t.lines) == 0 {
		fault.Raisef("the file holds no table")
	}
	if at < 0 {
		t.lines[0].Raisef("the table needs a header that names the terms, as in A,B")
	}
	t.lines = t.lines[at+1:]
}

func (t *table) rows() []row {
	rows := make([]row, len(t.lines))
	for i, line := range t.lines {
		rows[i] = split(line, t.separator)
		switch have, want := len(rows[i].cells), len(t.header.cells); {
		case have > want && t.separator == ',':
			line.Raisef("%d cells stand under a header of %d; with decimal commas, separate the cells by semicolons", have, want)
		case have > want:
			line.Raisef("%d cells stand under a header of %d", have, want)
		case have < want && t.separator == 0 && !t.fillsFromLeft(rows[:i+1]):
			line.Raisef("with spaces between cells it is not clear which one is empty; write 0 there")
		}
	}
	t.isIndex = map[int]bool{}
	for column, name := range t.header.cells {
		if name == "" || len(rows) > 1 && slices.Contains([]string{"i", "j", "k", "n", "row", "step", "stage", "index"}, name) {
			t.isIndex[column] = counts(rows, column)
		}
	}
	return rows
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
		if !filled[name] {
			t.header.placeOf(column).Raisef("the term %s has no weights below it", name)
		}
	}
}

// fillsFromLeft reports whether the last of the rows ends the table, and plainly lacks only its last cells.
func (t *table) fillsFromLeft(rows []row) bool {
	indent := func(r row) int {
		return strings.IndexFunc(textOf(r.place), func(r rune) bool { return !syntax.IsBlank(r) })
	}
	last, widest := rows[len(rows)-1], indent(t.header)
	for _, r := range rows[:len(rows)-1] {
		widest = max(widest, indent(r))
	}
	return len(rows) == len(t.lines) && indent(last) <= widest && strings.TrimSpace(textOf(last.place)) == strings.Join(last.cells, " ")
}

// counts reports whether a column numbers the rows, from 0 or from 1.
func counts(rows []row, column int) bool {
	for first := range 2 {
		matches := 0
		for i, r := range rows {
			if column < len(r.cells) && r.cells[column] == strconv.Itoa(first+i) {
				matches++
			}
		}
		if matches == len(rows) {
			return true
		}
	}
	return false
}

var (
	decimalMark     = regexp.MustCompile(`\d*([.,])(\d+)`)
	fortranExponent = regexp.MustCompile(`([\d.])[dD]([-+−]?\d)`)
	looksLikeDate   = regexp.MustCompile(`^\d+(/\d+/|-\d+-|\.\d+\.|-)\d+$`)
	inBrackets      = regexp.MustCompile(`^\([\d.,]+\)$`)
)

// longestDecimal also refuses a table that uses both decimal marks, where one might group thousands.
func (t *table) longestDecimal(rows []row) (longest int) {
	mark := ""
	for _, r := range rows {
		for column, cell := range r.cells {
			for _, match := range decimalMark.FindAllStringSubmatch(cell, -1) {
				if mark != "" && mark != match[1] {
					r.placeOf(column).Raisef("the table uses both the point and the comma in numbers; use one of them")
				}
				mark, longest = match[1], max(longest, len(match[2]))
			}
		}
	}
	return longest
}

func (r row) placeOf(column int) fault.Place {
	place := r.place
	for _, cell := range r.cells[:column+1] {
		at := strings.Index(textOf(place), cell)
		if at < 0 {
			return r.place
		}
		place.Start += at + len(cell)
	}
	return fault.Place{Source: place.Source, Start: place.Start - len(r.cells[column]), End: place.Start}
}

func (t *table) read(cell string) weight {
	cell = fortranExponent.ReplaceAllString(strings.ReplaceAll(cell, ",", "."), "${1}e$2")
	return t.weights.read(fault.Place{Source: cell, End: len(cell)})
}

func (t *table) item(r row, column int) item {
	cell, place := r.cells[column], r.placeOf(column)
	var w weight
	switch err := fault.Try(func() { w = t.read(cell) }); {
	case t.header.cells[column] == "":
		place.Raisef("this column has no term in the header")
	case looksLikeDate.MatchString(cell):
		place.Raisef("this looks like a date that a spreadsheet made of a fraction; write the weight as a decimal")
	case inBrackets.MatchString(cell):
		place.Raisef("brackets may mean a negative number; write it with or without a minus sign")
	case err != nil || !w.value.IsNumber():
		place.Raisef("%q is not a number", place.Text())
	}
	name := fault.Must(syntax.ParseName(t.header.cells[column]))
	return item{weight: w, term: name, place: t.header.placeOf(column)}
}
