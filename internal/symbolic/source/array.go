package source

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

// Value is a formula, or an array of values.
type Value struct {
	Place   fault.Place
	Formula Tokens // nil for an array
	Items   []Value
	// IsWrapped says that only line breaks part the rows of an array, which may therefore be one long list.
	IsWrapped bool
}

// IsArray reports whether the value is no formula.
func (v Value) IsArray() bool { return v.Formula == nil }

// Flat returns all the formulas, row by row.
func (v Value) Flat() (formulas []Tokens) {
	if !v.IsArray() {
		return []Tokens{v.Formula}
	}
	for _, item := range v.Items {
		formulas = append(formulas, item.Flat()...)
	}
	return formulas
}

// Value reads an array as Python, Julia, MATLAB, C, Fortran, Go, Rust, R, JSON or LaTeX writes it. A factor before
// or after an array goes into each of its formulas. Whatever is no array is one formula, without its casts.
func (ts Tokens) Value() Value { return arrays{}.topValue(ts) }

// mostEntries bounds an array that is given by its size.
const mostEntries = 1 << 16

// arrays holds those that earlier statements have named.
type arrays map[string]Value

// topValue also takes a, b, c for a list, although it has no brackets.
func (known arrays) topValue(ts Tokens) Value {
	if items := ts.Items(); len(items) > 1 {
		return known.list(items, ts.Place())
	} else if len(items) == 1 {
		ts = items[0]
	}
	return known.value(ts)
}

func (known arrays) list(items []Tokens, place fault.Place) Value {
	array := Value{Place: place}
	for _, item := range items {
		array.Items = append(array.Items, known.value(item))
	}
	return array
}

func (known arrays) value(ts Tokens) Value {
	if len(ts) == 0 {
		fault.Raisef("a value is missing")
	}
	for i, t := range ts {
		before := ts.At(i - 1)
		isMatrix := t.IsGroup("[") && (before.Kind == Number || t.InLaTeX && before.Kind == Group)
		if i > 0 && !isMatrix && (!before.IsOperator() || t.IsGroup("{")) {
			continue
		}
		array, count := known.operand(ts[i:])
		if count == 0 {
			continue
		}
		factors, operand, after := ts[:i], ts[i:i+count], ts[i+count:]
		if count == 1 && t.Kind == Group && mayRepeat(factors, t, after) {
			ts.Place().Raisef("Python repeats this list, and other languages multiply its entries; write them out")
		}
		// The brackets of 1/[2 - x] only group, which those around one number need not do.
		holdsOneFormula := t.Kind == Group && len(array.Items) == 1 && !array.Items[0].IsArray()
		isListOfOne := t.IsGroup("[") && t.Inside.IsNumber()
		if onlyGroups := count < len(ts) && holdsOneFormula && !isListOfOne; !onlyGroups {
			return scaled(array, factors, operand, after)
		}
	}
	return Value{Place: ts.Place(), Formula: ts.Rewrite(uncast)}
}

// operand reads the array with which the tokens start, and returns how many of them it takes.
func (known arrays) operand(ts Tokens) (array Value, count int) {
	array, count = known.literal(ts)
	for count > 0 {
		switch next := ts.At(count); {
		case next.Is("'"):
			count++
		case next.Is(".") && ts.At(count+1).Is("T", "'"), next.Is("^") && ts.At(count+1).Is("T", `\top`):
			count += 2
		default:
			return array, count
		}
		array = transposed(array)
	}
	return Value{}, 0
}

var (
	// constructors make an array of their arguments, or of the one array among them.
	constructors = strings.Fields(`array asarray tensor Tensor matrix Matrix SVector c tuple list Array List Vector
		arrayOf doubleArrayOf listOf Series`)
	// elementTypes stand before the bracket of an array.
	elementTypes = strings.Fields(`T SA Float32 Float64 BigFloat ComplexF64 Rational Complex Int Any Real vec
		float32 float64 complex128 double float SVector SMatrix`)
)

