package source

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// layoutCommands only arrange a table or a display. The number is that of their arguments.
var layoutCommands = map[string]int{
	`\hline`: 0, `\toprule`: 0, `\midrule`: 0, `\bottomrule`: 0, `\centering`: 0, `\small`: 0, `\left`: 0, `\right`: 0,
	`\nonumber`: 0, `\notag`: 0, `\displaystyle`: 0, `\num`: 0, `\hdashline`: 0,
	`\caption`: 1, `\label`: 1, `\tag`: 1, `\cline`: 1, `\cmidrule`: 1, `\phantom`: 1, `\hphantom`: 1, `\vphantom`: 1,
	`\renewcommand`: 2, `\setlength`: 2,
}

var (
	matrixEnvironments = []string{"matrix", "pmatrix", "bmatrix", "smallmatrix"}
	// These take the layout of their columns as an argument.
	columnEnvironments = []string{"array", "tabular", "alignat", "alignat*", "longtable"}
)

// scanLaTeX reads what starts with \ or $. It passes over what only lays a page out.
func (s *scanner) scanLaTeX() {
	rest := s.rest()
	if rest[0] == '$' {
		s.at++
		s.inLaTeX = true
		return
	}
	command := rest[:1+span(rest[1:], func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) })]
	arguments, isLayout := layoutCommands[command]
	switch {
	case strings.HasPrefix(rest, `\\`):
		s.emit(Break, len(`\\`))
		s.skipOptions()
	case strings.HasPrefix(rest, `\[`) && !isNamedCharacter(rest), strings.HasPrefix(rest, `\]`),
		strings.HasPrefix(rest, `\(`), strings.HasPrefix(rest, `\)`):
		s.at += len(`\[`)
		s.inLaTeX = true
	case isNamedCharacter(rest):
		s.emit(Word, strings.IndexByte(rest, ']')+1)
	case command == `\`:
		_, size := utf8.DecodeRuneInString(s.restOfLine()[1:])
		s.emit(Symbol, 1+size)
	case command == `\begin` || command == `\end`:
		s.scanEnvironment(command)
	case isLayout:
		s.at += len(command)
		for range arguments {
			s.skipArgument()
		}
	case strings.HasPrefix(rest[len(command):], "_"):
		s.emit(Word, len(command)+span(rest[len(command):], isWordRune))
	default:
		s.emit(Word, len(command))
	}
}

// isNamedCharacter tells Mathematica's \[Gamma] from the \[ that opens a display.
func isNamedCharacter(text string) bool {
	name, ok := strings.CutPrefix(text, `\[`)
	letters := span(name, unicode.IsLetter)
	return ok && letters > 1 && strings.HasPrefix(name[letters:], "]")
}

// scanEnvironment makes a group of a matrix. Any other environment is layout.
func (s *scanner) scanEnvironment(command string) {
	start := s.at
	s.at += len(command)
	s.inLaTeX = true
	name := s.skipArgument()
	length := s.at - start
	switch isMatrix := slices.Contains(matrixEnvironments, name); {
	case isMatrix && command == `\begin`:
		s.at = start
		s.openGroup(length, "[")
	case isMatrix:
		s.at = start
		s.closeGroup(length, "]")
	case command == `\begin`:
		s.skipOptions()
		if slices.Contains(columnEnvironments, name) {
			s.skipArgument()
		}
	}
}

// skipArgument passes over {…}, and returns what it holds.
func (s *scanner) skipArgument() string {
	rest, depth := s.rest(), 0
	if !strings.HasPrefix(rest, "{") {
		return ""
	}
	for i := range len(rest) {
		switch rest[i] {
		case '{':
			depth++
		case '}':
			depth--
		}
		if depth == 0 {
			s.at += i + 1
			return rest[1:i]
		}
	}
	s.place(1).Raisef("this bracket is never closed")
	return ""
}

// skipOptions passes over the [h!] of a table or the [2pt] of a row, which end in a letter or in !.
func (s *scanner) skipOptions() {
	inside, ok := strings.CutPrefix(s.rest(), "[")
	length := span(inside, func(r rune) bool { return isWordRune(r) || strings.ContainsRune(".-! ", r) })
	if ok && length > 0 && strings.HasPrefix(inside[length:], "]") && !isDigit(rune(inside[length-1])) {
		s.at += length + len("[]")
	}
}
