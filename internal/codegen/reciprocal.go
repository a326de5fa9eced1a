package codegen

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/floating/program"
)

// A division costs as much as the rest of a pair's force. So a summand multiplies by reciprocals, and finds
// those of u, √u and their powers from one division.

// quotient returns the value of a division.
func (b *body) quotient(in program.Instruction) operand {
	above, reciprocal := b.evaluate(in.A), b.reciprocal(in.B)
	if above.name == "1.0" {
		return reciprocal
	}
	return b.product(above, reciprocal)
}

func (b *body) reciprocal(at program.Node) operand {
	if in := b.Body.Code[at]; in.Op == program.Mul && b.base(at) != at {
		return b.product(b.reciprocal(in.A), b.reciprocal(in.B))
	}
	if root := slices.Index(b.Body.Code, program.Instruction{Op: program.Root, A: at, B: 2}); root >= 0 {
		half := b.reciprocal(program.Node(root))
		return b.product(half, half)
	}
	below := b.evaluate(at)
	value := b.unfailing(b.Body, program.Instruction{Op: program.Div}, "1.0 / "+below.name, "1.0", below.name)
	return b.declare(declaration{value: value}, below.level)
}

// base returns the value of which an instruction is a power, which may be itself.
func (b *body) base(at program.Node) program.Node {
	switch in := b.Body.Code[at]; {
	case in.Op == program.Root && in.B == 2:
		return b.base(in.A)
	case in.Op == program.Mul:
		if base := b.base(in.A); in.A == in.B || base == b.base(in.B) {
			return base
		}
	}
	return at
}

func (b *body) product(x, y operand) operand {
	return b.declare(declaration{value: x.name + " * " + y.name}, max(x.level, y.level))
}
