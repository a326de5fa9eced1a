package figure

import (
	"cmp"
	"image/color"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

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
		curve.X, curve.Y = append(curve.X, step), append(curve.Y, min(1.5, radius(step, values...)))
	}
	one := Line{Label: "stable below", X: []float64{0, 1.15 * end}, Y: []float64{1, 1}}
	panels := []Panel{{Title: "Spectral radius", XLabel: "step h", YLabel: "radius", Lines: []Line{curve, one.Dash()}}}
	if len(names) != 1 {
		return panels
	}
	region := radii{landscape{x: [2]float64{end / 1e3, 1.5 * end}, y: [2]float64{0, 1.6 * cmp.Or(values[0], 1)}}, radius}
	shades := plotter.NewHeatMap(region, blues{})
	shades.Min, shades.Max, shades.Rasterized = best.Radius-1e-3, 1, true
	point := Line{Label: "best", X: []float64{best.Step}, Y: values, Marked: true}
	return append(panels, Panel{Title: "Stable region: darker is faster", XLabel: "step h", YLabel: names[0], Lines: []Line{point}, Under: []plot.Plotter{shades}})
}

// radii samples the radius over the step and a parameter. What is unstable stays blank.
type radii struct {
	landscape
	radius func(step float64, parameters ...float64) float64
}

func (g radii) Z(c, r int) float64 {
	if radius := g.radius(g.X(c), g.Y(r)); radius <= 1 {
		return radius
	}
	return 1e9
}

// blues is a palette from dark to light.
type blues struct{}

func (blues) Colors() (colors []color.Color) {
	for shade := range uint8(16) {
		colors = append(colors, color.RGBA{90 + 8*shade, 150 + 5*shade, 240, 255})
	}
	return colors
}

func (radii) Dims() (columns, rows int) { return gridSize, gridSize }
