package figure

import (
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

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
	Dashed bool // a thin black guide
	Marked bool
}

// Panel is one pair of axes.
type Panel struct {
	Title, XLabel, YLabel string
	LogX, LogY            bool
	Lines                 []Line
	// Under is drawn before the lines.
	Under []plot.Plotter
}

// Format returns the format that a file's name asks for.
func Format(path string) (string, error) {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	if !slices.Contains([]string{"svg", "png", "pdf"}, format) {
		return "", fmt.Errorf("the name of a plot must end in .svg, .png or .pdf, and %q does not", path)
	}
	return format, nil
}

var (
	// palette is Okabe and Ito's, which stays distinct for colour-blind readers.
	// The symbols do so in black and white.
	palette = []color.RGBA{
		{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255},
		{230, 159, 0, 255}, {86, 180, 233, 255}, {60, 60, 60, 255},
	}
	symbols = []draw.GlyphDrawer{
		draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.CrossGlyph{},
		draw.RingGlyph{}, draw.SquareGlyph{}, draw.TriangleGlyph{}, draw.PlusGlyph{},
	}
)

const legendRow = 14 * vg.Length(1)

// Draw writes the panels side by side, each with its legend below.
func Draw(w io.Writer, format string, panels ...Panel) {
	panelWidth := 4.4 * vg.Inch
	if len(panels) == 1 {
		panelWidth = 6.5 * vg.Inch
	}
	plots, entries, rows := make([]*plot.Plot, len(panels)), make([][]entry, len(panels)), 0
	for i, panel := range panels {
		plots[i], entries[i] = panel.plot()
		rows = max(rows, (len(entries[i])+1)/2)
	}
	strip := vg.Length(rows) * legendRow
	width, height := vg.Length(len(panels))*panelWidth, 3.9*vg.Inch+strip
	canvas := newCanvas(width, height, format)
	whole := draw.New(canvas)
	whole.FillPolygon(color.White, []vg.Point{{}, {X: width}, {X: width, Y: height}, {Y: height}})
	tiles := draw.Tiles{
		Rows: 1, Cols: len(panels), PadX: 6 * vg.Millimeter,
		PadTop: 2 * vg.Millimeter, PadBottom: 2 * vg.Millimeter, PadLeft: vg.Millimeter, PadRight: 4 * vg.Millimeter,
	}
	for i, p := range plots {
		tile := tiles.At(whole, i, 0)
		p.Draw(draw.Crop(tile, 0, 0, strip+4, 0))
		for k, e := range entries[i] {
			legend := plot.NewLegend()
			legend.Left, legend.TextStyle.Font.Size = true, 10
			legend.Add(e.label, e.thumbnails...)
			column, row := vg.Length(k%2), vg.Length(k/2+1) // a legend has two columns
			legend.Draw(draw.Crop(tile, 30+column*(panelWidth-40)/2, 0, strip-row*legendRow, 0))
		}
	}
	fault.Must(canvas.WriteTo(w))
}

type entry struct {
	label      string
	thumbnails []plot.Thumbnailer
}

func (panel Panel) plot() (p *plot.Plot, entries []entry) {
	p = plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = panel.Title, panel.XLabel, panel.YLabel
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{232}, color.Gray{232}
	p.Add(grid)
	p.Add(panel.Under...)
	curves := len(slices.DeleteFunc(slices.Clone(panel.Lines), func(l Line) bool { return l.Dashed }))
	number := -1 // of the curve, for its colour and symbol; guides do not count
	for _, l := range panel.Lines {
		if !l.Dashed {
			number++
		}
		points := panel.visible(l)
		if len(points) == 0 {
			continue
		}
		line := fault.Must(plotter.NewLine(points))
		line.Color, line.Width = palette[max(0, number)%len(palette)], 1.3
		if l.Dashed {
			line.Color, line.Width, line.Dashes = color.Black, 0.7, []vg.Length{4, 3}
		}
		p.Add(line)
		thumbnails := []plot.Thumbnailer{line}
		if !l.Dashed && (l.Marked || curves > 1) {
			marks := fault.Must(plotter.NewScatter(spaced(points, number, l.Marked)))
			marks.Color, marks.Shape, marks.Radius = line.Color, symbols[number%len(symbols)], 2.6
			p.Add(marks)
			thumbnails = append(thumbnails, marks)
		}
		if l.Label != "" {
			entries = append(entries, entry{l.Label, thumbnails})
		}
	}
	scale(&p.X, panel.LogX)
	scale(&p.Y, panel.LogY)
	return p, entries
}

// spaced returns the points that get a symbol: all, or about eight, at other places for each curve.
func spaced(points plotter.XYs, number int, all bool) (chosen plotter.XYs) {
	stride := len(points)/8 + 1
	if all {
		stride = 1
	}
	for i := stride * (1 + 3*number%7) / 8; i < len(points); i += stride {
		chosen = append(chosen, points[i])
	}
	return chosen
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
