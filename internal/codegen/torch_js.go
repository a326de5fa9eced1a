package codegen

import (
	"io"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Torch is left out of the page: with text/template the linker keeps every method of every type.
func Torch(io.Writer, string, []scheme.Stage, map[string]float64, string) {
	fault.Raisef("the export to PyTorch needs the command line")
}
