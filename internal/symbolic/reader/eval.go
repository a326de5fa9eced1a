package reader

import (
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// value is a scalar, which is one part, or a vector. In one dimension all values are scalars.
type value struct {
	parts  ring.Vector
	vector bool
}

func scalar(p ring.Poly) value { return value{parts: ring.Vector{p}} }

// shapeError says that a vector stands where a scalar belongs, or the reverse.
// The formula may still make sense in one dimension.
type shapeError struct{ error }

func (s shapeError) Unwrap() error { return s.error }

func raiseShape(at fault.Place, format string, args ...any) {
	fault.Raise(shapeError{at.Errorf(format, args...)})
}

type evaluator struct {
	*Reader
	dim        ring.Dim
	bound      map[string]value // the formals of the definition being evaluated
	active     []*definition
	calls      int
	parameters map[string]value
	isMatrix   map[string]bool
	arities    map[string]int
	loop       *loopScope         // while a summand is evaluated for all its tuples at once
	entries    map[string][]value // of the columns of loops, by their names without the subscript, and by that

	moved *syntax.Node // this literal is read as its value plus shift
	shift ring.Rat
}

func (r *Reader) evaluator(dim ring.Dim) *evaluator {
	return &evaluator{
		Reader: r, dim: dim, entries: map[string][]value{},
		parameters: map[string]value{}, isMatrix: map[string]bool{}, arities: map[string]int{},
	}
}

func (e *evaluator) vector(parts ring.Vector) value { return value{parts, e.dim != 1} }

func (e *evaluator) scalar(n *syntax.Node) ring.Poly { return e.asScalar(e.value(n), n) }

func (e *evaluator) asScalar(v value, n *syntax.Node) ring.Poly {
	if v.vector {
		raiseShape(n.Place, "this is a vector, and a scalar belongs here; write |p|^2, p·x, or components such as x1")
	}
	return v.parts[0]
}

func (e *evaluator) value(n *syntax.Node) (v value) {
	n.Place.Guard(func() { v = e.evaluate(n) })
	return v
}

func (e *evaluator) evaluate(n *syntax.Node) value {
	if e.loop != nil && differentiates(n) {
		e.loop.giveUp("takes a derivative")
	}
	switch n.Kind {
	case syntax.Looped:
		return e.looped(n)
	case syntax.Number:
		if n == e.moved {
			return scalar(ring.Constant(ring.FromBig(n.Value).Add(e.shift)))
		}
		return scalar(ring.Constant(ring.FromBig(n.Value)))
	case syntax.Imaginary:
		if !e.Complex {
			n.Place.Raisef("only a weight can be complex")
		}
		return scalar(ring.Imaginary())
	case syntax.Rate:
		if name := dottedName(n); name != "" && !e.IsSet("H") && !e.IsSet(name) {
			e.WarnAt(n, "read as a parameter %s, since no terms give a flow to differentiate along", name)
		}
		return e.rate(n)
	case syntax.Name:
		return e.name(n)
	case syntax.Sum:
		return e.sum(n)
	case syntax.Product:
		return e.product(n)
	case syntax.Power:
		return scalar(e.power(n.Args[0], e.exponent(n.Args[1])))
	case syntax.Norm:
		return scalar(e.power(n, ring.Int(1)))
	case syntax.Call:
		return e.call(n)
	case syntax.Gradient:
		return e.gradient(n)
	case syntax.Braces:
		return e.bracket(n)
	case syntax.Commutator:
		n.Place.Raisef("a commutator [A,B] stands only in a Lie series; the contact bracket is {A,B}")
	case syntax.Tuple:
		n.Place.Raisef("a comma cannot stand here; write a decimal with a point, as in 0.5")
	}
	n.Place.Raisef("a free slot stands only in a derivative, as in f''(p,·)")
	return value{}
}

func (e *evaluator) bracket(n *syntax.Node) value {
	if e.Bracket == nil || len(n.Args) != 2 {
		n.Place.Raisef("a bracket {A,B} has two entries, and stands only in the commands bracket and check")
	}
	for _, entry := range n.Args {
		isCapital := entry.Kind == syntax.Name && syntax.IsMatrixName(entry.Name)
		if isCapital && !e.IsSet(entry.Name) && !e.names.fields[entry.Name] {
			e.WarnAt(entry, "%s is read as a constant; give the terms, or write %[1]s(x,p,s)", entry.Name)
		}
	}
	if n.Name == "" && e.names.marksContact {
		e.warn("", n.Place.Errorf("beside {…}_c, a bracket without the c is read as Poisson's"))
		return scalar(e.Poisson(e.dim, e.scalar(n.Args[0]), e.scalar(n.Args[1])))
	}
	return scalar(e.Bracket(e.dim, e.scalar(n.Args[0]), e.scalar(n.Args[1])))
}

func (e *evaluator) name(n *syntax.Node) value {
	if v, ok := e.bound[n.Name]; ok {
		return v
	}
	if v, ok := e.byIndexedSetting(n); ok {
		return v
	}
	if v, ok := e.column(n); ok {
		return v
	}
	if v, ok := e.particle(n); ok {
		return v
	}
	d := e.definitions[n.Name]
	if letter, index, ok := syntax.Component(n.Name); ok && d == nil {
		if index > int(e.dim) {
			n.Place.Raisef("there is no %s in dimension %d", e.chart.Outer(n.Name), e.dim)
		}
		if whole, ok := e.bound[letter]; ok && len(whole.parts) == int(e.dim) {
			return scalar(whole.parts[index-1])
		}
		if e.Watchful && e.Particles > 0 && int(e.dim) > e.Particles {
			e.WarnAt(n, "read as component %d of all positions or momenta; "+
				"particle %[1]d is %s_%[1]d", index, e.chart.Outer(letter))
		}
		return scalar(e.dim.Component(letter, index))
	}
	switch {
	case ring.IsVectorName(n.Name) && d == nil:
		return e.vector(e.dim.Variable(n.Name))
	case n.Name == "pi":
		return scalar(ring.Pi())
	case e.isCount(n.Name) && d == nil:
		return scalar(ring.Int(e.Particles))
	case n.Name == "im" && e.Complex && d == nil: // Julia's imaginary unit
		return scalar(ring.Imaginary())
	case d != nil && d.formals == nil:
		if _, ok := e.parameters[n.Name]; !ok {
			e.outsideLoops(func() { e.parameters[n.Name] = e.enter(d, n.Place, nil) })
		}
		return e.parameters[n.Name]
	case e.names.fields[n.Name]:
		return e.call(e.impliedCall(n))
	case d != nil:
		n.Place.Raisef("%s is set as a function and used here as a parameter", n.Name)
	}
	if v, ok := e.listed(n); ok {
		return v
	}
	e.refuseOtherIndices(n)
	e.useAsMatrix(n, false)
	return scalar(ring.Var(n.Name))
}

func (e *evaluator) sum(n *syntax.Node) value {
	var sums []ring.Builder
	var result value
	var summands []ring.Poly
	var losses commonLosses
	for i, arg := range n.Args {
		before := len(e.warnings)
		v := e.value(arg)
		if n.Generated && i > 0 {
			losses.take(e.Reader, before, i == 1)
		}
		summands = append(summands, v.parts[0])
		if i > 0 && !n.Generated && arg.Generated && arg.Kind == syntax.Sum && len(arg.Args) == 1 {
			continue // an empty ∑ has no shape
		}
		if i == 0 || i == 1 && n.Generated { // such a sum starts with a 0 that has no shape
			sums, result.vector = make([]ring.Builder, len(v.parts)), v.vector
		} else if v.vector != result.vector {
			raiseShape(arg.Place, "a vector and a scalar cannot be added")
		}
		if len(v.parts) != len(sums) {
			requireSameLength(arg, make(ring.Vector, len(sums)), v.parts)
		}
		sign := ring.Integer(1)
		if n.Ops[i] == '-' {
			sign = sign.Neg()
		}
		for k, part := range v.parts {
			sums[k].AddScaled(part, sign)
		}
	}
	e.warnings = append(e.warnings, losses...)
	for k := range sums {
		result.parts = append(result.parts, sums[k].Poly())
	}
	if e.Watchful && len(e.active) == 0 && !result.vector && len(n.Args) > 1 {
		e.WatchSum(n, summands, result.parts[0])
	}
	result.parts = result.parts.Map(e.group)
	return result
}

func (e *evaluator) group(p ring.Poly) ring.Poly {
	if e.Grouped && e.dim != ring.AnyDim && p.Len() > 1 {
		return ring.Apply(ring.Group, p)
	}
	return p
}

func (e *evaluator) product(n *syntax.Node) value {
	result := scalar(ring.Int(1))
	for i := 0; i < len(n.Args); i++ {
		arg, op := n.Args[i], n.Ops[i]
		if op == '/' {
			result.parts = result.parts.Scale(e.power(arg, ring.Int(-1)))
			continue
		}
		var factor value
		switch matrix := e.matrixName(arg); {
		case matrix != nil && op == '.' && result.vector:
			result = e.applyMatrix(matrix, result)
			continue
		case matrix != nil && i+1 < len(n.Args) && n.Ops[i+1] == '.':
			i++
			factor = e.matrixChain(n, matrix, &i)
			if !factor.vector {
				factor.parts = factor.parts.Scale(e.scalar(arg))
			}
		default:
			factor = e.value(arg)
		}
		switch {
		case !factor.vector:
			result.parts = result.parts.Scale(factor.parts[0])
		case !result.vector:
			result = value{factor.parts.Scale(result.parts[0]), true}
		case op == '.':
			requireSameLength(arg, result.parts, factor.parts)
			result = scalar(e.group(e.dim.Dot(result.parts, factor.parts)))
		default:
			raiseShape(arg.Place, "two vectors are multiplied; write the dot product with ·, or dot(u,v)")
		}
	}
	return result
}
