package scheme

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// table is the lines of a file that has a header.
type table struct {
	title     []source.Tokens
	header    row
	separator source.Separator
	body      []source.Tokens
}

func isName(text string) bool {
	_, err := syntax.ParseName(text)
	return err == nil
}

func isShort(c cell) bool { return len(c.String()) <= len("A1") }

// isHeading reports whether a cell is a name. Of the marks that a label may have, it takes only the point of "No.".
func isHeading(c cell) bool {
	return isName(c.String()) && c.term() != "" || isCounterName(c.label())
}

func (f *file) startsWithNumbers(t *table) bool {
	isPlainNumber := func(c cell) bool { return c.isNumber() && !c.Holds(isSquare) }
	return len(t.body) > 0 && slices.ContainsFunc(f.newRow(t.body[0], t.separator).cells, isPlainNumber)
}

// findHeader takes the first line of names that a line of numbers follows or,
// if there is none, the last line of names, so that the error below it is shown.
// It returns nil if the file has no header.
func (f *file) findHeader(lines []source.Tokens) (t *table) {
	const longestTitle = 100
	if header, ok := f.headerInComment(lines[0]); ok {
		return &table{header: header, separator: source.CommonSeparator(lines), body: lines}
	}
	for i, line := range lines[:min(len(lines), longestTitle)] {
		candidate := f.loneRow(line)
		if candidate.isNumbers() && len(candidate.cells) > 1 {
			break
		}
		isCode := line.IsAssignment() || holdsList(line)
		if t != nil && (isCode || candidate.isLabelled() && !t.isContinuedBy(candidate)) {
			t = nil // the names were a title, unless a header follows
		}
		if !all(candidate.cells, isHeading) {
			continue
		}
		followsNames := t != nil && len(t.title) == i-1
		if followsNames && len(t.header.cells) == len(candidate.cells) && all(t.header.cells, isShort) {
			line.Place().Raisef("this line and the one above both look like the header; weights in a table are numbers")
		}
		t = &table{title: lines[:i], header: candidate, separator: line.Separator(), body: lines[i+1:]}
		hasRemarks := t.separator != source.Spaces && slices.ContainsFunc(candidate.cells, isRemarkHeading)
		if hasRemarks || len(t.body) > 0 && f.newRow(t.body[0], t.separator).isNumbers() {
			break
		}
	}
	if t == nil || f.isProse(t) {
		return nil
	}
	return t
}

// isContinuedBy reports whether a row that starts with a name belongs under the header.
func (t *table) isContinuedBy(r row) bool {
	header := t.header.cells
	hasRowNames := len(r.cells) == len(header) && len(header) > 2 && !isShort(r.cells[0]) && !isShort(header[0])
	return isTotalLabel(r.cells[0]) || hasRowNames && all(header[1:], isTermHeading)
}

// isProse reports whether the line of names is a title: it has words where the rows below have other cells.
func (f *file) isProse(t *table) bool {
	header := t.header.cells
	if len(t.body) == 0 || t.separator != source.Spaces || all(header, isShort) || all(header, isTermHeading) {
		return false
	}
	return len(f.loneRow(t.body[0]).cells) != len(header) && (len(header) > 1 || t.body[0].HasFraction())
}

func (f *file) underHeader(t *table) (s Scheme) {
	f.takeAsTitle(t.title...)
	rows := f.rowsOf(t)
	header, rows := f.withoutMargins(t.header.cells, rows)
	if isStageInEachRow(header, rows) {
		return f.fromRows(rows)
	}
	f.measureRows(rows)
	terms, isFilled := make([]string, len(header)), map[string]bool{}
	for column, heading := range header {
		terms[column] = heading.term()
	}
	var names []string
	for _, r := range rows {
		for column, c := range r.cells {
			term := terms[column]
			if c.isEmpty() {
				continue
			} else if term == "" {
				c.Place.Raisef("this column has no term in the header")
			}
			if !isFilled[term] {
				names, isFilled[term] = append(names, term), true
			}
			s.items = append(s.items, item{weight: f.weightOf(c), term: term, place: header[column].Place})
		}
		checkLength(len(s.items))
	}
	if len(s.items) == 0 {
		t.header.place().Raisef("no weights follow this header")
	}
	for column, term := range terms {
		if term != "" && !isFilled[term] {
			header[column].Place.Raisef("the term %s has no weights below it", term)
		}
	}

	if len(names) == 1 && !isTermName(names[0]) {
		column := list{name: names[0], place: t.header.place()}
		for _, it := range s.items {
			column.weights = append(column.weights, it.weight)
		}
		return f.fromOneList(column)
	}
	if len(names) == 2 && !slices.ContainsFunc(names, syntax.IsMatrixName) {
		s.inTurn = names
	}
	s.reading = "one column for each of " + strings.Join(names, ", ") + ", row by row"
	return f.completed(s)
}

