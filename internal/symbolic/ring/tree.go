package ring

import (
	"cmp"
	"slices"
)

// A contraction of tensors without loops is a tree. A node is a derivative of an
// opaque function, with one edge for each order in a vector argument; a constant
// symmetric matrix, with two edges; or a vector, which is a leaf. Branches are
// interned bottom-up with their edges sorted, and a tree is stored from its
// centroid, so equal contractions are the same generator. A function with no
// edges is the plain jet.

// Edge joins a node, at the argument Port of its function, to a branch.
type Edge struct {
	Port int
	To   *Gen
}

func (e Edge) precedes(other Edge) bool {
	return e.Port < other.Port || e.Port == other.Port && e.To.ID < other.To.ID
}

func sortByID(edges []Edge) {
	for i := 1; i < len(edges); i++ { // by insertion: they are few, and nearly in order
		for k := i; k > 0 && edges[k].precedes(edges[k-1]); k-- {
			edges[k], edges[k-1] = edges[k-1], edges[k]
		}
	}
}

// internTree returns the tree or branch with this root node. It sorts edges.
func internTree(kind Kind, head *Gen, port int, edges []Edge) *Gen {
	sortByID(edges)
	var stack [96]byte
	key, nodes := appendInts(stack[:0], int(kind), int(head.ID), port), 1
	for _, e := range edges {
		key, nodes = appendInts(key, e.Port, int(e.To.ID)), nodes+e.To.nodes
	}
	return intern(key, func() *Gen {
		return &Gen{Kind: kind, Head: head, Port: port, Edges: slices.Clone(edges), nodes: nodes}
	})
}

// branch returns the vector whose root is head, with a free edge at port. It sorts edges.
func branch(head *Gen, port int, edges []Edge) *Gen { return internTree(KindBranch, head, port, edges) }

// Cross moves from a node over its edge i, and returns the node there with all its edges.
func Cross(head *Gen, edges []Edge, i int) (*Gen, []Edge) {
	var stack [12]Edge
	others := append(append(stack[:0], edges[:i]...), edges[i+1:]...)
	behind, ahead := branch(head, edges[i].Port, others), edges[i].To
	return ahead.Head, append(slices.Clip(ahead.Edges), Edge{ahead.Port, behind})
}

// tree returns the scalar of which head, with these edges, is one node.
func tree(head *Gen, edges []Edge) *Gen {
	head, edges = centred(head, edges)
	return internTree(KindTree, head, 0, edges)
}

// centred returns the node of a tree from which it is stored.
func centred(head *Gen, edges []Edge) (*Gen, []Edge) {
	nodes := 1
	for _, e := range edges {
		nodes += e.To.nodes
	}
	for {
		// Walk towards the centroid: over any edge behind which half of the nodes lie.
		i := slices.IndexFunc(edges, func(e Edge) bool { return 2*e.To.nodes >= nodes })
		if i < 0 {
			break
		}
		nextHead, nextEdges := Cross(head, edges, i)
		// Of two centroids, the one in the half with the smaller ID is the root.
		if 2*edges[i].To.nodes == nodes && nextEdges[len(nextEdges)-1].To.ID <= edges[i].To.ID {
			break
		}
		head, edges = nextHead, nextEdges
	}
	return head, edges
}

// join returns the dot product of two branches.
func join(a, b *Gen) *Gen { return tree(a.Head, append(slices.Clip(a.Edges), Edge{a.Port, b})) }

// with returns the tree or branch g with another root node.
func (g *Gen) with(head *Gen, edges []Edge) *Gen {
	if g.Kind == KindBranch {
		return branch(head, g.Port, edges)
	}
	return tree(head, edges)
}

// splitVector separates the branch of a vector's term from its scalar factors.
func splitVector(m Mono) (*Gen, Mono) {
	for i := range m.Len() {
		if g := m.At(i).ID.Gen(); g.Kind == KindBranch {
			return g, m[:i*FactorBytes] + m[(i+1)*FactorBytes:]
		}
	}
	panic("ring: a scalar stands where a vector belongs")
}

// mapBranches applies f to the branch of each term of a vector.
func mapBranches(vector Poly, f func(*Gen) *Gen) Poly {
	var sum Builder
	for _, t := range vector.terms {
		b, rest := splitVector(t.Mono)
		sum.addNormal(rest.Times(f(b).Mono(1)), t.Coef)
	}
	return sum.Poly()
}

