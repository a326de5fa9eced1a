package verify

import (
	"slices"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/modified"
)

// verifier checks a scheme on a system that has orbits.
type verifier struct {
	experiment
	ladder
	model *flow.Model
	kind  kind
	opts  Options

	prediction  *prediction
	shadowValue *program.Program // H̃, cut, and its gradient
	exactRate   bool             // ∂sH̃ = ∂sH is proved
	clockRate   bool             // and ∂sH depends only on coordinates that move uniformly
}

// predict fills in the expectation.
func (v *verifier) predict(system *bracket.System, s scheme.Scheme) {
	model := v.model
	s = weights.ShortScheme(s, model.Stages) // 40 digits are more than the runs have
	v.prediction = newPrediction(v.ctx, model, system, s, v.kind, v.opts.Claim != nil)
	v.uncertainty = weights.Uncertainty(model.Stages)
	claimAfter := func(power int) claim {
		order, found := v.prediction.next(power, v.truth.states, v.units)
		return claim{order, !found, !found}
	}

	v.global = claimAfter(0)
	inconsistency := model.Inconsistency()
	switch {
	case inconsistency.IsZero() && bch.Symmetric(model.Stages) && !model.HoldsStep():
		v.lowestResidue = 2
	case inconsistency.IsZero():
		v.lowestResidue = 1
	case !model.IsConsistent():
		v.global = claim{}
	}

	if v.uncertainty > 0 && v.global.order > 0 {
		v.measureResidue(&v.expectation, v.nearlyExactField(v.prediction.cut(v.global.order-1)))
	}

	isClosedForm := len(v.opts.Claim) == 1 && bridge.Poly(v.opts.Claim[0]).DependsOn(contact.Step)
	switch {
	case v.opts.Cut != nil:
		v.cut = *v.opts.Cut
	case v.opts.Claim != nil && !isClosedForm:
		v.cut = len(v.opts.Claim) - 1
	case !v.global.exact:
		v.cut = v.global.order
	}
	v.shadow = claimAfter(v.cut)
	if isClosedForm {
		v.shadow.atLeast, v.shadow.exact = true, true
	}
	var hamiltonian ring.Poly
	if v.opts.Claim == nil {
		hamiltonian = v.prediction.cut(v.cut)
	}
	for k, term := range v.opts.Claim[:min(len(v.opts.Claim), v.cut+1)] {
		inComponents := model.Space.Dim.Expand(bridge.PolyIn(model.Spelling, term))
		hamiltonian = hamiltonian.Add(inComponents.Mul(contact.Step.Poly().Pow(k)))
	}
	if v.coarse != nil {
		v.coarse.isStrict = v.shadow.exact
	}
	v.compileShadow(hamiltonian)
	v.predictRate(system, s)
}

// compileShadow compiles H̃, cut, or what is claimed for it.
func (v *verifier) compileShadow(hamiltonian ring.Poly) {
	if v.opts.Claim != nil && v.prediction.isLarge {
		v.shadowField, v.shadowValue = v.prediction.claimed(hamiltonian)
		return
	}
	energy, _ := v.model.Energy(hamiltonian)
	v.shadowValue = v.prediction.withGradient(energy)
	// A long correction is only needed to a small part of the next one, unless there is no next.
	const longCut = 6
	if v.cut >= longCut && v.cut == v.global.order && v.opts.Claim == nil && !v.shadow.exact {
		v.shadowField = v.nearlyExactField(hamiltonian)
	} else {
		v.shadowField = v.prediction.field(hamiltonian)
	}
}

// predictRate finds what is proved of ∂sH̃. What holds for the general form of a large system holds for that system.
func (v *verifier) predictRate(system *bracket.System, s scheme.Scheme) {
	if v.prediction.isLarge {
		system = v.prediction.system
	}
	lowest := fault.Must(modified.Derive(v.ctx, system, s, 0))
	v.exactRate = fault.Must(lowest.Exactness(v.ctx)).Verdict == modified.AllOrders
	field := contact.NewField(ring.Dim(system.Space().Dim), splitting.Bind(system, s).Hamiltonian())
	v.clockRate = !slices.ContainsFunc(contact.Coordinates(field.Rate), func(g *ring.Gen) bool {
		return v.prediction.isLarge && g != contact.T || len(contact.Coordinates(field.Of(g))) > 0
	})
}

// nearlyExactField compiles the field of a Hamiltonian whose powers of h are needed to no more than 16 digits.
func (v *verifier) nearlyExactField(hamiltonian ring.Poly) *program.Program {
	if v.coarse != nil {
		return v.prediction.field(hamiltonian)
	}
	lowest := v.prediction.cut(0)
	field := v.prediction.field(lowest)
	field.Small = v.prediction.correction(hamiltonian.Sub(lowest))
	return field
}
