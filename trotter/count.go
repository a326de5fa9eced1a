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

func (g Goal) check() {
	if !(g.Tolerance > 0) || math.IsInf(g.Tolerance, 0) || math.IsInf(g.Time, 0) || math.IsNaN(g.Time) {
		fault.Raisef("the time must be finite, and the tolerance positive")
	}
}

func newJob(ctx context.Context, system *bracket.System, s scheme.Scheme, goal Goal) *job {
	goal.check()
	sp := bind(system, s)
	j := &job{Formula: pauli.New(sp), ctx: ctx, tolerance: goal.Tolerance}
	stages, terms, _ := sp.ForOrder()
	if len(j.Sites) <= pauli.MostQubits { // the audit would take longer than the matrices
		stages, terms, _ = sp.OnFewTerms(2)
	}
	j.time, j.accuracy = math.Abs(goal.Time)*j.Unit, fault.Must(bch.Audit{Stages: stages, Terms: terms, OrderOnly: true}.Order(ctx))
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
	j, count := newJob(ctx, system, s, goal), Count{Steps: math.Inf(1)}
	var matrices *pauli.Matrices
	isResolved := false
	if len(j.Sites) <= pauli.MostQubits {
		matrices = j.Matrices()
		count, isResolved = j.byMatrices(matrices)
	}
	if !isResolved {
		bySeries, err := j.bySeries()
		if err != nil && math.IsInf(count.Steps, 0) {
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

// bySeries takes more powers of the error exactly while the remainder still matters and the work allows it.
func (j *job) bySeries() (best Count, _ error) {
	const mostPowers = 12
	order := j.accuracy.Order
	var bound pauli.Bound
	if err := fault.Try(func() { bound = j.First(j.ctx, order, pauli.Most) }); errors.Is(err, pauli.ErrTooLarge) {
		return best, j.refusal()
	} else if err != nil {
		return best, err
	}
	norm, limit := (*pauli.Sum).Size, pauli.Usual*max(1, float64(len(j.Sites))/100)
	if len(j.Sites) <= pauli.MostQubits {
		norm = func(s *pauli.Sum) float64 {
			if s.Size() < 1e-20 { // it is rounding
				return s.Size()
			}
			return s.SpectralBound(j.ctx, len(j.Sites))
		}
	}
	best.Steps = math.Inf(1)
	for degree, cost := order, 0.0; ; degree++ {
		steps := bound.Steps(j.time, j.tolerance)
		if steps < best.Steps {
			best = Count{Steps: steps, Error: steps * bound.At(j.time/steps), Degree: len(bound) - 1}
		}
		// Without its remainder, the bound shows what more powers could gain at most.
		isTight := degree > order && best.Steps <= 1.03*bound[:len(bound)-1].Steps(j.time, j.tolerance)
		if isTight || best.Steps == 1 || degree > order+mostPowers || cost > limit/3 || j.Cost(degree+1) > 3*limit {
			break
		}
		var expansion *pauli.Expansion
		if fault.Try(func() { expansion = j.Expand(j.ctx, degree, limit) }) != nil {
			break
		}
		bound, cost = expansion.Bound(norm), expansion.Work
	}
	if math.IsInf(best.Steps, 0) && bound[1]*j.time > j.tolerance/2 {
		return best, fmt.Errorf("%w: the weights miss their sum of one, which alone costs up to %.2g; give more digits", ErrOutOfReach, bound[1]*j.time)
	} else if math.IsInf(best.Steps, 0) {
		return best, fmt.Errorf("%w within 1e18 steps", ErrOutOfReach)
	}
	return best, nil
}

// refusal estimates the job and its result from a sample of the commutators.
func (j *job) refusal() error {
	order := j.accuracy.Order
	count, size := j.Survey(order + 1)
	steps := Estimate(size*j.accuracy.Norm/math.Pow(2, float64(order+1)), order, j.time, j.tolerance)
	return fmt.Errorf("%w: the leading error has about %.0e commutators. A sample of them suggests %.0e steps, "+
		"which is a rough estimate and no bound; a lower order is cheaper to bound", ErrTooLarge, count, steps)
}

// Estimate returns the steps at which the leading term of the effective Hamiltonian, size·h^power, alone makes the tolerance. It is no bound.
func Estimate(size float64, power int, time, tolerance float64) float64 {
	time = math.Abs(time)
	return max(1, math.Ceil(time*math.Pow(size*time/tolerance, 1/float64(power))))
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
