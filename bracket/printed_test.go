package bracket_test

import (
	"fmt"
	"maps"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/dev/testkit"
)

// style says how a library prints a sum of Pauli strings. A row is formatted with its number, coefficient and string.
type style struct{ before, row, between, after, letter, times string }

var styles = []style{
	{"", "(%[2]v+0j) [%[3]s]", " +\n", "", "%c%d", " "},
	{"", "%[2]v %[3]s", "\n", "\n", "%c%d", " "},
	{"(\n", "    %[2]v * (%[3]s)", "\n  + ", "\n)", "%c(%d)", " @ "},
	{"", "%[2]v * %[3]s", " + ", "", "qml.Pauli%c(wires=[%d])", " @ "},
	{"", "%+.3[2]f*%[3]s", "", "", "%c(q(%d))", "*"},
	{"SparsePauliOp.from_list([", "('%[3]s', %[2]v)", ", ", "])", "", ""},
	{"{", `"%[3]s": %[2]v`, ", ", "}", "", ""},
	{",label,coeff\n", "%[1]d,%[3]s,%[2]v", "\n", "\nTotal,,1\n", "", ""},
	{"  label  coeff\n", "%[1]d   %[3]s   %[2]v", "\n", "", "", ""},
	{"coefficient;string\n", "%[2]v;%[3]s", "\n", "", "%c%d", " "},
}

func TestPrintedOperatorsAreReadRightAndEachNumberCounts(t *testing.T) {
	Property(t, 300, func(t *rapid.T) {
		s, want := Pick(t, styles...), map[string]float64{}
		var rows []string
		for i, label := range rapid.SliceOfNDistinct(rapid.StringMatching(`[IXYZ]{2}[XYZ]`), 1, 6, rapid.ID).Draw(t, "labels") {
			coefficient := float64(2*rapid.IntRange(-20, 20).Draw(t, "eighths")+1) / 8
			var plain, styled []string
			for site := range label {
				if letter := label[len(label)-1-site]; letter != 'I' {
					plain, styled = append(plain, fmt.Sprintf("%c%d", letter, site)), append(styled, fmt.Sprintf(s.letter, letter, site))
				}
			}
			if s.letter != "" {
				label = strings.Join(styled, s.times)
			}
			want[strings.Join(plain, " ")], rows = coefficient, append(rows, fmt.Sprintf(s.row, i, coefficient, label))
		}
		text := s.before + strings.Join(rows, s.between) + s.after
		read := func(text string) map[string]float64 {
			system, err := bracket.NewOperators([]string{"A=" + text})
			if err != nil {
				return map[string]float64{err.Error(): 0}
			}
			got := map[string]float64{}
			for _, part := range system.Parts(system.Hamiltonian()) {
				got[part.Label] = Must(part.Expr.Evaluate(nil))
			}
			return got
		}
		Equal(t, text, want, read(text))
		Equal(t, "a changed digit shows in "+text, false, maps.Equal(want, read(regexp.MustCompile(`(\.\d\d)5`).ReplaceAllString(text, "${1}7"))))
	})
}
