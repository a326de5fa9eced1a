package verify

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Under a density exp(−U − hᵏ·Uₖ), the mean of |∇U|² − ΔU is −hᵏ times that of ∇U·∇Uₖ. Over the mean of ΔU, it is the
// relative bias of the configurational temperature. That needs no normalisation, nor a confining potential.

// estimate is that bias in one long run, with its error bar, and as it is predicted from the same samples.
// The bar is that of their difference.
type estimate struct {
	measured, bar, predicted float64
	// hasSpikes says that a few samples carry the scatter, so that the bar means nothing.
	hasSpikes bool
}

// thermometer returns the function that gives U, |∇U|² − ΔU, ΔU and −∇U·∇Uₖ.
func (b *bias) thermometer(correction ring.Poly) func(x []float64) (u, excess, curvature, predicted float64) {
	leading, dim := b.formula(b.series.Potential[0]), len(b.variables)
	gradient, laplacian := list.Map(b.variables, leading.Diff), ring.Poly{}
	for i, g := range b.variables {
		laplacian = laplacian.Add(gradient[i].Diff(g))
	}
	read, correctionAt := b.compiled(append(gradient, leading, laplacian)...), b.compiled(correction)
	moved := make([]float64, dim)
	return func(x []float64) (u, excess, curvature, predicted float64) {
		values := read(x)
		pull, u, curvature := values[:dim], values[dim], values[dim+1]
		square := floats.Dot(pull, pull)
		// A difference along ∇U spares the gradient of a long formula.
		const shift = 1e-4
		time := shift / (square + math.Abs(curvature))
		ahead := correctionAt(floats.AddScaledTo(moved, x, time, pull))[0]
		behind := correctionAt(floats.AddScaledTo(moved, x, -time, pull))[0]
		return u, square - curvature, curvature, (behind - ahead) / (2 * time)
	}
}

// sample makes a long run. Most of its scatter is the work of the noise on U. Each step is therefore also taken with
// the opposite noise: the difference of U between the two has the mean 0, and a regression on it removes that scatter.
func (b *bias) sample(h float64, start []float64, correction ring.Poly, order, length int, seed uint64) estimate {
	const batches = 100
	step, read, draw := b.step(h), b.thermometer(correction), flow.Normal(seed)
	potential := b.compiled(b.formula(b.series.Potential[0]))
	z, twin, x := slices.Clone(start), slices.Clone(start), []float64(nil)
	normals, opposite := make([]float64, step.noise), make([]float64, step.noise)
	var excesses, controls []float64
	var curvatures, predictions, squares, largestSquare float64
	size := math.Pow(h, float64(order))
	for batch := range batches + 1 {
		fault.Check(b.ctx.Err())
		var excessSum, controlSum float64
		for range length {
			for i := range normals {
				normals[i] = draw()
				opposite[i] = -normals[i]
			}
			copy(twin, z)
			if step.apply(z, normals) != nil || step.apply(twin, opposite) != nil {
				return estimate{measured: math.NaN(), bar: math.NaN(), predicted: math.NaN()}
			}
			x = b.positionsOf(z, x)
			u, excess, curvature, predicted := read(x)
			miss := excess - size*predicted
			squares, largestSquare = squares+miss*miss, max(largestSquare, miss*miss)
			excessSum, controlSum = excessSum+miss, controlSum+u-potential(b.positionsOf(twin, x))[0]
			curvatures, predictions = curvatures+curvature, predictions+predicted
		}
		if batch == 0 { // it forgets the start
			curvatures, predictions, squares, largestSquare = 0, 0, 0, 0
		} else {
			excesses, controls = append(excesses, excessSum), append(controls, controlSum)
		}
	}
	if stat.Variance(controls, nil) > 0 {
		_, slope := stat.LinearRegression(controls, excesses, nil, false)
		floats.AddScaled(excesses, -slope, controls)
	}
	mean, deviation := stat.MeanStdDev(excesses, nil)
	const shareOfSpike = 0.05
	unit, predicted := curvatures/batches, size*predictions/curvatures
	return estimate{
		measured: predicted + mean/unit, bar: deviation / math.Sqrt(batches) / math.Abs(unit), predicted: predicted,
		hasSpikes: largestSquare > shareOfSpike*squares,
	}
}

