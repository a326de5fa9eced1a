package verify

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/modified"
)

// transfer checks the conclusion of thm:rate. Its constants are not known, so the
// ripple of H about e^(−σ) H₀ must be seen to shrink with the step at the scheme's order.
func (c *certifier) transfer(system *bracket.System) {
	short := weights.ShortScheme(c.scheme, c.model.Stages)
	order, corrected := fault.Must(modified.Leading(c.ctx, system, short)).FirstCorrection()
	if !c.model.IsConsistent() {
		c.record("ass:bea(i)", "H̃ = H + O(h^r)", Violated, "the weights of a term do not sum to one")
		return
	}
	if !corrected {
		order = 1
	}
	detail := fmt.Sprintf("with r = %d, as a formal series; the command verify measures the shadowing", order)
	c.record("ass:bea(i)", "H̃ = H + O(h^r)", Proved, detail)
	ripple := func(samples []Sample) (largest float64, at int) {
		for n, s := range samples {
			// The envelope scales H − f*, and H itself is what decays.
			if size := math.Abs(s.Certificate - s.Envelope - c.Minimum*math.Expm1(-s.Sigma)); size > largest {
				largest, at = size, n
			}
		}
		return largest, at
	}
	const statement = "H − f* ≤ envelope + O(h^r)"
	coarse, at := ripple(c.Samples)
	initial := math.Abs(c.Samples[0].Certificate) + math.Abs(c.Minimum)
	// Rounded weights leave a ripple that no smaller step takes away.
	floor := (1e-14+weights.Uncertainty(c.model.Stages))*initial + c.noise
	if coarse <= floor {
		c.record("thm:rate(iii)", statement, Held, "the certificate equals its envelope")
		return
	}
	fine, _ := ripple(c.samples(c.run(c.opts.Step/2, 2*c.opts.Steps, false)))
	detail = fmt.Sprintf("the ripple about the envelope is at most %.3g, and %.3g at half the step", coarse, fine)
	h := c.record("thm:rate(iii)", statement, Held, detail)
	const leeway = 1.7 // below 2, so that one order fewer does not pass
	if coarse > initial {
		h.Standing, h.Step = Violated, at
	} else if fine > leeway*coarse*math.Pow(0.5, float64(order)) && fine > floor {
		h.Standing = Undecided
		h.Detail += "; that is not yet the order of the scheme, so try a smaller step"
	}
}

// stateEnvelope checks cor:state_dep, with the least damping on the run for β_min. The ripple
// about the sampled envelope, which transfer has examined, stands in for the term in h^r.
func (c *certifier) stateEnvelope() {
	beta, isMaster := c.masterParts()
	least := slices.MinFunc(c.Samples, func(a, b Sample) int { return cmp.Compare(a.Rate, b.Rate) }).Rate
	transfer := c.Hypotheses[len(c.Hypotheses)-1]
	if !isMaster || len(contact.Coordinates(beta)) == 0 || least <= 0 || transfer.Standing != Held {
		return
	}
	ripple := c.noise
	for _, s := range c.Samples {
		ripple = max(ripple, math.Abs(s.Certificate-s.Envelope))
	}
	detail := fmt.Sprintf("with β_min = %.6g, the least on the run", least)
	h := c.onRun("cor:state_dep", "H − f* ≤ e^(−β_min t) (H₀ − f*) + O(h^r)", detail, func(n int, s Sample) string {
		bound := math.Exp(-least*float64(n)*c.opts.Step) * c.Samples[0].Certificate
		isAbove := s.Certificate > bound*(1+1e-9)+ripple
		return when(isAbove, "H − f* = %.6g is above %.6g; β may be lower between the steps", s.Certificate, bound)
	})
	if h.Standing == Violated {
		h.Standing = Undecided
	}
}
