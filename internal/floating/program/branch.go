package program

import (
	"math"

	"github.com/bchcalc/bchcalc/internal/floating/lanes"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
)

// A piecewise formula multiplies each branch by a step, which is exactly 0 where the branch does not hold. There the
// branch may be infinite or NaN, as exp(1/u) is. So a product with such a factor is a Gate, which is 0 all the same.
// That carries over to the products of its derivatives, in both modes.

// IsPiecewise reports whether an instruction is a step, a ramp or a Gate.
func (in Instruction) IsPiecewise() bool {
	return in.Op == Gate || in.isFunction(elementary.Heaviside) || in.isFunction(elementary.Relu)
}

// isCutOff reports whether a value is exactly 0 outside some branch.
func (b *Builder) isCutOff(at Node) bool {
	for _, in := range b.Code[len(b.cutOff):] {
		is := in.IsPiecewise()
		switch in.Op {
		case Add, Sub:
			is = b.cutOff[in.A] && b.cutOff[in.B]
		case Mul:
			is = b.cutOff[in.A] || b.cutOff[in.B]
		case Div, Root, Abs, Sign, hold:
			is = b.cutOff[in.A]
		}
		b.cutOff = append(b.cutOff, is)
	}
	return b.cutOff[at]
}

// gated returns the instruction, or a Gate in place of a product or a quotient that is cut off.
func (b *Builder) gated(in Instruction) Instruction {
	if in.Op != Mul && in.Op != Div || in.A == in.B || b.isConstant(in.A) || b.isConstant(in.B) {
		return in
	}
	if in.Op == Div && b.isCutOff(in.A) {
		in.Op, in.B = Mul, b.inverse(in.B)
	}
	if in.Op == Mul && in.A != in.B && (b.isCutOff(in.A) || b.isCutOff(in.B)) {
		in.Op = Gate
	}
	return in
}

func gate[T any](ar Arithmetic[T], a, b T) T {
	if ar.Size(a) == 0 || ar.Size(b) == 0 {
		return ar.Of(0)
	}
	return ar.Mul(a, b)
}

// gateInLanes is gate without a comparison. It gives NaN for an infinite product.
func gateInLanes(g *lanes.Graph, a, b lanes.Value) lanes.Value {
	one, huge := g.Constant(1), g.Constant(math.MaxFloat64)
	isZero := func(x lanes.Value) lanes.Value { // 1 or 0, since any other number overflows
		return g.Finite(g.Add(g.Mul(g.Mul(g.Mul(x, huge), huge), huge), one))
	}
	product, zero := g.Mul(a, b), g.Constant(0)
	isFinite := g.Finite(g.Add(g.Mul(product, zero), one))
	return g.Add(g.Finite(product), g.Div(zero, g.Add(isFinite, g.Add(isZero(a), isZero(b)))))
}
