package figure

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Line is a curve. Points that an axis cannot show are left out.
type Line struct {
	Label  string
	X, Y   []float64
	Dashed bool // drawn in the colour of the line before
	Marked bool
}

// Panel is one pair of axes.
type Panel struct {
	Title, XLabel, YLabel string
	LogX, LogY            bool
	Lines                 []Line
}

// Format returns the format that a file's name asks for.
func Format(path string) (string, error) {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if !slices.Contains([]string{"svg", "png", "pdf"}, format) {
		return "", fmt.Errorf("the name of a plot must end in .svg, .png or .pdf, and %q does not", path)
	}
	return format, nil
}

// palette is Okabe and Ito's, which stays distinct for colour-blind readers.
var palette = []color.RGBA{{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}}

// Draw writes the panels side by side.
func Draw(w io.Writer, format string, panels ...Panel) {
	// A PDF would otherwise hold the time at which it was made.
	fpdf.SetDefaultCreationDate(time.Unix(0, 0).UTC())
	fpdf.SetDefaultModificationDate(time.Unix(0, 0).UTC())
	fpdf.SetDefaultCatalogSort(true)
	panelWidth := 4.4 * vg.Inch
	if len(panels) == 1 {
		panelWidth = 7 * vg.Inch
	}
	canvas := fault.Must(draw.NewFormattedCanvas(vg.Length(len(panels))*panelWidth, 4.4*vg.Inch, format))
	tiles := draw.Tiles{Rows: 1, Cols: len(panels), PadX: 6 * vg.Millimeter, PadTop: 2 * vg.Millimeter, PadBottom: vg.Millimeter, PadLeft: vg.Millimeter, PadRight: 4 * vg.Millimeter}
	for i, panel := range panels {
		panel.plot().Draw(tiles.At(draw.New(canvas), i, 0))
	}
	fault.Must(canvas.WriteTo(w))
}

func (panel Panel) plot() *plot.Plot {
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = panel.Title, panel.XLabel, panel.YLabel
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{232}, color.Gray{232}
	p.Add(grid)
	shade, labels := -1, 0
	for _, l := range panel.Lines {
		if !l.Dashed || shade < 0 {
			shade++
		}
		points := panel.visible(l)
		if len(points) == 0 {
			continue
		}
		line, marks, err := plotter.NewLinePoints(points)
		fault.Check(err)
		line.Color, line.Width = palette[shade%len(palette)], vg.Points(1.3)
		marks.Color, marks.Shape, marks.Radius = line.Color, (draw.CircleGlyph{}), vg.Points(2.2)
		if l.Dashed {
			line.Dashes, line.Width = []vg.Length{vg.Points(4), vg.Points(3)}, vg.Points(0.8)
			if !panel.LogX {
				line.Color = color.Black // it lies on the line before
			}
		}
		p.Add(line)
		if l.Marked {
			p.Add(marks)
		}
		if l.Label != "" {
			p.Legend.Add(l.Label, line)
			labels++
		}
	}
	p.Legend.Top, p.Legend.Padding = !panel.LogX, vg.Points(2)
	scale(&p.X, panel.LogX)
	scale(&p.Y, panel.LogY)
	// A legend at the top gets room of its own.
	if room := 0.06 * float64(labels); p.Legend.Top && panel.LogY {
		p.Y.Max *= math.Pow(p.Y.Max, room) / math.Pow(p.Y.Min, room)
	} else if p.Legend.Top {
		p.Y.Max += room * (p.Y.Max - p.Y.Min)
	}
	return p
}

func (panel Panel) visible(l Line) (points plotter.XYs) {
	shows := func(v float64, log bool) bool { return math.Abs(v) < 1e150 && (!log || v > 1e-300) }
	for i, x := range l.X {
		if shows(x, panel.LogX) && shows(l.Y[i], panel.LogY) {
			points = append(points, plotter.XY{X: x, Y: l.Y[i]})
		}
	}
	return points
}

func scale(axis *plot.Axis, log bool) {
	if axis.Min > axis.Max {
		axis.Min, axis.Max = 1, 1
	}
	if size := max(math.Abs(axis.Min), math.Abs(axis.Max)); !log && axis.Max-axis.Min <= 1e-9*size {
		axis.Min, axis.Max = axis.Min-max(size/10, 0.1), axis.Max+max(size/10, 0.1)
	}
	if log {
		if axis.Max < 10*axis.Min {
			axis.Min, axis.Max = axis.Min/3.2, axis.Max*3.2
		}
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(decades)
	}
}

// decades labels about six powers of ten, however many the axis spans.
func decades(low, high float64) (ticks []plot.Tick) {
	first, last := int(math.Ceil(math.Log10(low))), int(math.Floor(math.Log10(high)))
	stride := (last-first)/7 + 1
	for n := first; n <= last; n++ {
		if n%stride == 0 {
			ticks = append(ticks, plot.Tick{Value: math.Pow10(n), Label: fmt.Sprint("1e", n)})
		}
	}
	return ticks
}
