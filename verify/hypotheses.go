package verify

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

func (c *certifier) record(name, statement string, standing Standing, detail string) *Hypothesis {
	c.Hypotheses = append(c.Hypotheses, Hypothesis{name, statement, standing, -1, detail})
	return &c.Hypotheses[len(c.Hypotheses)-1]
}

func (h *Hypothesis) settle(standing Standing, format string, args ...any) {
	h.Standing, h.Detail = standing, fmt.Sprintf(format, args...)
}

// significant is the least value that is clearly no rounding.
func (c *certifier) significant() float64 { return 1e3 * c.noise }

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
	within := fmt.Sprintf("every coordinate is within ±%.3g", reach)
	c.record("ass:reg", "the iterates stay in a compact region", Held, within)
	c.examineMinimum()
	c.onRun("ass:cert(i)", "H − f* ≥ 0", "", func(_ int, s Sample) string {
		isNegative := s.Certificate < -c.noise
		return when(isNegative, "H − f* = %.3g", s.Certificate) +
			when(isNegative && c.Minimum > 0, "; H decays to 0 and not to f*, so subtract f* from the potential")
	})

	damping := c.onRun("ass:cert(ii)", "∂sH ≥ 0", "", func(_ int, s Sample) string {
		return when(s.Rate < -c.rateNoise, "∂sH = %.3g", s.Rate)
	})
	everywhere := c.enclose([]ring.Poly{c.h.Diff(contact.S)}, nil)[0]
	if everywhere.Low >= 0 && damping.Standing != Violated {
		damping.Standing, damping.Detail = Proved, "everywhere, by interval arithmetic"
	}
	c.examineComparison()
}

func (c *certifier) examineMinimum() {
	detail := fmt.Sprintf("f* = %.10g", c.Minimum)
	h := c.onRun("ass:cert(i)", "f* is the minimum of f, and f* ≥ 0", detail, func(_ int, s Sample) string {
		return when(c.Minimum < 0, "f* = %.10g; subtract it from the potential", c.Minimum) +
			when(c.Minimum >= 0 && s.Gap < -c.noise, "f is below f* by %.3g", -s.Gap)
	})
	excess := c.found.Sub(c.minimum).Hi
	rounding := 10*c.noise + 1e-15*math.Abs(c.Minimum) // of the run, and of f* as a float64
	if h.Standing == Violated || !c.hasMinimiser || math.Abs(excess) <= rounding {
		return
	}
	// A lower value refutes f* at once. A higher one does so only where there is no other minimum.
	if excess < 0 || c.isConvex() {
		h.settle(Violated, "the minimum is %.10g, at %.6g, and not %.10g", c.found.Hi, c.minimiser, c.Minimum)
	} else {
		h.settle(Undecided, "the least value found is %.10g, and not %.10g", c.found.Hi, c.Minimum)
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
		if s.Certificate > c.significant() && bound(s) > 0 {
			ratio = max(ratio, s.Gap/bound(s))
		}
	}
	return ratio
}

// overdamped explains why no C exists for the damping γ and the least curvature μ.
func overdamped(gamma, mu float64) string {
	return fmt.Sprintf("overdamped or critically damped (γ = %.6g ≥ 2√μ = %.6g): "+
		"its slowest mode decays more slowly than H, so C grows with the time, and no constant C holds for all time",
		gamma, 2*math.Sqrt(mu))
}

func (c *certifier) examineComparison() {
	// C is taken to have no bound if the second half of the run multiplies it by so much, to more than so much.
	const suspectGrowth, suspectSize = 4, 10

	c.Comparison = c.largestRatio(c.Samples, func(s Sample) float64 { return s.Certificate })
	detail := fmt.Sprintf("with C = %.6g", c.Comparison)
	h := c.onRun("ass:cert(iii)", "f − f* ≤ C (H − f*)", detail, func(_ int, s Sample) string {
		breaks := s.Certificate < -c.noise && s.Gap > c.significant()
		return when(breaks, "the gap is %.3g and the certificate %.3g", s.Gap, s.Certificate)
	})
	// Along the exact flow the certificate is its envelope. The ripple of a step hides how C grows there.
	envelope := func(s Sample) float64 { return s.Envelope }
	firstHalf := c.Samples[:(len(c.Samples)+1)/2]
	earlier, final := c.largestRatio(firstHalf, envelope), c.largestRatio(c.Samples, envelope)
	isAtRest := c.opts.Start.S == 0 && !slices.ContainsFunc(c.opts.Start.P, func(p float64) bool { return p != 0 })
	switch q := c.Quadratic; {
	case q != nil && math.IsInf(q.Comparison, 0):
		h.settle(Violated, "the quadratic is %s", overdamped(q.Gamma, q.Modes[0].Eigenvalue))
	case h.Standing == Violated:
	case q != nil && c.Minimum == 0 && c.hasMinimiser && c.found.Hi == 0 && isAtRest:
		sharp := fmt.Sprintf("with C = 4μ/(4μ − γ²) = %.6g", q.Comparison)
		c.record("prop:quadratic(i)", "f − f* ≤ C (H − f*) along the exact flow", Proved, sharp)
	case final > suspectGrowth*earlier && final > suspectSize && earlier > 0:
		h.settle(Undecided, "C grows with the time: "+
			"against the envelope it is %.3g at half the time, and %.3g at the end", earlier, final)
		if gamma, mu, ok := c.linearisation(); ok && gamma*gamma > 4*mu {
			h.Standing = Violated
			h.Detail += "; the minimum is " + overdamped(gamma, mu)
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
