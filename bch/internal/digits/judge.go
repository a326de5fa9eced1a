package digits

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/internal/words"
)

// Verdict is the order of rounded weights.
type Verdict struct {
	// Order is confirmed. If TooFew, the true order lies between it and AtMost, which is 0 if no bound was found.
	Order, AtMost int
	TooFew        bool
	// AtLeast says that the search ended before any condition failed.
	AtLeast bool
	// Digits is the number of significant digits to which the order holds.
	Digits int
	// Tolerance is the largest residual that rounding could explain, through the first failing degree.
	Tolerance float64

	reading reading
}

const (
	// failing is just below 1, as a decimal that is off by a whole unit is no rounding.
	failing = 0.98
	gap     = 100
)

// Judge examines one scheme, and remembers the conditions that it has evaluated.
type Judge struct {
	ctx     context.Context
	stages  []words.Stage
	letters int
	highest int
	degrees [][]words.Condition // from degree 1
}

// NewJudge takes the number of terms, and the highest degree to examine.
func NewJudge(ctx context.Context, stages []words.Stage, letters, highest int) *Judge {
	const mostDerivatives = 3e7
	for highest > 3 && math.Pow(float64(letters), float64(highest))/float64(highest)*float64(len(stages)) > mostDerivatives {
		highest--
	}
	return &Judge{ctx: ctx, stages: stages, letters: letters, highest: highest}
}

// Conditions returns those of one degree.
func (j *Judge) Conditions(degree int) []words.Condition {
	for len(j.degrees) < degree {
		j.degrees = append(j.degrees, words.Conditions(j.ctx, j.stages, words.Lyndon(j.letters, len(j.degrees)+1)))
	}
	return j.degrees[degree-1]
}

// Strictly returns the verdict of the strictest reading of the digits.
func (j *Judge) Strictly() Verdict { return j.under(readings(j.stages)[0]).Verdict }

// Order returns the verdict of the strictest reading that confirms the highest order.
func (j *Judge) Order() Verdict {
	all := readings(j.stages)
	best := j.under(all[0])
	for _, r := range all[1:] {
		switch other := j.under(r); {
		case other.reached <= best.reached || other.failsJointly:
		case other.hasGap:
			best = other
			lost := int(math.Ceil(math.Log10(max(1, j.worst(all[0], other.Order)))))
			best.Digits = max(1, all[0].significant(j.stages)-lost)
		case other.reached > 2 && !best.hasGap:
			other.Order = min(other.Order, best.Order)
			best = other
		}
	}
	return best.Verdict
}

func (j *Judge) worst(r reading, through int) (excess float64) {
	for degree := 1; degree <= through; degree++ {
		excess = max(excess, r.excess(j.Conditions(degree)))
	}
	return excess
}

type outcome struct {
	Verdict
	reached      int // the highest degree through which nothing fails
	hasGap       bool
	failsJointly bool
}

func (j *Judge) under(r reading) outcome {
	o := outcome{Verdict: Verdict{Digits: r.significant(j.stages), reading: r}}
	held, failed := 0.0, 0.0
	for degree := 1; degree <= j.highest && failed == 0; degree++ {
		conditions := j.Conditions(degree)
		if excess := r.excess(conditions); excess >= failing {
			failed = excess
		} else {
			o.reached, held = degree, max(held, excess)
		}
		o.Tolerance = slices.Max(append(r.reach(conditions), o.Tolerance))
	}
	isComplex := slices.ContainsFunc(j.stages, func(s words.Stage) bool { return s.Weight.Im.Hi != 0 })
	for o.reached > 0 && r.jointExcess(j.degrees[:o.reached], isComplex) >= failing {
		o.reached, o.failsJointly = o.reached-1, true
	}

	o.Order, o.hasGap = o.reached, failed > gap*held && o.reached > 0 && !o.failsJointly
	switch {
	case failed == 0 && !o.failsJointly && (held < 1e-6 || slices.Max(r) < 1e-11):
		o.AtLeast = true
	case o.hasGap || o.reached <= 2: // a sum, and a symmetry, hide nothing
	default:
		o.Order, o.TooFew = 2, true
		if failed > 0 || o.failsJointly {
			o.AtMost = o.reached
		}
	}
	return o
}

// Generalised returns the lowest failing degree of the words that hold the small letter
// this many times, up to the highest degree. It is 0 if none fails, and clear says
// whether the digits can tell.
func (j *Judge) Generalised(v Verdict, small byte, times, highest int) (degree int, clear bool) {
	held := 0.0
	for degree := 1; degree <= highest; degree++ {
		list := slices.DeleteFunc(words.Lyndon(j.letters, degree), func(w words.Word) bool {
			return max(1, strings.Count(w, string([]byte{small}))) != times
		})
		excess := v.reading.excess(words.Conditions(j.ctx, j.stages, list))
		if excess >= failing {
			return degree, excess > gap*held || degree <= v.Order+1
		}
		held = max(held, excess)
	}
	return 0, held < 1e-6 || slices.Max(v.reading) < 1e-11 || highest <= v.Order
}

// Reach returns the most that rounding can change each of the conditions of a degree, as a verdict reads the digits.
func (j *Judge) Reach(v Verdict, degree int) []float64 { return v.reading.reach(j.Conditions(degree)) }
