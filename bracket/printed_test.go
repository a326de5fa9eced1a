package bracket_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bracket"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// pauliSum holds the coefficient of each string.
type pauliSum = map[string]float64

// readOperator fails on a sum with parameters too.
func readOperator(text string) (sum pauliSum, warnings string, err error) {
	collect := bracket.OnWarning(func(warning string) { warnings += warning + "\n" })
	system, err := bracket.NewOperators([]string{"A=" + text}, collect)
	if err != nil {
		return nil, warnings, err
	}
	sum = pauliSum{}
	for _, part := range system.Parts(system.Hamiltonian()) {
		if sum[part.Label], err = part.Expr.Evaluate(nil); err != nil {
			return nil, warnings, err
		}
	}
	return sum, warnings, nil
}

// The files are written by testdata/printed.py, which runs the libraries.
func TestPrintoutsOfLibraries(t *testing.T) {
	const rounding = 1e-14
	paths := Must(filepath.Glob("testdata/printed/*.txt"))
	Equal(t, "there are printouts", true, len(paths) > 0)
	for _, path := range paths {
		name, form, _ := strings.Cut(strings.TrimSuffix(path, ".txt"), ".")
		var want pauliSum
		Equal(t, name, nil, json.Unmarshal(Must(os.ReadFile(name+".json")), &want))
		got, warnings, err := readOperator(string(Must(os.ReadFile(path))))
		Equal(t, path, nil, err)
		Equal(t, path+" is flagged", form == "rounded", strings.Contains(warnings, "three places and drops the terms"))
		if form != "rounded" {
			maps.DeleteFunc(got, func(_ string, c float64) bool { return -rounding < c && c < rounding })
			Equal(t, path, want, got, cmpopts.EquateApprox(0, rounding))
		}
	}
}

