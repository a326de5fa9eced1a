package ring

import (
	"sync"
)

// TreeFlow differentiates contractions along a vector field, node by node. It is safe for concurrent use.
//
// Going through the gradient would intern a large branch for each node of each tree. But a tree is stored from its
// centroid, so its own branches are small and few, and their derivatives are found once for all trees.
type TreeFlow struct {
	// Velocities holds that of each vector symbol that moves, in AnyDim.
	Velocities map[*Gen]Poly
	// OfScalar differentiates an argument that is no vector symbol.
	OfScalar func(Poly) Poly

	moves sync.Map // *Gen → []move, for branches and for heads
}

// move is one term of a derivative: a scalar times what replaces a branch or a head, or times an edge that a head
// gains.
type move struct {
	scalar Term
	to     *Gen
	gains  bool
	port   int
}

func movesOf(vector Poly) []move {
	moves := make([]move, vector.Len())
	for i, t := range vector.terms {
		b, rest := splitVector(t.Mono)
		moves[i] = move{scalar: Term{rest, t.Coef}, to: b}
	}
	return moves
}

// Of returns the derivative of a tree or a branch.
func (f *TreeFlow) Of(g *Gen) Poly {
	if velocity, moves := f.Velocities[g.Head]; moves && len(g.Edges) == 0 {
		return velocity
	}
	head, edges := g.Head, g.Edges
	sum := Builder{terms: make([]Term, 0, g.nodes)} // a node mostly moves in one way
	var stack [16]Edge
	// By the product rule the head moves, and then each branch.
	for _, m := range f.known(head) {
		moved, changed := m.to, append(stack[:0], edges...)
		if m.gains {
			moved, changed = head, append(changed, Edge{m.port, m.to})
		}
		sum.addNormal(m.scalar.Mono.timesGen(g.with(moved, changed)), m.scalar.Coef)
	}
	if velocity, moves := f.Velocities[head]; moves { // a tree of two nodes may stand on its leaf
		for _, m := range movesOf(velocity) {
			sum.addNormal(m.scalar.Mono.timesGen(join(m.to, edges[0].To)), m.scalar.Coef)
		}
	}
	// Equal edges are neighbours, and all give the same tree.
	for i := 0; i < len(edges); {
		equal := 1
		for i+equal < len(edges) && edges[i+equal] == edges[i] {
			equal++
		}
		for _, m := range f.known(edges[i].To) {
			changed := append(stack[:0], edges...)
			changed[i].To = m.to
			sum.addNormal(m.scalar.Mono.timesGen(g.with(head, changed)), m.scalar.Coef.Mul(Integer(equal)))
		}
		i += equal
	}
	return sum.Poly()
}

// known returns the moves of a branch or of a head.
func (f *TreeFlow) known(g *Gen) []move {
	if moves, ok := f.moves.Load(g); ok {
		return moves.([]move)
	}
	var moves []move
	if g.Kind == KindBranch {
		moves = movesOf(f.Of(g))
	}
	for slot, arg := range g.Args {
		if velocity, isVector := f.Velocities[arg.Gen()]; isVector {
			for _, m := range movesOf(velocity) {
				moves = append(moves, move{m.scalar, m.to, true, slot})
			}
			continue
		}
		for _, t := range f.OfScalar(arg).terms {
			moves = append(moves, move{scalar: t, to: g.raised(slot)})
		}
	}
	f.moves.Store(g, moves)
	return moves
}
