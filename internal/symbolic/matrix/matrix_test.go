package matrix

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestAMatrixTimesItsAdjugateIsItsDeterminant(t *testing.T) {
	defer ring.Begin().End(nil)
	Property(t, 40, func(t *rapid.T) {
		n := rapid.IntRange(1, 4).Draw(t, "size")
		m := New(n, n, func(int, int) ring.Poly { return bridge.Poly(Must(algebra.Parse(Sum(t, 2, "a", "b", "1")))) })
		determinant, adjugate := m.Determinant()
		Equal(t, "product", true, m.Mul(adjugate).Sub(Identity(n).Map(determinant.Mul)).IsZero())
	})
	determinant, _ := Matrix{{ring.Int(1), ring.Int(2)}, {ring.Int(3), ring.Int(4)}}.Determinant()
	Equal(t, "sign", true, determinant.Equal(ring.Int(-2)))
}
