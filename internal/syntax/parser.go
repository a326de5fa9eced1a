package syntax

import (
	"math/big"

	"github.com/bchcalc/bchcalc/internal/fault"
	"github.com/bchcalc/bchcalc/internal/limit"
)

type parser struct {
	lexer
	last     token // the token just read
	depth    int
	inBars   bool // a | after an operand closes a norm
	warnings []error
}

// Parse reads one formula. The warnings name the reading chosen where there are two.
func Parse(text string) (node *Node, warnings []error, err error) {
	return ParseAt(fault.Place{Source: text, End: len(text)})
}

// ParseAt reads a formula that is part of a longer text, so that errors show the whole.
func ParseAt(place fault.Place) (node *Node, warnings []error, err error) {
	defer fault.Catch(&err)
	p := newParser(place)
	node = p.sum()
	p.expect(endToken)
	return node, p.warnings, nil
}

// ParseEquation reads left = right.
func ParseEquation(text string) (left, right *Node, warnings []error, err error) {
	defer fault.Catch(&err)
	p := newParser(fault.Place{Source: text, End: len(text)})
	left = p.sum()
	p.expect('=')
	right = p.sum()
	p.expect(endToken)
	return left, right, p.warnings, nil
}

func newParser(place fault.Place) *parser {
	if len(place.Source) > limit.InputBytes {
		fault.Raisef("the input exceeds the limit of %s", limit.Bytes(limit.InputBytes))
	}
	return &parser{lexer: lexer{source: place.Source, at: place.Start, end: place.End}}
}

func (p *parser) read() token {
	p.last = p.next()
	return p.last
}

func (p *parser) accept(kind rune) bool {
	found := p.peek(0).kind == kind
	if found {
		p.read()
	}
	return found
}

// ahead reports whether the next tokens are of these kinds.
func (p *parser) ahead(kinds ...rune) bool {
	for i, kind := range kinds {
		if p.peek(i).kind != kind {
			return false
		}
	}
	return true
}

func (p *parser) expect(kind rune) {
	if p.accept(kind) {
		return
	}
	t := p.peek(0)
	place := p.place(t.start, t.end)
	switch {
	case p.atDecimalComma():
		p.place(p.last.start, p.peek(1).end).Raisef("a comma cannot stand here; write a decimal with a point, as in 0.5")
	case kind == endToken:
		place.Raisef("unexpected %q", place.Text())
	case t.kind == endToken:
		place.Raisef("expected %q before the end", string(kind))
	}
	place.Raisef("expected %q, found %q", string(kind), place.Text())
}

func (p *parser) atDecimalComma() bool {
	return p.last.kind == numberToken && p.ahead(',', numberToken) && !p.peek(0).spaced && !p.peek(1).spaced
}

// since returns the place from start to the token just read.
func (p *parser) since(start int) fault.Place { return p.place(start, max(start, p.last.end)) }

func (p *parser) warnf(place fault.Place, format string, args ...any) {
	const enough = 5
	if len(p.warnings) < enough {
		p.warnings = append(p.warnings, place.Errorf(format, args...))
	}
}

// nested counts a level of recursion, until the returned function is called.
func (p *parser) nested() func() {
	if p.depth++; p.depth > limit.Nesting {
		p.place(p.peek(0).start, p.peek(0).end).Raisef("the nesting exceeds the limit of %d levels", limit.Nesting)
	}
	return func() { p.depth-- }
}

func (p *parser) sign() byte {
	op := byte('+')
	for p.ahead('+') || p.ahead('-') {
		if p.read().kind == '-' {
			op = '+' + '-' - op
		}
	}
	return op
}

// Sums and products are flat, so that their length costs no depth.
func (p *parser) sum() *Node {
	start := p.peek(0).start
	op, first := p.sign(), p.product()
	if op == '+' && !p.ahead('+') && !p.ahead('-') {
		return first
	}
	node := &Node{Kind: Sum, Args: []*Node{first}, Ops: []byte{op}}
	for p.ahead('+') || p.ahead('-') {
		node.Ops = append(node.Ops, p.sign())
		node.Args = append(node.Args, p.product())
	}
	node.Place = p.since(start)
	return node
}

