package verify

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/number/interval"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Lyapunov is the certificate W = |p + σ(x − x*)|²/2 + f + ρs²/2 of lem:bregman_lyap.
// Its constants are bounds over the region, by interval arithmetic.
type Lyapunov struct {
	Mu, BetaMin, BetaMax float64
	// GradientBound is B, the bound on |∇β|, and ActionBound is S, that on |s|.
	GradientBound, ActionBound float64
	// Rate is the certified β_min/4, and MeasuredRate is the mean rate of W over the run.
	Rate, MeasuredRate float64
}

// enclose bounds functions over a box of positions. Every coordinate beyond the box ranges over all reals.
func (c *certifier) enclose(functions []ring.Poly, box []program.Interval) []program.Interval {
	return c.encloser(functions)(box)
}

func (c *certifier) encloser(functions []ring.Poly) func(box []program.Interval) []program.Interval {
	m := program.NewMachine(program.Intervals{}, c.model.Builder().Compile(functions...))
	return func(box []program.Interval) []program.Interval {
		copy(m.Values, slices.Repeat([]program.Interval{interval.Everything}, len(c.model.Coordinates())))
		copy(m.Values, box)
		m.Run()
		bounds := make([]program.Interval, len(functions))
		for i := range bounds {
			bounds[i] = m.Output(i)
		}
		return bounds
	}
}

// leastEigenvalue bounds that of an n×n matrix from below, by Gershgorin's discs.
func leastEigenvalue(entries []program.Interval, n int) float64 {
	least := math.Inf(1)
	for i := range n {
		disc := entries[i*n+i]
		for j, entry := range entries[i*n:][:n] {
			if j != i {
				disc = disc.Add(entry.Abs().Neg())
			}
		}
		least = min(least, disc.Low)
	}
	return least
}

// constants returns μ, β_min, β_max and B twice. The bounds hold over a grid of cells,
// and can prove a hypothesis. What is seen at their centres errs the other way, and can refute one.
func (c *certifier) constants(beta ring.Poly, region []Range) (bounds, seen Lyapunov) {
	const mostCells = 40_000
	n := len(region)
	// Its results are β, the n components of ∇β, and the Hessian of f by rows.
	enclose := c.encloser(slices.Concat([]ring.Poly{beta}, c.gradient(beta), c.hessian()))
	parts := max(1, int(math.Pow(mostCells, 1/float64(n))))
	bounds = Lyapunov{Mu: math.Inf(1), BetaMin: math.Inf(1), BetaMax: math.Inf(-1)}
	seen = bounds
	box, centre := make([]program.Interval, n), make([]program.Interval, n)
	for cell := range int(math.Round(math.Pow(float64(parts), float64(n)))) {
		fault.Check(c.ctx.Err())
		for i, r := range region {
			edge := func(k int) float64 { return r.Low + (r.High-r.Low)*float64(k)/float64(parts) }
			box[i] = program.Interval{Low: edge(cell % parts), High: edge(cell%parts + 1)}
			if cell%parts == parts-1 {
				box[i].High = r.High
			}
			centre[i] = interval.Point(box[i].Low/2 + box[i].High/2)
			cell /= parts
		}
		over, at := enclose(box), enclose(centre)
		most, least := 0.0, 0.0
		for i := range n {
			most, least = math.Hypot(most, over[1+i].Size()), math.Hypot(least, at[1+i].Abs().Low)
			seen.Mu = min(seen.Mu, at[1+n+i*n+i].High) // no eigenvalue's bound lies above the diagonal
		}
		bounds.Mu = min(bounds.Mu, leastEigenvalue(over[1+n:], n))
		bounds.BetaMin, seen.BetaMin = min(bounds.BetaMin, over[0].Low), min(seen.BetaMin, at[0].High)
		bounds.BetaMax, seen.BetaMax = max(bounds.BetaMax, over[0].High), max(seen.BetaMax, at[0].Low)
		bounds.GradientBound, seen.GradientBound = max(bounds.GradientBound, most), max(seen.GradientBound, least)
	}
	if eigenvalues := c.eigenvalues(); eigenvalues != nil {
		margin := 1e-13 * max(-eigenvalues[0], eigenvalues[n-1])
		bounds.Mu, seen.Mu = eigenvalues[0]-margin, eigenvalues[0]+margin
	}
	return bounds, seen
}

func (c *certifier) region() []Range {
	region := c.opts.Region
	if len(region) == 1 {
		region = slices.Repeat(region, len(c.positions))
	}
	isBad := func(r Range) bool { return !(r.Low < r.High) || math.IsInf(r.High-r.Low, 0) }
	if len(region) != len(c.positions) || slices.ContainsFunc(region, isBad) {
		fault.Raisef("the region needs one finite range low:high, or one for each of the %d positions",
			len(c.positions))
	}
	return region
}

