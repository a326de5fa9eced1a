package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

// Decode returns the text in r, with "\n" ending each line.
//
// It reads UTF-8, and UTF-16 or UTF-32 with a byte-order mark. Anything else is
// taken as Windows-1252: if that is the wrong code page, its letters are no part
// of the grammar and are refused where they matter.
func Decode(r io.Reader) (string, error) {
	data, err := io.ReadAll(io.LimitReader(r, limit.InputBytes+1))
	if err != nil {
		return "", err
	}
	if len(data) > limit.InputBytes {
		return "", fmt.Errorf("the file exceeds the limit of %s", limit.Bytes(limit.InputBytes))
	}
	data, err = encodingOf(data).NewDecoder().Bytes(data)
	if err != nil {
		return "", err
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("this is not a text file; save it as CSV or plain text in UTF-8")
	}
	const byteOrderMark, endOfFile = "\ufeff", "\x1a"
	plain := strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", byteOrderMark, "", endOfFile, "")
	return plain.Replace(string(data)), nil
}

// WithoutComments takes out the comments, from # to the end of a line, and Markdown's code fences.
func WithoutComments(text string) (string, error) {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i], _, _ = strings.Cut(line, "#")
		if cell := failedCell().FindStringSubmatch(line); cell != nil {
			failure := cell[1] + cell[2] + cell[3]
			return "", fmt.Errorf("line %d: %q is a spreadsheet's error in place of a value", i+1, failure)
		}
		if strings.HasPrefix(line, "```") {
			lines[i] = ""
		}
	}
	return strings.Join(lines, "\n"), nil
}

// failedCell matches #DIV/0!, #N/A, their translations, and the #### of a narrow
// column. Taken for a comment, such a cell would drop the rest of its row unseen.
var failedCell = pattern.New(`^[^#]*(#(?:[¡¿]?\p{Lu}[\p{Lu}/_0]+[!?]|N/\p{Lu}|NV))(?:[\s,;|"]|$)` +
	`|^[^#]*[,;|](###+)\s*$|^[^#]*(###+)[,;|\t]`)

func encodingOf(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	// Without a mark, UTF-16 shows in the zero that comes with each ASCII character.
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), zeros[1] > len(data)/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros[0] > len(data)/4:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case utf8.Valid(data):
		return encoding.Nop
	}
	return charmap.Windows1252
}
