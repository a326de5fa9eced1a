package scheme

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// isProgram reports whether the weights stand in arrays or assignments. A table may have order = 4 in its title.
func (f *file) isProgram(lines []source.Tokens) bool {
	isRow := func(line source.Tokens) bool { return !line.IsAssignment() && f.loneRow(line).isNumbers() }
	return slices.ContainsFunc(lines, func(line source.Tokens) bool {
		return holdsList(line) && (line.Holds(isSquare) || !isRow(line)) || line.IsAssignment() && line.HasFraction()
	}) || slices.ContainsFunc(lines, source.Tokens.IsAssignment) && !slices.ContainsFunc(lines, isRow)
}

func isSquare(t source.Token) bool { return t.IsGroup("[") }

// holdsList reports whether a line has brackets around weights, and not only those of a citation or a formula.
func holdsList(line source.Tokens) bool {
	return slices.ContainsFunc(line, func(t source.Token) bool {
		hasItems := isSquare(t) || t.Inside.Holds(func(t source.Token) bool { return t.Is(",") || isSquare(t) })
		isRecord := t.IsGroup("{") && t.Inside.Index(":") > 0
		return hasItems && t.Inside.HasFraction() || isRecord
	})
}

// fromProgram takes the arrays or, if there are none, the numbered scalars.
// Other scalars are there to be used by those.
func (f *file) fromProgram(lines []source.Tokens) Scheme {
	data := f.statementsOf(lines).WithPlainAssignments().Rewrite(inPlainNotation).Data()
	arrays, scalars := f.arraysAndScalars(data)
	if arrays != nil {
		f.defineFor(arrays, scalars)
		return f.fromArrays(arrays)
	}
	numbered := numberedResults(scalars)
	f.defineFor(numbered, scalars)
	if numbered == nil {
		lines[0].Place().Raisef("the file holds no array, and no numbered weights such as a1, a2")
	}
	var members []member
	for _, d := range numbered {
		stem, index, _ := splitIndex(d.Name)
		members = append(members, member{stem, index, f.entries(d.Value)[0], d.Place})
	}
	return f.fromLists(ofOneScheme(f.families(members)), "sets of numbered weights")
}

func (f *file) arraysAndScalars(data []source.Datum) (arrays, scalars []source.Datum) {
	elements := map[string][]source.Datum{}
	for _, d := range data {
		elements[d.Array] = append(elements[d.Array], d)
	}
	for _, d := range data {
		switch {
		case d.Name == "" && (!d.Value.IsArray() || !slices.ContainsFunc(d.Value.Flat(), hasNumber)):
			f.passOver(d.Place, slices.Concat(d.Value.Flat()...))
		case !d.Value.IsArray():
			scalars = append(scalars, d)
		case d.Name != "" && elements[d.Name] != nil:
			f.checkFilling(d, elements[d.Name])
		default:
			d.Name = cmp.Or(d.Array, d.Name) // before a list, the 2 of b(2) is its size
			arrays = append(arrays, d)
		}
	}
	return arrays, scalars
}

func hasNumber(formula source.Tokens) bool { return formula.Holds(isNumber) }

// frameWords start the lines that only wrap a program's statements.
var frameWords = strings.Fields("def function subroutine module program contains return end")

// statementsOf joins the lines without the title, and without the frame of a function or a module.
func (f *file) statementsOf(lines []source.Tokens) (statements source.Tokens) {
	for _, line := range lines {
		isFrame := isAmong(frameWords, line[0].Text) && !line.At(1).Is("=", ":") &&
			!line.HasFraction() && !holdsList(line)
		switch {
		case isFrame && !(line[0].Is("return") && line.Holds(source.Token.IsOperator)):
			f.leftOut = append(f.leftOut, fmt.Sprintf("%q", line.Place().Text()))
		case statements == nil && isTitle(line):
			f.takeAsTitle(line)
		default:
			statements = append(append(statements, line...), source.Token{Kind: source.Break, Place: line.Place()})
		}
	}
	return statements
}

