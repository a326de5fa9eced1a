package source

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Document is a text as tokens.
type Document struct {
	Tokens Tokens
	// Comments holds the text of each, without its mark.
	Comments []fault.Place
	// Warnings names each reading that was chosen where there were two, as for a % that could be an operator.
	Warnings []error
}

// Read cuts a text into tokens.
func Read(text string) *Document { return ReadAt(fault.Place{Source: text, End: len(text)}) }

// ReadAt is Read for a part of a longer text, so that errors show the whole.
func ReadAt(place fault.Place) *Document {
	if len(place.Source) > limit.InputBytes {
		fault.Raisef("the input exceeds the limit of %s", limit.Bytes(limit.InputBytes))
	}
	d := scan(place, true)
	d.doubtArithmetic()
	return d
}

// scanner keeps all tokens in one slice. A closing bracket moves those after its partner into a group.
type scanner struct {
	Document
	source      string
	at, end     int
	lineEnd     int
	gap         string
	open        []int // the indices of the brackets that wait for a partner
	hasComments bool
	inLaTeX     bool
	isTypeset   bool // the text has LaTeX's marks somewhere
	isAssigning bool // this line has an =
	hasEndif    bool
	hasBanner   bool            // a #= was never closed
	macros      map[string]bool // those with arguments
}

func scan(place fault.Place, hasComments bool) *Document {
	s := &scanner{source: place.Source, at: place.Start, end: place.End, lineEnd: -1, hasComments: hasComments}
	s.macros = map[string]bool{}
	// A long table would be copied again and again as it grows. It has a cell for each mark that ends one.
	cells := strings.Count(s.rest(), ",") + strings.Count(s.rest(), "\n")
	s.Tokens = make(Tokens, 0, 2*cells+strings.Count(s.rest(), "-")+1)
	s.isTypeset = strings.ContainsAny(s.rest(), `\$&`)
	s.hasEndif = strings.Contains(s.rest(), "#endif") || strings.Contains(s.rest(), "# endif")
	for s.at < s.end {
		s.next()
	}
	s.Tokens = s.Tokens.Trimmed()
	return &s.Document
}

func (s *scanner) rest() string { return s.source[s.at:s.end] }

// restOfLine remembers where the line ends, so that a long line is searched only once.
func (s *scanner) restOfLine() string {
	if s.lineEnd < s.at {
		line, _, _ := strings.Cut(s.rest(), "\n")
		s.lineEnd = s.at + len(line)
	}
	return s.source[s.at:s.lineEnd]
}

func (s *scanner) place(length int) fault.Place {
	return fault.Place{Source: s.source, Start: s.at, End: s.at + length}
}

// emit makes a token of the next bytes.
func (s *scanner) emit(kind Kind, length int) {
	place := s.place(length)
	s.Tokens = append(s.Tokens, Token{Kind: kind, InLaTeX: s.inLaTeX, Text: place.Marked(), Gap: s.gap, Place: place})
	s.at += length
	s.gap = ""
	s.isAssigning = kind != Break && (s.isAssigning || s.Tokens.Last().Is(assignmentSigns...))
}

// emitAs makes a token of the next bytes, and gives it another text.
func (s *scanner) emitAs(kind Kind, length int, text string) {
	s.emit(kind, length)
	s.Tokens[len(s.Tokens)-1].Text = text
}

// span is the length of the longest start of a text whose characters are all accepted.
func span(text string, accept func(rune) bool) int {
	return len(text) - len(strings.TrimLeftFunc(text, accept))
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }
func isSpace(r rune) bool { return r != '\n' && syntax.IsBlank(r) }

func isWordRune(r rune) bool {
	isLowered := '₀' <= r && r <= 'ₜ'
	return r == '_' || isDigit(r) || unicode.IsLetter(r) || unicode.Is(unicode.Mn, r) || isLowered
}

func startsWith(text string, accept func(rune) bool) bool {
	r, size := utf8.DecodeRuneInString(text)
	return size > 0 && accept(r)
}

var longSymbols = []string{
	"...", "+=", "-=", "*=", "/=", ":=", "<-", "->", "=>", "==", "!=", "<=", ">=", "::", "**", "//",
}

func (s *scanner) next() {
	rest := s.rest()
	r, size := utf8.DecodeRuneInString(rest)
	switch {
	case r == '\n':
		s.emit(Break, size)
	case isSpace(r):
		s.skipSpace()
	case isDigit(r) || r == '.' && startsWith(rest[1:], isDigit) && !s.followsOperand():
		s.emit(Number, numberLength(rest))
	case isWordRune(r):
		s.scanWord(rest[:span(rest, isWordRune)])
	case r == '-' && s.scanDash():
	case r == '(' || r == '[' || r == '{':
		s.openGroup(size, rest[:size])
	case r == ')' || r == ']' || r == '}':
		s.closeGroup(size, rest[:size])
	case s.hasComments && (s.skipComment() || s.skipContinuation()):
	case r == '\\' || r == '$':
		s.scanLaTeX()
	case s.scanQuoted(r):
	default:
		for _, symbol := range longSymbols {
			if strings.HasPrefix(rest, symbol) {
				size = len(symbol)
			}
		}
		s.emit(Symbol, size)
	}
}

