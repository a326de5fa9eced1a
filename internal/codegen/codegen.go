package codegen

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Function is a function to write.
type Function struct {
	Name    string // in snake case
	Comment string
	Outputs []ring.Poly
	List    bool // it returns all its outputs, not one number
	// Build, if set, compiles the outputs. Outputs then only show which parameters they hold.
	Build func(b *program.Builder) []program.Node
}

// writer turns straight-line programs into functions, with a constant v0, v1, … for each operation.
type writer struct {
	Language
	bytes.Buffer
	identifiers map[string]string
	inputs      []*ring.Gen
	opaque      []*ring.Gen
	usesMath    bool
	// operands, if set, holds the name of each value.
	operands []string
	// helpers writes the functions that hold sums, of which there are helperCount.
	helpers     *stepper
	helperCount int
	// isPiecewise says that the code that is being cut in pieces has branches, and hasBranches that searched has.
	isPiecewise, hasBranches bool
	searched                 *program.Program
}

// Write writes a source file in Go, C or Python. Every function takes the leading
// symbols, then the other parameters in order, then the opaque functions.
func Write(
	w io.Writer, language Language, header []string, rename func(string) string,
	leading []*ring.Gen, functions []Function,
) {
	out := &writer{Language: language, inputs: slices.Clone(leading)}
	var all []ring.Poly
	for _, f := range functions {
		all = append(all, f.Outputs...)
	}
	isLeading := map[*ring.Gen]bool{}
	for _, g := range leading {
		isLeading[g] = true
	}
	for _, g := range Symbols(all...) {
		if g.Kind == ring.KindJet {
			out.opaque = append(out.opaque, g)
		} else if !isLeading[g] {
			out.inputs = append(out.inputs, g)
		}
	}
	out.identifiers = language.Identifiers(slices.Concat(out.inputs, out.opaque), rename)
	if out.opaque != nil {
		header = append(header,
			"An opaque function takes the order of the derivative by each argument, then the arguments.")
	}
	for _, f := range functions {
		out.function(f)
	}

	var top strings.Builder
	for _, line := range header {
		top.WriteString(language.comment(line))
	}
	if language == Go {
		top.WriteString("\npackage hamiltonian\n")
	}
	if out.usesMath {
		top.WriteString("\n" + mathImports[language] + "\n")
	}
	fault.Must(io.WriteString(w, top.String()))
	fault.Must(out.WriteTo(w))
}

func (l Language) comment(line string) string {
	if l == Python {
		return "# " + line + "\n"
	}
	return "// " + line + "\n"
}

var mathImports = map[Language]string{Go: `import "math"`, C: "#include <math.h>", Python: "import math"}

func (w *writer) parameters() string {
	var list []string
	for _, g := range w.inputs {
		name := w.identifiers[g.Name]
		if w.Language == C {
			name = "double " + name
		}
		list = append(list, name)
	}
	if w.Language == Go {
		list[len(list)-1] += " float64"
	}
	for _, g := range w.opaque {
		types := func(real string) string {
			orders, arguments := slices.Repeat([]string{"int"}, len(g.Args)), slices.Repeat([]string{real}, len(g.Args))
			return strings.Join(append(orders, arguments...), ", ")
		}
		name := w.identifiers[g.Name]
		switch w.Language {
		case Go:
			name += " func(" + types("float64") + ") float64"
		case C:
			name = "double (*" + name + ")(" + types("double") + ")"
		}
		list = append(list, name)
	}
	return strings.Join(list, ", ")
}

func (w *writer) function(f Function) {
	b := program.NewBuilder(w.inputs)
	// The body of a sum can call no opaque function, so beside one the sums are written out.
	b.AllowCalls = w.opaque != nil || !slices.ContainsFunc(f.Outputs, ring.Poly.HoldsLoop)
	var code *program.Program
	if f.Build != nil {
		code = b.Finish(f.Build(b)...)
	} else {
		code = b.Compile(f.Outputs...)
	}
	if code.HasLoop() {
		w.loopedFunction(f, code)
		return
	}
	results := make([]string, len(code.Outputs))
	for i, at := range code.Outputs {
		results[i] = w.operand(code, at)
	}
	frame := w.frame(f, results)
	w.WriteString("\n" + w.comment(frame.name+" "+f.Comment) + frame.opening)
	if w.Language == C && !b.AllowCalls {
		w.excuseUnused(code)
	}
	for at, in := range code.Code {
		if in.Op != program.Input && in.Op != program.Constant {
			fmt.Fprintf(w, frame.assignment, at, w.expression(code, in))
		}
	}
	w.WriteString(frame.closing)
}

// frame is the text around a function's operations. The assignment is a format, of a number and a value.
type frame struct{ name, opening, assignment, closing string }

func (w *writer) frame(f Function, results []string) frame {
	list, fr := strings.Join(results, ", "), frame{name: f.Name}
	switch w.Language {
	case Go:
		fr.name = ""
		for word := range strings.SplitSeq(f.Name, "_") {
			fr.name += capitalised(word)
		}
		result := "float64"
		if f.List {
			result = fmt.Sprintf("[%d]float64", len(results))
			list = result + "{" + list + "}"
		}
		fr.opening = fmt.Sprintf("func %s(%s) %s {\n", fr.name, w.parameters(), result)
		fr.assignment, fr.closing = "\tv%d := %s\n", "\treturn "+list+"\n}\n"
	case C:
		fr.assignment = "    const double v%d = %s;\n"
		if !f.List {
			fr.opening = fmt.Sprintf("double %s(%s) {\n", fr.name, w.parameters())
			fr.closing = "    return " + list + ";\n}\n"
			break
		}
		fr.opening = fmt.Sprintf("void %s(%s, double out[%d]) {\n", fr.name, w.parameters(), len(results))
		var stores strings.Builder
		for i, result := range results {
			fmt.Fprintf(&stores, "    out[%d] = %s;\n", i, result)
		}
		fr.closing = stores.String() + "}\n"
	case Python:
		fr.opening = fmt.Sprintf("def %s(%s):\n", fr.name, w.parameters())
		fr.assignment, fr.closing = "    v%d = %s\n", "    return "+list+"\n"
	}
	return fr
}

func capitalised(word string) string { return strings.ToUpper(word[:1]) + word[1:] }
