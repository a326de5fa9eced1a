package verify

import (
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/contact"
	"github.com/bchcalc/bchcalc/internal/fault"
	"github.com/bchcalc/bchcalc/internal/flow"
	"github.com/bchcalc/bchcalc/internal/ring"
	"github.com/bchcalc/bchcalc/internal/rounding"
	"github.com/bchcalc/bchcalc/modified"
)

func (c *certifier) record(name, statement string, standing Standing, detail string) *Hypothesis {
	c.Hypotheses = append(c.Hypotheses, Hypothesis{name, statement, standing, -1, detail})
	return &c.Hypotheses[len(c.Hypotheses)-1]
}

// onRun records a hypothesis as held, or as violated at the first sample that breaks it.
func (c *certifier) onRun(name, statement, detail string, breaks func(n int, s Sample) string) *Hypothesis {
	h := c.record(name, statement, Held, detail)
	for n, s := range c.Samples {
		if why := breaks(n, s); why != "" {
			h.Standing, h.Step, h.Detail = Violated, n, why
			break
		}
	}
	return h
}

// when formats a reason if the condition holds.
func when(condition bool, format string, args ...any) string {
	if !condition {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

func (c *certifier) assumptions() {
	reach := 0.0
	for _, s := range c.Samples {
		for _, v := range flow.State[float64](s.State).Flat() {
			reach = max(reach, math.Abs(v))
		}
	}
	c.record("ass:reg", "the iterates stay in a compact region", Held, fmt.Sprintf("every coordinate is within ±%.3g", reach))
	c.onRun("ass:cert(i)", "f* is the minimum of f, and f* ≥ 0", fmt.Sprintf("f* = %.10g", c.Minimum), func(_ int, s Sample) string {
		return when(c.Minimum < 0, "f* = %.10g; subtract it from the potential", c.Minimum) +
			when(c.Minimum >= 0 && s.Gap < -c.noise, "f is below f* by %.3g", -s.Gap)
	})
	c.onRun("ass:cert(i)", "H − f* ≥ 0", "", func(_ int, s Sample) string {
		return when(s.Certificate < -c.noise, "H − f* = %.3g", s.Certificate) +
			when(s.Certificate < -c.noise && c.Minimum > 0, "; H decays to 0 and not to f*, so subtract f* from the potential")
	})
	damping := c.onRun("ass:cert(ii)", "∂sH ≥ 0", "", func(_ int, s Sample) string { return when(s.Rate < 0, "∂sH = %.3g", s.Rate) })
	if everywhere := c.enclose([]ring.Poly{c.h.Diff(contact.S)}, nil)[0]; everywhere.Low >= 0 {
		damping.Standing, damping.Detail = Proved, "everywhere, by interval arithmetic"
	}
	for _, s := range c.Samples {
		if s.Certificate > 1e3*c.noise {
			c.Comparison = max(c.Comparison, s.Gap/s.Certificate)
		}
	}
	comparison := c.onRun("ass:cert(iii)", "f − f* ≤ C (H − f*)", fmt.Sprintf("with C = %.6g", c.Comparison), func(_ int, s Sample) string {
		return when(s.Certificate <= 0 && s.Gap > 1e3*c.noise, "the gap is %.3g and the certificate %.3g", s.Gap, s.Certificate)
	})
	if q := c.Quadratic; q != nil && math.IsInf(q.Comparison, 0) {
		comparison.Standing = Violated
		comparison.Detail = fmt.Sprintf("the quadratic is overdamped or critically damped (γ = %.6g ≥ 2√μ = %.6g): its slowest mode decays "+
			"more slowly than H, so no constant C holds for all time (prop:quadratic)", q.Gamma, 2*math.Sqrt(q.Modes[0].Eigenvalue))
	} else if q != nil && c.Minimum == 0 && !slices.ContainsFunc(append(slices.Clone(c.opts.Start.P), c.opts.Start.S), func(v float64) bool { return v != 0 }) {
		c.record("prop:quadratic(i)", "f − f* ≤ C (H − f*) along the exact flow", Proved, fmt.Sprintf("with C = 4μ/(4μ − γ²) = %.6g", q.Comparison))
	}
}

// transfer checks the conclusion of thm:rate. Its constants are not known, so the
// ripple of H about e^(−σ) H₀ must be seen to shrink with the step at the scheme's order.
func (c *certifier) transfer(system *bracket.System) {
	order, corrected := fault.Must(modified.Leading(c.ctx, system, rounding.ShortScheme(c.scheme, c.model.Stages))).FirstCorrection()
	if !c.model.IsConsistent() {
		c.record("ass:bea(i)", "H̃ = H + O(h^r)", Violated, "the weights of a term do not sum to one")
		return
	}
	if !corrected {
		order = 1
	}
	c.record("ass:bea(i)", "H̃ = H + O(h^r)", Proved, fmt.Sprintf("with r = %d, as a formal series; the command verify measures the shadowing", order))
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
	if coarse <= 1e-14*initial+c.noise {
		c.record("thm:rate(iii)", statement, Held, "the certificate equals its envelope")
		return
	}
	fine, _ := ripple(c.run(c.opts.Step/2, 2*c.opts.Steps, false))
	h := c.record("thm:rate(iii)", statement, Held, fmt.Sprintf("the ripple about the envelope is at most %.3g, and %.3g at half the step", coarse, fine))
	if fine > 1.7*coarse*math.Pow(0.5, float64(order)) && fine > 1e-14*initial || coarse > initial {
		h.Standing, h.Step = Violated, at
	}
}
