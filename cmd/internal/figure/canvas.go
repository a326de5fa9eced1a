//go:build !js

package figure

import (
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

func newCanvas(width, height vg.Length, format string) vg.CanvasWriterTo {
	if format == "png" {
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(220))}
	}
	// A PDF would otherwise hold the time at which it was made.
	fpdf.SetDefaultCreationDate(time.Unix(0, 0).UTC())
	fpdf.SetDefaultModificationDate(time.Unix(0, 0).UTC())
	fpdf.SetDefaultCatalogSort(true)
	return fault.Must(draw.NewFormattedCanvas(width, height, format))
}