func (c *certifier) lyapunov() *Lyapunov {
	beta, ok := c.masterParts()
	if !ok {
		fault.Raisef("a region asks for the Lyapunov lemma, which needs H = |p|²/2 + f(x) + β(x)s")
	}
	region := c.region()
	l, seen := c.constants(beta, region)
	l.ActionBound = c.opts.ActionBound
	if l.ActionBound == 0 {
		for _, s := range c.Samples {
			l.ActionBound = max(l.ActionBound, math.Abs(s.State.S))
		}
	}
	seen.ActionBound = l.ActionBound
	// Each hypothesis is left ≤ right. The bounds can prove that, and what was seen can refute it.
	window := func(name, statement string, sides func(Lyapunov) (left, right float64)) *Hypothesis {
		left, right := sides(l)
		detail := fmt.Sprintf("%.6g ≤ %.6g on the region", left, right)
		h := c.record("lem:bregman_lyap "+name, statement, Proved, detail)
		if seenLeft, seenRight := sides(seen); seenLeft > seenRight+1e-12*math.Abs(seenRight) {
			h.settle(Violated, "%.6g > %.6g on the region", seenLeft, seenRight)
		} else if !(left <= right) {
			h.settle(Undecided, "the bounds give %.6g against %.6g", left, right)
		}
		return h
	}
	positive := window("(H0)", "β and the convexity μ are positive", func(a Lyapunov) (float64, float64) {
		return math.SmallestNonzeroFloat64, min(a.BetaMin, a.Mu)
	})
	positive.Detail = fmt.Sprintf("β ≥ %.6g and μ ≥ %.6g on the region", l.BetaMin, l.Mu)
	if positive.Standing == Violated {
		positive.Detail = fmt.Sprintf("β falls to %.6g and the curvature to %.6g on the region", seen.BetaMin, seen.Mu)
	}
	// The lemma holds for any lower bound β_min, so the product takes the one that is proved.
	window("(H1)", "β_min β_max ≤ 3μ/2", func(a Lyapunov) (float64, float64) {
		return max(0, l.BetaMin) * a.BetaMax, 1.5 * a.Mu
	})
	window("(H2)", "B ≤ β_min/8", func(a Lyapunov) (float64, float64) { return a.GradientBound, a.BetaMin / 8 })
	window("(H3)", "B S ≤ 3β_min²/32", func(a Lyapunov) (float64, float64) {
		return a.GradientBound * a.ActionBound, 3 * max(0, a.BetaMin) * a.BetaMin / 32
	})
	c.examineBounds(region, l.ActionBound)
	c.followLyapunov(&l)
	return &l
}

// examineBounds checks that the run stays where the constants hold.
func (c *certifier) examineBounds(region []Range, actionBound float64) {
	outside := func(x []float64) bool {
		for i, r := range region {
			if x[i] < r.Low || x[i] > r.High {
				return true
			}
		}
		return false
	}
	const statement = "f* = 0, and x*, x and s stay within their bounds"
	c.onRun("lem:bregman_lyap", statement, fmt.Sprintf("|s| ≤ S = %.6g", actionBound), func(_ int, s Sample) string {
		return cmp.Or(
			when(c.Minimum != 0, "f* = %.6g", c.Minimum),
			when(outside(c.minimiser), "the minimiser is outside the region"),
			when(outside(s.State.X), "x leaves the region"),
			when(math.Abs(s.State.S) > actionBound, "s = %.6g", s.State.S),
		)
	})
}

// followLyapunov evaluates W along the run, and compares its decay with the certified rate.
func (c *certifier) followLyapunov(l *Lyapunov) {
	if !(l.BetaMin > 0) || math.IsInf(l.GradientBound, 0) {
		l.Rate, l.MeasuredRate = math.NaN(), math.NaN()
		return
	}
	sigma, rho := l.BetaMin/2, 2*l.GradientBound/(3*l.BetaMin)
	values, last := []float64(nil), 0
	for n, s := range c.Samples {
		w := s.Gap + rho*s.State.S*s.State.S/2
		for i, centre := range c.minimiser {
			shifted := s.State.P[i] + sigma*(s.State.X[i]-centre)
			w += shifted * shifted / 2
		}
		values = append(values, w)
		if w > c.significant() {
			last = n
		}
	}
	c.lyapunovValues = values
	l.Rate, l.MeasuredRate = l.BetaMin/4, math.Log(values[0]/values[last])/(float64(last)*c.opts.Step)
	// The corollary allows a defect of the order of the scheme; μh², which has no unit, stands in for it.
	allowance := 1 + c.opts.Step*c.opts.Step*max(l.Mu, l.BetaMax*l.BetaMax)
	detail := fmt.Sprintf("certified rate %.6g, measured %.6g", l.Rate, l.MeasuredRate)
	c.onRun("cor:aux_transfer", "W ≤ e^(−β_min t/4) W₀ (1 + O(h²))", detail, func(n int, _ Sample) string {
		bound := allowance * math.Exp(-l.Rate*float64(n)*c.opts.Step) * values[0]
		return when(values[n] > bound+c.significant(), "W = %.6g is above %.6g", values[n], bound)
	})
}
