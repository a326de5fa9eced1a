package syntax

import (
	"slices"
	"strconv"

	"github.com/bchcalc/bchcalc/internal/base/limit"
)

var closers = map[rune]rune{'(': ')', '[': ']', '{': '}', '<': '>'}

func (p *parser) atom() *Node {
	if derivative := p.leibniz(); derivative != nil {
		return derivative
	}
	t := p.read()
	place := p.place(t.start, t.end)
	switch t.kind {
	case imaginaryToken:
		factors := []*Node{number(t.text, place), {Kind: Imaginary, Place: place}}
		return &Node{Kind: Product, Place: place, Args: factors, Ops: []byte("**")}
	case dotToken:
		defer p.nested()()
		operand := p.atom()
		if operand.Kind == Call && len(operand.Args) == 1 && operand.Args[0].Kind != Name {
			p.warnf(p.since(t.start), "read as the rate of the whole, by the chain rule; write %s'(…) for the "+
				"derivative of the function alone", operand.Name)
		}
		return &Node{Kind: Rate, Place: p.since(t.start), Args: []*Node{operand}}
	case '∑', '∏':
		return p.indexed(t)
	case '<':
		factors := p.list('<')
		if len(factors) != 2 {
			p.since(t.start).Raisef("an inner product has two entries, as in ⟨p,x⟩")
		}
		return &Node{Kind: Product, Place: p.since(t.start), Args: factors, Ops: []byte("*.")}
	case '_':
		place.Raisef("a subscript belongs to a name, as in x_1")
	case numberToken:
		return number(t.text, place)
	case nameToken:
		return p.named(t)
	case '(', '[', '{':
		return p.group(t)
	case '|':
		outer := p.inBars
		p.inBars = true
		inner := p.sum()
		p.inBars = outer
		p.expect('|')
		p.normSubscript()
		return &Node{Kind: Norm, Place: p.since(t.start), Args: []*Node{inner}}
	case fractionToken:
		defer p.nested()()
		return p.quotient(t.start, p.argument(), p.argument())
	case '√', '∛':
		return p.root(t)
	case '∇':
		defer p.nested()()
		if p.ahead('^') {
			place.Raisef("powers of ∇ are not supported; write the Hessian applied to vectors, f''(u,v), " +
				"or laplacian(f(x))")
		}
		operand := p.power()
		return &Node{Kind: Gradient, Place: p.since(t.start), Name: t.text, Args: []*Node{operand}}
	case '∂':
		return p.partial(t)
	case endToken:
		place.Raisef("expected a number, a name or a bracket before the end")
	}
	place.Raisef("expected a number, a name or a bracket, found %q", place.Text())
	return nil
}

// list reads the comma-separated items up to the bracket that closes open.
func (p *parser) list(open rune) []*Node { return p.items(open, true) }

// items is list, for which the caller says whether 0,5 might be meant as one number.
func (p *parser) items(open rune, doubtCommas bool) []*Node {
	outer := p.inBars
	p.inBars = false
	var items []*Node
	for {
		if p.accept('.') {
			items = append(items, &Node{Kind: Hole, Place: p.since(p.last.start)})
		} else {
			items = append(items, p.sum())
		}
		if doubtCommas && p.atDecimalComma() {
			numbers := p.place(p.last.start, p.peek(1).end)
			p.warnf(numbers, "the comma separates two items here; write a decimal with a point, as in 0.5")
		}
		if !p.accept(',') {
			break
		}
	}
	p.inBars = outer
	p.expect(closers[open])
	return items
}

func (p *parser) group(open token) *Node {
	items := p.list(open.kind)
	if len(items) == 1 {
		items[0].Place = p.since(open.start)
		return items[0]
	}
	node := &Node{Kind: Tuple, Args: items}
	switch open.kind {
	case '[':
		node.Kind = Commutator
	case '{':
		node.Kind = Braces
		if p.ahead('_') && p.peek(0).text == "c" {
			node.Name = p.read().text
		}
	}
	node.Place = p.since(open.start)
	return node
}

// argument reads an argument of a LaTeX command, where one letter is never a function.
func (p *parser) argument() *Node {
	if p.ahead(nameToken) && !isFunctionWord(p.peek(0).text) {
		return p.bareName(p.read())
	}
	return p.atom()
}

// normSubscript reads the 2 of the Euclidean norm, and refuses any other.
func (p *parser) normSubscript() {
	if p.ahead('^', numberToken, '_') {
		p.queue[0], p.queue[1], p.queue[2] = p.queue[2], p.queue[0], p.queue[1]
	} else if p.ahead('^', '{', numberToken, '}', '_') {
		p.queue = slices.Concat(p.queue[4:5], p.queue[:4], p.queue[5:])
	}
	if p.accept('_') && p.last.text != "2" {
		p.since(p.last.start).Raisef("only the Euclidean norm is known; " +
			"write p·M·p for a weighted square, or |x1| + |x2| in components")
	}
}

// root reads √ with the whole power after it, or \sqrt with its argument.
func (p *parser) root(t token) *Node {
	defer p.nested()()
	index := p.integer(t.start, 2)
	if t.kind == '∛' {
		index = p.integer(t.start, 3)
	} else if p.ahead('[') {
		index = p.atom()
	}
	exponent := p.quotient(t.start, p.integer(t.start, 1), index)
	if p.ahead('{') {
		base := p.atom()
		return &Node{Kind: Power, Place: p.since(t.start), Args: []*Node{base, exponent}}
	}
	base := p.power()
	if base.Kind == Power {
		// An odd power keeps the sign, so the root may come first, and its base stays short.
		if n, ok := base.Args[1].SmallInteger(limit.Exponent); ok && n%2 == 1 {
			base, exponent = base.Args[0], p.quotient(t.start, base.Args[1], index)
		}
	}
	return &Node{Kind: Power, Place: p.since(t.start), Args: []*Node{base, exponent}}
}

// partial reads ∂1∂2f(u,v), a derivative by slot, and ∂_s G, one by variable.
func (p *parser) partial(t token) *Node {
	defer p.nested()()
	place := p.since(t.start)
	if t.text == "" {
		place.Raisef("∂ needs a slot or a variable, as in ∂1f(x,s) or ∂_s G; or write diff(G, s)")
	}
	times := 1
	if p.accept('^') {
		times = p.derivativeOrder(p.atom())
	}
	slot, err := strconv.Atoi(t.text)
	if err != nil {
		variable := &Node{Kind: Name, Place: place, Name: t.text}
		return p.derivative(t.start, p.power(), variable, times)
	}
	operand := p.atom() // ∂1f is a function's name, so a power after it applies to its value
	if operand.Kind != Call || slot < 1 || slot > len(operand.Args) {
		place.Raisef("∂%d needs a function with an argument number %d", slot, slot)
	}
	p.addSlots(operand, slot-1, times)
	operand.Place = p.since(t.start)
	p.vectors(operand)
	return operand
}

func (p *parser) derivativeOrder(n *Node) int {
	order, ok := n.SmallInteger(limit.Derivative)
	if !ok {
		n.Place.Raisef("the order of a derivative is a whole number up to %d", limit.Derivative)
	}
	return order
}

func (p *parser) addSlots(call *Node, slot, times int) {
	if len(call.Slots)+times > limit.Derivative {
		call.Place.Raisef("the derivative exceeds the limit of order %d", limit.Derivative)
	}
	// Marks are read from the function outwards, and the vectors follow them from left to right.
	call.Slots = append(slices.Repeat([]int{slot}, times), call.Slots...)
}
