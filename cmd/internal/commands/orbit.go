package commands

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/cmd/internal/figure"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/numeric"
)

// orbitPoint is all that a run knows after a step. The energy is NaN for a system that has none.
type orbitPoint struct {
	time                float64
	state               numeric.State
	energy, rate, sigma float64
}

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
	action := len(o.names)
	size, envelope := trace.Line("|H|", 0, action+1), trace.Line("envelope |H(0)| exp(−σ)", 0, action+2)
	for i := range size.Y {
		size.Y[i] = math.Abs(size.Y[i])
		envelope.Y[i] = size.Y[0] * math.Exp(-envelope.Y[i])
	}
	return []figure.Panel{
		o.paths(trace),
		{Title: "Hamiltonian", XLabel: "t", YLabel: "|H|", LogY: true, Lines: []figure.Line{size, envelope.Dash()}},
		{Title: "Action and conformal rate", XLabel: "t", YLabel: "value", Lines: []figure.Line{trace.Line("s", 0, action), trace.Line("∂H/∂s", 0, action+3)}},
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
	for i := 0; i < o.particles; i += (o.particles + mostPaths - 1) / mostPaths {
		line := trace.Line(strconv.Itoa(i+1), 1+i*width, 2+i*width)
		if width == 1 {
			line, panel.XLabel, panel.YLabel = trace.Line(line.Label, 0, 1+i), "t", "position"
		}
		panel.Lines = append(panel.Lines, line)
	}
	return panel
}

// errorPanel draws how far H and H̃ are from their start, up to the factor e^(−σ).
func (o *orbit) errorPanel() figure.Panel {
	panel := figure.Panel{Title: "Errors of H and of the modified H", XLabel: "t", YLabel: "relative error", LogY: true}
	for i, label := range []string{"H", "modified H"} {
		line, sigma := o.energies.Line(label, 0, 2+i), o.energies.Line("", 0, 1).Y
		first := line.Y[0]
		for n, value := range line.Y {
			line.Y[n] = math.Abs(value-first*math.Exp(-sigma[n])) / cmp.Or(math.Abs(first), 1)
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
		panels[0].Lines = append(panels[0].Lines, trace.Line(name, 0, i+1))
	}
	if len(names) > 1 {
		panels = append(panels, figure.Orbit(trace.Line("", 1, 2), names[0], names[1]))
	}
	if o.hasEnergy {
		panels = append(panels, figure.Panel{Title: "Hamiltonian", XLabel: "t", YLabel: "H", Lines: []figure.Line{trace.Line("", 0, len(names)+1)}})
	}
	return panels
}

// stepper is what a run needs of an integrator.
type stepper interface {
	Step(z *numeric.State) (sigma float64, err error)
	Hamiltonian(z *numeric.State) (value, rate float64)
}

// orbit is a run that is ready to start.
type orbit struct {
	layout       orbitLayout
	stepper      stepper
	at           orbitPoint
	step         float64
	steps, every int
	// trace, if set, takes the rows for a plot.
	trace *figure.Trace
	// modified, if set, gives H̃. It is a column if writesModified, and the energies take it for a plot.
	modified       func(z []float64) float64
	writesModified bool
	energies       figure.Trace
}

// follow takes the steps, and writes each row as soon as it is known to be valid.
func (o *orbit) follow(ctx context.Context, w io.Writer) {
	columns, start, phase := o.layout.columns(), o.at.time, work.Begin(ctx, "running", o.steps)
	hasEnergy := slices.Contains(columns[len(o.at.state.X):], "H")
	if o.writesModified {
		columns = append(columns, "Htilde")
	}
	var sigma dd.Number // a plain sum would lose digits over a long run
	var values []float64
	var row []byte
	for n := 0; n <= o.steps; n++ {
		if n > 0 {
			sigma = sigma.Add(dd.Of(fault.Must(o.stepper.Step(&o.at.state))))
			phase.Add(1)
		}
		if n%1024 == 0 || len(columns) > 100 {
			fault.Check(ctx.Err())
		}
		if n%o.every != 0 && n != o.steps {
			continue
		}
		o.at.time, o.at.sigma = start+float64(n)*o.step, sigma.Hi
		o.at.energy, o.at.rate = o.stepper.Hamiltonian(&o.at.state)
		if hasEnergy && !program.IsFinite(o.at.energy) {
			o.raiseInfinite(n)
		}
		if n == 0 {
			fault.Must(io.WriteString(w, strings.Join(columns, ",")+"\n"))
		}
		values = o.layout.appendRow(values[:0], o.at)
		if o.trace != nil {
			o.trace.Add(append(values, o.at.rate)...)
		}
		if o.modified != nil {
			kept := o.modified(flow.State[float64](o.at.state).Flat())
			o.energies.Add(o.at.time, o.at.sigma, o.at.energy, kept)
			if o.writesModified {
				values = append(values, kept)
			}
		}
		row = writeRow(w, row, values)
	}
}

func (o *orbit) raiseInfinite(step int) {
	if step > 0 {
		fault.Raise(&flow.Failure{Step: step, Cause: errors.New("the Hamiltonian is no longer finite: the orbit has blown up or left the domain of a term")})
	}
	_, err := o.stepper.Step(&o.at.state) // the first step usually knows the cause better
	fault.Raise(errors.Join(errors.New("the Hamiltonian is not finite at the start"), err))
}

func writeRow(w io.Writer, row []byte, values []float64) []byte {
	row = row[:0]
	for _, v := range values {
		row = append(strconv.AppendFloat(row, v, 'g', -1, 64), ',')
	}
	row[len(row)-1] = '\n'
	fault.Must(w.Write(row))
	return row
}
