package slip

import (
	"fmt"
	"math/cmplx"
	"slices"

	"github.com/bchcalc/bchcalc/internal/exact/digits"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
)

// move changes some weights of a view in proportion, by one unknown amount.
type move struct {
	view
	shares map[int]float64
	lead   int    // the weight whose share is 1
	remark string // on the others
}

// moves returns the ways in which one typed number may stand in the weights.
func (v view) moves() (moves []move) {
	n := len(v.weights)
	for i, w := range v.weights {
		mirror := n - 1 - i
		isPaired := i != mirror && w.term == v.weights[mirror].term && w.equals(v.weights[mirror])
		moves = append(moves, move{v, map[int]float64{i: 1}, i, ""})
		if isPaired && i < mirror {
			moves = append(moves, move{v, map[int]float64{i: 1, mirror: 1}, i, ", and so should its mirror image"})
		}
		// A centre that was computed as 1 − 2·sum has followed the wrong weight.
		if centre := v.centre(w.term); isPaired && i < centre {
			shares := map[int]float64{i: 1, mirror: 1}
			shares[centre]--
			shares[n-1-centre]--
			const remark = ", and so should its mirror image; the centre then follows from the sum"
			moves = append(moves, move{v, shares, i, remark})
		}
	}
	return moves
}

// centre returns the last weight of a term in the first half.
func (v view) centre(term string) int {
	i := (len(v.weights) - 1) / 2
	for i > 0 && v.weights[i].term != term {
		i--
	}
	return i
}

// by returns the weights after a move by this amount.
func (m move) by(amount weight) []weight {
	weights := slices.Clone(m.weights)
	for i, share := range m.shares {
		weights[i] = weights[i].plus(amount.times(share))
	}
	return weights
}

// direction returns the change of each stage for a unit of the move.
func (m move) direction() []complex128 {
	unit := make([]weight, len(m.weights))
	for i := range unit {
		unit[i] = weight{value: dd.OfComplex(complex(m.shares[i], 0)), term: m.weights[i].term}
	}
	var direction []complex128
	for _, s := range m.build(unit) {
		direction = append(direction, s.Weight.Rough())
	}
	return direction
}

// solve finds the amount that best meets the conditions through a degree.
func (f *finder) solve(m move, start dd.Complex, through int) (weight, bool) {
	moved := func(amount dd.Complex) *digits.Judge {
		return words.NewJudge(f.ctx, m.build(m.by(weight{value: amount})), len(f.terms), 1)
	}
	amount, ok := digits.Solve(moved, m.direction(), start, through)
	return weight{value: amount.Value, uncertainty: amount.Uncertainty}, ok
}

// wrongNumbers tries each typed number as the wrong one.
func (f *finder) wrongNumbers(v view) {
	for _, m := range v.moves() {
		given := m.weights[m.lead]
		isClosed := len(m.shares) > 2 // the centre follows, so the move keeps the sum
		if isClosed && f.order == 0 || !isClosed && f.order > 0 && v.noun != sweepNoun && !commutator.Is(given.term) {
			continue // the sums decide between these
		}
		starts := []dd.Complex{{}}
		if isClosed {
			starts = append(starts, given.value.Times(-2)) // a wrong sign
		}
		for _, start := range starts {
			amount, ok := f.solve(m, start, f.order+1)
			if !ok || cmplx.Abs(amount.value.Rough()) <= amount.uncertainty || !f.isPromising(m.build(m.by(amount))) {
				continue
			}
			// More conditions fix more digits.
			if better, ok := f.solve(m, amount.value, max(f.order+1, f.quickDegree())); ok {
				amount = better
			}
			f.considerNumber(m, amount)
		}
	}
}

// considerNumber prefers the value that a slip of the hand explains to the one that was computed.
func (f *finder) considerNumber(m move, amount weight) {
	given := m.weights[m.lead]
	right, cause := weight{value: given.value.Add(amount.value), uncertainty: amount.uncertainty}, ""
	if amount.number().IsExact() {
		right.uncertainty, amount.uncertainty = 0, 0
	}
	rightText := right.text()
	if text, value, why := digits.Explain(given.typed(), right.number()); why != "" {
		rightText, cause = text, ": "+why
		amount = weight{value: value.Sub(given.value), uncertainty: amount.uncertainty}
	}
	size := cmplx.Abs(amount.value.Rough())
	f.consider(repair{
		description: fmt.Sprintf("%s, %s, should be %s%s%s", m.name(m.lead), given.typed(), rightText, m.remark, cause),
		stages:      m.build(m.by(amount)),
		isPlain:     cause != "",
		units:       size / max(given.uncertainty, digits.Finest),
		isSmall:     size < smallChange*cmplx.Abs(given.value.Rough()),
	})
}
