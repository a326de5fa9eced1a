package source_test

import (
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func shape(v source.Value) string {
	if !v.IsArray() {
		return strings.ReplaceAll(v.Formula.String(), " ", "")
	}
	var items []string
	for _, item := range v.Items {
		items = append(items, shape(item))
	}
	return "[" + strings.Join(items, " ") + "]"
}

func dataOf(text string) (_ string, err error) {
	defer fault.Catch(&err)
	var data []string
	for _, d := range source.Read(text).Tokens.Data() {
		data = append(data, d.Name+"="+shape(d.Value))
	}
	return strings.Join(data, "; "), nil
}

func TestArraysOfEveryLanguage(t *testing.T) {
	for text, want := range map[string]string{
		"b = [1 1]/2":                          "b=[(1)/2 (1)/2]",
		"b = 0.5*[1 -1]'":                      "b=[0.5*(1) 0.5*(-1)]",
		"b = [1, 3]; b /= 4":                   "b=[(1)/(4) (3)/(4)]",
		"A = [0 0; 1 - 2 0]'":                  "A=[[0 1-2] [0 0]]",
		"A = [0 0\n     1 0]  % the matrix":    "A=[[0 0] [1 0]]",
		"a = [1 ...\n 2];":                     "a=[1 2]",
		"[[1 2]\n [3 4]]":                      "=[[1 2] [3 4]]",
		"a = 1\n%{\n%{\nb = 2\n%}\nc = 3\n%}":  "a=1",
		"a = #= 2 #= 3 =#\n =# 1":              "a=1",
		"#=====\na = 1\n#=====\nb = 2":         "a=1; b=2",
		"#ifndef W\n#define W\na = 1\n#endif":  "a=1",
		"a = 1 &\n & - 2":                      "a=1-2",
		"$a = [--0.5, 1]$":                     "a=[-0.5 1]",
		"a, b = 1, 2":                          "a=1; b=2",
		"a: [0.5, 0.5]":                        "a=[0.5 0.5]",
		`{"a": [1], "b": [[2, "1/3"]]}`:        "a=[1]; b=[[2 (1/3)]]",
		"a <- c(1, 2)":                         "a=[1 2]",
		"a := []float64{1, 2,\n}":              "a=[1 2]",
		"let a: [f64; 2] = [1., 2.];":          "a=[1. 2.]",
		"const A = Rational{Int}[1//2, 1]":     "A=[1//2 1]",
		"a = map(T, [1, 2]) ./ 3":              "a=[(1)/3 (2)/3]",
		"a1 = convert(T, 0.5); a2 = a1":        "a1=(0.5); a2=a1",
		"A(1)=0.5\nA(2)=1-A(1)":                "A_1=0.5; A_2=1-A_1",
		"#define R 1.25\nx = R":                "R=1.25; x=R",
		"A = np.zeros((2, 1))\nA[1, 0] = 1":    "A=[[0] [0]]; A_1_0=1",
		`$a_{1} &= \frac{1}{2}$, \quad b = 1.`: `a_1=\frac{1}{2}; b=1.`,

		"import numpy as np\nc = np.array([1,\n  2], dtype=float)  # drift": "c=[1 2]",
		"static const double a[2][2] = {{0}, {1, 0}}; /* 1990 */ // kicks":  "a=[[0] [1 0]]",
		"std::array<double, 2> a = {1, 2};":                                 "a=[1 2]",
		"real(dp), parameter :: a(2) = (/ 1_dp, &\n 2_dp /) ! drift":        "a=[1_dp 2_dp]",
		`A = \frac{1}{2}\begin{pmatrix} & 0 \\ 1 & 0 \end{pmatrix}`:         `A=[[\frac{1}{2}(0) \frac{1}{2}(0)] [\frac{1}{2}(1) \frac{1}{2}(0)]]`,
	} {
		got, err := dataOf(text)
		Equal(t, text, nil, err)
		Equal(t, text, want, got)
	}
}

func TestWhatHasNoOneReadingIsRefusedAtItsPlace(t *testing.T) {
	for text, want := range map[string]string{
		"b = [0.5]*2":                "column 5: Python repeats",
		"b = [1 1] + 2":              "column 5: an array may only be multiplied",
		"b = 1/[1 1]":                "an array may only be multiplied",
		"a = 1\na = 2":               "line 2, column 1: a is assigned twice",
		"#if 0\na = 1\n#endif":       "line 1, column 1: the preprocessor",
		"#define S(x) x*x\na = S(2)": "line 2, column 5: a macro",
		"a = [1,,2]":                 "nothing stands before",
		"a = 1 /* so":                "column 7: this comment is never closed",
		"1,#DIV/0!,2":                "spreadsheet's error",
		"a[i] = 1":                   "an index that is a whole number",
		"a = [1 2; 3]'":              "different lengths",
		"a = zeros(99999)":           "at most",
	} {
		_, err := dataOf(text)
		Fails(t, text, err, want)
	}
}

func TestACommentMarkThatCouldBeAnOperator(t *testing.T) {
	type reading struct {
		Text     string
		Warnings int
	}
	for text, want := range map[string]reading{
		"x = (x + h) % 1":       {"x = (x + h) % 1", 0},
		"x = x % L":             {"x = x", 1},
		"x = x + h % the drift": {"x = x + h", 0},
		"x = x + h; % 1":        {"x = x + h;", 0},
		"x = h*1//2":            {"x = h*1//2", 0},
		"x = h // n":            {"x = h", 1},
		"50%,3!":                {"50%,3!", 0},
	} {
		document := source.Read(text)
		Equal(t, text, want, reading{document.Tokens.String(), len(document.Warnings)})
	}
}

func TestArithmeticThatALanguageDoesOtherwiseIsFlagged(t *testing.T) {
	for text, want := range map[string]int{
		"double w = pow(2.0, 1/3);": 1, "real(8) :: a(1) = (/ 1/2 /)": 1,
		"double w = h*1/2 + 1./3 + 4/2;": 0, "w = 1/3": 0,
		"x = 2^3^2;": 1, "x = 2^3^2": 0, "--0.5": 1, "1--0.5": 0,
	} {
		Equal(t, text, want, len(source.Read(text).Warnings))
	}
}

func TestAFormulaKeepsItsPlaces(t *testing.T) {
	statements := source.Read("a = 1\nb = convert(T, /* why */ 2*y) + ?").Tokens.Statements()
	err := fault.Try(func() { statements[1].Value.WithoutCasts().Parse(syntax.Dialect{}) })
	Fails(t, "the place", err, "line 2, column 33: unexpected character")
	node, _ := statements[1].Value[:2].WithoutCasts().Parse(syntax.Dialect{})
	Equal(t, "the place of y", "y", node.Args[1].Place.Marked())
}

func TestTablesAsTheyAreSaved(t *testing.T) {
	for _, text := range []string{
		"Table 3\na,b\n0.5,1\n\n,\n-0.25,2", "sep=;\na;b\n0,5;1\n-0,25;2", "a\tb\n0,5\t1\n-0,25\t2", "a b\n0.5  1\n-0.25 2",
		"a,b\n\"0,5\",\"1\"\n\"-0,25\",2", "a | b\n--|--\n0.5 | 1\n-0.25 | 2",
		"\\begin{tabular}{ll}\\hline\n$a$ & $b$ \\\\ \\hline\n0.5 & 1 \\\\[2pt]\n-0.25 & 2\n\\end{tabular}",
	} {
		table := source.Read(text).Tokens.Table()
		var cells []string
		for _, row := range append(table.Above[len(table.Above)-1:], table.Rows...) {
			for _, cell := range row.Cells {
				cells = append(cells, cell.String())
			}
		}
		Equal(t, text, "a b 0.5 1 -0.25 2", strings.Join(cells, " "))
	}
}

func FuzzRead(f *testing.F) {
	for _, text := range []string{
		"a = np.array([[1, 2], [3, 4]])/2; a[0][1] = T(1)", "Title\na;b\n0,5;\"1\"", "def f(x, h=1):\n  return x, [1]",
		`A = \begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}' % so`, "real(8) :: a(2) = (/ 1d0, &\n 2 /) ! so", `{"a": [1]}`,
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, use := range []func(source.Tokens){
			func(ts source.Tokens) { ts.Data() }, func(ts source.Tokens) { ts.Table() }, func(ts source.Tokens) { ts.Value() },
			func(ts source.Tokens) { ts.WithoutCasts().Parse(syntax.Dialect{Literals: true}) },
		} {
			if err := fault.Try(func() { use(source.Read(text).Tokens) }); err != nil && err.Error() == "" {
				t.Errorf("%q has an empty error", text)
			}
		}
	})
}
