package reader

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// rate evaluates Ḣ and dH/dt: along the flow if there is one, and else by t alone.
func (e *evaluator) rate(n *syntax.Node) value {
	if e.Along != nil && e.IsSet("H") {
		h := e.scalar(nameAt(n, "H"))
		v := e.value(n.Args[0])
		if v.vector && e.dim == ring.AnyDim {
			raiseShape(n.Place, "the time derivative of a vector needs components")
		}
		return value{v.parts.Map(func(p ring.Poly) ring.Poly { return e.Along(e.dim, p, h) }), v.vector}
	}
	if name := dottedName(n); name != "" && !e.IsSet(n.Args[0].Name) {
		return e.name(nameAt(n, name))
	}
	u, time := e.scalar(n.Args[0]), ring.Symbol("t")
	needsFlow := func(g *ring.Gen) bool { return g != time && syntax.IsCoordinate(g.Name) }
	if slices.ContainsFunc(u.Symbols(), needsFlow) || !u.DependsOn(time) {
		n.Place.Raisef("a time derivative needs a flow: write a term in x, p and s; " +
			"in bracket and check, give the terms of H")
	}
	return scalar(u.Diff(time))
}

// dottedName returns H_dot for Ḣ and H_ddot for Ḧ, where H is a parameter, and otherwise "".
func dottedName(n *syntax.Node) string {
	suffix, operand := "_dot", n.Args[0]
	if operand.Kind == syntax.Rate {
		suffix, operand = "_ddot", operand.Args[0]
	}
	if operand.Kind != syntax.Name || syntax.IsCoordinate(operand.Name) {
		return ""
	}
	return operand.Name + suffix
}

func (e *evaluator) gradient(n *syntax.Node) value {
	operand, variable := n.Args[0], n.Name

	f := e.scalar(operand)
	if variable == "" {
		variable = "x"
		holds := func(name string) bool {
			holdsComponent := func(component string) bool { return f.DependsOn(ring.Symbol(component)) }
			return slices.ContainsFunc(e.dim.Names(name), holdsComponent)
		}
		if holds("p") && !holds("x") {
			variable = "p"
		}
	}
	if !ring.IsVectorName(variable) {
		n.Place.Raisef("a gradient is by x or by p; write diff(…, %s)", variable)
	}
	return e.vector(e.dim.Gradient(f, variable))
}

const laplacianCall = "laplacian"

func (e *evaluator) laplacian(n *syntax.Node) value {
	if len(n.Args) != 1 || len(n.Slots) > 0 {
		n.Place.Raisef("laplacian takes one function of x, as in laplacian(f(x))")
	}
	u := e.scalar(n.Args[0])
	isPosition := func(g *ring.Gen) bool { return vectorOf(g.Name) == "x" }
	if !slices.ContainsFunc(u.Symbols(), isPosition) {
		n.Place.Raisef("laplacian takes a function of x, as in laplacian(f(x)); no PDE is supported")
	}
	result, ok := e.dim.Laplacian(u)
	if !ok {
		e.Warnf("%v", n.Place.Errorf("this Laplacian depends on the dimension, which is 1 unless it is given"))
		raiseShape(n.Place, "this Laplacian needs components")
	}
	return scalar(result)
}

// diff reads diff(u, x, x), diff(u, x, 2) and diff(u, (x, 2)).
func (e *evaluator) diff(n *syntax.Node) value {
	if len(n.Args) < 2 {
		n.Place.Raisef("diff needs an expression and a variable, as in diff(f(x), x)")
	}
	result, total := e.value(n.Args[0]), 0
	for rest := n.Args[1:]; len(rest) > 0; {
		variable, count := rest[0], (*syntax.Node)(nil)
		rest = rest[1:]
		if (variable.Kind == syntax.Tuple || variable.Kind == syntax.Braces) && len(variable.Args) == 2 {
			variable, count = variable.Args[0], variable.Args[1]
		} else if len(rest) > 0 && rest[0].Kind == syntax.Number {
			count, rest = rest[0], rest[1:]
		}
		times, ok := 1, true
		if count != nil {
			times, ok = count.SmallInteger(limit.Derivative)
		}
		total += times
		if !ok || total > limit.Derivative {
			n.Place.Raisef("the order of a derivative is a whole number up to %d", limit.Derivative)
		}
		for range times {
			result = e.diffOnce(result, variable)
		}
	}
	return result
}

func (e *evaluator) diffOnce(u value, variable *syntax.Node) value {
	const mostTerms = 100_000
	v := e.value(variable)
	if u.parts[0].Len() > mostTerms {
		variable.Place.Raisef("the derivative exceeds the limit of %d terms", mostTerms)
	}
	if name := e.vectorVariable(v); v.vector && name != "" {
		return e.vector(e.dim.Gradient(e.asScalar(u, variable), name))
	}
	symbol := v.parts[0].Symbol()
	if symbol == nil || v.vector {
		variable.Place.Raisef("a derivative is by a coordinate, or by a parameter that is not set")
	}
	return value{u.parts.Map(func(p ring.Poly) ring.Poly { return p.Diff(symbol) }), u.vector}
}

func (e *evaluator) timeDerivative(n *syntax.Node) value {
	if len(n.Args) > 2 {
		n.Place.Raisef("ddt takes a function, and perhaps the term along whose flow it changes")
	}
	if e.Along == nil {
		n.Place.Raisef("ddt(E) and ddt(E, H) stand only in the commands bracket and check")
	}
	hamiltonian := nameAt(n, "H")
	if len(n.Args) == 2 {
		hamiltonian = n.Args[1]
	} else if e.definitions["H"] == nil {
		n.Place.Raisef("ddt needs a flow: write ddt(E, H), or give the terms of H")
	}
	return scalar(e.Along(e.dim, e.scalar(n.Args[0]), e.scalar(hamiltonian)))
}
