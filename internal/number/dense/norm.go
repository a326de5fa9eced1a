package dense

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// frobenius is at least the root of the sum of the squares.
func (m Matrix) frobenius() float64 {
	const underflow = 1e-150 // more than the entries whose squares are lost
	entries := m.Entries()
	return math.Sqrt(real(cmplxs.Dot(entries, entries)))*(1+float64(len(entries)+4)*epsilon) + underflow
}

// CrudeNorm is at least the spectral norm: the geometric mean of the largest sums of a column and of a row.
func (m Matrix) CrudeNorm() float64 {
	columns, rows := make([]float64, len(m)), make([]float64, len(m))
	for j, column := range m {
		for i, entry := range column {
			size := math.Abs(real(entry)) + math.Abs(imag(entry))
			columns[j], rows[i] = columns[j]+size, rows[i]+size
		}
	}
	return math.Sqrt(slices.Max(columns)) * math.Sqrt(slices.Max(rows)) * (1 + float64(len(m)+4)*epsilon)
}

// normBound is at least the spectral norm, and mostly within a ten-thousandth of it.
// The norm is below b if b² − m†m is positive definite, and that is so if it has a Cholesky factor.
func (m Matrix) normBound(ctx context.Context) float64 {
	const tiny, firstMargin, growth = 1e-100, 1e-4, 10
	// The product and the factor are those of a matrix that differs by at most size²·ε·b², times a small number.
	rounding := 1 + 16*float64((len(m)+4)*len(m))*epsilon
	crude, estimate := m.frobenius(), m.Norm()
	if !(tiny < crude && crude < 1/tiny) {
		return crude
	}
	square := m.Adjoint().Mul(ctx, m)
	for margin := firstMargin; estimate > 0 && estimate*(1+margin) < crude; margin *= growth {
		if bound := estimate * (1 + margin); square.isBelow(ctx, bound*bound) {
			return bound * rounding
		}
	}
	return crude
}

// isBelow reports whether bound − m is R†R for a triangular R. It reads the upper half of a Hermitian matrix.
func (m Matrix) isBelow(ctx context.Context, bound float64) bool {
	factor := New(len(m))
	for j, column := range factor {
		fault.Check(ctx.Err())
		for i, earlier := range factor[:j] {
			rest, pivot := -m[j][i]-cmplxs.Dot(earlier[:i], column[:i]), real(earlier[i])
			column[i] = complex(real(rest)/pivot, imag(rest)/pivot)
		}
		square := bound - real(m[j][j]) - real(cmplxs.Dot(column[:j], column[:j]))
		if !(square > 0) {
			return false
		}
		column[j] = complex(math.Sqrt(square), 0)
	}
	return true
}

// Norm returns the spectral norm, from below. It proves nothing.
func (m Matrix) Norm() float64 {
	const precision = 1e-7
	between := make([]complex128, len(m))
	_, square := Extremes(len(m), precision, func(image, v []complex128) {
		clear(between)
		for j, column := range m {
			cmplxs.AddScaled(between, v[j], column)
		}
		for j, column := range m {
			image[j] = cmplxs.Dot(column, between)
		}
	})
	return math.Sqrt(max(0, square))
}

// Extremes returns the least and the greatest eigenvalue of a Hermitian map, from within, by Lanczos's method.
// It stops once two steps have raised the greatest by less than this share of the gap between them.
func Extremes(size int, precision float64, apply func(image, v []complex128)) (low, high float64) {
	const (
		fewestSteps, mostSteps = 7, 60
		exhausted              = 1e-12 // so short a vector means that the basis spans an invariant space
	)
	random, v := rand.New(rand.NewPCG(1, 2)), make([]complex128, size)
	for i := range v {
		v[i] = cmplx.Rect(1+random.Float64(), 2*math.Pi*random.Float64())
	}
	var basis [][]complex128
	tridiagonal, length := mat.NewSymDense(mostSteps+1, nil), cmplxs.Norm(v, 2)
	for k := range min(size, mostSteps) {
		cmplxs.ScaleReal(1/length, v)
		basis = append(basis, v)
		next := make([]complex128, size)
		apply(next, v)
		tridiagonal.SetSym(k, k, real(cmplxs.Dot(v, next)))
		before := cmplxs.Norm(next, 2)
		for _, earlier := range slices.Concat(basis, basis) { // twice, since once leaves rounding
			cmplxs.AddScaled(next, -cmplxs.Dot(earlier, next), earlier)
		}
		v, length = next, cmplxs.Norm(next, 2)
		tridiagonal.SetSym(k, k+1, length)
		isLast := k+1 == min(size, mostSteps) || !(length > exhausted*before)
		if k%2 == 0 && !isLast {
			continue
		}
		var eigen mat.EigenSym
		if !eigen.Factorize(tridiagonal.SliceSym(0, k+1), false) {
			return math.NaN(), math.NaN()
		}
		values, earlier := eigen.Values(nil), high
		low, high = values[0], values[k]
		if isLast || k >= fewestSteps && high-earlier <= precision*(high-low) {
			break
		}
	}
	return low, high
}
