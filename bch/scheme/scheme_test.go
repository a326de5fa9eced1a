package scheme_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/bchcalc/bchcalc/bch/scheme"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func list(s scheme.Scheme, terms ...string) string {
	return strings.Trim(fmt.Sprint(Must(s.Stages(terms))), "[]")
}

func TestStageLists(t *testing.T) {
	for text, want := range map[string]string{
		"strang":                             "D(1/2) V(1/2) K V(1/2) D(1/2)", // eq:strang
		"Lie_Trotter":                        "D V K",
		"lie-trotter(1/2) lie-trotter'(1/2)": "D(1/2) V(1/2) K V(1/2) D(1/2)",
		"adjoint(K V(2))(1/2)":               "V K(1/2)",
		"K ∘ V ∘ D":                          "D V K",
		"(K V)(0.5), D":                      "K(1/2) V(1/2) D",
		"K (1/2) V(0) K(1/2) V(1-2a)":        "K V(-2*a + 1)",
		"K(2^(1/3))V":                        "K(2^(1/3)) V",
	} {
		Equal(t, text, want, list(Must(scheme.Parse(text)), "D", "V", "K"))
	}
	Equal(t, "Ruth's table", "V(7/24) K(2/3) V(3/4) K(-2/3) V(-1/24) K", list(Must(scheme.Parse("ruth3")), "V", "K"))
	Equal(t, "adjoint", "K V D", list(scheme.LieTrotter().Adjoint(), "D", "V", "K"))
	Equal(t, "PEFRL starts with a drift", "K(0.1786178958448091)", strings.Fields(list(Must(scheme.Parse("pefrl")), "V", "K"))[0])
}

func TestWeightAndTermInOneWord(t *testing.T) {
	for _, text := range []string{
		"exp(hA/2) exp(hB) exp(hA/2)", "exp(0.5hA)*exp(h*B)*exp(hA/2)", "exp(dtA/2)exp(dtB)exp(dtA/2)",
		"expm(-ihA/2) @ expm(-ihB) @ expm(-ihA/2)", "exp(tA/2) exp(tB) exp(tA/2)", "exp(a1tauA) exp(tau_B) exp(a1tauA)",
	} {
		Equal(t, text, "A(1/2) B A(1/2)", list(Must(scheme.Parse(text, "a1=1/2")), "A", "B"))
	}
	Equal(t, "numbered terms", "H2 H1", list(Must(scheme.Parse("exp(hH1) exp(hH2)")), "H1", "H2"))
	Equal(t, "a parameter beside a term", "B A(wA)", list(Must(scheme.Parse("exp(wA*A) exp(B)")), "A", "B"))
	_, err := scheme.Parse("exp(hA*hB)")
	Fails(t, "two such words", err, "an exponent is one term")
}

func TestBadStageLists(t *testing.T) {
	for text, says := range map[string]string{
		"strnag": "did you mean strang?", "K X": "column 3: unknown term or scheme X", "k V": "did you mean K?", "K(1/2": "never closed", "K(1/0)": "division by zero",
		"K(x)": "x is a coordinate", "K(a(1-b))": "unknown function", "K V ∘ D": "use one of them", "K*V": "separate stages", "": "expected a term", "K(0,5)": "decimal with a point",
		"suzuki100": "limit", strings.Repeat("(", 50_000): "nesting exceeds", strings.Repeat("K V ", 150_000): "limit of 200000 stages",
	} {
		s, err := scheme.Parse(text)
		if err == nil {
			_, err = s.Stages([]string{"D", "V", "K"})
		}
		Fails(t, fmt.Sprintf("%.20q", text), err, says)
	}
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	const clean = "A,B\n0.25,-0.001\n0.5,1.5\n0.25,\n"
	for name, file := range map[string]string{
		"clean":                clean,
		"BOM and CRLF":         "\ufeff" + strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                   strings.ReplaceAll(clean, "\n", "\r"),
		"UTF-16":               Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
		"UTF-16, no mark":      Must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)),
		"Windows-1252":         Must(charmap.Windows1252.NewEncoder().String("Poids du schéma\nA,B\n0.25,–0.001\n0.5,1.5\n0.25,\n")),
		"semicolons":           "sep=;\nA;B\n0,25;-0,001\n0,5;1,5\n0,25;\n",
		"quoted commas":        "\"A\",\"B\"\n\"0,25\",\"-0,001\"\n\"0,5\",\"1,5\"\n\"0,25\",\"\"\n",
		"tabs":                 strings.ReplaceAll(clean, ",", "\t"),
		"spaces":               "A     B\n0.25  -0.001\n0.5   1.5\n0.25\n",
		"padded":               " A , B \n 0.25 ,\u00a0-0.001\n0.5, 1.5,,\n0.25\n",
		"title":                "Table 2, from 1990\nMy weights\n\n" + clean,
		"empty rows":           "\n,\nA,B\n\n0.25,-0.001\n,\n0.5,\n,1.5\n0.25,0 # the end\n\n",
		"other numbers":        "A,B\n1/4,−1.0D-3\n.5,3/2\n2.5E-01,\n",
		"row numbers":          ",A,B\n0,0.25,-0.001\n1,0.5,1.5\n2,0.25,\n",
		"C macros":             "#define A1 0.25\n#define A2 (1 - 2*(A1)) // the middle\n#define A3 A1\n#define B1 -.001\n#define B2 1.5\n",
		"a macro as a comment": "#define A1 7\n" + clean,
		"fenced":               "```csv\n" + clean + "```\n",
		"comments":             "### Weights, final\n#NOTE: checked!\n" + clean + "#####\n",
		"Markdown":             "| A | B |\n|---|---|\n| 0.25 | -0.001 |\n| 0.5 | 1.5 |\n| 0.25 | |\n",
	} {
		s, err := scheme.ReadTable(strings.NewReader(file))
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		Equal(t, name, "A(1/4) B(-1/1000) A(1/2) B(3/2) A(1/4)", list(s, "A", "B"))
	}
}

