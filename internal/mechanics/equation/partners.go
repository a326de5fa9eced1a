package equation

import (
	"iter"
	"slices"
	"strconv"
)

// NamedPairs yields, in order, the places of each position and each momentum that AreNamedAsPair.
// It compares only the names that share a label or an axis, since a state may have thousands.
func NamedPairs(names []string) iter.Seq2[int, int] {
	byLabel := map[string][]int{}
	for j, name := range names {
		if label, ok := momentumLabel(name); ok {
			byLabel[label] = append(byLabel[label], j)
			if axis := Axis(label); axis > 0 {
				byLabel[strconv.Itoa(axis)] = append(byLabel[strconv.Itoa(axis)], j)
			}
		}
	}
	return func(yield func(position, momentum int) bool) {
		for i, name := range names {
			if !IsPositionName(name) {
				continue
			}
			candidates := slices.Concat(byLabel[name], byLabel[indexOf(name)], byLabel[strconv.Itoa(Axis(name))])
			slices.Sort(candidates)
			for _, j := range slices.Compact(candidates) {
				if AreNamedAsPair(name, names[j]) && !yield(i, j) {
					return
				}
			}
		}
	}
}
