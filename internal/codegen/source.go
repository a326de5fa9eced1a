package codegen

import (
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
func (s *source) repeat(count string, body func()) {
	inC, inGo := "for (long k = 0; k < "+count+"; k++)", "for k := 0; k < "+count+"; k++"
	s.block(s.pick(inC, inGo, "for k in range("+count+")"), body)
}

// zeros declares an array.
func (s *source) zeros(name string, size int) {
	s.line(s.pick("double %s[%s] = {0};", "%s := make([]float64, %s)", "%s = [0.0] * %s"), name, strconv.Itoa(size))
}

// table declares an array of literals at the top level.
func (s *source) table(name string, isInteger bool, literals []string) {
	kind := s.pick("double", "float64", "float")
	if isInteger {
		kind = "int"
	}
	s.line(s.pick("static const "+kind+" %s[] = {", "var %s = [...]"+kind+"{", "%s = ["), name)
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
