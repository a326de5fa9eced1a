package syntax

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
)

// takesNumbers holds the functions whose arguments are often two numbers in a row.
var takesNumbers = map[string]bool{
	"Rational": true, "Fraction": true, "diff": true, "Derivative": true,
	"pow": true, "Pow": true, "Power": true, "power": true,
}

// named reads what starts with a name: the name alone, or a call in one of its spellings.
func (p *parser) named(t token) *Node {
	name := p.bareName(t)
	switch {
	case name.Kind != Name:
		return name
	case strings.HasPrefix(t.text, "log_") && p.atOperand() && !p.knows(t.text):
		return p.logarithm(t, strings.TrimPrefix(t.text, "log_"))
	case t.text == "log" && p.ahead('_'):
		return p.logarithm(t, p.read().text)
	case (t.text == "max" || t.text == "min") && p.ahead('{'):
		args := p.items(p.read().kind, false)
		return &Node{Kind: Call, Place: p.since(t.start), Name: t.text, Args: args}
	case IsCoordinate(t.text):
		if p.ahead('[', numberToken, ']') {
			p.place(t.start, p.peek(2).end).Raisef("components are written x1, x2 and p1, p2")
		}
		if t.text != "t" && p.ahead('(', nameToken, ')') && !p.peek(0).spaced && p.peek(1).text == "t" {
			for range len("(t)") {
				p.read()
			}
			p.warnf(p.since(t.start), "read as the coordinate %s; a given function of the time needs another name",
				name.Place.Text())
		}
		return name
	case IsElementary(t.text):
		return p.elementaryCall(t)
	case t.text == "Derivative" && p.ahead('['):
		return p.mathematicaDerivative(t)
	}
	primes := p.primes()
	definition, _ := Familiar(t.text)
	isFamiliar := definition != "" && !p.knows(t.text)
	if primes == 0 && (!p.ahead('(') && !p.ahead('[') || p.peek(0).spaced && !isFamiliar || t.text == "pi") {
		return p.constant(name)
	}
	if !p.ahead('(') && !p.ahead('[') {
		p.since(t.start).Raisef("a derivative needs its argument, as in %s'(x)", name.Place.Text())
	}
	open := p.read().kind
	doubtCommas := !takesNumbers[t.text] && !isFamiliar
	call := &Node{Kind: Call, Name: t.text, Spelling: t.spelling, Args: p.items(open, doubtCommas)}
	call.Place = p.since(t.start)
	p.addSlots(call, 0, primes)
	if primes > 1 && len(call.Args) == primes {
		call.Vectors, call.Args = withHoles(call.Args), []*Node{{Kind: Name, Place: name.Place, Name: "x"}}
	} else if primes > 0 && len(call.Args) > 1 {
		call.Place.Raisef("primes need a function of one argument; write diff(%s(…), variable)", name.Place.Text())
	}
	p.vectors(call)
	return p.translate(call, open)
}

// primes reads the order of f”, f^(4)(…) and f^{(4)}(…).
func (p *parser) primes() int {
	n := 0
	for {
		switch {
		case p.accept('\''):
			n++
		case p.ahead('^', '\''):
			p.read()
		case p.ahead('^', '{', '\''):
			p.read()
			for p.accept('{') || p.accept('\'') {
				if p.last.kind == '\'' {
					n++
				}
			}
			p.expect('}')
		case n == 0 && p.atOrderInBrackets():
			p.read()
			return p.derivativeOrder(p.atom())
		default:
			return n
		}
	}
}

// atOrderInBrackets reports whether ^(4) or ^{(4)} follows, and then the arguments.
func (p *parser) atOrderInBrackets() bool {
	isPlain := p.ahead('^', '(', numberToken, ')', '(') && !p.peek(4).spaced
	return isPlain || p.ahead('^', '{', '(', numberToken, ')', '}', '(')
}

// vectors reads the [u,v] to which a derivative is applied.
func (p *parser) vectors(call *Node) {
	if len(call.Slots) == 0 || call.Vectors != nil || !p.ahead('[') || p.peek(0).spaced {
		return
	}
	call.Vectors = withHoles(p.list(p.read().kind))
	call.Place = p.since(call.Place.Start)
}