// bySamples runs at two step sizes, so that the next power of h can be told from a wrong prediction. The stride is
// that of the larger, and grows like h^power. A method with no bias at that power is held to the size that others have.
func (b *bias) bySamples(p pilot, stride float64, power int) Check {
	order, hasBias := b.series.FirstCorrection()
	var correction ring.Poly
	if hasBias && order <= power && order == len(b.series.Potential) {
		return unmeasured(Skipped, "the first correction has no formula, so only one dimension can check it")[0]
	} else if hasBias && order <= power {
		correction = b.formula(b.series.Potential[order])
	}
	h := min(p.h, cmp.Or(b.opts.Step, p.h))
	stride *= math.Pow(h/p.h, float64(power))
	sizes := [2]float64{h, h * math.Pow(2, -1/float64(power))}
	// A first round shows how long the runs must be.
	const workOfBatch, longestRound, margin = 20_000, 16, 1.5
	length := workOfBatch / len(b.variables)
	var c comparison
	for round := range uint64(2) {
		var runs [2]estimate
		work.Each(b.ctx, len(runs), func(_, i int) {
			runs[i] = b.sample(sizes[i], p.end, correction, order, length, 4*b.seed+2*round+uint64(i))
		})
		if c = compare(runs); correction.IsZero() {
			const usualBias = 0.25 // of the stride, as in the unadjusted Langevin algorithm
			c.size = usualBias * stride / 2
		}
		wanted := math.Pow(margin*errorBars*c.bar/(c.size/2), 2)
		if !(wanted > 1 && wanted < 2*margin*margin*longestRound) { // or else it is hopeless
			break
		}
		length *= int(math.Ceil(min(wanted, longestRound)))
	}
	return c.judge(sizes[1])
}

// comparison is between a measured bias and its prediction, at the smaller of two step sizes.
type comparison struct {
	predicted, miss float64
	// bar is the error of sampling, and next the part of the miss that was put down to the next power of h.
	bar, next float64
	// size is that of a miss that must not go unseen.
	size      float64
	hasSpikes bool
}

const errorBars = 3.5

// compare takes the miss for a·stride + b·stride², of which only the first part counts.
func compare(runs [2]estimate) comparison {
	coarse, fine := runs[0].measured-runs[0].predicted, runs[1].measured-runs[1].predicted
	c := comparison{predicted: runs[1].predicted, size: math.Abs(runs[1].predicted), miss: 2*fine - coarse/2}
	c.bar, c.next = math.Hypot(2*runs[1].bar, runs[0].bar/2), math.Abs(fine-c.miss)
	c.hasSpikes = runs[0].hasSpikes || runs[1].hasSpikes
	return c
}

func (c comparison) judge(h float64) Check {
	const shareOfNextPower = 0.5 // which the power after it may reach
	allowed := errorBars*c.bar + shareOfNextPower*c.next
	check := Check{Name: biasCheck, Quantity: Value, Predicted: c.predicted, Measured: c.predicted + c.miss}
	check.Status = Inconclusive
	check.Reason = fmt.Sprintf("± %.1e: the relative bias of the configurational temperature at h = %.3g", c.bar, h)
	switch miss := math.Abs(c.miss); {
	case math.IsNaN(miss):
		check.Reason = "the long run breaks down; try a smaller step"
	case c.hasSpikes:
		check.Reason += "; a few samples carry the scatter, as near a singularity, so the bar is not reliable"
	case miss > 2*allowed && miss > c.size/2:
		check.Status = Fail
	case allowed > c.size/2:
		check.Reason += fmt.Sprintf("; this bar could hide a miss of %.1e", c.size)
	case miss <= allowed:
		check.Status = Pass
	}
	return check
}