func TestAmbiguousTablesNameTheLine(t *testing.T) {
	for file, says := range map[string]string{
		"A,B\n0,5,1,0\n":                          "line 2, column 1: 4 cells stand under a header of 2; with decimal commas",
		"A;B\n0.5;1\n1,500;0\n":                   "line 3, column 1: the table uses both the point and the comma",
		"A B\n0.5 1\n    0.5\n":                   "line 3, column 5: with spaces between cells it is not clear",
		"0.25,0.75,0\n0.5,0,0.5\n0.25,0.25,0.5\n": "line 1, column 1: the terms may be the columns or the rows",
		"w\n0.3\n0.4\n":                           "as Strang steps they must sum to 1, and as the stages of two terms in turn to 2",
		"[1.35120719, -1.70241438]":               "give scheme.Reader.Mirror",
		"a = [1, 0, 0]\nb = [1]\n":                "line 2, column 1: this list has 1 weights and another has 3",
		"a1 = 0.5\na3 = 0.5\n":                    "without a gap",
		"a = [0.5, 0.5]\na = [1.0, 0]\n":          "line 2, column 1: a is assigned twice",
		"a = [0.25]*2\nb = [1.0, 0]\n":            "line 1, column 5: Python repeats this list",
		"a = [0.5, 0.5] + 1\nb = [1.0]\n":         "line 1, column 5: an array may only be multiplied",
		"a = flip([0.25, 0.75])\nb = [1.0]\n":     "line 1, column 5: this is neither a number nor",
		"a = [0.5, 0.5]\nb = [1.0]\na[0] = 1\n":   "line 3, column 1: this changes an element of a",
		"A,B,Note\n0.5,1,(a\n0.5,0,b)\n":          "line 2, column 7: this bracket is closed in a later row",
		"A,B\n0.5,1\n0.5,n/a\n":                   `line 3, column 5: "n/a" is not a number`,
		"A,B\nNaN,1\n0.5,0\n":                     `line 2, column 1: "NaN" is not a number`,
		"A,Note,B\n0.5,see #2,1\n0.5,,0\n":        "line 2, column 1: a comment seems to hide",
		"A,B\n0.5x,1\n":                           `line 2, column 1: "0.5x" is not a number`,
		"A,B\n1/2/2026,1\n":                       "line 2, column 1: this looks like a date",
		"A,B\n(0.5),1\n":                          "line 2, column 1: brackets may mean a negative number",
		"A,B\na,b\n0.5,1\n":                       "line 2, column 1: this line and the one above both look like the header",
		"A,,B\n0.5,7,1\n":                         "line 2, column 5: this column has no term",
		"A,B\n0.5,#DIV/0!\n0.5,0\n":               `line 2, column 5: "#DIV/0!" is a spreadsheet's error`,
		"A,B\n0.5,1\n#N/A,0\n":                    `line 3, column 1: "#N/A" is a spreadsheet's error`,
		"A;B\n0,5;#WERT!\n":                       `line 2, column 5: "#WERT!" is a spreadsheet's error`,
		"A,B\n0.5,####\n0.5,1\n":                  `line 2, column 5: "####" is a spreadsheet's error`,
		"A,B\n0.5,\n0.5,\n":                       "line 1, column 3: the term B has no weights",
		"A,B\n":                                   "no weights follow",
		"":                                        "no table",
		"PK\x03\x04\x14\x00abcdefg":               "not a text file",
	} {
		_, err := scheme.ReadTable(strings.NewReader(file))
		Fails(t, fmt.Sprintf("%q", file), err, says)
	}
}

