package lie

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Parse reads a series, and returns it with its generators in alphabetical order.
// The generators are the names that start with a capital, and other names are
// weights; if that reading fails or finds none, all names are generators.
func Parse(text string, settings []string) (e *Expr, generators []string) {
	r := reader.NewForWeights(settings, func(name string) bool { return syntax.StandsAlone(text, name) })
	root, _, err := syntax.ParseAt(fault.Place{Source: text, End: len(text)}, r.Dialect())
	fault.Check(err)
	var capitals, all []string
	root.Walk(func(n *syntax.Node) {
		if n.Kind == syntax.Name && n.Name != "Id" && n.Name != "Zero" && !r.IsSet(n.Name) {
			all = append(all, n.Name)
			if syntax.IsMatrixName(n.Name) {
				capitals = append(capitals, n.Name)
			}
		}
	})
	if len(all) == 0 {
		root.Place.Raisef("the expression holds no generator")
	}
	var first error
	for _, names := range [][]string{capitals, all} {
		slices.Sort(names)
		if len(names) == 0 {
			continue
		}
		p := &parser{reader: r, generators: slices.Compact(names)}
		err := fault.Try(func() { e = p.series(root) })
		if err == nil {
			return e, p.generators
		}
		if first == nil {
			first = err
		}
	}
	fault.Raise(first)
	return nil, nil
}

const inverseHint = "write the inverse of exp(X) as exp(-X)"

type parser struct {
	reader     *reader.Reader
	generators []string
}

// isScalar reports whether a node holds no generator, and neither Id nor Zero.
func (p *parser) isScalar(n *syntax.Node) bool {
	if n.Kind == syntax.Name {
		_, isGenerator := slices.BinarySearch(p.generators, n.Name)
		return !isGenerator && n.Name != "Id" && n.Name != "Zero"
	}
	return !slices.ContainsFunc(n.Args, func(arg *syntax.Node) bool { return !p.isScalar(arg) })
}

func (p *parser) series(n *syntax.Node) *Expr {
	if p.isScalar(n) {
		return Scalar(p.reader.Parameter(n))
	}
	switch n.Kind {
	case syntax.Name:
		if letter, ok := slices.BinarySearch(p.generators, n.Name); ok {
			return Letter(letter)
		}
		if n.Name == "Id" {
			return Scalar(ring.Int(1))
		}
		return Scalar(ring.Poly{})
	case syntax.Sum:
		terms := make([]*Expr, len(n.Args))
		for i, arg := range n.Args {
			terms[i] = p.series(arg)
			if n.Ops[i] == '-' {
				terms[i] = Scaled(ring.Int(-1), terms[i])
			}
		}
		return Sum(terms...)
	case syntax.Product:
		return p.product(n)
	case syntax.Power:
		times, ok := n.Args[1].SmallInteger(limit.Degree)
		if !ok {
			n.Args[1].Place.Raisef("a power of a series is a whole number up to %d; %s", limit.Degree, inverseHint)
		}
		base := p.series(n.Args[0])
		if base.size()*times > limit.Stages {
			n.Place.Raisef("written out, this power exceeds the limit of %d factors", limit.Stages)
		}
		return Product(slices.Repeat([]*Expr{base}, times)...)
	case syntax.Commutator:
		if len(n.Args) == 2 {
			return Commutator(p.series(n.Args[0]), p.series(n.Args[1]))
		}
	case syntax.Call:
		return p.call(n)
	}
	n.Place.Raisef("a series is built from sums, products, commutators [A,B], exp and log")
	return nil
}

// product gathers the scalars, which commute, into one weight before the other factors.
func (p *parser) product(n *syntax.Node) *Expr {
	weight := &syntax.Node{Kind: syntax.Product, Place: n.Place}
	var factors []*Expr
	for i, arg := range n.Args {
		switch {
		case p.isScalar(arg) && (arg.Kind != syntax.Call || arg.Name != "exp" || p.reader.Parameter(arg).IsNumber()):
			weight.Args, weight.Ops = append(weight.Args, arg), append(weight.Ops, n.Ops[i])
		case p.isScalar(arg):
			arg.Place.Raisef("this exponential holds no generator")
		case n.Ops[i] == '/':
			arg.Place.Raisef("cannot divide by a series; %s", inverseHint)
		default:
			factors = append(factors, p.series(arg))
		}
	}
	return Scaled(p.reader.Parameter(weight), Product(factors...))
}

func (p *parser) call(n *syntax.Node) *Expr {
	if n.Name != "exp" && n.Name != "log" {
		n.Place.Raisef("only exp and log apply to a series%s", fault.Suggestion(n.Name, []string{"exp", "log"}))
	}
	arg := p.series(n.Args[0])
	if n.Name == "exp" {
		if !arg.constant.IsZero() {
			n.Args[0].Place.Raisef("the argument of exp must have no constant term, and has %s",
				render.String(arg.constant))
		}
		return Exp(arg)
	}
	if !arg.constant.Equal(ring.Int(1)) {
		n.Args[0].Place.Raisef("the argument of log must start with 1, and its constant term is %s",
			render.String(arg.constant))
	}
	return Log(arg)
}

// ParseWord reads a word such as AAB, or A1 B A2 where the names are longer.
func ParseWord(text string, generators []string) (letters []int) {
	for rest := text; ; {
		rest = strings.TrimLeft(rest, " *·")
		if rest == "" {
			break
		}
		best := -1 // the longest name that fits, so that A12 is not read as A1
		for i, name := range generators {
			if strings.HasPrefix(rest, name) && (best < 0 || len(name) > len(generators[best])) {
				best = i
			}
		}
		if best < 0 || len(letters) == limit.Order {
			place := fault.Place{Source: text, Start: len(text) - len(rest), End: len(text)}
			place.Raisef("a word is at most %d of the generators %s", limit.Order, strings.Join(generators, ", "))
		}
		letters, rest = append(letters, best), rest[len(generators[best]):]
	}
	if letters == nil {
		fault.Raisef("the word is empty")
	}
	return letters
}
