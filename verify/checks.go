package verify

import (
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
)

// asBound lets the error fall faster than claimed.
func (c claim) asBound(exact bool) claim { return claim{c.order, true, c.exact || exact} }

// decayLaw checks that the steps keep H̃, up to the factor e^(−σ). It explains a failed shadowing by that.
func (v *verifier) decayLaw(name string, shadowing *Check) Check {
	var decay curve
	for _, r := range v.rungs {
		h := v.step(r.steps)
		var defect, rounding float64
		if space := v.model.Space; v.coarse != nil {
			observer := flow.NewObserver(space, program.Float64{}, v.shadowValue, h.Hi)
			defect, rounding = v.coarseDecayDefect(r.split, observer, r.steps)
			r.noise = 0 // that of the state grows with the chaos, and that of H does not
		} else {
			defect, rounding = v.decayDefect(r.split, flow.NewObserver(space, program.Extended{}, v.shadowValue, h))
		}
		decay.add(h.Hi, defect, rounding+10*v.floor(r, v.cut+1))
	}
	law := decay.judge(name, v.shadow.asBound(v.opts.Claim != nil))
	if v.opts.Claim != nil && law.Quantity == Defect && law.Status == Pass {
		law.Reason = "the claim is conserved exactly, up to the factor e^(−σ)"
		if shadowing.Status == Fail {
			law.Reason += ", though it is not H̃"
			shadowing.Reason = "the claim is conserved, but it is not H̃: " + shadowing.Reason
		}
	}
	return law
}

func (v *verifier) contactForm() Check {
	const tolerance = 1e-11
	check := Check{Name: "contact-form", Quantity: Defect, Measured: math.NaN()}
	check.Status, check.Reason = Inconclusive, "no step could be taken"
	first := slices.IndexFunc(v.rungs, func(r rung) bool { return r.split.states != nil && r.global < 1 })
	if first < 0 { // steps that solve another equation have a form all the same
		first = slices.IndexFunc(v.rungs, func(r rung) bool { return r.split.states != nil })
	}
	if first < 0 {
		return check
	}
	worst, h := 0.0, v.step(v.rungs[first].steps).Hi
	for _, z := range v.rungs[first].split.states[:checkpoints] {
		defects, sizes, err := v.model.Pullback(rounded(z), v.units, h)
		if err != nil {
			check.Reason = err.Error()
			return check
		}
		for j, defect := range defects {
			worst = max(worst, math.Abs(defect)/sizes[j])
		}
	}
	check.Measured = worst
	switch {
	case worst <= tolerance:
		check.Status, check.Reason = Pass, "Ψ*α = e^(−σ)α to round-off, by the Jacobian of a step"
		if v.model.IsLarge() {
			check.Reason += fmt.Sprintf(" in %d random directions", flow.SampledDirections)
		}
	case math.IsNaN(worst):
		check.Reason = "the step has no derivative on this orbit"
	default:
		check.Status, check.Reason = Fail, "Ψ*α is not e^(−σ)α: the step is not a contact map with this multiplier"
	}
	return check
}

// rateCheck compares σ − ∫∂sH with zero where the rate is proved exact, and otherwise with what H̃ gives for it.
func (v *verifier) rateCheck(tracking *curve) Check {
	const agrees, differs = 0.05, 0.25 // shares of the measured excess; between them nothing is concluded
	check := Check{Name: "exact-rate", Quantity: Defect, Predicted: math.NaN(), Measured: math.NaN()}
	check.Status = Inconclusive
	if largest, ok := tracking.isRounding(); ok && v.exactRate {
		check.Predicted, check.Measured = 0, largest
		check.Status, check.Reason = Pass, "σ = ∫∂sH to round-off at every step size, as proved"
		if largest > 1e-20 && v.uncertainty > 0 && v.coarse == nil {
			check.Reason = "σ = ∫∂sH at every step size, to the rounding of the weights"
		}
		return check
	}
	steps, errors := tracking.usable()
	if len(steps) == 0 {
		check.Reason = "the rate is not proved exact, and no defect shows above round-off; try another start"
		return check
	}
	if v.exactRate && v.clockRate && v.global.order > 0 {
		check.Predicted, check.Measured = 0, errors[len(errors)-1]
		check.Status, check.Reason = Fail, "the rate is proved exact, and σ differs from ∫∂sH"
		return check
	}
	smallest := steps[len(steps)-1]
	r := v.rungs[slices.Index(tracking.steps, smallest)]
	predicted := r.shadowed
	if v.cut < v.global.order && v.opts.Claim == nil {
		predicted, _ = v.flowOf(v.prediction.field(v.prediction.cut(v.global.order)), r.steps)
	}
	if predicted.states == nil {
		check.Reason = "the flow of H̃ breaks down; try a shorter time"
		return check
	}
	measured, at := r.split.sigmaExcess(v.truth)
	check.Predicted, check.Measured = predicted.sigmas[at].Sub(v.truth.sigmas[at]).Hi, measured
	check.Reason = fmt.Sprintf("the rate is not exact: σ − ∫∂sH at h = %.3g, against its value by H̃", smallest)
	slope, settled := tracking.fit()
	isLeadingTerm := settled && slope < float64(v.global.order)+clearMiss
	miss := math.Abs(check.Predicted - measured)
	switch {
	case miss <= agrees*math.Abs(measured):
		check.Status = Pass
	case isLeadingTerm && miss > differs*math.Abs(measured):
		check.Status = Fail
	default:
		check.Reason += "; terms beyond the cut still matter there"
	}
	return check
}
