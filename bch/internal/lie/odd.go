package lie

import (
	"math/big"

	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// oddRule gives log(e^((1−c)A) e^B e^(cA)) from the odd degrees of Z = log(e^A e^B).
//
// As log(e^B e^A) is both exp(−ad A) Z and Z with its even degrees negated,
// Z = (1 + tanh(ad A / 2)) Z_odd, and likewise (1 − tanh(ad B / 2)) Z_odd (Eriksen). Moving
// e^(cA) to the right end applies exp(−c ad A); for symmetric BCH that leaves sech(ad A / 2).
// In the Lyndon basis ad A puts an A before a member, and in the right-normed one ad B a B.
type oddRule struct {
	letter uint64
	taylor []ring.Rat // of the function of ad letter

	// These are set once the odd degrees are known.
	locate  func(degree int, code uint64) (int, bool)
	factors [][][]modular.Factor // [degree][k][field]: from the numerators of degree − k; nil for none
}

// newOddRule takes a letter other than A only with c = 0.
func newOddRule(letter uint64, c ring.Rat, degree int) *oddRule {
	// y = 1 + tanh(x/2) solves y' = y − y²/2, and decay is exp(−c·x).
	y, decay := make([]ring.Rat, degree), make([]ring.Rat, degree)
	y[0], decay[0] = ring.Integer(1), ring.Integer(1)
	for n := 1; n < degree; n++ {
		slope := y[n-1].Add(convolution(y, y, n-1).Mul(ring.Fraction(-1, 2)))
		y[n] = slope.Mul(ring.Fraction(1, int64(n)))
		decay[n] = decay[n-1].Mul(c).Mul(ring.Fraction(-1, int64(n)))
	}
	r := &oddRule{letter: letter, taylor: make([]ring.Rat, degree)}
	for n := range degree {
		r.taylor[n] = convolution(y, decay, n)
		if letter == 1 && n%2 == 1 {
			r.taylor[n] = r.taylor[n].Neg()
		}
	}
	return r
}

// convolution returns coefficient n of a product of power series.
func convolution(a, b []ring.Rat, n int) (sum ring.Rat) {
	for i := range n + 1 {
		sum = sum.Add(a[i].Mul(b[n-i]))
	}
	return sum
}

// uses reports whether the result's degree n draws on degree n − k.
func (r *oddRule) uses(n, k int) bool { return (n-k)%2 == 1 && r.taylor[k].Sign() != 0 }

// extents returns those of the result from those of the odd degrees. Without a rule they are the same.
func (r *oddRule) extents(odd []extent) []extent {
	if r == nil {
		return odd
	}
	result := make([]extent, len(odd))
	for n := 1; n < len(odd); n++ {
		result[n] = extent{modular.Nothing, big.NewInt(1)}
		for k, c := range r.taylor[:n] {
			if r.uses(n, k) {
				majorant{}.includeProduct(&result[n], extent{modular.BoundOf(c), c.Big().Denom()}, odd[n-k], 1)
			}
		}
	}
	return result
}

// prepare sets the factors that take numerators over the odd denominators to those over the result's.
func (r *oddRule) prepare(odd, result []extent, fields []modular.Field) {
	r.factors = make([][][]modular.Factor, len(odd))
	for n := 1; n < len(odd); n++ {
		for k, c := range r.taylor[:n] {
			if !r.uses(n, k) {
				continue
			}
			c = c.Mul(ring.FromBig(new(big.Rat).SetFrac(result[n].denominator, odd[n-k].denominator)))
			r.factors[n] = append(r.factors[n], make([][]modular.Factor, k+1-len(r.factors[n]))...)
			for _, f := range fields {
				r.factors[n][k] = append(r.factors[n][k], f.Factor(f.Rat(c)))
			}
		}
	}
}

// numerator sets the residues of the member of a degree that has this place and code.
func (r *oddRule) numerator(residues []uint64, t *Table, degree, place int, code uint64) {
	clear(residues)
	// (ad letter)^k reaches a member that starts with k such letters, from the member that is left without them.
	for k, factors := range r.factors[degree] {
		if k > 0 {
			if code>>(degree-k)&1 != r.letter {
				return
			}
			var isMember bool
			place, isMember = r.locate(degree-k, code&(1<<(degree-k)-1))
			if !isMember {
				return
			}
		}
		for i, factor := range factors {
			f := t.fields[i]
			residues[i] = f.Add(residues[i], f.Mul(t.degrees[degree-k].monomials[0].byField[i][place], factor))
		}
	}
}
