package program

// The derivative of a sum is the sum of the derivatives of its body, over the same range. So it is one more Sum.

// withChanges appends to the inputs of a sum the ports of changes that are not zero, and returns the place of each
// among them, or -1.
func (s *Sum) withChanges(of []Port, change func(Node) Node) (inputs []Port, places []int) {
	inputs = append(inputs, s.Inputs...)
	for _, port := range of {
		if changes := port.mapped(change); changes.isZero() {
			places = append(places, -1)
		} else {
			places, inputs = append(places, len(inputs)), append(inputs, changes)
		}
	}
	return inputs, places
}

// derivedSum adds the sum of the values that are not zero, each by the index of its port. It calls store for
// each node of such a port, with its sum.
func (b *Builder) derivedSum(
	s *Sum, body *Builder, inputs []Port, values []Node, of []Port, store func(at, sum Node),
) {
	var outputs []Node
	var ports []Port
	var slots []int
	for i, value := range values {
		if value != Zero {
			outputs, ports, slots = append(outputs, value), append(ports, of[i]), append(slots, of[i].Slot)
		}
	}
	if outputs == nil {
		return
	}
	for i, sums := range b.addSum(s.Range, body.Finish(outputs...), inputs, slots) {
		for k, sum := range sums.Nodes {
			store(ports[i].Nodes[k], sum)
		}
	}
}

// pullBack adds to the adjoints of a sum's inputs what those of its results give them.
func (b *Builder) pullBack(s *Sum, adjoints []Node) {
	// A constant adjoint, such as the 1 of a plain gradient, joins the constants of the body.
	isConstant := func(p Port) bool { return len(p.Nodes) == 1 && b.isConstant(adjoints[p.Nodes[0]]) }
	inputs, places := s.withChanges(s.Outputs, func(at Node) Node { return adjoints[at] })
	body, own, outputs := bodyBuilder(s.Body, len(inputs))
	weighted := Zero
	for i, place := range places {
		switch port := s.Outputs[i]; {
		case place < 0:
		case isConstant(port):
			factor := body.constant(b.constantAt(adjoints[port.Nodes[0]]))
			weighted = body.Plus(weighted, body.Times(factor, outputs[i]))
		default:
			weighted = body.Plus(weighted, body.Times(own[place], outputs[i]))
		}
	}
	gradient := body.Gradient(weighted, own[:len(s.Inputs)])
	b.derivedSum(s, body, inputs, gradient, s.Inputs, func(at, sum Node) {
		if !b.isConstant(at) {
			adjoints[at] = b.Plus(adjoints[at], sum)
		}
	})
}

func (b *Builder) isConstant(at Node) bool { return at != Zero && b.constantAt(at) != nil }

// pushForward finds the changes of all results of a sum.
func (d *Direction) pushForward(s *Sum) {
	inputs, places := s.withChanges(s.Inputs, d.Of)
	body, own, outputs := bodyBuilder(s.Body, len(inputs))
	along := &Direction{body, map[Node]Node{Zero: Zero}}
	for i, place := range places {
		if place >= 0 {
			along.changes[own[i]] = own[place]
		}
	}
	changes := make([]Node, len(outputs))
	for i, output := range outputs {
		changes[i] = along.Of(output)
		for _, at := range s.Outputs[i].Nodes {
			d.changes[at] = Zero
		}
	}
	d.builder.derivedSum(s, body, inputs, changes, s.Outputs, func(at, sum Node) { d.changes[at] = sum })
}