// withHoles makes a free slot of _ where a vector belongs; anywhere else it is a plain name.
func withHoles(vectors []*Node) []*Node {
	for _, v := range vectors {
		if v.IsName("_") {
			v.Kind, v.Name = Hole, ""
		}
	}
	return vectors
}

// elementaryCall reads tanh(u), Tanh[u], \tanh u and sin²(u).
func (p *parser) elementaryCall(t token) *Node {
	defer p.nested()()
	var exponent *Node
	if p.accept('^') {
		exponent = p.atom()
		if exponent.Kind != Number {
			exponent.Place.Raisef("a power of a function is a positive number; "+
				"write 1/%s(u), or the inverse function by name", t.text)
		}
	}
	call := &Node{Kind: Call, Name: functionNames[t.text]}
	switch {
	case p.ahead('(') || p.ahead('[') || p.ahead('{'):
		call.Args = p.list(p.read().kind)
	case p.atOperand():
		call.Args = []*Node{p.bareArgument(call.Name)}
		if p.atOperand() && !IsElementary(p.peek(0).text) {
			p.warnf(p.since(t.start), "read as %s(%s), times what follows", call.Name, call.Args[0].Place.Text())
		} else if p.ahead('/') && !p.peek(0).spaced && !IsElementary(p.peek(1).text) {
			p.warnf(p.since(t.start), "read as %s(%s), divided by what follows", call.Name, call.Args[0].Place.Text())
		}
	default:
		p.since(t.start).Raisef("%s is a function and needs an argument", t.text)
	}
	call.Place = p.since(t.start)
	if len(call.Args) != 1 {
		call.Place.Raisef("%s takes one argument, not %d (a decimal is written with a point)", t.text, len(call.Args))
	}
	if call.Name == "abs" {
		call.Kind = Norm
	}
	if exponent == nil {
		return call
	}
	return &Node{Kind: Power, Place: call.Place, Args: []*Node{call, exponent}}
}

// bareArgument reads an argument without brackets. It is one factor, except in the angles of sin 2x and cos 2ω t.
func (p *parser) bareArgument(function string) *Node {
	start, factors := p.peek(0).start, 1
	if slices.Contains([]string{"sin", "cos", "tan", "sinh", "cosh", "tanh", "exp"}, function) {
		factors = p.angleLength()
	}
	product := &Node{Kind: Product}
	for range factors {
		product.Args, product.Ops = append(product.Args, p.power()), append(product.Ops, '*')
	}
	if factors == 1 {
		return product.Args[0]
	}
	product.Place = p.since(start)
	return product
}

// likeFrequency matches what stands before the t of an angle. In v cos θ t the time is a factor of its own.
var likeFrequency = pattern.New(`^([oO]mega|w|nu|f|pi)(_\w+|\d+)?$`)

// angleLength counts the constants that follow and end in a frequency and the time, or else a number with one name.
func (p *parser) angleLength() int {
	isPlainName := func(i int) bool {
		isCall := p.kindAhead(i+1) == '(' && !p.peek(i+1).spaced
		return p.kindAhead(i) == nameToken && !isFunctionWord(p.peek(i).text) && !isCall
	}
	numbers := 0
	if p.ahead(numberToken) {
		numbers = 1
	}
	for i := numbers; isPlainName(i); i++ {
		if name := p.peek(i).text; name == "t" && (i == numbers || likeFrequency().MatchString(p.peek(i-1).text)) {
			return i + 1
		} else if IsCoordinate(name) {
			break
		}
	}
	if numbers == 1 && isPlainName(1) {
		if p.peek(1).text == "pi" && isPlainName(2) {
			return 3
		}
		return 2
	}
	return 1
}

// mathematicaDerivative reads Derivative[1,2][f][u,v].
func (p *parser) mathematicaDerivative(t token) *Node {
	var lists [3][]*Node
	for i := range lists {
		p.expect('[')
		lists[i] = p.items('[', false)
	}
	orders, function := lists[0], lists[1][0]
	call := &Node{Kind: Call, Place: p.since(t.start), Name: function.Name, Args: lists[2]}
	if function.Kind != Name || IsCoordinate(function.Name) || len(lists[1]) != 1 || len(orders) != len(call.Args) {
		call.Place.Raisef("expected Derivative[orders][function][arguments], with one order for each argument")
	}
	for slot, order := range orders {
		p.addSlots(call, slot, p.derivativeOrder(order))
	}
	return call
}

