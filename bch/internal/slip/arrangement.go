package slip

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// rearranged considers a repair that needs no new number.
func (f *finder) rearranged(description string, stages []words.Stage) {
	if f.isPromising(stages) {
		f.consider(repair{description: description, stages: stages, isPlain: true})
	}
}

func reversed(weights []weight) []weight {
	weights = slices.Clone(weights)
	slices.Reverse(weights)
	return weights
}

// insideOut reverses the first half of a symmetric list, with or without its centre, and mirrors that.
func insideOut(weights []weight, withCentre bool) []weight {
	half, odd := slices.Clone(weights[:(len(weights)+1)/2]), len(weights)%2
	if withCentre || len(half) == 0 {
		slices.Reverse(half)
	} else {
		slices.Reverse(half[:len(half)-1])
	}
	return append(half, reversed(half[:len(half)-odd])...)
}

// wrongDirection tries a symmetric list from its centre outwards, as some papers print it.
func (f *finder) wrongDirection(v view) {
	const description = "the list runs from the centre outwards; the weights must be given from the outside in"
	if !slices.EqualFunc(v.weights, reversed(v.weights), weight.equals) {
		return
	}
	for _, withCentre := range []bool{true, false} {
		f.rearranged(description, v.build(insideOut(v.weights, withCentre)))
		if v.noun != stageNoun {
			continue
		}
		// Each term may have had a list of its own.
		weights := slices.Clone(v.weights)
		for _, term := range f.nesting {
			isOther := func(w weight) bool { return w.term != term }
			own := insideOut(slices.DeleteFunc(slices.Clone(v.weights), isOther), withCentre)
			for i := range weights {
				if weights[i].term == term {
					weights[i], own = own[0], own[1:]
				}
			}
		}
		f.rearranged(description, v.build(weights))
	}
}

// swappedArrays exchanges the two stages of each pair. Where one array ended in 0, its
// neighbours have been joined, and the symmetry of the scheme parts them again.
func (f *finder) swappedArrays(v view) {
	if len(f.nesting) != 2 {
		return
	}
	description := fmt.Sprintf("the arrays of %s and %s are swapped: in each pair the other weight acts first",
		f.nesting[0], f.nesting[1])
	swap := func(weights []weight) []weight {
		weights = slices.Clone(weights)
		for i := 0; i+1 < len(weights); i += 2 {
			weights[i], weights[i+1] = weights[i+1], weights[i]
		}
		return weights
	}
	f.rearranged(description, v.build(swap(v.weights)))
	for _, weights := range [][]weight{v.weights, reversed(v.weights)} {
		if n := len(weights); n%2 == 0 && n > 2 {
			parted := append(swap(weights), weights[1])
			parted[n-2] = parted[n-2].plus(weights[1].times(-1))
			f.rearranged(description, v.build(parted))
		}
	}
}

// exchangedWeights tries each pair of weights of one term, alone and with its mirror image.
func (f *finder) exchangedWeights(v view) {
	const longest = 40 // the pairs grow as the square of the length
	n := len(v.weights)
	if n > longest {
		return
	}
	for j := range n {
		for i := range j {
			if v.weights[i].term != v.weights[j].term {
				continue
			}
			description := fmt.Sprintf("%s and %s are exchanged", v.name(i), v.name(j))
			weights := slices.Clone(v.weights)
			weights[i], weights[j] = weights[j], weights[i]
			f.rearranged(description, v.build(weights))
			if 2*j < n {
				weights[n-1-i], weights[n-1-j] = weights[n-1-j], weights[n-1-i]
				f.rearranged(description+", as are their mirror images", v.build(weights))
			}
		}
	}
}

// missingStep inserts what the Strang steps lack to a sum of one, once or on both sides.
func (f *finder) missingStep(v view) {
	missing, n := deficit(v.weights, ""), len(v.weights)
	for i := 0; i <= n && !missing.isZero(); i++ {
		f.rearranged(fmt.Sprintf("a %s is missing: the %s weight should be %s", v.noun, ordinal(i+1), missing.text()),
			v.build(slices.Insert(slices.Clone(v.weights), i, missing)))
		if half := missing.times(0.5); 2*i <= n {
			description := fmt.Sprintf("a %s is missing on each side: the %s weight should be %s",
				v.noun, ordinal(i+1), half.text())
			weights := slices.Insert(slices.Clone(v.weights), n-i, half)
			f.rearranged(description, v.build(slices.Insert(weights, i, half)))
		}
	}
}

// missingStage inserts what a term lacks. Where the stage stood, its neighbours have
// been joined, so one of the stages is parted in two, at a place that is to be found.
func (f *finder) missingStage(v view) {
	for _, term := range f.nesting {
		missing := deficit(v.weights, term)
		if missing.isZero() {
			continue
		}
		stage := fmt.Sprintf("a stage is missing: %s(%s)", term, missing.text())
		for i := range len(v.weights) + 1 {
			if (i == 0 || v.weights[i-1].term != term) && (i == len(v.weights) || v.weights[i].term != term) {
				weights := slices.Insert(slices.Clone(v.weights), i, missing)
				f.rearranged(fmt.Sprintf("%s should be stage %d", stage, i+1), v.build(weights))
			}
		}
		for i, w := range v.weights {
			if w.term == term {
				continue
			}
			parted := v
			parted.weights = slices.Insert(slices.Clone(v.weights), i, weight{term: w.term}, missing)
			// The move shifts weight from the part after the missing stage to the part before it.
			m := move{view: parted, shares: map[int]float64{i: 1, i + 2: -1}}
			if amount, ok := f.solve(m, dd.Complex{}, 2); ok && f.isPromising(m.build(m.by(amount))) {
				weights := m.by(amount)
				description := fmt.Sprintf("%s should stand within stage %d, between %s(%s) and %s(%s)",
					stage, i+1, w.term, weights[i].text(), w.term, weights[i+2].text())
				f.consider(repair{stages: m.build(weights), description: description})
			}
		}
	}
}
