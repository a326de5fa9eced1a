package lanes

import "github.com/bchcalc/bchcalc/internal/base/tuples"

// operand is a place in memory, and the way in which a tile reaches it.
type operand struct {
	shape      shape
	cursor, at int32
}

// span is a part of the memory.
type span struct{ from, to int32 }

func (s span) in(memory []float64) []float64 { return memory[s.from:s.to] }

// axis holds one component of the positions of a tiled Radial, and that of the forces, by slot.
type axis struct{ positions, forces [2]span }

// plan is a graph that is compiled for a layout. Its memory holds a tile for the machine's own use, the inputs,
// the outputs, and then the constants and the registers.
type plan struct {
	code
	size      int32
	constants map[int32]float64
	// inputs and outputs have an entry for each of the graph's, and allInputs and allOutputs contain them.
	inputs, outputs       []span
	allInputs, allOutputs span
	// A Radial has axes if it is tiled. If it is flat, it has an input of squared distances and an output of slopes.
	axes              []axis
	distances, slopes span
}

type compiler struct {
	plan
	graph  *Graph
	layout *Layout
	// These are by node. A value varies if it changes along a row, and its place is where memory holds it.
	varies, isPlaced []bool
	places           []operand
	uses             []int
	held             Value // by the accumulator
	free             []int32
	flushes          []instruction
}

// compile translates a graph. The dimension is that of a Radial, or 0.
func compile(g *Graph, l *Layout, dimension int) *plan {
	n := len(g.nodes)
	c := &compiler{
		plan:  plan{code: code{stride: l.stride(), calls: g.calls}, size: tileLanes, constants: map[int32]float64{}},
		graph: g, layout: l,
		varies: make([]bool, n), isPlaced: make([]bool, n), places: make([]operand, n), uses: make([]int, n),
	}
	c.placeArrays(dimension)
	hoisted, repeated := c.order()
	c.section(beforeBand, hoisted)
	c.section(inBand, repeated)
	c.entries[afterBand] = int32(len(c.instructions))
	c.instructions = append(append(c.instructions, c.flushes...), instruction{op: opEnd})
	return &c.plan
}

// reserve returns new memory, aligned for vectors.
func (c *compiler) reserve(count int32) int32 {
	at := c.size
	c.size += (count + tileColumns - 1) / tileColumns * tileColumns
	return at
}

// array reserves an entry for each place of a slot, and the room by which the last tile may overhang.
func (c *compiler) array(slot int) span {
	count, overhang := int32(len(c.layout.Places(slot))), int32(0)
	if slot != tuples.Fixed {
		overhang = max(c.stride, tileRows)
	}
	at := c.reserve(count + overhang)
	return span{at, at + count}
}

func (c *compiler) placeArray(v Value, slot int) span {
	array := c.array(slot)
	s, cursor := c.layout.access(slot)
	c.places[v], c.isPlaced[v], c.varies[v] = operand{s, cursor, array.from}, true, cursor == lastCursor
	return array
}

func (c *compiler) placeArrays(dimension int) {
	isFlatRadial := dimension > 0 && c.layout.isFlat
	if !c.layout.isFlat {
		c.axes = make([]axis, dimension)
	}
	c.allInputs.from = c.size
	for _, v := range c.graph.inputs {
		c.inputs = append(c.inputs, c.placeArray(v, c.graph.nodes[v].index))
	}
	for i := range c.axes {
		c.axes[i].positions = [2]span{c.array(0), c.array(1)}
	}
	if isFlatRadial {
		c.distances = c.placeArray(c.graph.SquaredDistance(), 0)
		c.slopes = c.array(0)
	}
	c.allInputs.to, c.allOutputs.from = c.size, c.size
	for _, v := range c.graph.outputs {
		if n := c.graph.nodes[v]; n.op == opSum {
			c.outputs = append(c.outputs, c.placeArray(v, n.index))
		}
	}
	for i := range c.axes {
		c.axes[i].forces = [2]span{c.array(0), c.array(1)}
	}
	c.allOutputs.to = c.size
}

// order lists the nodes that need instructions, depth first, so that most find an operand in the accumulator.
func (c *compiler) order() (hoisted, repeated []Value) {
	var visit func(v Value)
	visit = func(v Value) {
		n := c.graph.nodes[v]
		if n.op == opConstant {
			c.places[v], c.isPlaced[v] = operand{scalar, noCursor, c.reserve(1)}, true
			c.constants[c.places[v].at] = n.constant
			return
		}
		c.varies[v] = n.op == opDistance || n.op == opSum || n.op == opForces
		for _, u := range n.operands() {
			if c.uses[u] == 0 && !c.isPlaced[u] {
				visit(u)
			}
			c.uses[u]++
			c.varies[v] = c.varies[v] || c.varies[u]
		}
		if c.varies[v] {
			repeated = append(repeated, v)
		} else {
			hoisted = append(hoisted, v)
		}
	}
	for _, v := range c.graph.outputs {
		visit(v)
	}
	return hoisted, repeated
}

