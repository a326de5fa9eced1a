package verify

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/sampled"
)

// density holds the weights of a distribution on the nodes of a grid.
type density struct{ nodes, weights []float64 }

func (d density) mean(f func(x float64) float64) float64 {
	if d.weights == nil {
		return math.NaN()
	}
	return floats.Dot(d.weights, list.Map(d.nodes, f))
}

// forecast holds the density exp(−Ṽ₀/T), and the change of it that is predicted in hᵏ.
type forecast struct {
	span
	limit, change density
}

func (b *bias) forecast(s span) forecast {
	const cells = 1200
	nodes := newGrid(s, cells).nodes
	limit := list.Map(nodes, b.scalar(b.formula(b.series.Potential[0])))
	lowest := floats.Min(limit)
	limit = list.Map(limit, func(exponent float64) float64 { return math.Exp(lowest - exponent) })
	floats.Scale(1/floats.Sum(limit), limit)
	change := b.correctionAt(nodes)
	mean := floats.Dot(limit, change)
	for i := range change {
		change[i] = limit[i] * (mean - change[i])
	}
	return forecast{s, density{nodes, limit}, density{nodes, change}}
}

// correctionAt returns the first correction over T. One that has no formula is the integral of its slope.
func (b *bias) correctionAt(nodes []float64) []float64 {
	power, hasBias := b.series.FirstCorrection()
	if hasBias && power < len(b.series.Potential) {
		return list.Map(nodes, b.scalar(b.formula(b.series.Potential[power])))
	}
	values := make([]float64, len(nodes))
	if !hasBias || b.series.Stop.Slope == nil {
		return values
	}
	slope := b.scalar(b.formula(*b.series.Stop.Slope))
	for i := 1; i < len(nodes); i++ { // by Gauss's rule with three points
		middle, width := (nodes[i-1]+nodes[i])/2, nodes[i]-nodes[i-1]
		offset := width * math.Sqrt(0.15)
		values[i] = values[i-1] + width*(5*slope(middle-offset)+8*slope(middle)+5*slope(middle+offset))/18
	}
	return values
}

// modes returns the means of the first Fourier modes of the span, by which two densities are compared.
func (s span) modes(d density) (means []float64) {
	const count = 4
	for k := 1; k <= count; k++ {
		angle := func(x float64) float64 { return 2 * math.Pi * float64(k) * (x - s.low) / (s.high - s.low) }
		means = append(means,
			d.mean(func(x float64) float64 { return math.Cos(angle(x)) }),
			d.mean(func(x float64) float64 { return math.Sin(angle(x)) }))
	}
	return means
}

// measured returns the stationary density on a fine grid and on a coarser one, whose difference bounds its error.
func (b *bias) measured(s span, p pilot) (both [2]density) {
	cellsAlone, cellsWithMemory, nodesOfMemory := [2]int{300, 240}, [2]int{110, 90}, [2]int{9, 8}
	work.Each(b.ctx, len(both), func(_, i int) {
		g := newGrid(s, cellsAlone[i])
		if b.segments == nil && b.size > 1 {
			g = newGrid(s, cellsWithMemory[i])
			g.place = b.positions[0]
			nodes, _ := gaussHermite(nodesOfMemory[i])
			g.memory = list.Map(nodes, func(u float64) float64 {
				return p.means[1-g.place] + u*cmp.Or(p.deviations[1-g.place], 1)
			})
		}
		both[i] = density{g.nodes, g.stationary(b.sampler, p.h)}
	})
	return both
}

// stepSizes halves the stride from one to the next, and starts at the step of the options if there is one.
func (b *bias) stepSizes(natural float64, power int) (sizes []float64) {
	const fewest, most = 6, 14
	factor := math.Pow(2, -1/float64(power))
	smallest := natural * math.Pow(factor, fewest-1)
	for h := cmp.Or(b.opts.Step, natural); len(sizes) < fewest || h > smallest && len(sizes) < most; h *= factor {
		sizes = append(sizes, h)
	}
	return sizes
}

