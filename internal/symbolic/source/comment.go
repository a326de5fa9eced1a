package source

import (
	"slices"
	"strings"
	"unicode"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

// skipComment sets aside a comment in any of the usual languages, and reports whether one starts here.
func (s *scanner) skipComment() bool {
	line := s.restOfLine()
	switch {
	case strings.HasPrefix(line, "/*"):
		s.skipBlock("/*", "*/")
	case strings.HasPrefix(line, `"""`) && !s.Tokens.Last().Is(",", ";"), // there it opens a cell of CSV
		strings.HasPrefix(line, "'''") && !s.followsOperand(): // there it is three primes
		s.skipBlock(line[:3], line[:3])
	case strings.HasPrefix(line, "```"):
		s.skipLine("```")
	case strings.HasPrefix(line, "#=") && !s.hasBanner:
		s.hasBanner = !s.skipNested("#=", "=#")
		return !s.hasBanner || s.skipComment()
	case strings.HasPrefix(line, "%{") && strings.TrimSpace(line) == "%{" && s.Tokens.Last().Kind == Break:
		if !s.skipNested("%{", "%}") {
			s.place(len("%{")).Raisef("this comment is never closed by %%}")
		}
	case line[0] == '#':
		s.scanHash(line)
	case line[0] == '!':
		return s.skipFortranComment(line)
	case line[0] == '%':
		return s.skipUnlessOperator("%", line)
	case strings.HasPrefix(line, "//"):
		return s.skipUnlessOperator("//", line)
	default:
		return false
	}
	return true
}

func (s *scanner) skipLine(mark string) {
	s.at += len(mark)
	s.Comments = append(s.Comments, s.place(len(s.restOfLine())))
	s.at = s.lineEnd
}

func (s *scanner) skipBlock(opening, closing string) {
	length := strings.Index(s.rest()[len(opening):], closing)
	if length < 0 {
		s.place(len(opening)).Raisef("this comment is never closed by %s", closing)
	}
	s.skipBetween(opening, length, closing)
}

// skipNested is skipBlock for Julia and MATLAB, whose blocks may hold others. It reports whether the block is closed.
func (s *scanner) skipNested(opening, closing string) bool {
	inside, depth := s.rest()[len(opening):], 1
	for i := 0; i < len(inside); i++ {
		switch {
		case strings.HasPrefix(inside[i:], opening):
			depth++
			i++
		case strings.HasPrefix(inside[i:], closing) && depth == 1:
			s.skipBetween(opening, i, closing)
			return true
		case strings.HasPrefix(inside[i:], closing):
			depth--
			i++
		}
	}
	return false
}

func (s *scanner) skipBetween(opening string, length int, closing string) {
	s.at += len(opening)
	s.Comments = append(s.Comments, s.place(length))
	s.at += length + len(closing)
	if s.gap == "" {
		s.gap = " "
	}
}

// bareSum finds a plus or a minus before any bracket or comment, other than a sign or that of an exponent.
var bareSum = pattern.New(`^[^(/]*(\w\s+|[\d.A-DF-Za-df-z])[+-]`)

// scanHash reads what starts with #: mostly a comment, but C's #define is an assignment.
func (s *scanner) scanHash(line string) {
	if cell := s.failedCell(line); cell != "" {
		s.place(len(cell)).Raisef("%q is a spreadsheet's error in place of a value", cell)
	}
	if s.Tokens.Last().Kind == Break {
		s.refuseConditional(line)
		s.doubtNumberedRow(line)
	}
	definition, isMacro := strings.CutPrefix(strings.TrimLeftFunc(line[1:], isSpace), "define ")
	definition = strings.TrimLeftFunc(definition, isSpace)
	name := span(definition, isWordRune)
	if isMacro && strings.HasPrefix(definition[name:], "(") {
		s.macros[definition[:name]] = true
	}
	hasValue := startsWith(definition[name:], isSpace) && strings.TrimFunc(definition[name:], isSpace) != ""
	if !isMacro || name == 0 || !hasValue || s.Tokens.Last().Kind != Break || isProse(definition[name:]) {
		s.skipLine("#")
		return
	}
	if bareSum().MatchString(definition[name:]) {
		s.warnf(s.place(len(line)), "this sum is read as one value, but C puts in its text, without brackets")
	}
	s.at = s.lineEnd - len(definition)
	s.emit(Word, name)
	s.emitAs(Symbol, 0, "=")
}

// refuseConditional refuses C's #if and its kin, of which only a compiler knows the branch. An include guard passes.
func (s *scanner) refuseConditional(line string) {
	directive := strings.TrimLeftFunc(line[1:], isSpace)
	word := directive[:span(directive, isWordRune)]
	next, _, _ := strings.Cut(strings.TrimSpace(s.source[s.lineEnd:s.end]), "\n")
	isGuard := word == "ifndef" && strings.Contains(next, "define "+strings.TrimSpace(directive[len(word):]))
	if s.hasEndif && !isGuard && slices.Contains([]string{"if", "ifdef", "ifndef", "elif", "else"}, word) {
		s.place(len(line)).Raisef("the preprocessor's conditions are not evaluated; keep only the lines that count")
	}
}

// doubtNumberedRow warns of a row whose name is like #1.
func (s *scanner) doubtNumberedRow(line string) {
	after := strings.TrimLeftFunc(line[1:], isDigit)
	cells := strings.TrimLeft(after, ",;|\t -")
	if startsWith(line[1:], isDigit) && cells != after && startsWith(cells, isDigit) {
		s.warnf(s.place(len(line)), "this row is read as a comment; if it starts with a name, put that in quotes")
	}
}

// failedCell returns #DIV/0!, #N/A, one of their translations, or the #### of a narrow column.
// Taken for a comment, such a cell would drop the rest of its row unseen.
func (s *scanner) failedCell(line string) string {
	const separators = ",;|\t\""
	length := span(line, func(r rune) bool { return !isSpace(r) && !strings.ContainsRune(separators, r) })
	cell, after := line[:length], line[length:]
	if len(cell) >= len("###") && strings.Trim(cell, "#") == "" {
		isLast := s.Tokens.Last().Is(",", ";", "|") && strings.TrimSpace(after) == ""
		if isLast || after != "" && strings.ContainsRune(separators, rune(after[0])) {
			return cell
		}
	}
	name := strings.TrimLeft(cell[1:], "¡¿")
	isCapitals := len(name) > 2 && startsWith(name, unicode.IsUpper) && name == strings.ToUpper(name)
	if isCapitals && (strings.ContainsAny(name[len(name)-1:], "!?") || name[:2] == "N/") || name == "NV" {
		return cell
	}
	return ""
}

// skipFortranComment leaves the ! of 3!, of vec![…] and of != alone.
func (s *scanner) skipFortranComment(line string) bool {
	isAttachedNote := strings.HasPrefix(line, "! ") && startsWith(line[2:], unicode.IsLetter)
	if strings.HasPrefix(line, "!=") && s.endsOperand() || s.followsOperand() && !isAttachedNote {
		return false
	}
	s.skipLine("!")
	return true
}

// skipUnlessOperator decides between a comment and the remainder %, a percent sign, or the fraction 1//2.
// After an operand the mark is an operator if a number or a bracket follows, a comment if prose follows, and
// otherwise a comment with a warning.
func (s *scanner) skipUnlessOperator(mark, line string) bool {
	after := strings.TrimFunc(line[len(mark):], isSpace)
	isTight := s.followsOperand() && !startsWith(line[len(mark):], isSpace)
	switch last := s.Tokens.Last(); {
	case mark == "%" && s.followsOperand() && last.Kind == Number && !startsWith(after, unicode.IsLetter):
		return false
	case !s.endsOperand() || after == "" || s.inLaTeX && mark == "%":
	case mark == "//" && isTight && !startsWith(after, unicode.IsLetter):
		return false
	case isProse(after) || last.IsGroup("{") || last.IsGroup("[") && !last.IsAttached():
	case startsWith(after, func(r rune) bool { return isDigit(r) || r == '(' || r == '.' }) && !isDecimal(last):
		return false
	default:
		s.warnf(s.place(len(line)),
			"%s is read as the start of a comment, not as an operator; # starts one for certain", mark)
	}
	s.skipLine(mark)
	return true
}

func isDecimal(t Token) bool { return t.Kind == Number && strings.Contains(t.Text, ".") }

// isProse reports whether a text opens with a word that only a space parts from the next,
// as no formula in a program does.
func isProse(text string) bool {
	text = strings.TrimLeftFunc(text, isSpace)
	first := span(text, func(r rune) bool { return isWordRune(r) || r == '-' || r == '\'' })
	hasLetter := strings.ContainsFunc(text[:first], unicode.IsLetter)
	return hasLetter && startsWith(strings.TrimLeftFunc(text[first:], isSpace), isWordRune)
}

func (d *Document) warnf(place fault.Place, format string, args ...any) {
	const enough = 5
	if len(d.Warnings) < enough {
		d.Warnings = append(d.Warnings, place.Errorf(format, args...))
	}
}
