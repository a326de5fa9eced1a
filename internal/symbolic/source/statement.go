package source

import (
	"slices"
	"strings"
	"unicode"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Statement is an assignment, or tokens that stand on their own, such as a call or a list.
type Statement struct {
	Place fault.Place
	// Targets holds what stands before each sign, without its type: a1 = a4 = 0.5 has two.
	Targets []Tokens
	// Operator is the + of +=, and so on. It is empty for a plain assignment.
	Operator string
	Value    Tokens
	// IsDotted says that the sign is Julia's .= or .+=, which changes an array in place.
	IsDotted bool
	// IsDeclared says that a type stood before the target. Brackets after it are then a size, and no index.
	IsDeclared bool
}

var assignmentSigns = []string{"=", ":=", "<-", "←", `\leftarrow`, `\gets`, `\coloneqq`, "+=", "-=", "*=", "/="}

// IsAssignment reports whether the tokens hold a sign such as = or += outside all brackets.
func (ts Tokens) IsAssignment() bool { return ts.Index(assignmentSigns...) >= 0 }

// Statements cuts at semicolons, at line breaks, and at the commas between two assignments.
// Imports and declarations give nothing a value, and are left out.
func (ts Tokens) Statements() (statements []Statement) {
	for _, line := range ts.logicalLines() {
		for _, part := range line.Split(";") {
			for _, tokens := range part.sideBySide() {
				if len(tokens) > 0 && !tokens.isDeclaration() {
					statements = append(statements, newStatement(tokens))
				}
			}
		}
	}
	return statements
}

// logicalLines joins a line that ends in an operator with the next, and one that is indented and starts with one
// with the line before.
func (ts Tokens) logicalLines() (lines []Tokens) {
	for _, line := range ts.Lines() {
		if len(lines) == 0 {
			lines = append(lines, line)
			continue
		}
		before := lines[len(lines)-1]
		isOpen := before.Last().IsOperator() && !before[0].Is("from") || before.Last().Is(assignmentSigns...)
		startsOpen := line[0].IsOperator() && len(line[0].Gap) > len(before[0].Gap) && !line.IsAssignment()
		if rest := line.withoutIndent(); len(rest) < len(line) && rest.At(0).IsOperator() && !rest.IsAssignment() {
			line, isOpen = rest, true
		}
		if !isOpen && !(startsOpen && !before.Last().Is(";") && before.IsAssignment()) {
			lines = append(lines, line)
			continue
		}
		joined := append(before, line...)
		joined[len(before)].Gap = " "
		lines[len(lines)-1] = joined
	}
	return lines
}

// withoutIndent drops the &\quad with which LaTeX continues an equation.
func (ts Tokens) withoutIndent() Tokens {
	for ts.At(0).Is("&", `\quad`, `\qquad`) {
		ts = ts[1:]
	}
	return ts
}

// sideBySide cuts a = 1, b = 2 in two, and leaves x, p = 1, 2 whole.
func (ts Tokens) sideBySide() (parts []Tokens) {
	start, lastMark, hasSign := 0, -1, false
	for i, t := range ts {
		switch {
		case t.Is("&") && ts.At(i+1).Is(assignmentSigns...): // it aligns the signs
		case t.Is(",", "&", `\quad`, `\qquad`):
			lastMark = i
		case t.Is(assignmentSigns...) && hasSign && lastMark >= 0:
			parts = append(parts, ts[start:lastMark].withoutEnding())
			start, lastMark = lastMark+1, -1
		case t.Is(assignmentSigns...):
			hasSign, lastMark = true, -1
		}
	}
	return append(parts, ts[start:].withoutEnding())
}

// withoutEnding drops the punctuation and the spacing that follow a displayed equation.
func (ts Tokens) withoutEnding() Tokens {
	for ts.Last().Is(",", "&", `\quad`, `\qquad`, `\,`, `\;`, `\ `) || ts.Last().Is(".") && ts.IsAssignment() {
		ts = ts[:len(ts)-1]
	}
	return slices.Clip(ts)
}

func newStatement(ts Tokens) Statement {
	s := Statement{Place: ts.Place()}
	if len(ts) > 2 && ts[1].Is(":") && (ts[0].Kind == Word || ts[0].Kind == Quoted) && !ts.IsAssignment() {
		s.Targets, s.Value = []Tokens{{ts[:1].As(Word, ts[0].Text)}}, ts[2:] // JSON and YAML
		if ts[0].Text == "" {
			ts[0].Place.Raisef("expected a name before the colon")
		}
		return s
	}
	for at := ts.Index(assignmentSigns...); at >= 0; at = ts.Index(assignmentSigns...) {
		sign, left := ts[at], ts[:at:at]
		if s.Operator != "" || sign.Is("+=", "-=", "*=", "/=") && s.Targets != nil {
			sign.Place.Raisef("a statement with += or its kin has only one such sign")
		}
		if sign.Is("+=", "-=", "*=", "/=") {
			s.Operator = sign.Text[:1]
		}
		s.IsDotted = left.Last().Is(".")
		target, isDeclared := left.withoutAlignment().withoutType()
		ts = ts[at+1:].withoutAlignment()
		if len(target) == 0 || len(ts) == 0 {
			sign.Place.Raisef("an assignment has a name before %s and a value after it", sign.Text)
		}
		s.Targets, s.IsDeclared = append(s.Targets, target), s.IsDeclared || isDeclared
	}
	s.Value = ts
	return s
}

// withoutAlignment drops LaTeX's & beside the sign, and the dot of Julia's .= before it.
func (ts Tokens) withoutAlignment() Tokens {
	for ts.At(0).Is("&") {
		ts = ts[1:]
	}
	for ts.Last().Is("&", ".") {
		ts = ts[:len(ts)-1]
	}
	return ts
}

var typeWords = strings.Fields(`const constexpr static inline extern final public private pub export local
	let mut var val auto long double precision float float32 float64 int integer real complex parameter vec2 vec3`)

// isType reports whether a word is a type or a qualifier, given that a name follows it.
func isType(t Token) bool {
	if !t.IsPlainWord() {
		return false
	}
	isCapitalised := startsWith(t.Text, unicode.IsUpper) && (len(t.Text) > 2 || t.Text == "T")
	return slices.Contains(typeWords, strings.ToLower(t.Text)) || isCapitalised || strings.HasSuffix(t.Text, "_t")
}

// withoutType returns the a[4] of const double a[4], and the a of a: float and of real(dp) :: a.
func (ts Tokens) withoutType() (name Tokens, isDeclared bool) {
	colons := slices.IndexFunc(ts, func(t Token) bool { return t.Is("::") })
	switch {
	case colons == 1 && !ts[0].Is("std", "Eigen") && !slices.Contains(typeWords, strings.ToLower(ts[0].Text)):
		return ts[:1], true // Julia
	case ts.Index(":") > 0:
		name, _ = ts[:ts.Index(":")].withoutType()
		return name, true
	case colons > 0 && ts[colons-1].Is("std", "Eigen") && ts.Index("<") < 0:
		return ts[min(colons+2, len(ts)):], true
	case colons > 0 && ts[colons-1].Is("std", "Eigen"), isType(ts.At(0)) && ts.Index("<") > 0:
		last := len(ts) - 1
		for last > 0 && !ts[last].Is(">") {
			last--
		}
		return ts[last+1:], true
	case colons > 0 && ts.At(colons-2).Is("const") && colons == 2:
		return ts[1:2], true // Julia's const a::T
	case colons > 0:
		return ts[colons+1:], true
	}
	for isType(ts.At(0)) {
		next := 1
		for ts.At(next).Is("*", "&") || ts.At(next).IsGroup("[(") || ts.At(next).Kind == Number && ts[next-1].Is("*") {
			next++ // double *x, double[] x, real(8) x and real*8 x
		}
		if ts.At(next).Kind != Word {
			break
		}
		ts, isDeclared = ts[next:], true
	}
	return ts, isDeclared
}

// isDeclaration reports whether a statement only imports a library or announces names.
func (ts Tokens) isDeclaration() bool {
	if ts.IsAssignment() || len(ts) < 2 || ts[0].Kind != Word {
		return false
	}
	first := strings.ToLower(ts[0].Text)
	if slices.Contains([]string{"import", "using", "use", "package", "global", "nonlocal", "implicit"}, first) {
		return !ts.Holds(func(t Token) bool { return t.Kind == Number })
	}
	if first == "from" {
		return ts.Index("import") > 0
	}
	_, isDeclared := ts.withoutType()
	return isDeclared && slices.Contains(typeWords, first) && !ts.Holds(isDecimal) && !ts.Last().IsGroup("{")
}
