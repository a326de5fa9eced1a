package bracket

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Operators come in many notations, and three steps bring them into that of X0 Z1. A list or a table becomes the
// tokens of a sum. Tokens that the formula parser would not take are respelt. Last, what only the parser can tell,
// such as the site of c_{j+1} within a sum, is resolved in its tree.

// notation reads the operators of one system, which share their qubits.
type notation struct {
	*reader.Reader
	width    int            // the most qubits that a text declares
	wires    map[string]int // the qubits that have names, in the order met
	isDriven bool
	formulas []reader.Formula
	warnings [][]error // of each formula
}

// operatorText holds what is known of the text of one operator.
type operatorText struct {
	*notation
	hasSums    bool
	isLaTeX    bool
	hasLabels  bool   // a word such as XIZ is a string, as nothing has a site
	firstLabel string // which the others must match in length
	isCirqs    bool   // a qubit is written as in Cirq's str
}

// add parses the text of one operator.
func (o *notation) add(label string, place fault.Place) {
	reader.Labelled(label, func() {
		document := source.ReadAt(place)
		ts := withoutName(document.Tokens)
		if len(ts) == 0 {
			place.Raisef("expected an operator, such as X0 X1 + Z0")
		}
		if printedMatrix().MatchString(place.Marked()) {
			place.Raisef("this is a matrix; write it in Pauli strings, or give it to the Python package as an array")
		}
		t := &operatorText{notation: o, isLaTeX: strings.ContainsAny(place.Marked(), `\${`)}
		if sum := t.listed(ts); sum != nil {
			ts = sum
		} else if sum := tabulated(ts); sum != nil {
			ts = sum
		} else {
			document.DropEquationNumbers()
			ts = t.withWholeCoefficients(withoutName(document.Tokens)).Rewrite(t.constructed)
		}
		t.hasSums = ts.Holds(func(t source.Token) bool { return t.Is("∑", "∏") || hasPrefix(t.Text, `\sum`, `\prod`) })
		t.hasLabels = !ts.Holds(hasSite) && t.holdsLabel(ts)
		dialect := o.Dialect()
		isKnown := dialect.Known
		dialect.Known = func(name string) bool { return slices.Contains(ownWords, name) || isKnown(name) }
		node, warnings := ts.Rewrite(t.respell).Parse(dialect)
		if t.hasLabels {
			node.Walk(refuseProductOfLabels)
		}
		if t.isCirqs && hasThreePlaces(ts) {
			o.Warnf("%s looks like Cirq's str, which rounds each coefficient to three places and drops the terms "+
				"below 0.0005; the results hold for the text as it stands, so give repr(operator) instead", label)
		}
		o.formulas = append(o.formulas, reader.Formula{Label: label, Node: node})
		o.warnings = append(o.warnings, append(document.Warnings, warnings...))
	})
}

// printedMatrix finds the first row of NumPy's [[0 1] [1 0]], which would pass for a product of fermion operators.
var printedMatrix = pattern.New(`\[\s*\[[-+\d.ej\s]+\]\s*\[`)

// ownWords are the stems of the names that respell writes, which LaTeX must not split into letters.
var ownWords = []string{createStem, annihilateStem, conjugateName, wireStem}

// numberTypes are those that NumPy prints around a number.
var numberTypes = []string{"float32", "float64", "complex64", "complex128", "int32", "int64"}

func hasPrefix(text string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(text, prefix) })
}

// withoutName passes over the "H =" of a paper or the "op =" of a program. Any other name may be that of a coupling.
func withoutName(ts source.Tokens) source.Tokens {
	sign := ts.Index("=")
	if sign <= 0 {
		return ts
	}
	name, _ := ts[:sign].Name()
	lower := strings.ToLower(name)
	if hasPrefix(name, "H") || hasPrefix(lower, "ham", "op") || strings.HasSuffix(lower, "op") ||
		strings.Contains(lower, "hamiltonian") {
		return ts[sign+1:].Trimmed()
	}
	return ts
}

// respell is the function by which Rewrite turns each foreign spelling into one that the formula parser reads.
func (t *operatorText) respell(ts source.Tokens, i int) (with source.Tokens, count int) {
	word := func(count int, text string) (source.Tokens, int) {
		return source.Tokens{ts[i:i+count].As(source.Word, text)}, count
	}
	token, next := ts[i], ts.At(i+1)
	switch {
	case token.Kind == source.Number && next.Is("j") && next.IsAttached() && !t.hasSums && !t.IsSet("j"):
		return word(2, "("+token.Text+"*sqrt(-1))")
	case token.Is("np", "numpy") && next.Is(".") && ts.At(i+2).Is(numberTypes...) && ts.At(i+3).IsGroup("("):
		return word(3, "")
	case token.IsGroup("["):
		return bracketed(ts, i)
	case token.Kind == source.Number || token.Kind == source.Group || token.Kind == source.Break:
		return nil, 0
	}
	if label, count := t.labelAt(ts, i); count > 0 && t.hasLabels {
		return word(count, t.sited(label, ts[i:i+count].Place()))
	}
	if letters, count := t.calledAt(ts, i); count > 0 {
		if next := ts.At(i + count); next.Is("*", "@") && ts.At(i+count+1).Is("I") && !ts.At(i+count+2).IsGroup("(") {
			count += 2
		}
		with, count = word(count, letters+" ")
		with[0].Gap = " "
		return with, count
	}
	if count := conjugateAt(ts, i); count > 0 {
		return word(count, conjugateName)
	}
	if t.isCoupledString(token) && (next.IsSign() || next.Kind == source.Break) {
		t.Warnf("%s is read as %s times %s; write * between them", token.Text, token.Text[:1], token.Text[1:])
		return word(1, token.Text[:1]+" "+token.Text[1:])
	}
	if subscript, count := t.daggerAt(ts, i); count > 0 {
		return word(count, subscript)
	}
	return nil, 0
}

