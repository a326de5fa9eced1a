package series

import (
	"math"
	"math/big"
	"slices"
	"testing"
)

func TestRootsThatNearlyMeet(t *testing.T) {
	r, want := Ring{Bits: 400, Degree: 50}, []float64{1e-7, 2, 3, 3 + 1e-11, 4e9}
	p := r.Add(r.Int(1), 1, r.Term(big.NewRat(1, 1), 2))
	for _, root := range want {
		p = r.Mul(p, r.Add(r.Term(big.NewRat(1, 1), 1), -1, r.Term(new(big.Rat).SetFloat64(root), 0)))
	}
	got := p.Roots(t.Context(), math.Inf(1))
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a/b-1) < 1e-14 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRotationHasDeterminantOne(t *testing.T) {
	r := Ring{Bits: 400, Degree: 80}
	cos, sin := r.Exponential(big.NewRat(1, 3), 1, 0, -1, 0), r.Exponential(big.NewRat(1, 3), 0, 1, 0, -1)
	if rest := r.Add(r.Determinant([][]Series{{cos, sin}, {r.Mul(sin, r.Int(-1)), cos}}), -1, r.Int(1)); rest != nil {
		t.Errorf("%v is left", rest)
	}
	if roots := cos.Roots(t.Context(), 6); len(roots) != 1 || math.Abs(roots[0]-1.5*math.Pi) > 1e-14 {
		t.Errorf("cos(x/3) has the roots %v", roots)
	}
}
