package codegen

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/tuples"
	"github.com/bchcalc/bchcalc/internal/floating/program"
)

// nest writes sums over one range as nested loops. Each value is computed once, in the outermost loop that can.
// What goes to an outer particle is added up in a variable, and stored after the inner loop.
// An index in the code is 1 less than the typed one, so that particles count from 0.
type nest struct {
	*stepper
	over   tuples.Range
	names  []string           // of the indices
	levels []level            // the first is outside all loops
	known  map[string]operand // by their expressions
	lanes  map[string]string  // the variable that goes with each total
}

// level holds what stands in a loop before and after the next one.
type level struct {
	values    []declaration
	totals    []string // which start at 0
	additions []addition
}

// declaration names a value. That reads a column, or calls a function other than sqrt, or neither.
type declaration struct {
	name, value    string
	isRead, isCall bool
}

// addition adds a value to a total of an outer level, or to a place.
type addition struct {
	format, target string
	value          operand
	isTotal        bool
}

// operand is a variable or a literal, with the level from which on it has a value.
type operand struct {
	name  string
	level int
}

// sums joins those over the same range, so that an energy and its forces share their square root.
// None of them may need another.
func (s *stepper) sums(list []boundSum) {
	var nests []*nest
	for _, sum := range list {
		at := slices.IndexFunc(nests, func(n *nest) bool { return n.over.String() == sum.Range.String() })
		if at < 0 {
			at, nests = len(nests), append(nests, s.newNest(sum.Range))
		}
		nests[at].add(sum)
	}
	for _, n := range nests {
		n.write(0)
	}
}

func (s *stepper) newNest(over tuples.Range) *nest {
	n := &nest{stepper: s, over: over, levels: make([]level, len(over)+1)}
	n.known, n.lanes = map[string]operand{}, map[string]string{}
	taken := slices.Collect(maps.Values(s.identifiers))
	for slot := range over {
		const letters = "ijk"
		name := fmt.Sprint("i", slot+1)
		if slot < len(letters) {
			name = letters[slot : slot+1]
		}
		for slices.Contains(taken, name) {
			name += "_"
		}
		n.names = append(n.names, name)
	}
	return n
}

func (n *nest) add(sum boundSum) {
	innermost := &n.levels[len(n.over)]
	summand := &body{n, sum, make([]operand, len(sum.Body.Code))}
	for i, to := range sum.writes {
		if to.format == dropped {
			continue
		}
		at, isNegative := negated(sum.Body, sum.Body.Outputs[i])
		slot := sum.Outputs[i].Slot
		each := addition{format: to.format, target: n.element(to, slot), value: summand.evaluate(at)}
		if own := &n.levels[slot+1]; own != innermost {
			total := n.newVariable()
			own.totals = append(own.totals, total)
			own.additions = append(own.additions, addition{to.format, each.target, operand{name: total}, false})
			each.format, each.target, each.isTotal = adding, total, true
		}
		if isNegative {
			each.format = store{format: each.format}.opposite().format
		}
		innermost.additions = append(innermost.additions, each)
	}
}

// body is the summand of one of the sums in a nest.
type body struct {
	*nest
	boundSum
	values []operand // of the instructions that are declared
}

// evaluate declares the value of an instruction, after those that it needs.
func (b *body) evaluate(at program.Node) operand {
	if b.values[at].name != "" {
		return b.values[at]
	}
	switch in := b.Body.Code[at]; in.Op {
	case program.Constant:
		b.values[at].name = enclosed(literal(b.Body.Constants[in.A]))
	case program.Input:
		slot := b.Inputs[in.A].Slot
		b.values[at] = b.declare(declaration{value: b.element(b.reads[in.A], slot), isRead: true}, slot+1)
	case program.Div:
		b.values[at] = b.quotient(in)
	default:
		names, level := make([]string, len(b.values)), 0
		first, second := in.Operands()
		for _, from := range []program.Node{first, second} {
			if from != program.Zero {
				o := b.evaluate(from)
				names[from], level = o.name, max(level, o.level)
			}
		}
		b.operands = names
		isCall := operators[in.Op] == "" && (in.Op != program.Root || in.B != 2)
		b.values[at] = b.declare(declaration{value: b.expression(b.Body, in), isCall: isCall}, level)
	}
	return b.values[at]
}

