package render

import (
	"slices"
	"strings"
	"sync"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// vectorSigns are the marks of vector notation.
type vectorSigns struct{ dot, nabla, bar, hole string }

func (pr Printer) signs() vectorSigns {
	if pr.Notation == LaTeX {
		return vectorSigns{`\cdot `, `\nabla`, `\|`, `\cdot`}
	}
	return vectorSigns{"·", "∇", "|", "·"}
}

// tree prints a contraction from its centre: |u|², u·v, u·M·v or f”(u,v).
func (pr Printer) tree(g *ring.Gen) atom {
	if pr.vectors == nil {
		pr.vectors = new(sync.Map)
	}
	if g.Kind == ring.KindBranch {
		return atom{base: pr.vector(g), scale: 1, index: 1}
	}
	head, edges := g.Centre()
	return pr.contraction(head, ring.SortEdges(edges))
}

// contraction prints a tree, given its centre and its edges in order.
func (pr Printer) contraction(head *ring.Gen, edges []ring.Edge) atom {
	a, signs := atom{scale: 1, index: 1}, pr.signs()
	if head.Kind == ring.KindJet && len(edges) > 1 {
		a.base = pr.node(head, edges)
		return a
	}
	if len(edges) == 2 {
		a.alone = pr.dotted(edges[0].To) + signs.dot + pr.Name(head.Name) + signs.dot + pr.dotted(edges[1].To)
	} else {
		_, across := ring.Cross(head, edges, 0)
		u, v := across[0].To, edges[0].To
		if u == v {
			a.base, a.scale = signs.bar+pr.vector(u)+signs.bar, 2
			return a
		}
		if ring.CompareGens(u, v) > 0 {
			u, v = v, u
		}
		a.alone = pr.vector(u) + signs.dot + pr.vector(v)
	}
	a.base, a.dot = pr.parenthesised(a.alone), true
	return a
}

// dotted prints a vector that stands beside a matrix.
func (pr Printer) dotted(b *ring.Gen) string {
	if b.Head.Kind == ring.KindSymbol && len(b.Edges) > 0 {
		return pr.parenthesised(pr.vector(b))
	}
	return pr.vector(b)
}

// vector is branch, remembered: the same branches stand in many trees.
func (pr Printer) vector(b *ring.Gen) string {
	if text, ok := pr.vectors.Load(b); ok {
		return text.(string)
	}
	text := pr.branch(b)
	pr.vectors.Store(b, text)
	return text
}

// branch prints a vector: p, M·p, ∇f, or a higher derivative with one free slot.
func (pr Printer) branch(b *ring.Gen) string {
	head, signs := b.Head, pr.signs()
	switch {
	case head.Kind == ring.KindSymbol && len(b.Edges) == 0:
		return pr.Name(head.Name)
	case head.Kind == ring.KindSymbol:
		return pr.Name(head.Name) + signs.dot + pr.vector(b.Edges[0].To)
	case len(b.Edges) > 0:
		edges := append(ring.SortEdges(b.Edges), ring.Edge{Port: b.Port})
		slices.SortStableFunc(edges, func(a, b ring.Edge) int { return a.Port - b.Port })
		return pr.node(head, edges)
	}
	nabla := signs.nabla
	if len(head.Args) > 1 {
		nabla += "_" + pr.String(head.Args[b.Port])
	}
	if nabla != "∇" {
		nabla += " "
	}
	if isOfPosition(head) {
		return nabla + pr.Name(head.Name)
	}
	return nabla + pr.jet(head)
}

// isOfPosition reports whether a function takes x alone, which is then left unwritten.
func isOfPosition(jet *ring.Gen) bool {
	return len(jet.Args) == 1 && jet.Args[0].Symbol() != nil && jet.Args[0].Symbol().Name == "x"
}

// node prints a derivative applied to vectors. An edge that leads nowhere is the free slot.
func (pr Printer) node(head *ring.Gen, edges []ring.Edge) string {
	orders := slices.Clone(head.Orders)
	vectors := make([]string, len(edges))
	for i, e := range edges {
		orders[e.Port]++
		vectors[i] = pr.signs().hole
		if e.To != nil {
			vectors[i] = pr.vector(e.To)
		}
	}
	name := pr.Name(head.Name)
	if isLaplacian(head) {
		name = pr.parenthesised(name)
	}
	name, list := pr.derivative(name, orders), strings.Join(vectors, ",")
	if isOfPosition(head) {
		return name + "(" + list + ")"
	}
	return pr.call(name, head.Args) + "[" + list + "]"
}
