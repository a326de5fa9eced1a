package verify

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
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
	c.examineMinimum()
	c.onRun("ass:cert(i)", "H − f* ≥ 0", "", func(_ int, s Sample) string {
		return when(s.Certificate < -c.noise, "H − f* = %.3g", s.Certificate) +
			when(s.Certificate < -c.noise && c.Minimum > 0, "; H decays to 0 and not to f*, so subtract f* from the potential")
	})

	damping := c.onRun("ass:cert(ii)", "∂sH ≥ 0", "", func(_ int, s Sample) string { return when(s.Rate < -c.rateNoise, "∂sH = %.3g", s.Rate) })
	if everywhere := c.enclose([]ring.Poly{c.h.Diff(contact.S)}, nil)[0]; everywhere.Low >= 0 && damping.Standing != Violated {
		damping.Standing, damping.Detail = Proved, "everywhere, by interval arithmetic"
	}
	c.examineComparison()
}

func (c *certifier) examineMinimum() {
	h := c.onRun("ass:cert(i)", "f* is the minimum of f, and f* ≥ 0", fmt.Sprintf("f* = %.10g", c.Minimum), func(_ int, s Sample) string {
		return when(c.Minimum < 0, "f* = %.10g; subtract it from the potential", c.Minimum) +
			when(c.Minimum >= 0 && s.Gap < -c.noise, "f is below f* by %.3g", -s.Gap)
	})
	excess := c.found.Sub(c.minimum).Hi
	if h.Standing == Violated || !c.hasMinimiser || math.Abs(excess) <= 10*c.noise+1e-15*math.Abs(c.Minimum) {
		return
	}
	// A lower value refutes f* at once. A higher one does so only where there is no other minimum.
	if excess < 0 || c.isConvex() {
		h.Standing, h.Detail = Violated, fmt.Sprintf("the minimum is %.10g, at %.6g, and not %.10g", c.found.Hi, c.minimiser, c.Minimum)
	} else {
		h.Standing, h.Detail = Undecided, fmt.Sprintf("the least value found is %.10g, and not %.10g", c.found.Hi, c.Minimum)
	}
}

// isConvex reports whether the Hessian is plainly semidefinite everywhere.
func (c *certifier) isConvex() bool {
	if eigenvalues := c.eigenvalues(); eigenvalues != nil {
		return eigenvalues[0] > 0
	}
	return leastEigenvalue(c.enclose(c.hessian(), nil), len(c.positions)) >= 0
}

// largestRatio returns the least C with f − f* ≤ C·bound on the samples.
func (c *certifier) largestRatio(samples []Sample, bound func(Sample) float64) (ratio float64) {
	for _, s := range samples {
		if s.Certificate > 1e3*c.noise && bound(s) > 0 {
			ratio = max(ratio, s.Gap/bound(s))
		}
	}
	return ratio
}

func (c *certifier) examineComparison() {
	c.Comparison = c.largestRatio(c.Samples, func(s Sample) float64 { return s.Certificate })
	h := c.onRun("ass:cert(iii)", "f − f* ≤ C (H − f*)", fmt.Sprintf("with C = %.6g", c.Comparison), func(_ int, s Sample) string {
		return when(s.Certificate < -c.noise && s.Gap > 1e3*c.noise, "the gap is %.3g and the certificate %.3g", s.Gap, s.Certificate)
	})
	const overdamped = "overdamped or critically damped (γ = %.6g ≥ 2√μ = %.6g): its slowest mode decays more slowly than H, " +
		"so C grows with the time, and no constant C holds for all time"
		// Along the exact flow the certificate is its envelope. The ripple of a step hides how C grows there.
	envelope := func(s Sample) float64 { return s.Envelope }
	earlier, final := c.largestRatio(c.Samples[:(len(c.Samples)+1)/2], envelope), c.largestRatio(c.Samples, envelope)
	isAtRest := !slices.ContainsFunc(append(slices.Clone(c.opts.Start.P), c.opts.Start.S), func(v float64) bool { return v != 0 })
	switch q := c.Quadratic; {
	case q != nil && math.IsInf(q.Comparison, 0):
		h.Standing, h.Detail = Violated, fmt.Sprintf("the quadratic is "+overdamped, q.Gamma, 2*math.Sqrt(q.Modes[0].Eigenvalue))
	case h.Standing == Violated:
	case q != nil && c.Minimum == 0 && c.hasMinimiser && c.found.Hi == 0 && isAtRest:
		c.record("prop:quadratic(i)", "f − f* ≤ C (H − f*) along the exact flow", Proved, fmt.Sprintf("with C = 4μ/(4μ − γ²) = %.6g", q.Comparison))
	case final > 4*earlier && final > 10 && earlier > 0:
		h.Standing, h.Detail = Undecided, fmt.Sprintf("C grows with the time: against the envelope it is %.3g at half the time, and %.3g at the end", earlier, final)
		if gamma, mu, ok := c.linearisation(); ok && gamma*gamma > 4*mu {
			h.Standing = Violated
			h.Detail += fmt.Sprintf("; the minimum is "+overdamped, gamma, 2*math.Sqrt(mu))
		}
	}
}

// linearisation returns the damping and the least curvature at the minimiser, for H = |p|²/2 + f(x) + β(x)s.
func (c *certifier) linearisation() (gamma, mu float64, ok bool) {
	beta, isMaster := c.masterParts()
	if !isMaster || !c.hasMinimiser {
		return 0, 0, false
	}
	z := flow.Convert(flow.State[float64](c.opts.Start), dd.Of)
	for i, x := range c.minimiser {
		z.X[i] = dd.Of(x)
	}
	observer, n := c.observer(append(c.hessian(), beta)...).At(&z), len(c.positions)
	entries := make([]float64, n*n)
	for i := range entries {
		entries[i] = observer.Output(i).Hi
	}
	var eigen mat.EigenSym
	if observer.Failure() != "" || !eigen.Factorize(mat.NewSymDense(n, entries), false) {
		return 0, 0, false
	}
	return observer.Output(n * n).Hi, max(0, eigen.Values(nil)[0]), true
}

// transfer checks the conclusion of thm:rate. Its constants are not known, so the
// ripple of H about e^(−σ) H₀ must be seen to shrink with the step at the scheme's order.
func (c *certifier) transfer(system *bracket.System) {
	order, corrected := fault.Must(modified.Leading(c.ctx, system, weights.ShortScheme(c.scheme, c.model.Stages))).FirstCorrection()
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
	// Rounded weights leave a ripple that no smaller step takes away.
	floor := (1e-14+weights.Uncertainty(c.model.Stages))*initial + c.noise
	if coarse <= floor {
		c.record("thm:rate(iii)", statement, Held, "the certificate equals its envelope")
		return
	}
	fine, _ := ripple(c.samples(c.run(c.opts.Step/2, 2*c.opts.Steps, false)))
	h := c.record("thm:rate(iii)", statement, Held, fmt.Sprintf("the ripple about the envelope is at most %.3g, and %.3g at half the step", coarse, fine))
	if coarse > initial {
		h.Standing, h.Step = Violated, at
	} else if fine > 1.7*coarse*math.Pow(0.5, float64(order)) && fine > floor {
		h.Standing, h.Detail = Undecided, h.Detail+"; that is not yet the order of the scheme, so try a smaller step"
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
		return when(s.Certificate > bound*(1+1e-9)+ripple, "H − f* = %.6g is above %.6g; β may be lower between the steps", s.Certificate, bound)
	})
	if h.Standing == Violated {
		h.Standing = Undecided
	}
}
