package codegen

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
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

type writer struct {
	Language
	bytes.Buffer
	identifiers map[string]string
	inputs      []*ring.Gen
	opaque      []*ring.Gen
	usesMath    bool
	// operands, if set, holds the name of each value.
	operands []string
}

// Write writes a source file in Go, C or Python. Every function takes the leading
// symbols, then the other parameters in order, then the opaque functions.
func Write(w io.Writer, language Language, header []string, rename func(string) string, leading []*ring.Gen, functions []Function) {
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
		header = append(header, "An opaque function takes the order of the derivative by each argument, then the arguments.")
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

var operators = map[program.Op]string{program.Add: "+", program.Sub: "-", program.Mul: "*", program.Div: "/"}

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
			return strings.Join(append(slices.Repeat([]string{"int"}, len(g.Args)), slices.Repeat([]string{real}, len(g.Args))...), ", ")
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
	b.AllowCalls = true
	var code *program.Program
	if f.Build != nil {
		code = b.Finish(f.Build(b)...)
	} else {
		code = b.Compile(f.Outputs...)
	}
	results := make([]string, len(code.Outputs))
	for i, at := range code.Outputs {
		results[i] = w.operand(code, at)
	}
	list, name := strings.Join(results, ", "), f.Name
	var open, assign, closing string
	switch w.Language {
	case Go:
		name = ""
		for word := range strings.SplitSeq(f.Name, "_") {
			name += strings.ToUpper(word[:1]) + word[1:]
		}
		result := "float64"
		if f.List {
			result = fmt.Sprintf("[%d]float64", len(results))
			list = result + "{" + list + "}"
		}
		open, assign, closing = fmt.Sprintf("func %s(%s) %s {\n", name, w.parameters(), result), "\tv%d := %s\n", "\treturn "+list+"\n}\n"
	case C:
		open, assign, closing = fmt.Sprintf("double %s(%s) {\n", name, w.parameters()), "    const double v%d = %s;\n", "    return "+list+";\n}\n"
		if f.List {
			open, closing = fmt.Sprintf("void %s(%s, double out[%d]) {\n", name, w.parameters(), len(results)), ""
			for i, result := range results {
				closing += fmt.Sprintf("    out[%d] = %s;\n", i, result)
			}
			closing += "}\n"
		}
	case Python:
		open, assign, closing = fmt.Sprintf("def %s(%s):\n", name, w.parameters()), "    v%d = %s\n", "    return "+list+"\n"
	}
	w.WriteString("\n" + w.comment(name+" "+f.Comment) + open)
	for at, in := range code.Code {
		if in.Op != program.Input && in.Op != program.Constant {
			fmt.Fprintf(w, assign, at, w.expression(code, in))
		}
	}
	w.WriteString(closing)
}

func (w *writer) operand(code *program.Program, at int32) string {
	if w.operands != nil {
		return w.operands[at]
	}
	switch in := code.Code[at]; in.Op {
	case program.Input:
		return w.identifiers[w.inputs[in.A].Name]
	case program.Constant:
		return literal(code.Constants[in.A])
	}
	return "v" + strconv.Itoa(int(at))
}

func literal(constant *big.Rat) string {
	value, _ := constant.Float64()
	if math.IsInf(value, 0) {
		fault.Raisef("a coefficient is too large for floating point")
	}
	if math.Abs(value) < 0x1p-1022 && constant.Sign() != 0 {
		fault.Raisef("a coefficient is too small for floating point; give its scale as a parameter")
	}
	text := strconv.FormatFloat(value, 'g', -1, 64)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}

func (w *writer) call(function string, args ...string) string {
	w.usesMath = true
	if w.Language == Go {
		function = strings.ToUpper(function[:1]) + function[1:]
	}
	if w.Language != C {
		function = "math." + function
	}
	return function + "(" + strings.Join(args, ", ") + ")"
}

func (w *writer) absolute(a string) string {
	if w.Language == Go {
		return w.call("abs", a)
	}
	return w.call("fabs", a)
}

// elementary calls a function or, where the languages lack it, writes it in a form that keeps its digits.
func (w *writer) elementary(f *elementary.Function, a string) string {
	softplus := func(a string) string {
		return fmt.Sprintf("(0.5*(%s + %s) + %s)", a, w.absolute(a), w.call("log1p", w.call("exp", "-"+w.absolute(a))))
	}
	switch f.Name {
	case "softplus":
		return softplus(a)
	case "sigmoid":
		return w.call("exp", "-"+softplus("-("+a+")"))
	case "exp2", "exp10":
		return w.call("pow", strings.TrimPrefix(f.Name, "exp")+".0", a)
	case "logit":
		return w.call("log", a+"/(1.0 - "+a+")")
	}
	return w.call(f.Code, a)
}

func (w *writer) expression(code *program.Program, in program.Instruction) string {
	if in.Op == program.Call {
		call := code.Calls[in.A]
		var args []string
		for _, order := range call.Jet.Orders {
			args = append(args, strconv.Itoa(order))
		}
		for _, at := range call.Args {
			args = append(args, w.operand(code, at))
		}
		return w.identifiers[call.Jet.Name] + "(" + strings.Join(args, ", ") + ")"
	}
	switch a := w.operand(code, in.A); {
	case in.Op == program.Root && in.B == 2:
		return w.call("sqrt", a)
	case in.Op == program.Root:
		return w.call("pow", a, fmt.Sprintf("1.0/%d", in.B))
	case in.Op == program.Abs:
		return w.absolute(a)
	case in.Op == program.Sign:
		return w.call("copysign", "1.0", a)
	case in.Op == program.Function:
		return w.elementary(&elementary.Table[in.B], a)
	case operators[in.Op] != "":
		return a + " " + operators[in.Op] + " " + w.operand(code, in.B)
	}
	panic(fmt.Sprint("codegen: no code for the operation ", in.Op))
}