// isTitle reports whether a line is no statement, and holds no weights.
func isTitle(line source.Tokens) bool {
	isEntry := line.At(1).Is(":") && !line[1:].Holds(isWord)
	hasList := slices.ContainsFunc(line, func(t source.Token) bool {
		return (isSquare(t) || t.Inside.Index(",") >= 0) && !t.Inside.Holds(isWord)
	})
	if seemsToHoldWeights(line) || holdsList(line) || hasList || isEntry || line.Last().Is("=") {
		return false
	}
	isSentence := isWord(line[0]) && isWord(line.At(1)) && isWord(line.At(2)) // Weights for n = 3
	return !line.IsAssignment() || isSentence && fault.Try(func() { slices.Clone(line).Data() }) != nil
}

// inPlainNotation writes C's 0.5*I as a number, and makes an empty array of zeros(n), whose elements are still to come.
func inPlainNotation(ts source.Tokens, i int) (with source.Tokens, count int) {
	if ts[i].Is("I") && ts.At(i-1).Is("*") && isNumber(ts.At(i-2)) {
		return source.Tokens{ts[i:i+1].As(source.Word, "sqrt(-1)")}, 1
	}
	if !ts.At(i - 1).Is("=") {
		return nil, 0
	}
	_, length := ts.Path(i)
	size := ts.At(i + length)
	if length > 0 && ts[i+length-1].Is("zeros") && size.IsGroup("(") && !isNumber(size.Inside.At(0)) {
		return source.Tokens{ts[i:i+length+1].As(source.Group, "[")}, length + 1
	}
	return nil, 0
}

// defineFor makes settings of the scalars from which the results are computed, and leaves out the others.
func (f *file) defineFor(results, scalars []source.Datum) {
	isNeeded := neededBy(results, scalars)
	settings, measured := slices.Clone(f.Settings), slices.Clone(results)
	for _, d := range scalars {
		switch formula := d.Value.Formula; {
		case isNeeded[d.Name]:
			measured = append(measured, d)
		case holdsList(formula) || formula.Holds(isSquare) && hasNumber(formula):
			d.Value.Place.Raisef("this is neither a number nor a plain list; write out the weights")
		default:
			f.leftOut = append(f.leftOut, d.Name)
		}
	}
	for _, setting := range source.Settings(measured[len(results):]) {
		// What cannot be read is refused at the weight that needs it.
		if fault.Try(func() { newWeightReader("", []string{setting}) }) == nil {
			settings = append(settings, setting)
		}
	}
	f.weights = newWeightReader("", settings)
	for _, d := range measured {
		for _, formula := range d.Value.Flat() {
			f.measure(formula)
		}
	}
}

// neededBy returns the names of the results, and of all that their values need.
func neededBy(results, scalars []source.Datum) map[string]bool {
	formulas, isNeeded := map[string]source.Tokens{}, map[string]bool{}
	for _, d := range scalars {
		formulas[d.Name] = d.Value.Formula
	}
	var waiting []source.Tokens
	for _, d := range results {
		waiting, isNeeded[d.Name] = append(waiting, d.Value.Flat()...), true
	}
	for i := 0; i < len(waiting); i++ {
		for _, name := range syntax.Names(waiting[i].String()) {
			if !isNeeded[name] {
				waiting, isNeeded[name] = append(waiting, formulas[name]), true
			}
		}
	}
	return isNeeded
}

// passOver warns of a statement that assigns nothing, since it may change an array as a.reverse() does.
func (f *file) passOver(place fault.Place, statement source.Tokens) {
	if seemsToHoldWeights(statement) {
		place.Raisef("expected an assignment or a list in brackets")
	}
	f.warnings = append(f.warnings, place.Errorf("this is no assignment and no list of weights, and is left out"))
}

