package syntax

import (
	"math/big"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Kind is the form of a node.
type Kind uint8

// The forms of a node.
const (
	Number     Kind = iota
	Name            // a name with no arguments
	Sum             // Args, with Ops '+' and '-'
	Product         // Args, with Ops '*', '/' and '.' (the dot product)
	Power           // Args[0] ^ Args[1]
	Call            // Name(Args), perhaps with derivatives
	Norm            // |Args[0]|
	Gradient        // ∇ Args[0], by the variable Name if that is given
	Braces          // {Args}, with the subscript Name
	Commutator      // [Args]
	Tuple           // (Args), two or more
	Hole            // the free slot of f''(p,·)
	Imaginary       // the imaginary unit
	Rate            // the time derivative of Args[0], as in Ḣ or dH/dt
	Looped          // Loop; its Args are samples of its summands, and do not add up to it
)

// Cross is the operator of a product written with ×: see Dialect.KeepsCross.
const Cross = 'x'

// Node is a part of a formula.
type Node struct {
	Kind  Kind
	Place fault.Place
	Name  string
	Args  []*Node
	Ops   []byte // the operator before each of Args

	// Spelling tells apart the signs that share a Name, such as \phi and \varphi.
	Spelling string
	// ByOperator marks a call of diff that is written with ∂ or d, where a bare f is a function.
	ByOperator bool
	// Generated marks a sum that ∑ has written out.
	Generated bool
	Loop      *Loop

	Value  *big.Rat
	Digits int // significant digits of a decimal; 0 for an integer
	Places int // a decimal is given to 10^-Places

	Slots   []int   // a Call is differentiated once by each of these arguments
	Vectors []*Node // and then applied to these: f''(x)[u,v]
}

// Walk visits n and everything below it, parents first.
func (n *Node) Walk(visit func(*Node)) {
	visit(n)
	for _, arg := range n.Args {
		arg.Walk(visit)
	}
	for _, v := range n.Vectors {
		v.Walk(visit)
	}
}

// IsName reports whether n is just this name.
func (n *Node) IsName(name string) bool { return n.Kind == Name && n.Name == name }

// HoldsTime reports whether t stands anywhere in n.
func (n *Node) HoldsTime() (holds bool) {
	n.Walk(func(n *Node) { holds = holds || n.IsName("t") })
	return holds
}

// SmallInteger returns the value of a literal integer up to bound.
func (n *Node) SmallInteger(bound int) (int, bool) {
	if n.Kind != Number || !n.Value.IsInt() || n.Value.Num().Cmp(big.NewInt(int64(bound))) > 0 {
		return 0, false
	}
	return int(n.Value.Num().Int64()), true
}

// IsFromModule reports whether a name was written with its library, as np.square is.
func (n *Node) IsFromModule() bool { return n.Spelling == fromModule }
