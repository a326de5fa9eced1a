package figure

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// newCanvas knows only SVG, which is all that the page asks for. The other formats would add to its size.
func newCanvas(width, height vg.Length, _ string) vg.CanvasWriterTo { return vgsvg.New(width, height) }