// onGrid checks the order of the bias, the order of what the first correction leaves of it, and its size.
func (b *bias) onGrid(s span, natural pilot, power int, gradient func([]float64) []float64) []Check {
	const safety, rounding = 10, 1e-14
	want := b.forecast(s)
	order, hasBias := b.series.FirstCorrection()
	limit, change := s.modes(want.limit), s.modes(want.change)
	potential := b.scalar(b.formula(b.series.Potential[0]))
	energy := func(x float64) float64 { return potential(x) * b.temperature }
	var whole, remainder, excess curve
	for _, h := range b.stepSizes(natural.h, power) {
		both := [2]density{}
		if p := b.try(h, natural.end, gradient); p.means != nil {
			both = b.measured(s, p)
		}
		modes, size := s.modes(both[0]), math.Pow(h, float64(order))
		floor := safety*distance(modes, s.modes(both[1])) + rounding
		whole.add(h, distance(modes, limit), floor)
		remainder.add(h, distance(modes, floats.AddScaledTo(slices.Clone(limit), limit, size, change)), floor)
		mean := both[0].mean(energy)
		excess.add(h, (mean-want.limit.mean(energy))/size, safety*math.Abs(mean-both[1].mean(energy))/size)
	}
	// Only at a usual step does an error at round-off show that there is none.
	first := claim{order: order, atLeast: !hasBias, exact: !hasBias && whole.steps[0] > natural.h/2}
	checks := []Check{judgeOnGrid(&whole, "sampled-order", first)}
	if !hasBias || order == len(b.series.Potential) && b.series.Stop.Slope == nil {
		return checks
	}
	next := claim{order: order + 1, atLeast: true}
	longer, err := b.derive(new(order + 1))
	if err == nil && longer.Stop != nil && longer.Stop.Reason == sampled.HalfPower {
		return checks
	} else if err == nil && len(longer.Potential) > next.order && bridge.Poly(longer.Potential[next.order]).IsZero() {
		next.order++
	}
	next.order = min(next.order, 2*order) // the forecast is linear in the correction
	size := excess.judgeCoefficient(want.change.mean(energy), order, next.order)
	size.Reason += fmt.Sprintf(", on a grid from %.3g to %.3g", s.low, s.high)
	return append(checks, judgeOnGrid(&remainder, "sampled-remainder", next), size)
}

// distance is NaN if an entry is.
func distance(a, b []float64) float64 { return floats.Distance(a, b, 2) }

func judgeOnGrid(c *curve, name string, predicted claim) Check {
	check := c.judge(name, predicted)
	const coarseGrid = 1e-9
	isExact := check.Quantity == Defect
	if check.Status == Inconclusive || isExact && !(slices.Min(c.floors) < coarseGrid) {
		check.Status, check.Reason = Inconclusive, "no slope settles above the error of the grid; try another step"
	}
	return check
}

// judgeCoefficient extrapolates the bias of the mean potential over hᵏ to h = 0. Each error of the curve is that
// quotient, and the error bar is the least by which two extrapolations in a row differ, with the grid's error.
func (c *curve) judgeCoefficient(predicted float64, order, next int) Check {
	const errorBars, widestBar = 3, 0.05 // of the prediction: a wider one would pass a wrong formula
	check := Check{Name: biasCheck, Quantity: Value, Predicted: predicted, Measured: math.NaN(), Status: Inconclusive}
	bar, earlier := math.Inf(1), math.NaN()
	for i := 1; i < len(c.steps); i++ {
		growth := math.Pow(c.steps[i-1]/c.steps[i], float64(next-order))
		limit := (growth*c.errors[i] - c.errors[i-1]) / (growth - 1)
		if own := math.Abs(limit-earlier) + (growth*c.floors[i]+c.floors[i-1])/(growth-1); own < bar {
			check.Measured, bar = limit, own
		}
		earlier = limit
	}
	check.Reason = fmt.Sprintf("± %.1e: the bias of the mean potential over h^%d", bar, order)
	switch miss := math.Abs(check.Measured - predicted); {
	case errorBars*bar > widestBar*max(math.Abs(predicted), math.Abs(check.Measured)) || math.IsNaN(miss):
		check.Reason = "the bar could hide a failure, " + check.Reason
	case miss <= errorBars*bar+1e-6*math.Abs(predicted):
		check.Status = Pass
	case miss > widestBar*math.Abs(predicted):
		check.Status = Fail
	}
	return check
}
