package dense

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func randomMatrix(size int) Matrix {
	m, random := New(size), rand.New(rand.NewPCG(uint64(size), 0))
	for _, column := range m {
		for i := range column {
			column[i] = complex(random.NormFloat64(), random.NormFloat64())
		}
	}
	return m
}

func TestProductAndNormsAgreeWithThePlainOnes(t *testing.T) {
	for _, size := range []int{1, 2, 7, 32, 70} {
		m := randomMatrix(size)
		square, asReal := m.Mul(t.Context(), m), mat.NewDense(2*size, 2*size, nil)
		for i := range size {
			for j := range size {
				var want complex128
				for k := range size {
					want += m[k][i] * m[j][k]
				}
				Equal(t, "an entry", true, cmplx.Abs(want-square[j][i]) < 1e-12)
				re, im := real(m[j][i]), imag(m[j][i])
				asReal.Set(i, j, re)
				asReal.Set(size+i, size+j, re)
				asReal.Set(size+i, j, im)
				asReal.Set(i, size+j, -im)
			}
		}
		var svd mat.SVD
		svd.Factorize(asReal, mat.SVDNone)
		if want, bound := svd.Values(nil)[0], m.normBound(t.Context()); bound < want || bound > 1.0002*want || math.Abs(m.Norm()/want-1) > 1e-7 {
			t.Errorf("size %d: the norm is %v, not %v within %v", size, want, m.Norm(), bound)
		}
	}
}

func TestTileIsThePlainOne(t *testing.T) {
	numbers := make([]float64, 60)
	for i := range numbers {
		numbers[i] = float64(i*i%17 - 8)
	}
	var want, got [32]float64
	plainTile(&want, numbers[:20], numbers[20:])
	tile(&got, numbers[:20], numbers[20:])
	Equal(t, "tile", want, got)
}

// The Hermitian matrix v·v† has exp(−it·v·v†) = 1 + (exp(−it|v|²) − 1)·v·v†/|v|².
func TestEvolutionEnclosesTheExponential(t *testing.T) {
	v := []complex128{1, 2i, -1 + 1i, 3}
	const square = 16
	for _, c := range []struct{ time, accuracy float64 }{{1e-3, 1e-5}, {0.06, 1e-4}, {-7, 1e-6}, {100, 0}} {
		m, want := New(len(v)), Identity(len(v))
		for j := range v {
			for i := range v {
				m[j][i] = v[i] * cmplx.Conj(v[j])
				want.Matrix[j][i] += (cmplx.Exp(complex(0, -c.time*square)) - 1) * m[j][i] / square
			}
		}
		got := Enclosure{Matrix: m, Norm: square}.Evolution(t.Context(), c.time, c.accuracy)
		want.AddScaled(-1, Enclosure{Matrix: got.Matrix})
		if miss := want.Matrix.Norm(); miss > got.Error || got.Error > 2*c.accuracy+1e-9 {
			t.Errorf("%+v: off by %g, and the bound is %g", c, miss, got.Error)
		}
	}
}

func TestNoFactorProvesABoundBelowTheNorm(t *testing.T) {
	m := randomMatrix(20)
	square, norm := m.Adjoint().Mul(t.Context(), m), m.Norm()
	Equal(t, "below", false, square.isBelow(t.Context(), 0.9999*norm*norm))
	Equal(t, "above", true, square.isBelow(t.Context(), 1.0001*norm*norm))
}
