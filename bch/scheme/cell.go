package scheme

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// cell is one of a table, or an entry of an array.
type cell struct {
	source.Cell
	formula  *syntax.Node // nil if it cannot be evaluated
	value    ring.Poly
	warnings []error
}

func (f *file) newCell(typed source.Cell) cell {
	c := cell{Cell: typed}
	if len(c.Tokens) == 1 && c.Tokens[0].Is("-", "–", "—") {
		c.Tokens = nil
	}
	if c.isEmpty() {
		return c
	}
	_ = fault.Try(func() { // an error means that it is no number
		node, warnings := c.WithoutCasts().Rewrite(f.withoutSuffix).Parse(f.weights.Dialect())
		c.value = f.weights.Parameter(node)
		c.formula, c.warnings = node, warnings
		if doubt := source.DoubtJoined(c.Tokens); doubt != nil {
			c.warnings = append(c.warnings, doubt)
		}
	})
	return c
}

// withoutSuffix drops the f of 0.5f. In a stage list that needs a warning, and in a file it does not.
func (f *file) withoutSuffix(ts source.Tokens, i int) (with source.Tokens, count int) {
	suffix := ts.At(i + 1)
	isSuffix := suffix.IsAttached() && suffix.Is("f", "F", "L", "d", "D", "f32", "f64") && !f.weights.IsSet(suffix.Text)
	if isSuffix && isNumber(ts[i]) && strings.ContainsAny(ts[i].Text, ".eE") {
		return ts[i : i+1], 2
	}
	return nil, 0
}

func (c cell) isEmpty() bool  { return len(c.Tokens) == 0 }
func (c cell) isNumber() bool { return c.formula != nil && c.value.IsNumber() }

// label returns the text of a cell without the marks that may end a name, as in "No." and "a:".
func (c cell) label() string { return strings.TrimRight(c.String(), ".:= ") }

// term returns the name in a cell, or "". A paper writes a_i for the term a.
func (c cell) term() string {
	if c.isNumber() || c.IsMissing() {
		return ""
	}
	name, _ := syntax.ParseName(c.label())
	stem, index, _ := strings.Cut(name, "_")
	if slices.Contains([]string{"i", "j", "k"}, index) && stem != "" && !syntax.IsMatrixName(stem) {
		return stem
	}
	return name
}

// weightOf returns the weight in a cell, which must be a number. All cells are measured first.
func (f *file) weightOf(c cell) weight {
	if c.isEmpty() {
		return weight{}
	}
	switch {
	case c.isNumber():
	case c.value.DependsOn(ring.Symbol("I")) || c.value.DependsOn(ring.Symbol("i")):
		c.Place.Raisef("%q is not a number; %s", c.Place.Text(), option.ImaginaryUnit)
	default:
		c.Place.Raisef("%q is not a number", c.Place.Text())
	}
	f.warnings = append(f.warnings, c.warnings...)
	return f.weights.evaluate(c.formula)
}

// measure notes the lengths of the decimals in a formula.
func (f *file) measure(formula source.Tokens) {
	formula.WithoutCasts().Walk(func(t source.Token) {
		if isNumber(t) {
			f.weights.Measure(t.Text)
		}
	})
}

type row struct {
	line  source.Tokens
	cells []cell
}

func (f *file) newRow(line source.Tokens, separator source.Separator) row {
	r := row{line: line}
	for _, typed := range line.Row(separator).Cells {
		r.cells = append(r.cells, f.newCell(typed))
	}
	for len(r.cells) > 0 && r.cells[len(r.cells)-1].isEmpty() {
		r.cells = r.cells[:len(r.cells)-1]
	}
	return r
}

// loneRow cuts a line at its own separator.
func (f *file) loneRow(line source.Tokens) row { return f.newRow(line, line.Separator()) }

func (r row) place() fault.Place { return r.line.Place() }

// all reports whether there are cells, and each is empty or accepted.
func all(cells []cell, accept func(cell) bool) bool {
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(c cell) bool { return !c.isEmpty() && !accept(c) })
}

func (r row) isNumbers() bool { return all(r.cells, cell.isNumber) }

// isLabelled reports whether a row is a name and then numbers.
func (r row) isLabelled() bool {
	return len(r.cells) > 1 && all(r.cells[1:], cell.isNumber) && r.cells[0].term() != ""
}

// measureRows also refuses what has two readings in a table, such as both decimal marks: one might group thousands.
func (f *file) measureRows(rows []row) {
	var hasPoint, hasComma bool
	for _, r := range rows {
		for _, c := range r.cells {
			f.measure(c.Tokens)
			c.Walk(func(t source.Token) {
				hasPoint = hasPoint || isNumber(t) && strings.Contains(strings.TrimSuffix(t.Place.Marked(), "."), ".")
				hasComma = hasComma || isNumber(t) && strings.Contains(t.Place.Marked(), ",")
			})
			if hasPoint && hasComma {
				c.Place.Raisef("the table uses both the point and the comma in numbers; use one of them")
			}
			c.RefuseReformatted()
		}
	}
}
