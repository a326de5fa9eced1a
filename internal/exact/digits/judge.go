package digits

import (
	"math"
	"math/cmplx"
	"slices"
)

// Condition is the residual of an order condition, with its derivatives by the numbers.
type Condition struct {
	Residual complex128
	Gradient []complex128
}

// Problem is a method as a Judge sees it.
type Problem struct {
	Numbers []Number
	// Conditions evaluates those of one degree. It is called for 1, 2, … in turn.
	Conditions func(degree int) []Condition
	// Widen, if given, adds what the method knows of the uncertainties, beyond the digits.
	Widen func(Reading) Reading
	// Highest is the last degree to examine. Ceiling, unless 0, is an order that no such method exceeds.
	Highest, Ceiling int
}

// Verdict is the order of a method with rounded numbers.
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
	// Reached is the highest degree through which nothing fails.
	Reached int
	// Fails says that a higher degree was found to fail.
	Fails bool

	reading      Reading
	hasGap       bool
	failsJointly bool
}

const (
	// failing is just below 1, as a decimal that is off by a whole unit is no rounding.
	failing = 0.98
	gap     = 100
	// negligible is an excess so small that the conditions hold for a reason, however rough the numbers.
	negligible = 1e-6
	// plainOrder needs no gap: a sum, and a symmetry, hide nothing.
	plainOrder = 2
)

// Judge examines one method, and remembers the conditions that it has evaluated.
type Judge struct {
	problem  Problem
	readings []Reading
	degrees  [][]Condition // from degree 1
	reaches  [][]float64   // likewise, in the strictest reading
}

// NewJudge evaluates nothing yet.
func NewJudge(p Problem) *Judge { return &Judge{problem: p, readings: readings(p)} }

// Conditions returns those of one degree.
func (j *Judge) Conditions(degree int) []Condition {
	for len(j.degrees) < degree {
		j.degrees = append(j.degrees, j.problem.Conditions(len(j.degrees)+1))
	}
	return j.degrees[degree-1]
}

// Strictly returns the verdict of the strictest reading of the digits.
func (j *Judge) Strictly() Verdict { return j.under(j.readings[0]) }

// Order returns the verdict of the strictest reading that confirms the highest order.
func (j *Judge) Order() Verdict {
	strictest := j.readings[0]
	best := j.under(strictest)
	for _, r := range j.readings[1:] {
		switch other := j.under(r); {
		case other.Reached <= best.Reached || other.failsJointly:
		case other.hasGap:
			best = other
			lost := int(math.Ceil(math.Log10(max(1, j.Excess(other.Order)))))
			best.Digits = max(1, strictest.significant(j.problem.Numbers)-lost)
		case other.Reached > plainOrder && !best.hasGap:
			other.Order = min(other.Order, best.Order)
			best = other
		}
	}
	return best
}

// Holds reports whether each condition through a degree is met alone, in the strictest reading.
func (j *Judge) Holds(through int) bool {
	for degree := 1; degree <= through; degree++ {
		if j.readings[0].excess(degree, j.Conditions(degree)) >= failing {
			return false
		}
	}
	return true
}

// Excess returns how many times the worst condition through a degree stands out of its rounding,
// in the strictest reading.
func (j *Judge) Excess(through int) float64 { return j.worst(j.readings[0], through) }

func (j *Judge) worst(r Reading, through int) (excess float64) {
	for degree := 1; degree <= through; degree++ {
		excess = max(excess, r.excess(degree, j.Conditions(degree)))
	}
	return excess
}

// under returns the verdict of one reading.
func (j *Judge) under(r Reading) Verdict {
	p := j.problem
	v := Verdict{Digits: r.significant(p.Numbers), reading: r}
	var held, failed float64 // the largest excess of a degree that holds, and that of the first that fails
	for degree := 1; degree <= p.Highest && failed == 0; degree++ {
		conditions := j.Conditions(degree)
		if excess := r.excess(degree, conditions); excess >= failing {
			failed = excess
		} else {
			v.Reached, held = degree, max(held, excess)
		}
		v.Tolerance = slices.Max(append(r.reach(degree, conditions), v.Tolerance))
	}
	isAtCeiling := p.Ceiling > 0 && v.Reached >= p.Ceiling
	if isAtCeiling {
		v.Reached = p.Ceiling
	}
	isComplex := slices.ContainsFunc(p.Numbers, func(n Number) bool { return n.Value.Im.Hi != 0 })
	for v.Reached > 0 && r.jointExcess(j.degrees[:v.Reached], isComplex) >= failing {
		v.Reached, v.failsJointly = v.Reached-1, true
	}

	v.Order = v.Reached
	v.hasGap = failed > gap*held && v.Reached > 0 && !v.failsJointly
	v.Fails = failed > 0 || v.failsJointly
	switch {
	case !v.Fails && (held < negligible || r.isFine()):
		v.AtLeast = !isAtCeiling
	case v.hasGap || v.Reached <= plainOrder:
	default:
		v.Order, v.TooFew = plainOrder, true
		if v.Fails || isAtCeiling {
			v.AtMost = v.Reached
		}
	}
	return v
}

// Reach returns the most that rounding can change each of the conditions of a degree, as a verdict reads the digits.
func (j *Judge) Reach(v Verdict, degree int) []float64 {
	return v.reading.reach(degree, j.Conditions(degree))
}

// Residual returns the size of the largest one through a degree, or 0 if the arithmetic cannot resolve it.
func (j *Judge) Residual(through int) (largest float64) {
	for degree := 1; degree <= through; degree++ {
		for _, c := range j.Conditions(degree) {
			largest = max(largest, cmplx.Abs(c.Residual))
		}
	}
	if largest < Finest/100 {
		return 0
	}
	return largest
}

// IsRounding tells for each condition of a degree whether rounding explains its residual.
func (j *Judge) IsRounding(v Verdict, degree int) []bool {
	conditions, reach := j.Conditions(degree), j.Reach(v, degree)
	isRounding := make([]bool, len(conditions))
	for k, c := range conditions {
		isRounding[k] = cmplx.Abs(c.Residual) < failing*reach[k]
	}
	return isRounding
}

// FirstFailure returns the lowest failing degree of some of the conditions, up to the highest.
// It is 0 if none fails, and clear says whether the digits can tell.
func (v Verdict) FirstFailure(highest int, conditions func(degree int) []Condition) (degree int, clear bool) {
	held := 0.0
	for degree := 1; degree <= highest; degree++ {
		excess := v.reading.excess(degree, conditions(degree))
		if excess >= failing {
			return degree, excess > gap*held || degree <= v.Order+1
		}
		held = max(held, excess)
	}
	return 0, held < negligible || v.reading.isFine() || highest <= v.Order
}
