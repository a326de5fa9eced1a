package butcher

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// ReadCommutatorFree reads the nodes c and a matrix A with one column for each, from arrays or from single entries.
func ReadCommutatorFree(text string) Table {
	document := source.Read(text)
	data := document.Tokens.WithPlainAssignments().Data()
	t := Table{Warnings: list.Map(document.Warnings, error.Error), Settings: source.Settings(data)}
	var elements []element
	var whole *source.Value
	for i, d := range data {
		switch p, index := classifyAmong(d, data); {
		case p != matrix && p != nodes:
			t.leaveOut(d, i == 0, "commutator-free scheme")
		case index != nil:
			elements = append(elements, element{p, index, d})
		case p == matrix && whole == nil:
			whole = &d.Value
		case p == nodes && t.Nodes == nil:
			t.Nodes = d.Value.Flat()
		default:
			d.Place.Raisef("another array holds this part of the scheme already; give one method")
		}
	}
	t.placeFree(elements, whole, t.firstIndex(elements, data, document.IsPython()))
	for _, d := range data {
		if !d.Value.IsArray() && (d.Name == "A" && t.A == nil || d.Name == "c" && t.Nodes == nil) {
			d.Place.Raisef("this is not read as an array; write the entries of %s out", d.Name)
		}
	}
	if len(t.A) == 0 || len(t.Nodes) == 0 || len(t.A) > limit.TableauStages || len(t.Nodes) > limit.TableauStages {
		fault.Raisef("a commutator-free scheme needs the nodes c and the matrix A, with 1 to %d rows and columns, "+
			"as in c = [1/2] and A = [[1]]", limit.TableauStages)
	}
	isMissing := func(entry source.Tokens) bool { return len(entry) == 0 }
	if at := slices.IndexFunc(t.Nodes, isMissing); at >= 0 {
		fault.Raisef("node %d of %d is missing; write c out, as in c = [0, 1/2, 1]", at+1, len(t.Nodes))
	}
	for i, row := range t.A {
		if len(row) != len(t.Nodes) || slices.ContainsFunc(row, isMissing) {
			fault.Raisef("there are %d nodes, and row %d of %d has %d entries; each row of A is one exponential, "+
				"with an entry for each node", len(t.Nodes), i+1, len(t.A), len(slices.DeleteFunc(row, isMissing)))
		}
	}
	return t
}

// placeFree fills A from an array, and then puts in the single entries.
func (t *Table) placeFree(elements []element, whole *source.Value, first int) {
	switch {
	case whole == nil:
	case slices.ContainsFunc(whole.Items, source.Value.IsArray):
		t.A = list.Map(whole.Items, source.Value.Flat)
	default: // C stores row by row, and a list of one row needs no inner brackets
		t.A = slices.Collect(slices.Chunk(whole.Flat(), max(1, len(t.Nodes))))
	}
	isSet := map[[3]int]bool{}
	for _, e := range elements {
		i, j := e.index[0]-first, e.index[len(e.index)-1]-first
		hasRightIndex := len(e.index) == 1 && e.part == nodes || len(e.index) == 2 && e.part == matrix
		key := [3]int{int(e.part), i, j}
		if !hasRightIndex || max(i, j) > limit.TableauStages || e.datum.Value.IsArray() || isSet[key] {
			e.datum.Place.Raisef("an entry is one number, given once; those of A have two indices, and those of c one")
		}
		isSet[key] = true
		entries := &t.Nodes
		if e.part == matrix {
			t.A = grown(t.A, i+1)
			entries = &t.A[i]
		}
		*entries = grown(*entries, j+1)
		(*entries)[j] = e.datum.Value.Formula
	}
}
