package bracket

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// entry is a summand of a list or a table. Without a weight it counts once.
type entry struct{ weight, operator source.Tokens }

// sumOf returns the entries as the tokens of one formula.
func sumOf(entries []entry) (sum source.Tokens) {
	for _, e := range entries {
		sum = append(sum, e.operator.As(source.Symbol, "+"))
		if e.weight != nil {
			sum = append(sum, e.weight.InBrackets(), e.operator.As(source.Symbol, "*"))
		}
		sum = append(sum, e.operator...)
	}
	return sum
}

// argumentsOf returns what stands in the brackets, if the tokens are one call of such a function.
func argumentsOf(ts source.Tokens, is func(function string) bool) (inside source.Tokens, ok bool) {
	words, count := ts.Path(0)
	if count == 0 || count != len(ts)-1 || !ts.Last().IsGroup("(") || !is(words[len(words)-1]) {
		return nil, false
	}
	if slices.ContainsFunc(words[:len(words)-1], func(word string) bool { return !isLibrary(word) }) {
		return nil, false
	}
	return ts.Last().Inside.Trimmed(), true
}

func named(names ...string) func(string) bool {
	return func(name string) bool { return slices.Contains(names, name) }
}

var (
	isLibrary   = named("np", "numpy", "cirq", "qiskit", "quantum_info", "qi", "SparsePauliOp", "openfermion", "of")
	isContainer = named("SparsePauliOp", "PauliList", "from_list", "from_sparse_list", "PauliSum", "LinearDict")
)

// stringIn returns a label such as 'XZ' or Pauli('XZ'), or a string such as X0 Z1, without its quotes. Else it is nil.
func stringIn(ts source.Tokens) source.Tokens {
	if inside, ok := argumentsOf(ts, named("Pauli")); ok {
		ts = inside
	}
	if len(ts) == 1 && ts[0].Kind == source.Quoted {
		ts = ts[0].Unquoted()
	}
	if len(ts) == 1 && ts[0].Kind == source.Word && isLabel(ts[0].Text) || isString(ts) {
		return ts
	}
	return nil
}

// isList tells Python's lists and dicts from a formula in brackets and from a table, by how they start.
func isList(ts source.Tokens, isInside bool) bool {
	first, next := ts.At(0), ts.At(1)
	if first.Kind == source.Group {
		return isList(first.Inside.Trimmed(), true)
	}
	isBareLabel := first.Kind == source.Word && isLabel(first.Text)
	hasSecond := ts.Index(",") > 0 && ts.Last().Kind == source.Quoted
	return (isBareLabel || first.Kind == source.Quoted) && next.Is(":") ||
		isInside && (first.Kind == source.Quoted || first.Is("Pauli") || isBareLabel && next.Is(",") || hasSecond)
}

// listed reads the lists and dicts that Qiskit and Cirq print. It returns nil for any other text.
func (t *operatorText) listed(ts source.Tokens) source.Tokens {
	whole := ts.Place()
	inside, isCall := argumentsOf(ts, isContainer)
	if !isCall && !isList(ts, false) {
		return nil
	}
	for ; isCall; inside, isCall = argumentsOf(ts, isContainer) {
		ts = inside
	}
	var entries []entry
	if items := ts.Items(); len(items) == 2 && items[0].Last().IsGroup("[") && !isList(items[1], false) {
		entries = t.withArgument(t.entries(items[0]), items[1])
	} else {
		entries = t.entries(ts)
	}
	if len(entries) == 0 {
		whole.Raisef("this list holds no Pauli string")
	}
	return sumOf(entries)
}

// constructed reads a call within a formula: SparsePauliOp(…), or OpenFermion's QubitOperator('X0 Y1', 0.5).
func (t *operatorText) constructed(ts source.Tokens, i int) (with source.Tokens, count int) {
	_, length := ts.Path(i)
	if length == 0 || !ts.At(i+length).IsGroup("(") {
		return nil, 0
	}
	call := ts[i : i+length+1]
	if _, ok := argumentsOf(call, isContainer); ok {
		return source.Tokens{t.listed(call).InBrackets()}, len(call)
	}
	inside, _ := argumentsOf(call, named("QubitOperator", "FermionOperator"))
	items := inside.Items()
	if len(items) == 0 || len(items) > 2 || len(items[0]) > 1 || items[0][0].Kind != source.Quoted {
		return nil, 0
	}
	e := entry{operator: source.Tokens{items[0].As(source.Group, "[")}}
	e.operator[0].Inside = items[0][0].Unquoted()
	if len(items) == 2 {
		e.weight = weightOf(items[1])
	}
	return source.Tokens{sumOf([]entry{e}).InBrackets()}, len(call)
}

// withArgument reads what follows the list in a call: the number of qubits, or the coefficients.
func (t *operatorText) withArgument(entries []entry, argument source.Tokens) []entry {
	place := argument.Place()
	if argument[0].Is("coeffs", "num_qubits") && argument.At(1).Is("=") {
		argument = argument[2:]
	}
	hasWeights := slices.ContainsFunc(entries, func(e entry) bool { return e.weight != nil })
	if width, ok := argument.Integer(); ok && hasWeights {
		isOutside := func(token source.Token) bool {
			letters := lettersIn(token.Text)
			return letters != nil && letters[0].Site >= width
		}
		if slices.ContainsFunc(entries, func(e entry) bool { return e.operator.Holds(isOutside) }) {
			place.Raisef("the list acts on a qubit beyond these %d", width)
		}
		t.width = max(t.width, width)
		return entries
	}
	if inside, ok := argumentsOf(argument, named("array")); ok {
		argument = inside
	}
	if len(argument) != 1 || !argument[0].IsGroup("[") || hasWeights {
		place.Raisef("expected the coefficients of the labels, or the number of qubits")
	}
	weights := argument[0].Inside.Items()
	if len(weights) != len(entries) {
		place.Raisef("there are %d labels, and the coefficients are not as many numbers", len(entries))
	}
	for i, weight := range weights {
		entries[i].weight = weightOf(weight)
	}
	return entries
}

