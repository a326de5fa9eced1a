package butcher

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// part is one of the arrays of a tableau.
type part int

const (
	none part = iota
	matrix
	nodes
	weights
	secondWeights
)

// partNames holds the usual names, in small letters and without underscores. Julia's packages call the weights α.
var partNames = map[string]part{
	"a": matrix, "c": nodes, "b": weights, "alpha": weights,
	"bhat": secondWeights, "bstar": secondWeights, "btilde": secondWeights, "bbar": secondWeights, "bh": secondWeights,
	"bs": secondWeights, "bt": secondWeights, "bemb": secondWeights, "bembedded": secondWeights, "blow": secondWeights,
	"berr": secondWeights, "e": secondWeights, "alphaeest": secondWeights, "bhigh": weights,
}

// element is an entry that a program assigns on its own, as a21 or A[1][0].
type element struct {
	part  part
	index []int
	datum source.Datum
}

// classify returns the part to which a datum belongs and, for one entry, its index.
func classify(d source.Datum) (p part, index []int) {
	partOf := func(name string) part { return partNames[strings.ToLower(strings.ReplaceAll(name, "_", ""))] }
	switch {
	case d.Index != nil:
		return partOf(d.Array), d.Index
	case d.Value.IsArray() && strings.HasPrefix(d.Name, "b") && partOf(d.Name) == none && len(d.Name) <= len("b_4"):
		return weights, nil // b5 and b4, named after their orders
	case d.Value.IsArray():
		return partOf(d.Name), nil
	}
	stem := strings.TrimRight(d.Name, "0123456789_")
	numbers := strings.FieldsFunc(d.Name[len(stem):], func(r rune) bool { return r == '_' })
	if len(numbers) == 1 && partOf(stem) == matrix { // a21, a101 and a1011; the row is never the shorter number
		digits := numbers[0]
		numbers = []string{digits[:(len(digits)+1)/2], digits[(len(digits)+1)/2:]}
	}
	for _, text := range numbers {
		number, err := strconv.Atoi(text)
		if err != nil {
			return none, nil
		}
		index = append(index, number)
	}
	if index == nil {
		return none, nil
	}
	return partOf(stem), index
}

// classifyAmong takes a21 or c1 for a mere variable where the program fills that part as an array.
func classifyAmong(d source.Datum, data []source.Datum) (p part, index []int) {
	p, index = classify(d)
	fillsArray := func(other source.Datum) bool {
		if other.Index == nil && (!other.Value.IsArray() || isAllZero(other.Value.Flat())) {
			return false
		}
		otherPart, _ := classify(other)
		return otherPart == p
	}
	if index != nil && d.Index == nil && slices.ContainsFunc(data, fillsArray) {
		return none, nil
	}
	return p, index
}

func isAllZero(entries []source.Tokens) bool {
	return !slices.ContainsFunc(entries, func(entry source.Tokens) bool { return entry.String() != "0" })
}

// firstIndex is 0 if any index is 0, or if Python indexes an array that it has made. Otherwise it is 1.
func (t *Table) firstIndex(elements []element, data []source.Datum, isPython bool) int {
	var doubtful *element
	reachesEnd := false
	for i, e := range elements {
		if slices.Contains(e.index, 0) {
			return 0
		}
		made := slices.IndexFunc(data, func(d source.Datum) bool { return d.Name == e.datum.Array && d.Value.IsArray() })
		if target, _, _ := strings.Cut(e.datum.Place.Marked(), "="); made >= 0 && strings.Contains(target, "[") {
			doubtful, reachesEnd = &elements[i], reachesEnd || e.index[0] >= len(data[made].Value.Items)
		}
	}
	switch {
	case doubtful == nil || reachesEnd:
	case isPython:
		return 0
	default:
		t.warnAt(doubtful.datum.Place, "no index is 0, so all count from 1, as in Julia and unlike in Python or C")
	}
	return 1
}

func (t *Table) fromProgram(document *source.Document) {
	data := document.Tokens.WithPlainAssignments().Data()
	t.Settings = source.Settings(data)
	var elements []element
	var second []source.Tokens
	for i, d := range data {
		switch p, index := classifyAmong(d, data); {
		case p == none:
			t.leaveOut(d, i == 0, "tableau")
		case index != nil:
			elements = append(elements, element{p, index, d})
		case p == matrix && t.A == nil:
			t.A = rowsOf(d.Value)
		case p == nodes && t.Nodes == nil:
			t.Nodes = d.Value.Flat()
		case p == weights && len(t.Weights) < 2:
			t.Weights = append(t.Weights, weightsOf(d.Value)...)
		case p == secondWeights && second == nil:
			second = d.Value.Flat()
		default:
			d.Place.Raisef("another array holds this part of the tableau already; give one method")
		}
	}
	if t.Weights == nil {
		t.Weights = make([][]source.Tokens, 1)
	}
	if second != nil {
		t.Weights = append(t.Weights, second)
	}
	if elements != nil {
		t.place(elements, t.firstIndex(elements, data, document.IsPython()))
	}
	if t.A == nil || t.Weights[0] == nil || len(t.Weights) > 2 {
		fault.Raisef("a tableau needs the arrays A and b, or entries such as a21 and b1, " +
			"and has at most two rows of weights")
	}
	if len(t.A) > 0 && t.lacksFirstRow() {
		t.warnAt(placeOf(t.A[0]), "A lacks a row, so this is read as its second, below one of zeros")
		t.A = slices.Insert(t.A, 0, nil)
	}
}

