package stability

import (
	"context"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/number/series"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// expansion writes the matrix of a step at one curvature as series in h, over a common denominator.
type expansion struct {
	series.Ring
	ctx      context.Context
	isCut    bool // the series are not whole polynomials
	radicals radicals
}

func holdsStep(g *ring.Gen) bool { return g.DependsOn(contact.Step) }

// derivativeSigns are those of the functions of a multiple of h that an entry may hold.
var derivativeSigns = map[string][]int{
	"exp": {1}, "cos": {1, 0, -1, 0}, "sin": {0, 1, 0, -1}, "cosh": {1, 0}, "sinh": {0, 1},
}

// slopeOf returns the number a of a function of a·h.
func slopeOf(g *ring.Gen) ring.Poly {
	if g.Kind == ring.KindFunction && derivativeSigns[g.Name] != nil {
		if slope := g.Args[0].Div(contact.Step.Poly()); slope.IsNumber() {
			return slope
		}
	}
	const known = "are rational in h, or hold exp, sin and cos of multiples of h"
	fault.Raisef("the limit is found for matrices that %s, and this one holds %v", known, bridge.Expr(g.Poly()))
	return ring.Poly{}
}

// reach returns a bound on the degree of a polynomial in h, and one on the rates of the exponentials in it.
func reach(p ring.Poly) (degree int, rate float64) {
	for _, t := range p.Terms() {
		ownDegree, ownRate := 0, 0.0
		for g, exp := range t.Mono.All() {
			d, r := 0, 0.0
			switch {
			case g == contact.Step:
				d = 1
			case holdsStep(g) && matrix.IsSum(g):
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
		product := e.Term(e.radicals.rational(coefficient), 0)
		for g, exp := range m.Times(denominator).All() {
			var base series.Series
			switch {
			case g.Name == "exp" && g.Kind == ring.KindFunction:
				base, exp = e.Exponential(e.radicals.rational(slopeOf(g).Scale(ring.Integer(exp))), 1), 1
			case exp < 0:
				fault.Raisef("the limit is not found for a fraction within a fraction, such as %v", bridge.Expr(p))
			case g == contact.Step:
				base = e.Term(big.NewRat(1, 1), 1)
			case matrix.IsSum(g):
				base = e.of(g.Args[0], "")
			default:
				base = e.Exponential(e.radicals.rational(slopeOf(g)), derivativeSigns[g.Name]...)
			}
			for range exp {
				product = e.Mul(product, base)
			}
		}
		sum = e.Add(sum, 1, product)
	}
	return sum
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
		mayDivide := func(g *ring.Gen) bool { return holdsStep(g) && g.Name != "exp" }
		own := matrix.Denominator(slices.Concat(f.matrix...), mayDivide)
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
func blocksOf(n int, acts func(i, j int) bool) (blocks [][]int) {
	graph := simple.NewDirectedGraph()
	for i := range n {
		graph.AddNode(simple.Node(i))
	}
	for i := range n {
		for j := range n {
			if i != j && acts(i, j) {
				graph.SetEdge(simple.Edge{F: simple.Node(i), T: simple.Node(j)})
			}
		}
	}
	for _, component := range topo.TarjanSCC(graph) {
		var block []int
		for _, node := range component {
			block = append(block, int(node.ID()))
		}
		slices.Sort(block)
		blocks = append(blocks, block)
	}
	return blocks
}

// diagonalBlocks drops the entries that act only one way, on which no eigenvalue depends.
func diagonalBlocks(factors []factor) []factor {
	n := len(factors[0].matrix)
	acts := func(i, j int) bool {
		return slices.ContainsFunc(factors, func(f factor) bool { return !f.matrix[i][j].IsZero() })
	}
	blockOf := make([]int, n)
	for number, block := range blocksOf(n, acts) {
		for _, i := range block {
			blockOf[i] = number
		}
	}
	return list.Map(factors, func(f factor) factor {
		return factor{matrix: matrix.New(n, n, func(i, j int) ring.Poly {
			if blockOf[i] != blockOf[j] {
				return ring.Poly{}
			}
			return f.matrix[i][j]
		})}
	})
}

// inWholePowers takes a root of h for the step, if the factors hold such roots and no function of h.
func inWholePowers(factors []factor) (_ []factor, root float64) {
	entries := entriesOf(factors)
	isFunction := func(g *ring.Gen) bool { return g.Kind == ring.KindFunction && holdsStep(g) }
	if slices.ContainsFunc(ring.AllGens(entries...), isFunction) {
		return factors, 1
	}
	rewrite, index := withoutRootsOfStep(entries...)
	return list.Map(factors, func(f factor) factor { return f.mapped(rewrite) }), float64(index)
}

// withoutRootsOfStep returns the map that puts hᵏ for h, with the least k that makes each root of a power of h whole.
func withoutRootsOfStep(polys ...ring.Poly) (_ substitution, k int) {
	powerIn := func(g *ring.Gen) (power int, constant ring.Poly) {
		if g.Kind != ring.KindRoot || g.Args[0].Len() != 1 {
			return 0, constant
		}
		power = g.Args[0].Terms()[0].Mono.Exponent(contact.Step)
		if constant = g.Args[0].Div(contact.Step.Poly().Pow(power)); constant.DependsOn(contact.Step) {
			return 0, constant
		}
		return power, constant
	}
	k = 1
	for _, g := range ring.AllGens(polys...) {
		if power, _ := powerIn(g); power != 0 {
			k *= g.Index / int(ring.GCD(int64(g.Index), int64(k*power)))
		}
	}
	var rewrite substitution
	rewrite = func(p ring.Poly) ring.Poly {
		var sum ring.Builder
		for m, product := range p.Collect(holdsStep) {
			for g, exp := range m.All() {
				power, constant := powerIn(g)
				switch {
				case g == contact.Step:
					product = product.Mul(g.Poly().Pow(k * exp))
				case power != 0:
					product = product.Mul(constant.PowRat(ring.Fraction(int64(exp), int64(g.Index))))
					product = product.Mul(contact.Step.Poly().Pow(k * power / g.Index * exp))
				case g.Kind == ring.KindRoot:
					product = product.Mul(rewrite(g.Args[0]).PowRat(ring.Fraction(int64(exp), int64(g.Index))))
				default:
					longer := map[*ring.Gen]ring.Poly{contact.Step: contact.Step.Poly().Pow(k)}
					product = product.Mul(g.Poly().Substitute(longer).Pow(exp))
				}
			}
			sum.Add(product)
		}
		return sum.Poly()
	}
	return rewrite, k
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

// halfPlane returns the coefficients, from the highest, of a polynomial whose roots w are left of the imaginary axis
// where the eigenvalues λ = (w+1)/(w−1) of a block are inside the unit circle.
// For a 2×2 block they are 1 − tr + det, 2 − 2·det and 1 + tr + det.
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

// conditions returns series of which none is negative exactly where no eigenvalue is outside the unit circle.
// It also says whether the same eigenvalue may lie on the circle twice, over a range of steps.
func (e expansion) conditions(factors []factor) (all []series.Series, mayRepeat bool) {
	const mostCoupled = 6
	m, denominator := e.product(factors)
	onCircle := 0 // counts the sets of distinct eigenvalues there
	for _, block := range blocksOf(len(m), func(i, j int) bool { return m[i][j] != nil }) {
		if len(block) > mostCoupled {
			fault.Raisef("the limit is found for at most %d coupled coordinates or second moments; for more, %s",
				mostCoupled, byCurvatures)
		}
		q := e.halfPlane(m, denominator, block)
		all = append(all, q...)
		for len(q) > 0 && q[0] == nil { // an eigenvalue 1 at every step
			q, onCircle = q[1:], onCircle+1
		}
		for isFirst := true; q != nil; isFirst = false {
			minors, mirrored := e.hurwitz(q)
			if e.isCut && len(mirrored) > 3 && (len(minors) > 0 || !isFirst) {
				fault.Raisef("with exponentials of h, the limit is not found for several undamped modes that are " +
					"coupled to others; take each mode by its curvature")
			}
			all, q = append(all, minors...), nil
			if mirrored != nil {
				all, q, onCircle = append(all, mirrored...), e.plusDerivative(mirrored), onCircle+1
			}
		}
	}
	return all, onCircle > 1
}

// hurwitz returns the leading minors of Hurwitz's matrix of q, up to the first that vanishes at every step.
// Those and the coefficients are positive where all roots are left of the imaginary axis.
//
// If a whole row of Routh's table vanishes, the row before it is the factor of q whose roots come in pairs ±w.
// That is returned as mirrored. If only the row's first entry vanishes, a root lies on the right.
func (e expansion) hurwitz(q []series.Series) (minors, mirrored []series.Series) {
	n := len(q) - 1
	// routh returns an entry of Routh's table, times a positive factor.
	routh := func(row, column int) series.Series {
		if row == 0 {
			return q[2*column]
		}
		return e.minor([]int{0, 1, 2, 3, 4, 5}[:row], func(i, j int) series.Series {
			if j == row-1 {
				j += column
			}
			if k := 2*j - i + 1; 0 <= k && k <= n {
				return q[k]
			}
			return nil
		})
	}
	for row := 1; row <= n; row++ {
		fault.Check(e.ctx.Err())
		if row == 1 && q[1] != nil || row == n && q[n] != nil { // these minors only repeat a coefficient
			continue
		}
		if minor := routh(row, 0); minor != nil {
			minors = append(minors, minor)
			continue
		}
		for column := 1; row+2*column <= n; column++ {
			if routh(row, column) != nil {
				return []series.Series{e.Int(-1)}, nil
			}
		}
		mirrored = make([]series.Series, n-row+2)
		for k := 0; k < len(mirrored); k += 2 {
			mirrored[k] = routh(row-1, k/2)
		}
		break
	}
	return minors, mirrored
}

// plusDerivative returns q + q′ for an even or odd q. None of its roots is on the right if all of q's are on the axis.
func (e expansion) plusDerivative(q []series.Series) []series.Series {
	sum := slices.Clone(q)
	for k := 1; k < len(q); k += 2 {
		sum[k] = e.Mul(q[k-1], e.Int(len(q)-k))
	}
	return sum
}
