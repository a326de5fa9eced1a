package codegen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/floating/program"
)

// loopedFunction writes a function that holds sums. Loops need arrays, so it only packs its arguments into one,
// and calls a helper. Their names are those that no parameter may have.
func (w *writer) loopedFunction(f Function, code *program.Program) {
	if w.helpers == nil {
		w.helpers = newStepper(w.Language, nil, nil, nil, nil, false)
	}
	s := w.helpers
	whole := piece{code: code}
	arguments, results := make([]string, len(w.inputs)), make([]string, len(code.Outputs))
	for i, g := range w.inputs {
		arguments[i], whole.inputs = w.identifiers[g.Name], append(whole.inputs, place{"z", i})
	}
	for i := range results {
		whole.stores = append(whole.stores, store{place{"out", i}, assigning})
	}
	w.helperCount++
	name, frame := fmt.Sprint("field", w.helperCount), w.frame(f, results)
	s.helper(name, "computes "+frame.name+" from its arguments in one array.", []string{"z", "out"}, func() {
		s.withSums(whole)
	})

	s.WriteString("\n" + w.comment(frame.name+" "+f.Comment) + frame.opening)
	s.depth++
	s.array(s.pick("double v0[] = {", "v0 := []float64{", "v0 = ["), arguments)
	switch size := strconv.Itoa(len(results)); {
	case !f.List:
		s.zeros("v1", 1)
		s.statement(name + "(v0, v1)")
		s.statement("return v1[0]")
	case w.Language == C:
		s.statement(name + "(v0, out)")
	default:
		s.line(s.pick("", "var v1 [%s]float64", "v1 = [0.0] * %s"), size)
		s.line(s.pick("", "%s(v0, v1[:])", "%s(v0, v1)"), name)
		s.line(s.pick("", "return v1", "return tuple(v1)"))
	}
	s.depth--
	w.WriteString(s.tables.String() + s.String() + s.pick("}\n", "}\n", ""))
	s.tables.Reset()
	s.Reset()
	w.usesMath = w.usesMath || s.usesMath
}

// excuseUnused spares C a warning for each coordinate that a function of many bodies does not need.
func (w *writer) excuseUnused(code *program.Program) {
	const perRow = 8
	var casts []string
	needed := code.Needed(func(int) bool { return true })
	for i, g := range w.inputs {
		if !needed[i] {
			casts = append(casts, "(void)"+w.identifiers[g.Name]+";")
		}
	}
	for row := range slices.Chunk(casts, perRow) {
		w.WriteString("    " + strings.Join(row, " ") + "\n")
	}
}