// leaveOut passes over a title and what serves to compute the entries, and names anything else.
func (t *Table) leaveOut(d source.Datum, isFirst bool, method string) {
	isMathematical := func(t source.Token) bool { return t.Kind == source.Group || t.IsOperator() }
	isProse := !d.Value.IsArray() && !d.Value.Formula.Holds(isMathematical)
	switch {
	case d.IsUsed || d.Name == "" && isFirst && isProse:
	case d.Name == "":
		d.Place.Raisef("expected an assignment, such as b = [1/2, 1/2]")
	default:
		t.warnAt(d.Place, "%s is no part of a %s, and is left out", d.Name, method)
	}
}

func rowsOf(v source.Value) [][]source.Tokens {
	if len(v.Items) < 2 || slices.ContainsFunc(v.Items, source.Value.IsArray) {
		return list.Map(v.Items, source.Value.Flat)
	}
	entries := v.Flat()
	side := int(math.Sqrt(float64(len(entries))))
	switch {
	case strings.HasPrefix(v.Place.Marked(), "{") && side*side == len(entries): // C stores row by row
		return slices.Collect(slices.Chunk(entries, side))
	case !isAllZero(entries):
		v.Place.Raisef("A is a matrix; give it row by row, as in [[0, 0], [1, 0]] or [0 0; 1 0]")
	}
	return make([][]source.Tokens, len(entries)) // MATLAB's zeros(4) is square
}

// lacksFirstRow reports whether A is the triangle of an explicit method, from its second stage on.
func (t *Table) lacksFirstRow() bool {
	for i, entries := range t.A {
		if len(entries) != i+1 {
			return false
		}
	}
	return len(t.Weights[0]) == len(t.A)+1
}

// weightsOf returns one row, or the two of a matrix.
func weightsOf(v source.Value) [][]source.Tokens {
	hasTwoRows := len(v.Items) == 2 && len(v.Items[0].Items) > 1
	if hasTwoRows && (!v.IsWrapped || len(v.Items[0].Items) == len(v.Items[1].Items)) {
		return list.Map(v.Items, source.Value.Flat)
	}
	return [][]source.Tokens{v.Flat()}
}

// place puts single entries into the arrays.
func (t *Table) place(elements []element, first int) {
	hadNodes, isSet := t.Nodes != nil, map[[3]int]bool{}
	for _, e := range elements {
		i, j := e.index[0]-first, e.index[len(e.index)-1]-first
		hasRightIndex := len(e.index) == 1 && e.part != matrix || len(e.index) == 2 && e.part == matrix
		isTooLarge := max(i, j) > limit.TableauStages
		if !hasRightIndex || isTooLarge || e.datum.Value.IsArray() || isSet[[3]int{int(e.part), i, j}] {
			e.datum.Place.Raisef("an entry is one number and is given once; those of A have two indices, " +
				"and those of b and c one")
		}
		isSet[[3]int{int(e.part), i, j}] = true
		entries := &t.Nodes
		switch e.part {
		case matrix:
			t.A = grown(t.A, max(i, j)+1)
			entries = &t.A[i]
		case weights, secondWeights:
			t.Weights = grown(t.Weights, int(e.part-weights)+1)
			entries = &t.Weights[e.part-weights]
		}
		*entries = grown(*entries, j+1)
		(*entries)[j] = e.datum.Value.Formula
	}
	refuseStrayIndices(elements, first, len(t.A))
	t.A = grown(t.A, len(t.Weights[0]))
	for i, row := range t.Weights {
		if row != nil {
			t.Weights[i] = grown(row, len(t.A))
		}
	}
	if t.Nodes != nil && !hadNodes {
		t.completeNodes()
	}
}

// refuseStrayIndices finds an entry of b or c that lies far beyond the rows of A, as b21 does if it means row 2.
// One stage more may be that of Euler's method, or the first of the next step.
func refuseStrayIndices(elements []element, first, rows int) {
	for _, e := range elements {
		if stage := e.index[0] - first + 1; e.part != matrix && stage > rows+1 {
			e.datum.Place.Raisef("this is read as an entry for stage %d, and A has %d rows; "+
				"call the entries a21, …, b1, …, bhat1, … and c2, …", stage, rows)
		}
	}
}

// completeNodes gives each node that the program leaves out the sum of its row.
func (t *Table) completeNodes() {
	t.Nodes = grown(t.Nodes, len(t.A))
	for i, entries := range t.A {
		if t.Nodes[i] != nil {
			continue
		}
		for _, entry := range entries {
			if entry != nil {
				t.Nodes[i] = append(t.Nodes[i], entry.As(source.Symbol, "+"), entry.InBrackets())
			}
		}
	}
}

func grown[T any](members []T, length int) []T {
	return append(members, make([]T, max(0, length-len(members)))...)
}
