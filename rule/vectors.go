package rule

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// vectors writes the formulas of a rule in components.
type vectors struct {
	*shapes
	dim   int
	names map[string]bool // all that the rule holds, with which no component may clash
	nodes int
}

// inComponents gives each vector, also of the state and the noise that were named, so many components.
func (r *reading) inComponents(assignments []assignment, p *update.Program, dim int) (scalars []assignment) {
	v := &vectors{dim: dim, names: map[string]bool{}}
	for _, a := range assignments {
		for i, value := range a.values {
			a.values[i] = r.inlined(value, nil, &v.nodes, 0)
			a.values[i].Walk(func(n *syntax.Node) { v.names[n.Name] = true })
			v.names[a.targets[i].Name] = true
		}
	}
	v.shapes = newShapes(r, assignments, p.Noise)
	isTarget := map[*ring.Gen]bool{}
	for _, a := range assignments {
		scalar := assignment{Line: a.Line}
		for k, target := range a.targets {
			v.requireVector(a.values[k], v.isVector[target.Name])
			for i, component := range v.symbols(target) {
				scalar.targets, isTarget[component] = append(scalar.targets, component), true
				scalar.values = append(scalar.values, v.component(a.values[k], i))
				scalar.lefts = append(scalar.lefts, v.component(a.lefts[k], i))
			}
		}
		scalars = append(scalars, scalar)
	}
	p.State, p.Noise, r.isTarget = v.symbols(p.State...), v.symbols(p.Noise...), isTarget
	return scalars
}

func (v *vectors) symbols(variables ...*ring.Gen) (components []*ring.Gen) {
	for _, g := range variables {
		if !v.isVector[g.Name] {
			components = append(components, g)
			continue
		}
		for i := range v.dim {
			components = append(components, ring.Symbol(v.componentName(g.Name, i)))
		}
	}
	return components
}

// componentName is x1 for x, and k2_1 for k2. Only that of a position may stand in the rule itself.
func (v *vectors) componentName(inner string, i int) string {
	name := v.Chart().Outer(inner)
	if withoutNumber(name) != name {
		name += "_"
	}
	component := v.Chart().Inner(name + strconv.Itoa(i+1))
	if v.names[component] && (rank(name) != 0 || v.isTarget[ring.Symbol(component)]) {
		fault.Raisef("%s%d would be a component of %[1]s, and has another meaning; "+
			"give one of them another name", name, i+1)
	}
	return component
}

// requireVector refuses, in geometry, a number where a vector belongs. Elsewhere a number stands for each entry.
func (v *vectors) requireVector(n *syntax.Node, isNeeded bool) {
	isZero := n.Kind == syntax.Number && n.Value.Sign() == 0
	if isNeeded && v.hasCross && !v.vector(n) && !isZero {
		n.Place.Raisef("this is a number, and a vector belongs here; " +
			"set a constant vector to a list, as in B=0,0,1 or B=B1,B2,B3")
	}
}

// component returns entry i of a vector. A scalar has only one.
func (v *vectors) component(n *syntax.Node, i int) *syntax.Node {
	if n == nil {
		return nil
	}
	countNode(&v.nodes, n)
	switch {
	case n.Kind == syntax.Name:
		return v.name(n, i)
	case n.Kind == syntax.Tuple || n.Kind == syntax.Commutator:
		v.checkLength(n, len(n.Args))
		return v.component(n.Args[i], 0)
	case n.Name == componentCall:
		v.checkLength(n, max(v.dim, n.Digits+1))
		return v.component(n.Args[0], n.Digits)
	case isCross(n):
		return v.cross(n, i)
	case isNorm(n) && v.vector(n.Args[0]):
		return power(v.dot(n.Args[0], n.Args[0]), big.NewRat(1, 2))
	case n.Kind == syntax.Power && v.hasCross && v.vector(n.Args[0]):
		return v.square(n)
	case n.Kind == syntax.Product:
		return v.product(n, i)
	case v.isOpaque(n) && (v.takesWhole || slices.Contains(v.gradients, n.Name)):
		return v.call(n, i)
	}
	entry := *n
	entry.Args = nil
	isVectorSum := n.Kind == syntax.Sum && v.vector(n)
	for _, arg := range n.Args {
		v.requireVector(arg, isVectorSum)
		entry.Args = append(entry.Args, v.component(arg, i))
	}
	return &entry
}

func countNode(count *int, n *syntax.Node) {
	*count++
	if *count > limit.Expansion {
		n.Place.Raisef("in components, the rule exceeds the limit of %d operations", limit.Expansion)
	}
}

func (v *vectors) checkLength(n *syntax.Node, length int) {
	if length != v.dim {
		n.Place.Raisef("this needs %d components, and the rule has the dimension %d", length, v.dim)
	}
}

func (v *vectors) name(n *syntax.Node, i int) *syntax.Node {
	entry := *n
	if length := v.ListLength(n.Name); length > 0 {
		v.checkLength(n, length)
		entry.Name = v.Chart().Inner(fault.Must(syntax.ParseName(fmt.Sprint(v.Chart().Outer(n.Name), "_", i+1))))
	} else if v.isVector[n.Name] {
		entry.Name = v.componentName(n.Name, i)
	}
	return &entry
}

func callOf(place fault.Place, name string, args ...*syntax.Node) *syntax.Node {
	return &syntax.Node{Kind: syntax.Call, Place: place, Name: name, Args: args}
}

