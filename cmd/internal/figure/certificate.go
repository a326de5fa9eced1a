package figure

import (
	"math"

	"github.com/bchcalc/bchcalc/verify"
)

// Certificate shows the certificate with its envelope and the gap, beside the spectrum of a quadratic,
// or else beside the orbit and the damping along it.
// With two positions, the objective gives the orbit its contours.
func Certificate(
	c *verify.Certificate, step float64, coordinates []string, objective func(x, y float64) float64,
) []Panel {
	// The columns of the trace.
	const (
		t = iota
		certificate
		envelope
		gap
		rate
		first
		second
		lyapunov
		certified
	)
	var trace Trace
	w := c.LyapunovValues()
	for n, s := range c.Samples {
		other := s.State.P[0]
		if len(s.State.X) > 1 {
			other = s.State.X[1]
		}
		row := []float64{float64(n) * step, s.Certificate, s.Envelope, s.Gap, s.Rate, s.State.X[0], other}
		if w != nil {
			row = append(row, w[n], w[0]*math.Exp(-c.Lyapunov.Rate*row[t]))
		}
		trace.Add(row...)
	}
	panels := []Panel{{Title: "Certificate", XLabel: "t", YLabel: "value", LogY: true, Lines: []Line{
		trace.Line("H − f*", t, certificate), trace.Line("f − f*", t, gap),
		trace.Line("envelope", t, envelope).Dash(),
	}}}
	if c.Quadratic != nil {
		panels = append(panels, contraction(c.Quadratic))
	} else {
		rates := trace.Line("", t, rate)
		orbit := shadedOrbit(trace.Line("", first, second), rates.Y, coordinates, objective)
		conformal := Panel{Title: "Conformal rate", XLabel: "t", YLabel: "∂H/∂s", Lines: []Line{rates}}
		panels = []Panel{orbit, panels[0], conformal}
	}
	if w != nil {
		panels = append(panels, Panel{Title: "Lyapunov function", XLabel: "t", YLabel: "W", LogY: true, Lines: []Line{
			trace.Line("W", t, lyapunov), trace.Line("certified decay", t, certified).Dash(),
		}})
	}
	return panels
}

// contraction marks the end of the window in which the lowest mode oscillates, and so contracts exactly.
func contraction(q *verify.Quadratic) Panel {
	const samples, floor = 400, 1e-17
	deviation, edge := Line{Label: "lowest mode"}, Line{Label: "end of the stability window", Dashed: true}
	for i := 1; i <= samples; i++ {
		h := 2.4 * float64(i) / samples / math.Sqrt(q.Modes[0].Eigenvalue)
		mode := q.ModeAt(0, h)
		distance := math.Abs(mode.Modulus - math.Exp(-q.Gamma*h/2))
		deviation.X, deviation.Y = append(deviation.X, h), append(deviation.Y, max(floor, distance))
		if mode.Oscillatory {
			edge.X, edge.Y = []float64{h, h}, []float64{floor, 1}
		}
	}
	return Panel{
		Title: "Contraction of a step", XLabel: "step h", YLabel: "deviation from exp(−γh/2)",
		LogY: true, Lines: []Line{deviation, edge},
	}
}
