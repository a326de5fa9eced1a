package program

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/tuples"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Sum runs a small program for each tuple of a range, and adds up its outputs. So the force of N bodies takes
// a number of instructions that is proportional to N.
type Sum struct {
	// Range is tight, and not empty.
	Range tuples.Range
	// Body holds no loop.
	Body *Program
	// Inputs and Outputs have a port for each of the body's. The nodes of the outputs are Results, and all differ.
	Inputs, Outputs []Port
}

// Port connects an input or an output of a body with the program around it.
type Port struct {
	// Slot is the index that chooses among the nodes, the first for its First. With tuples.Fixed there is one node.
	Slot  int
	Nodes []Node
}

// Node returns the one that a port of the sum has for a tuple.
func (s *Sum) Node(p Port, tuple []int) Node {
	if p.Slot == tuples.Fixed {
		return p.Nodes[0]
	}
	return p.Nodes[tuple[p.Slot]-s.Range[p.Slot].First]
}

// mapped returns a port with other nodes.
func (p Port) mapped(f func(Node) Node) Port {
	nodes := make([]Node, len(p.Nodes))
	for i, at := range p.Nodes {
		nodes[i] = f(at)
	}
	return Port{p.Slot, nodes}
}

func (p Port) isZero() bool {
	return !slices.ContainsFunc(p.Nodes, func(at Node) bool { return at != Zero })
}

// HasLoop reports whether the program holds a Sum.
func (p *Program) HasLoop() bool { return len(p.Sums) > 0 }

// ofLoop compiles a sum that the ring has kept.
func (b *Builder) ofLoop(l *ring.Loop) Node {
	var symbols []*ring.Gen
	var inputs []Port
	for _, c := range l.Columns {
		port := Port{Slot: c.Slot, Nodes: make([]Node, len(c.Values))}
		for i, value := range c.Values {
			port.Nodes[i] = b.Value(value)
		}
		symbols, inputs = append(symbols, c.Symbol), append(inputs, port)
	}
	for _, g := range l.Shared() {
		symbols, inputs = append(symbols, g), append(inputs, Port{tuples.Fixed, []Node{b.gen(g)}})
	}
	body := NewBuilder(symbols)
	body.Rename = b.Rename
	return b.addSum(l.Range, body.Finish(body.Value(l.Summand)), inputs, []int{tuples.Fixed})[0].Nodes[0]
}

// addSum appends a loop and its results, and returns the ports of those. Output i is summed by the index slots[i].
func (b *Builder) addSum(over tuples.Range, body *Program, inputs []Port, slots []int) []Port {
	sum := &Sum{Range: over, Body: body}
	zero := b.number(0)
	for _, port := range inputs {
		sum.Inputs = append(sum.Inputs, port.mapped(func(at Node) Node {
			if at == Zero {
				return zero
			}
			return at
		}))
	}
	loop := Node(len(b.Code))
	b.Code = append(b.Code, Instruction{Op: Loop, A: int32(len(b.Sums))})
	b.Sums = append(b.Sums, sum)
	for _, slot := range slots {
		size := 1
		if slot != tuples.Fixed {
			size = over[slot].Last - over[slot].First + 1
		}
		port := Port{slot, make([]Node, size)}
		for i := range port.Nodes {
			port.Nodes[i] = Node(len(b.Code))
			b.Code = append(b.Code, Instruction{Op: Result, A: loop})
		}
		sum.Outputs = append(sum.Outputs, port)
	}
	return sum.Outputs
}

// bodyBuilder starts a program with so many inputs, and with the instructions of a body that reads the first of them.
// It returns the nodes of all inputs, and those of the body's outputs.
func bodyBuilder(body *Program, inputCount int) (b *Builder, inputs, outputs []Node) {
	b = NewBuilder(nil)
	for i := range inputCount {
		inputs = append(inputs, b.emit(Input, int32(i), 0))
	}
	places := make([]Node, len(body.Code))
	for at, in := range body.Code {
		switch in.Op {
		case Input:
			places[at] = inputs[in.A]
		case Constant:
			places[at] = b.constant(body.Constants[in.A])
		default:
			in = in.moved(places)
			places[at] = b.emit(in.Op, in.A, in.B)
		}
	}
	for _, at := range body.Outputs {
		outputs = append(outputs, places[at])
	}
	return b, inputs, outputs
}

// needed returns the sum without the outputs that are not needed, and without what only those need.
// Its ports keep their nodes.
func (s *Sum) needed(isNeeded []bool) *Sum {
	isWanted := func(output int) bool {
		return slices.ContainsFunc(s.Outputs[output].Nodes, func(at Node) bool { return isNeeded[at] })
	}
	kept := &Sum{Range: s.Range}
	body := &Builder{Program: Program{Code: slices.Clone(s.Body.Code), Constants: s.Body.Constants}}
	inBody := s.Body.Needed(isWanted)
	for i, port := range s.Inputs {
		if inBody[i] {
			body.Code[i].A = int32(len(kept.Inputs))
			kept.Inputs = append(kept.Inputs, port)
		} else {
			body.Code[i].Op = Constant // which Finish drops, as nothing needs it
		}
	}
	var outputs []Node
	for i, port := range s.Outputs {
		if isWanted(i) {
			outputs, kept.Outputs = append(outputs, s.Body.Outputs[i]), append(kept.Outputs, port)
		}
	}
	kept.Body = body.Finish(outputs...)
	return kept
}

// moved returns the sum with each node at its new place.
func (s *Sum) moved(places []Node) *Sum {
	move := func(ports []Port) (moved []Port) {
		for _, port := range ports {
			moved = append(moved, port.mapped(func(at Node) Node { return places[at] }))
		}
		return moved
	}
	return &Sum{s.Range, s.Body, move(s.Inputs), move(s.Outputs)}
}
