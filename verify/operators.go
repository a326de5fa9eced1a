package verify

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	"github.com/bchcalc/bchcalc/modified"
)

func evolved(ctx context.Context, m *pauli.Bands, state []complex128, time complex128) []complex128 {
	state = slices.Clone(state)
	m.Evolve(ctx, state, time)
	return state
}

func newMatrix(operators structure.Operators, p ring.Poly, h float64) *pauli.Bands {
	m := new(pauli.Bands)
	for _, part := range operators.Parts(p.Substitute(map[*ring.Gen]ring.Poly{contact.Step: ring.Exactly(h)})) {
		value, ok := zero.Complex(part.Value)
		if !ok {
			fault.Raisef("%s is no number; give its parameters values", render.String(part.Value))
		}
		m.Add(len(operators.Qubits()), pauli.Of(operators, part.Label), value)
	}
	return m.Finish()
}

// stepErrors are those of one step on a state.
type stepErrors struct{ local, shadowing float64 }

// runOperators measures one step on a fixed random state. The steps are unitary, so the error
// over a time is at most that of one step for each: the orders are those of that error over h.
func runOperators(ctx context.Context, system *bracket.System, s scheme.Scheme, opts Options, _ kind) *Report {
	const mostQubits, rungs = pauli.MostQubits, 16
	sp := splitting.Bind(system, s)
	operators := sp.Structure.(structure.Operators)
	switch {
	case len(operators.Qubits()) > mostQubits:
		fault.Raisef("operators are verified on at most %d qubits, and these act on %d", mostQubits, len(operators.Qubits()))
	case opts.Start != nil || opts.Claim != nil || opts.Shear != nil || opts.Time != 0:
		fault.Raisef("operators are verified on one step from a random state, so they take no start, time, claim or shear")
	}
	short := weights.ShortScheme(s, sp.Stages)
	p := &prediction{ctx: ctx, system: system, scheme: short, series: fault.Must(modified.Leading(ctx, system, short))}
	first, found := p.series.FirstCorrection()
	global, report := claim{max(first, 1), !found, !found}, &Report{Cut: first, Methods: map[string]string{}}
	if opts.Cut != nil {
		report.Cut = *opts.Cut
	}
	shadow := claim{max(report.Cut+1, first), true, true}
	for last := shadow.order + searchWidth; found && shadow.exact && shadow.order < last; {
		if zero.Proved(p.coefficient(shadow.order)) {
			shadow.order++
		} else {
			shadow = claim{order: shadow.order}
		}
	}
	for _, name := range sp.Names {
		report.Methods[name] = "exponential to round-off"
	}

	random, state := rand.New(rand.NewPCG(1, 1)), make([]complex128, 1<<len(operators.Qubits()))
	for i := range state {
		state[i] = complex(random.NormFloat64(), random.NormFloat64())
	}
	cmplxs.ScaleReal(1/cmplxs.Norm(state, 2), state)
	whole, cut, longest := newMatrix(operators, sp.Hamiltonian(), 0), p.cut(report.Cut), opts.Step
	if longest == 0 {
		for _, term := range sp.Terms {
			longest += newMatrix(operators, term, 0).Norm
		}
		longest = math.Sqrt(float64(len(operators.Qubits()))) / longest
	}
	step := func(rung int) float64 { return longest * math.Exp2(-float64(rung)/2) }
	errors := make([]stepErrors, rungs)
	work.Each(ctx, rungs, func(_, i int) {
		h, moved, matrices := step(i), state, map[string]*pauli.Bands{}
		for _, stage := range sp.Stages {
			if matrices[stage.Term] == nil {
				matrices[stage.Term] = newMatrix(operators, sp.Terms[sp.Index(stage)], h)
			}
			weight, ok := zero.Complex(bridge.Poly(stage.Weight).Substitute(map[*ring.Gen]ring.Poly{contact.Step: ring.Exactly(h)}))
			if !ok {
				fault.Raisef("stage %v: the weight is no number", stage)
			}
			moved = evolved(ctx, matrices[stage.Term], moved, weight*complex(h, 0))
		}
		distanceTo := func(m *pauli.Bands) float64 { return cmplxs.Distance(moved, evolved(ctx, m, state, complex(h, 0)), 2) }
		errors[i] = stepErrors{distanceTo(whole), distanceTo(newMatrix(operators, cut, h))}
	})

	var globalCurve, shadowCurve curve
	noise := 3e-15 * math.Sqrt(float64(len(sp.Stages))+4)
	floor := func(i int) float64 { return noise + 50*weights.Uncertainty(sp.Stages)*whole.Norm*step(i) }
	for i, e := range errors {
		globalCurve.add(step(i), e.local/step(i), 10*floor(i)/step(i))
		shadowCurve.add(step(i), e.shadowing/step(i), 10*floor(i)/step(i))
	}
	if opts.ExpectOrder > 0 {
		global = claim{opts.ExpectOrder, true, global.exact}
	}
	report.Checks = []Check{globalCurve.judge("global-order", global), shadowCurve.judge("shadowing-order", shadow)}
	blameDigits(report.Checks, weights.Uncertainty(sp.Stages))
	if !sp.IsConsistent() {
		report.Checks[0].Status, report.Checks[0].Reason = Fail, inconsistent
	}
	report.Time, report.ReferenceError = longest, noise
	report.Checks = append(report.Checks, boundCheck(ctx, p.series, errors, step, noise))
	return report
}

func boundCheck(ctx context.Context, series *modified.Series, errors []stepErrors, step func(int) float64, noise float64) Check {
	check := Check{Name: "error-bound", Quantity: Defect, Predicted: math.NaN(), Measured: math.NaN(), Status: Skipped}
	bound, err := series.ErrorBound(ctx)
	fault.Check(ctx.Err())
	if err != nil {
		check.Reason = err.Error()
		return check
	}
	for i, e := range errors {
		allowed := bound.At(step(i))
		if i == 0 || e.local > allowed+noise {
			check.Predicted, check.Measured, check.Status = allowed, e.local, Pass
			check.Reason = fmt.Sprintf("the error of one step at h = %.3g against its bound, which holds at every step size tried", step(i))
		}
		if e.local > allowed+noise {
			check.Status, check.Reason = Fail, fmt.Sprintf("the error of one step at h = %.3g exceeds its bound", step(i))
			break
		}
	}
	return check
}