// checkFilling admits an array whose elements are assigned one by one, if it only makes room for them.
func (f *file) checkFilling(array source.Datum, elements []source.Datum) {
	entries := f.entries(array.Value)
	if slices.ContainsFunc(entries, func(w weight) bool { return !w.value.IsZero() }) {
		elements[0].Place.Raisef("this changes an element of %s; write out its weights", array.Name)
	}
	startsAtZero := slices.ContainsFunc(elements, func(d source.Datum) bool { return d.Index[0] == 0 })
	if entries != nil && (len(elements) > len(entries) || len(elements) < len(entries) && !startsAtZero) {
		f.warnings = append(f.warnings, array.Place.Errorf(
			"%s has %d elements, and is read as just the %d that are assigned",
			array.Name, len(entries), len(elements)))
	}
}

func (f *file) entries(value source.Value) (weights []weight) {
	for _, formula := range value.Flat() {
		weights = append(weights, f.weightOf(f.newCell(source.Cell{Tokens: formula, Place: formula.Place()})))
	}
	return weights
}

func (f *file) fromArrays(arrays []source.Datum) Scheme {
	var lists []list
	for _, d := range arrays {
		value := d.Value
		for len(value.Items) == 1 && value.Items[0].IsArray() {
			value = value.Items[0]
		}
		if rows := f.rowsOfMatrix(value); rows != nil && len(arrays) == 1 {
			return f.fromGrid(rows)
		} else if rows != nil && !value.IsWrapped {
			d.Place.Raisef("the file holds both lists and a list of lists; give the weights of one scheme")
		}
		if (d.Name == "") != (arrays[0].Name == "") {
			f.warnings = append(f.warnings, d.Place.Errorf("of this list and the first, only one has a name"))
		}
		l := list{name: d.Name, place: d.Place, weights: f.entries(value)}
		switch {
		case l.weights == nil:
			d.Place.Raisef("this list is empty")
		case d.IsUsed && len(arrays) > 1 && !f.Mirror && !near(sumOf(l.weights), 1): // as c is, in a = c/2
			f.leftOut = append(f.leftOut, d.Name+" itself")
		default:
			lists = append(lists, l)
		}
	}
	if lists == nil {
		arrays[0].Place.Raisef("none of the arrays sums to 1")
	}
	return f.fromLists(ofOneScheme(lists), "arrays")
}

// rowsOfMatrix returns nil for a plain list. One that runs over several lines is a matrix only if each sums to 1.
func (f *file) rowsOfMatrix(array source.Value) (rows []list) {
	if !slices.ContainsFunc(array.Items, source.Value.IsArray) {
		return nil
	}
	for _, item := range array.Items {
		if !item.IsArray() || len(item.Items) == 0 || slices.ContainsFunc(item.Items, source.Value.IsArray) {
			item.Place.Raisef("each row of a matrix is a list of numbers")
		}
		rows = append(rows, list{place: item.Place, weights: f.entries(item)})
	}
	if array.IsWrapped && slices.ContainsFunc(rows, func(r list) bool { return !near(sumOf(r.weights), 1) }) {
		return nil
	}
	return rows
}

// numberedResults returns the numbered scalars, without the sets of them that only serve to compute the others.
func numberedResults(scalars []source.Datum) []source.Datum {
	isResult := map[string]bool{}
	for _, d := range scalars {
		if stem, _, ok := splitIndex(d.Name); ok && !d.IsUsed {
			isResult[stem] = true
		}
	}
	var results []source.Datum
	for _, d := range scalars {
		if stem, _, ok := splitIndex(d.Name); ok && isResult[stem] {
			results = append(results, d)
		}
	}
	return results
}

// ofOneScheme refuses more lists than a scheme can be made of.
func ofOneScheme(lists []list) []list {
	if len(lists) > 2 && slices.ContainsFunc(lists, func(l list) bool {
		return !isCommutatorName(l.name) && (!near(sumOf(l.weights), 1) || !isTermName(strings.ToUpper(l.name)))
	}) {
		lists[2].place.Raisef("this is a third list of weights; " +
			"give one for Strang steps, or one for each term, named A, B, C")
	}
	return lists
}
