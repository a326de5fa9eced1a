package syntax

import (
	"math/big"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/base/tuples"
)

type parser struct {
	lexer
	last     token // the token just read
	depth    int
	inBars   bool // a | after an operand closes a norm
	summands int  // written out by ∑ so far
	warnings []error

	loop        tuples.Range // the indices that have stand-ins
	longestLoop int          // the most tuples in a loop so far
	isSampling  bool         // ∑ writes out its first and its last summand alone
}

// Parse reads one formula. The warnings name the reading chosen where there are two.
func Parse(text string) (node *Node, warnings []error, err error) {
	return ParseAt(fault.Place{Source: text, End: len(text)}, Dialect{})
}

// ParseAt reads a formula that is part of a longer text, so that errors show the whole.
func ParseAt(place fault.Place, d Dialect) (node *Node, warnings []error, err error) {
	defer fault.Catch(&err)
	p := newParser(place, d)
	node = p.sum()
	p.finish()
	return node, p.warnings, nil
}

// finish expects the end, or the punctuation with which a display ends.
func (p *parser) finish() {
	if p.atFullStop() {
		p.read()
	}
	p.expect(endToken)
}

func (p *parser) atFullStop() bool {
	return p.isLaTeX && (p.ahead(',', endToken) || p.ahead('.', endToken) && p.source[p.peek(0).start] == '.')
}

// ParseEquation reads left = right.
func ParseEquation(text string, d Dialect) (left, right *Node, warnings []error, err error) {
	defer fault.Catch(&err)
	p := newParser(fault.Place{Source: text, End: len(text)}, d)
	left = p.sum()
	p.expect('=')
	right = p.sum()
	p.finish()
	return left, right, p.warnings, nil
}

func newParser(place fault.Place, d Dialect) *parser {
	if len(place.Source) > limit.InputBytes {
		fault.Raisef("the input exceeds the limit of %s", limit.Bytes(limit.InputBytes))
	}
	return &parser{lexer: newLexer(place, d)}
}

func (p *parser) read() token {
	p.last = p.next()
	if p.last.doubt != "" {
		p.warnf(p.place(p.last.start, p.last.end), "%s", p.last.doubt)
	}
	return p.last
}

func (p *parser) accept(kind rune) bool {
	found := p.kindAhead(0) == kind
	if found {
		p.read()
	}
	return found
}

