package reader

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Entry evaluates one item of a list, which may hold parameters and numbers as programs write them.
func (r *Reader) Entry(item source.Tokens) (entry ring.Poly) {
	if plain, ok := plainNumber(item); ok {
		return plain
	}
	dialect := r.Dialect()
	dialect.Literals = true
	node, warnings := item.WithoutCasts().Parse(dialect)
	item.Place().Guard(func() { entry = r.evaluator(1).scalar(r.Adopt("", node, warnings).Node) })
	return entry
}

// plainNumber spares the many entries of a table such as -1.5e-3 the work of a formula.
func plainNumber(item source.Tokens) (_ ring.Poly, ok bool) {
	if !item.IsNumber() || len(item) == 2 && !item[0].Is("-") {
		return ring.Poly{}, false
	}
	node := syntax.PlainNumber(item.Last().Text, item.Last().Place)
	if node == nil {
		return ring.Poly{}, false
	}
	value := ring.FromBig(node.Value)
	if len(item) == 2 {
		value = value.Neg()
	}
	return ring.Constant(value), true
}

// Number is Entry for an item that must be a finite number. It also returns the nearest float.
func (r *Reader) Number(item source.Tokens) (exact ring.Poly, nearest float64) {
	exact = r.Entry(item)
	if quick, ok := quickFloat(item); ok {
		return exact, quick
	}
	value, ok := zero.Approximate(exact)
	if ok {
		nearest, _ = value.Float64()
	}
	if !ok || math.IsInf(nearest, 0) {
		item.Place().Raisef("this is not a finite number")
	}
	return exact, nearest
}

// Float is Number for a caller that needs no exact value, and is quick on a plain literal.
func (r *Reader) Float(item source.Tokens) float64 {
	value, ok := quickFloat(item)
	if !ok {
		_, value = r.Number(item)
	}
	return value
}

func quickFloat(item source.Tokens) (value float64, ok bool) {
	if !item.IsNumber() {
		return 0, false
	}
	value, err := strconv.ParseFloat(item.String(), 64)
	return value, err == nil && value != 0
}

// listIn returns the list that a setting such as m=1,0.3,0.02 gives. It reports false for a setting of one formula.
// The error is that of reading the setting as an equation.
func (r *Reader) listIn(setting string, asFormula error) (list source.List, ok bool) {
	left, right, hasValue := strings.Cut(setting, "=")
	if !hasValue {
		return list, false
	}
	if _, err := syntax.ParseName(left); err != nil || asFormula == nil && !strings.ContainsAny(right, ",[\n\t ") {
		return list, false
	}
	var document *source.Document
	err := fault.Try(func() {
		document = source.ReadAt(fault.Place{Source: setting, Start: len(left) + len("="), End: len(setting)})
	})
	if err != nil || !r.isList(document.Tokens, asFormula == nil) {
		return list, false
	}
	list = document.List(r.Particles)
	return list, len(list.Items) > 0
}

// isList tells a list from a formula, which may hold commutators, brackets and line breaks.
func (r *Reader) isList(ts source.Tokens, isFormula bool) bool {
	lines := ts.Lines()
	isOneGroup := len(ts) == 1 && ts[0].IsGroup("([")
	switch {
	case len(ts) == 0:
		return false
	case ts.Index(",", ";") >= 0, len(ts) == 1 && ts[0].Kind == source.Quoted:
		return true
	case isOneGroup && isSquare(ts[0]) && ts[0].Inside.Index(",") >= 0 && !ts[0].Inside.Holds(isSquare):
		return true
	case ts.Holds(isSquare) && !isFormula:
		return true
	case source.BlockItems(lines) != nil:
		return true
	case len(lines) > 1 && !isFormula:
		return !slices.ContainsFunc(lines[1:], goesOn)
	case len(lines) > 1: // 1 and -2 on two lines are also a difference
		isColumn := slices.ContainsFunc(lines[:len(lines)-1], source.Tokens.IsNumber) ||
			r.Particles > 0 && !slices.ContainsFunc(lines[1:], isText)
		return isColumn && !slices.ContainsFunc(lines, goesOn)
	case isOneGroup || ts.Holds(isSquare):
		return isNumericArray(ts)
	}
	operands := ts.Operands()
	if isFormula { // 2 -1 is a difference, unless there are particles to give the numbers to
		return r.Particles > 1 && len(operands) > 1 && !slices.ContainsFunc(operands, isNoNumber)
	}
	return len(operands) > 1 && !slices.ContainsFunc(operands, isText)
}

func isNoNumber(ts source.Tokens) bool { return !ts.IsNumber() }
func isSquare(t source.Token) bool     { return t.IsGroup("[") }
func isText(ts source.Tokens) bool     { return source.Cell{Tokens: ts}.IsText() }

// goesOn reports whether an operator joins a line to its neighbour.
func goesOn(line source.Tokens) bool {
	isSigned := line[0].IsSign() && line.At(1).IsAttached()
	return line.Last().IsOperator() || line[0].IsOperator() && !isSigned
}

// isNumericArray tells [1 2]/3 from the commutator [A,B]/3.
func isNumericArray(ts source.Tokens) bool {
	isName := func(t source.Token) bool { return t.Kind == source.Word && !isConstantWord(t.Text) }
	var entries []source.Tokens
	if fault.Try(func() { entries = ts.Entries() }) != nil {
		return !ts.Holds(isName) // so that the error is that of the array
	}
	return len(entries) > 1 && !slices.Concat(entries...).Holds(isName)
}

func isConstantWord(word string) bool {
	return word == "pi" || word == "sqrt" || syntax.IsElementary(word)
}

// defineList gives m_1, m_2, … the values of a list, or m its only one.
func (r *Reader) defineList(name string, list source.List) {
	for _, warning := range list.Warnings {
		r.warn("setting", warning)
	}
	if len(list.Items) > 1 {
		r.lists[name] = len(list.Items)
	}
	forNumbers, isSpeltAsTyped := r.dialectOf(name+"=0"), false
	for i, item := range list.Items {
		member := name
		if len(list.Items) > 1 {
			member = fmt.Sprint(name, "_", i+1)
		}
		r.setNames[member] = true
		dialect := forNumbers
		if !item.IsNumber() {
			dialect = r.dialectOf(member + "=" + item.String())
		}
		left := &syntax.Node{Kind: syntax.Name, Place: fault.Place{Source: member, End: len(member)}, Name: member}
		if i == 0 || !isSpeltAsTyped { // the first shows whether the name stands for another, as x_1 does for x1
			var err error
			left, _, err = syntax.ParseAt(left.Place, dialect)
			fault.Check(err)
			isSpeltAsTyped = left.IsName(member) && r.chart.IsPlain()
		}
		body, warnings := item.Parse(dialect)
		r.addDefinition(left, body, warnings)
	}
}
