package commands

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/cmd/internal/figure"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/numeric"
)

// orbitPoint is all that a run knows after a step. The energy is NaN for a system that has none.
type orbitPoint struct {
	time                float64
	state               numeric.State
	energy, rate, sigma float64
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
	// processed is the stepper again, if its scheme has a processor.
	processed *numeric.Integrator
	// trace, if set, takes the rows for a plot.
	trace *figure.Trace
	// modified, if set, gives H̃. It is a column if writesModified, and the energies take it for a plot.
	modified       func(z []float64) float64
	writesModified bool
	energies       figure.Trace
}

// follow takes the steps, and writes each row as soon as it is known to be valid.
func (o *orbit) follow(ctx context.Context, w io.Writer) {
	columns, start := o.layout.columns(), o.at.time
	phase := work.BeginSteps(ctx, "running", float64(o.steps))
	counter, rows := phase.Counter(ctx, float64(o.steps)), 1+math.Ceil(float64(o.steps)/float64(o.every))
	plain, isPlain := o.layout.(plainOrbit) // one of whose coordinates may be called H
	hasEnergy := !isPlain || plain.hasEnergy
	if o.writesModified {
		columns = append(columns, "Htilde")
	}
	var sigma dd.Number // a plain sum would lose digits over a long run
	var values []float64
	var row []byte
	for n := 0; ; {
		o.at.time, o.at.sigma = start+float64(n)*o.step, sigma.Hi
		o.at.energy, o.at.rate = o.stepper.Hamiltonian(&o.at.state)
		if hasEnergy && !program.IsFinite(o.at.energy) {
			o.raiseInfinite(n)
		}
		if n == 0 {
			fault.Must(io.WriteString(w, strings.Join(columns, ",")+"\n"))
		}
		values = o.record(values[:0])
		row = writeRow(w, row, values)
		if n == o.steps {
			return
		}
		phase.ExpectOutput(rows * float64(len(row)))
		steps := min(o.every, o.steps-n)
		sigma = o.advance(steps, sigma, counter)
		n += steps
	}
}

// advance takes the steps between two rows, and adds to σ. A step may take a few nanoseconds, so it does little else.
func (o *orbit) advance(steps int, sigma dd.Number, counter *work.Counter) dd.Number {
	const batch = 1024 // steps, beside which leaving the processed coordinates costs little
	for ; o.processed != nil && steps > 0; steps -= batch {
		sigma = sigma.Add(dd.Of(fault.Must(o.processed.Steps(&o.at.state, min(steps, batch)))))
		counter.Add(min(steps, batch))
	}
	for range steps {
		part, err := o.stepper.Step(&o.at.state)
		if err != nil {
			fault.Raise(err)
		}
		if part != 0 {
			sigma = sigma.Add(dd.Of(part))
		}
		counter.Add(1)
	}
	return sigma
}

// record gives the current point to the plots, and appends its row to the values.
func (o *orbit) record(values []float64) []float64 {
	values = o.layout.appendRow(values, o.at)
	if o.trace != nil {
		o.trace.Add(append(values, o.at.rate)...)
	}
	if o.modified != nil {
		kept := o.modified(flow.State[float64](o.at.state).Flat())
		o.energies.Add(o.at.time, o.at.sigma, o.at.energy, kept)
		if o.writesModified {
			if !program.IsFinite(kept) {
				fault.Raisef("Htilde is not finite at t = %g: it needs second derivatives of the terms, "+
					"and one has no value here; leave out --modified", o.at.time)
			}
			values = append(values, kept)
		}
	}
	return values
}

func (o *orbit) raiseInfinite(step int) {
	if step > 0 {
		cause := errors.New("the Hamiltonian is no longer finite: the orbit has blown up or left the domain of a term")
		fault.Raise(&flow.Failure{Step: step, Cause: cause})
	}
	_, err := o.stepper.Step(&o.at.state) // the first step usually knows the cause better
	fault.Raise(errors.Join(errors.New("the Hamiltonian is not finite at the start"), err))
}

// writeRow writes one line of CSV, and returns its buffer for the next.
func writeRow(w io.Writer, row []byte, values []float64) []byte {
	row = row[:0]
	for _, v := range values {
		row = append(strconv.AppendFloat(row, v, 'g', -1, 64), ',')
	}
	row[len(row)-1] = '\n'
	fault.Must(w.Write(row))
	return row
}

// errorPanel draws how far H and H̃ are from their start, up to the factor e^(−σ).
func (o *orbit) errorPanel() figure.Panel {
	const sigmaColumn, energyColumn = 1, 2 // H̃ follows H
	panel := figure.Panel{Title: "Errors of H and of the modified H", XLabel: "t", YLabel: "relative error", LogY: true}
	for i, label := range []string{"H", "modified H"} {
		line := o.energies.Line(label, timeColumn, energyColumn+i)
		sigma := o.energies.Line("", timeColumn, sigmaColumn).Y
		first := line.Y[0]
		for n, value := range line.Y {
			line.Y[n] = math.Abs(value-first*math.Exp(-sigma[n])) / cmp.Or(math.Abs(first), 1)
		}
		panel.Lines = append(panel.Lines, line)
	}
	return panel
}
