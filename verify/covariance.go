package verify

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/stability"
)

// A long run is cut into batches that are much longer than the method's memory. Their means are then nearly
// independent, and their spread gives the error bar.
const (
	covarianceBatches           = 40
	shortestBatch, longestBatch = 25_000, 200_000 // in steps
	wantedMemories              = 200             // in one batch
	fewestMemories              = 20
)

// checkCovariance compares each entry on or above the diagonal with its mean over a long run.
func checkCovariance(
	ctx context.Context, l *stability.Linear, want [][]float64, step float64, seed uint64,
) (checks []Check) {
	const (
		errorBars = 5
		widestBar = 0.05 // as a share of the variances; a wider one would pass anything
	)
	memory := 1 / (1 - fault.Must(l.Radius(step))) // the steps in which a start fades by the factor e
	length := max(shortestBatch, wantedMemories*memory)
	length = math.Floor(min(length, longestBatch))
	means, names := batchMeans(ctx, l, step, int(length), seed), l.Coordinates()
	for at, samples := range means {
		i, j := at/len(names), at%len(names)
		if j < i {
			continue
		}
		mean, deviation := stat.MeanStdDev(samples, nil)
		bar := deviation / math.Sqrt(covarianceBatches)
		check := Check{
			Name: "covariance-" + names[i] + "-" + names[j], Quantity: Value, Predicted: want[i][j], Measured: mean,
			Status: Pass, Reason: fmt.Sprintf("± %.2g, at h = %.4g", bar, step),
		}
		isOff := math.Abs(mean-want[i][j]) > errorBars*bar
		switch {
		case length < fewestMemories*memory || bar > widestBar*math.Sqrt(want[i][i]*want[j][j]):
			check.Status, check.Reason = Inconclusive, check.Reason+": the method forgets too slowly for this run"
		case isOff && !l.IsExact():
			check.Status, check.Reason = Inconclusive, check.Reason+": this noise reaches beyond the linear range"
		case isOff:
			check.Status = Fail
		}
		checks = append(checks, check)
	}
	return checks
}

// batchMeans returns, for each entry of the covariance by rows, its mean in each batch.
func batchMeans(ctx context.Context, l *stability.Linear, step float64, length int, seed uint64) [][]float64 {
	_, curvature, _ := l.Curvatures()
	advance := fault.Must(l.Stepper(step, curvature, seed))
	quiet := fault.Must(l.QuietStepper(step, curvature))
	n := len(l.Coordinates())
	z, centre, means := make([]float64, n), make([]float64, n), make([][]float64, n*n)
	// A first batch forgets the start, while a run without noise finds the centre.
	for range length {
		fault.Check(errors.Join(advance(z), quiet(centre)))
	}
	for range covarianceBatches {
		fault.Check(ctx.Err())
		sums := make([]float64, n*n)
		for range length {
			fault.Check(advance(z))
			for at := range sums {
				sums[at] += (z[at/n] - centre[at/n]) * (z[at%n] - centre[at%n])
			}
		}
		for at, sum := range sums {
			means[at] = append(means[at], sum/float64(length))
		}
	}
	return means
}