func TestNotationsOfOperators(t *testing.T) {
	hop := pauliSum{"X0 X1": 0.5, "Y0 Y1": 0.5}
	hops := pauliSum{"X0 X1": 0.5, "Y0 Y1": 0.5, "X1 X2": 0.5, "Y1 Y2": 0.5}
	for _, c := range []struct {
		text    string
		want    pauliSum
		warning string
	}{
		{"(I^Z) + 0.5*(X^Y)", pauliSum{"Z0": 1, "Y0 X1": 0.5}, "the last letter is qubit 0"},
		{"XX + 0.5", pauliSum{"X0 X1": 1, "": 0.5}, "Qiskit's order"},
		{"XI 0.5 IZ -2", pauliSum{"X1": 0.5, "Z0": -2}, "Qiskit's order"},
		{"Ising\nlabel,coeff,note\nXX,0.5,a bond\nIZ,1,\nTotal,1.5", pauliSum{"X0 X1": 0.5, "Z0": 1}, "Qiskit's order"},
		{"-3 + 1 [X0] +\n5 - 2 [Z1]", pauliSum{"X0": -2, "Z1": 3}, ""},
		{"5 - 2 [Z1]", pauliSum{"Z1": 3}, "all of 5 - 2 is read as the coefficient"},
		{"X0 - 2 [Z1]", pauliSum{"X0": 1, "Z1": -2}, ""},
		{`X_0 + Z_1 \qquad (3)`, pauliSum{"X0": 1, "Z1": 1}, ""},
		{"X0 + Z1  (3)", pauliSum{"X0": 1, "Z1": 1}, "the number of the equation"},
		{"SparsePauliOp(['XI', 'IZ'], [1, 4]) * 0.5", pauliSum{"X1": 0.5, "Z0": 2}, "Qiskit's order"},
		{"QubitOperator('X0 Y1', 0.5) - 2*QubitOperator('Z0')", pauliSum{"X0 Y1": 0.5, "Z0": -2}, ""},
		{"FermionOperator('0^ 1') + FermionOperator('1^ 0', 1)", hop, ""},
		{`\sigma_x^1 \sigma_z^{(2)} + \frac 32 Z_0`, pauliSum{"X1 Z2": 1, "Z0": 1.5}, ""},
		{"Z0 -0.5", pauliSum{"Z0": 1, "": -0.5}, ""},
		{"0.25 * I\n+ 0.5 * X(0) @ Y(1)", pauliSum{"": 0.25, "X0 Y1": 0.5}, ""},
		{"0.5 * I([0, 1, 2, 3]) + -0.25 * Z(0) + I()", pauliSum{"": 1.5, "Z0": -0.25}, ""},
		{"(I - Z0)/2", pauliSum{"": 0.5, "Z0": -0.5}, ""},
		{`X('b') @ Y("a") + 2 * Z(0)`, pauliSum{"Y1 X2": 1, "Z0": 2}, "a is qubit 1, b is qubit 2"},
		{"H = X0 + 2 Z0", pauliSum{"X0": 1, "Z0": 2}, ""},
		{`$\hat H = \sigma^x_0 \sigma^x_1 + 2\sigma_0^z + \hat\sigma^{y}_{2}$`,
			pauliSum{"X0 X1": 1, "Z0": 2, "Y2": 1}, ""},
		{`\sum_{j=0}^{1} \sigma^z_j \sigma^{x}_{j+1}`, pauliSum{"Z0 X1": 1, "Z1 X2": 1}, ""},
		{`\sum_{j=0}^{1} Z(j) X(j+1)`, pauliSum{"Z0 X1": 1, "Z1 X2": 1}, ""},
		{`c_0^\dagger c_1 + c^\dagger_1 c_0`, hop, ""},
		{`c₀†c₁ + H.c.`, hop, ""},
		{`a_0^\dagger a_1 + h.c.`, hop, "not as a boson's"},
		{`\sum_{j=0}^{1} (c_j^\dagger c_{j+1} + \text{h.c.})`, hops, ""},
		{`\sum_{j=0}^{1} \hat c^{\dagger}_{j+1} \hat c_j + h.c.`, hops, ""},
		{`c_0^\dagger c_0 + 4 n_0 n_1`, pauliSum{"": 1.5, "Z0": -1.5, "Z1": -1, "Z0 Z1": 1}, ""},
		{"(1+1e-16j) [0^ 1] +\n(1+1e-16j) [1^ 0]", hop, "its Hermitian part is taken"},
	} {
		got, warnings, err := readOperator(c.text)
		Equal(t, c.text, nil, err)
		Equal(t, c.text, c.want, got)
		isAsWarned := strings.Contains(warnings, c.warning) && (warnings == "") == (c.warning == "")
		Equal(t, c.text+" warns "+warnings, true, isAsWarned)
	}
}

func TestOperatorsAreRefusedAtThePlace(t *testing.T) {
	for text, says := range map[string]string{
		"0.5 [0^ 1] +\n0.5000001 [1^ 0]":      "not Hermitian",
		"[[0 1]\n [1 0]]":                     "this is a matrix",
		"X0 + sqrt(-1)*Z0/10^15":              "not Hermitian",
		"1e20 + X0 + 1e-3j*Z0":                "not Hermitian",
		"(1 + I)*X0":                          "column 6: I is no coupling",
		"I*X0*Y0":                             "column 1: I is no coupling",
		"g = 2\ng*X0":                         "line 1, column 3",
		"X*Z":                                 "labels are not multiplied",
		"[('XX', 1),\n ('ZQ', 1)]":            "line 2, column 2: expected a Pauli string",
		"[('XX', 1),\n ('Z', 1)]":             "line 2, column 4: the labels XX and Z have different lengths",
		"[('XX', 1)]*2":                       "column 1: expected a Pauli string",
		"[('XX', [0, 3], 1)], num_qubits=3":   "column 22: the list acts on a qubit beyond",
		"[('XX', [0], 1)]":                    "column 9: this entry has 2 letters and 1 qubits",
		"SparsePauliOp(['X', 'Z'], [1])":      "there are 2 labels",
		"label,coeff\nXX,NaN\nZZ,1":           "line 2, column 1: each row of the table",
		"XX,0,5":                              "each row of the table",
		"label,coeff\nXX,0.5\nZZ,none":        "line 3, column 1: each row of the table",
		"label;coeff\nXX;(0.5)":               "line 2, column 4: the brackets",
		"0.5 * X(0) +\n0.5 * Z(0.5)":          "line 2, column 9: a qubit is",
		"0.5 [X0] +\n(1+0j) [Z0] ?":           "line 2, column 13",
		`S^z_0 S^z_1`:                         "a spin of one half",
		`b_0^\dagger b_0`:                     "only a fermion operator",
		`c_{0\uparrow}^\dagger c_{0\uparrow}`: "give spins modes of their own",
		`n_0 + c_0^\dagger c_1 + h.c.`:        "column 25: a summand before h.c. is Hermitian",
	} {
		_, _, err := readOperator(text)
		Fails(t, text, err, says)
	}
}