func (known arrays) literal(ts Tokens) (array Value, count int) {
	words, length := ts.Path(0)
	head, after := ts.At(length-1), ts.At(length)
	if array, ok := known[ts[0].Text]; ok && length == 1 && (after.Kind != Group || !after.IsAttached()) {
		return array, 1
	}
	if prefix := typePrefix(ts); prefix > 0 && ts.At(prefix).IsGroup("[{") {
		return known.bracketed(ts[prefix]), prefix + 1
	}
	switch {
	case ts[0].Kind == Group && (isArray(ts[0]) || known.isLoneArray(ts[0])):
		return known.bracketed(ts[0]), 1
	case words == nil:
		return Value{}, 0
	case head.Is("zeros") && after.IsGroup("("):
		return zeros(after), length + 1
	case head.Is(constructors...) && after.IsGroup("("):
		return known.constructed(head, after, length+1)
	case head.Is("map") && after.IsGroup("("), head.Is(casts...) && after.Is(".") && ts.At(length+1).IsGroup("("):
		return known.converted(ts, length)
	}
	return Value{}, 0
}

// typePrefix counts the tokens of a type before an array: Float64, Rational{Int}, vec!, []float64, new double[], &.
func typePrefix(ts Tokens) (count int) {
	if ts[0].Is("new", "@", "&") {
		count++
	}
	if ts.At(count).IsGroup("[") && ts.At(count+1).Is(elementTypes...) {
		count++
	} else if ts.At(count).IsGroup("[") && ts.At(count+1).IsGroup("[") && ts.At(count+2).Is(elementTypes...) {
		count += 2
	}
	if !ts.At(count).Is(elementTypes...) {
		return min(count, 1)
	}
	count++
	for ts.At(count).Is("!") || ts.At(count).IsGroup("[{") && ts.At(count+1).IsGroup("[{") {
		count++
	}
	return count
}

// isArray tells the brackets of an array from those that only group a formula.
func isArray(group Token) bool {
	inside := group.Inside.Trimmed()
	isFortran := inside.At(0).Is("/") && inside.Last().Is("/")
	isC := group.Text == "{" && !group.InLaTeX && len(inside) > 0
	return group.Text == "[" || isFortran || isC || inside.Index(",", "&") >= 0
}

func (known arrays) isLoneArray(group Token) bool {
	inside := group.Inside.Trimmed()
	return len(inside) == 1 && inside[0].Kind == Group && (isArray(inside[0]) || known.isLoneArray(inside[0]))
}

// constructed reads np.array([…], dtype=float) and c(…).
func (known arrays) constructed(head, call Token, count int) (Value, int) {
	isType := func(item Tokens) bool { return item[0].Is("dtype") && item.At(1).Is("=") }
	items := slices.DeleteFunc(call.Inside.Items(), isType)
	array := known.list(items, call.Place)
	if len(items) == 1 && array.Items[0].IsWrapped && head.Is("array", "asarray", "tensor") {
		refuseMissingComma(items[0][0].Inside.rows())
	}
	switch {
	case len(items) == 1 && array.Items[0].IsArray():
		return array.Items[0], count
	case len(items) == 1 && head.Is("c"): // an element, in MATLAB or Fortran
		if _, isIndex := items[0].Integer(); isIndex {
			return Value{}, 0
		}
	}
	return array, count
}

// converted reads Julia's map(T, […]), T.([…]) and convert.(T, […]).
func (known arrays) converted(ts Tokens, at int) (Value, int) {
	if ts[at].Is(".") {
		at++
	}
	items := ts[at].Inside.Items()
	if len(items) == 2 && len(items[0]) == 1 && items[0][0].Is(casts...) {
		items = items[1:]
	}
	if len(items) == 1 {
		if array := known.value(items[0]); array.IsArray() {
			return array, at + 1
		}
	}
	return Value{}, 0
}

