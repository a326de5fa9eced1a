package program

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Derivatives are taken of the program itself, so they cost a constant times its length,
// and cancel nothing that it does not.
//
// For y = a·a with a = x − c, reverse mode starts from ȳ = 1, and goes back through the instructions:
// ā = 2a·ȳ, and x̄ = ā. Forward mode along a direction v goes the other way: a′ = v, and y′ = 2a·a′.

// Node is the place of an instruction. Zero stands for the value 0, which needs none.
type Node = int32

// Zero is the node of no instruction.
const Zero Node = none

// Value compiles a polynomial.
func (b *Builder) Value(p ring.Poly) Node {
	if p.IsZero() {
		return Zero
	}
	return b.poly(p)
}

func (b *Builder) number(n int64) Node { return b.constant(big.NewRat(n, 1)) }

func (b *Builder) constantAt(x Node) *big.Rat {
	if b.Code[x].Op != Constant {
		return nil
	}
	return b.Constants[b.Code[x].A]
}

// Plus returns x + y.
func (b *Builder) Plus(x, y Node) Node {
	switch {
	case x == Zero:
		return y
	case y == Zero:
		return x
	case b.negated[y] != 0:
		return b.Minus(x, b.negated[y]-1)
	case b.negated[x] != 0:
		return b.Minus(y, b.negated[x]-1)
	}
	return b.emit(Add, min(x, y), max(x, y))
}

// Minus returns x − y.
func (b *Builder) Minus(x, y Node) Node {
	switch {
	case y == Zero:
		return x
	case b.negated[y] != 0:
		return b.Plus(x, b.negated[y]-1)
	case x == Zero:
		negative := b.Times(b.number(-1), y)
		if b.constantAt(negative) == nil {
			b.negated[negative] = y + 1
		}
		return negative
	}
	return b.emit(Sub, x, y)
}

// Times returns x·y, with constants folded.
func (b *Builder) Times(x, y Node) Node {
	if x == Zero || y == Zero {
		return Zero
	}
	if b.constantAt(y) != nil {
		x, y = y, x
	}
	c := b.constantAt(x)
	switch in := b.Code[y]; {
	case c != nil && c.IsInt() && c.Num().IsInt64() && c.Num().Int64() == 1:
		return y
	case c != nil && in.Op == Constant:
		return b.constant(new(big.Rat).Mul(c, b.constantAt(y)))
	case c != nil && in.Op == Mul && b.constantAt(in.A) != nil:
		return b.Times(b.Times(x, in.A), in.B)
	case c != nil && in.Op == Mul && b.constantAt(in.B) != nil:
		return b.Times(b.Times(x, in.B), in.A)
	case b.negated[y] != 0 && c == nil:
		return b.Minus(Zero, b.Times(x, b.negated[y]-1))
	case b.negated[x] != 0:
		return b.Minus(Zero, b.Times(b.negated[x]-1, y))
	}
	return b.emit(Mul, min(x, y), max(x, y))
}

func (b *Builder) inverse(x Node) Node { return b.emit(Div, b.number(1), x) }

// Held returns x as a value that no derivative sees.
func (b *Builder) Held(x Node) Node {
	if x == Zero || b.constantAt(x) != nil {
		return x
	}
	return b.emit(hold, x, 0)
}

// pushed passes a change through an instruction, by one of its operands: it multiplies by that partial derivative.
func (b *Builder) pushed(at Node, second bool, change Node) Node {
	if change == Zero {
		return Zero
	}
	switch in := b.Code[at]; {
	case in.Op == Add, in.Op == Sub && !second:
		return change
	case in.Op == Sub:
		return b.Minus(Zero, change)
	case in.Op == Mul && in.A == in.B:
		return b.Times(b.Times(b.number(2), change), in.A)
	case (in.Op == Mul || in.Op == Gate) && second:
		return b.Times(change, in.A)
	case in.Op == Mul, in.Op == Gate:
		return b.Times(change, in.B)
	case in.Op == Div && second:
		return b.Minus(Zero, b.Times(change, b.Times(at, b.inverse(in.B))))
	case in.Op == Div:
		return b.Times(change, b.inverse(in.B))
	case in.Op == Root && in.B == 2:
		return b.Times(b.constant(big.NewRat(1, 2)), b.Times(change, b.inverse(at)))
	case in.Op == Root:
		return b.Times(b.constant(big.NewRat(1, int64(in.B))), b.Times(change, b.Times(at, b.inverse(in.A))))
	case in.Op == Abs:
		return b.Times(change, b.emit(Sign, in.A, 0))
	case in.Op == Function && !in.isFunction(elementary.Heaviside):
		return b.Times(change, b.form(elementary.Table[in.B].Derivative, in.A))
	case in.Op == Call:
		fault.Raisef("%s has no value; set it", b.Calls[in.A].Jet.Name)
	}
	return Zero
}

// form compiles a formula of the table of elementary functions.
func (b *Builder) form(f elementary.Form, argument Node) Node {
	return elementary.Arithmetic[Node]{
		Constant: func(num, den int64) Node { return b.constant(big.NewRat(num, den)) },
		Pi:       func() Node { return b.poly(ring.Pi()) },
		Call:     func(name string, x Node) Node { return b.emit(Function, x, int32(elementary.Index(name))) },
		Add:      b.Plus, Mul: b.Times,
		Pow: func(x Node, num, den int64) Node {
			if den > 1 {
				x = b.emit(Root, x, int32(den))
			}
			if num < 0 {
				x, num = b.inverse(x), -num
			}
			return b.power(x, int32(num))
		},
	}.Evaluate(f, argument)
}

// Gradient returns the derivatives of one value by the inputs, in reverse mode.
func (b *Builder) Gradient(of Node, inputs []Node) []Node {
	adjoints := slices.Repeat([]Node{Zero}, len(b.Code))
	if of != Zero {
		adjoints[of] = b.number(1)
	}
	for at := of; at >= 0; at-- {
		if in := b.Code[at]; in.Op == Loop {
			b.pullBack(b.Sums[in.A], adjoints)
		}
		first, second := b.Code[at].Operands()
		for i, operand := range []Node{first, second} {
			if operand != Zero && b.Code[operand].Op != Constant {
				adjoints[operand] = b.Plus(adjoints[operand], b.pushed(at, i == 1, adjoints[at]))
			}
		}
	}
	gradient := make([]Node, len(inputs))
	for i, input := range inputs {
		gradient[i] = adjoints[input]
	}
	return gradient
}

// Direction differentiates values along one vector, in forward mode.
type Direction struct {
	builder *Builder
	changes map[Node]Node
}

// Along returns the direction in which each input changes by its part of the vector, which counts as constant.
func (b *Builder) Along(inputs, vector []Node) *Direction {
	d := &Direction{b, map[Node]Node{Zero: Zero}}
	for i, input := range inputs {
		d.changes[input] = b.Held(vector[i])
	}
	return d
}

// Of returns the derivative of a value.
func (d *Direction) Of(at Node) Node {
	change, known := d.changes[at]
	if known {
		return change
	}
	if b := d.builder; b.Code[at].Op == Result {
		d.pushForward(b.Sums[b.Code[b.Code[at].A].A])
		return d.changes[at]
	}
	change = Zero
	if b := d.builder; b.Code[at].Op != hold {
		first, second := b.Code[at].Operands()
		change = b.Plus(b.pushed(at, false, d.Of(first)), b.pushed(at, true, d.Of(second)))
	}
	d.changes[at] = change
	return change
}
