package bracket

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
)

const (
	decimalText = `(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`
	numberText  = `[-+]?\s*` + decimalText + `j?(?:\s*[-+]\s*` + decimalText + `j)?`
	// coefficientText is a number as Python prints it.
	coefficientText = `(?:np\.\w+)?\(` + numberText + `\)|` + numberText
	labelText       = `['"]?\b([IXYZ]+)\b['"]?`
)

var (
	imaginaryText = pattern.New(`(` + decimalText + `)j`)
	numpyType     = pattern.New(`np\.\w+`)
	coefficients  = pattern.New(coefficientText)

	// OpenFermion prints "0.5 [X0 Y1] +" on each line.
	sitedString = pattern.New(`\[((?:\s*[XYZ]\d+)*)\s*\]`)
	// Qiskit has three forms: pairs, the repr with two lists, and the older "0.5 * XZ".
	labelThenNumber   = pattern.New(`^[\s,\[(]*` + labelText + `[\s,:]+(` + coefficientText + `)[\s,\])]*`)
	numberThenLabel   = pattern.New(`^\s*(` + coefficientText + `|[-+]?)[ \t*]*` + labelText + `\s*(?:\+\s+)?`)
	twoLists          = pattern.New(`(?s)^\s*(?:SparsePauliOp\()?\[((?:[\s,]*['"][IXYZ]+['"])+)[\s,]*\](?:,\s*(?:coeffs\s*=\s*)?\[([^\]]*)\])?\)?\s*$`)
	labels            = pattern.New(`[IXYZ]+`)
	mayBeDecimalComma = pattern.New(`[;\t]\s*-?\d+,\d`)
	unweightedString  = pattern.New(`((?:^|[-+\n])\s*)\[`)
	// Qiskit's sparse list has the entries ("XX", [0, 1], 0.5).
	sparseEntry = pattern.New(`\(\s*['"]([IXYZ]*)['"]\s*,\s*[\[(]([\d,\s]*)[\])]\s*,\s*(` + coefficientText + `)\s*\)`)
	sparseFrame = pattern.New(`SparsePauliOp\.from_sparse_list|num_qubits\s*=\s*\d+|\]\s*,\s*\d+|[\s,()\[\]]`)
	// PennyLane prints X(0) and PauliX(wires=[0]), and Cirq X(q(0)) and cirq.X(cirq.LineQubit(0)).
	calledLetter = pattern.New(`(?:qml\.|cirq\.)?\b(?:Pauli)?([IXYZ])(?:dentity)?\((?:(?:wires=)?\[?(\d+)\]?|(?:q|cirq\.LineQubit|LineQubit)\((\d+)\))\)`)
	wideIdentity = pattern.New(`\bI(?:dentity)?\((?:wires=)?(?:\[[\d,\s]*\])?\)|\*I\b`)
	fromList     = pattern.New(`^\s*SparsePauliOp\.from_list`)
)

// fromPrinted turns what OpenFermion or Qiskit prints into a formula. Any other text stays as it is.
func fromPrinted(text string, r *reader.Reader) string {
	if holdsFermions(text) {
		r.Watchful = false // the strings of a product and of its adjoint cancel in part
		return jordanWigner(exactly(text))
	}
	if calledLetter().MatchString(text) {
		return withPlainLetters(text)
	}
	if sitedString().MatchString(text) {
		return sitedString().ReplaceAllString(unweightedString().ReplaceAllString(exactly(text), "${1}1["), "*(1 $1)")
	}
	if sparseEntry().MatchString(text) {
		return fromSparseList(text)
	}
	names, weights := qiskitTerms(text)
	if names == nil {
		names, weights = tabulatedTerms(text)
	}
	if names == nil {
		return text
	}
	if strings.ContainsAny(names[0], "0123456789") {
		var formula strings.Builder
		for i, name := range names {
			fmt.Fprintf(&formula, "+ (%s)*(1 %s)", exactly(weights[i]), name)
		}
		return formula.String()
	}
	var formula strings.Builder
	for i, label := range names {
		if len(label) != len(names[0]) {
			fault.Raisef("the labels %s and %s have different lengths", names[0], label)
		}
		fmt.Fprintf(&formula, "+ (%s)", exactly(weights[i]))
		for at := range label {
			fmt.Fprintf(&formula, "*%c%d", label[len(label)-1-at], at)
		}
	}
	r.Warnf("labels such as %s are read in Qiskit's order: the last letter is qubit 0", names[0])
	return formula.String()
}

func exactly(text string) string {
	return imaginaryText().ReplaceAllString(numpyType().ReplaceAllString(text, ""), "$1*sqrt(-1)")
}

// qiskitTerms returns nil unless the whole text is in one of the forms.
func qiskitTerms(text string) (names, weights []string) {
	if match := twoLists().FindStringSubmatch(text); match != nil {
		names = labels().FindAllString(match[1], -1)
		if match[2] == "" {
			return names, slices.Repeat([]string{"1"}, len(names))
		}
		weights = coefficients().FindAllString(match[2], -1)
		if len(weights) != len(names) || strings.Trim(coefficients().ReplaceAllString(match[2], ""), ", \t\r\n") != "" {
			fault.Raisef("there are %d labels, and the coefficients are not as many numbers", len(names))
		}
		return names, weights
	}
	for _, form := range []struct {
		pattern       pattern.Lazy
		label, weight int
	}{{numberThenLabel, 2, 1}, {labelThenNumber, 1, 2}} {
		rest := strings.Trim(fromList().ReplaceAllString(text, ""), "{} \n")
		names, weights = nil, nil
		for match := form.pattern().FindStringSubmatch(rest); match != nil; match = form.pattern().FindStringSubmatch(rest) {
			weight := match[form.weight]
			if len(weight) < 2 && !strings.ContainsAny(weight, "0123456789") {
				weight += "1"
			}
			names, weights, rest = append(names, match[form.label]), append(weights, weight), rest[len(match[0]):]
		}
		if rest == "" && !mayBeDecimalComma().MatchString(text) {
			return names, weights
		}
	}
	return nil, nil
}

func withPlainLetters(text string) string {
	text = wideIdentity().ReplaceAllStringFunc(exactly(text), func(identity string) string {
		if identity[0] == '*' {
			return "*1"
		}
		return "1"
	})
	return strings.ReplaceAll(calledLetter().ReplaceAllString(text, " $1$2$3 "), "@", "*")
}

func fromSparseList(text string) string {
	if rest := sparseFrame().ReplaceAllString(sparseEntry().ReplaceAllString(text, ""), ""); rest != "" {
		fault.Raisef(`a sparse list holds only entries such as ("XX", [0, 1], 0.5), and here is also %q`, rest)
	}
	var formula strings.Builder
	for _, entry := range sparseEntry().FindAllStringSubmatch(text, -1) {
		sites := strings.Fields(strings.ReplaceAll(entry[2], ",", " "))
		if len(sites) != len(entry[1]) {
			fault.Raisef("the entry %s has %d letters and %d qubits", entry[0], len(entry[1]), len(sites))
		}
		fmt.Fprintf(&formula, "+ (%s)", exactly(entry[3]))
		for i, site := range sites {
			fmt.Fprintf(&formula, "*%c%s", entry[1][i], site)
		}
	}
	return formula.String()
}
