package scheme

import (
	"fmt"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// The margins of a table hold no weights: row numbers, remarks, totals, and a header in a comment.

var (
	counterHeader = pattern.New(`(?i)^(|[ijkn]|row|step|stage|index|idx|nr|no|num|number|id|substep)$`)
	remarkHeader  = pattern.New(`(?i)^(notes?|remarks?|comments?|description|source|reference|ref|info)$`)
	totalLabel    = pattern.New(`(?i)^(sums?|totals?|summe|Σ|∑|\\sum|\\Sigma)\W*$`)
	termHeader    = pattern.New(`(?i)^(\pL(_?[ijk])?|kick|drift)$`)
	wordy         = pattern.New(`\pL{3}`)
)

// isCounter reports whether these numbers count the rows. Only 0, 1 could also be weights.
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
	if near(sumOf(column), 1) {
		return header != "" && counterHeader().MatchString(header) && (len(header) > 1 || len(column) > 1 && header != "K")
	}
	return len(column) > 1 || first.Is(0) && header != "" && counterHeader().MatchString(header) && header != "K"
}

// column returns the numbers of a column, or nil unless each row has one there.
func (t *table) column(rows []row, at int) (weights []weight) {
	for _, r := range rows {
		if at >= len(r.cells) || !t.isNumber(r.cells[at]) {
			return nil
		}
		weights = append(weights, t.read(r.cells[at]))
	}
	return weights
}

// countsRows reports whether a column under this header holds row numbers.
func (t *table) countsRows(rows []row, at int, header string) bool {
	column := t.column(rows, at)
	if header == "" && len(column) > 0 && len(column) <= 2 { // nothing else can stand under no header
		header = "index"
	}
	return isCounter(column, header)
}

// holdsRemarks reports whether a column is text. Short names could be symbolic weights, and are refused elsewhere.
func (t *table) holdsRemarks(rows []row, at int, header string) bool {
	if remarkHeader().MatchString(header) {
		return true
	}
	hasWords := false
	for _, r := range rows {
		if at < len(r.cells) && t.isNumber(r.cells[at]) {
			return false
		}
		hasWords = hasWords || at < len(r.cells) && wordy().MatchString(r.cells[at]) && !strings.ContainsAny(r.cells[at], "(/*")
	}
	return hasWords && len(header) > 2 && len(t.header.cells) > 2
}

// withoutTotals drops a last row that is labelled as the sums, or that holds them.
func (t *table) withoutTotals(rows []row) []row {
	if len(rows) < 2 {
		return rows
	}
	last, above := rows[len(rows)-1], rows[:len(rows)-1]
	isLabelled, matches, others := slices.ContainsFunc(last.cells, totalLabel().MatchString), 0, 0
	shift := 0
	if isLabelled && t.separator == 0 && len(last.cells) > len(above[0].cells) {
		shift = 1 // the label stands in no column
	}
	for at, cell := range last.cells {
		if at < shift || !t.isNumber(cell) {
			continue
		}
		var column []weight
		for _, r := range above {
			if at-shift < len(r.cells) && t.isNumber(r.cells[at-shift]) {
				column = append(column, t.read(r.cells[at-shift]))
			}
		}
		total, sum := sumOf([]weight{t.read(cell)}), sumOf(column)
		switch {
		case at == 0 && !isLabelled && isCounter(append(column, t.read(cell)), "") && len(last.cells) > 1:
		case cmplx.Abs(total-sum) < 1e-3 && (isLabelled || near(sum, 1) || t.mirror && near(sum, 0.5)):
			matches++
		case isLabelled && !isCounter(column, ""):
			t.warnings = append(t.warnings, fmt.Sprintf("the row of totals has %s where the weights above sum to %s", cell, formatSum(sum)))
		default:
			others++
		}
	}
	if isLabelled || matches > 0 && others == 0 && len(above) > 1 && !t.mirror && last.all(t.isNumber) && !t.isListInTurn(rows) {
		t.leftOut = append(t.leftOut, "the row of totals")
		return above
	}
	return rows
}

// isListInTurn reports whether one column holds the weights of two terms in turn. Ruth's scheme ends in a 1 that is no total.
func (t *table) isListInTurn(rows []row) bool {
	var halves [2][]weight
	for i, w := range t.column(rows, 0) {
		halves[i%2] = append(halves[i%2], w)
	}
	return len(rows[0].cells) == 1 && near(sumOf(halves[0]), 1) && near(sumOf(halves[1]), 1)
}

// withHeaderFromComment uncovers a header that stands in the comment just above the numbers, as NumPy's savetxt writes it.
func withHeaderFromComment(text string) string {
	lines := strings.Split(text, "\n")
	isCell := func(r rune) bool { return !syntax.IsBlank(r) && !strings.ContainsRune(`,;|"`, r) }
	comment := -1
	for i, line := range lines {
		trimmed := strings.TrimSpace(line)
		switch {
		case strings.HasPrefix(trimmed, "#") || strings.HasPrefix(trimmed, "%") || strings.HasPrefix(trimmed, "!"):
			comment = i
		case trimmed == "":
		case comment < 0 || !strings.ContainsAny(trimmed[:1], "0123456789.-+"):
			return text
		default:
			bare := strings.Replace(lines[comment], strings.TrimSpace(lines[comment])[:1], " ", 1)
			names := strings.FieldsFunc(bare, func(r rune) bool { return !isCell(r) })
			isHeader := len(names) > 1 && !slices.ContainsFunc(names, func(name string) bool { return !termHeader().MatchString(name) && !counterHeader().MatchString(name) })
			if isHeader {
				lines[comment] = bare
				if separator := separatorOf(line); separator != separatorOf(bare) && separator != 0 {
					lines[comment] = strings.Join(names, string(separator))
				}
			}
			return strings.Join(lines, "\n")
		}
	}
	return text
}

// printedFooter matches what pandas prints below a table, and the line with which Julia opens one.
var printedFooter = pattern.New(`(?m)^((Name: .*, )?dtype: \w+|\[\d+ rows x \d+ columns\]|\d+(-element|×\d+) \w+\{.*\}:)\s*$`)

// withoutNumberedHeader drops the 0, 1, … that pandas writes above columns with no names.
func (t *table) withoutNumberedHeader(rows []row) []row {
	names := slices.DeleteFunc(slices.Clone(rows[0].cells), func(cell string) bool { return cell == "" })
	for i, name := range names {
		if name != strconv.Itoa(i) {
			return rows
		}
	}
	if len(rows) < 2 || len(rows[1].cells) != len(names)+1 || !t.countsRows(rows[1:], 0, "") {
		return rows
	}
	for i := range rows {
		rows[i].cells = rows[i].cells[min(1, len(rows[i].cells)):]
	}
	return rows[1:]
}
