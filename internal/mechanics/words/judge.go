package words

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/exact/digits"
	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// NewJudge returns the judge of rounded weights. It takes the number of terms, and the highest degree to examine.
func NewJudge(ctx context.Context, stages []Stage, letters, highest int) *digits.Judge {
	const mostDerivatives = 3e7 // one for each Lyndon word and stage
	const alwaysExamined = 3
	derivatives := func(degree int) float64 {
		return math.Pow(float64(letters), float64(degree)) / float64(degree) * float64(len(stages))
	}
	for highest > alwaysExamined && derivatives(highest) > mostDerivatives {
		highest--
	}
	numbers := list.Map(stages, func(s Stage) digits.Number {
		return digits.Number{Value: s.Weight, Uncertainty: s.Uncertainty}
	})
	return digits.NewJudge(digits.Problem{
		Numbers:    numbers,
		Conditions: func(degree int) []digits.Condition { return Conditions(ctx, stages, Lyndon(letters, degree)) },
		Widen:      func(r digits.Reading) digits.Reading { return withDerived(stages, r) },
		Highest:    highest,
	})
}

// withDerived makes a weight that was computed from others as rough as they are. It shows
// by a relation that holds far better than the digits: it is the mean of its neighbours,
// as between Strang steps, or it brings a sum to one.
func withDerived(stages []Stage, given digits.Reading) digits.Reading {
	r := slices.Clone(given)
	widenCentres(r, stages, given)
	widenMeans(r, stages)
	return r
}

// holdsByDesign reports whether the defect of a relation is too small for weights that were rounded one by one.
func holdsByDesign(defect dd.Complex, uncertainty float64) bool {
	const float64Rounding, farBetter = 1e-14, 1e-3
	return cmplx.Abs(defect.Rough()) < min(float64Rounding, farBetter*uncertainty)
}

// widenCentres gives the middle weights of a term the uncertainty of its others, if they bring its sum to one.
func widenCentres(r digits.Reading, stages []Stage, given digits.Reading) {
	places := map[string][]int{}
	for i, s := range stages {
		places[s.Term] = append(places[s.Term], i)
	}
	for _, ofTerm := range places {
		excess, total := dd.Complex{Re: dd.Of(-1)}, 0.0
		for _, i := range ofTerm {
			excess, total = excess.Add(stages[i].Weight), total+given[i]
		}
		n := len(ofTerm)
		if n <= 2 || !holdsByDesign(excess, total) {
			continue
		}
		centres := ofTerm[(n-1)/2 : n/2+1] // one or two
		for _, i := range centres {
			if given[i] > 0 {
				r[i] = max(given[i], (total-given[i])/float64(len(centres)))
			}
		}
	}
}

// widenMeans gives an outer stage the uncertainty of its neighbours, if its weight is their mean.
func widenMeans(r digits.Reading, stages []Stage) {
	for i := 0; i < len(stages); i += 2 {
		defect, mean := stages[i].Weight, 0.0
		for _, k := range []int{i - 1, i + 1} {
			if 0 <= k && k < len(stages) {
				defect, mean = defect.Sub(stages[k].Weight.Times(0.5)), mean+r[k]/2
			}
		}
		if holdsByDesign(defect, mean) {
			r[i] = max(r[i], mean)
		}
	}
}
