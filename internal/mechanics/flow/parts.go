package flow

import "github.com/bchcalc/bchcalc/internal/symbolic/ring"

// parts cuts a kick or a drift into those that get a Piece each. All summands with a loop stay together,
// so that loops over the same range can share their distances.
func parts(term ring.Poly) (list []ring.Poly) {
	var looped ring.Builder
	for _, summand := range summands(term) {
		switch {
		case !summand.HoldsLoop():
			list = append(list, summand)
		case needsFormula(summand):
			list = append(list, summands(ring.WrittenOut(summand))...)
		default:
			looped.Add(summand)
		}
	}
	if sum := looped.Poly(); !sum.IsZero() {
		list = append(list, sum)
	}
	return list
}