// isCoupledString reports whether a word is one letter and then a Pauli string, as JZ_0Z_1 is.
func (t *operatorText) isCoupledString(word source.Token) bool {
	isWord := word.IsPlainWord() && strings.Contains(word.Text, "_") && !t.isLaTeX && !t.IsSet(word.Text)
	return isWord && !isLabel(word.Text[:1]) && lettersIn(word.Text[1:]) != nil
}

// withWholeCoefficients writes (J - g) [Z0] for J - g [Z0], which is how OpenFermion prints a sum as a coefficient.
func (t *operatorText) withWholeCoefficients(ts source.Tokens) (whole source.Tokens) {
	start := 0 // of the coefficient, in whole
	for i, token := range ts {
		endsSummand := ts.At(i+1).IsSign() || ts.At(i+1).Kind == source.Break
		coefficient := whole[start:]
		if token.IsGroup("[") && endsSummand && isScalarSum(coefficient) && isBracketed(ts, i) {
			isPrinted := whole.At(start-1).Kind == source.Break &&
				(whole.At(start-2).Is("+") || ts.At(i+1).Is("+") && ts.At(i+2).Kind == source.Break)
			if !isPrinted {
				t.Warnf("all of %v is read as the coefficient of %s, as OpenFermion means it",
					coefficient, token.Place.Text())
			}
			whole = append(whole[:start], coefficient.As(source.Symbol, "+"), coefficient.InBrackets())
		}
		whole = append(whole, token)
		if token.Kind == source.Break || token.IsGroup("[") && endsSummand {
			start = len(whole)
		}
	}
	return whole
}

func isBracketed(ts source.Tokens, i int) bool {
	_, count := bracketed(ts, i)
	return count > 0
}

func isScalarSum(ts source.Tokens) bool {
	isOperator := func(t source.Token) bool { return hasSite(t) || t.IsGroup("[") }
	for i := 1; i < len(ts); i++ {
		if ts[i].IsSign() && !ts[i-1].IsOperator() {
			return !ts.Last().IsOperator() && !ts.Holds(isOperator)
		}
	}
	return false
}

// bracketed reads the [X0 Y1], [2^ 0] and [] of OpenFermion.
func bracketed(ts source.Tokens, i int) (with source.Tokens, count int) {
	inside, before, after := ts[i].Inside, ts.At(i-1), ts.At(i+1)
	var product string
	switch endsSummand := after.IsSign() || after.Kind == source.Break; {
	case len(inside) == 0:
		product = "1"
	case isString(inside):
		product = strings.ReplaceAll(inside.String(), " ", "")
	case len(inside) > 1 || endsSummand:
		product = ladderProduct(inside)
	}
	if product == "" {
		return nil, 0
	}
	if before.Kind != source.Break && before.Kind != source.Symbol && !before.IsOperator() {
		product = "*" + product
	}
	return source.Tokens{ts[i:i+1].As(source.Word, product+" ")}, 1
}

// isString reports whether the tokens are matrices with their sites, as in X0 Y1.
func isString(ts source.Tokens) bool {
	isOther := func(t source.Token) bool { return t.Kind != source.Word || lettersIn(t.Text) == nil }
	return len(ts) > 0 && !slices.ContainsFunc(ts, isOther)
}

// hasSite reports whether a token is, or starts, an operator that says on which site it acts.
func hasSite(t source.Token) bool {
	subscript := strings.TrimLeft(t.Text, pauliAxes)
	isLetter := subscript != t.Text && strings.IndexAny(subscript, digits+subscriptStarts) == 0
	return t.Kind == source.Word && isLetter || hasPrefix(t.Text, `\sigma`, "σ", `\dag`, "†")
}

const subscriptStarts = "_₀₁₂₃₄₅₆₇₈₉"

func isLabel(text string) bool { return text != "" && strings.Trim(text, pauliAxes) == "" }

// labelAt reads XIZ, or the tensor product X^I^Z, which Qiskit orders alike.
func (t *operatorText) labelAt(ts source.Tokens, i int) (label string, count int) {
	for at := i; ts.At(at).Kind == source.Word && isLabel(ts[at].Text) && !t.IsSet(ts[at].Text); at += 2 {
		if next := ts.At(at + 1); next.Kind == source.Group && next.IsAttached() || ts.At(at-1).Is(".") {
			break
		}
		label, count = label+ts[at].Text, at+1-i
		if !ts.At(at + 1).Is("^") {
			break
		}
	}
	return label, count
}

