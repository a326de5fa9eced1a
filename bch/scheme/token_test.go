package scheme_test

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bch/scheme"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// form writes two lists of weights. A ¦ parts two tokens. What stands in «» is one piece that says nothing of the
// weights: a comment, a title, a type or the layout of a page.
type form struct {
	name       string
	text       string // with %[1]s and %[2]s for the lists, or %[1]s for all rows
	comma, row string // a list has commas, and a table has rows with %[2]s and %[3]s for row %[1]d
	factor     int64  // by which the text divides each entry, or 0
}

var forms = []form{
	{name: "CSV", text: "«Table 3\n»A¦,¦B¦\n¦%[1]s", row: "%[2]s¦,¦%[3]s¦\n"},
	{name: "semicolons", text: "Step¦;¦A¦;¦B¦\n¦%[1]s", row: "%[1]d¦;¦%[2]s¦;¦%[3]s¦\n"},
	{name: "tabs", text: "A¦\t¦B¦\n¦%[1]s", row: "%[2]s¦\t¦%[3]s¦\n"},
	{name: "savetxt", text: "«# A B\n»%[1]s", row: "%[2]s¦ ¦%[3]s¦\n"},
	{name: "Markdown", text: "|¦A¦|¦B¦|¦\n«|--|--|\n»%[1]s", row: "|¦%[2]s¦|¦%[3]s¦|¦\n"},
	{name: "LaTeX", text: "«\\begin{tabular}{ll}\n»A¦&¦B«\\\\\n»%[1]s«\\end{tabular}»", row: "%[2]s¦&¦%[3]s«\\\\\n»"},
	{name: "stages", text: "%[1]s", row: "A¦,¦%[2]s¦\n¦B¦,¦%[3]s¦\n"},
	{name: "rows", text: "A¦,¦%[1]s¦\n¦B¦,¦%[2]s", comma: ","},
	{name: "Python", text: "A¦=¦[¦%[1]s¦]« # kicks\n»B¦=¦(¦%[2]s¦)", comma: ","},
	{name: "NumPy", text: "A¦=«np.array»(¦[¦%[1]s¦]¦)¦/¦4¦\n¦B¦=«np.array»(¦[¦%[2]s¦]¦)¦/¦4", comma: ",", factor: 4},
	{name: "MATLAB", text: "A¦=¦[¦%[1]s¦]¦/¦2¦;¦\n¦B¦=¦0.5¦*¦[¦%[2]s¦]¦;", comma: " ", factor: 2},
	{name: "C", text: "«const double A[] =»{¦%[1]s¦}¦;«/* x */\ndouble B[] =»{¦%[2]s¦}¦;", comma: ","},
	{name: "Fortran", text: "«real(8) :: A(*) =»(/¦%[1]s¦/)« ! kicks\nreal(8) :: B(*) =»[¦%[2]s¦]", comma: ","},
	{name: "Go", text: "«var A = []float64»{¦%[1]s¦}«\nvar B = []float64»{¦%[2]s¦}", comma: ","},
	{name: "Rust", text: "«let A: Vec<f64> = vec!»[¦%[1]s¦]¦;«\nlet B =»[¦%[2]s¦]¦;", comma: ","},
	{name: "JSON", text: `{¦"A"¦:¦[¦%[1]s¦]¦,¦"B"¦:¦[¦%[2]s¦]¦}`, comma: ","},
	{name: "YAML", text: "A¦:¦[¦%[1]s¦]¦\n¦B¦:¦[¦%[2]s¦]", comma: ","},
	{name: "Julia", text: "%[1]s", row: "A%[1]d¦=«convert(T,»%[2]s¦)¦\n¦B%[1]d¦=¦%[3]s¦\n"},
	{name: "elements", text: "%[1]s", row: "A¦(¦%[1]d¦)¦=¦%[2]s¦\n¦B¦(¦%[1]d¦)¦=¦%[3]s¦\n"},
}

