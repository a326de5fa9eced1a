package trotter

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/modified"
)

// Budget is what is known of the error of a Trotter step.
type Budget struct {
	// Sizes are those of the powers of h in H̃, and NaN where a coupling is no number.
	Sizes []float64
	// Bound holds for one step, unless there is an Obstacle to it.
	Bound    modified.Bound
	Obstacle string
	// Inexact names the terms whose strings do not commute.
	Inexact []string
	Goal
	// Count reaches the Goal. Where no proof is found it is nil, and Estimate holds steps that are no bound.
	Count    *Count
	Estimate float64
	// State is the count for the initial state of the Goal. If that gives none, a random state is tried where the
	// need is not known and the blocks allow it.
	State *StateCount
}

// Assess bounds the error of one step and, unless the goal is zero, counts the steps for it.
//
// The series is H̃ of the scheme on these terms, if the caller has it. For nil it is derived through its first
// correction, which is left out if there is a goal and it is not Affordable.
func Assess(
	ctx context.Context, system *bracket.System, s scheme.Scheme, series *modified.Series, goal Goal,
) (_ *Budget, err error) {
	defer ring.Begin().End(&err)
	hasGoal := goal != Goal{}
	if hasGoal {
		pauli.CheckSize(system)
	}
	system = splitting.Swept(system, s)
	b := &Budget{Goal: goal, Inexact: fault.Must(Inexact(system))}
	switch {
	case series != nil:
	case hasGoal && !fault.Must(Affordable(ctx, system, s)):
		series = fault.Must(modified.Derive(ctx, system, s, 0))
	default:
		series = fault.Must(modified.Leading(ctx, system, s))
	}
	for k := range series.Order() + 1 {
		b.Sizes = append(b.Sizes, series.Size(k))
	}
	if hasGoal {
		b.count(ctx, system, s, series)
	}
	var obstacle error
	b.Bound, obstacle = series.ErrorBound(ctx)
	fault.Check(ctx.Err())
	if obstacle != nil {
		b.Obstacle = obstacle.Error()
	}
	return b, nil
}

// count falls back on an estimate where no count is proved.
func (b *Budget) count(ctx context.Context, system *bracket.System, s scheme.Scheme, series *modified.Series) {
	b.Goal.check()
	if b.Initial != "" {
		state, err := OnState(ctx, system, s, b.Goal)
		if err != nil {
			fault.Raise(fmt.Errorf("the initial state cannot be run: %w", err))
		}
		b.State = &state
	}
	count, err := Steps(ctx, system, s, b.Goal)
	fault.Check(ctx.Err())
	if b.State == nil && count.Needed == 0 && !b.SkipNeeded && (err == nil || errors.Is(err, ErrTooLarge)) {
		allowed := thorough
		if err == nil {
			allowed = beside
		}
		_ = fault.Try(func() { b.State = new(onState(ctx, system, s, b.Goal, allowed)) }) // it may be too large
		fault.Check(ctx.Err())
	}
	switch {
	case err == nil:
		b.Count = &count
		if b.State != nil && b.State.RunSteps > 0 && b.State.Steps > count.Steps { // the extrapolation has overshot
			b.State.Steps, b.State.Error, b.State.Exponentials = count.Steps, count.Error, count.Exponentials
		}
		return
	case b.State != nil && errors.Is(err, ErrTooLarge):
		b.Estimate = b.State.Steps
		return
	}
	first, found := series.FirstCorrection()
	hasLeadingTerm := found && !math.IsNaN(b.Sizes[first]) && fault.Must(series.Accuracy(ctx)).Order > 0
	if errors.Is(err, ErrOutOfReach) || !hasLeadingTerm {
		fault.Raise(err)
	}
	b.Estimate = Estimate(b.Sizes[first], first, b.Time, b.Tolerance)
}

// Affordable reports whether the first correction of H̃ is worth deriving beside a count of steps.
// It is not where it has so many commutators that it would take longer than the count.
func Affordable(ctx context.Context, system *bracket.System, s scheme.Scheme) (_ bool, err error) {
	defer ring.Begin().End(&err)
	const mostWork = 3e7
	sp, cost := splitting.Bind(system, s), 0.0
	obstacle := fault.Try(func() {
		stages, terms, _ := sp.ForOrder()
		accuracy := fault.Must(bch.Audit{Stages: stages, Terms: terms, OrderOnly: true}.Order(ctx))
		cost = pauli.New(sp).Cost(accuracy.Order + 1)
	})
	// Where the bound has an obstacle, the estimate needs the correction.
	return obstacle != nil || cost <= mostWork, ctx.Err()
}
