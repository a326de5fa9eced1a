package slip

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/exact/digits"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// view is a way in which the weights may have been typed.
type view struct {
	noun    string
	weights []weight
	// build returns the stages for any such weights.
	build func(weights []weight) []words.Stage
}

// The nouns of the views, which say what one weight multiplies.
const (
	stageNoun  = "stage"
	strangNoun = "Strang step"
	sweepNoun  = "sweep"
)

type weight struct {
	value       dd.Complex
	uncertainty float64
	term        string // in the view of stages
}

func (w weight) times(f float64) weight {
	return weight{w.value.Times(f), math.Abs(f) * w.uncertainty, w.term}
}

func (w weight) plus(other weight) weight {
	return weight{w.value.Add(other.value), w.uncertainty + other.uncertainty, w.term}
}

// isZero allows for the uncertainty, and for the rounding of double-double arithmetic.
func (w weight) isZero() bool {
	const arithmetic = 1e-25
	return cmplx.Abs(w.value.Rough()) <= 2*w.uncertainty+arithmetic
}

func (w weight) equals(other weight) bool { return w.plus(other.times(-1)).isZero() }

// stagesOf makes the stages, and joins neighbours with the same term.
func (f *finder) stagesOf(weights []weight) (stages []words.Stage) {
	for _, w := range weights {
		if last := len(stages) - 1; last >= 0 && stages[last].Term == w.term {
			stages[last].Weight = stages[last].Weight.Add(w.value)
			stages[last].Uncertainty += w.uncertainty
		} else {
			stage := words.Stage{Term: w.term, Element: f.elements[w.term], Weight: w.value, Uncertainty: w.uncertainty}
			stages = append(stages, stage)
		}
	}
	return stages
}

func (f *finder) stageView() view {
	v := view{noun: stageNoun, build: f.stagesOf}
	for _, s := range f.stages {
		v.weights = append(v.weights, weight{s.Weight, s.Uncertainty, s.Term})
	}
	return v
}

// sweeps returns the stages of a sweep through the terms and its adjoint in turn.
func (f *finder) sweeps(weights []weight) []words.Stage {
	var flows []weight
	for i, w := range weights {
		for k := range f.nesting {
			if i%2 == 1 {
				k = len(f.nesting) - 1 - k
			}
			w.term = f.nesting[k]
			flows = append(flows, w)
		}
	}
	return f.stagesOf(flows)
}

// strangSteps returns the stages of Strang steps, each a sweep and its adjoint with half the weight.
func (f *finder) strangSteps(weights []weight) []words.Stage {
	var halves []weight
	for _, w := range weights {
		halves = append(halves, w.times(0.5), w.times(0.5))
	}
	return f.sweeps(halves)
}

// views returns the views that fit the stages, the most compact first.
func (f *finder) views() (views []view) {
	stages := f.stageView()
	steps, sweeps := view{noun: strangNoun, build: f.strangSteps}, view{noun: sweepNoun, build: f.sweeps}
	var carried weight
	for i, w := range stages.weights {
		// The innermost term has one stage in each Strang step, with the whole weight.
		if w.term == f.nesting[len(f.nesting)-1] {
			steps.weights = append(steps.weights, weight{w.value, w.uncertainty, ""})
		}
		// With two terms, a stage joins the end of one sweep and the start of the next.
		carried = weight{w.value.Sub(carried.value), w.uncertainty, ""}
		if i < len(f.stages)-1 {
			sweeps.weights = append(sweeps.weights, carried)
		}
	}
	if f.fits(steps) && len(steps.weights) > 1 {
		views = append(views, steps)
	}
	views = append(views, stages)
	if f.fits(sweeps) && len(sweeps.weights) > 2 {
		views = append(views, sweeps)
	}
	return views
}

// fits reports whether a view gives the stages back.
func (f *finder) fits(v view) bool {
	return slices.EqualFunc(v.build(v.weights), f.stages, func(a, b words.Stage) bool {
		return a.Term == b.Term && weight{a.Weight.Sub(b.Weight), a.Uncertainty + b.Uncertainty, ""}.isZero()
	})
}

// name says which weight this is, counting from 1.
func (v view) name(i int) string {
	if term := v.weights[i].term; term != "" {
		number := 0
		for _, w := range v.weights[:i+1] {
			if w.term == term {
				number++
			}
		}
		return fmt.Sprintf("the %s weight of %s (stage %d)", ordinal(number), term, i+1)
	}
	return fmt.Sprintf("the %s weight of the %ss", ordinal(i+1), v.noun)
}

func ordinal(n int) string {
	names := strings.Fields("first second third fourth fifth sixth seventh eighth ninth tenth")
	switch {
	case n <= len(names):
		return names[n-1]
	case n%100/10 != 1 && 1 <= n%10 && n%10 <= 3:
		return strconv.Itoa(n) + []string{"st", "nd", "rd"}[n%10-1]
	}
	return strconv.Itoa(n) + "th"
}

// deficit returns what the weights of a term, or with "" all weights, lack to a sum of one.
func deficit(weights []weight, term string) weight {
	missing := weight{value: dd.Complex{Re: dd.Of(1)}, term: term}
	for _, w := range weights {
		if w.term == term {
			missing = missing.plus(w.times(-1))
		}
	}
	return missing
}

func (w weight) number() digits.Number {
	return digits.Number{Value: w.value, Uncertainty: w.uncertainty}
}

func (w weight) text() string { return w.number().String() }

// typed returns a weight with all the digits that it was given.
func (w weight) typed() string {
	const mostDigits, lastPlace = 24, 1e-24 // a number that is shorter than this has ended by itself
	whole := weight{value: w.value, uncertainty: 2 * lastPlace}
	if text := whole.text(); w.uncertainty > lastPlace && len(text) < mostDigits {
		return text
	}
	return w.text()
}
