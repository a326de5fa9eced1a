package rule

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/testkit"
)

func entriesOf(t *Tableau) (text string) {
	defer ring.Begin().End(nil)
	t.pin.Hold()
	for _, row := range t.rows {
		for _, entry := range row {
			text += render.String(entry) + " "
		}
		text += "; "
	}
	return text
}

func TestHeunAsPeoplePasteIt(t *testing.T) {
	for _, text := range []string{
		"A = [0 0; 1 0]\nb = [1 1]/2", "A = [0 0; 1 0]\nb = 0.5*[1 1]'; c = [0; 1];", "0 |; 1 | 1; | 1/2, 1/2",
		"0\n1\t1\n\t1/2\t1/2", "0\n1\t1\n1/2\t1/2", "Heun's method\nc,a1,a2\n0,0,0\n1,1,0\n\n,0.5,0.5", "0;0;0\n1;1;0\n;0,5;0,5",
		"| 0 | | |\n|---|---|---|\n| 1 | 1 | |\n| | 1/2 | 1/2 |", "0 │\n1 │ 1\n──┼──────\nb │ 0,5 0,5",
		"\\[\\begin{array}{c|cc}\n0 & 0 & 0 \\\\\n1 & 1 & 0 \\\\ \\hline\n & \\frac{1}{2} & \\tfrac12\n\\end{array}\\]",
		"function constructHeun(T::Type = Float64)\n A = [0 0\n 1 0]\n c = [0; 1]\n α = [1//2; 1//2]\n A = map(T, A)\n" +
			" return DiffEqBase.ExplicitRKTableau(A, c, α, 2)\nend",
		"a21 = 1\nb1 = 1/2; b2 = 1 - b1\nc2 = a21", `a_{21} = 1, \quad b_1 = b_2 = \frac12`,
		"A = np.zeros((2, 2))\nA[1, 0] = 1\nb = np.array([1, 1]) / 2", "A(2,1) = 1; b(1) = 0.5d0; b(2) = 0.5d0",
		"static const double A[2][2] = {{0}, {1.0}};\nstatic const double b[] = {1.0/2.0, 0.5f};", `{"A": [[], [1]], "b": [0.5, 0.5]}`,
	} {
		tableau, err := ParseTableau(text)
		testkit.Equal(t, text, nil, err)
		if err == nil {
			equal(t, text, "0 0 ; 1 0 ; 1/2 1/2 ; []", fmt.Sprint(entriesOf(tableau), tableau.Warnings()))
		}
	}
}

// Bogacki and Shampine's pair has the orders 3 and 2. SciPy keeps it as three stages and the difference of the weights.
func TestAnEmbeddedPairHasBothOrders(t *testing.T) {
	for _, text := range []string{
		"0 |\n1/2 | 1/2\n3/4 | 0 3/4\n1 | 2/9 1/3 4/9\n| 2/9 1/3 4/9 0\n| 7/24 1/4 1/3 1/8",
		"A = [[0,0,0,0],[1/2,0,0,0],[0,3/4,0,0],[2/9,1/3,4/9,0]]\nb = [[2/9,1/3,4/9,0],[7/24,1/4,1/3,1/8]]",
		"C = np.array([0, 1/2, 3/4])\nA = np.array([[0,0,0],[1/2,0,0],[0,3/4,0]])\nB = np.array([2/9, 1/3, 4/9])\nE = np.array([5/72, -1/12, -1/9, 1/8])",
	} {
		tableau := testkit.Must(ParseTableau(text))
		orders := []int{testkit.Must(tableau.Order(t.Context())).Order, testkit.Must(tableau.Embedded().Order(t.Context())).Order}
		testkit.Equal(t, text, []int{3, 2}, orders)
	}
}

func joinedRows(rows [][]string, from int, format, separator string) (text string) {
	for _, row := range rows {
		text += fmt.Sprintf(format, row[0], strings.Join(row[from:], separator))
	}
	return text
}

// tableauForms write rows, each of which starts with its node, and the weights.
var tableauForms = []func(rows [][]string, b []string) string{
	func(rows [][]string, b []string) string {
		return joinedRows(rows, 1, "%s | %s\n", " ") + "| " + strings.Join(b, " ")
	},
	func(rows [][]string, b []string) string {
		return joinedRows(rows, 0, "%[2]s\n", "\t") + "\t" + strings.Join(b, "\t")
	},
	func(rows [][]string, b []string) string {
		return joinedRows(rows, 0, "%[2]s\n", ",") + "," + strings.Join(b, ",")
	},
	func(rows [][]string, b []string) string {
		return "\\begin{array}{c|c}\n" + joinedRows(rows, 0, "%[2]s \\\\\n", " & ") + "& " + strings.Join(b, " & ") + "\n\\end{array}"
	},
	func(rows [][]string, b []string) string {
		return "A = np.array([" + joinedRows(rows, 1, "[%[2]s],\n", ", ") + "])\nb = np.array([" + strings.Join(b, ", ") + "])"
	},
	func(rows [][]string, b []string) (text string) {
		for i, row := range rows {
			for j, entry := range row[1:] {
				text += fmt.Sprintf("a%d%d = %s\n", i+1, j+1, entry)
			}
			text += fmt.Sprintf("b%d = %s\n", i+1, b[i])
		}
		return text
	},
}

func TestEveryTokenOfATableauCounts(t *testing.T) {
	testkit.Property(t, 500, func(t *rapid.T) {
		stages, want := rapid.IntRange(2, 4).Draw(t, "stages"), ""
		var rows [][]string
		for range stages + 1 {
			row, sum := []string{""}, 0
			for range stages {
				numerator := testkit.Pick(t, -5, -2, 2, 3, 4, 8, 9)
				row, sum = append(row, fmt.Sprint(numerator, "/11")), sum+numerator
				want += row[len(row)-1] + " "
			}
			row[0] = fmt.Sprint(2*sum+22, "/22-1")
			rows, want = append(rows, row), want+"; "
		}
		text := testkit.Pick(t, tableauForms...)(rows[:stages], rows[stages][1:])
		tableau := testkit.Must(ParseTableau(text))
		equal(t, text, want+"[]", fmt.Sprint(entriesOf(tableau), tableau.Warnings()))

		changed := mutated(t, text, func(line string) bool { return strings.Contains(line, "/11") })
		tableau, err := ParseTableau(changed)
		// Any library may make the array, and a list needs none. Julia writes a fraction with //.
		isLibrary := strings.Count(changed, "np.array") < strings.Count(text, "np.array")
		if err == nil && len(tableau.Warnings()) == 0 && entriesOf(tableau) == want && !isLibrary && !strings.Contains(changed, "//") {
			t.Fatalf("%q is read as %q is", changed, text)
		}
	})
}

func TestAMissingEntryIsNoParameter(t *testing.T) {
	for _, mark := range []string{"NaN", "null", "-Infinity", "n/a"} {
		_, err := ParseTableau(`{"A": [[0, 0], [` + mark + `, 0]], "b": [0.5, 0.5]}`)
		testkit.Fails(t, mark, err, "this entry is not a number")
	}
}
