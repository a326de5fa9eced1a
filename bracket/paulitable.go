package bracket

import (
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

var (
	labelCell   = pattern.New(`^([IXYZ]+|([IXYZ]\d+ ?)+)$`)
	numberCell  = pattern.New(`^(` + coefficientText + `)$`)
	totalCell   = pattern.New(`(?i)^(sum|total)s?$`)
	remarkCell  = pattern.New(`^\pL[^*()]*\p{Ll}{2}[^*()]*$`)
	holdsString = pattern.New(`\b[IXYZ][_(]?\d`)
	inBrackets  = pattern.New(`^\([\d.]+\)$`)
	emptyRow    = pattern.New(`^[\s,;|:"-]*$|^sep=.\s*$`)
)

// cellsOf splits a row of a table. Where commas do not separate the cells, they are decimal marks.
func cellsOf(line string) (cells []string) {
	cells = strings.Fields(line)
	if at := strings.IndexAny(line, ";\t|"); at >= 0 {
		cells = strings.Split(strings.ReplaceAll(line, ",", "."), line[at:at+1])
	} else if strings.Contains(line, ",") {
		cells, _ = csv.NewReader(strings.NewReader(line)).Read() // a row that it refuses is no row
	}
	for i, cell := range cells {
		cells[i] = strings.ReplaceAll(strings.TrimFunc(cell, func(r rune) bool { return syntax.IsBlank(r) || r == '"' || r == '\'' }), "−", "-")
	}
	return slices.DeleteFunc(cells, func(cell string) bool { return cell == "" })
}

// tabulatedTerms reads rows of a Pauli string and its coefficient, in either order. They may have a header,
// row numbers and a row of totals. It returns nil for any other text.
func tabulatedTerms(text string) (names, weights []string) {
	var counters []int
	hasTitle, hasHeader := false, false
	for line := range strings.Lines(text) {
		cells := cellsOf(strings.TrimRight(line, "\n"))
		if emptyRow().MatchString(line) || names != nil && slices.ContainsFunc(cells, totalCell().MatchString) {
			continue
		}
		label := slices.IndexFunc(cells, labelCell().MatchString)
		if label < 0 && names == nil && !holdsString().MatchString(line) {
			hasTitle, hasHeader = !isHeading(cells), isHeading(cells) // only a header shows that what stands above it is no term
			continue
		}
		if hasTitle {
			return nil, nil
		}
		if hasHeader {
			cells = slices.DeleteFunc(cells, remarkCell().MatchString)
		}
		label = slices.IndexFunc(cells, labelCell().MatchString)
		if label < 0 || strings.ContainsAny(cells[label], "0123456789") && !strings.ContainsAny(line, ",;\t|") {
			return nil, nil
		}
		names, cells = append(names, cells[label]), slices.Delete(cells, label, label+1)
		if len(cells) == 2 {
			counter, err := strconv.Atoi(cells[0])
			if err != nil || counters != nil && counter != counters[len(counters)-1]+1 {
				return nil, nil
			}
			counters, cells = append(counters, counter), cells[1:]
		}
		if len(cells) != 1 || !numberCell().MatchString(cells[0]) || counters != nil && len(counters) != len(names) {
			return nil, nil
		}
		if inBrackets().MatchString(cells[0]) {
			fault.Raisef("the brackets of %s may mean a negative number; write it with or without a minus sign", cells[0])
		}
		weights = append(weights, strings.ReplaceAll(cells[0], ",", "."))
	}
	return names, weights
}

var likeTerm = pattern.New(`[IXYZ]\d|^[-+]?[\d.]+$|[*+]`)

// isHeading reports whether a row holds nothing that could be a term.
func isHeading(cells []string) bool {
	return len(cells) > 1 && !slices.ContainsFunc(cells, likeTerm().MatchString)
}
