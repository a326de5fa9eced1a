package verify

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	"github.com/bchcalc/bchcalc/modified"
)

func evolved(ctx context.Context, o *pauli.Operator, state []complex128, time float64) []complex128 {
	state = slices.Clone(state)
	o.Evolve(ctx, state, time)
	return state
}

func atStep(p ring.Poly, h float64) ring.Poly {
	return p.Substitute(map[*ring.Gen]ring.Poly{contact.Step: ring.Exactly(h)})
}

// qubits holds the states on which operators are tried.
type qubits struct {
	structure.Operators
	space pauli.Space
}

// newQubits takes all blocks of the terms if they are few, since an error may show in some of them only.
func newQubits(sp *splitting.Splitting) qubits {
	const usual, most = 12, 16
	q := qubits{Operators: sp.Structure.(structure.Operators)}
	var strings []pauli.String
	for _, term := range sp.Terms {
		for _, part := range q.Parts(term) {
			strings = append(strings, pauli.Of(q, part.Label))
		}
	}
	frame := pauli.NewFrame(strings, most)
	if frame == nil {
		fault.Raisef("operators are verified on at most 64 qubits, of which the strings may move %d, "+
			"and these act on %d", most, len(q.Qubits()))
	}
	q.space = frame.Some(usual)
	return q
}

// operator returns one at the step h.
func (q qubits) operator(p ring.Poly, h float64) *pauli.Operator {
	o := &pauli.Operator{Space: q.space}
	for _, part := range q.Parts(atStep(p, h)) {
		value, ok := zero.Complex(part.Value)
		if !ok {
			fault.Raisef("%s is no number; give its parameters values", render.String(part.Value))
		}
		o.Add(pauli.Of(q, part.Label), value)
	}
	return o
}

// runOperators measures one step on a fixed random state. The steps are unitary, so the error
// over a time is at most that of one step for each: the orders are those of that error over h.
func runOperators(ctx context.Context, system *bracket.System, s scheme.Scheme, opts Options, _ kind) *Report {
	sp := splitting.Bind(system, s)
	q := newQubits(sp)
	if opts.Start != nil || opts.Claim != nil || opts.Shear != nil || opts.Time != 0 {
		fault.Raisef("operators are verified on one step from a random state, " +
			"so they take no start, time, claim or shear")
	}
	short := weights.ShortScheme(s, sp.Stages)
	p := &prediction{ctx: ctx, system: system, scheme: short}
	l := ladder{expectation: predictOperators(p, sp, opts.Cut), fewest: usualFewest, isCoarse: true}
	report := &Report{Cut: l.cut, Methods: map[string]string{}}
	for _, name := range sp.Names {
		report.Methods[name] = "exponential to round-off"
	}

	state := q.space.RandomState()
	whole, cut, longest := q.operator(sp.Hamiltonian(), 0), p.cut(report.Cut), opts.Step
	if longest == 0 {
		for _, term := range sp.Terms {
			longest += q.operator(term, 0).Radius()
		}
		longest = math.Sqrt(float64(len(q.Qubits()))) / cmp.Or(longest, 1)
	}
	// The roundings of the stages, and of a few more operations, add up like a random walk.
	const roundingOfStage = 3e-15
	noise := roundingOfStage * math.Sqrt(float64(len(sp.Stages))+4)
	noise += roundingOfStage * (whole.Norm() - whole.Radius()) * longest // of the phase that a constant adds
	l.residue, l.stepUnit = 10*l.uncertainty*whole.Norm(), 1/cmp.Or(whole.Radius(), 1)
	l.measure = func(steps int) rung {
		h, moved := longest*usualFewest/float64(steps), slices.Clone(state)
		for _, stage := range sp.Stages {
			if _, ok := zero.Complex(atStep(bridge.Poly(stage.Weight), h)); !ok {
				fault.Raisef("stage %v: the weight is no number", stage)
			}
			q.operator(sp.Terms[sp.Index(stage)].Mul(bridge.Poly(stage.Weight)), h).Evolve(ctx, moved, h)
		}
		errorAgainst := func(m *pauli.Operator) float64 {
			return cmplxs.Distance(moved, evolved(ctx, m, state, h), 2) / h
		}
		global, shadowing := errorAgainst(whole), errorAgainst(q.operator(cut, h))
		return rung{steps: steps, step: h, global: global, shadowing: shadowing, noise: 10 * noise / h}
	}
	report.Time, report.ReferenceError, report.Checks = longest, noise, l.run(ctx, opts.ExpectOrder)
	report.Checks = append(report.Checks, boundCheck(ctx, p.series, l.rungs, noise))
	return report
}

// isDerivable reports whether a power of H̃ takes at most some ten seconds. For a molecule the higher ones take hours.
func isDerivable(sp *splitting.Splitting, power int) bool {
	const mostWork = 5e10
	cost := 0.0
	_ = fault.Try(func() { cost = pauli.New(sp).Cost(power + 1) }) // not for complex weights, nor for commutators
	return cost <= mostWork
}

// predictOperators derives the series too. Of a power that it cannot derive, it claims only that none is lower.
func predictOperators(p *prediction, sp *splitting.Splitting, cut *int) expectation {
	x := expectation{uncertainty: weights.Uncertainty(sp.Stages)}
	stages, _, _ := sp.OnFewTerms(2)
	general, found := 0, true
	if len(sp.Terms) > manyTerms && !sp.HoldsStep() {
		general = fault.Must(bch.Audit{Stages: stages, OrderOnly: true}.Order(p.ctx)).Order
	}
	if isDerivable(sp, general) {
		p.series = fault.Must(modified.Leading(p.ctx, p.system, p.scheme))
		x.cut, found = p.series.FirstCorrection()
		x.global = claim{max(x.cut, 1), !found, !found}
	} else {
		p.series = fault.Must(modified.Derive(p.ctx, p.system, p.scheme, 0))
		x.global = claim{order: general, atLeast: true}
	}
	first := x.global.order
	if !sp.IsConsistent() {
		x.global = claim{}
	}
	if cut != nil {
		x.cut = *cut
	}
	x.shadow = claim{max(x.cut+1, first), true, true}
	isSymmetric := sp.IsSymmetric(bch.Symmetric)
	for last := x.shadow.order + searchWidth; found && x.shadow.order < last; x.shadow.order++ {
		switch {
		case isSymmetric && x.shadow.order%2 == 1:
		case !isDerivable(sp, x.shadow.order):
			return x
		case !zero.Proved(p.coefficient(x.shadow.order)):
			x.shadow = claim{order: x.shadow.order}
			return x
		}
	}
	return x
}

// manyTerms is the number beyond which the order on general terms is found before the series is.
const manyTerms = 20

func boundCheck(ctx context.Context, series *modified.Series, rungs []rung, noise float64) Check {
	check := Check{Name: "error-bound", Quantity: Defect, Predicted: math.NaN(), Measured: math.NaN(), Status: Skipped}
	bound, err := series.ErrorBound(ctx)
	fault.Check(ctx.Err())
	if err != nil {
		check.Reason = err.Error()
		return check
	}
	for i, r := range rungs {
		allowed, local := bound.At(r.step), r.global*r.step
		if i == 0 || local > allowed+noise {
			check.Predicted, check.Measured, check.Status = allowed, local, Pass
			check.Reason = fmt.Sprintf("the error of one step at h = %.3g against its bound, "+
				"which holds at every step size tried", r.step)
		}
		if local > allowed+noise {
			check.Status = Fail
			check.Reason = fmt.Sprintf("the error of one step at h = %.3g exceeds its bound", r.step)
			break
		}
	}
	return check
}
