package stability

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Best is the step and the parameters that converge fastest.
type Best struct {
	Step       float64
	Parameters map[string]float64
	Radius     float64
	// Polyak is the radius (√κ−1)/(√κ+1) of the best heavy ball, for the ratio κ of the curvatures.
	// It is NaN without a range.
	Polyak float64
}

// PerDigit returns the steps that shrink the error tenfold, at a radius.
func PerDigit(radius float64) float64 {
	if radius >= 1 {
		return math.Inf(1)
	}
	return -1 / math.Log10(radius)
}

// Tune searches the step and the free parameters, none of them negative, for the least worst radius.
// The minimum lies in a corner, so each variable is searched in turn within the next, by values alone.
func (l *Linear) Tune(ctx context.Context) (best Best, err error) {
	defer ring.Begin().End(&err)
	l.pin.Hold()
	const (
		mostParameters  = 2
		firstCurvatures = 17
		mostAdded       = 6     // curvatures
		unnoticed       = 1e-6  // a radius that is no more above that of the tried curvatures adds none
		rounding        = 1e-12 // by which the radius of a step that keeps an orbit may fall below 1
	)
	names, m, curvatures := l.Parameters(), l.numbers(l.deciding()), l.curvatures(firstCurvatures)
	if len(names) > mostParameters {
		const reason = "at most %d parameters are tuned beside the step, so tuning %w for some of %s"
		fault.Raise(fmt.Errorf(reason, mostParameters, ErrNoValue, strings.Join(names, ", ")))
	}
	steps, values := l.grids()
	var search func(level int) float64
	search = func(level int) (radius float64) {
		if level == len(names) {
			best.Step, radius = least(steps, func(step float64) float64 { return m.worst(step, curvatures) })
			return radius
		}
		at := func(value float64) float64 {
			fault.Check(ctx.Err())
			m.parameters[level] = value
			return search(level + 1)
		}
		value, _ := least(values, at)
		return at(value)
	}
	search(0)
	// The worst curvature may lie between those that were tried. It then joins them.
	for range mostAdded {
		worst, radius := least(l.curvatures(manyCurvatures), func(c float64) float64 { return -m.radius(best.Step, c) })
		best.Radius = -radius
		if best.Radius <= m.worst(best.Step, curvatures)+unnoticed {
			break
		}
		curvatures = append(curvatures, worst)
		best.Radius = search(0)
	}
	if best.Radius > 1-rounding {
		fault.Raisef("no step makes this method converge: the least radius is %.6g", best.Radius)
	}
	if best.Step >= steps[len(steps)-2] {
		fault.Raisef("there is no best step: the radius still falls at h = %.3g, where it is %.3g",
			best.Step, best.Radius)
	}
	best.Parameters, best.Polyak = map[string]float64{}, math.NaN()
	for i, name := range names {
		best.Parameters[name] = m.parameters[i]
	}
	if l.low < l.high {
		best.Polyak = (math.Sqrt(l.high) - math.Sqrt(l.low)) / (math.Sqrt(l.high) + math.Sqrt(l.low))
	}
	return best, nil
}

// grids returns the steps and the values of a parameter from which the search starts.
func (l *Linear) grids() (steps, values []float64) {
	// The best step is near 1/c for a gradient flow and near 1/√c for an oscillation, so the grid reaches beyond both.
	high, low := cmp.Or(math.Abs(l.high), 1), cmp.Or(math.Abs(l.low), 1)
	fastest, slowest := max(high, math.Sqrt(high)), min(low, math.Sqrt(low))
	steps = logGrid(1e-4/fastest, 1e2/slowest)
	if l.standIns == nil { // nothing tells the units
		steps = logGrid(1e-15, 1e9)
	}
	// A parameter is a friction, which is near √c, or a momentum, which is just below 1.
	values = append(logGrid(1e-3*min(1, math.Sqrt(low)), 1e3*max(1, math.Sqrt(high))), 0)
	for _, gap := range logGrid(1e-6, 0.5) {
		values = append(values, 1-gap)
	}
	slices.Sort(values)
	return steps, values
}

func logGrid(low, high float64) []float64 {
	const perDecade = 5
	return floats.LogSpan(make([]float64, 2+int(perDecade*math.Log10(high/low))), low, high)
}

// least takes the best point of a grid, and refines it by golden-section search between its neighbours.
func least(grid []float64, f func(float64) float64) (x, value float64) {
	at := 0
	value = math.Inf(1)
	for i, point := range grid {
		if own := f(point); own < value {
			at, value = i, own
		}
	}
	low, x, high := grid[max(0, at-1)], grid[at], grid[min(len(grid)-1, at+1)]
	const (
		golden = 0.381966 // (3 − √5)/2
		rounds = 60       // which shrink the bracket to 10⁻¹² of its length
	)
	for range rounds {
		trial := x + golden*(high-x)
		if x-low > high-x {
			trial = x - golden*(x-low)
		}
		if own := f(trial); own < value {
			x, trial, value = trial, x, own
		}
		if trial < x {
			low = trial
		} else {
			high = trial
		}
	}
	return x, value
}