func TestProgramsAreReadWhole(t *testing.T) {
	for _, file := range []string{
		"A = [1 3]/4\nB = [1 1]/2",
		"A = 0.25*[1; 3]\nB = [1, 1]';\nB = B/2;",
		"A = np.array([1, 3])/4\nB = np.array([1., 1.])\nB *= 0.5",
		"c = [1, 3]\nA = c/4\nB = [0.5, 0.5]",
		"A, B = [0.25, 0.75], [0.5, 0.5]",
		"A:\n  - 0.25\n  - 0.75\nB:\n- 0.5\n- 0.5",
		"{'A': [0.25, 0.75], 'B': ['1/2', '1/2']}",
		"[0.25 0.5; 0.75 0.5]",
		"A = zeros(n)\nA[0] = 0.25\nA[1] = 1 - A[0]\nB = zeros(2)\nB[0] = B[1] = 0.5",
		"real(8) :: A(2) = [0.25d0, 0.75d0], B(2) = [0.5d0, 0.5d0]",
		"float A[] = {1.0f/4.0f, 0.75f}, B[] = {0.5f, 0.5f};",
		"def weights():\n    q = 1/4\n    A = [q, 1 - q]\n    B = [2*q, 2*q]\n    return A, B",
		"Weights for n = 2\nA₁ = 0.25\nA₂ = 0.75\nB₁ = B₂ = 0.5",
		"__constant__ scalar A[2] = {0.25, 0.75};\nthis->B = std::vector<double>{0.5, 0.5};",
		"p.A = tf.constant([1, 3])/4\nglobal B = SVector{2}(0.5, 0.5)",
		"| 0.25 | 0.5 |\n| 0.75 | 0.5 |",
		"% a stage list\nA(1/4) B(1/2) /* and */ A(3/4) B(1/2)",
	} {
		s, err := scheme.ReadTable(strings.NewReader(file))
		if err != nil {
			t.Errorf("%q: %v", file, err)
			continue
		}
		Equal(t, file, "A(1/4) B(1/2) A(3/4) B(1/2)", list(s, "A", "B"))
		Equal(t, file, "", strings.Join(s.Warnings(), ""))
	}
}

func TestWhatIsLeftOutIsNamed(t *testing.T) {
	const arrays = "A = [0.25, 0.75]\nB = [0.5, 0.5]\n"
	for file, says := range map[string]string{
		arrays + "h = 0.1\norder = 2":     "without h and order",
		arrays + "x += h*v":               "without x",
		arrays + "A.reverse()":            "line 3, column 1: this is no assignment",
		"a1 = 0.5 % 1\na2 = 0.5\nb1 = 1":  "line 1, column 10: % is read as the start of a comment",
		"0.25\nw\n0.5\n0.5":               "line 1, column 1: this line is read as a title",
		"A,B\n0.5,1\n0.5,0\nSum,1,2":      "the row of totals has 2 where the weights above sum to 1",
		"w = zeros(3)\nw[1] = w[2] = 0.5": "w has 3 elements, and is read as just the 2",
		"A,B\n1/2sqrt(1),1\n0.5,0":        "line 2, column",
	} {
		s := Must(scheme.ReadTable(strings.NewReader(file)))
		if said := fmt.Sprint(s.Reading(), s.Warnings()); !strings.Contains(said, says) {
			t.Errorf("%q is read as %s; want a word on %q", file, said, says)
		}
	}
}

func checkStages(t *testing.T, s scheme.Scheme, err error) {
	if err != nil {
		Equal(t, "the error is empty", false, err.Error() == "")
		return
	}
	stages, _ := s.Stages(append(s.Terms(), "Last"))
	for i := 1; i < len(stages); i++ {
		Equal(t, "neighbours share a term", false, stages[i].Term == stages[i-1].Term)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"V(a) K(1/2) V(1-2a)", "adjoint(strang(0.1234))' ∘ K", "(K V)(2^(1/3)) suzuki4*"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) > 100 {
			t.Skip()
		}
		s, err := scheme.Parse(text)
		checkStages(t, s, err)
	})
}

func FuzzReadTable(f *testing.F) {
	for _, seed := range []string{"A,B\n0.5,1\n", "t\nA;B\r\n0,5;\"1D-3\"", "\xff\xfeA\x00\n\x001\x00", "i A B\n1 2 3\n2 4",
		"a = np.array([1, 1])/2\nb[0] = 1", "w = zeros(n); w(1) = 1 % x", "a:\n- 1\nb: [[1]]", "# A B\n1 1\nSum 1 1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		if len(file) > 200 {
			t.Skip()
		}
		s, err := scheme.ReadTable(strings.NewReader(file))
		checkStages(t, s, err)
	})
}

func ExampleParse() {
	s, _ := scheme.Parse("lie-trotter(1/2) adjoint(lie-trotter)(1/2)")
	fmt.Println(s.Stages([]string{"A", "B"}))
	// Output: [A(1/2) B A(1/2)] <nil>
}