// bracketed reads the rows of an array. One row, or one column, is a plain list.
func (known arrays) bracketed(group Token) Value {
	inside := group.Inside.Trimmed()
	if len(inside) > 2 && inside[0].Is("/") && inside.Last().Is("/") {
		inside = inside[1 : len(inside)-1].Trimmed()
	}
	if group.Text == "(" && known.isLoneArray(group) {
		return known.bracketed(inside[0])
	}
	if repeated, ok := known.repeated(group); ok {
		return repeated
	}
	for i := 0; i+2 < len(inside); i++ {
		if inside[i].Is(";") && inside[i+1].Is(";") {
			inside[i+1].Place.Raisef("Julia's ;; joins columns; write the matrix row by row")
		}
	}
	array := Value{Place: group.Place, IsWrapped: inside.Index(";") < 0 && !group.InLaTeX}
	rows := inside.rows()
	for _, row := range rows {
		var items []Tokens
		switch {
		case row.Index("&") >= 0:
			items = row.Split("&")
		case row.Index(",") >= 0 || group.Text != "[":
			items = row.Items()
		default:
			items = row.Operands()
			if len(items) > 1 && items[0][0].IsGroup("[") && items[0][0].Inside.Index(",", ";") >= 0 {
				row.Place().Raisef("Julia reads these lists as columns; write the matrix row by row")
			}
		}
		for i := range items {
			if len(items[i]) == 0 { // LaTeX leaves a zero out
				items[i] = Tokens{row.As(Number, "0")}
			}
		}
		array.Items = append(array.Items, known.list(items, row.Place()))
	}
	isRagged := slices.ContainsFunc(array.Items, func(row Value) bool {
		return len(row.Items) != len(array.Items[0].Items)
	})
	if array.IsWrapped && (group.Text != "[" || isRagged && len(array.Items[0].Items) > 1) {
		refuseMissingComma(rows)
	}
	isColumn := !slices.ContainsFunc(array.Items, func(row Value) bool { return len(row.Items) > 1 })
	if len(rows) > 1 && !isColumn {
		return array
	}
	list := Value{Place: group.Place}
	for _, row := range array.Items {
		list.Items = append(list.Items, row.Items...)
	}
	return list
}

// refuseMissingComma is for lines that are no rows of a matrix: a sign at the start of one continues the last entry.
func refuseMissingComma(rows []Tokens) {
	for i := 1; i < len(rows); i++ {
		if rows[i][0].IsSign() && rows[i-1].Index(",") >= 0 {
			rows[i][0].Place.Raisef("no comma stands before this sign, so a program joins two entries here; " +
				"end the line above with a comma, or write a space after the sign")
		}
	}
}

var rustDeclaration = pattern.New(`\b(let|f32|f64)\b|vec!`)

// repeated reads Rust's [0.5; 2], which only the line before it tells from MATLAB's column.
func (known arrays) repeated(group Token) (_ Value, ok bool) {
	parts := group.Inside.Split(";")
	if group.Text != "[" || len(parts) != 2 || len(parts[0]) == 0 {
		return Value{}, false
	}
	before := group.Place.Source[:group.Place.Start]
	if !rustDeclaration().MatchString(before[strings.LastIndex(before, "\n")+1:]) {
		return Value{}, false
	}
	entry := known.value(parts[0])
	count, ok := parts[1].Integer()
	if !ok || count < 1 || count*len(entry.Flat()) > mostEntries {
		group.Place.Raisef("the size of an array is a whole number, and it has at most %d entries", mostEntries)
	}
	return Value{Place: group.Place, Items: slices.Repeat([]Value{entry}, count)}, true
}