// IsNumberWrapper reports whether name(n) is SymPy's way to write the number n.
func IsNumberWrapper(name string) bool { return name == "S" || name == "Integer" || name == "Float" }

// translate rewrites the calls that other languages use for operators.
func (p *parser) translate(call *Node, open rune) *Node {
	if len(call.Slots) > 0 {
		return call
	}
	arity := func(least, most int) {
		if len(call.Args) < least || len(call.Args) > most {
			call.Place.Raisef("%s cannot take %d arguments", call.Name, len(call.Args))
		}
	}
	switch name := call.Name; {
	case name == "Rational" || name == "Fraction":
		arity(1, 2)
		call.Kind, call.Ops = Product, []byte{'*'}
		if len(call.Args) == 2 {
			call.Ops = []byte("*/")
		}
	case IsNumberWrapper(name) && len(call.Args) == 1 && isNumeric(call.Args[0]):
		return call.Args[0]
	case name == "pow" || name == "Pow" || name == "Power" || name == "power":
		arity(2, 2)
		call.Kind = Power
	case name == "dot" || name == "Dot":
		arity(2, 2)
		call.Kind, call.Ops = Product, []byte("*.")
	case name == "norm" || name == "Norm":
		arity(1, 1)
		call.Kind = Norm
	case name == "grad" || name == "Grad":
		arity(1, 2)
		call.Kind, call.Name = Gradient, ""
		if len(call.Args) == 2 {
			if call.Args[1].Kind != Name {
				call.Args[1].Place.Raisef("expected x or p")
			}
			call.Name, call.Args = call.Args[1].Name, call.Args[:1]
		}
	case name == "Derivative" || name == "D" && open == '[' && len(call.Args) > 1 && call.Args[0].Kind != Name:
		call.Name = "diff"
	}
	return call
}

// bareName returns a name alone or, for the index of a sum, its value.
func (p *parser) bareName(t token) *Node {
	value, isIndex := p.indices[t.text]
	if isIndex && p.knows(t.text) && !IsCoordinate(t.text) {
		p.warnf(p.since(t.start), "read as the index of the sum, though %s is also set", t.text)
	}
	if isIndex && value >= largestBound { // a stand-in
		return &Node{Kind: Name, Place: p.since(t.start), Name: strconv.Itoa(value)}
	} else if isIndex {
		return p.integer(t.start, int64(value))
	}
	return &Node{Kind: Name, Place: p.since(t.start), Name: t.text, Spelling: t.spelling}
}

// constant gives np.e its value, and refuses a library's other constants, which are no parameters.
func (p *parser) constant(name *Node) *Node {
	switch {
	case !name.IsFromModule() || name.Name == "pi":
		return name
	case name.Name == "PI":
		name.Name = "pi"
		return name
	case name.Name == "e" || name.Name == "E":
		return &Node{Kind: Call, Place: name.Place, Name: "exp", Args: []*Node{p.integer(name.Place.Start, 1)}}
	case name.Name == "I" && p.Literals:
		return &Node{Kind: Imaginary, Place: name.Place}
	}
	if strings.HasPrefix(strings.ToLower(name.Name), "rand") {
		name.Place.Raisef("write a name such as xi for a normal number that is drawn; %s", option.Noise)
	}
	name.Place.Raisef("%s is not supported; of a library's constants only pi and e are", name.Place.Text())
	return nil
}

// logarithm reads the argument of a logarithm to a base.
func (p *parser) logarithm(t token, base string) *Node {
	node, _, err := ParseAt(fault.Place{Source: base, End: len(base)}, p.Dialect)
	if err != nil {
		p.since(t.start).Raisef("the base of a logarithm is a number or a name; write log(u)/log(b)")
	}
	if p.ahead('^') {
		p.since(t.start).Raisef("write a power of this logarithm as (log(u)/log(b))^2")
	}
	t.text = "log"
	call := p.elementaryCall(t)
	if base == "e" {
		return call
	}
	return p.quotient(t.start, call, &Node{Kind: Call, Place: call.Place, Name: "log", Args: []*Node{node}})
}
