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
	sum := Builder{terms: make([]Term, 0, g.nodes)} // a node mostly moves in one way
	f.Each(g.Head, g.Edges, make([]Edge, 0, len(g.Edges)+1), func(scalar Term, head *Gen, edges []Edge) {
		sum.addNormal(scalar.Mono.timesGen(g.with(head, edges)), scalar.Coef)
	})
	return sum.Poly()
}

// Each passes the terms of the derivative of a node with its edges: a scalar, and the node that it multiplies.
// The edges that it passes lie in the room given, and may be changed.
func (f *TreeFlow) Each(head *Gen, edges, room []Edge, emit func(scalar Term, head *Gen, edges []Edge)) {
	// By the product rule the head moves, and then each branch.
	for _, m := range f.known(head) {
		moved, changed := m.to, append(room[:0], edges...)
		if m.gains {
			moved, changed = head, append(changed, Edge{m.port, m.to})
		}
		emit(m.scalar, moved, changed)
	}
	if head.Kind == KindSymbol { // a tree of two nodes may stand on its leaf
		for _, m := range movesOf(f.Velocities[head]) {
			emit(m.scalar, m.to.Head, append(append(room[:0], m.to.Edges...), Edge{m.to.Port, edges[0].To}))
		}
	}
	// Equal edges are neighbours, and all give the same tree.
	for i := 0; i < len(edges); {
		equal := 1
		for i+equal < len(edges) && edges[i+equal] == edges[i] {
			equal++
		}
		for _, m := range f.known(edges[i].To) {
			changed := append(room[:0], edges...)
			if changed[i].To = m.to; equal > 1 {
				m.scalar.Coef = m.scalar.Coef.Mul(Integer(equal))
			}
			emit(m.scalar, head, changed)
		}
		i += equal
	}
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
