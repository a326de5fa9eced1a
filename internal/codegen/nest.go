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
}

// level holds what stands in a loop before and after the next one.
type level struct{ before, after []func() }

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
	n := &nest{stepper: s, over: over, levels: make([]level, len(over)+1), known: map[string]operand{}}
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
		value, slot := summand.evaluate(at).name, sum.Outputs[i].Slot
		target, each := n.element(to, slot), store{format: to.format}
		if own := &n.levels[slot+1]; own != innermost {
			total, element := n.newVariable(), target
			own.before = append(own.before, func() { n.variable(total) })
			own.after = append(own.after, func() { n.store(to.format, element, total) })
			target, each.format = total, adding
		}
		if isNegative {
			each = each.opposite()
		}
		innermost.after = append(innermost.after, func() { n.store(each.format, target, value) })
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
		b.values[at] = b.declare(b.element(b.reads[in.A], slot), slot+1)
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
		b.values[at] = b.declare(b.expression(b.Body, in), level)
	}
	return b.values[at]
}

func (n *nest) declare(expression string, level int) operand {
	if _, ok := n.known[expression]; !ok {
		name := n.newVariable()
		n.known[expression] = operand{name, level}
		n.levels[level].before = append(n.levels[level].before, func() { n.constant(name, expression) })
	}
	return n.known[expression]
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
	for _, write := range n.levels[depth].before {
		write()
	}
	if depth < len(n.over) {
		first, end, skips := n.bounds(depth)
		n.between(n.names[depth], first, end, func() {
			if skips != nil {
				n.when(strings.Join(skips, n.pick(" || ", " || ", " or ")), func() { n.statement("continue") })
			}
			n.write(depth + 1)
		})
	}
	for _, write := range n.levels[depth].after {
		write()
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
