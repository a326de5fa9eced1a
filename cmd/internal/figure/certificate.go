package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/bchcalc/bchcalc/verify"
)

// Certificate shows the certificate with its envelope and the gap, beside the spectrum of a quadratic,
// or else beside the orbit and the damping along it. With two positions, the objective gives the orbit its contours.
func Certificate(c *verify.Certificate, step float64, coordinates []string, objective func(x, y float64) float64) []Panel {
	const t, certificate, envelope, gap, rate, first, second, lyapunov, certified = 0, 1, 2, 3, 4, 5, 6, 7, 8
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
		trace.Line("H − f*", t, certificate), trace.Line("f − f*", t, gap), trace.Line("envelope", t, envelope).Dash(),
	}}}
	if c.Quadratic != nil {
		panels = append(panels, contraction(c.Quadratic))
	} else {
		rates := trace.Line("", t, rate)
		orbit := shadedOrbit(trace.Line("", first, second), rates.Y, coordinates, objective)
		panels = []Panel{orbit, panels[0], {Title: "Conformal rate", XLabel: "t", YLabel: "∂H/∂s", Lines: []Line{rates}}}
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
		deviation.X, deviation.Y = append(deviation.X, h), append(deviation.Y, max(floor, math.Abs(mode.Modulus-math.Exp(-q.Gamma*h/2))))
		if mode.Oscillatory {
			edge.X, edge.Y = []float64{h, h}, []float64{floor, 1}
		}
	}
	return Panel{Title: "Contraction of a step", XLabel: "step h", YLabel: "deviation from exp(−γh/2)", LogY: true, Lines: []Line{deviation, edge}}
}

func shadedOrbit(orbit Line, rates []float64, coordinates []string, objective func(x, y float64) float64) Panel {
	panel := Orbit(orbit, coordinates[0], coordinates[1])
	if objective == nil {
		return panel
	}
	path := shadedPath{orbit, rates, slices.Min(rates), slices.Max(rates)}
	panel.Title = fmt.Sprintf("Contours of log f; damping from %.3g (light) to %.3g (dark)", path.low, path.high)
	grid := landscape{padded(orbit.X), padded(orbit.Y), objective}
	var heights, levels []float64
	for i := range gridSize * gridSize {
		heights = append(heights, grid.Z(i/gridSize, i%gridSize))
	}
	for low, high, i := slices.Min(heights), slices.Max(heights), 0.0; i < 7 && high > low; i++ {
		levels = append(levels, high-min(high-low, 5)*(i+0.5)/7)
	}
	panel.Lines, panel.Under = nil, []plot.Plotter{contours{grid, levels}, path}
	return panel
}

const gridSize = 160

func padded(values []float64) [2]float64 {
	low, high := slices.Min(values), slices.Max(values)
	margin := max(0.1*(high-low), 1e-6*math.Abs(high), 1e-12)
	return [2]float64{low - margin, high + margin}
}

// landscape samples log₁₀ f.
type landscape struct {
	x, y      [2]float64
	objective func(x, y float64) float64
}

func (l landscape) X(c int) float64 { return l.x[0] + (l.x[1]-l.x[0])*float64(c)/(gridSize-1) }
func (l landscape) Y(r int) float64 { return l.y[0] + (l.y[1]-l.y[0])*float64(r)/(gridSize-1) }

func (l landscape) Z(c, r int) float64 {
	if f := l.objective(l.X(c), l.Y(r)); f > 1e-30 && f < 1e300 {
		return math.Log10(f)
	}
	return -30
}

// contours draws each level cell by cell, in a fixed order, so that every run gives the same file.
type contours struct {
	landscape
	levels []float64
}

func (c contours) DataRange() (xMin, xMax, yMin, yMax float64) { return c.x[0], c.x[1], c.y[0], c.y[1] }

func (c contours) Plot(canvas draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&canvas)
	var path vg.Path
	for cell := range (gridSize - 1) * (gridSize - 1) {
		i, j := cell/(gridSize-1), cell%(gridSize-1)
		var corners [4]plotter.XYZ
		for k, at := range [4][2]int{{i, j}, {i + 1, j}, {i + 1, j + 1}, {i, j + 1}} {
			corners[k] = plotter.XYZ{X: c.X(at[0]), Y: c.Y(at[1]), Z: c.Z(at[0], at[1])}
		}
		for _, level := range c.levels {
			pen, next := path.Move, path.Line
			for k, a := range corners {
				if b := corners[(k+1)%4]; a.Z < level != (b.Z < level) {
					part := (level - a.Z) / (b.Z - a.Z)
					pen(vg.Point{X: toX(a.X + part*(b.X-a.X)), Y: toY(a.Y + part*(b.Y-a.Y))})
					pen, next = next, pen
				}
			}
		}
	}
	canvas.SetLineStyle(draw.LineStyle{Color: color.Gray{170}, Width: 0.5})
	canvas.Stroke(path)
}

// shadedPath is a curve that is darker where its shade is higher.
type shadedPath struct {
	Line
	shades    []float64
	low, high float64
}

func (s shadedPath) Plot(canvas draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&canvas)
	for i := 1; i < len(s.X); i++ {
		light := 1 - (s.shades[i]-s.low)/max(s.high-s.low, 1e-300)
		shade := color.RGBA{uint8(20 + 225*light), uint8(20 + 150*light), uint8(90 - 50*light), 255}
		canvas.StrokeLine2(draw.LineStyle{Color: shade, Width: 1.6}, toX(s.X[i-1]), toY(s.Y[i-1]), toX(s.X[i]), toY(s.Y[i]))
	}
}
