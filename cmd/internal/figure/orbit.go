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
)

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
	// The levels lie evenly in the top decades of f, since log f has no floor at a minimum.
	const count, decades = 7, 5
	low, high := slices.Min(heights), slices.Max(heights)
	for i := 0.0; i < count && high > low; i++ {
		levels = append(levels, high-min(high-low, decades)*(i+0.5)/count)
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

// Plot is marching squares: it joins, in pairs, the points where a level crosses the edges of a cell.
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
		style := draw.LineStyle{Color: shade, Width: 1.6}
		canvas.StrokeLine2(style, toX(s.X[i-1]), toY(s.Y[i-1]), toX(s.X[i]), toY(s.Y[i]))
	}
}
