package lie

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/exact/modular"
)

// shift substitutes t_i = t_(i−1) + u_i, for i from slots down to 2, in each
// polynomial of values. They are homogeneous of degree zs and have size coefficients.
func (ss *shapes) shift(f modular.PairField, values []modular.Pair, size, slots, zs int) {
	const largestUnrolled = 512
	if slots == 1 || zs == 0 {
		return
	}
	if size <= largestUnrolled {
		additions := ss.unrolled(slots, zs)
		for ; len(values) > 0; values = values[size:] {
			f.AddListed(values[:size], additions)
		}
		return
	}
	for ; len(values) > 0; values = values[size:] {
		shiftLast(slots, zs,
			func(to, from, n int) { f.AddTo(values[to:], values[from:from+n]) },
			func(start, n, zs int) { ss.shift(f, values[start:start+n], n, slots-1, zs) })
	}
}

// shiftLast is the Taylor shift in the last variable, then the rest in each of its
// coefficients. Multiplying by the variable before the last maps a block onto the
// end of the block before it, so all additions are of whole ranges.
func shiftLast(slots, zs int, add func(to, from, n int), rest func(start, n, zs int)) {
	var starts [longestWord + 2]int // of the coefficient of each power of the last variable
	for j := range zs + 1 {
		starts[j+1] = starts[j] + binomial[slots-2+zs-j][zs-j]
	}
	// Horner's scheme for a Taylor shift, which builds Pascal's triangle by additions.
	for pass := range zs {
		for j := zs; j > pass; j-- {
			n := starts[j+1] - starts[j]
			add(starts[j]-n, starts[j], n)
		}
	}
	for j := range zs {
		rest(starts[j], starts[j+1]-starts[j], zs-j)
	}
}

// unrolled lists the additions of a small shift.
func (ss *shapes) unrolled(slots, zs int) []modular.Addition {
	if known := ss.shifts[slots][zs].Load(); known != nil {
		return *known
	}
	var additions []modular.Addition
	if slots > 1 {
		shiftLast(slots, zs, func(to, from, n int) {
			for i := range n {
				additions = append(additions, modular.NewAddition(to+i, from+i))
			}
		}, func(start, _, zs int) {
			for _, a := range ss.unrolled(slots-1, zs) {
				to, from := a.Places()
				additions = append(additions, modular.NewAddition(start+to, start+from))
			}
		})
	}
	kept := scheduled(additions, binomial[slots+zs-1][zs])
	ss.shifts[slots][zs].Store(&kept)
	return kept
}

// scheduled reorders additions among size values, to the same effect, so that those that
// do not depend on each other stand together. The processor then carries out several at once.
func scheduled(additions []modular.Addition, size int) []modular.Addition {
	written, read := make([]int, size), make([]int, size) // the last round that did so
	rounds := [][]modular.Addition{nil}
	for _, a := range additions {
		to, from := a.Places()
		// An addition waits for what writes either of its places, and for what reads the place that it changes.
		round := 1 + max(written[from], written[to], read[to])
		written[to], read[from] = round, max(round, read[from])
		if round == len(rounds) {
			rounds = append(rounds, nil)
		}
		rounds[round] = append(rounds[round], a)
	}
	return slices.Concat(rounds...)
}