// rowsOf returns the rows under the header. In each it is clear to which column a cell belongs.
func (f *file) rowsOf(t *table) (rows []row) {
	for _, line := range t.body {
		line.RefuseJoinedLines()
		if r := f.newRow(line, t.separator); len(r.cells) > 0 {
			rows = append(rows, r)
		}
	}
	rows = f.withoutTotals(rows)
	if len(rows) > 0 && len(rows[0].cells) == len(t.header.cells)+1 && t.separator != source.Commas && isIndexed(rows) {
		t.header.cells = slices.Insert(t.header.cells, 0, cell{}) // pandas prints no header above its index
	}
	indent := len(t.header.line[0].Gap)
	for i, r := range rows {
		switch have, want := len(r.cells), len(t.header.cells); {
		case have > want && t.separator == source.Commas:
			r.place().Raisef("%d cells stand under a header of %d; "+
				"with decimal commas, separate the cells by semicolons", have, want)
		case have > want:
			r.place().Raisef("%d cells stand under a header of %d", have, want)
		case have < want && t.separator != source.Spaces && f.endsInHiddenCells(r, t.separator):
			r.place().Raisef("a comment seems to hide the rest of this row; put a cell with #, %% or ! in quotes")
		case have < want && t.separator == source.Spaces && (i < len(rows)-1 || !r.fillsFromLeft(indent)):
			r.place().Raisef("with spaces between cells it is not clear which one is empty; write 0 there")
		}
		indent = max(indent, len(r.line[0].Gap))
	}
	return rows
}

// endsInHiddenCells reports whether a comment follows a row on its line, and holds a number after a separator.
func (f *file) endsInHiddenCells(r row, separator source.Separator) bool {
	place := r.place()
	at := f.commentsBefore(place.End)
	if at == len(f.document.Comments) {
		return false
	}
	comment := f.document.Comments[at]
	if strings.Contains(place.Source[place.End:comment.Start], "\n") {
		return false
	}
	return slices.ContainsFunc(strings.Split(comment.Marked(), string(separator))[1:], func(text string) bool {
		return strings.ContainsAny(text, figures) && strings.Trim(text, figures+` ".,/+-eE`) == ""
	})
}

// fillsFromLeft reports whether a row plainly lacks only its last cells, given the deepest indent above it.
func (r row) fillsFromLeft(indent int) bool {
	return len(r.line[0].Gap) <= indent && !slices.ContainsFunc(r.line[1:], func(t source.Token) bool {
		return !t.IsAttached() && t.Gap != " "
	})
}

// isStageInEachRow reports whether each row is a term and its weight, under a header such as "term, weight".
func isStageInEachRow(header []cell, rows []row) bool {
	return len(rows) > 0 && len(header) > 0 && !isTermHeading(header[0]) &&
		!slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) != 2 || !r.isLabelled() })
}

// withoutHeader reads rows of numbers, each perhaps after its name. Lines above them are a title.
func (f *file) withoutHeader(lines []source.Tokens) Scheme {
	var rows []row
	for _, line := range lines {
		line.RefuseJoinedLines()
		r := f.loneRow(line)
		isCitation := rows == nil && len(r.cells) == 2 && !isShort(r.cells[0]) && !r.cells[1].HasFraction() // Ruth 1983
		switch {
		case r.isNumbers() || r.isLabelled() && !isCitation:
			rows = append(rows, r)
		case rows != nil || seemsToHoldWeights(line) || r.hasSeveralFractions():
			f.refuseRow(r)
		case r.resemblesHeader():
			f.warnings = append(f.warnings,
				r.place().Errorf("this line is read as a title, since a header holds only names"))
		default:
			f.takeAsTitle(line)
		}
	}
	if rows == nil {
		lines[0].Place().Raisef("the file holds no weights: expected a table, lists of numbers or assignments")
	}
	return f.fromRows(f.withoutTotals(withoutNumberedHeader(withoutEmptyColumns(rows))))
}

// resemblesHeader reports whether a line has a term in a cell of its own, and is no sentence such as "Solution A".
func (r row) resemblesHeader() bool {
	isSentence := r.line.Separator() == source.Spaces && r.line.Holds(isLongWord)
	return !isSentence && slices.ContainsFunc(r.cells, isTermHeading)
}

func (r row) hasSeveralFractions() bool {
	first := slices.IndexFunc(r.cells, cell.HasFraction)
	return first >= 0 && slices.ContainsFunc(r.cells[first+1:], cell.HasFraction)
}

func (f *file) refuseRow(r row) {
	f.measureRows([]row{r})
	for column, c := range r.cells {
		if column > 0 || c.term() == "" {
			f.weightOf(c)
		}
	}
	r.place().Raisef("expected a row of weights")
}

// fromRows reads rows of numbers, which all have a name or all have none. An empty cell is 0.
func (f *file) fromRows(rows []row) Scheme {
	f.measureRows(rows)
	hasNames := rows[0].isLabelled()
	lists := make([]list, len(rows))
	var members []member
	for i, r := range rows {
		l, cells := list{place: r.place()}, r.cells
		if hasNames {
			l.name, cells = cells[0].term(), cells[1:]
			refuseAsRowName(r.cells[0], l.name, l.place)
		}
		for _, c := range cells {
			l.weights = append(l.weights, f.weightOf(c))
		}
		if stem, index, ok := splitIndex(l.name); ok && len(cells) == 1 {
			members = append(members, member{stem, index, l.weights[0], l.place})
		}
		lists[i] = l
	}
	if !hasNames {
		return f.fromGrid(lists)
	}
	if len(members) == len(lists) && len(lists) > 1 {
		return f.fromLists(f.families(members), "sets of numbered weights")
	}
	if s, ok := stageByStage(lists); ok {
		return f.completed(s)
	}
	return f.fromLists(lists, "rows")
}

func refuseAsRowName(first cell, name string, row fault.Place) {
	if name == "" {
		row.Raisef("this row has no name, and the first one has")
	}
	if isTotalLabel(first) {
		row.Raisef("a row of totals is no term; leave it out")
	}
}
