package syntax

import (
	"slices"
	"strings"
)

// isDifferential reports whether a token is the d or ∂ of Leibniz's notation.
func isDifferential(t token) bool {
	return t.kind == '∂' && t.text == "" || t.kind == nameToken && t.text == "d"
}

// atLeibniz reports whether \frac{d…}{dx…} or d…/dx follows.
func (p *parser) atLeibniz() bool {
	const longest = 200 // tokens in the numerator
	first, depth := 0, 0
	if p.ahead(fractionToken, '{') {
		first = 2
	}
	if !isDifferential(p.peek(first)) {
		return false
	}
	for i := first + 1; i < longest; i++ {
		switch kind := p.peek(i).kind; {
		case depth == 0 && first == 0 && kind == '/':
			return isDifferential(p.peek(i+1)) && p.peek(i+2).kind == nameToken
		case depth == 0 && first == 2 && kind == '}':
			return p.peek(i+1).kind == '{' && isDifferential(p.peek(i+2)) && p.peek(i+3).kind == nameToken
		case kind == '(' || kind == '{' || kind == '[':
			depth++
		case kind == ')' || kind == '}' || kind == ']':
			depth--
		case kind == endToken || depth == 0 && strings.ContainsRune("+-*=,∑∏", kind):
			return false
		}
		if depth < 0 {
			return false
		}
	}
	return false
}

// leibniz reads a derivative written as a fraction. It returns nil if none follows.
func (p *parser) leibniz() *Node {
	if !p.atLeibniz() {
		return nil
	}
	defer p.nested()()
	start := p.peek(0).start
	braced := p.accept(fractionToken) && p.accept('{')
	isTotal := p.differential().kind == nameToken
	order := p.optionalOrder()
	var operand *Node
	if p.atOperand() {
		operand = p.power()
	}
	if braced {
		p.expect('}')
		p.expect('{')
	} else {
		p.expect('/')
	}

	var variables []*Node
	for len(variables) < order && isDifferential(p.peek(0)) {
		p.differential()
		p.expect(nameToken)
		variable := p.bareName(p.last)
		variables = append(variables, slices.Repeat([]*Node{variable}, p.optionalOrder())...)
	}
	if braced {
		p.expect('}')
	}
	if len(variables) != order {
		p.since(start).Raisef("the derivative has order %d above and %d below", order, len(variables))
	}
	if operand == nil {
		operand = p.power()
	} else if p.DerivativesTakePoints && isFunctionName(operand) && p.ahead('(') {
		operand = p.atPoint(start, operand)
		if len(operand.Args) == 1 {
			p.addSlots(operand, 0, order)
			return operand
		}
	}
	for _, variable := range variables {
		if isTotal && variable.IsName("t") {
			operand = &Node{Kind: Rate, Place: p.since(start), Args: []*Node{operand}}
		} else {
			operand = p.derivative(start, operand, variable, 1)
		}
	}
	return operand
}

// atPoint reads the bracket after dU/dx as the arguments of U.
func (p *parser) atPoint(start int, function *Node) *Node {
	call := &Node{Kind: Call, Name: function.Name, Spelling: function.Spelling, Args: p.list(p.read().kind)}
	call.Place = p.since(start)
	if len(call.Args) == 1 && call.Args[0].Kind != Name {
		p.warnf(call.Place, "the bracket is read as the point at which the derivative is taken; write * for a product")
	}
	return call
}

// differential reads a d or ∂. That dx is two letters needs no warning here.
func (p *parser) differential() token {
	p.last = p.next()
	return p.last
}

func (p *parser) optionalOrder() int {
	if !p.accept('^') {
		return 1
	}
	return p.derivativeOrder(p.atom())
}

func (p *parser) derivative(start int, operand, variable *Node, times int) *Node {
	args := []*Node{operand, variable, p.integer(start, int64(times))}
	return &Node{Kind: Call, Place: p.since(start), Name: "diff", Args: args, ByOperator: true}
}
