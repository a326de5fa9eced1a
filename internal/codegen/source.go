package codegen

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// source is a file that is being written, with its present depth of blocks.
type source struct {
	writer
	depth int
}

// line fills in each %s of the format. No other verb is read, so code may hold a percent sign.
func (s *source) line(format string, args ...string) {
	indent := "    "
	if s.Language == Go {
		indent = "\t"
	}
	s.WriteString(strings.Repeat(indent, s.depth))
	for i, part := range strings.Split(format, "%s") {
		s.WriteString(part)
		if i < len(args) {
			s.WriteString(args[i])
		}
	}
	s.WriteString("\n")
}

// pick returns the text for the language.
func (s *source) pick(c, golang, python string) string {
	return map[Language]string{C: c, Go: golang, Python: python}[s.Language]
}

func (s *source) statement(text string) { s.line(s.pick("%s;", "%s", "%s"), text) }

func (s *source) constant(name, value string) {
	s.line(s.pick("const double %s = %s;", "var %s float64 = %s", "%s = %s"), name, value)
}

func (s *source) block(head string, body func()) {
	s.line(s.pick("%s {", "%s {", "%s:"), head)
	s.depth++
	body()
	s.depth--
	if s.Language != Python {
		s.line("}")
	}
}

func (s *source) when(condition string, body func()) {
	s.block(s.pick("if ("+condition+")", "if "+condition, "if "+condition), body)
}

// repeat counts k from 0.
func (s *source) repeat(count string, body func()) { s.between("k", "0", count, body) }

// between counts an index from first, and stops before end.
func (s *source) between(index, first, end string, body func()) {
	inC := fmt.Sprintf("for (long %s = %s; %[1]s < %[3]s; %[1]s++)", index, first, end)
	inGo := fmt.Sprintf("for %s := %s; %[1]s < %[3]s; %[1]s++", index, first, end)
	inPython := fmt.Sprintf("for %s in range(%s)", index, strings.TrimPrefix(first+", "+end, "0, "))
	s.block(s.pick(inC, inGo, inPython), body)
}

// variable declares a number that starts at 0.
func (s *source) variable(name string) {
	s.line(s.pick("double %s = 0.0;", "%s := 0.0", "%s = 0.0"), name)
}

// mostOnStack is the length of the longest array that C keeps on the stack.
const mostOnStack = 4096

// zeros declares an array.
func (s *source) zeros(name string, size int) {
	length := strconv.Itoa(size)
	if s.Language == C && size > mostOnStack {
		s.line("static _Thread_local double %s[%s];", name, length)
		s.repeat(length, func() { s.statement(name + "[k] = 0.0") })
		return
	}
	s.line(s.pick("double %s[%s] = {0};", "%s := make([]float64, %s)", "%s = [0.0] * %s"), name, length)
}

// table declares an array of literals at the top level.
func (s *source) table(name string, isInteger bool, literals []string) {
	kind := s.pick("double", "float64", "float")
	if isInteger {
		kind = "int"
	}
	s.array(s.pick("static const "+kind+" "+name+"[] = {", "var "+name+" = [...]"+kind+"{", name+" = ["), literals)
}

// array writes the opening of an array, its entries in rows, and its end.
func (s *source) array(opening string, literals []string) {
	s.line("%s", opening)
	s.depth++
	const rowWidth = 100
	longest := slices.MaxFunc(literals, func(a, b string) int { return len(a) - len(b) })
	perRow := max(1, rowWidth/len(longest+", "))
	for row := range slices.Chunk(literals, perRow) {
		s.line("%s,", strings.Join(row, ", "))
	}
	s.depth--
	s.line(s.pick("};", "}", "]"))
}
