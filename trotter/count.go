package trotter

import (
	"context"
	"errors"
	"math"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Goal is what the steps must achieve.
type Goal struct {
	Time, Tolerance float64
	// SkipNeeded leaves out the true count, which takes most of the time on few qubits.
	SkipNeeded bool
}

// Count is what is known of the number of steps.
type Count struct {
	// Steps is proved to suffice, and Error is the bound that they have.
	Steps, Error float64
	// ByMatrices says that the proof measured one step's matrix. Otherwise it expanded the error through h^Degree.
	ByMatrices bool
	Degree     int
	// Needed is the least number from which on the true error is within the tolerance, or 0 if it is not known.
	// Every number between it and Steps was tried, unless NeededIsSampled.
	Needed          float64
	NeededIsSampled bool
	// Exponentials counts those of single strings in the proved steps.
	Exponentials float64
}

// noCount is the result of a proof that failed.
func noCount() Count { return Count{Steps: math.Inf(1)} }

func (c Count) isProved() bool { return !math.IsInf(c.Steps, 0) }

// ErrTooLarge is in the chain of the error of a job that would take too long, and ErrOutOfReach
// in that of a tolerance below what the weights allow.
var (
	ErrTooLarge   = errors.New("the bound would take too long")
	ErrOutOfReach = errors.New("no number of steps is proved to reach this tolerance")
)

// job has its time in the unit of the formula.
type job struct {
	*pauli.Formula
	ctx             context.Context
	accuracy        bch.Accuracy
	time, tolerance float64
}

func (j *job) hasFewQubits() bool { return len(j.Sites) <= pauli.MostQubits }

// dimension is the length of a state, on few qubits.
func (j *job) dimension() int { return 1 << len(j.Sites) }

func (g Goal) check() {
	if !(g.Tolerance > 0) || math.IsInf(g.Tolerance, 0) || math.IsInf(g.Time, 0) || math.IsNaN(g.Time) {
		fault.Raisef("the time must be finite, and the tolerance positive")
	}
}

func newJob(ctx context.Context, system *bracket.System, s scheme.Scheme, goal Goal) *job {
	goal.check()
	sp := splitting.Bind(system, s)
	j := &job{Formula: pauli.New(sp), ctx: ctx, tolerance: goal.Tolerance}
	j.time = math.Abs(goal.Time) * j.Unit
	stages, terms, _ := sp.ForOrder()
	if j.hasFewQubits() { // the audit would take longer than the matrices
		stages, terms, _ = sp.OnFewTerms(2)
	}
	j.accuracy = fault.Must(bch.Audit{Stages: stages, Terms: terms, OrderOnly: true}.Order(ctx))
	if j.accuracy.Order == 0 {
		fault.Raisef("the weights of a term do not sum to one")
	}
	if len(j.Terms) == 1 { // its order is unlimited
		j.accuracy.Order = 1
	}
	return j
}

// Steps counts the steps of a scheme on operators. The couplings and the weights must be real numbers.
func Steps(ctx context.Context, system *bracket.System, s scheme.Scheme, goal Goal) (_ Count, err error) {
	defer ring.Begin().End(&err)
	j, count := newJob(ctx, system, s, goal), noCount()
	var matrices *pauli.Matrices
	isResolved := false
	if j.hasFewQubits() {
		matrices = j.Matrices()
		count, isResolved = j.byMatrices(matrices)
	}
	if !isResolved {
		bySeries, err := j.bySeries()
		if err != nil && !count.isProved() {
			return Count{}, err
		}
		if err == nil && bySeries.Steps < count.Steps {
			count = bySeries
		}
	}
	if matrices != nil && !goal.SkipNeeded {
		count.Needed, count.NeededIsSampled = j.needed(matrices, count.Steps)
	}
	fault.Check(ctx.Err())
	count.Exponentials = j.Exponentials(count.Steps)
	return count, nil
}

// Inexact returns the terms that hold strings which do not commute. A count takes their exponentials as exact.
func Inexact(system *bracket.System) (names []string, err error) {
	defer ring.Begin().End(&err)
	operators, ok := splitting.StructureOf(system).(structure.Operators)
	if !ok {
		fault.Raisef("the terms are no operators")
	}
	for _, term := range system.Terms() {
		var sum pauli.Sum
		for _, part := range operators.Parts(bridge.Poly(term.Expr)) {
			sum.Strings = append(sum.Strings, pauli.Of(operators, part.Label))
		}
		if !sum.Commutes() {
			names = append(names, term.Name)
		}
	}
	return names, nil
}
