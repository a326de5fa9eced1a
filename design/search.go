package design

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/design/internal/search"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Request says what scheme to look for. Order is needed, and Stages or a Template.
type Request struct {
	Order int
	// Stages is the StageCount of the scheme, which is symmetric if the order is even.
	Stages int
	// Terms are the terms, the outermost first. The default is those of the System, or A and B.
	Terms []string
	// Template is a scheme whose free parameters are the unknowns.
	Template *scheme.Scheme

	// System, if given, asks for the order on its terms alone, which takes fewer conditions.
	System *bracket.System
	// RateOrder also asks for ∂sH̃ = ∂sH + O(h^RateOrder) on the System.
	RateOrder int

	Norm    Norm
	Complex bool
	// Positive names the terms whose weights, or their real parts, must be positive.
	Positive []string
	// Effective asks for the order only after a change of coordinates, the processor.
	Effective bool

	// Seed fixes the result, on any number of cores. Starts is the effort; 0 chooses one.
	Seed   uint64
	Starts int
}

// Result is a scheme whose order has been confirmed.
type Result struct {
	Stages []scheme.Stage
	// Processor holds the stages to apply before the first step, for an effective order.
	// Before any output, apply them in reverse with the opposite weights.
	Processor  []scheme.Stage
	Efficiency float64
	// Interrupted says that the context ended the search early, so this is only the best so far.
	Interrupted bool
}

// ErrNoneFound is in the chain of the error of a search that ends without a scheme.
var ErrNoneFound = errors.New("none found")

// Search returns the most efficient scheme that it finds.
func Search(ctx context.Context, r Request) (_ *Result, err error) {
	defer ring.Begin().End(&err)
	j := newJob(ctx, r)
	if reason := j.impossibility(); reason != "" {
		return nil, fmt.Errorf("%w: %s", ErrNoneFound, reason)
	}
	families := j.families()
	problems, starts, total := make([]*search.Problem, len(families)), make([]int, len(families)), 0
	for i, f := range families {
		m := j.stageModel
		if f.steps != nil {
			m = j.stepModel
		}
		problems[i] = j.problem(f, m(f))
		problems[i].MayStop = r.Starts == 0
		starts[i] = max(1, j.effort(f, problems[i])/j.divisor(f, families))
		total += starts[i]
	}
	phase := work.Begin(ctx, "searching", total)
	if r.Starts > 0 { // such a search does not stop early
		phase = work.BeginSteps(ctx, "searching", float64(total))
	}

	// What has been found is polished even after an interrupt.
	j.ctx = work.Quiet(context.WithoutCancel(ctx))
	var best *Result
	for i, f := range slices.Backward(families) { // the narrow ones first, to seed the free one
		solutions := search.Run(ctx, problems[i], r.Seed, starts[i], phase)
		for _, solution := range solutions {
			if f.steps != nil && families[0].steps == nil {
				problems[0].Seeds = append(problems[0].Seeds, j.asFree(f, solution.X, len(families[0].unknowns)))
			}
		}
		result := j.firstConfirmed(f, solutions)
		if result != nil && (best == nil || result.Efficiency > best.Efficiency) {
			best = result
		}
	}
	switch {
	case best != nil:
		best.Interrupted = ctx.Err() != nil
		return best, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	}
	return nil, fmt.Errorf("%w: %s", ErrNoneFound, cmp.Or(j.impossibility(), j.shortage(families, total)))
}

// asFree returns a solution of a composed family as one of the free family, whose unknowns are the first weights.
func (j *job) asFree(f *family, x []float64, unknowns int) (free []float64) {
	var values []ring.Poly
	for _, z := range asComplex(nil, x, j.parts()) {
		values = append(values, exactly(z))
	}
	for _, s := range f.at(f.stages, values)[:unknowns] {
		z, _ := zero.Complex(bridge.Poly(s.Weight))
		free = append(free, []float64{real(z), imag(z)}[:j.parts()]...)
	}
	return free
}

func (j *job) firstConfirmed(f *family, solutions []search.Solution) *Result {
	for _, solution := range solutions {
		if result := j.finish(f, solution.X); result != nil {
			return result
		}
	}
	return nil
}

// finish polishes a solution, and returns it if the audit confirms it.
func (j *job) finish(f *family, x []float64) *Result {
	values, ok := j.polish(f, x)
	if !ok {
		return nil
	}
	r := &Result{Stages: printed(f.at(f.stages, values)), Processor: printed(f.at(f.processor, values))}
	whole := processed(r.Stages, r.Processor)
	if !j.confirm(whole) {
		return nil
	}
	r.Efficiency = j.measure.efficiency(j.ctx, whole, j.names, StageCount(r.Stages), j.on != nil)
	return r
}

// impossibility gives the theorem that rules the request out on general terms, or "".
func (j *job) impossibility() string {
	hasCommutator := slices.ContainsFunc(j.template, func(s scheme.Stage) bool { return commutator.Is(s.Term) })
	if j.Order > 2 && j.System == nil && !j.Effective && j.Positive != nil && !j.Complex && !hasCommutator {
		return "in a real scheme above order 2 every term has a negative weight (Sheng; Suzuki; Goldman and Kaper); " +
			"complex weights or a commutator stage can avoid that"
	}
	return ""
}

func (j *job) shortage(families []*family, starts int) string {
	f := families[0]
	if unknowns, conditions := len(f.unknowns), j.conditionCount(); f.steps == nil && unknowns < conditions {
		return fmt.Sprintf("there are %d conditions and only %d unknowns; try more stages", conditions, unknowns)
	}
	const advice = "there may be no such scheme, or it takes more starts or stages"
	return fmt.Sprintf("none of %d starts met the conditions; %s", starts, advice)
}