func (n node) operands() []Value {
	switch {
	case n.a == none:
		return nil
	case n.b == none:
		return []Value{n.a}
	}
	return []Value{n.a, n.b}
}

func (c *compiler) section(section int, values []Value) {
	c.entries[section], c.held = int32(len(c.instructions)), none
	for k, v := range values {
		n := c.graph.nodes[v]
		c.compute(v, n)
		for _, u := range n.operands() {
			c.release(u, v)
		}
		if n.op == opSum || n.op == opForces {
			continue
		}
		c.held = v
		isPassedOn := false
		if k+1 < len(values) {
			next := c.graph.nodes[values[k+1]]
			isPassedOn = c.uses[v] == 1 && (next.a == v || next.b == v)
		}
		if !isPassedOn {
			c.places[v], c.isPlaced[v] = operand{full, noCursor, c.register()}, true
			c.emit(opStore, c.places[v])
		}
	}
	c.emit(opEnd, operand{})
}

func (c *compiler) register() int32 {
	if len(c.free) == 0 {
		return c.reserve(tileLanes)
	}
	at := c.free[len(c.free)-1]
	c.free = c.free[:len(c.free)-1]
	return at
}

// release frees the register of a value after its last use, unless the next tile needs it again.
func (c *compiler) release(v, user Value) {
	c.uses[v]--
	isRegister := c.isPlaced[v] && c.places[v].shape == full && c.places[v].cursor == noCursor
	if c.uses[v] == 0 && isRegister && c.varies[v] == c.varies[user] {
		c.free = append(c.free, c.places[v].at)
	}
}

func (c *compiler) emit(op operation, o operand) {
	if op < opStore {
		op += o.shape
	}
	c.instructions = append(c.instructions, instruction{op: op, cursor: o.cursor, at: o.at})
}

// reversed gives each operation with two operands the one that takes them in the other order.
var reversed = map[operation]operation{opAdd: opAdd, opSub: opSubFrom, opMul: opMul, opDiv: opDivInto, opMax: opMax}

func (c *compiler) compute(v Value, n node) {
	if n.b != none && c.held == n.b {
		c.emit(reversed[n.op], c.places[n.a])
		return
	}
	if n.a != none && c.held != n.a {
		c.emit(opLoad, c.places[n.a])
		c.held = n.a
	}
	switch {
	case n.b != none:
		c.emit(n.op, c.places[n.b])
	case n.op == opSum:
		c.sum(c.places[v])
	case n.op == opDistance:
		c.distance()
	case n.op == opForces:
		c.forces()
	default:
		c.emit(n.op, operand{at: int32(n.index)})
	}
}

// sum adds the accumulator to an output. One that stays the same along a row gets partial sums for each band.
func (c *compiler) sum(to operand) {
	switch to.shape {
	case full:
		c.emit(opStore, to)
	case byColumn:
		c.emit(opAddColumns, to)
	case byRow:
		c.emit(opAddLanes, operand{at: c.partial(opFlushRows, to)})
	case scalar:
		c.emit(opAddColumns, operand{at: c.partial(opFlushScalar, to)})
	}
}

// partial reserves partial sums, which are flushed to an output after each band.
func (c *compiler) partial(flush operation, to operand) int32 {
	at := c.reserve(tileLanes)
	c.flushes = append(c.flushes, instruction{op: flush, cursor: to.cursor, at: to.at, partial: at})
	return at
}

func (a axis) gap(op operation) instruction {
	return instruction{op: op, cursor: rowCursor, at: a.positions[0].from, columns: a.positions[1].from}
}

func (c *compiler) distance() {
	c.instructions = append(c.instructions, c.axes[0].gap(opGap))
	for _, a := range c.axes[1:] {
		c.instructions = append(c.instructions, a.gap(opAddGap))
	}
}

func (c *compiler) forces() {
	if c.layout.isFlat {
		c.emit(opStore, operand{full, lastCursor, c.slopes.from})
	}
	for _, a := range c.axes {
		push := a.gap(opPush)
		push.partial = c.partial(opFlushRows, operand{byRow, rowCursor, a.forces[0].from})
		push.columnSums = a.forces[1].from
		c.instructions = append(c.instructions, push)
	}
}