// ofTree differentiates a tree or branch by a scalar, node by node.
func (d *derivation) ofTree(g *Gen) Poly {
	var sum Builder
	for slot, arg := range g.Head.Args {
		if inner := d.Of(arg); !inner.IsZero() {
			sum.Add(g.with(g.Head.raised(slot), slices.Clone(g.Edges)).Poly().Mul(inner))
		}
	}
	for i, e := range g.Edges {
		sum.Add(mapBranches(d.OfGen(e.To), func(b *Gen) *Gen {
			edges := slices.Clone(g.Edges)
			edges[i].To = b
			return g.with(g.Head, edges)
		}))
	}
	return sum.Poly()
}

// gradientOfTree frees an edge at each place where the vector v stands: on each
// function of v, and in place of each leaf v.
func gradientOfTree(g, v *Gen) Poly {

	var sum Builder
	var visit func(head *Gen, edges []Edge, unvisited int)
	visit = func(head *Gen, edges []Edge, unvisited int) {
		if head == v {
			sum.addNormal(edges[0].To.Mono(1), Integer(1))
		}
		for slot, arg := range head.Args {
			if arg.Gen() == v {
				sum.addNormal(branch(head, slot, slices.Clone(edges)).Mono(1), Integer(1))
			}
		}
		for i, e := range edges[:unvisited] {
			if e.To.DependsOn(v) {
				nextHead, nextEdges := Cross(head, edges, i)
				visit(nextHead, nextEdges, len(nextEdges)-1)
			}
		}
	}
	visit(g.Head, g.Edges, len(g.Edges))
	return sum.Poly()
}

// gradient returns the derivative of a scalar by the vector symbol v, in any dimension.
func gradient(p Poly, v *Gen) Poly {
	d := &derivation{base: func(g *Gen) Poly {
		if g.Kind == KindTree {
			return gradientOfTree(g, v)
		}
		return Poly{}
	}}
	// The chain rule does not reach a function's own vector argument, so those are known in advance.
	d.known = map[*Gen]Poly{}
	var prepare func(gens []*Gen)
	prepare = func(gens []*Gen) {
		for _, g := range gens {
			if _, done := d.known[g]; done || g.Kind == KindTree || !g.DependsOn(v) {
				continue
			}
			if slot := slices.IndexFunc(g.Args, func(arg Poly) bool { return arg.Gen() == v }); slot >= 0 {
				d.known[g] = branch(g, slot, nil).Poly()
			} else {
				prepare(g.Children())
			}
		}
	}
	prepare(p.Gens())
	return d.Of(p)
}

// HasTree reports whether p holds a contraction, so that x and p in it are vectors.
func (p Poly) HasTree() bool {
	return slices.ContainsFunc(AllGens(p), func(g *Gen) bool { return g.Kind == KindTree })
}

// Applied differentiates the outermost function of each term of a vector once more, along a direction
// that counts as constant: f″(u,·) and v give f‴(u,v,·).
func Applied(vector, direction Poly) Poly {
	var sum Builder
	for _, t := range vector.terms {
		b, rest := splitVector(t.Mono)
		for _, u := range direction.terms {
			along, other := splitVector(u.Mono)
			applied := branch(b.Head, b.Port, append(slices.Clone(b.Edges), Edge{b.Port, along}))
			sum.AddTerm(rest.Times(other).timesGen(applied), t.Coef.Mul(u.Coef))
		}
	}
	return sum.Poly()
}

// Closed returns the scalar of which a branch is the gradient by its outermost function: f″(∇f,·) gives |∇f|².
func (g *Gen) Closed() *Gen {
	if len(g.Edges) == 0 {
		return g.Head
	}
	return tree(g.Head, slices.Clone(g.Edges))
}

// Count returns how many nodes of a tree or a branch satisfy a condition. Any other generator is one node.
func (g *Gen) Count(counts func(head *Gen) bool) (count int) {
	if counts(cmp.Or(g.Head, g)) {
		count++
	}
	for _, e := range g.Edges {
		count += e.To.Count(counts)
	}
	return count
}
