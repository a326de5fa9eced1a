package reader

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

func nameAt(n *syntax.Node, name string) *syntax.Node {
	return &syntax.Node{Kind: syntax.Name, Place: n.Place, Name: name}
}

func (e *evaluator) call(n *syntax.Node) value {
	if isBuiltin(n.Name) && len(n.Slots) > 0 {
		n.Place.Raisef("write a derivative of %s with diff(…, variable)", n.Name)
	}
	text, isFamiliar := syntax.Familiar(n.Name)
	switch {
	case n.Name == laplacianCall && !e.IsSet(n.Name) && !e.chart.isFree:
		return e.laplacian(n)
	case isFamiliar && !e.IsSet(n.Name):
		return e.familiar(n, text)
	case n.IsFromModule() && !isBuiltin(n.Name) && !e.IsSet(n.Name):
		n.Place.Raisef("the function %s is not supported; write it in elementary functions", n.Name)
	case isRemainder(n) && !e.IsSet(n.Name):
		n.Place.Raisef("a remainder has no value; leave it out")
	case n.Name == "sqrt":
		return scalar(e.power(n.Args[0], ring.Int(1).Over(2)))
	case n.Name == "cbrt" && !e.Grouped:
		return scalar(e.cubeRoot(n.Args[0]))
	case syntax.IsElementary(n.Name):
		u := e.scalar(n.Args[0])
		if re, im := u.Parts(); !im.IsZero() {
			return scalar(applyComplex(n.Name, re, im))
		}
		if e.Grouped && n.Name == "cbrt" && u.IsNumber() {
			return scalar(e.cubeRoot(n.Args[0]))
		} else if e.Grouped && !u.IsNumber() {
			return scalar(ring.Whole(n.Name, u))
		}
		result := ring.Apply(n.Name, u)
		if (u.IsNumber() || n.Name == "tan") && zero.HasNoValue(result, u) {
			n.Place.Raisef("%s has no real value here", n.Name)
		}
		return scalar(result)
	case n.Name == "diff":
		return e.diff(n)
	case n.Name == "ddt":
		return e.timeDerivative(n)
	case e.names.fields[n.Name] && isContraction(n) && e.impliedCall(n).Args[0].IsName("x"):
		contraction := *n
		contraction.Args, contraction.Vectors = []*syntax.Node{nameAt(n, "x")}, n.Args
		return e.opaque(&contraction)
	}
	return e.opaque(n)
}

// isRemainder reports whether a call is like O(h^3).
func isRemainder(n *syntax.Node) bool {
	return n.Name == "O" && len(n.Args) == 1 && n.Args[0].Kind == syntax.Power && n.Args[0].Args[0].IsName("h")
}

// cubeRoot is the real one for a number. Any other radicand is taken to be positive.
func (e *evaluator) cubeRoot(n *syntax.Node) ring.Poly {
	radicand, third := e.scalar(n), ring.Fraction(1, 3)
	if value, isNumber := zero.Approximate(radicand); isNumber && value.Sign() < 0 {
		return radicand.Neg().PowRat(third).Neg()
	}
	return e.checkedPower(radicand, third)
}

// impliedCall gives a bare function its arguments: those it has elsewhere, or else those that its derivatives suggest.
func (e *evaluator) impliedCall(n *syntax.Node) *syntax.Node {
	call := &syntax.Node{Kind: syntax.Call, Place: n.Place, Name: n.Name}
	other := e.names.calls[n.Name]
	isFormula := func(arg *syntax.Node) bool { return !syntax.IsCoordinate(arg.Name) }
	if other != nil && !slices.ContainsFunc(other.Args, isFormula) {
		call.Args = other.Args
		return call
	}
	variables := e.names.arguments(n.Name)
	isParameter := func(name string) bool { return !syntax.IsCoordinate(name) }
	if d := e.definitions[n.Name]; d != nil && !slices.ContainsFunc(d.formals, isParameter) {
		variables = d.formals
	} else if !slices.Equal(variables, []string{"x"}) {
		e.warn("", n.Place.Errorf("%s is read as the function %[1]s(%s)", e.chart.Outer(n.Name), e.outer(variables)))
	}
	for _, variable := range variables {
		call.Args = append(call.Args, nameAt(n, variable))
	}
	return call
}

func (r *Reader) outer(names []string) string {
	outer := make([]string, len(names))
	for i, name := range names {
		outer[i] = r.chart.Outer(name)
	}
	return strings.Join(outer, ",")
}

