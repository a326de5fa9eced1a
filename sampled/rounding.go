package sampled

import (
	"math"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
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

// isRounding reports whether each term in the divergence of the first current is within a few times what the twins
// change in it. Coefficients are compared at some values of the parameters.
func isRounding(all []*density, currents []ring.Vector) (isIt bool) {
	const reach = 30
	divergences := make([]ring.Poly, len(all))
	for i, d := range all {
		divergences[i] = d.divergence(currents[i])
	}
	values := all[0].someValues(divergences...)
	sizeOf := func(coefficient ring.Poly) float64 {
		size, isNumber := rounding.Value(coefficient.Substitute(values))
		if !isNumber || coefficient.IsZero() {
			return math.NaN()
		}
		return size
	}
	terms := list.Map(divergences, func(p ring.Poly) map[ring.Mono]ring.Poly { return p.Collect(all[0].holdsPosition) })
	_ = fault.Try(func() { // at a pole nothing is known
		for m, coefficient := range terms[0] {
			size, change := sizeOf(coefficient), 0.0
			for _, twin := range terms[1:] {
				change += math.Abs(sizeOf(twin[m]) - size)
			}
			if !(math.Abs(size) <= reach*change) {
				return
			}
		}
		isIt = true
	})
	return isIt
}

// someValues gives each parameter a number between 0 and 1, in no special proportion to the others.
func (c *chain) someValues(polys ...ring.Poly) map[*ring.Gen]ring.Poly {
	values := map[*ring.Gen]ring.Poly{}
	for _, g := range slices.SortedFunc(slices.Values(ring.AllGens(polys...)), ring.CompareGens) {
		if g.Kind == ring.KindSymbol && !slices.Contains(c.positions, g) {
			values[g] = ring.Int(len(values) + 3).Over(2*len(values) + 7)
		}
	}
	return values
}
