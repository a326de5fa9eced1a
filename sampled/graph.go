package sampled

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// graph is a contraction that holds in every dimension. A vertex is a derivative of an unknown function, and an edge
// sums over a direction in which both its ends are differentiated. So |∇f|² is one edge, and Δf is one loop.
type graph struct {
	coefficient ring.Poly
	vertices    []string
	edges       [][2]int
}

// edgesOf returns half the number of derivatives in a product.
func edgesOf(m ring.Mono) int {
	orders := 0
	for g, exp := range m.All() {
		orders += exp * g.Order()
	}
	return orders / 2
}

func mostEdges(p ring.Poly) (most int) {
	for _, t := range p.Terms() {
		most = max(most, edgesOf(t.Mono))
	}
	return most
}

// graphsOf writes a formula in components as a sum of graphs, if it is one.
// A product in which each of the first directions stands twice belongs to one graph alone, which it spells out.
func (c *chain) graphsOf(p ring.Poly) (graphs []graph, ok bool) {
	if !c.isDifferential(p) {
		return nil, false
	}
	arguments := list.Map(c.positions, (*ring.Gen).Poly)
	opaque := func(name string, orders []int) ring.Poly { return ring.Jet(name, arguments, orders).Poly() }
	unit := slices.Repeat([]ring.Poly{ring.Int(1)}, len(arguments))
	for _, t := range p.Sorted() {
		product, _ := t.Mono.Split(c.holdsPosition)
		g, isSpelt := spelt(product)
		if g.coefficient = p.Collect(c.holdsPosition)[product]; !isSpelt || g.coefficient.IsZero() {
			continue
		}
		sum := g.sum(unit, opaque)
		g.coefficient = g.coefficient.Div(sum.Collect(c.holdsPosition)[product])
		graphs, p = append(graphs, g), p.Sub(sum.Mul(g.coefficient))
	}
	return graphs, zero.Proved(p)
}

func spelt(product ring.Mono) (g graph, ok bool) {
	ends := map[int][]int{} // by direction
	for vertex, factor := range factorsOf(product) {
		g.vertices = append(g.vertices, factor.Name)
		for direction, order := range factor.Orders {
			for range order {
				ends[direction] = append(ends[direction], vertex)
			}
		}
	}
	for direction := range len(ends) {
		if len(ends[direction]) != 2 {
			return g, false
		}
		g.edges = append(g.edges, [2]int(ends[direction]))
	}
	return g, true
}

// sum writes a graph in components, without its coefficient. Each edge takes the weight of its direction.
func (g graph) sum(weights []ring.Poly, derivative func(name string, orders []int) ring.Poly) ring.Poly {
	orders := make([][]int, len(g.vertices))
	for i := range orders {
		orders[i] = make([]int, len(weights))
	}
	var sum ring.Builder
	var choose func(edge int, product ring.Poly)
	choose = func(edge int, product ring.Poly) {
		if edge == len(g.edges) {
			for i, name := range g.vertices {
				product = product.Mul(derivative(name, orders[i]))
			}
			sum.Add(product)
			return
		}
		for direction, weight := range weights {
			for _, end := range g.edges[edge] {
				orders[end][direction]++
			}
			choose(edge+1, product.Mul(weight))
			for _, end := range g.edges[edge] {
				orders[end][direction]--
			}
		}
	}
	choose(0, ring.Int(1))
	return sum.Poly()
}

// inVectorNotation fails for a graph with a cycle of more than one edge, such as the trace of f″·f″.
func (g graph) inVectorNotation() (_ ring.Poly, ok bool) {
	isVisited, hasCycle := make([]bool, len(g.vertices)), false
	// contract returns the tree at a vertex: a vector if it is reached over an edge, and else a scalar.
	var contract func(vertex, over int, free string) ring.Vector
	contract = func(vertex, over int, free string) ring.Vector {
		isVisited[vertex] = true
		function := unknown(g.vertices[vertex])
		var directions []ring.Direction
		for i, ends := range g.edges {
			switch other := ends[0] + ends[1] - vertex; {
			case i == over || ends[0] != vertex && ends[1] != vertex:
			case other == vertex:
				function, _ = ring.AnyDim.Laplacian(function)
			case isVisited[other]:
				hasCycle = true
			default:
				directions = append(directions, ring.Direction{By: "x", Along: contract(other, i, "x")})
			}
		}
		return ring.AnyDim.Contract(function, directions, free)
	}
	product := g.coefficient
	for vertex := range g.vertices {
		if !isVisited[vertex] {
			product = product.Mul(contract(vertex, -1, "")[0])
		}
	}
	return product, !hasCycle
}

// unknown returns a function of the vector x.
func unknown(name string) ring.Poly { return ring.Jet(name, []ring.Poly{ring.Var("x")}, nil).Poly() }

// inEveryDimension solves a chain that has a version for each dimension, and writes each graph of the result.
// It fails if the result is no sum of graphs.
//
// Graphs with k edges are independent in k dimensions, so one solution there holds in all. One dimension goes first,
// since it is quick and shows how far the series can go.
func inEveryDimension(
	in func(dim ring.Dim) *chain, order int, write func(graph) (ring.Poly, bool),
) (s solution, ok bool) {
	d := newDensity(in(1))
	scalar := d.solve(order)
	last := len(scalar.powers) - 1
	const mostDimensions = 5
	dim := 1 + last*d.perStep/d.start
	for s.edges = dim; len(d.positions) < s.edges || s.powers == nil; {
		if s.edges > mostDimensions {
			fault.Raisef("this order exceeds the limit for every dimension; lower it, or give a dimension")
		}
		dim = s.edges
		if d = newDensity(in(ring.Dim(dim))); len(d.positions) != dim {
			return s, false
		}
		s = d.solve(last)
	}
	if s.slope = nil; s.stop == "" {
		s.stop = scalar.stop
	}
	// A term may vanish in one dimension alone.
	if order == untilFirstCorrection {
		s = s.cutAfterCorrection()
	}
	for k, p := range s.powers {
		graphs, isInvariant := d.graphsOf(p)
		if !isInvariant {
			return s, false
		}
		s.powers[k] = ring.Poly{}
		for _, g := range graphs {
			term, isWritten := write(g)
			if !isWritten {
				return solution{powers: s.powers[:k], stop: NeedsComponents}, true
			}
			s.powers[k] = s.powers[k].Add(term)
		}
		if zero.Proved(s.powers[k]) {
			s.powers[k] = ring.Poly{}
		}
	}
	return s, s.stop != NotFound
}
