package stability

import (
	"context"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
	"github.com/bchcalc/bchcalc/internal/number/series"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// expansion writes the matrix of a step at one curvature as series in h, over a common denominator.
type expansion struct {
	series.Ring
	ctx context.Context
}

// rational rounds a number that is not rational to 200 bits.
func rational(p ring.Poly) *big.Rat {
	if exact, ok := p.Rational(); ok {
		return exact.Big()
	}
	near, ok := zero.Approximate(p)
	if !ok {
		fault.Raisef("%v is not a real number", bridge.Expr(p))
	}
	return shortened(near)
}

// shortened rounds to 200 bits.
func shortened(r *big.Rat) *big.Rat {
	near, _ := new(big.Float).SetPrec(200).SetRat(r).Rat(nil)
	return near
}

func holdsStep(g *ring.Gen) bool { return g.DependsOn(contact.Step) }

// derivativeSigns are those of the functions of a multiple of h that an entry may hold.
var derivativeSigns = map[string][]int{"exp": {1}, "cos": {1, 0, -1, 0}, "sin": {0, 1, 0, -1}, "cosh": {1, 0}, "sinh": {0, 1}}

// slopeOf returns the number a of a function of a·h.
func slopeOf(g *ring.Gen) ring.Poly {
	if g.Kind == ring.KindFunction && derivativeSigns[g.Name] != nil {
		if slope := g.Args[0].Div(contact.Step.Poly()); slope.IsNumber() {
			return slope
		}
	}
	fault.Raisef("the limit is found for matrices that are rational in h, or hold exp, sin and cos of multiples of h, and this one holds %v", bridge.Expr(g.Poly()))
	return ring.Poly{}
}

func isSum(g *ring.Gen) bool { return g.Kind == ring.KindRoot && g.Index == 1 }

// reach returns a bound on the degree of a polynomial in h, and one on the rates of the exponentials in it.
func reach(p ring.Poly) (degree int, rate float64) {
	for _, t := range p.Terms() {
		ownDegree, ownRate := 0, 0.0
		for g, exp := range t.Mono.All() {
			d, r := 0, 0.0
			switch {
			case g == contact.Step:
				d = 1
			case holdsStep(g) && isSum(g):
				d, r = reach(g.Args[0])
			case holdsStep(g):
				r = zero.Size(slopeOf(g))
			}
			ownDegree, ownRate = ownDegree+d*max(exp, -exp), ownRate+r*math.Abs(float64(exp))
		}
		degree, rate = max(degree, ownDegree), max(rate, ownRate)
	}
	return degree, rate
}

// of expands p times a denominator, which must cancel all that p divides by.
func (e expansion) of(p ring.Poly, denominator ring.Mono) (sum series.Series) {
	for m, coefficient := range p.Collect(holdsStep) {
		product := e.Term(rational(coefficient), 0)
		for g, exp := range m.Times(denominator).All() {
			var base series.Series
			switch {
			case g.Name == "exp" && g.Kind == ring.KindFunction:
				base, exp = e.Exponential(new(big.Rat).Mul(rational(slopeOf(g)), big.NewRat(int64(exp), 1)), 1), 1
			case exp < 0:
				fault.Raisef("the limit is not found for a fraction within a fraction, such as %v", bridge.Expr(p))
			case g == contact.Step:
				base = e.Term(big.NewRat(1, 1), 1)
			case isSum(g):
				base = e.of(g.Args[0], "")
			default:
				base = e.Exponential(rational(slopeOf(g)), derivativeSigns[g.Name]...)
			}
			for range exp {
				product = e.Mul(product, base)
			}
		}
		sum = e.Add(sum, 1, product)
	}
	return sum
}

// denominatorOf returns the least product of generators that clears the negative powers of those picked.
func denominatorOf(polys []ring.Poly, pick func(*ring.Gen) bool) (denominator ring.Mono) {
	for _, p := range polys {
		for _, t := range p.Terms() {
			for g, exp := range t.Mono.Times(denominator).All() {
				if exp < 0 && pick(g) {
					denominator = denominator.Times(g.Mono(-exp))
				}
			}
		}
	}
	return denominator
}

// product returns the matrix of a step times a denominator, and that.
func (e expansion) product(factors []factor) (columns [][]series.Series, denominator series.Series) {
	n := len(factors[0].matrix)
	for j := range n {
		columns = append(columns, make([]series.Series, n))
		columns[j][j] = e.Int(1)
	}
	denominator = e.Int(1)
	for _, f := range factors {
		fault.Check(e.ctx.Err())
		own := denominatorOf(slices.Concat(f.matrix...), func(g *ring.Gen) bool { return holdsStep(g) && g.Name != "exp" })
		denominator = e.Mul(denominator, e.of(ring.Int(1), own))
		rows := make([][]series.Series, n)
		for i, row := range f.matrix {
			for _, entry := range row {
				rows[i] = append(rows[i], e.of(entry, own))
			}
		}
		for j, column := range columns {
			columns[j] = make([]series.Series, n)
			for i, row := range rows {
				columns[j][i] = e.Dot(row, column)
			}
		}
	}
	return columns, denominator
}

// blocksOf groups the coordinates that act on each other both ways. Each group has eigenvalues of its own.
func blocksOf(m [][]series.Series) (blocks [][]int) {
	const mostCoupled = 6
	graph := simple.NewDirectedGraph()
	for i := range m {
		graph.AddNode(simple.Node(i))
	}
	for i, row := range m {
		for j, entry := range row {
			if entry != nil && i != j {
				graph.SetEdge(simple.Edge{F: simple.Node(i), T: simple.Node(j)})
			}
		}
	}
	for _, component := range topo.TarjanSCC(graph) {
		if len(component) > mostCoupled {
			fault.Raisef("the limit is found for at most %d coupled coordinates; for more, leave f opaque and give the range of its Hessian's eigenvalues as the curvature", mostCoupled)
		}
		var block []int
		for _, node := range component {
			block = append(block, int(node.ID()))
		}
		blocks = append(blocks, block)
	}
	return blocks
}

// minor returns the determinant of the rows and the columns with these indices.
func (e expansion) minor(indices []int, entry func(i, j int) series.Series) series.Series {
	m := make([][]series.Series, len(indices))
	for row, i := range indices {
		for _, j := range indices {
			m[row] = append(m[row], entry(i, j))
		}
	}
	return e.Determinant(m)
}

// halfPlane returns the coefficients, from the highest, of a polynomial whose roots w are left of the imaginary axis where the
// eigenvalues λ = (w+1)/(w−1) of a block are inside the unit circle. For a 2×2 block they are 1 − tr + det, 2 − 2·det and 1 + tr + det.
func (e expansion) halfPlane(m [][]series.Series, denominator series.Series, block []int) []series.Series {
	n := len(block)
	q := make([]series.Series, n+1)
	for subset := range 1 << n {
		var indices []int
		weights, scale := []int{1}, e.Int(1)
		if n%2 == 1 { // an even power of the denominator keeps the signs
			scale = denominator
		}
		for bit, i := range block {
			lead := 1
			if subset>>bit&1 == 1 {
				indices, lead = append(indices, i), -1
			} else {
				scale = e.Mul(scale, denominator)
			}
			weights = append(weights, 0) // times lead·w + 1
			for k := len(weights) - 1; k >= 0; k-- {
				weights[k] *= lead
				if k > 0 {
					weights[k] += weights[k-1]
				}
			}
		}
		minor := e.Mul(scale, e.minor(indices, func(i, j int) series.Series { return m[i][j] }))
		for k, weight := range weights {
			q[k] = e.Add(q[k], weight, minor)
		}
	}
	return q
}

// conditions returns series of which none is negative exactly where a step is stable, by Routh and Hurwitz.
func (e expansion) conditions(factors []factor) (all []series.Series) {
	m, denominator := e.product(factors)
	for _, block := range blocksOf(m) {
		q := e.halfPlane(m, denominator, block)
		all = append(all, q...)
		for len(q) > 0 && q[0] == nil { // an eigenvalue 1 at every step
			q = q[1:]
		}
		n, isEven := len(q)-1, true
		for k := 1; k <= n; k += 2 {
			isEven = isEven && q[k] == nil
		}
		for k := 1; k <= n && isEven; k += 2 { // q has all its roots on the axis if q + q′ has all on the left
			q[k] = e.Mul(q[k-1], e.Int(n-k+1))
		}
		for size := 2; size < n; size++ {
			minor := e.minor([]int{0, 1, 2, 3, 4}[:size], func(i, j int) series.Series {
				if k := 2*j - i + 1; 0 <= k && k <= n {
					return q[k]
				}
				return nil
			})
			if minor == nil {
				fault.Raisef("the limit is not found where coupled modes share an eigenvalue, or only some of them are damped; take each mode by its curvature")
			}
			all = append(all, minor)
		}
	}
	return all
}