// ahead reports whether the next tokens are of these kinds.
func (p *parser) ahead(kinds ...rune) bool {
	for i, kind := range kinds {
		if p.kindAhead(i) != kind {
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
	case t.kind == '_':
		place.Raisef("a subscript belongs to a name, as in x_1; write components one by one")
	case p.atDecimalComma():
		numbers := p.place(p.last.start, p.peek(1).end)
		numbers.Raisef("a comma cannot stand here; write a decimal with a point, as in 0.5")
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

func (p *parser) nextPlace() fault.Place { return p.place(p.peek(0).start, p.peek(0).end) }

func (p *parser) warnf(place fault.Place, format string, args ...any) {
	const enough = 5
	if len(p.warnings) < enough {
		p.warnings = append(p.warnings, place.Errorf(format, args...))
	}
}

// nested counts a level of recursion, until the returned function is called.
func (p *parser) nested() func() {
	p.depth++
	if p.depth > limit.Nesting {
		p.nextPlace().Raisef("the nesting exceeds the limit of %d levels", limit.Nesting)
	}
	return func() { p.depth-- }
}

// sign reads any number of signs, and returns the one that they come to.
func (p *parser) sign() byte {
	isNegative := false
	for p.ahead('+') || p.ahead('-') {
		if p.read().kind == '-' {
			isNegative = !isNegative
		}
	}
	if isNegative {
		return '-'
	}
	return '+'
}

// Sums and products are flat, so that their length costs no depth.
func (p *parser) sum() *Node {
	start := p.peek(0).start
	op, first := p.sign(), p.product()
	if op == '+' && !p.atSummand() {
		return first
	}
	node := &Node{Kind: Sum, Args: []*Node{first}, Ops: []byte{op}}
	for p.atSummand() {
		p.warnOfLoneNumber(node.Args[len(node.Args)-1])
		node.Ops = append(node.Ops, p.sign())
		node.Args = append(node.Args, p.product())
	}
	node.Place = p.since(start)
	if first.Kind == Number && bareExponent().MatchString(node.Place.Text()) {
		p.warnf(node.Place, "read as a sum of two numbers; if this is Fortran's exponent, write an E before its sign")
	}
	return node
}

// bareExponent matches 1.2345-100, which is how Fortran prints an exponent of three digits.
var bareExponent = pattern.New(`^[-+]?\d?\.\d+[-+][1-3]\d\d$`)

func (p *parser) atSummand() bool { return p.ahead('+') || p.ahead('-') || p.atListedTerm() }

// atNewLine reports whether a line break stands before the next token.
func (p *parser) atNewLine() bool {
	next := p.peek(0)
	return next.spaced && p.last.end < next.start && strings.Contains(p.source[p.last.end:next.start], "\n")
}

func (p *parser) atListedTerm() bool { return p.LinesAreSummands && p.atOperand() && p.atNewLine() }

// warnOfLoneNumber finds a line that may be the coefficient of the next.
func (p *parser) warnOfLoneNumber(line *Node) {
	if p.atListedTerm() && p.ahead(nameToken) && isNumeric(line) {
		p.warnf(line.Place, "read as a summand of its own; write * after it if it multiplies the next line")
	}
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
			op = '.'
		case p.ahead('*') || p.ahead('/') || p.ahead('.') && !p.atFullStop():
			p.refuseAttribute()
			p.doubtAttribute()
			op, transposed = byte(p.read().kind), false
		case (p.ahead(numberToken) || p.ahead(imaginaryToken)) && p.last.kind != '}' && !p.atListedTerm():
			p.nextPlace().Raisef("an operator is missing before this number")
		case p.atOperand() && !p.atListedTerm():
			op, transposed = ' ', false
			if p.atNewLine() {
				p.warnf(p.nextPlace(), "this line is read as a factor of the line before; write + or * between them")
			}
		case len(args) == 1:
			return previous
		default:
			return &Node{Kind: Product, Place: p.since(start), Args: args, Ops: ops}
		}
		sign := p.last
		factor := p.signedPower()
		isCross := sign.kind == '*' && sign.text == crossSign
		if isCross && p.KeepsCross {
			op = Cross
		} else if isCross && isVector(previous) && isVector(factor) {
			p.warnf(p.since(previous.Place.Start), "read as a product of scalars; write a cross product in components")
		}
		if op == ' ' {
			op = '*'
			p.warnOfImplicitProduct(previous, previousOp, factor)
		}
		args, ops = append(args, factor), append(ops, op)
	}
}

// refuseAttribute finds a program's self.k, which is no dot product.
func (p *parser) refuseAttribute() {
	switch owner := p.source[p.last.start:p.last.end]; owner {
	case "self", "this", "cls", "params", "args", "config", "cfg", "opts":
		if p.ahead('.') && p.source[p.peek(0).start] == '.' {
			p.nextPlace().Raisef("an attribute has no meaning here; write its name without %q", owner+".")
		}
	}
}

// doubtAttribute finds the ca.cos of an unknown module, and the p.w of a record of parameters.
func (p *parser) doubtAttribute() {
	isTight := p.last.kind == nameToken && p.ahead('.', nameToken) && !p.peek(0).spaced && !p.peek(1).spaced
	if !isTight || p.source[p.peek(0).start] != '.' {
		return
	}
	member := p.peek(1).text
	isField := p.last.text == "p" && !IsCoordinate(member) && !IsMatrixName(member) && p.kindAhead(2) != '('
	if isField || IsElementary(member) {
		p.warnf(p.place(p.last.start, p.peek(1).end), "read as a product, not as a member of a module or a record")
	}
}

func (p *parser) warnOfImplicitProduct(left *Node, leftOp byte, right *Node) {
	a, b := left.Place.Text(), right.Place.Text()
	both := p.since(left.Place.Start)
	isWholeNumber := left.Kind == Number && left.Value.IsInt()
	isMixedNumber := isWholeNumber && strings.HasPrefix(b, `\`) && right.Kind == Product && isNumeric(right)
	isPowerOfName := left.Kind == Power && isFunctionName(left.Args[0])
	base := left
	if left.Kind == Power {
		base = left.Args[0]
	}
	isOfCoordinate := base.Kind == Name && IsCoordinate(base.Name) && base.Name != "t"
	isArgument := p.last.kind == ')' && right.Kind != Sum && strings.HasPrefix(b, "(")
	switch {
	case leftOp == '/':
		p.warnf(both, "read as (…/%s)*%s; write …/(%s*%s) to divide by both", a, b, a, b)
	case isMixedNumber:
		p.warnf(both, "read as a product; write %s + %s for a mixed number", a, b)
	case left.IsName("Delta") && (right.Kind == Name || right.Kind == Call):
		p.warnf(both, "read as the parameter Delta times %s; a Laplacian is written laplacian(f(x))", b)
	case isPowerOfName && isArgument:
		function := left.Args[0].Place.Text()
		p.warnf(both, "read as the product %s*%s; write %s%[2]s^… for a power of a function", a, b, function)
	case isOfCoordinate && p.last.kind == ')' && strings.HasPrefix(p.source[left.Place.End:], "(") && right.HoldsTime():
		p.warnf(both, "read as the product %s*%s, not as a coordinate at that time", a, b)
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
	case nameToken, numberToken, imaginaryToken, fractionToken, dotToken:
		return true
	case '∑', '∏', '<', '(', '[', '{', '√', '∛', '∇', '∂':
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
	exponent := p.exponent()
	switch {
	case (base.IsName("e") || base.IsName("E")) && !isNumeric(exponent):
		if !p.Literals {
			p.warnf(p.since(start), "read as exp(%s)", exponent.Place.Text())
		}
		return &Node{Kind: Call, Place: p.since(start), Name: "exp", Args: []*Node{exponent}}
	case base.IsName("e") && !p.knows("e"):
		p.warnf(p.since(start), "read as a power of a parameter e; write exp(…) for Euler's number")
	case isFunctionName(base) && isNumeric(exponent) && p.atCoordinates():
		args := p.list(p.read().kind)
		base = &Node{Kind: Call, Name: base.Name, Spelling: base.Spelling, Args: args, Place: p.since(start)}
		if exponent.Kind != Number {
			p.warnf(base.Place, "read as a power of the value of %s, not as an inverse or a derivative", base.Name)
		}
	case p.isLaTeX && exponent.IsName("T"):
		p.warnf(p.since(start), "read as a power with the parameter T; a transpose needs a vector after it")
	}
	return &Node{Kind: Power, Place: p.since(start), Args: []*Node{base, exponent}}
}

// exponent reads what follows ^. In LaTeX, the n of x^n(1-x) is no function.
func (p *parser) exponent() *Node {
	if p.isLaTeX && p.ahead(nameToken, '(') && !isFunctionWord(p.peek(0).text) {
		return p.bareName(p.read())
	}
	return p.signedPower()
}

func isFunctionName(n *Node) bool { return n.Kind == Name && !IsCoordinate(n.Name) && n.Name != "pi" }

func isVector(n *Node) bool { return n.IsName("x") || n.IsName("p") || n.Kind == Gradient }

// atCoordinates reports whether a list of coordinates alone follows at once, as in β²(x).
func (p *parser) atCoordinates() bool {
	if !p.ahead('(') || p.peek(0).spaced {
		return false
	}
	for i := 1; p.peek(i).kind == nameToken && IsCoordinate(p.peek(i).text); i += 2 {
		if next := p.peek(i + 1).kind; next != ',' {
			return next == ')'
		}
	}
	return false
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
