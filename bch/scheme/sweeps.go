package scheme

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// A named scheme is built from sweeps. A sweep applies each term once, and its adjoint does so in reverse, so the
// same weights serve any number of terms: Strang's scheme is a sweep of weight 1/2 followed by its adjoint.

func readWeights(texts string) (weights []weight) {
	r := newWeightReader(texts, nil)
	for text := range strings.FieldsSeq(texts) {
		weights = append(weights, r.read(fault.Place{Source: text, End: len(text)}))
	}
	return weights
}

func alternate(weights []weight) []item {
	items := make([]item, len(weights))
	for i, w := range weights {
		items[i] = item{weight: w, backward: i%2 == 1}
	}
	return items
}

// sweeps returns a sweep and its adjoint in turn, with these weights.
func sweeps(texts string) []item { return alternate(readWeights(texts)) }

// mirrored returns the sweeps, followed by their adjoint.
func mirrored(texts string) []item {
	half := sweeps(texts)
	return append(half, adjoint(half)...)
}

// upToCentre returns the symmetric scheme whose stages on two terms begin with these weights.
// The centre, which follows from them, is left out.
func upToCentre(texts string) []item {
	half := twoTerm(texts)
	return append(half, adjoint(half)...)
}

func twoTerm(texts string) []item { return asSweeps(readWeights(texts)) }

// asSweeps turns the weights of A B A B … into those of sweeps: each stage of the
// two-term scheme is the end of one sweep and the start of the next.
func asSweeps(weights []weight) []item {
	for i := 1; i < len(weights); i++ {
		weights[i] = weight{weights[i].value.Sub(weights[i-1].value), weights[i].slack + weights[i-1].slack}
	}
	return alternate(weights)
}

func compose(base []item, weights []weight) (items []item) {
	checkLength(len(base) * len(weights))
	for _, w := range weights {
		items = append(items, scaled(base, w)...)
	}
	return items
}

// palindrome completes weights that run from the outside up to the middle one.
func palindrome(half []weight) []weight {
	back := slices.Clone(half[:len(half)-1])
	slices.Reverse(back)
	return append(half, back...)
}

// withMiddle adds the middle weight that makes the palindrome sum to one.
func withMiddle(outer []weight) []weight {
	middle := weight{value: ring.Int(1)}
	for _, w := range outer {
		middle = weight{middle.value.Sub(w.value.Add(w.value)), middle.slack + 2*w.slack}
	}
	return palindrome(append(outer, middle))
}

// strangSteps composes Strang steps with these weights.
func strangSteps(weights []weight) []item { return compose(mirrored("1/2"), weights) }

// fractal raises Strang's order two at a time, with side equal steps on either side
// of a backward one: 1/(2·side − (2·side)^(1/(r+1))) each, where r is the order so far.
func fractal(order, side int) []item {
	const highest = 14
	if order > highest {
		fault.Raisef("exact weights exceed the limit of order %d", highest)
	}
	items := mirrored("1/2")
	for r := 2; r < order; r += 2 {
		outer := readWeights(fmt.Sprintf("1/(%[1]d-%[1]d^(1/%[2]d))", 2*side, r+1))
		if order > 6 { // multiplied out, each weight would have hundreds or thousands of terms
			outer[0].value = ring.Apply(ring.Group, outer[0].value)
		}
		items = compose(items, withMiddle(slices.Repeat(outer, side)))
	}
	return items
}

func driftOutermost(items []item) []item {
	for i := range items {
		items[i].driftOut = true
	}
	return items
}
