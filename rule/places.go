package rule

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// places numbers some variables. A formula holds few of them, so it is quicker to ask it than each of them.
type places map[*ring.Gen]int

// placesOf gives a variable that stands twice its first place.
func placesOf(variables []*ring.Gen) places {
	numbers := places{}
	for i, g := range slices.Backward(variables) {
		numbers[g] = i
	}
	return numbers
}

// in returns the places of the variables that a formula holds, in order.
func (p places) in(formula ring.Poly) (held []int) {
	for _, g := range formula.Symbols() {
		if i, ok := p[g]; ok {
			held = append(held, i)
		}
	}
	slices.Sort(held)
	return held
}
