package scheme

import (
	"math/cmplx"
	"slices"
	"strings"
	"unicode"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// The margins of a table hold no weights: row numbers, remarks, totals, and a header in a comment.

var (
	counterNames = strings.Fields("i j k n row step stage index idx nr no num number id substep")
	remarkNames  = strings.Fields("note notes remark remarks comment comments description source reference ref info")
	totalNames   = strings.Fields(`sum sums total totals summe ∑ \sum`)
)

func isAmong(names []string, text string) bool { return slices.Contains(names, strings.ToLower(text)) }

func isCounterName(text string) bool { return isAmong(counterNames, text) }
func isRemarkHeading(c cell) bool    { return isAmong(remarkNames, c.label()) }

func isTotalLabel(c cell) bool {
	return isAmong(totalNames, c.label()) || c.label() == "Σ" || c.label() == `\Sigma`
}

// isTermHeading reports whether a cell is plainly a term: a letter, perhaps with an index as in a_i, a kick or a drift.
func isTermHeading(c cell) bool {
	text := strings.ToLower(c.String())
	index := strings.TrimPrefix(text, string(next(text)))
	isLetter := unicode.IsLetter(next(text)) && slices.Contains([]string{"", "i", "j", "k", "_i", "_j", "_k"}, index)
	return isLetter || text == "kick" || text == "drift"
}

// valuesOf returns the numbers among the cells, for sums that need not know their digits.
func valuesOf(cells ...cell) (values []weight) {
	for _, c := range cells {
		if c.isNumber() {
			values = append(values, weight{value: c.value})
		}
	}
	return values
}

// columnsOf leaves out the empty cells.
func columnsOf(rows []row) (columns [][]cell) {
	for _, r := range rows {
		for at, c := range r.cells {
			if at == len(columns) {
				columns = append(columns, nil)
			}
			if !c.isEmpty() {
				columns[at] = append(columns[at], c)
			}
		}
	}
	return columns
}

// isCounter reports whether these numbers count the rows.
// As 0, 1 or a lone 1 they could be weights, so the header decides.
func isCounter(column []weight, header string) bool {
	if len(column) == 0 {
		return false
	}
	first, isRational := column[0].value.Rational()
	for i, w := range column {
		if !isRational || !first.Big().IsInt() || !w.value.Equal(ring.Constant(first.Add(ring.Integer(i)))) {
			return false
		}
	}
	isNamed := isCounterName(header) && header != "K"
	if near(sumOf(column), 1) {
		return isNamed && (len(header) > 1 || len(column) > 1)
	}
	return len(column) > 1 || first.Is(0) && isNamed
}

// countsRows reports whether a column under this header holds a number for each row, and so counts them.
func countsRows(column []cell, rows int, header string) bool {
	if header == "" { // nothing else can stand under no header
		header = "index"
	}
	values := valuesOf(column...)
	return len(values) == rows && isCounter(values, header)
}

func isIndexed(rows []row) bool { return countsRows(columnsOf(rows)[0], len(rows), "") }

func isLongWord(t source.Token) bool {
	return t.IsPlainWord() && len(strings.TrimRight(t.Text, figures)) > 2
}

// isText reports whether a column holds words. Short names could be symbolic weights, and are refused elsewhere.
func isText(column []cell) bool {
	return !slices.ContainsFunc(column, cell.isNumber) && slices.ContainsFunc(column, func(c cell) bool {
		return c.Holds(isLongWord) && !strings.ContainsAny(c.String(), "(/*")
	})
}

// withoutMargins drops the columns of row numbers and of remarks, and the empty ones that name no term.
func (f *file) withoutMargins(header []cell, rows []row) ([]cell, []row) {
	columns := columnsOf(rows)
	columns = append(columns, make([][]cell, len(header)-len(columns))...)
	isMargin := make([]bool, len(header))
	for at, heading := range header {
		name, column := heading.label(), columns[at]
		isRemarks := isRemarkHeading(heading) || !isShort(heading) && len(header) > 2 && isText(column)
		isUnused := column == nil && (name == "" || len(name) > 1 && isCounterName(name))
		isMargin[at] = len(header) > 1 && (isRemarks || isUnused || countsRows(column, len(rows), name))
		if isMargin[at] && name != "" {
			f.leftOut = append(f.leftOut, "the column "+name)
		}
	}
	without := func(cells []cell) (kept []cell) {
		for at, c := range cells {
			if !isMargin[at] {
				kept = append(kept, c)
			}
		}
		return kept
	}
	for i := range rows {
		rows[i].cells = without(rows[i].cells)
	}
	return without(header), rows
}

// withoutTotals drops a last row that is labelled as the sums, or that holds them.
func (f *file) withoutTotals(rows []row) []row {
	const tolerance = 1e-3
	if len(rows) < 2 {
		return rows
	}
	last, above := rows[len(rows)-1], rows[:len(rows)-1]
	totals, columns := last.cells, columnsOf(above)
	isLabelled, matches, others := slices.ContainsFunc(totals, isTotalLabel), 0, 0
	if isTotalLabel(totals[0]) && len(totals) > len(columns) {
		totals = totals[1:] // the label stands in no column
	}
	for at, c := range totals {
		var column []weight
		if at < len(columns) {
			column = valuesOf(columns[at]...)
		}
		total, sum := sumOf(valuesOf(c)), sumOf(column)
		switch {
		case !c.isNumber():
		case at == 0 && !isLabelled && len(totals) > 1 && isCounter(append(column, valuesOf(c)...), ""):
		case cmplx.Abs(total-sum) < tolerance && (isLabelled || near(sum, 1)):
			matches++
		case isLabelled && !isCounter(column, ""):
			f.warnings = append(f.warnings, c.Place.Errorf("the row of totals has %s where the weights above sum to %s",
				c.Place.Text(), formatSum(sum)))
		default:
			others++
		}
	}
	holdsSums := matches > 0 && others == 0 && len(above) > 1 && last.isNumbers()
	if isLabelled || holdsSums && !f.Mirror && !isListInTurn(rows) {
		f.leftOut = append(f.leftOut, "the row of totals")
		return above
	}
	return rows
}

// isListInTurn reports whether one column holds the weights of two terms in turn.
// Ruth's scheme ends in a 1 that is no total.
func isListInTurn(rows []row) bool {
	var halves [2][]weight
	for i, r := range rows {
		halves[i%2] = append(halves[i%2], valuesOf(r.cells[0])...)
	}
	return len(rows[0].cells) == 1 && near(sumOf(halves[0]), 1) && near(sumOf(halves[1]), 1)
}

// headerInComment finds a header in the comment just above the numbers, where NumPy's savetxt writes it.
func (f *file) headerInComment(first source.Tokens) (header row, ok bool) {
	above := f.commentsBefore(first.Place().Start)
	if above == 0 || !isNumber(first[0]) && !first[0].IsSign() {
		return row{}, false
	}
	_ = fault.Try(func() { // a comment may hold anything
		if lines := source.ReadAt(f.document.Comments[above-1]).Tokens.Lines(); len(lines) == 1 {
			header = f.loneRow(lines[0])
		}
	})
	isPlain := func(c cell) bool { return isTermHeading(c) || isCounterName(c.String()) }
	return header, all(header.cells, isPlain) && countFilled(header.cells) > 1
}

func countFilled(cells []cell) int { return len(slices.DeleteFunc(slices.Clone(cells), cell.isEmpty)) }

// withoutEmptyColumns drops those at the left of a table that has no header.
func withoutEmptyColumns(rows []row) []row {
	empty := slices.IndexFunc(columnsOf(rows), func(column []cell) bool { return column != nil })
	for i := range rows {
		rows[i].cells = rows[i].cells[empty:]
	}
	return rows
}

// withoutNumberedHeader drops the 0, 1, … that pandas writes above columns with no names, and its index.
func withoutNumberedHeader(rows []row) []row {
	names := slices.DeleteFunc(slices.Clone(rows[0].cells), cell.isEmpty)
	for i, name := range names {
		if number, ok := name.Integer(); !ok || number != i {
			return rows
		}
	}
	body := rows[1:]
	isNarrow := func(r row) bool { return len(r.cells) < 2 }
	if len(body) == 0 || len(body[0].cells) != len(names)+1 || !isIndexed(body) || slices.ContainsFunc(body, isNarrow) {
		return rows
	}
	for i := range body {
		body[i].cells = body[i].cells[1:]
	}
	return body
}
