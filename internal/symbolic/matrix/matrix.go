package matrix

import (
	"maps"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Matrix is a list of rows.
type Matrix [][]ring.Poly

// New returns the matrix with these entries.
func New(rows, columns int, entry func(i, j int) ring.Poly) Matrix {
	m := make(Matrix, rows)
	for i := range m {
		m[i] = make([]ring.Poly, columns)
		for j := range m[i] {
			m[i][j] = entry(i, j)
		}
	}
	return m
}

// Zero returns the square matrix of size n with no entry but 0.
func Zero(n int) Matrix {
	return New(n, n, func(_, _ int) ring.Poly { return ring.Poly{} })
}

// Identity returns that of size n.
func Identity(n int) Matrix {
	return New(n, n, func(i, j int) ring.Poly {
		if i == j {
			return ring.Int(1)
		}
		return ring.Poly{}
	})
}

// Jacobian returns the derivatives of functions by symbols.
func Jacobian(functions []ring.Poly, by []*ring.Gen) Matrix {
	return New(len(functions), len(by), func(i, j int) ring.Poly { return functions[i].Diff(by[j]) })
}

// Columns is the length of a row.
func (m Matrix) Columns() int {
	if len(m) == 0 {
		return 0
	}
	return len(m[0])
}

// Map applies f to each entry.
func (m Matrix) Map(f func(ring.Poly) ring.Poly) Matrix {
	return New(len(m), m.Columns(), func(i, j int) ring.Poly { return f(m[i][j]) })
}

// Transposed exchanges rows and columns.
func (m Matrix) Transposed() Matrix {
	return New(m.Columns(), len(m), func(i, j int) ring.Poly { return m[j][i] })
}

// Add returns m + other.
func (m Matrix) Add(other Matrix) Matrix {
	return New(len(m), m.Columns(), func(i, j int) ring.Poly { return m[i][j].Add(other[i][j]) })
}

// Sub returns m − other.
func (m Matrix) Sub(other Matrix) Matrix { return m.Add(other.Map(ring.Poly.Neg)) }

// Apply returns m·v.
func (m Matrix) Apply(v []ring.Poly) []ring.Poly {
	image := make([]ring.Poly, len(m))
	for i, row := range m {
		var sum ring.Builder
		for j, entry := range row {
			sum.Add(entry.Mul(v[j]))
		}
		image[i] = sum.Poly()
	}
	return image
}

// Mul returns m·other.
func (m Matrix) Mul(other Matrix) Matrix {
	product, columns := make(Matrix, len(m)), other.Transposed()
	for i, row := range m {
		product[i] = columns.Apply(row)
	}
	return product
}

// IsZero reports whether every entry is proved zero.
func (m Matrix) IsZero() bool {
	return !slices.ContainsFunc(slices.Concat(m...), func(entry ring.Poly) bool { return !zero.Proved(entry) })
}

// Characteristic returns the coefficients of det(λ − m) from λⁿ down, and the adjugate of m.
// The recurrence of Faddeev and LeVerrier divides only by whole numbers.
// From N = 1, step k sets c_k = −tr(m·N)/k and then N to m·N + c_k. The last N is (−1)^(n−1) times the adjugate.
func (m Matrix) Characteristic() (coefficients []ring.Poly, adjugate Matrix) {
	n := len(m)
	coefficients, adjugate = []ring.Poly{ring.Int(1)}, Identity(n)
	for k := 1; k <= n; k++ {
		product := m.Mul(adjugate)
		coefficients = append(coefficients, product.Trace().Over(-k))
		if k < n {
			adjugate = product.Add(Identity(n).Map(coefficients[k].Mul))
		}
	}
	if n%2 == 0 {
		adjugate = adjugate.Map(ring.Poly.Neg)
	}
	return coefficients, adjugate
}

// Determinant returns that of a square matrix, and its adjugate.
func (m Matrix) Determinant() (ring.Poly, Matrix) {
	coefficients, adjugate := m.Characteristic()
	determinant := coefficients[len(m)] // of −m
	if len(m)%2 == 1 {
		determinant = determinant.Neg()
	}
	return determinant, adjugate
}

// IsTriangular reports whether all entries on one side of the diagonal are zero.
func (m Matrix) IsTriangular() bool {
	hasAbove, hasBelow := false, false
	for i, row := range m {
		for j, entry := range row {
			if !entry.IsZero() {
				hasAbove, hasBelow = hasAbove || j > i, hasBelow || j < i
			}
		}
	}
	return !hasAbove || !hasBelow
}

// Inverse returns nil for a singular matrix.
func (m Matrix) Inverse() Matrix {
	determinant, adjugate := m.Determinant()
	if zero.Proved(determinant) {
		return nil
	}
	return adjugate.Map(func(entry ring.Poly) ring.Poly { return quotient(entry, determinant) })
}

// Reduced cancels from a fraction the monomials, the factors that are likely, and their parts
// with and without functions.
func Reduced(top, bottom ring.Poly, likely ...ring.Poly) (_, _ ring.Poly) {
	isFunction := func(g *ring.Gen) bool { return g.Kind == ring.KindFunction }
	candidates := slices.Clone(likely)
	for _, p := range likely {
		for _, pick := range []func(*ring.Gen) bool{isFunction, func(g *ring.Gen) bool { return !isFunction(g) }} {
			parts := p.Collect(pick)
			for _, m := range slices.Sorted(maps.Keys(parts)) {
				candidates = append(candidates, parts[m])
			}
		}
	}
	for _, candidate := range candidates {
		for candidate.Len() > 1 && !top.IsZero() {
			above, dividesTop := exactQuotient(top, candidate)
			below, dividesBottom := exactQuotient(bottom, candidate)
			if !dividesTop || !dividesBottom {
				break
			}
			top, bottom = above, below
		}
	}
	common := content(bottom)
	return top.Div(common), bottom.Div(common)
}

// content returns the product of the lowest power of each generator in the terms of p, which is not zero.
func content(p ring.Poly) ring.Poly {
	product := ring.Int(1)
	for _, g := range p.Gens() {
		lowest := math.MaxInt
		for _, t := range p.Terms() {
			lowest = min(lowest, t.Mono.Exponent(g))
		}
		product = product.Mul(g.Poly().Pow(lowest))
	}
	return product
}

// exactQuotient allows negative powers in both.
func exactQuotient(p, q ring.Poly) (_ ring.Poly, divides bool) {
	quotient, divides := p.Div(content(p)).Quotient(q.Div(content(q)))
	return quotient.Mul(content(p)).Div(content(q)), divides
}
