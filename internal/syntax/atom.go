package syntax

import (
	"slices"
	"strconv"

	"github.com/bchcalc/bchcalc/internal/limit"
)

var closers = map[rune]rune{'(': ')', '[': ']', '{': '}'}

func (p *parser) atom() *Node {
	t := p.read()
	place := p.place(t.start, t.end)
	switch t.kind {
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
		return &Node{Kind: Norm, Place: p.since(t.start), Args: []*Node{inner}}
	case fractionToken:
		defer p.nested()()
		return p.quotient(t.start, p.atom(), p.atom())
	case '√', '∛':
		return p.root(t)
	case '∇':
		defer p.nested()()
		if p.ahead('^') {
			place.Raisef("powers of ∇ are not supported; write the Hessian applied to vectors, f''(u,v)")
		}
		operand := p.atom()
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
			p.warnf(p.place(p.last.start, p.peek(1).end), "the comma separates two items here; write a decimal with a point, as in 0.5")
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
	kind := map[rune]Kind{'(': Tuple, '[': Commutator, '{': Braces}[open.kind]
	return &Node{Kind: kind, Place: p.since(open.start), Args: items}
}

func (p *parser) root(t token) *Node {
	defer p.nested()()
	index := p.integer(t.start, 2)
	if t.kind == '∛' {
		index = p.integer(t.start, 3)
	} else if p.ahead('[') {
		index = p.atom()
	}
	base := p.atom()
	exponent := p.quotient(t.start, p.integer(t.start, 1), index)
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
	operand := p.atom()
	slot, err := strconv.Atoi(t.text)
	if err != nil {
		variable := &Node{Kind: Name, Place: place, Name: t.text}
		return &Node{Kind: Call, Place: p.since(t.start), Name: "diff", Args: []*Node{operand, variable, p.integer(t.start, int64(times))}}
	}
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
