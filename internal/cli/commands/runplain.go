package commands

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/cli/figure"
	"github.com/bchcalc/bchcalc/internal/cli/report"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
)

// followPlain runs a field or a Poisson system, and returns the panels of its plot.
func (r *runFlags) followPlain(setup report.Setup, shear []string, w io.Writer) []figure.Panel {
	step, steps := r.schedule()
	integrator := r.integrator(setup, step, shear)
	z, start := r.start(setup.System)
	names, hasEnergy := setup.System.Coordinates(), splitting.StructureOf(setup.System).Traits().IsFunction()
	columns := append([]string{"t"}, slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "t" })...)
	moving := len(columns) - 1
	if hasEnergy {
		columns = append(columns, "H")
	}
	fault.Must(io.WriteString(w, strings.Join(columns, ",")+"\n"))

	trace, phase := new(figure.Trace), work.Begin(r.ctx, "running", steps)
	var values []float64
	var row []byte
	for n := 0; n <= steps; n++ {
		if n > 0 {
			fault.Must(integrator.Step(&z))
		}
		values = append(values[:0], start+float64(n)*step)
		for i, name := range names {
			if name == "t" {
				values[0] = z.X[i]
			} else {
				values = append(values, z.X[i])
			}
		}
		if hasEnergy {
			h, _ := integrator.Hamiltonian(&z)
			if !program.IsFinite(h) {
				fault.Raise(&flow.Failure{Step: n, Cause: errors.New("the Hamiltonian is not finite: the orbit has blown up or is outside the domain of a term")})
			}
			values = append(values, h)
		}
		trace.Add(values...)
		row = writeRow(w, row, values)
		fault.Check(r.ctx.Err())
		phase.Add(1)
	}

	const mostLines = 6
	panels := []figure.Panel{{Title: "Coordinates", XLabel: "t", YLabel: "value"}}
	for i := 1; i <= min(moving, mostLines); i++ {
		panels[0].Lines = append(panels[0].Lines, trace.Line(columns[i], 0, i))
	}
	if moving > 1 {
		panels = append(panels, figure.Orbit(trace.Line("", 1, 2), columns[1], columns[2]))
	}
	if hasEnergy {
		panels = append(panels, figure.Panel{Title: "Hamiltonian", XLabel: "t", YLabel: "H", Lines: []figure.Line{trace.Line("", 0, moving+1)}})
	}
	return panels
}
