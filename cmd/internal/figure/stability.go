package figure

import (
	"cmp"
	"image/color"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/stability"
)

// Stability draws the radius against the step and, if one parameter was tuned with it, the stable region.
func Stability(l *stability.Linear, limit stability.Limit, best *stability.Best) []Panel {
	radius, names, end := fault.Must(l.Radii()), l.Parameters(), limit.Threshold
	if end == 0 || math.IsInf(end, 1) {
		_, high, _ := l.Curvatures()
		end = 3 / math.Sqrt(cmp.Or(math.Abs(high), 1))
	}
	var values []float64
	for _, name := range names {
		values = append(values, best.Parameters[name])
	}
	curve := Line{Label: "worst radius"}
	for _, step := range floats.Span(make([]float64, 600), end/1e3, 1.15*end) {
		const highest = 1.5 // beyond it the stable part would be too flat to read
		own := radius(step, values...)
		if own > highest && step > limit.Threshold && len(curve.X) > 1 {
			break
		} else if !math.IsInf(own, 1) {
			curve.X, curve.Y = append(curve.X, step), append(curve.Y, own)
		}
	}
	one := Line{Label: "stable below", X: []float64{0, 1.15 * end}, Y: []float64{1, 1}}
	panels := []Panel{{Title: "Spectral radius", XLabel: "step h", YLabel: "radius", Lines: []Line{curve, one.Dash()}}}
	if len(names) != 1 {
		return panels
	}
	grid := landscape{x: [2]float64{end / 1e3, 1.5 * end}, y: [2]float64{0, 1.6 * cmp.Or(values[0], 1)}}
	point := Line{Label: "best", X: []float64{best.Step}, Y: values, Marked: true}
	return append(panels, Panel{
		Title: "Stable region: darker is faster", XLabel: "step h", YLabel: names[0],
		Lines: []Line{point}, Under: []plot.Plotter{stableRegion{grid, radius, best.Radius}},
	})
}

// stableRegion shades the radius over the step and a parameter. What is unstable stays blank.
// It is drawn as paths, since gonum misplaces an image in SVG.
type stableRegion struct {
	landscape
	radius func(step float64, parameters ...float64) float64
	least  float64
}

func (s stableRegion) DataRange() (xMin, xMax, yMin, yMax float64) {
	return s.x[0], s.x[1], s.y[0], s.y[1]
}

// Plot lays each darker shade over the lighter ones, as the runs of cells in each row that are below its level.
func (s stableRegion) Plot(canvas draw.Canvas, p *plot.Plot) {
	const shades, cells = 16, gridSize - 1
	toX, toY := p.Transforms(&canvas)
	radii := make([]float64, cells*cells)
	for at := range radii {
		column, row := at%cells, at/cells
		radii[at] = s.radius((s.X(column)+s.X(column+1))/2, (s.Y(row)+s.Y(row+1))/2)
	}
	for shade := uint8(shades); shade > 0; shade-- {
		level := s.least + (1-s.least)*float64(shade)/shades
		var path vg.Path
		for row := range cells {
			for end := 0; end < cells; end++ {
				start := end
				for end < cells && radii[row*cells+end] <= level {
					end++
				}
				if start < end {
					low := vg.Point{X: toX(s.X(start)), Y: toY(s.Y(row))}
					high := vg.Point{X: toX(s.X(end)), Y: toY(s.Y(row + 1))}
					path = append(path, vg.Rectangle{Min: low, Max: high}.Path()...)
				}
			}
		}
		if path != nil {
			canvas.SetColor(color.RGBA{82 + 8*shade, 145 + 5*shade, 240, 255})
			canvas.Fill(path)
		}
	}
}
