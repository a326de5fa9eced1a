package scheme_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func values(stages []scheme.Stage) (weights []float64) {
	for _, s := range stages {
		value, _ := zero.Complex(bridge.Poly(s.Weight))
		weights = append(weights, real(value))
	}
	return weights
}

func lines(format string, items []string, first int) (text string) {
	for i, item := range items {
		text += fmt.Sprintf(format, first+i, item)
	}
	return text
}

func pairs(format string, a, b []string, missing string) (text string) {
	b = append(slices.Clone(b), missing)
	for i := range a {
		text += fmt.Sprintf(format, a[i], b[i])
	}
	return text
}

// layouts write the weights of the two terms, and all of them in turn.
var layouts = []func(a, b, flat []string) string{
	func(a, b, _ []string) string { return "A,B\n" + pairs("%s,%s\n", a, b, "") },
	func(a, b, _ []string) string { return pairs("%s %s\n", a, b, "0") },
	func(a, b, _ []string) string { return "A," + strings.Join(a, ",") + "\nB," + strings.Join(b, ",") },
	func(a, b, _ []string) string { return strings.Join(a, "\t") + "\n" + strings.Join(b, "\t") },
	func(a, b, _ []string) string {
		return "\\begin{tabular}{ll}\n\\hline\n$a_i$ & $b_i$ \\\\ \\hline\n" + pairs("$%s$ & $%s$ \\\\\n", a, append(b, "0")[:len(a)], "") + "\\end{tabular}\n"
	},
	func(a, b, _ []string) string {
		return "import numpy as np\nc = np.array([" + strings.Join(a, ",\n    ") + "], dtype=float)  # drift\nd = (" + strings.Join(b, ", ") + ",)\n"
	},
	func(a, b, _ []string) string {
		return "static const double a[] = {" + strings.Join(a, ", ") + "}; /* 1990 */\ndouble b[9] = {\n" + strings.Join(b, ",\n") + "\n}; // kicks\n"
	},
	func(a, b, _ []string) string {
		return "% MATLAB\na = [" + strings.Join(a, " ") + "]';\nb = [" + strings.Join(b, " ...\n ") + "];\n"
	},
	func(a, b, _ []string) string {
		return "real(dp), parameter :: a(9) = (/ " + strings.Join(a, "_dp, &\n ") + "_dp /) ! drift\nreal*8 :: b(9) = [" + strings.Join(b, ", ") + "]\n"
	},
	func(a, b, _ []string) string {
		return lines("a%d = convert(T, %s)\n", a, 1) + lines("b%d = big\"%s\"\n", b, 1)
	},
	func(a, b, _ []string) string {
		return lines("      A(%d)=%s\n", a, 1) + lines("      B(%d)=%s\n", b, 1)
	},
	func(a, b, _ []string) string { return lines("c[%d] = %s; ", a, 0) + "\n" + lines("d[%d] = %s; ", b, 0) },
	func(a, b, _ []string) string {
		return lines("$a_{%d} = %s$ \\\\\n", a, 1) + lines("$b_{%d} = %s$ \\\\\n", b, 1)
	},
	func(a, b, _ []string) string {
		return `{"a": [` + strings.Join(a, ", ") + `], "b": [` + strings.Join(b, ", ") + "]}"
	},
	func(_, _, flat []string) string { return "[" + strings.Join(flat, ", ") + "]" },
	func(_, _, flat []string) string { return "Table 3\n" + strings.Join(flat, "\n") },
}

func TestEveryLayoutReadsBackEqualOrRefused(t *testing.T) {
	read, cases, catalogue := 0, 0, slices.DeleteFunc(scheme.Catalogue(), func(e scheme.Entry) bool { return e.Terms != nil })
	Property(t, 600, func(t *rapid.T) {
		entry := Pick(t, catalogue...)
		stages := Must(Must(scheme.Parse(entry.Name)).Stages([]string{"A", "B"}))
		want := values(stages)
		if len(want) > 60 || slices.ContainsFunc(stages, func(s scheme.Stage) bool { return len(s.Term) > 1 || bridge.Poly(s.Weight).IsComplex() }) {
			return
		}
		given, reader := want, scheme.Reader{}
		layout, format := Pick(t, layouts...), Pick(t, "%.15f", "%.16e", "%.14g")
		if len(want)%2 == 1 && entry.Order%2 == 0 && rapid.Bool().Draw(t, "half") {
			given, reader.Mirror = want[:len(want)/2+1], true
		}
		if len(want) > 3 && math.Abs(want[1]-2*want[0]) < 1e-14 && math.Abs(want[1]+want[3]-2*want[2]) < 1e-14 && rapid.Bool().Draw(t, "Strang steps") {
			layout = func(_, b, _ []string) string {
				return Pick(t, "w\n"+strings.Join(b, "\n"), "w = ["+strings.Join(b, ", ")+"]", lines("w%d = %s\n", b, 1))
			}
		}
		var halves [2][]string
		var flat []string
		for i, w := range given {
			flat = append(flat, fmt.Sprintf(format, w))
			halves[i%2] = append(halves[i%2], flat[i])
		}
		file := layout(halves[0], halves[1], flat)
		cases++
		s, err := reader.ReadTable(strings.NewReader(file))
		if err != nil {
			return
		}
		read++
		got := values(Must(s.Stages([]string{"A", "B"})))
		if !slices.EqualFunc(want, got, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Fatalf("%s in\n%s\nis read as %s: %v", entry.Name, file, s.Reading(), got)
		}
	})
	if read < cases*95/100 {
		t.Errorf("only %d of %d files were read", read, cases)
	}
}
