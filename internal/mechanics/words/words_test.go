package words

import (
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/bch/scheme"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// Witt's formula gives these numbers.
func TestLyndonWordsAreCounted(t *testing.T) {
	for length, count := range []int{2, 1, 2, 3, 6, 9, 18, 30, 56} {
		Equal(t, "words", count, len(Lyndon(2, length+1)))
	}
}

// e^(5A) e^(7[A,B]) e^(3B) e^(2A) holds AB with 5·3 + 7, and AAB with 25/2·3 + 5·7.
func TestCoefficientsByHand(t *testing.T) {
	terms := []string{"A", "B"}
	product := NewProduct(Stages(Must(Must(scheme.Parse("A(2) B(3) [A,B](7) A(5)")).Stages(terms)), terms), 3)
	Equal(t, "AB", 22-0.5, real(product.Residual("\x00\x01")))
	Equal(t, "AAB", 72.5-1.0/6, real(product.Residual("\x00\x00\x01")), cmpopts.EquateApprox(1e-15, 0))
	Equal(t, "its gradient", []complex128{0, 12.5, 5, 22}, product.Gradient("\x00\x00\x01"))
}
