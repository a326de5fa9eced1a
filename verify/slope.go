package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// curve is an error against the step size, from the largest step down.
type curve struct {
	steps, errors []float64
	floors        []float64 // below which an error may be rounding
}

func (c *curve) add(step, err, floor float64) {
	c.steps, c.errors, c.floors = append(c.steps, step), append(c.errors, err), append(c.floors, floor)
}

// usable returns the last unbroken run of points above their floors.
func (c *curve) usable() (steps, errors []float64) {
	end := len(c.steps)
	for end > 0 && !(c.errors[end-1] > c.floors[end-1]) {
		end--
	}
	start := end
	for start > 0 && c.errors[start-1] > c.floors[start-1] {
		start--
	}
	return c.steps[start:end], c.errors[start:end]
}

// isRounding reports whether the smaller half of the steps all ran, and left only rounding.
func (c *curve) isRounding() (largest float64, ok bool) {
	for i, err := range c.errors {
		if err > c.floors[i] || math.IsNaN(err) && i >= len(c.errors)/2 {
			return 0, false
		}
		if !math.IsNaN(err) {
			largest = max(largest, err)
		}
	}
	return largest, true
}

const (
	// slopeTolerance is how far a measured order may be from the predicted one.
	slopeTolerance = 0.15
	// clearMiss is the shortfall from which a measured order is nearer to the next lower one.
	clearMiss = 0.5
)

// fit returns the slope through the three smallest usable steps, and whether it has settled there.
func (c *curve) fit() (slope float64, settled bool) {
	steps, errors := c.usable()
	if len(steps) < 3 {
		return math.NaN(), false
	}
	var x, y []float64
	for i := len(steps) - 3; i < len(steps); i++ {
		x, y = append(x, math.Log(steps[i])), append(y, math.Log(errors[i]))
	}
	_, slope = stat.LinearRegression(x, y, nil, false)
	coarser, finer := (y[1]-y[0])/(x[1]-x[0]), (y[2]-y[1])/(x[2]-x[1])
	return slope, math.Abs(coarser-finer) <= slopeTolerance
}

const breaksDown = "the method or the flow of its series breaks down even at small steps; try a shorter time"

// claim is a predicted order.
type claim struct {
	order   int
	atLeast bool // a higher slope agrees with it too
	exact   bool // and so does no error at all
}

// judge compares a curve with a claim.
func (c *curve) judge(name string, predicted claim) Check {
	slope, settled := c.fit()
	check := Check{Name: name, Quantity: Order, Predicted: float64(predicted.order), Measured: slope}
	check.Status = Inconclusive
	check.Steps, check.Errors = c.usable()
	largest, rounding := c.isRounding()
	switch excess := slope - check.Predicted; {
	case rounding && predicted.exact:
		return Check{Name: name, Quantity: Defect, Measured: largest, Status: Pass, Reason: "exact to round-off"}
	case rounding:
		check.Reason = "the error is at round-off for every step size, so no order shows; try another start"
	case math.IsNaN(slope) && slices.ContainsFunc(c.errors[len(c.errors)-3:], math.IsNaN):
		check.Reason = breaksDown
	case math.IsNaN(slope):
		check.Reason = "fewer than three step sizes leave an error above the rounding of the arithmetic " +
			"or of the weights; try a longer time"
	case !settled:
		check.Reason = "the slope has not settled at the smallest usable steps; try a shorter time"
	case math.Abs(excess) <= slopeTolerance:
		check.Status = Pass
	case excess < -clearMiss:
		check.Status = Fail
		check.Reason = fmt.Sprintf("the error falls like h^%.2f, and h^%d was predicted", slope, predicted.order)
	case excess < 0:
		check.Reason = "the slope is a little below the prediction, and smaller steps drown in rounding"
	case predicted.atLeast:
		check.Status, check.Reason = Pass, "the prediction is a bound, and the error falls faster"
	default:
		check.Reason = "the error falls faster than predicted: its leading term may vanish on this orbit; " +
			"try another start"
	}
	return check
}