// tokens returns the pieces of the file, of which those in «» keep their marks.
func (f form) tokens(a, b []*big.Rat, spell func(*big.Rat) string) []string {
	spellAll := func(weights []*big.Rat) (texts []string) {
		for _, w := range weights {
			texts = append(texts, spell(new(big.Rat).Mul(w, big.NewRat(max(f.factor, 1), 1))))
		}
		return texts
	}
	first, second := spellAll(a), spellAll(b)
	text := fmt.Sprintf(f.text, strings.Join(first, "¦"+f.comma+"¦"), strings.Join(second, "¦"+f.comma+"¦"))
	if f.row != "" {
		var body strings.Builder
		for i := range first {
			fmt.Fprintf(&body, f.row+"¦", i+1, first[i], second[i])
		}
		text = fmt.Sprintf(f.text, body.String())
	}
	text = strings.NewReplacer("«", "¦«", "»", "»¦").Replace(text)
	return strings.FieldsFunc(text, func(r rune) bool { return r == '¦' })
}

// drawWeights returns thousandths that sum to 1, of which none is a whole number.
func drawWeights(t *rapid.T, count int) (weights []*big.Rat) {
	left := int64(1000)
	for range count - 1 {
		thousandths := 10*rapid.Int64Range(-40, 60).Draw(t, "weight") + 1
		weights, left = append(weights, big.NewRat(thousandths, 1000)), left-thousandths
	}
	return append(weights, big.NewRat(left, 1000))
}

// readBack returns the stages with their exact weights, and all that the reader says besides.
func readBack(tokens []string) (file, stages, remarks string) {
	file = strings.NewReplacer("«", "", "»", "").Replace(strings.Join(tokens, ""))
	s, err := scheme.ReadTable(strings.NewReader(file))
	if err != nil {
		return file, "", err.Error()
	}
	read, err := s.Stages([]string{"A", "B"})
	for _, stage := range read {
		stages += fmt.Sprintf("%s %v ", stage.Term, stage.Weight)
	}
	return file, stages, fmt.Sprint(s.Reading(), s.Warnings(), err)
}

// isPunctuation reports whether a token only joins or parts others, so that a text may mean the same without it.
func isPunctuation(token string) bool { return strings.Trim(token, ",;|&:=* \t\n") == "" }

func TestNoTokenIsDropped(t *testing.T) {
	strangers := []string{"7", "0.37", "y", "/3", "*3", "+5", "-3", "(", ")", "[", "]", "}", "?", ".foo()"}
	Property(t, 1500, func(t *rapid.T) {
		count := rapid.IntRange(3, 6).Draw(t, "rows")
		a, b, f := drawWeights(t, count), drawWeights(t, count), Pick(t, forms...)
		spell := Pick(t,
			func(w *big.Rat) string { return strings.Replace(w.FloatString(3), "-", "-¦", 1) },
			func(w *big.Rat) string { return strings.NewReplacer("-", "-¦", "/", "¦/¦").Replace(w.String()) })
		want := ""
		for i := range a {
			want += fmt.Sprintf("A %v B %v ", a[i], b[i])
		}
		tokens := f.tokens(a, b, spell)
		file, got, remarks := readBack(tokens)
		Equal(t, file+"\n"+remarks, want, got)

		at, stranger := rapid.IntRange(0, len(tokens)-1).Draw(t, "token"), Pick(t, strangers...)
		change := Pick(t, "insert", "delete", "replace")
		if strings.HasPrefix(tokens[at], "«") || change == "delete" && isPunctuation(tokens[at]) {
			return
		}
		switch change {
		case "insert":
			tokens = slices.Insert(tokens, at, stranger)
		case "delete":
			tokens = slices.Delete(tokens, at, at+1)
		default:
			tokens[at] = stranger
		}
		changed, gotChanged, remarksChanged := readBack(tokens)
		if changed != file && gotChanged == got && remarksChanged == remarks {
			t.Fatalf("%s: nothing shows the change from\n%s\nto\n%s", f.name, file, changed)
		}
	})
}
