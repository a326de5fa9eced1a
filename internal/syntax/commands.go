package syntax

import (
	"maps"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/fault"
)

// commandOperators maps LaTeX commands to tokens. Those that only size a bracket map to none.
var commandOperators = map[string]string{
	"cdot": ".", "times": "*", "ast": "*", "div": "/", "sqrt": "√", "prime": "'",
	"|": "|", "vert": "|", "Vert": "|", "lvert": "|", "rvert": "|", "lVert": "|", "rVert": "|",
	"{": "{", "}": "}", "lbrace": "{", "rbrace": "}",
	"left": "", "right": "", "big": "", "Big": "", "bigg": "", "Bigg": "", "bigl": "", "bigr": "",
	"Bigl": "", "Bigr": "", "biggl": "", "biggr": "", "Biggl": "", "Biggr": "", "qty": "",
	"displaystyle": "", "!": "", "(": "", ")": "", "]": "",
}

var (
	spacingCommands  = []string{",", ";", ":", " ", "\\", "\n", "quad", "qquad"}
	fractionCommands = []string{"frac", "tfrac", "dfrac", "nicefrac"}
	fontCommands     = []string{"mathrm", "mathit", "mathbf", "mathsf", "mathcal", "operatorname", "text", "bm", "boldsymbol"}
)

// scanCommand reads what starts with a backslash: LaTeX, or Mathematica's \[Gamma].
func (l *lexer) scanCommand() {
	l.at++
	if l.skip("[") {
		l.scanNamedCharacter()
		return
	}
	command := l.take(isLetter)
	if command == "" && l.rest() != "" && l.rest()[0] < 0x80 {
		command = l.rest()[:1]
		l.at++
	}
	kinds, isOperator := commandOperators[command]
	switch letter := strings.TrimPrefix(command, "var"); {
	case isOperator:
		l.emitOperators(kinds)
	case slices.Contains(spacingCommands, command):
		l.spaced = true
	case slices.Contains(fractionCommands, command):
		l.scanFraction()
	case slices.Contains(fontCommands, command) && l.skip("{"):
		l.emitName(l.braced())
	case command == "norm":
		l.emit(nameToken, "abs")
	case command == "top" || command == "intercal":
		l.emit(nameToken, "T")
	case command == "nabla":
		l.emitGradient()
	case command == "partial":
		l.emitPartial()
	case greek[letter] != 0:
		l.emitName(letter)
	case IsElementary(command):
		l.emit(nameToken, command)
	default:
		known := slices.Concat(fractionCommands, ElementaryNames(), slices.Sorted(maps.Keys(greek)), slices.Sorted(maps.Keys(commandOperators)))
		place := l.place(l.start, l.at)
		place.Raisef("unknown LaTeX command %s%s", place.Text(), fault.Suggestion(command, known))
	}
}

// scanFraction also reads \frac12, where each digit is an argument.
func (l *lexer) scanFraction() {
	l.emit(fractionToken, "")
	for range 2 {
		l.take(IsBlank)
		if l.rest() == "" || !isDigit(rune(l.rest()[0])) {
			return
		}
		l.start = l.at
		l.at++
		l.emit(numberToken, l.source[l.start:l.at])
	}
}

func (l *lexer) scanNamedCharacter() {
	start := l.at
	name := l.take(isLetter)
	letter := strings.ToLower(strings.TrimPrefix(name, "Curly"))
	if after, ok := strings.CutPrefix(name, "Capital"); ok {
		letter = after
	}
	if greek[letter] == 0 || !l.skip("]") {
		l.at = start // LaTeX's \[ opens a display
		return
	}
	l.emitName(letter + l.take(isDigit))
}

// braced reads the rest of a {group} that spells a name or a subscript.
func (l *lexer) braced() string {
	start := l.at
	var name strings.Builder
	for depth := 1; depth > 0; {
		name.WriteString(l.take(func(r rune) bool { return isLetter(r) || isDigit(r) || r == '_' }))
		switch {
		case l.skip("}"):
			depth--
		case l.skip("{"):
			depth++
		case l.skip("\\"):
			if command := l.take(isLetter); !slices.Contains(fontCommands, command) {
				name.WriteString(command)
			}
		case l.take(IsBlank) == "":
			l.place(start-1, l.at).Raisef("expected letters or digits and then }")
		}
	}
	if name.Len() == 0 || l.source[start-2] != '_' && isDigit(rune(name.String()[0])) {
		l.place(start-1, l.at).Raisef("expected a name between the braces")
	}
	return name.String()
}
