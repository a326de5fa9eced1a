package syntax

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// commandOperators maps LaTeX commands to tokens. Those that only size a bracket map to none.
var commandOperators = map[string]string{
	"cdot": ".", "ast": "*", "div": "/", "sqrt": "√", "prime": "'",
	"langle": "<", "rangle": ">", "sum": "∑", "prod": "∏",
	"|": "|", "vert": "|", "Vert": "|", "lvert": "|", "rvert": "|", "lVert": "|", "rVert": "|",
	"{": "{", "}": "}", "lbrace": "{", "rbrace": "}",
	"left": "", "right": "", "big": "", "Big": "", "bigg": "", "Bigg": "", "bigl": "", "bigr": "",
	"Bigl": "", "Bigr": "", "biggl": "", "biggr": "", "Biggl": "", "Biggr": "", "qty": "",
	"boxed": "", "nonumber": "", "notag": "", "limits": "", "textstyle": "",
	"displaystyle": "", "!": "", "(": "", ")": "", "]": "",
}

var (
	spacingCommands = []string{",", ";", ":", " ", "\\", "\n", "quad", "qquad", "qc"}
	// The argument of these is no part of the formula.
	layoutCommands   = []string{"label", "begin", "end", "tag", "phantom"}
	fractionCommands = []string{"frac", "tfrac", "dfrac", "nicefrac"}
	fontCommands     = []string{
		"mathrm", "mathit", "mathbf", "mathsf", "mathcal", "mathbb", "bm", "boldsymbol",
		"operatorname", "text", "textrm", "rm", "bf",
	}
)

// scanCommand reads what starts with a backslash: LaTeX, or Mathematica's \[Gamma].
func (l *lexer) scanCommand() {
	l.at++
	if l.skip("[") {
		l.scanNamedCharacter()
		return
	}
	command := l.take(isLetter)
	if command == "" && l.rest() != "" && l.rest()[0] < utf8.RuneSelf {
		command = l.rest()[:1]
		l.at++
	}
	kinds, isOperator := commandOperators[command]
	switch letter := strings.TrimPrefix(command, "var"); {
	case command == "sqrt":
		l.scanRoot()
	case isOperator:
		l.emitOperators(kinds)
	case slices.Contains(spacingCommands, command):
		l.spaced = true
	case slices.Contains(fractionCommands, command):
		l.scanFraction()
	case slices.Contains(layoutCommands, command) && l.skip("{"):
		l.take(func(r rune) bool { return r != '}' })
		l.skip("}")
	case slices.Contains(fontCommands, command):
		if command == "mathcal" || command == "mathbb" {
			l.spelling = `\` + command
		}
		l.emitName(l.argumentWord())
	case accentCommands[command] != "":
		l.emitAccented(l.argumentWord(), accentCommands[command])
	case command == "times":
		l.emit('*', crossSign)
	case command == "dx": // the paper's upright d
		l.emit(nameToken, "d")
	case command == "varpi" || command == "ell" || command == "hbar" || command == "max" || command == "min":
		l.emitName(command)
	case command == "norm" || command == "abs":
		l.emit(nameToken, "abs")
	case command == "top" || command == "intercal":
		l.emit(nameToken, "T")
	case command == "nabla":
		l.emit('∇', l.variable())
	case command == "partial":
		l.emitPartial()
	case greek[letter] != 0:
		l.spelling = `\` + command
		l.emitName(letter)
	case IsElementary(command):
		l.emit(nameToken, command)
	default:
		letters, operators := slices.Sorted(maps.Keys(greek)), slices.Sorted(maps.Keys(commandOperators))
		known := slices.Concat(fractionCommands, ElementaryNames(), letters, operators)
		place := l.place(l.start, l.at)
		place.Raisef("unknown LaTeX command %s%s", place.Text(), fault.Suggestion(command, known))
	}
}

// scanFraction also reads \frac12 and \frac h2, where each digit or letter is an argument.
func (l *lexer) scanFraction() {
	l.emit(fractionToken, "")
	for range 2 {
		l.take(IsBlank)
		l.start = l.at
		switch word := leading(l.rest(), isWordRune); {
		case word != "" && isDigit(rune(word[0])):
			l.at++
			l.emit(numberToken, word[:1])
		case len(word) > 1 && greek[word] == 0 && !isFunctionWord(word), len(word) == 1:
			l.at++
			l.emitName(word[:1])
		default:
			return
		}
	}
}

// scanRoot warns of \sqrt x2, of which LaTeX puts only the x under the root.
func (l *lexer) scanRoot() {
	word := leading(strings.TrimLeftFunc(l.rest(), IsBlank), isWordRune)
	if len(word) > 1 && isDigit(rune(word[1])) {
		l.doubt = "the digits that follow are all read as under the root; write its argument in braces"
	}
	l.emit('√', "")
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
		name.WriteString(l.take(isNameRune))
		next, size := utf8.DecodeRuneInString(l.rest())
		switch {
		case l.skip("}"):
			depth--
		case l.skip("{"):
			depth++
		case name.Len() > 0 && l.skip(","):
			name.WriteByte('_')
		case l.skip("\\"):
			if command := l.take(isLetter); !slices.Contains(fontCommands, command) {
				name.WriteString(letterName(command))
			}
		case greekName[next] != "":
			l.at += size
			name.WriteString(greekName[next])
		case l.take(IsBlank) == "":
			l.place(start-1, l.at).Raisef("expected letters or digits and then }")
		}
	}
	if name.Len() == 0 {
		l.place(start-1, l.at).Raisef("expected a name between the braces")
	}
	return name.String()
}

// letterName returns the name of a command such as \theta or \vartheta.
func letterName(command string) string {
	if letter := strings.TrimPrefix(command, "var"); greek[letter] != 0 && letter != "pi" {
		return letter
	}
	return command
}

// argumentWord reads the name to which a font or an accent applies: {eff}, \theta or one letter.
func (l *lexer) argumentWord() (word string) {
	l.take(IsBlank)
	switch r, _ := utf8.DecodeRuneInString(l.rest()); {
	case l.skip("{"):
		word = l.braced()
	case r == '\\':
		word = l.commandWord()
	case isLetter(r):
		word = string(r)
		l.at++
	}
	if word == "" || isDigit(rune(word[0])) {
		l.place(l.start, l.at).Raisef("expected a name here")
	}
	if stem, subscript, ok := strings.Cut(word, "_"); ok {
		return stem + "_" + l.withIndices(subscript)
	}
	return word
}

// commandWord reads a command that spells a word: \theta, \max or \text{eff}.
func (l *lexer) commandWord() string {
	l.skip(`\`)
	command := l.take(isLetter)
	if slices.Contains(fontCommands, command) && l.skip("{") {
		return l.braced()
	}
	if command == "" || slices.Contains(fontCommands, command) || accentCommands[command] != "" {
		l.place(l.start, l.at).Raisef("expected a name here")
	}
	return letterName(command)
}

// scanOldFont emits the name in {\rm d}, whose braces group nothing. It reports whether such a name stands here.
func (l *lexer) scanOldFont() bool {
	start := l.at
	if (l.skip(`{\rm`) || l.skip(`{\bf`) || l.skip(`{\it`)) && l.take(IsBlank) != "" {
		name := l.take(isLetter)
		l.take(IsBlank)
		if name != "" && l.skip("}") {
			l.emitName(name)
			return true
		}
	}
	l.at = start
	return false
}