// style says how a sum of Pauli strings is printed. A row is formatted with its number, its coefficient, its string,
// and for a sparse list its letters and its qubits. A style without a letter has labels.
type style struct{ header, before, row, between, after, letter, times string }

var styles = []style{
	{"", "", "(%[2]v+0j) [%[3]s]", " +\n", "", "%c%d", " "},
	{"", "", "%[2]v %[3]s", "\n", "\n", "%c%d", " "},
	{"H = ", "", "%+[2]g %[3]s", " ", "", `\sigma^%c_%d`, " "},
	{"", "(\n", "    %[2]v * (%[3]s)", "\n  + ", "\n)", "%c(%d)", " @ "},
	{"", "", "%[2]v * %[3]s", " + ", "", "qml.Pauli%c(wires=[%d])", " @ "},
	{"", "", "%+.4[2]f*%[3]s", "", "", "%c(q(%d))", "*"},
	{"", "cirq.PauliSum(cirq.LinearDict({", "frozenset({%[3]s}): %[2]v", ", ", "}))",
		"(cirq.LineQubit(%[2]d), cirq.%[1]c)", ", "},
	{"", "SparsePauliOp.from_list([", "('%[3]s', %[2]v)", ", ", "])", "", ""},
	{"", "[", "('%[4]s', [%[5]s], np.float64(%[2]v))", ", ", "]", "", ""},
	{"", "{", `"%[3]s": %[2]v`, ", ", "}", "", ""},
	{"", "", "%[2]v * %[3]s", "\n+ ", "", "", ""},
	{",label,coeff\n", "", "%[1]d,%[3]s,%[2]v", "\n", "\n", "", ""},
	{"  label  coeff\n", "", "%[1]d   %[3]s   %[2]v", "\n", "", "", ""},
	{"coefficient;string\n", "", "%[2]v;%[3]s", "\n", "", "%c%d", " "},
}

// printSum returns a random sum, and its text below the header.
func printSum(t *rapid.T, s style) (sum pauliSum, text string) {
	sum = pauliSum{}
	var rows []string
	labels := rapid.SliceOfNDistinct(rapid.StringMatching(`[IXYZ]{2}[XYZ]`), 2, 5, rapid.ID).Draw(t, "labels")
	for i, label := range labels {
		coefficient := float64(2*rapid.IntRange(-20, 20).Draw(t, "eighths")+1) / 8
		var plain, styled, letters, sites []string
		for site := range label {
			if letter := label[len(label)-1-site]; letter != 'I' {
				plain = append(plain, fmt.Sprintf("%c%d", letter, site))
				styled = append(styled, fmt.Sprintf(s.letter, letter, site))
				letters, sites = append(letters, string(letter)), append(sites, fmt.Sprint(site))
			}
		}
		if s.letter != "" {
			label = strings.Join(styled, s.times)
		}
		sum[strings.Join(plain, " ")] = coefficient
		row := fmt.Sprintf(s.row, i, coefficient, label, strings.Join(letters, ""), strings.Join(sites, ", "))
		rows = append(rows, row)
	}
	return sum, s.before + strings.Join(rows, s.between) + s.after
}

var token = regexp.MustCompile(`\d+\.\d+|\d+j|\\?\w+|\S`)

