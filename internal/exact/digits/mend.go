package digits

import (
	"math/big"
	"math/cmplx"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// Fit returns the multiple of a direction by which the numbers best meet the conditions through a degree, to first
// order. Its uncertainty is what their rounding leaves open.
// Share is the part of the squared residuals that it removes.
func (j *Judge) Fit(direction []complex128, through int) (step Number, share float64) {
	var pull complex128
	curvature, spread, total := 0.0, 0.0, 0.0
	for degree := 1; degree <= through; degree++ {
		conditions := j.Conditions(degree)
		reach := j.strictReach(degree)
		for k, c := range conditions {
			// Each condition is measured in what rounding can do to it.
			unit := complex(reach[k], 0)
			slope, residual := cmplxs.Dot(direction, c.Gradient)/unit, c.Residual/unit
			pull -= cmplx.Conj(slope) * residual
			curvature += real(cmplx.Conj(slope) * slope)
			total += real(cmplx.Conj(residual) * residual)
			spread += cmplx.Abs(slope)
		}
	}
	amount := pull / complex(curvature, 0)
	return Number{dd.OfComplex(amount), spread / curvature}, real(cmplx.Conj(pull)*amount) / total
}

// strictReach remembers its results, as one judge fits many directions.
func (j *Judge) strictReach(degree int) []float64 {
	for next := len(j.reaches) + 1; next <= degree; next++ {
		j.reaches = append(j.reaches, j.readings[0].reach(next, j.Conditions(next)))
	}
	return j.reaches[degree-1]
}

// Solve repeats Fit from a start until it settles, which is the method of Gauss and Newton.
// Moved returns the judge of the numbers after they have moved by an amount in the direction.
func Solve(moved func(amount dd.Complex) *Judge, direction []complex128, start dd.Complex, through int) (Number, bool) {
	const (
		mostRounds  = 50 // at a double root, each only halves the distance
		longestStep = 100
		settled     = 0.01
		// A fit is hopeless if it gains this little while the conditions fail by this much.
		leastShare, plainExcess = 0.01, 1e6
	)
	amount := Number{Value: start}
	for range mostRounds {
		judge := moved(amount.Value)
		step, share := judge.Fit(direction, through)
		size := cmplx.Abs(step.Value.Rough())
		if !(size < longestStep) || share < leastShare && judge.Excess(through) > plainExcess {
			break
		}
		amount = Number{amount.Value.Add(step.Value), step.Uncertainty}
		if size < settled*amount.Uncertainty {
			return amount, true
		}
	}
	return amount, false
}

// Explain looks for one edit of a typed decimal or fraction that gives the right number.
// If there is none, why is empty.
func Explain(typed string, right Number) (text string, value dd.Complex, why string) {
	const longest = 100
	if len(typed) > longest {
		return "", value, ""
	}
	best := 2*right.Uncertainty + nearlyExact
	try := func(edited, cause string) {
		r, ok := ratioOf(edited)
		if !ok || why != "" && why != cause {
			return
		}
		candidate := dd.Complex{Re: dd.FromRat(r)}
		if distance := cmplx.Abs(candidate.Sub(right.Value).Rough()); distance < best && edited != typed {
			text, value, why, best = edited, candidate, cause, distance
		}
	}
	try(strings.TrimPrefix("-"+typed, "--"), "the sign is wrong")
	var places []int
	for i, c := range typed {
		if unicode.IsDigit(c) {
			places = append(places, i)
		}
	}
	for _, i := range places {
		for digit := '0'; digit <= '9'; digit++ {
			try(typed[:i]+string(digit)+typed[i+1:], "one digit is wrong")
		}
	}
	for _, i := range places {
		if i+1 < len(typed) && unicode.IsDigit(rune(typed[i+1])) {
			try(typed[:i]+typed[i+1:i+2]+typed[i:i+1]+typed[i+2:], "two digits are exchanged")
		}
	}
	if r, ok := new(big.Rat).SetString(typed); ok && strings.Contains(typed, ".") {
		factors := []*big.Rat{big.NewRat(1, 10), big.NewRat(10, 1), big.NewRat(1, 100), big.NewRat(100, 1)}
		for _, factor := range factors {
			shifted := new(big.Rat).Mul(r, factor)
			digits, _ := shifted.FloatPrec()
			try(shifted.FloatString(digits), "the point is misplaced")
		}
	}
	for _, i := range places {
		try(typed[:i]+typed[i+1:], "there is a digit too many")
	}
	for _, i := range places {
		for digit := '0'; digit <= '9'; digit++ {
			try(typed[:i]+string(digit)+typed[i:], "a digit is missing")
		}
	}
	return text, value, why
}

// ratioOf reads a decimal, or a ratio of two that are not zero.
func ratioOf(text string) (*big.Rat, bool) {
	above, below, isRatio := strings.Cut(text, "/")
	p, ok := new(big.Rat).SetString(above)
	if !ok || !isRatio {
		return p, ok
	}
	q, ok := new(big.Rat).SetString(below)
	if !ok || p.Sign() == 0 || q.Sign() == 0 || strings.Contains(below, "/") {
		return nil, false
	}
	return p.Quo(p, q), true
}