func times(a, b *syntax.Node) *syntax.Node {
	return &syntax.Node{Kind: syntax.Product, Place: a.Place, Args: []*syntax.Node{a, b}, Ops: []byte("**")}
}

func power(base *syntax.Node, exponent *big.Rat) *syntax.Node {
	number := &syntax.Node{Kind: syntax.Number, Place: base.Place, Value: exponent}
	return &syntax.Node{Kind: syntax.Power, Place: base.Place, Args: []*syntax.Node{base, number}}
}

func (v *vectors) dot(a, b *syntax.Node) *syntax.Node {
	sum := &syntax.Node{Kind: syntax.Sum, Place: a.Place}
	for i := range v.dim {
		sum.Args, sum.Ops = append(sum.Args, times(v.component(a, i), v.component(b, i))), append(sum.Ops, '+')
	}
	return sum
}

func (v *vectors) cross(n *syntax.Node, i int) *syntax.Node {
	if len(n.Args) != 2 {
		n.Place.Raisef("a cross product takes two vectors")
	}
	a, b := n.Args[0], n.Args[1]
	j, k := (i+1)%3, (i+2)%3 // (a × b)_i = a_j b_k − a_k b_j
	v.requireVector(a, true)
	v.requireVector(b, true)
	terms := []*syntax.Node{times(v.component(a, j), v.component(b, k)), times(v.component(a, k), v.component(b, j))}
	return &syntax.Node{Kind: syntax.Sum, Place: n.Place, Args: terms, Ops: []byte("+-")}
}

// square reads the t² of a textbook as |t|².
func (v *vectors) square(n *syntax.Node) *syntax.Node {
	if exponent, ok := n.Args[1].SmallInteger(2); !ok || exponent != 2 {
		n.Place.Raisef("beside a cross product, a vector has no power; write that of its norm, as in |x|^3")
	}
	v.warnAt(n, "this is read as the square of the norm")
	return v.dot(n.Args[0], n.Args[0])
}

func (v *vectors) product(n *syntax.Node, i int) *syntax.Node {
	dotted, free := v.pairs(n)
	if v.hasCross && (len(free) > 1 || free != nil && n.Ops[free[0]] == '/') {
		n.Place.Raisef("beside a cross product, vectors are multiplied only by × or ·, and nothing is divided by one")
	}
	v.refuseMatrix(n)
	entry := &syntax.Node{Kind: syntax.Product, Place: n.Place}
	for k, factor := range n.Args {
		pair := slices.IndexFunc(dotted, func(pair [2]int) bool { return pair[0] == k || pair[1] == k })
		switch {
		case pair < 0 && n.Ops[k] == '/':
			entry.Args, entry.Ops = append(entry.Args, v.component(factor, i)), append(entry.Ops, '/')
		case pair < 0:
			entry.Args, entry.Ops = append(entry.Args, v.component(factor, i)), append(entry.Ops, '*')
		case dotted[pair][0] == k:
			entry.Args, entry.Ops = append(entry.Args, v.dot(factor, n.Args[dotted[pair][1]])), append(entry.Ops, '*')
		}
	}
	return entry
}

// refuseMatrix finds the A of A@x and dot(A, x), which would pass for a number.
func (v *vectors) refuseMatrix(product *syntax.Node) {
	text := product.Place.Marked()
	if !strings.Contains(text, "@") && !strings.Contains(text, "dot(") {
		return
	}
	for k := 1; k < len(product.Args); k++ {
		if product.Ops[k] == '.' && strings.Contains(text, "@") && v.isFactorBefore(product, k-1) {
			product.Place.Raisef("Python would first multiply or divide entry by entry, and then take @; " +
				"put brackets around the product that is meant")
		}
		for _, side := range product.Args[k-1 : k+1] {
			if product.Ops[k] == '.' && !v.vector(side) {
				side.Place.Raisef("this would be read as a number; write a product with a matrix in components, " +
					"or set a constant vector to a list")
			}
		}
	}
}

// isFactorBefore reports whether the left side of a dot is a divisor, or follows a vector that is in no dot itself.
func (v *vectors) isFactorBefore(product *syntax.Node, left int) bool {
	for k := range left {
		if product.Ops[k] != '.' && product.Ops[k+1] != '.' && v.vector(product.Args[k]) {
			return true
		}
	}
	return product.Ops[left] == '/'
}

// call gives an opaque function all components of its arguments. Entry i of ∇f is its derivative by argument i.
func (v *vectors) call(n *syntax.Node, i int) *syntax.Node {
	isGradient := slices.Contains(v.gradients, n.Name)
	if len(n.Slots) > 1 || len(n.Slots) == 1 && !isGradient && slices.ContainsFunc(n.Args, v.vector) {
		n.Place.Raisef("in several dimensions, the only derivative that a rule may hold is the gradient, "+
			"written ∇%s(x)", v.Chart().Outer(n.Name))
	}
	entry := &syntax.Node{Kind: syntax.Call, Place: n.Place, Name: n.Name, Slots: n.Slots}
	for _, arg := range n.Args {
		entry.Args = append(entry.Args, v.component(arg, 0))
		for k := 1; k < v.dim && (isGradient || v.vector(arg)); k++ {
			entry.Args = append(entry.Args, v.component(arg, k))
		}
	}
	if isGradient && len(n.Slots) == 1 {
		entry.Slots = []int{i}
	} else if v.isVector[n.Name] {
		entry.Name = v.componentName(n.Name, i)
	}
	return entry
}
