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
	const mostDerivatives = 3e7
	derivatives := func(degree int) float64 {
		return math.Pow(float64(letters), float64(degree)) / float64(degree) * float64(len(stages))
	}
	for highest > 3 && derivatives(highest) > mostDerivatives {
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
	holds := func(defect dd.Complex, uncertainty float64) bool {
		return cmplx.Abs(defect.Rough()) < min(1e-14, 1e-3*uncertainty)
	}
	places := map[string][]int{}
	for i, s := range stages {
		places[s.Term] = append(places[s.Term], i)
	}
	for _, ofTerm := range places {
		excess, total := dd.Complex{Re: dd.Of(-1)}, 0.0
		for _, i := range ofTerm {
			excess, total = excess.Add(stages[i].Weight), total+given[i]
		}
		if centre := ofTerm[len(ofTerm)/2]; holds(excess, total) && len(ofTerm) > 2 {
			for _, i := range []int{centre, ofTerm[(len(ofTerm)-1)/2]} {
				if given[i] > 0 {
					r[i] = max(given[i], (total-given[i])/float64(2-len(ofTerm)%2))
				}
			}
		}
	}
	for i := 0; i < len(stages); i += 2 {
		defect, mean := stages[i].Weight, 0.0
		for _, k := range []int{i - 1, i + 1} {
			if 0 <= k && k < len(stages) {
				defect, mean = defect.Sub(stages[k].Weight.Times(0.5)), mean+r[k]/2
			}
		}
		if holds(defect, mean) {
			r[i] = max(r[i], mean)
		}
	}
	return r
}
