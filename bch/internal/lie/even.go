package lie

import (
	"math/big"

	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// evenRule gives the even degrees of Z = log(e^A e^B) from the odd ones.
//
// As log(e^B e^A) is both exp(−ad A) Z and Z with its even degrees negated,
// Z_even = tanh(ad A / 2) Z_odd, and likewise −tanh(ad B / 2) Z_odd (Eriksen). In the
// Lyndon basis ad A puts an A before a member, and in the right-normed one ad B a B.
type evenRule struct {
	table   *Table
	letter  uint64
	locate  func(degree int, code uint64) (int, bool)
	factors [][][]modular.Factor // [even degree][k][field]: from the numerators of degree − k
}

// tanhHalf returns the Taylor coefficients of tanh(x/2), from y' = (1 − y²)/2.
func tanhHalf(degree int) []ring.Rat {
	y := make([]ring.Rat, degree+2)
	y[1] = ring.Fraction(1, 2)
	for n := 3; n <= degree; n += 2 {
		for i := 1; i < n-1; i += 2 {
			y[n] = y[n].Add(y[i].Mul(y[n-1-i]).Mul(ring.Fraction(-1, int64(2*n))))
		}
	}
	return y
}

// evenExtents sets the extents of the even degrees from those of the odd.
func evenExtents(extents []extent) {
	tanh := tanhHalf(len(extents))
	for n := 2; n < len(extents); n += 2 {
		extents[n] = extent{}
		for k := 1; k < n; k += 2 {
			majorant{}.includeProduct(&extents[n], extent{modular.BoundOf(tanh[k]), tanh[k].Big().Denom()}, extents[n-k], 1)
		}
	}
}

func newEvenRule(t *Table, locate func(int, uint64) (int, bool), letter uint64, fields []modular.Field) *evenRule {
	r := &evenRule{t, letter, locate, make([][][]modular.Factor, len(t.degrees))}
	tanh := tanhHalf(len(t.degrees))
	for n := 2; n < len(t.degrees); n += 2 {
		r.factors[n] = make([][]modular.Factor, n)
		for k := 1; k < n; k += 2 {
			c := tanh[k].Mul(ring.FromBig(new(big.Rat).SetFrac(t.degrees[n].denominator, t.degrees[n-k].denominator)))
			if letter == 1 {
				c = c.Neg()
			}
			for _, f := range fields {
				r.factors[n][k] = append(r.factors[n][k], f.Factor(f.Rat(c)))
			}
		}
	}
	return r
}

// numerator sets the residues of the member of an even degree with this code.
func (r *evenRule) numerator(residues []uint64, degree int, code uint64) {
	clear(residues)
	for k := 1; k < degree && code>>(degree-k)&1 == r.letter; k++ {
		place, ok := r.locate(degree-k, code&(1<<(degree-k)-1))
		if !ok {
			return
		}
		for i, factor := range r.factors[degree][k] {
			f := r.table.fields[i]
			residues[i] = f.Add(residues[i], f.Mul(r.table.degrees[degree-k].monomials[0].byField[i][place], factor))
		}
	}
}
