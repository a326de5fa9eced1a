package source

import "strings"

// commentMarks holds what opens and closes each kind of comment.
var commentMarks = [][2]string{
	{"/*", "*/"}, {"#=", "=#"}, {"%{", "%}"}, {`"""`, `"""`}, {"'''", "'''"}, {"```"}, {"//"}, {"#"}, {"%"}, {"!"},
}

// WithoutComments returns the text that was read, with spaces in the place of each comment and its marks.
// It is for a grammar that reads characters, whose errors then still mark the right line and column.
func (d *Document) WithoutComments(text string) string {
	blanked := []byte(text)
	for _, comment := range d.Comments {
		start, end := comment.Start, comment.End
		for _, marks := range commentMarks {
			if strings.HasSuffix(text[:start], marks[0]) && strings.HasPrefix(text[end:], marks[1]) {
				start, end = start-len(marks[0]), end+len(marks[1])
				break
			}
		}
		for i := start; i < end; i++ {
			if blanked[i] != '\n' {
				blanked[i] = ' '
			}
		}
	}
	return string(blanked)
}
