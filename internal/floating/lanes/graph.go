package lanes

// Graph is a formula for one tuple, and says which of its values are added up. Its zero value is empty.
type Graph struct {
	nodes []node
	known map[node]Value
	calls []func(float64) float64
	// inputs and outputs are in the order in which they were declared.
	inputs, outputs []Value
}

// Value is a node of a Graph.
type Value int32

// none is the operand that a node lacks.
const none Value = -1

type node struct {
	op   operation
	a, b Value
	// index is the slot of an input or of a sum, or the place of a function among the calls.
	index    int
	constant float64
}

// The operations of nodes that are no single instruction.
const (
	opInput = operationCount + iota
	opConstant
	opDistance
	opSum
	opForces
)

func (g *Graph) append(n node) Value {
	g.nodes = append(g.nodes, n)
	return Value(len(g.nodes) - 1)
}

// shared makes equal nodes once.
func (g *Graph) shared(n node) Value {
	if g.known == nil {
		g.known = map[node]Value{}
	}
	if _, ok := g.known[n]; !ok {
		g.known[n] = g.append(n)
	}
	return g.known[n]
}

func (g *Graph) of(op operation, a, b Value) Value { return g.shared(node{op: op, a: a, b: b}) }

// Input declares the next input, which depends on the index in this slot, or with tuples.Fixed on none.
func (g *Graph) Input(slot int) Value {
	v := g.append(node{op: opInput, a: none, b: none, index: slot})
	g.inputs = append(g.inputs, v)
	return v
}

// Sum declares the next output: for each value of the index in this slot, the sum of a over the tuples that have it.
func (g *Graph) Sum(a Value, slot int) {
	g.outputs = append(g.outputs, g.append(node{op: opSum, a: a, b: none, index: slot}))
}

// Constant returns a number.
func (g *Graph) Constant(f float64) Value {
	return g.shared(node{op: opConstant, a: none, b: none, constant: f})
}

// SquaredDistance returns that of the two bodies of a tuple. It is for a Radial.
func (g *Graph) SquaredDistance() Value { return g.of(opDistance, none, none) }

func (g *Graph) Add(a, b Value) Value { return g.of(opAdd, a, b) }
func (g *Graph) Sub(a, b Value) Value { return g.of(opSub, a, b) }
func (g *Graph) Div(a, b Value) Value { return g.of(opDiv, a, b) }
func (g *Graph) Sqrt(a Value) Value   { return g.of(opSqrt, a, none) }
func (g *Graph) Abs(a Value) Value    { return g.of(opAbs, a, none) }
func (g *Graph) Exp(a Value) Value    { return g.of(opExp, a, none) }
func (g *Graph) Log(a Value) Value    { return g.of(opLog, a, none) }

func (g *Graph) Mul(a, b Value) Value {
	if a == b {
		return g.of(opSquare, a, none)
	}
	return g.of(opMul, a, b)
}

// Max returns the greater of two numbers, and either if one is NaN.
func (g *Graph) Max(a, b Value) Value { return g.of(opMax, a, b) }

// Finite returns a where that is finite, and 0 elsewhere.
func (g *Graph) Finite(a Value) Value { return g.of(opFinite, a, none) }

// Call applies a function lane by lane. Several goroutines may call it at once.
func (g *Graph) Call(f func(float64) float64, a Value) Value {
	g.calls = append(g.calls, f)
	return g.append(node{op: opCall, a: a, b: none, index: len(g.calls) - 1})
}
