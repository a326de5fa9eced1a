package sampled

import (
	"math"
	"math/big"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Long decimals stand for numbers that would cancel a term exactly. What they leave of it is told from a true term
// by twins of the chain, whose decimals are moved within their last places.

// longSlack is the most by which a decimal that counts as rounded may be off. It has six places.
const longSlack = 2e-6

// twinMoves returns how each twin moves each decimal, or nil if none is rounded.
func twinMoves(slack []float64) (twins [][]*big.Rat) {
	if toleranceOf(slack) == 0 {
		return nil
	}
	for twin := range 2 {
		moves := make([]*big.Rat, len(slack))
		for i, own := range slack {
			share := math.Sin(float64(1 + i*i + 7*twin*(i+1))) // in no special proportion
			if moves[i] = new(big.Rat); own < longSlack {
				moves[i] = flow.Exact(float64(float32(share * own)))
			}
		}
		twins = append(twins, moves)
	}
	return twins
}

// toleranceOf returns by how much rounding may change a ratio that should be 1.
func toleranceOf(slack []float64) (tolerance float64) {
	const amplification = 20
	for _, own := range slack {
		if own < longSlack {
			tolerance += amplification * own
		}
	}
	return tolerance
}

// snapped returns 1 for a ratio within the tolerance of that.
func snapped(ratio ring.Poly, tolerance float64) ring.Poly {
	if excess, isNumber := rounding.Value(ratio.Sub(ring.Int(1))); isNumber && math.Abs(excess) <= tolerance {
		return ring.Int(1)
	}
	return ratio
}

// isRounding reports whether each term of p is within a few times what the twins change in it.
func isRounding(p ring.Poly, twins []ring.Poly) bool {
	const reach = 30
	isOther := func(g *ring.Gen) bool { return !g.IsAlgebraic() }
	changes := list.Map(twins, func(twin ring.Poly) map[ring.Mono]ring.Poly { return twin.Sub(p).Collect(isOther) })
	for m, coefficient := range p.Collect(isOther) {
		size, _ := rounding.Value(coefficient)
		size = math.Abs(size)
		for _, change := range changes {
			own, _ := rounding.Value(change[m])
			size -= reach * math.Abs(own)
		}
		if size > 0 {
			return false
		}
	}
	return twins != nil
}