func TestPrintedOperatorsAreReadBackAndEachTokenCounts(t *testing.T) {
	Property(t, 2000, func(t *rapid.T) {
		s := Pick(t, styles...)
		want, text := printSum(t, s)
		got, warnings, err := readOperator(s.header + text)
		Equal(t, text, nil, err)
		Equal(t, text, want, got)

		span := Pick(t, token.FindAllStringIndex(text, -1)...)
		before, old, after := text[:span[0]], text[span[0]:span[1]], text[span[1]:]
		other := Pick(t, "7", "0.3", "Y4", "ZZZ", "w", "-", "/", "^", "(", ")", "]", "=", ":", "'", "%", "!", "?")
		changed := before + Pick(t, other+" "+old, other, "") + after
		// Some changes keep the meaning: a factor or a sign of zero, a space for a separator or for * or +,
		// a comment that holds only the + between two lines, and a name for the whole.
		isSignOfZero := other == "-" && (old == "0" || strings.HasPrefix(after, "0j"))
		isAtZero := isSignOfZero || old == "0j" || strings.HasSuffix(before, "0j")
		isOptional := slices.Contains([]string{"+", "*", "@", ",", ";"}, old) && changed == before+after
		isComment := old == "+" && strings.HasPrefix(after, "\n") && (other == "%" || other == "!")
		if changed == text || isAtZero || isOptional || isComment || strings.HasPrefix(changed, "SparsePauliOp=") {
			return
		}
		got, newWarnings, err := readOperator(s.header + changed)
		isUnseen := err == nil && maps.Equal(want, got) && newWarnings == warnings
		Equal(t, fmt.Sprintf("%q is read as %q", changed, text), false, isUnseen)
	})
}

func TestFieldsAndBracketsKeepTheirPlaces(t *testing.T) {
	system := Must(bracket.NewFields([]string{"A: u ' = v; v ' = 1 # a drift\nB:\n\\dot{u} = (u +\n v); dv/dt = 0"}))
	Equal(t, "terms", []string{"A", "B"}, system.Names())
	Equal(t, "coordinates", []string{"u", "v"}, system.Coordinates())
	_, err := bracket.NewFields([]string{"A: u' = v\nB: v' = u % 2"})
	Fails(t, "a remainder", err, "line 2, column 11")
	_, err = bracket.NewPoisson([]string{"{a,b} = 1\n{a,b,c} = 1"}, []string{"A=a"})
	Fails(t, "three names", err, "line 2, column 1: a bracket is")
}

func FuzzOperators(f *testing.F) {
	for _, seed := range []string{
		"[('XZ', [0, 1], 0.5j)], 3", "SparsePauliOp(['X'], coeffs=[1])", "{frozenset({(q(0, 1), X)}): 1}", "I^Z",
		",a,b\n0,XX,1\nTotal,1", "1 [0^ 0] + [X1]", `H = \sigma^x_0 + X('a')`, `c_0^\dagger c_1 + h.c.`, "A: u' = v; {a,b} = 1",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if len(text) > 80 {
			t.Skip()
		}
		_, ofOperator := bracket.NewOperators([]string{"A=" + text})
		_, ofField := bracket.NewFields([]string{text})
		_, ofBracket := bracket.NewPoisson([]string{text}, []string{"A=a"})
		for _, err := range []error{ofOperator, ofField, ofBracket} {
			Equal(t, "the error is empty", false, err != nil && err.Error() == "")
		}
	})
}

func TestACouplingMayTouchItsString(t *testing.T) {
	system := Must(bracket.NewOperators([]string{"A=JZ_0Z_1 + gX_0"}))
	got := pauliSum{}
	for _, part := range system.Parts(system.Hamiltonian()) {
		got[part.Label] = Must(part.Expr.Evaluate(map[string]float64{"J": 2, "g": 3}))
	}
	Equal(t, "the sum", pauliSum{"Z0 Z1": 2, "X0": 3}, got)
}

func TestAnOccupationBesidePauliStringsIsFlagged(t *testing.T) {
	var warnings []string
	note := func(warning string) { warnings = append(warnings, warning) }
	Must(bracket.NewOperators([]string{"H=X0 + X1 + V n_0 n_1"}, bracket.OnWarning(note)))
	Equal(t, "the warning", true, strings.Contains(strings.Join(warnings, "\n"), "n_0 is read as a coupling"))
}
