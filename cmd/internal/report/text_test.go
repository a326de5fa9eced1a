package report

import (
	"math"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// written returns a result in one of its formats.
func written(t *testing.T, format string, result Result) string {
	var text strings.Builder
	Write(t.Context(), &text, format, result)
	return text.String()
}

// openings lists the first word of each line that is not indented: the labels and headings of a report.
func openings(text string) string {
	var words []string
	for line := range strings.Lines(text) {
		if line != "\n" && !strings.HasPrefix(line, " ") {
			words = append(words, strings.Fields(line)[0])
		}
	}
	return strings.Join(words, " ")
}

func holds(t *testing.T, text, part string) {
	t.Helper()
	if !strings.Contains(text, part) {
		t.Errorf("%q is missing from\n%s", part, text)
	}
}

func TestAFieldWrapsByCharactersAndKeepsEveryWord(t *testing.T) {
	sentence := strings.Repeat("αβγ ", 50)
	var text strings.Builder
	field(&text, "Label", sentence)
	Equal(t, "the words", strings.Fields("Label "+sentence), strings.Fields(text.String()))
	var lengths []int
	for line := range strings.Lines(text.String()) {
		lengths = append(lengths, utf8.RuneCountInString(strings.TrimSuffix(line, "\n")))
	}
	// 22 words of three letters take 87 of the 88 columns, behind a margin of 11.
	Equal(t, "the lengths of the lines", []int{11 + 87, 11 + 87, 11 + 23}, lengths)
}

func TestATableAlignsItsColumnsWithoutTrailingSpaces(t *testing.T) {
	var text strings.Builder
	table(&text, "# ", [][]string{{"λ", "angle", ""}, {"100", cell("%g", math.NaN()), "real"}})
	Equal(t, "the table", "# λ    angle\n# 100  -      real\n", text.String())
}

func TestALongListKeepsItsEndsAndItsLength(t *testing.T) {
	letters := strings.Split("abcdefghijklm", "")
	Equal(t, "twelve", strings.Join(letters[:12], ", "), shortList(letters[:12]))
	Equal(t, "thirteen", "a, b, c, d, e, f, …, m (13 in all)", shortList(letters))
}

func TestJSONHasNullForWhatIsNotFinite(t *testing.T) {
	var text strings.Builder
	writeJSON(&text, []number{0.5, number(math.NaN()), number(math.Inf(-1))})
	Equal(t, "the numbers", "[0.5,null,null]", strings.Join(strings.Fields(text.String()), ""))
}

func TestAResultHasTheFormatsOfItsMethods(t *testing.T) {
	Equal(t, "a race", []string{"text", "json"}, FormatsOf[Race]())
	Equal(t, "a stepper", []string{"text", "csv", "go", "c", "python", "qasm"}, FormatsOf[Stepper]())
	Fails(t, "a race in LaTeX", fault.Try(func() { written(t, "latex", Race{}) }), "no format latex")
}

func TestMathMLFoldsALongSumAndClosesTheFold(t *testing.T) {
	for count, folds := range map[int]int{0: 0, 14: 0, 15: 1, 2001: 1} {
		var text strings.Builder
		mathSum(t.Context(), &text, "H", strings.FieldsSeq(strings.Repeat("+x ", count)))
		Equal(t, "folds opened", folds, strings.Count(text.String(), "<details>"))
		Equal(t, "folds closed", folds, strings.Count(text.String(), "</details>"))
		Equal(t, "the sum is cut", count > 2000, strings.Contains(text.String(), "more than are typeset"))
	}
}