// entries reads those that stand between commas or on lines of their own, and those of the lists among them.
func (t *operatorText) entries(ts source.Tokens) (entries []entry) {
	for _, item := range ts.Items() {
		lines := item.Lines()
		if len(item.Split(":")) == 2 {
			lines = []source.Tokens{item}
		}
		for _, line := range lines {
			parts := line.Split(":")
			isGroup := len(line) == 1 && line[0].Kind == source.Group
			if isGroup {
				parts = line[0].Inside.Items()
			}
			isTupleOfLists := len(parts) > 0 && parts[0].At(0).Kind == source.Group
			if e, ok := t.entry(parts); ok {
				entries = append(entries, e)
			} else if isGroup && (line[0].IsGroup("[{") || isTupleOfLists) {
				entries = append(entries, t.entries(line[0].Inside)...)
			} else {
				line.Place().Raisef(`expected a Pauli string and its coefficient, ` +
					`as in ("XZ", 0.5) or ("XZ", [0, 1], 0.5)`)
			}
		}
	}
	return entries
}

// entry reads a string alone, a string and its weight in either order, or Qiskit's letters, qubits and weight.
func (t *operatorText) entry(parts []source.Tokens) (e entry, ok bool) {
	isEmpty := func(part source.Tokens) bool { return len(part) == 0 }
	if len(parts) == 0 || len(parts) > 3 || slices.ContainsFunc(parts, isEmpty) {
		return e, false
	}
	first, last := parts[0], parts[len(parts)-1]
	if pairs, isCirqs := argumentsOf(first, named("frozenset")); isCirqs && len(parts) == 2 {
		return entry{weightOf(last), t.frozenString(first, pairs)}, true
	}
	switch left, right := stringIn(first), stringIn(last); {
	case len(parts) == 1:
		return entry{nil, left}, left != nil
	case len(parts) == 2 && left != nil && right == nil:
		return entry{weightOf(last), left}, true
	case len(parts) == 2 && left == nil && right != nil:
		return entry{weightOf(first), right}, true
	case len(first) == 1 && first[0].Kind == source.Quoted && len(parts[1]) == 1 && parts[1][0].IsGroup("[("):
		return entry{weightOf(last), sparseString(first, parts[1])}, len(parts) == 3
	}
	return e, false
}

// weightOf returns a coefficient on one line, since lines would be summands.
func weightOf(ts source.Tokens) source.Tokens {
	isMisplaced := func(t source.Token) bool {
		return t.Kind == source.Quoted || t.IsGroup("[") || t.Kind == source.Word && (isLabel(t.Text) || hasSite(t))
	}
	if ts.Holds(isMisplaced) {
		ts.Place().Raisef("expected a coefficient here")
	}
	return ts.Rewrite(func(ts source.Tokens, i int) (source.Tokens, int) {
		if ts[i].Kind != source.Break {
			return nil, 0
		}
		return source.Tokens{ts[i:i+1].As(source.Symbol, " ")}, 1
	})
}

// sparseString reads the "XZ" and [0, 2] of Qiskit's sparse list.
func sparseString(label, list source.Tokens) (product source.Tokens) {
	letters, qubits := label[0].Text, list[0].Inside.Items()
	if strings.Trim(letters, pauliAxes) != "" {
		label.Place().Raisef("a label is made of the letters I, X, Y and Z")
	}
	if len(letters) != len(qubits) {
		list.Place().Raisef("this entry has %d letters and %d qubits", len(letters), len(qubits))
	}
	product = source.Tokens{label.As(source.Number, "1")}
	for i, qubit := range qubits {
		if _, ok := siteNumber(qubit.String()); !ok {
			qubit.Place().Raisef("expected the number of a qubit")
		}
		product = append(product, qubit.As(source.Symbol, "*"), qubit.As(source.Word, letters[i:i+1]+qubit.String()))
	}
	return product
}

// frozenString reads Cirq's frozenset({(cirq.LineQubit(0), cirq.X), …}).
func (t *operatorText) frozenString(whole, set source.Tokens) (product source.Tokens) {
	const form = "expected a set of pairs such as (cirq.LineQubit(0), cirq.X)"
	if len(set) > 1 || len(set) == 1 && !set[0].IsGroup("{") {
		whole.Place().Raisef(form)
	}
	product = source.Tokens{whole.As(source.Number, "1")}
	for _, pair := range set.At(0).Inside.Items() {
		parts := pair[0].Inside.Items()
		if len(pair) != 1 || len(parts) != 2 {
			pair.Place().Raisef(form)
		}
		letter, count := letterAt(parts[1], 0)
		if count != len(parts[1]) {
			pair.Place().Raisef(form)
		}
		product = append(product, pair.As(source.Symbol, "*"), pair.As(source.Word, t.onWire(letter, parts[0])))
	}
	return product
}