// rows cuts at semicolons, and at the line breaks beside which no comma or operator stands.
func (ts Tokens) rows() (rows []Tokens) {
	var row Tokens
	for _, line := range ts.Lines() {
		isSigned := line[0].IsSign() && line.At(1).IsAttached()
		goesOn := row.Last().Is(",") || row.Last().IsOperator() || line[0].Is(",") || line[0].IsOperator() && !isSigned
		if !goesOn && len(row) > 0 {
			rows, row = append(rows, row.Split(";")...), nil
		}
		row = append(row, line...)
		row[len(row)-len(line)].Gap = " "
	}
	rows = append(rows, row.Split(";")...)
	return slices.DeleteFunc(rows, func(row Tokens) bool { return len(row) == 0 })
}

// zeros reads zeros(3), zeros(3, 3) and np.zeros((3, 3)), whose entries later statements fill.
func zeros(call Token) Value {
	items := call.Inside.Items()
	if len(items) > 0 && items[0][0].IsGroup("([") && len(items[0]) == 1 {
		items = append(items[0][0].Inside.Items(), items[1:]...)
	}
	array, entries := Value{Place: call.Place, Formula: Tokens{Tokens{call}.As(Number, "0")}}, 1
	for _, item := range slices.Backward(items) {
		if item[0].Is("dtype") || len(item) == 1 && item[0].Is(casts...) {
			continue
		}
		length, ok := item.Integer()
		entries *= length
		if !ok || length < 1 || entries > mostEntries {
			item.Place().Raisef("the size of an array is a whole number, and it has at most %d entries", mostEntries)
		}
		array = Value{Place: call.Place, Items: slices.Repeat([]Value{array}, length)}
	}
	if !array.IsArray() {
		call.Place.Raisef("the size of this array is missing")
	}
	return array
}

// transposed leaves a plain list as it is.
func transposed(array Value) Value {
	if !slices.ContainsFunc(array.Items, Value.IsArray) {
		return array
	}
	columns := Value{Place: array.Place, Items: make([]Value, len(array.Items[0].Items))}
	for _, row := range array.Items {
		if len(row.Items) != len(columns.Items) {
			row.Place.Raisef("a matrix is transposed, and its rows have different lengths")
		}
		for j, entry := range row.Items {
			columns.Items[j].Place = array.Place
			columns.Items[j].Items = append(columns.Items[j].Items, entry)
		}
	}
	return columns
}

// scaled puts the factors that stand before and after an array into each of its formulas.
func scaled(array Value, before, operand, after Tokens) Value {
	if len(before)+len(after) == 0 {
		return array
	}
	whole := slices.Concat(before, operand, after)
	before, after = before.WithoutCasts(), after.WithoutCasts()
	isSum := slices.ContainsFunc(before[min(1, len(before)):], Token.IsSign) || slices.ContainsFunc(after, Token.IsSign)
	isFactor := len(after) == 0 || after[0].Is("*", "/", "//")
	if isSum || !isFactor || before.Last().Is("/", "//", "^", "**") {
		whole.Place().Raisef("an array may only be multiplied or divided by a number; write out its entries")
	}
	return array.mapped(func(formula Tokens) Tokens {
		return slices.Concat(before, Tokens{formula.InBrackets()}, after)
	})
}

// mayRepeat reports whether a product is valid Python, in which [0.5]*2 is [0.5, 0.5].
func mayRepeat(before Tokens, list Token, after Tokens) bool {
	isWhole := func(ts Tokens) bool { return ts.At(0).Kind == Word || ts.At(0).Kind == Number && !isDecimal(ts[0]) }
	isTimesWhole := len(after) == 2 && after[0].Is("*") && isWhole(after[1:]) ||
		len(before) == 2 && before[1].Is("*") && isWhole(before)
	isPython := list.Inside.Index(";") < 0 && (list.Inside.Index(",") >= 0 || len(list.Inside.Operands()) == 1)
	return isTimesWhole && isPython
}

func (v Value) mapped(change func(formula Tokens) Tokens) Value {
	if !v.IsArray() {
		v.Formula = change(v.Formula)
		return v
	}
	v.Items = slices.Clone(v.Items)
	for i, item := range v.Items {
		v.Items[i] = item.mapped(change)
	}
	return v
}
