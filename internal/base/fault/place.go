package fault

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Place is a range of bytes in a text that the user gave.
type Place struct {
	Source     string
	Start, End int
}

// Marked returns the whole of the marked input.
func (p Place) Marked() string { return p.Source[p.Start:p.End] }

// Error is a message about a place. It prints with the place marked below it.
type Error struct {
	Place   Place
	Message string
}

// Errorf returns an error that marks the place.
func (p Place) Errorf(format string, args ...any) error {
	return &Error{Place: p, Message: fmt.Sprintf(format, args...)}
}

// Text returns the marked input, shortened to fit in a message.
func (p Place) Text() string {
	text := []rune(p.Marked())
	const longest = 40
	if len(text) > longest {
		return printable(text[:longest-1]) + "…"
	}
	return printable(text)
}

// excerptWidth is how many characters stand on either side of a mark's start.
const excerptWidth = 60

func (e *Error) Error() string {
	source, start := e.Place.Source, e.Place.Start
	lineStart := strings.LastIndexByte(source[:start], '\n') + 1
	rest, _, _ := strings.Cut(source[start:], "\n")
	before, after := []rune(source[lineStart:start]), []rune(rest)

	line, column := e.Position()
	where := fmt.Sprintf("column %d", column)
	if strings.Contains(strings.TrimRight(source, "\n"), "\n") {
		where = fmt.Sprintf("line %d, %s", line, where)
	}
	if len(before) > excerptWidth {
		before = append([]rune("…"), before[len(before)-excerptWidth:]...)
	}
	if len(after) > excerptWidth {
		after = append(after[:excerptWidth], '…')
	}
	shown := min(utf8.RuneCountInString(e.Place.Marked()), len(after))
	marks := max(1, shown) // an empty place, such as the end of the input, has a mark too
	return fmt.Sprintf("%s: %s\n    %s%s\n    %s%s", where, e.Message,
		printable(before), printable(after), strings.Repeat(" ", len(before)), strings.Repeat("^", marks))
}

// printable keeps control characters of the input away from the terminal.
func printable(text []rune) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.IsSpace(r) {
			return ' '
		}
		return r
	}, string(text))
}

// Reason is the message without the place.
func (e *Error) Reason() string { return e.Message }

// Span returns the whole text, and the range of bytes at fault.
func (e *Error) Span() (text string, start, end int) {
	return e.Place.Source, e.Place.Start, e.Place.End
}

// Position is where the fault starts, from 1.
func (e *Error) Position() (line, column int) {
	before := e.Place.Source[:e.Place.Start]
	lineStart := strings.LastIndexByte(before, '\n') + 1
	return strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[lineStart:]) + 1
}
