package dense

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// normalised returns m over its Frobenius norm, and that norm.
func (m Matrix) normalised() (Matrix, float64) {
	norm, scaled := 0.0, New(len(m))
	for _, column := range m {
		norm = math.Hypot(norm, cmplxs.Norm(column, 2))
	}
	for j, column := range m {
		cmplxs.ScaleRealTo(scaled[j], 1/cmp.Or(norm, 1), column)
	}
	return scaled, norm
}

// NormBound returns a number that is at least the spectral norm, and at most 3% more.
//
// With G = m†m and N = 2^k, the norm to the power 2N is the largest eigenvalue of G^N. The Frobenius
// norm of G^N lies between that and √size times as much, and the root of order 2N shrinks this gap.
func (m Matrix) NormBound(ctx context.Context) float64 {
	const small = 64 // up to this size, squarings cost next to nothing
	squarings := 6
	if len(m) <= small {
		squarings = 14
	}
	power, bound := m.normalised()
	for k := 0; k <= squarings && bound > 0; k++ {
		var factor float64
		power, factor = power.Adjoint().Mul(ctx, power).normalised()
		bound *= math.Pow(factor, math.Ldexp(1, -k-1))
	}
	// Each product is off by less than 4·size²·ε of its norm, and the roots only lessen that.
	return bound * (1 + 64*float64(len(m)*len(m))*0x1p-52 + 1e-12)
}

// Norm returns the spectral norm by Lanczos's method on m†m. It comes from below, and proves nothing.
func (m Matrix) Norm() float64 {
	const (
		mostSteps = 60
		exhausted = 1e-12 // so short a vector means that the basis spans an invariant space
	)
	m, scale := m.normalised()
	size, random := len(m), rand.New(rand.NewPCG(1, 2))
	v := make([]complex128, size)
	for i := range v {
		v[i] = complex(random.NormFloat64(), random.NormFloat64())
	}
	var basis [][]complex128
	tridiagonal := mat.NewSymDense(mostSteps+1, nil)
	for length := cmplxs.Norm(v, 2); len(basis) < min(size, mostSteps) && length > exhausted; {
		k, image, next := len(basis), make([]complex128, size), make([]complex128, size)
		cmplxs.ScaleReal(1/length, v)
		basis = append(basis, v)
		for j, column := range m {
			cmplxs.AddScaled(image, v[j], column)
		}
		for j, column := range m {
			next[j] = cmplxs.Dot(column, image)
		}
		tridiagonal.SetSym(k, k, real(cmplxs.Dot(v, next)))
		for _, earlier := range slices.Concat(basis, basis) { // twice, since once leaves rounding
			cmplxs.AddScaled(next, -cmplxs.Dot(earlier, next), earlier)
		}
		v, length = next, cmplxs.Norm(next, 2)
		tridiagonal.SetSym(k, k+1, length)
	}
	var eigen mat.EigenSym
	eigen.Factorize(tridiagonal.SliceSym(0, len(basis)), false)
	return scale * math.Sqrt(max(0, slices.Max(eigen.Values(nil))))
}
