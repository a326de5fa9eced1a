package bracket

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// wireStem starts the name of a matrix on a qubit that has no number yet: namedWire_X2 is on the third of those met.
const wireStem = "namedWire"

// letterAt reads the name of a matrix in a library: X, qml.PauliX, cirq.X or Identity.
func letterAt(ts source.Tokens, i int) (letter string, count int) {
	words, count := ts.Path(i)
	if count == 0 || len(words) > 2 || len(words) == 2 && !ts[i].Is("qml", "qp", "pennylane", "cirq") {
		return "", 0
	}
	letter = strings.TrimPrefix(words[len(words)-1], "Pauli")
	if letter == "Identity" || letter == "String" && ts.At(i+count).IsGroup("(") && len(ts[i+count].Inside) == 0 {
		letter = "I"
	}
	if len(letter) != 1 || !isLabel(letter) {
		return "", 0
	}
	return letter, count
}

// calledAt reads PennyLane's X(0), X('a') and PauliX(wires=[0]), and Cirq's X(q(0)) and cirq.X(cirq.GridQubit(0, 1)).
func (t *operatorText) calledAt(ts source.Tokens, i int) (letters string, count int) {
	letter, count := letterAt(ts, i)
	call := ts.At(i + count)
	if count == 0 || !call.IsGroup("(") || !call.IsAttached() || t.IsSet(letter) {
		return "", 0
	}
	arguments := call.Inside.Trimmed()
	if arguments.At(0).Is("wires") && arguments.At(1).Is("=") && len(arguments) > 2 {
		arguments = arguments[2:]
	}
	if len(arguments) == 1 && arguments[0].IsGroup("[") {
		arguments = arguments[0].Inside
	}
	if t.isDriven && arguments.Holds(func(word source.Token) bool { return word.Kind == source.Word && word.Is("t") }) {
		call.Place.Raisef("%s is a Pauli matrix, and t is the time and no qubit; give the function another name", letter)
	}
	wires := arguments.Items()
	if len(wires) != 1 && letter != "I" {
		call.Place.Raisef("a Pauli matrix acts on one qubit")
	}
	names := []string{"1"}
	for _, wire := range wires {
		names = append(names, t.onWire(letter, wire))
	}
	if len(wires) == 1 {
		return names[1], count + 1
	}
	return "(" + strings.Join(names, " ") + ")", count + 1
}

// onWire returns the name of a matrix on a qubit, which is a number, a name, or the coordinates on a grid.
func (t *operatorText) onWire(letter string, wire source.Tokens) string {
	if inside, ok := argumentsOf(wire, named("q", "LineQubit", "GridQubit", "NamedQubit")); ok && len(inside) > 0 {
		t.isCirqs, wire = t.isCirqs || wire[0].Is("q"), inside
	} else if len(wire) == 1 && wire[0].IsGroup("(") && wire[0].Inside.Index(",") > 0 {
		wire = wire[0].Inside
	}
	if site, ok := wire.Integer(); ok && site >= 0 {
		return letter + strconv.Itoa(site)
	}
	if t.hasSums && wire[0].Kind != source.Quoted {
		return letter + "_{" + wire.String() + "}"
	}
	var parts []string
	for _, part := range wire.Items() {
		if number, ok := part.Integer(); ok {
			parts = append(parts, strconv.Itoa(number))
		} else if len(part) == 1 && (part[0].Kind == source.Quoted || part[0].IsPlainWord()) {
			parts = append(parts, part[0].Text)
			t.isCirqs = t.isCirqs || part[0].Kind == source.Word
		} else {
			part.Place().Raisef("a qubit is a whole number, a name, or a place on a grid such as q(0, 1)")
		}
	}
	name := strings.Join(parts, ", ")
	if len(parts) > 1 {
		name = "(" + name + ")"
	}
	if _, isMet := t.wires[name]; !isMet {
		t.wires[name] = len(t.wires)
	}
	return t.subscripted(wireStem, letter+strconv.Itoa(t.wires[name]))
}

// numberWires gives the named qubits the numbers after all others. They are sorted as Cirq sorts them, so that the
// order of the summands does not matter.
func (o *notation) numberWires() {
	const mostListed = 12
	if len(o.wires) == 0 {
		return
	}
	first := o.width
	o.walk(func(n *syntax.Node) {
		for _, l := range lettersOf(n) {
			first = max(first, l.Site+1)
		}
		if l, ok := ladderNamed(n.Name); ok {
			first = max(first, l.mode+1)
		}
	})
	inOrder := func(a, b string) int { return strings.Compare(sortKey(a), sortKey(b)) }
	names := slices.SortedFunc(maps.Keys(o.wires), inOrder)
	sites := make([]int, len(names))
	var listed []string
	for i, name := range names {
		sites[o.wires[name]] = first + i
		listed = append(listed, fmt.Sprintf("%s is qubit %d", name, first+i))
	}
	if len(listed) > mostListed {
		listed = append(listed[:mostListed-2], "…", listed[len(listed)-1])
	}
	o.Warnf("named qubits are numbered in sorted order: %s", strings.Join(listed, ", "))
	o.walk(func(n *syntax.Node) {
		if name, isWire := strings.CutPrefix(n.Name, wireStem+"_"); isWire {
			if letters := lettersIn(name); len(letters) == 1 && letters[0].Site < len(sites) {
				letters[0].Site = sites[letters[0].Site]
				n.Name = letters[0].String()
			}
		}
	})
}

// sortKey pads the numbers in a name, so that a2 comes before a10.
func sortKey(name string) string {
	var key strings.Builder
	for rest := name; rest != ""; {
		length := len(rest) - len(strings.TrimLeft(rest, digits))
		if length > 0 {
			key.WriteString(strings.Repeat("0", max(0, siteDigits-length)))
		}
		key.WriteString(rest[:max(1, length)])
		rest = rest[max(1, length):]
	}
	return key.String() + "\x00" + name
}

// hasThreePlaces reports whether a text has decimals, and all with three places.
func hasThreePlaces(ts source.Tokens) bool {
	isDecimal := func(t source.Token) bool { return t.Kind == source.Number && strings.Contains(t.Text, ".") }
	isOther := func(t source.Token) bool {
		return isDecimal(t) && len(t.Text)-strings.Index(t.Text, ".") != len(".000")
	}
	return ts.Holds(isDecimal) && !ts.Holds(isOther)
}
