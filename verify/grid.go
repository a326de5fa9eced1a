package verify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/floating/program"
)

// A step takes a function φ of the state to its mean after the step. On a grid that is a matrix: the step is run from
// each node for each point of a Gauss–Hermite rule, and φ is interpolated where it ends. The left eigenvector of that
// matrix holds the weights with which the stationary distribution averages a smooth function.

// span is the range of one position in which its density is more than negligible, or else one period.
type span struct {
	low, high  float64
	isPeriodic bool
}

// spanOf walks from a point in both directions, until the density exp(−exponent) is negligible.
func spanOf(exponent func(float64) float64, from, stride float64) (s span, ok bool) {
	const negligible, mostStrides = 34, 20_000
	lowest := exponent(from)
	edge := func(stride float64) float64 {
		for x, n := from, 0; n < mostStrides; x, n = x+stride, n+1 {
			value := exponent(x + stride)
			if !(value < lowest+negligible) {
				return x
			}
			lowest = min(lowest, value)
		}
		return math.NaN()
	}
	edge(stride) // a deeper well on this side brings the other edge nearer
	if s.low, s.high = edge(-stride), edge(stride); s.low < s.high {
		return s, true
	}
	isOtherAfterTurn := func(x float64) bool { return !(math.Abs(exponent(x+2*math.Pi)-exponent(x)) < 1e-9) }
	return span{0, 2 * math.Pi, true}, !slices.ContainsFunc([]float64{0.3, 1.1, 2.9, 5.3}, isOtherAfterTurn)
}

// grid has equal cells for the position, and a few nodes for the one other variable, if there is any.
type grid struct {
	span
	nodes  []float64
	memory []float64
	place  int // of the position in a state
}

func newGrid(s span, cells int) grid {
	g := grid{span: s, memory: []float64{0}}
	for i := range cells {
		g.nodes = append(g.nodes, s.low+(s.high-s.low)*(float64(i)+0.5)/float64(cells))
	}
	return g
}

// lagrange gives each node its weight in the polynomial through them all.
func lagrange(weights, nodes []float64, at float64) {
	for i, own := range nodes {
		weights[i] = 1
		for j, other := range nodes {
			if j != i {
				weights[i] *= (at - other) / (own - other)
			}
		}
	}
}

// stencil holds the neighbours of a node that interpolate beside it.
var stencil = []float64{-7, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7}

// matrix returns that of a move. A node from which the move breaks down lies far out, and stays where it is.
func (g grid) matrix(m move, hasMemory bool) *mat.Dense {
	cells, depth := len(g.nodes), len(g.memory)
	result, draws := mat.NewDense(cells*depth, cells*depth, nil), normalRule(m.noise)
	across, along := make([]float64, len(stencil)), make([]float64, depth)
	for row := range cells * depth {
		for _, draw := range draws {
			z := []float64{g.nodes[row/depth]}
			if hasMemory {
				z = slices.Insert(z, 1-g.place, g.memory[row%depth])
			}
			if m.apply(z, draw.point) != nil || !program.IsFinite(floats.Sum(z)) {
				result.RawRowView(row)[row] += draw.weight
				continue
			}
			at := (z[g.place] - g.nodes[0]) / (g.high - g.low) * float64(cells)
			if !g.isPeriodic {
				at = min(max(at, 0), float64(cells-1))
			}
			nearest := math.Round(at)
			lagrange(across, stencil, at-nearest)
			lagrange(along, g.memory, z[len(z)-1-g.place])
			for k, offset := range stencil {
				first := g.cell(int(nearest+offset)) * depth
				floats.AddScaled(result.RawRowView(row)[first:first+depth], draw.weight*across[k], along)
			}
		}
	}
	return result
}

// cell wraps an index around, or reflects it at the edges.
func (g grid) cell(index int) int {
	cells := len(g.nodes)
	switch {
	case g.isPeriodic:
		return (index%cells + cells) % cells
	case index < 0:
		return -1 - index
	}
	return min(index, 2*cells-1-index)
}

// stationary returns the weight of each node of the position at the end of a step, or nil.
func (g grid) stationary(s sampler, h float64) []float64 {
	cycle, exit := []move{s.step(h)}, move{}
	if s.segments != nil {
		cycle, exit = s.segments(h)
	}
	hasMemory := s.segments == nil && s.size > 1
	whole := g.matrix(cycle[0], hasMemory)
	for _, m := range cycle[1:] {
		whole.Mul(mat.DenseCopyOf(whole), g.matrix(m, hasMemory))
	}
	// The equations w·(P − 1) = 0 sum to 0, so the sum of the weights can be added to each, to fix it at 1.
	size, _ := whole.Dims()
	share := 1 / float64(size)
	whole.Apply(func(i, j int, entry float64) float64 {
		if i == j {
			entry--
		}
		return entry + share
	}, whole)
	var weights mat.VecDense
	if weights.SolveVec(whole.T(), mat.NewVecDense(size, slices.Repeat([]float64{share}, size))) != nil {
		return nil
	}
	if exit.apply != nil {
		weights.MulVec(g.matrix(exit, false).T(), mat.VecDenseCopyOf(&weights))
	}
	marginal := make([]float64, len(g.nodes))
	for row := range size {
		marginal[row/len(g.memory)] += weights.AtVec(row)
	}
	return marginal
}

// weightedPoint is one of a rule for the mean over some standard normal numbers.
type weightedPoint struct {
	point  []float64
	weight float64
}

// mostNoiseOnGrid keeps the product rule small.
const mostNoiseOnGrid = 3

func normalRule(noise int) []weightedPoint {
	nodes, weights := gaussHermite([mostNoiseOnGrid + 1]int{1, 16, 10, 7}[noise])
	rule := []weightedPoint{{nil, 1}}
	for range noise {
		var longer []weightedPoint
		for _, p := range rule {
			for i, node := range nodes {
				longer = append(longer, weightedPoint{append(slices.Clip(p.point), node), p.weight * weights[i]})
			}
		}
		rule = longer
	}
	return rule
}

// gaussHermite returns the rule that is exact below the degree 2n. Newton's method finds the roots of Heₙ from above,
// with those already found divided out. (Gonum's rule would add its tables to the page's download.)
func gaussHermite(n int) (nodes, weights []float64) {
	const iterations = 100
	hermite := func(x float64) (value, below float64) { // Heₙ and Heₙ₋₁
		value = 1
		for k := range n {
			value, below = x*value-float64(k)*below, value
		}
		return value, below
	}
	for range n {
		x := 2*math.Sqrt(float64(n)) + 1
		for range iterations {
			value, below := hermite(x)
			slope := float64(n) * below
			for _, root := range nodes {
				slope -= value / (x - root)
			}
			x -= value / slope
		}
		_, below := hermite(x)
		nodes, weights = append(nodes, x), append(weights, 1/(below*below))
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return nodes, weights
}
