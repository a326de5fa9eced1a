package lines

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/source"
)

// sequence is all the iterates of one stem. A value that a line defines is never state. One that is only read
// was defined whole steps ago: the state holds it and those between, and they all move up at the end of the step.
type sequence struct {
	stem    string
	at      source.Tokens // where it first stands
	defined []int         // the offsets
	// The state holds the offsets from earliest up to latest, which is the defined one that follows them.
	earliest, latest int
	hasState         bool
	isNoise          bool
}

const undefined = "%v changes from step to step, and no statement gives its value"

// keep makes an iterate that no line defines part of the state.
func (q *sequence) keep(it iterate) {
	later := slices.DeleteFunc(slices.Clone(q.defined), func(offset int) bool {
		return offset < it.offset || (offset-it.offset)%ticks != 0
	})
	switch {
	case len(later) == 0:
		it.tokens.Place().Raisef(undefined, it.tokens)
	case len(later) > 1 || q.hasState && q.latest != later[0]:
		it.tokens.Place().Raisef("two lines could give %v its value in the next step; "+
			"give the lines of one step", it.tokens)
	case !q.hasState:
		q.hasState, q.earliest, q.latest = true, it.offset, later[0]
	}
	q.earliest = min(q.earliest, it.offset)
}

// present is the offset of the latest value that the state holds.
func (q *sequence) present() int { return q.latest - ticks }

// nameAt calls the latest value x_new, the one before x, and those before that x_old, x_old2 and so on.
func (q *sequence) nameAt(offset int) string {
	back := (q.latest - offset) / ticks
	if q.isNoise {
		back++ // the draw keeps its own name
	}
	switch isKept := q.hasState && offset <= q.latest && (q.latest-offset)%ticks == 0; {
	case !q.hasState && len(q.defined) == 1 && offset%ticks == 0:
		return q.stem
	case !isKept && offset == ticks/2:
		return q.stem + "_half"
	case !isKept:
		return fmt.Sprint(q.stem, "_stage", 1+slices.Index(slices.Sorted(slices.Values(q.defined)), offset))
	case back == 0:
		return q.stem + "_new"
	case back == 1:
		return q.stem
	case back == 2:
		return q.stem + "_old"
	}
	return fmt.Sprint(q.stem, "_old", back-1)
}
