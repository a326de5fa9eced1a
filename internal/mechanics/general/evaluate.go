package general

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Evaluator compiles formulas of a general form into one program.
type Evaluator struct {
	*Form
	builder    *program.Builder
	branches   map[*ring.Gen][]program.Node
	gradients  map[slope][]program.Node
	directions map[slope]*program.Direction
}

// slope is a generator with the name of a vector or a scalar by which something is differentiated.
type slope struct {
	gen *ring.Gen
	by  string
}

// In returns an evaluator that adds to a builder whose inputs hold the coordinates in components.
func (f *Form) In(b *program.Builder) *Evaluator {
	e := &Evaluator{
		Form:       f,
		builder:    b,
		branches:   map[*ring.Gen][]program.Node{},
		gradients:  map[slope][]program.Node{},
		directions: map[slope]*program.Direction{},
	}
	b.Compute = e.compute
	return e
}

// Scalar compiles a scalar formula.
func (e *Evaluator) Scalar(p ring.Poly) program.Node { return e.builder.Value(p) }

// Field compiles the velocity of each coordinate along the flow of h, and then ∂s h.
func (e *Evaluator) Field(h ring.Poly) []program.Node {
	field := contact.NewField(ring.AnyDim, h)
	positions, momenta := e.vector(field.X[0]), e.vector(field.P[0])
	if e.lifted {
		positions, momenta = append(positions, e.Scalar(field.T)), append(momenta, e.Scalar(field.PT))
	}
	return slices.Concat(positions, momenta, []program.Node{e.Scalar(field.S), e.Scalar(field.Rate)})
}

// Gradient compiles the derivatives of h by the coordinates.
func (e *Evaluator) Gradient(h ring.Poly) []program.Node {
	positions, momenta := e.vector(ring.AnyDim.Gradient(h, "x")[0]), e.vector(ring.AnyDim.Gradient(h, "p")[0])
	if e.lifted {
		positions = append(positions, e.Scalar(h.Diff(contact.T)))
		momenta = append(momenta, e.Scalar(h.Diff(contact.PT)))
	}
	return slices.Concat(positions, momenta, []program.Node{e.Scalar(h.Diff(contact.S))})
}

// vector compiles the components of a sum of branches, each times a scalar.
func (e *Evaluator) vector(p ring.Poly) []program.Node {
	sum := slices.Repeat([]program.Node{program.Zero}, int(e.dim))
	byBranch := p.Collect(func(g *ring.Gen) bool { return g.Kind == ring.KindBranch })
	var branches []*ring.Gen
	for m := range byBranch {
		branches = append(branches, m.At(0).ID.Gen())
	}
	slices.SortFunc(branches, ring.CompareGens)
	for _, branch := range branches {
		factor := e.Scalar(byBranch[branch.Mono(1)])
		for i, component := range e.branch(branch) {
			sum[i] = e.builder.Plus(sum[i], e.builder.Times(factor, component))
		}
	}
	return sum
}

func (e *Evaluator) inputs(name string) (nodes []program.Node) {
	if !ring.IsVectorName(name) {
		return []program.Node{e.builder.Value(ring.Var(name))}
	}
	for _, component := range e.dim.Variable(name) {
		nodes = append(nodes, e.builder.Value(component))
	}
	return nodes
}

func (e *Evaluator) meaning(name string) program.Node {
	at := slices.IndexFunc(e.Named, func(n Named) bool { return n.Name == name })
	return e.builder.Value(e.Named[at].Formula)
}

// compute gives the builder the generators that it cannot compile itself: named functions, and trees of them.
func (e *Evaluator) compute(g *ring.Gen) (program.Node, bool) {
	switch g.Kind {
	case ring.KindJet:
		value := e.meaning(g.Name)
		for slot, order := range g.Orders {
			for range order {
				value = e.direction(nil, g.Args[slot].Gen().Name).Of(value)
			}
		}
		return value, true
	case ring.KindTree:
		// A tree is the product of its last edge with the rest, which the field needs anyway.
		edges := ring.SortEdges(g.Edges)
		last, product := edges[len(edges)-1], program.Zero
		rest := e.node(g.Head, edges[:len(edges)-1], last.Port)
		for i, component := range e.branch(last.To) {
			product = e.builder.Plus(product, e.builder.Times(rest[i], component))
		}
		return product, true
	}
	return 0, false
}

// direction differentiates by a vector along a branch or, for nil, by a scalar.
func (e *Evaluator) direction(branch *ring.Gen, by string) *program.Direction {
	key := slope{branch, by}
	if e.directions[key] == nil {
		along := []program.Node{e.builder.Value(ring.Int(1))}
		if branch != nil {
			along = e.branch(branch)
		}
		e.directions[key] = e.builder.Along(e.inputs(by), along)
	}
	return e.directions[key]
}

func (e *Evaluator) branch(g *ring.Gen) []program.Node {
	if e.branches[g] == nil {
		e.branches[g] = e.node(g.Head, ring.SortEdges(g.Edges), g.Port)
	}
	return e.branches[g]
}

// node returns the vector that a function, a matrix or a leaf gives with these edges, and a free one at a port.
func (e *Evaluator) node(head *ring.Gen, edges []ring.Edge, port int) []program.Node {
	if head.Kind == ring.KindSymbol && ring.IsVectorName(head.Name) {
		return e.inputs(head.Name)
	}
	vectorAt := func(port int) string {
		if head.Kind == ring.KindSymbol { // a matrix is the Hessian of its function of p
			return "p"
		}
		return head.Args[port].Gen().Name
	}
	key := slope{head, vectorAt(port)}
	if e.gradients[key] == nil {
		value := e.meaning(head.Name)
		if head.Kind == ring.KindJet {
			value, _ = e.compute(head)
		}
		e.gradients[key] = e.builder.Gradient(value, e.inputs(key.by))
	}
	vector := slices.Clone(e.gradients[key])
	for _, edge := range edges {
		direction := e.direction(edge.To, vectorAt(edge.Port))
		for i, component := range vector {
			vector[i] = direction.Of(component)
		}
	}
	return vector
}
