package tape

import (
	"math"
	"slices"
)

// Node is a real value. The zero Node is the number 0.
type Node int32

// Value is a complex value. The zero Value is the number 0.
type Value struct{ Re, Im Node }

// One is the number 1.
var One = Value{Re: 1}

// Recorder collects steps.
type Recorder struct {
	definitions []definition
	constants   map[float64]Node
	products    map[[2]Node]Node
	inputs      []Node
}

// definition is a step, or else a constant or an input.
type definition struct {
	base, a, b Node
	isConstant bool
	constant   float64
}

// NewRecorder starts an empty tape.
func NewRecorder() *Recorder {
	r := &Recorder{constants: map[float64]Node{}, products: map[[2]Node]Node{}}
	r.constant(0)
	r.constant(1)
	return r
}

func (r *Recorder) define(d definition) Node {
	r.definitions = append(r.definitions, d)
	return Node(len(r.definitions) - 1)
}

func (r *Recorder) constant(c float64) Node {
	if _, ok := r.constants[c]; !ok {
		r.constants[c] = r.define(definition{isConstant: true, constant: c})
	}
	return r.constants[c]
}

// Constant returns a number.
func (r *Recorder) Constant(c complex128) Value {
	return Value{r.constant(real(c)), r.constant(imag(c))}
}

// Input returns the next input.
func (r *Recorder) Input() Node {
	r.inputs = append(r.inputs, r.define(definition{}))
	return r.inputs[len(r.inputs)-1]
}

func (r *Recorder) mulAdd(base, a, b Node) Node {
	a, b = min(a, b), max(a, b) // so a factor 0 or 1 is a
	switch left, right := r.definitions[a], r.definitions[b]; {
	case a == 0:
		return base
	case left.isConstant && right.isConstant && r.definitions[base].isConstant:
		return r.constant(r.definitions[base].constant + left.constant*right.constant)
	case base != 0:
		return r.define(definition{base: base, a: a, b: b})
	case a == One.Re:
		return b
	}
	key := [2]Node{a, b}
	if r.products[key] == 0 {
		r.products[key] = r.define(definition{a: a, b: b})
	}
	return r.products[key]
}

// Neg returns −a.
func (r *Recorder) Neg(a Node) Node { return r.mulAdd(0, r.constant(-1), a) }

// MulAdd returns base + a·b.
func (r *Recorder) MulAdd(base, a, b Value) Value {
	if a.Im == 0 && b.Im == 0 {
		return Value{r.mulAdd(base.Re, a.Re, b.Re), base.Im}
	}
	re := r.mulAdd(r.mulAdd(base.Re, a.Re, b.Re), r.Neg(a.Im), b.Im)
	im := r.mulAdd(r.mulAdd(base.Im, a.Re, b.Im), a.Im, b.Re)
	return Value{re, im}
}

// Mul returns a·b.
func (r *Recorder) Mul(a, b Value) Value { return r.MulAdd(Value{}, a, b) }

// isStep tells a step from a constant or an input. No step has the factor 0.
func (d definition) isStep() bool { return d.a != 0 }

// forever is the last use of a value whose slot is never given away.
const forever = math.MaxInt32

// lastUses returns for each node the last step that reads it, or 0 if no output needs it.
func (r *Recorder) lastUses(outputs []Node) []Node {
	lastUse := make([]Node, len(r.definitions))
	for _, n := range outputs {
		lastUse[n] = forever
	}
	for n, d := range slices.Backward(r.definitions) {
		if lastUse[n] != 0 && d.isStep() {
			for _, operand := range [3]Node{d.base, d.a, d.b} {
				lastUse[operand] = max(lastUse[operand], Node(n))
			}
		}
	}
	return lastUse
}

// Finish returns the tape of the steps that these outputs need.
// A value's slot is reused once it has been read for the last time.
func (r *Recorder) Finish(outputs []Node) *Tape {
	lastUse := r.lastUses(outputs)
	t, slots := new(Tape), make([]uint32, len(r.definitions))
	newSlot := func(value float64) uint32 {
		t.initial = append(t.initial, value)
		return uint32(len(t.initial) - 1)
	}
	for n, d := range r.definitions {
		if !d.isStep() && (lastUse[n] != 0 || !d.isConstant) { // a constant in use, or an input
			slots[n], lastUse[n] = newSlot(d.constant), forever
		}
	}
	offset := func(n Node) uint32 { return slotBytes * slots[n] }
	var free []uint32
	for n, d := range r.definitions {
		if !d.isStep() || lastUse[n] == 0 {
			continue
		}
		for _, operand := range [3]Node{d.a, d.b, d.base} {
			if lastUse[operand] == Node(n) {
				free = append(free, slots[operand])
				lastUse[operand] = forever // a square must not free it twice
			}
		}
		if len(free) == 0 {
			free = append(free, newSlot(0))
		}
		slots[n], free = free[len(free)-1], free[:len(free)-1]
		t.steps = append(t.steps, step{offset(Node(n)), offset(d.base), offset(d.a), offset(d.b)})
	}
	for _, n := range r.inputs {
		t.inputs = append(t.inputs, slots[n])
	}
	for _, n := range outputs {
		t.outputs = append(t.outputs, slots[n])
	}
	return t
}
