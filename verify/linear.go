package verify

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/stability"
)

// Value is the quantity of a check that compares two numbers.
const Value Quantity = "value"

// RunLinear runs a method just below and just above its stability limit. If it has noise, it also compares the
// stationary covariance at Options.Step, by default half the limit, with the mean over a long run from the seed.
func RunLinear(ctx context.Context, l *stability.Linear, opts Options, seed uint64) (_ *Report, err error) {
	defer ring.Begin().End(&err)
	limit := fault.Must(l.Limit(ctx))
	report := &Report{Checks: []Check{checkLimit(l, limit, seed)}}
	if l.HasNoise() {
		step := cmp.Or(opts.Step, min(limit.Threshold/2, 1))
		predicted := fault.Must(l.Covariance(step))
		report.Checks = append(report.Checks, checkCovariance(ctx, l, predicted, step, seed)...)
	}
	return report, nil
}

// growth is the factor by which a step stretches a small distance from rest in the long run, and its uncertainty.
type growth struct{ factor, within float64 }

// worstGrowth measures it across the curvatures.
func worstGrowth(l *stability.Linear, step float64, seed uint64) (worst growth) {
	const curvatures = 5
	size := 1e-7 // small enough for the linear range
	if l.IsExact() {
		size = 1
	}
	low, high, _ := l.Curvatures()
	for _, c := range slices.Compact(floats.Span(make([]float64, curvatures), low, high)) {
		var own growth
		if l.IsMeanSquare() {
			own = meanSquareGrowth(l, step, c, size, seed)
		} else {
			own = quietGrowth(l, step, c, size)
		}
		if own.factor >= worst.factor {
			worst = own
		}
	}
	return worst
}

// quietGrowth is the power method: it rescales the distance after each step, and averages the later stretches.
func quietGrowth(l *stability.Linear, step, curvature, size float64) growth {
	const steps = 20_000
	const resolution = 5e-4 // of a factor that is measured from a bounded oscillation
	advance, n := fault.Must(l.QuietStepper(step, curvature)), len(l.Coordinates())
	z := floats.Span(make([]float64, n+1), size, size/3)[:n] // in no special direction
	drift, logarithm := make([]float64, n), 0.0
	fault.Check(advance(drift)) // a constant force, or the rounding of the state of rest
	for k := range 2 * steps {
		if advance(z) != nil {
			return growth{math.Inf(1), resolution}
		}
		floats.Sub(z, drift)
		stretch := floats.Norm(z, 2) / size
		if stretch == 0 {
			return growth{0, resolution}
		}
		floats.Scale(1/stretch, z)
		if k >= steps {
			logarithm += math.Log(stretch)
		}
	}
	return growth{math.Exp(logarithm / steps), resolution}
}

// meanSquareGrowth averages M ⊗ M over draws, since one long run would miss the rare paths that carry the mean square.
// Steppers with the same seed give the columns of the same random matrix M.
func meanSquareGrowth(l *stability.Linear, step, curvature, size float64, seed uint64) growth {
	const batches, draws, errorBars = 20, 20_000, 4
	n := len(l.Coordinates())
	steppers := make([]func([]float64) error, n+1)
	for i := range steppers {
		steppers[i] = fault.Must(l.Stepper(step, curvature, seed))
	}
	columns, centre := mat.NewDense(n, n, nil), make([]float64, n)
	var factors []float64
	for range batches {
		sum := mat.NewDense(n*n, n*n, nil)
		for range draws / n {
			clear(centre)
			columns.Zero()
			fault.Check(steppers[n](centre))
			for j := range n {
				column := columns.RawRowView(j)
				column[j] = size
				fault.Check(steppers[j](column))
				floats.Sub(column, centre)
			}
			var square mat.Dense
			square.Kronecker(columns, columns)
			sum.Add(sum, &square)
		}
		var eigen mat.Eigen
		if !eigen.Factorize(sum, mat.EigenNone) {
			return growth{math.Inf(1), 0}
		}
		radius := cmplx.Abs(cmplxs.MaxAbs(eigen.Values(nil)))
		factors = append(factors, math.Sqrt(radius/float64(draws/n))/size)
	}
	mean, deviation := stat.MeanStdDev(factors, nil)
	return growth{mean, errorBars * deviation / math.Sqrt(batches)}
}

func checkLimit(l *stability.Linear, limit stability.Limit, seed uint64) Check {
	check := Check{Name: "stability-limit", Quantity: Value, Predicted: limit.Threshold, Measured: math.NaN()}
	check.Status = Inconclusive
	if limit.Threshold == 0 || limit.Threshold == limit.Horizon {
		check.Reason = "there is no finite limit above 0 to run at"
		return check
	}
	margin := 2e-2
	if limit.Further != nil { // the step above must stay short of the next stable range
		margin = min(margin, (limit.Further[0].Low/limit.Threshold-1)/2)
	}
	below := worstGrowth(l, limit.Threshold*(1-margin), seed)
	above := worstGrowth(l, limit.Threshold*(1+margin), seed)
	check.Reason = fmt.Sprintf(
		"a step multiplies the distance by %.4f below the limit and by %.4f above it, within ±%.2g",
		below.factor, above.factor, margin*limit.Threshold)
	isOff := below.factor > 1+below.within || above.factor < 1-above.within
	switch {
	case isOff && l.IsMeanSquare() && !l.IsExact():
		check.Reason += ": this noise reaches beyond the linear range"
	case isOff:
		check.Status = Fail
	case above.factor > 1+above.within:
		check.Status, check.Measured = Pass, limit.Threshold
	}
	return check
}