// holdsLabel does not count a lone I, which stands beside any notation.
func (t *operatorText) holdsLabel(ts source.Tokens) bool {
	for i, token := range ts {
		if label, _ := t.labelAt(ts, i); label != "" && label != "I" || t.holdsLabel(token.Inside) {
			return true
		}
	}
	return false
}

// sited returns Z0X2 for XIZ.
func (t *operatorText) sited(label string, place fault.Place) string {
	if t.firstLabel == "" {
		t.firstLabel, t.width = label, max(t.width, len(label))
		t.Warnf("labels such as %s are read in Qiskit's order: the last letter is qubit 0", place.Text())
	}
	if len(label) != len(t.firstLabel) && label != "I" {
		place.Raisef("the labels %s and %s have different lengths", t.firstLabel, label)
	}
	var name strings.Builder
	for site := range len(label) {
		if axis := strings.IndexByte(pauliAxes, label[len(label)-1-site]); axis != 0 || site == 0 {
			name.WriteString(structure.Letter{Site: site, Axis: axis}.String())
		}
	}
	return name.String()
}

// refuseProductOfLabels is needed since X*Z may mean a tensor product, and X^1 a site.
func refuseProductOfLabels(n *syntax.Node) {
	operators := 0
	for _, arg := range n.Args {
		if holdsNode(arg, isOperator) {
			operators++
		}
	}
	if n.Kind == syntax.Product && operators > 1 || n.Kind == syntax.Power && operators > 0 {
		n.Place.Raisef("labels are not multiplied; write one label such as XZ, or give the sites, as in X1 Z0")
	}
}

// resolved returns the formulas, in which every operator has become a Pauli string or a fermion operator.
func (o *notation) resolved() []reader.Formula {
	o.resolveFermions()
	o.walk(o.resolveSigma)
	o.numberWires()
	for i, f := range o.formulas {
		o.resolveIdentity(f.Node, true)
		o.Adopt(f.Label, f.Node, o.warnings[i])
	}
	return o.formulas
}

func (o *notation) walk(visit func(*syntax.Node)) {
	for _, f := range o.formulas {
		reader.Labelled(f.Label, func() { f.Node.Walk(visit) })
	}
}

// stemAndSite splits a name such as c_3, c3 or c_hat_3. The site is "" if there is none.
func (o *notation) stemAndSite(n *syntax.Node) (stem, site string) {
	if n.Kind != syntax.Name || o.IsSet(n.Name) {
		return "", ""
	}
	typed := strings.Replace(o.Chart().Outer(n.Name), "_hat", "", 1)
	stem = strings.TrimRight(typed, digits)
	return strings.TrimSuffix(stem, "_"), typed[len(stem):]
}

// resolveSigma makes X0 of \sigma^x_0, which the parser has taken for a power.
func (o *notation) resolveSigma(n *syntax.Node) {
	if n.Kind != syntax.Power {
		return
	}
	stem, site := o.stemAndSite(n.Args[0])
	axis, raisedSite := o.stemAndSite(n.Args[1])
	if site == "" {
		site = raisedSite
	}
	lowered, isSigma := strings.CutPrefix(stem, "sigma_")
	if raised := n.Args[1]; isSigma && site == "" && raised.Kind == syntax.Number && raised.Value.IsInt() {
		stem, axis, site = "sigma", lowered, raised.Value.RatString() // \sigma_x^1
	}
	switch {
	case site == "" || !slices.Contains([]string{"x", "y", "z"}, strings.ToLower(axis)):
	case stem == "sigma" && (raisedSite == "" || raisedSite == site):
		*n = syntax.Node{Kind: syntax.Name, Place: n.Place, Name: strings.ToUpper(axis) + site}
	case stem == "S" || stem == "s" || stem == "tau" || stem == "sigma":
		n.Place.Raisef(`a Pauli matrix is written as X0 or \sigma^x_0, and a spin of one half as X0/2`)
	}
}

// resolveIdentity reads the I of 0.25*I + Z0. Within a coupling, as in (1 + I)*Z0, it may mean the imaginary unit.
func (o *notation) resolveIdentity(n *syntax.Node, isSummand bool) {
	if isSummand && n.IsName("I") && !o.IsSet("I") {
		n.Name = "I0"
	}
	holdsOperator := (n.Kind == syntax.Sum || n.Kind == syntax.Product) && holdsNode(n, isOperator)
	for _, arg := range n.Args {
		isSum := n.Kind == syntax.Sum && (isSummand || holdsOperator)
		o.resolveIdentity(arg, isSum || n.Kind == syntax.Product && isSummand && !holdsOperator)
	}
}

// subscripted writes braces only in LaTeX, which needs them. Elsewhere they would make the parser take the text for it.
func (t *operatorText) subscripted(stem, subscript string) string {
	if t.isLaTeX {
		return stem + "_{" + subscript + "}"
	}
	return stem + "_" + subscript
}
