package scheme_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bch/scheme"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// printers write two columns of weights as other programs do.
var printers = []func(a, b []string) string{
	func(a, b []string) string {
		return fmt.Sprintf("/* weights */\nstatic const double A[] = {%s};\nstatic const double B[] = {%s}; // drifts\n", strings.Join(a, ", "), strings.Join(b, ", "))
	},
	func(a, b []string) string {
		return fmt.Sprintf("real(8), parameter :: A(%d) = (/ %s_dp /) ! kicks\nreal(8), parameter :: B(%[1]d) = (/ %[3]s_dp /)\n", len(a), strings.Join(a, "_dp, "), strings.Join(b, "_dp, "))
	},
	func(a, b []string) string {
		return fmt.Sprintf("A = np.array([%s])\nB = np.array([%s])\n", strings.Join(a, ", "), strings.Join(b, ", "))
	},
	func(a, b []string) string { return "# A B\n" + rows(a, b, "%[2]s %[3]s\n") },
	func(a, b []string) string { return ",A,B\n" + rows(a, b, "%d,%s,%s\n") },
	func(a, b []string) string { return "          A         B\n" + rows(a, b, "%d  %s  %s\n") },
	func(a, b []string) string { return "          0         1\n" + rows(a, b, "%d  %s  %s\n") },
	func(a, b []string) string {
		return fmt.Sprintf("%d×2 Matrix{Float64}:\n", len(a)) + rows(a, b, " %[2]s  %[3]s\n")
	},
	func(a, b []string) string { return "Step;A;B;Note\n" + rows(a, b, "%d;%s;%s;fine\n") + "Total;1;1;\n" },
	func(a, b []string) string { return "A,B\n" + rows(a, b, "%[2]s,%[3]s\n") + "1.0,1.0\n" },
	func(a, b []string) string { return "term,weight\n" + rows(a, b, "A,%[2]s\nB,%[3]s\n") },
}

func rows(a, b []string, format string) (text string) {
	for i := range a {
		text += fmt.Sprintf(format, i, a[i], b[i])
	}
	return text
}

func TestPrintedWeightsAreReadRightAndEachNumberCounts(t *testing.T) {
	Property(t, 400, func(t *rapid.T) {
		count, print := rapid.IntRange(3, 7).Draw(t, "rows"), Pick(t, printers...)
		var columns [2][]string
		for k := range columns {
			left := 1_000_000
			for i := range count {
				millionths := 2*rapid.IntRange(-200_000, 300_000).Draw(t, "weight") + 1
				if i == count-1 {
					millionths = left
				}
				left -= millionths
				columns[k] = append(columns[k], fmt.Sprintf("%.6f", float64(millionths)/1e6))
			}
		}
		read := func() (weights []string, flagged bool) {
			s, err := scheme.ReadTable(strings.NewReader(print(columns[0], columns[1])))
			if err != nil {
				return []string{err.Error()}, true
			}
			for _, stage := range Must(s.Stages([]string{"A", "B"})) {
				weights = append(weights, fmt.Sprintf("%s %.6f", stage.Term, Must(stage.Weight.Evaluate(nil))))
			}
			return weights, len(s.Warnings()) > 0
		}
		if slices.Contains(slices.Concat(columns[:]...), "0.000000") {
			t.Skip("a zero weight is no stage")
		}
		got, _ := read()
		Equal(t, print(columns[0], columns[1]), strings.Split(strings.TrimSpace(rows(columns[0], columns[1], "A %[2]s\nB %[3]s\n")), "\n"), got)

		columns[Pick(t, 0, 1)][rapid.IntRange(0, count-1).Draw(t, "row")] = "0.123456"
		changed, flagged := read()
		Equal(t, "a changed number shows", true, flagged || !slices.Equal(changed, got))
	})
}

func TestDashesUncertaintiesAndDisabledLines(t *testing.T) {
	for text, warning := range map[string]string{
		"A & B \\\\\n1.5 & 1 \\\\\n--0.5 & 0":             "",
		"A = [1.5 -0.5];\n%{\nB = [3 4];\n%}\nB = [1 0];": "",
		"A,B\n1.5(2),1\n-0.5,0":                           "without the uncertainty",
	} {
		s := Must(scheme.ReadTable(strings.NewReader(text)))
		var weights []float64
		for _, stage := range Must(s.Stages([]string{"A", "B"})) {
			weights = append(weights, Must(stage.Weight.Evaluate(nil)))
		}
		Equal(t, text, []float64{1.5, 1, -0.5}, weights)
		Equal(t, text, true, strings.Contains(fmt.Sprint(s.Warnings()), warning))
	}
	s := Must(scheme.ReadTable(strings.NewReader("0,1\n0.5,1.0\n0.5,0.0")))
	Equal(t, "the header of pandas is flagged", true, strings.Contains(fmt.Sprint(s.Warnings()), "pandas"))
}
