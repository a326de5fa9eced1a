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
	// SkipNeeded leaves out the true count, and tries fewer counts on the way to the proved one.
	SkipNeeded bool
	// Initial is the state for OnState: a 0 or a 1 for each qubit, from qubit 0 on. Empty means a random one.
	Initial string
}

// Count is what is known of the number of steps.
type Count struct {
	// Steps is proved to suffice, and Error is the bound that they have.
	Steps, Error float64
	// ByMatrices says that the proof measured the matrix of one step or, with ByWholeProduct, that of all steps.
	// Otherwise it expanded the error through h^Degree.
	ByMatrices, ByWholeProduct bool
	Degree                     int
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
	ErrTooLarge   = errOfKernel
	ErrOutOfReach = errors.New("no number of steps is proved to reach this tolerance")
)

var errOfKernel = pauli.ErrTooLarge

// job has its time in the unit of the formula.
type job struct {
	*pauli.Formula
	ctx             context.Context
	accuracy        bch.Accuracy
	time, tolerance float64
	skipsNeeded     bool
	spread          float64 // of the energies, once it is known
	width           int     // the qubits, with the idle ones
	// Each of these is nil if the blocks are too large for it.
	reduced  *pauli.Reduced
	matrices *pauli.Matrices
	whole    *whole
}

func (g Goal) check() {
	if !(g.Tolerance > 0) || math.IsInf(g.Tolerance, 0) || math.IsInf(g.Time, 0) || math.IsNaN(g.Time) {
		fault.Raisef("the time must be finite, and the tolerance positive")
	}
}

func newJob(ctx context.Context, system *bracket.System, s scheme.Scheme, goal Goal) *job {
	goal.check()
	pauli.CheckSize(system)
	sp := splitting.Bind(system, s)
	j := &job{Formula: pauli.New(sp), ctx: ctx, tolerance: goal.Tolerance, skipsNeeded: goal.SkipNeeded}
	j.time, j.width = math.Abs(goal.Time)*j.Unit, sp.Structure.(*structure.Pauli).Width
	j.reduced = j.Reduced()
	j.matrices = j.reduced.Matrices()
	j.accuracy = j.accuracyOf(s, sp)
	if j.accuracy.Order == 0 {
		fault.Raisef("the weights of a term do not sum to one")
	}
	if len(j.Terms) == 1 { // its order is unlimited
		j.accuracy.Order = 1
	}
	return j
}

// accuracyOf finds the order, which guides the searches. No proof relies on it.
func (j *job) accuracyOf(s scheme.Scheme, sp *splitting.Splitting) bch.Accuracy {
	stages, terms, _ := sp.ForOrder()
	if j.reduced != nil { // the audit could take longer than the states
		stages, terms, _ = sp.OnFewTerms(2)
	}
	if j.matrices != nil && s.Sweeps() {
		for _, entry := range scheme.Catalogue() {
			if entry.Name == s.String() && entry.Terms == nil {
				return bch.Accuracy{Order: entry.Order, Norm: 1}
			}
		}
	}
	return fault.Must(bch.Audit{Stages: stages, Terms: terms, OrderOnly: true}.Order(j.ctx))
}

// Steps counts the steps of a scheme on operators. The couplings and the weights must be real numbers.
func Steps(ctx context.Context, system *bracket.System, s scheme.Scheme, goal Goal) (_ Count, err error) {
	defer ring.Begin().End(&err)
	j, count := newJob(ctx, system, s, goal), noCount()
	isResolved := false
	if j.matrices != nil && j.isOneStepAffordable(math.Inf(1)) {
		count, isResolved = j.byMatrices()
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
	if j.matrices != nil && !goal.SkipNeeded {
		count.Needed, count.NeededIsSampled = j.needed(count.Steps)
	}
	fault.Check(ctx.Err())
	count.Exponentials = j.Exponentials(count.Steps)
	return count, nil
}

// needed is the true count below a proved one, or 0 if the whole product cannot tell.
func (j *job) needed(proved float64) (_ float64, isSampled bool) {
	if proved == 1 {
		return 1, false
	}
	if j.whole == nil {
		j.whole = j.newWhole(proved)
	}
	if j.whole == nil {
		return 0, false
	}
	if j.whole.needed == 0 || j.whole.needed > proved {
		j.whole.descend(proved)
	}
	if j.whole.needed == 0 || j.whole.needed > proved { // rounding has spoilt the product
		return 0, false
	}
	return j.whole.needed, j.whole.hasSkipped(proved)
}

// Inexact returns the terms that hold strings which do not commute. A count takes their exponentials as exact.
func Inexact(system *bracket.System) (names []string, err error) {
	defer ring.Begin().End(&err)
	operators, ok := splitting.StructureOf(system).(*structure.Pauli)
	if !ok {
		fault.Raisef("the terms are no operators")
	}
	for _, term := range system.Terms() {
		if !operators.Commute(operators.Parts(bridge.Poly(term.Expr))) {
			names = append(names, term.Name)
		}
	}
	return names, nil
}
