package commands

import (
	"math"
	"slices"
	"strconv"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/cmd/internal/figure"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
)

// timeColumn is where every row and trace has its time.
const timeColumn = 0

// orbitLayout says what a run of one kind writes and draws.
type orbitLayout interface {
	columns() []string
	// appendRow appends the values of those columns.
	appendRow(row []float64, at orbitPoint) []float64
	// panels draws a trace of such rows, each followed by the conformal rate.
	panels(trace *figure.Trace) []figure.Panel
}

// contactOrbit has the time, the positions, the momenta, s, H and σ.
type contactOrbit struct {
	names          []string
	dim, particles int
}

func newContactOrbit(system *bracket.System) orbitLayout {
	o := contactOrbit{system.Coordinates(), system.Space().Dim, system.Particles()}
	if system.Space().Lifted {
		o.names = slices.Delete(o.names, o.dim, o.dim+1)
	}
	return o
}

func (o contactOrbit) columns() []string {
	return slices.Concat([]string{"t"}, o.names, []string{"H", "sigma"})
}

func (o contactOrbit) appendRow(row []float64, at orbitPoint) []float64 {
	row = append(append(row, at.time), at.state.X[:o.dim]...)
	return append(append(row, at.state.P...), at.state.S, at.energy, at.sigma)
}

func (o contactOrbit) panels(trace *figure.Trace) []figure.Panel {
	// The columns of the trace. The action s is the last of the names, which follow the time.
	action := len(o.names)
	energy, sigma, rate := action+1, action+2, action+3
	size := trace.Line("|H|", timeColumn, energy)
	envelope := trace.Line("envelope |H(0)| exp(−σ)", timeColumn, sigma)
	for i := range size.Y {
		size.Y[i] = math.Abs(size.Y[i])
		envelope.Y[i] = size.Y[0] * math.Exp(-envelope.Y[i])
	}
	actionAndRate := []figure.Line{trace.Line("s", timeColumn, action), trace.Line("∂H/∂s", timeColumn, rate)}
	return []figure.Panel{
		o.paths(trace),
		{Title: "Hamiltonian", XLabel: "t", YLabel: "|H|", LogY: true, Lines: []figure.Line{size, envelope.Dash()}},
		{Title: "Action and conformal rate", XLabel: "t", YLabel: "value", Lines: actionAndRate},
	}
}

// paths draws the orbit or, for particles, the path of each: in a plane, or on a line against the time.
func (o contactOrbit) paths(trace *figure.Trace) figure.Panel {
	const mostPaths = 12
	if o.particles == 0 {
		return figure.Orbit(trace.Line("", 1, 2), o.names[0], o.names[1])
	}
	width := o.dim / o.particles
	panel := figure.Panel{Title: "Paths of the particles", XLabel: "first component", YLabel: "second component"}
	stride := (o.particles + mostPaths - 1) / mostPaths
	for i := 0; i < o.particles; i += stride {
		label, first := strconv.Itoa(i+1), 1+i*width
		line := trace.Line(label, first, first+1)
		if width == 1 {
			line = trace.Line(label, timeColumn, first)
			panel.XLabel, panel.YLabel = "t", "position"
		}
		panel.Lines = append(panel.Lines, line)
	}
	return panel
}

// plainOrbit has the time, the other coordinates, and H if there is one.
type plainOrbit struct {
	names     []string
	hasEnergy bool
}

func newPlainOrbit(system *bracket.System) orbitLayout {
	_, hasEnergy := splitting.StructureOf(system).(structure.Hamiltonian)
	return plainOrbit{system.Coordinates(), hasEnergy}
}

func (o plainOrbit) moving() []string {
	return slices.DeleteFunc(slices.Clone(o.names), func(name string) bool { return name == "t" })
}

func (o plainOrbit) columns() []string {
	columns := append([]string{"t"}, o.moving()...)
	if o.hasEnergy {
		return append(columns, "H")
	}
	return columns
}

func (o plainOrbit) appendRow(row []float64, at orbitPoint) []float64 {
	clock := len(row)
	row = append(row, at.time)
	for i, name := range o.names {
		if name == "t" {
			row[clock] = at.state.X[i]
		} else {
			row = append(row, at.state.X[i])
		}
	}
	if o.hasEnergy {
		return append(row, at.energy)
	}
	return row
}

func (o plainOrbit) panels(trace *figure.Trace) []figure.Panel {
	const mostLines = 6
	names, panels := o.moving(), []figure.Panel{{Title: "Coordinates", XLabel: "t", YLabel: "value"}}
	for i, name := range names[:min(len(names), mostLines)] {
		panels[0].Lines = append(panels[0].Lines, trace.Line(name, timeColumn, i+1))
	}
	if len(names) > 1 {
		panels = append(panels, figure.Orbit(trace.Line("", 1, 2), names[0], names[1]))
	}
	if o.hasEnergy {
		energy := []figure.Line{trace.Line("", timeColumn, len(names)+1)}
		panels = append(panels, figure.Panel{Title: "Hamiltonian", XLabel: "t", YLabel: "H", Lines: energy})
	}
	return panels
}