func (p *parser) product() *Node {
	start := p.peek(0).start
	args, ops := []*Node{p.power()}, []byte{'*'}
	transposed := false
	for {
		previous, previousOp := args[len(args)-1], ops[len(ops)-1]
		var op byte
		switch {
		case p.transposition():
			op, transposed = '.', true
		case transposed && isMatrix(previous) && (p.accept('*') || p.atOperand()):
			op, transposed = '.', false
		case p.ahead('*') || p.ahead('/') || p.ahead('.'):
			op, transposed = byte(p.read().kind), false
		case p.ahead(numberToken) && p.last.kind != '}':
			p.place(p.peek(0).start, p.peek(0).end).Raisef("an operator is missing before this number")
		case p.atOperand():
			op, transposed = ' ', false
		case len(args) == 1:
			return previous
		default:
			return &Node{Kind: Product, Place: p.since(start), Args: args, Ops: ops}
		}
		factor := p.signedPower()
		if op == ' ' {
			op = '*'
			p.warnOfImplicitProduct(previous, previousOp, factor)
		}
		args, ops = append(args, factor), append(ops, op)
	}
}

func (p *parser) warnOfImplicitProduct(left *Node, leftOp byte, right *Node) {
	a, b := left.Place.Text(), right.Place.Text()
	both := p.since(left.Place.Start)
	switch {
	case leftOp == '/':
		p.warnf(both, "read as (…/%s)*%s; write …/(%s*%s) to divide by both", a, b, a, b)
	case left.Kind == Name && right.Kind == Name && p.last.kind == ')' && IsCoordinate(right.Name):
		p.warnf(both, "read as the product %s*%s, not as a function", left.Name, right.Name)
	case left.Kind == Name && IsCoordinate(left.Name) && right.Kind == Number && p.last.kind == ')':
		p.warnf(both, "read as the product %s*%s; components are written x1, x2", left.Name, b)
	}
}

// IsMatrixName reports whether a name stands for a matrix when it is dotted with a vector.
func IsMatrixName(name string) bool { return 'A' <= name[0] && name[0] <= 'Z' }

func isMatrix(n *Node) bool {
	if n.Kind == Power {
		n = n.Args[0]
	}
	return n.Kind == Name && IsMatrixName(n.Name)
}

// transpositionLength is the number of tokens in a ^T or ^{T} that an operand follows, or 0.
func (p *parser) transpositionLength() int {
	n := 0
	switch {
	case p.ahead('^', nameToken) && p.peek(1).text == "T":
		n = 2
	case p.ahead('^', '{', nameToken, '}') && p.peek(2).text == "T":
		n = 4
	}
	if n > 0 && p.startsOperand(p.peek(n)) {
		return n
	}
	return 0
}

func (p *parser) transposition() bool {
	n := p.transpositionLength()
	for range n {
		p.read()
	}
	return n > 0
}

func (p *parser) atOperand() bool { return p.startsOperand(p.peek(0)) }

func (p *parser) startsOperand(t token) bool {
	switch t.kind {
	case nameToken, numberToken, fractionToken, '(', '[', '{', '√', '∛', '∇', '∂':
		return true
	}
	return t.kind == '|' && !p.inBars
}

func (p *parser) signedPower() *Node {
	start := p.peek(0).start
	op, node := p.sign(), p.power()
	if op == '+' {
		return node
	}
	return &Node{Kind: Sum, Place: p.since(start), Args: []*Node{node}, Ops: []byte{op}}
}

func (p *parser) power() *Node {
	defer p.nested()()
	start := p.peek(0).start
	base := p.atom()
	if p.transpositionLength() > 0 || !p.accept('^') {
		return base
	}
	exponent := p.signedPower()
	if (base.IsName("e") || base.IsName("E")) && !isNumeric(exponent) {
		p.warnf(p.since(start), "read as exp(%s)", exponent.Place.Text())
		return &Node{Kind: Call, Place: p.since(start), Name: "exp", Args: []*Node{exponent}}
	}
	return &Node{Kind: Power, Place: p.since(start), Args: []*Node{base, exponent}}
}

// isNumeric reports whether n is built from literals and elementary functions alone.
func isNumeric(n *Node) bool {
	numeric := true
	n.Walk(func(n *Node) {
		numeric = numeric && n.Kind != Name && (n.Kind != Call || n.Name == "sqrt" || IsElementary(n.Name))
	})
	return numeric
}

func (p *parser) quotient(start int, numerator, denominator *Node) *Node {
	return &Node{Kind: Product, Place: p.since(start), Args: []*Node{numerator, denominator}, Ops: []byte("*/")}
}

func (p *parser) integer(start int, n int64) *Node {
	return &Node{Kind: Number, Place: p.since(start), Value: big.NewRat(n, 1)}
}
