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
		if want, bound := svd.Values(nil)[0], m.NormBound(t.Context()); bound < want || bound > 1.03*want || math.Abs(m.Norm()/want-1) > 1e-9 {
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