func (s *scanner) scanWord(word string) {
	switch {
	case s.macros[word]:
		s.place(len(word)).Raisef("a macro with arguments is not expanded; write it out, or as a function")
	case s.Tokens.Last().Is(`\frac`, `\tfrac`, `\dfrac`) && startsWith(word[1:], isDigit): // \frac h2x_n
		word = word[:1]
	}
	s.emit(Word, len(word))
}

// scanDash reads the -- before a number, which LaTeX prints as one dash, and reports whether it took that.
func (s *scanner) scanDash() bool {
	after, isDouble := strings.CutPrefix(s.rest(), "--")
	switch {
	case !isDouble || !startsWith(after, func(r rune) bool { return isDigit(r) || r == '.' || r == '$' }):
	case s.followsOperand() || s.gap == "" && s.Tokens.Last().Is("-"):
	case s.isTypeset:
		s.emitAs(Symbol, len("--"), "-")
		return true
	default:
		s.warnf(s.place(len("--")), "read as two minus signs, which cancel; write one for a negative number")
	}
	return false
}

func (s *scanner) skipSpace() {
	blanks := s.rest()[:span(s.rest(), isSpace)]
	s.at += len(blanks)
	isVisible := strings.ContainsFunc(blanks, unicode.IsSpace) // and not only marks of no width
	if isVisible && (strings.Contains(blanks, "\t") || !strings.Contains(s.gap, "\t")) {
		s.gap = blanks
	}
}

// endsOperand reports whether the last token can end a formula.
func (s *scanner) endsOperand() bool {
	last := s.Tokens.Last()
	return last.Kind != Break && last.Kind != Symbol || last.Is("'", "′")
}

// followsOperand reports whether an operand ends just here, with no space.
func (s *scanner) followsOperand() bool { return s.gap == "" && s.endsOperand() }

// numberLength finds the end of 12, 0.5, 1e-3 or Fortran's 1.0D-3.
func numberLength(text string) int {
	length := span(text, isDigit)
	if strings.HasPrefix(text[length:], ".") && !strings.HasPrefix(text[length:], "..") {
		length += 1 + span(text[length+1:], isDigit)
	}
	if !startsWith(text[length:], func(r rune) bool { return strings.ContainsRune("eEdDqQ", r) }) {
		return length
	}
	exponent := text[length+1:]
	for _, sign := range []string{"+", "-", "−"} {
		if unsigned, isSigned := strings.CutPrefix(exponent, sign); isSigned {
			exponent = unsigned
			break
		}
	}
	if digits := span(exponent, isDigit); digits > 0 {
		return len(text) - len(exponent) + digits
	}
	return length
}

// scanQuoted reads a string that ends on its line. After an operand, ' is a prime or a transpose.
func (s *scanner) scanQuoted(quote rune) bool {
	if quote != '"' && (quote != '\'' || s.followsOperand() || s.gap == "" && s.Tokens.Last().Is(".", "^")) {
		return false
	}
	inside := s.restOfLine()[1:]
	length := strings.IndexRune(inside, quote)
	for quote == '"' && length > 0 && strings.HasPrefix(inside[length:], `""`) { // CSV doubles a quote within quotes
		further := strings.IndexRune(inside[length+2:], quote)
		if further < 0 {
			break
		}
		length += 2 + further
	}
	if length < 0 {
		return false
	}
	s.emitAs(Quoted, length+2, inside[:length])
	return true
}

var closers = map[string]string{"(": ")", "[": "]", "{": "}"}

func (s *scanner) openGroup(length int, bracket string) {
	if len(s.open) == limit.Nesting {
		s.place(length).Raisef("the nesting exceeds the limit of %d levels", limit.Nesting)
	}
	s.open = append(s.open, len(s.Tokens))
	s.emitAs(Symbol, length, bracket)
}

// closeGroup leaves a bracket without a partner as a symbol: it may stand in a title, and no formula takes it.
func (s *scanner) closeGroup(length int, bracket string) {
	if len(s.open) == 0 || closers[s.Tokens[s.open[len(s.open)-1]].Text] != bracket {
		s.emitAs(Symbol, length, bracket)
		return
	}
	first := s.open[len(s.open)-1]
	s.open = s.open[:len(s.open)-1]
	s.at += length
	s.gap = ""
	group := &s.Tokens[first]
	group.Kind = Group
	group.Place.End = s.at
	group.Inside = append(Tokens(nil), s.Tokens[first+1:]...)
	s.Tokens = s.Tokens[:first+1]
}

// skipContinuation joins two lines at Python's \, MATLAB's ... or Fortran's &.
func (s *scanner) skipContinuation() bool {
	line, mark := s.restOfLine(), ""
	switch last := s.Tokens.Last(); {
	case last.Kind == Break: // NumPy prints ... for the rows that it leaves out
	case strings.HasPrefix(line, "..."):
		mark = "..."
	case line[0] == '\\':
		mark = `\`
	case line[0] == '&' && !s.inLaTeX && (len(s.open) > 0 || last.IsOperator() || last.Is(",") || s.isAssigning):
		mark = "&"
	}
	after := strings.TrimLeftFunc(line[len(mark):], isSpace)
	isCommented := mark == "&" && strings.HasPrefix(after, "!") || mark == "..." && strings.HasPrefix(after, "%")
	if mark == "" || after != "" && !isCommented || s.lineEnd == s.end {
		return false
	}
	s.at = s.lineEnd + 1
	s.skipSpace()
	if mark == "&" && strings.HasPrefix(s.rest(), "&") {
		s.at++
	}
	s.gap = " "
	return true
}
