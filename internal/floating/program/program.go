package program

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Op is the operation of an instruction.
type Op uint8

// The operations. A and B are earlier instructions, except where said.
const (
	Input    Op = iota // input number A
	Constant           // Constants[A]
	Add
	Sub
	Mul
	Div
	Root     // of A, with the index B
	Call     // Calls[A]
	Square   // of A
	Abs      // of A
	Sign     // of A: −1, 0 or 1
	Function // of A; B is its place in elementary.Table
	Loop     // runs Sums[A], and has no value of its own
	Result   // a sum that the Loop at A has formed
	Gate     // A·B, and 0 if one is 0, whatever the other is
	hold     // A itself, with no derivative; a finished program has none
)

// Instruction computes one value, which later ones refer to by its place in the code.
type Instruction struct {
	Op   Op
	A, B int32
}

// OpaqueCall is a derivative of an opaque function. Only generated code can hold one.
type OpaqueCall struct {
	Jet  *ring.Gen
	Args []int32
}

// Program is straight-line code, apart from its Sums. Its first instructions are its inputs.
type Program struct {
	// Small, if set, has the same inputs, and its outputs are added.
	Small     *Correction
	Code      []Instruction
	Constants []*big.Rat
	Calls     []OpaqueCall
	Sums      []*Sum
	Outputs   []int32
}

// Operands returns the instructions that one reads, a square's only once.
func (in Instruction) Operands() (first, second Node) {
	switch in.Op {
	case Input, Constant, Call, Loop:
		return Zero, Zero
	case Add, Sub, Div, Gate:
		return in.A, in.B
	case Mul:
		if in.A != in.B {
			return in.A, in.B
		}
	}
	return in.A, Zero
}

// moved returns the instruction with its operands at their new places.
func (in Instruction) moved(places []Node) Instruction {
	switch first, second := in.Operands(); {
	case second != Zero || in.Op == Mul:
		in.A, in.B = places[in.A], places[in.B]
	case first != Zero:
		in.A = places[in.A]
	}
	return in
}

// Needed says for each instruction whether one of the wanted outputs depends on it.
func (p *Program) Needed(isWanted func(output int) bool) []bool {
	needed := make([]bool, len(p.Code))
	for i, at := range p.Outputs {
		needed[at] = needed[at] || isWanted(i)
	}
	for at, in := range slices.Backward(p.Code) {
		first, second := in.Operands()
		operands := []Node{first, second}
		if in.Op == Call {
			operands = p.Calls[in.A].Args
		}
		if in.Op == Loop && needed[at] { // a port is kept whole
			sum := p.Sums[in.A].needed(needed)
			for _, port := range slices.Concat(sum.Inputs, sum.Outputs) {
				operands = append(operands, port.Nodes...)
			}
		}
		for _, operand := range operands {
			if needed[at] && operand != Zero {
				needed[operand] = true
			}
		}
	}
	return needed
}