// declare gives a value a name, unless it has one.
func (n *nest) declare(d declaration, level int) operand {
	if _, ok := n.known[d.value]; !ok {
		d.name = n.newVariable()
		n.known[d.value], n.levels[level].values = operand{d.name, level}, append(n.levels[level].values, d)
	}
	return n.known[d.value]
}

// element returns the entry of a column for the present value of an index.
func (n *nest) element(c column, slot int) string {
	switch {
	case len(c.literals) == 1:
		return c.literals[0]
	case c.literals != nil:
		return n.entry(false, c.literals, slot)
	case c.places[0].index == scalar:
		return c.places[0].name
	}
	first, stride := c.places[0], 0
	if len(c.places) > 1 {
		stride = c.places[1].index - first.index
	}
	indices, isProgression := make([]string, len(c.places)), true
	for k, p := range c.places {
		indices[k], isProgression = strconv.Itoa(p.index), isProgression && p.index == first.index+k*stride
	}
	index := indices[0]
	if !isProgression {
		index = n.entry(true, indices, slot)
	} else if stride != 0 {
		multiple := strings.TrimPrefix(fmt.Sprint(stride, "*", n.names[slot]), "1*")
		index = shifted(multiple, first.index-stride*(n.over[slot].First-1))
	}
	return first.name + "[" + index + "]"
}

// entry reads a table that starts at the first value of an index.
func (n *nest) entry(isInteger bool, literals []string, slot int) string {
	return n.tableOf(isInteger, literals) + "[" + shifted(n.names[slot], 1-n.over[slot].First) + "]"
}

func (n *nest) write(depth int) {
	for _, d := range n.levels[depth].values {
		n.constant(d.name, d.value)
	}
	for _, total := range n.levels[depth].totals {
		n.variable(total)
	}
	if depth < len(n.over) {
		first, end, skips := n.bounds(depth)
		if depth > 0 && depth == len(n.over)-1 && skips == nil && n.fitsLanes() {
			first = n.inLanes(first, end)
		}
		n.between(n.names[depth], first, end, func() {
			if skips != nil {
				n.when(strings.Join(skips, n.pick(" || ", " || ", " or ")), func() { n.statement("continue") })
			}
			n.write(depth + 1)
		})
	}
	for _, a := range n.levels[depth].additions {
		n.store(a.format, a.target, a.value.name)
	}
}

// bounds returns the first value of an index, the one after its last, and the conditions on which it skips one.
// An outer index sets an end where it can, so that a band of neighbours takes no time for the other pairs.
func (n *nest) bounds(slot int) (first, end string, skips []string) {
	x, name := n.over[slot], n.names[slot]
	lowest, beyond := strconv.Itoa(x.First-1), strconv.Itoa(x.Last)
	first, end = lowest, beyond
	for _, b := range x.Bounds {
		if b.Of == tuples.Fixed { // the range is tight, so only a hole matters
			if b.Relation == tuples.Unlike {
				skips = append(skips, fmt.Sprint(name, " == ", b.Shift-1))
			}
			continue
		}
		switch outer, bound := n.over[b.Of], shifted(n.names[b.Of], b.Shift); {
		case b.Relation == tuples.Unlike:
			skips = append(skips, name+" == "+bound)
		case b.Relation == tuples.AtLeast && first == lowest:
			first = bound
			if outer.First+b.Shift < x.First {
				skips = append(skips, name+" < "+lowest)
			}
		case b.Relation == tuples.AtLeast:
			skips = append(skips, name+" < "+bound)
		case end == beyond:
			end = shifted(n.names[b.Of], b.Shift+1)
			if outer.Last+b.Shift > x.Last {
				skips = append(skips, name+" >= "+beyond)
			}
		default:
			skips = append(skips, name+" > "+bound)
		}
	}
	return first, end, skips
}
