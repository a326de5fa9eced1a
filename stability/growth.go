package stability

import (
	"context"
	"math"
	"math/big"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// growth returns the power of the number of steps with which some start grows, at a step that has no eigenvalue
// outside the unit circle. It is 0 unless an eigenvalue on the circle is defective.
//
// The matrix is squared in long floats, and each entry after 2⁶⁴ steps is compared with its largest up to 2⁴⁰.
func (l *Linear) growth(ctx context.Context, factors []factor, step float64) int {
	const early, late = 40, 64
	const noise = -70 // the binary exponent below which an entry may come of rounding
	var m longMatrix
	for _, f := range substituted(factors, map[*ring.Gen]ring.Poly{contact.Step: ring.Exactly(step)}) {
		own := longMatrix(list.Map(f.matrix, func(row []ring.Poly) []*big.Float { return list.Map(row, longFloat) }))
		if m != nil {
			own = own.times(m)
		}
		m = own
	}
	n := len(m)
	before := make([]int, n*n)
	for at := range before {
		before[at] = noise - (late - early)
	}
	doublings := 0
	for k := 0; k <= late; k, m = k+1, m.times(m) {
		fault.Check(ctx.Err())
		for at := range before {
			entry := m[at/n][at%n]
			switch exponent := entry.MantExp(nil); {
			case entry.Sign() == 0:
			case k <= early:
				before[at] = max(before[at], exponent)
			case exponent > noise:
				doublings = max(doublings, exponent-before[at])
			}
		}
		if doublings > (late-early)*(n+1) { // beyond any power, so rounding has moved an eigenvalue outside
			return 1
		}
	}
	power := int(math.Round(float64(doublings) / (late - early)))
	if l.IsMeanSquare() {
		return (power + 1) / 2
	}
	return power
}

const longBits = 320

func longFloat(p ring.Poly) *big.Float { return new(big.Float).SetPrec(longBits).SetRat(rational(p)) }

type longMatrix [][]*big.Float

func (m longMatrix) times(other longMatrix) longMatrix {
	const underflow = -4 * longBits // adding a far smaller number would shift by the whole difference
	product, term := make(longMatrix, len(m)), new(big.Float).SetPrec(longBits)
	for i, row := range m {
		for j := range row {
			sum := new(big.Float).SetPrec(longBits)
			for k, entry := range row {
				if term.Mul(entry, other[k][j]).MantExp(nil) > underflow {
					sum.Add(sum, term)
				}
			}
			product[i] = append(product[i], sum)
		}
	}
	return product
}