// vectorVariable returns "x" or "p" if v is that vector, else "".
func (e *evaluator) vectorVariable(v value) string {
	for _, name := range []string{"x", "p"} {
		if len(v.parts) == max(1, int(e.dim)) && slices.EqualFunc(v.parts, e.dim.Variable(name), ring.Poly.Equal) {
			return name
		}
	}
	return ""
}

// opaque evaluates a call of a function that is unknown or defined by a setting.
func (e *evaluator) opaque(n *syntax.Node) value {
	d := e.definitions[n.Name]
	if d != nil && d.formals == nil || d == nil && e.isCoveredNumber(n.Name) {
		n.Place.Raisef("%[1]s is set as a parameter and used here as a function; "+
			"write %[1]s*(…) for a product, or set %[1]s(x)=…", e.chart.Outer(n.Name))
	}
	e.checkCall(n)
	args := make([]value, len(n.Args))
	for i, arg := range n.Args {
		args[i] = e.value(arg)
	}
	isWrapper := d == nil && len(args) == 1 && len(n.Slots) == 0 && syntax.IsNumberWrapper(n.Name)
	if isWrapper && args[0].parts[0].IsNumber() {
		return args[0]
	}
	orders := make([]int, len(args))
	var by []string
	for _, slot := range n.Slots {
		variable := e.vectorVariable(args[slot])
		switch {
		case variable != "" && (args[slot].vector || n.Vectors != nil):
			by = append(by, variable)
		case args[slot].vector:
			raiseShape(n.Args[slot].Place, "a derivative by a vector needs x or p itself as the argument")
		default:
			orders[slot]++
		}
	}
	if d != nil {
		result := e.defined(d, n, args, orders)
		if by == nil && n.Vectors == nil {
			return result
		}
		return e.contract(n, e.asScalar(result, n), by)
	}
	return e.contract(n, e.jet(n, args, orders), by)
}

func (e *evaluator) jet(n *syntax.Node, args []value, orders []int) ring.Poly {
	arity := len(flatten(args))
	ring.CheckArguments(arity)
	if before, used := e.arities[n.Name]; used && before != arity {
		n.Place.Raisef("%s has %d arguments here and %d elsewhere", e.chart.Outer(n.Name), arity, before)
	}
	e.arities[n.Name] = arity
	if e.dim != ring.AnyDim {
		var flatOrders []int
		for i, arg := range args {
			flatOrders = append(flatOrders, slices.Repeat(orders[i:i+1], len(arg.parts))...)
		}
		return ring.Jet(n.Name, flatten(args), flatOrders).Poly()
	}
	// A tree's node takes x and p once each, beside scalars that hold neither.
	polys, used := flatten(args), map[string]bool{}
	hasVector := slices.ContainsFunc(args, func(v value) bool { return v.vector })
	for i, arg := range args {
		if arg.vector {
			variable := e.vectorVariable(arg)
			if variable == "" || used[variable] {
				raiseShape(n.Args[i].Place, "a vector argument must be x or p")
			}
			polys[i], used[variable] = ring.Var(variable), true
		} else if hasVector && (polys[i].DependsOn(ring.Symbol("x")) || polys[i].DependsOn(ring.Symbol("p"))) {
			raiseShape(n.Args[i].Place, "beside a vector argument, a scalar cannot depend on x or p")
		}
	}
	return ring.Jet(n.Name, polys, orders).Poly()
}

// contract differentiates f by the vector variables and applies it to the call's vectors.
func (e *evaluator) contract(n *syntax.Node, f ring.Poly, by []string) value {
	if e.loop != nil && len(by) > 0 {
		e.loop.giveUp("takes a derivative")
	}
	if n.Vectors == nil && len(by) == 1 {
		return e.vector(e.dim.Gradient(f, by[0]))
	}
	if len(n.Vectors) != len(by) {
		raiseShape(n.Place, "this derivative takes %d vectors, as in f''(p,p), and has %d", len(by), len(n.Vectors))
	}
	var directions []ring.Direction
	free := ""
	for i, node := range n.Vectors {
		if node.Kind == syntax.Hole && free == "" {
			free = by[i]
			continue
		}
		v := e.value(node)
		if !v.vector && e.dim != 1 {
			raiseShape(node.Place, "this is a scalar, and a vector belongs here")
		}
		requireSameLength(node, make(ring.Vector, max(1, e.dim)), v.parts)
		directions = append(directions, ring.Direction{By: by[i], Along: v.parts})
	}
	return value{e.dim.Contract(f, directions, free), free != "" && e.dim != 1}
}
