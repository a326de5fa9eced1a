package commands

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/cli/figure"
	"github.com/bchcalc/bchcalc/internal/cli/report"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/numeric"
)

const shearUsage = "advance this `TERM` by the incoming-point shear, which is not a contact map"

func (a *app) runCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "run [SCHEME]",
		Short: "Run a splitting, and write its orbit as CSV",
		Long:  "Run a splitting, and write its orbit as CSV. The defaults are 100 steps of 0.1 from x = 1, p = 0, s = 0.",
		Example: `  bchcalc run strang --potential 'x^2/2' --damping '0.5*s' --x0 1 --step 0.1 --time 20
  bchcalc run yoshida4 --potential 'x^4/4' --damping '3*s/t' --plot orbit.png --output orbit.csv`,
		Args: takes(0, 1, "one scheme"),
	}
	r := a.newProblemFlags(command).withKinds().withRun()
	shear := command.Flags().StringSlice("shear", nil, shearUsage)
	versus := command.Flags().StringArray("versus", nil, "also plot H for this other damping `EXPR`; may be repeated")

	command.RunE = a.action(func(w io.Writer, args []string) {
		draw, setup := a.plotter(r.plot), r.setup(args)
		if *versus != nil && (r.plot == "" || r.given("term", "hamiltonian") || !r.isContact()) {
			fault.Raisef("--versus needs --plot, and the terms K, V and D")
		}
		if setup.Defaults != nil {
			a.console.note("running with the defaults " + strings.Join(setup.Defaults, "; ") + " (--set chooses others)")
		}
		if !r.isContact() {
			panels := r.followPlain(setup, *shear, w)
			draw(func() []figure.Panel { return panels })
			return
		}
		coordinates := setup.System.Coordinates()
		if setup.System.Space().Lifted {
			coordinates = slices.Delete(coordinates, setup.System.Space().Dim, setup.System.Space().Dim+1)
		}
		trace := r.follow(setup, *shear, w, "t,"+strings.Join(coordinates, ",")+",H,sigma\n")
		draw(func() []figure.Panel {
			panels := orbitPanels(trace, coordinates)
			for _, damping := range *versus {
				r.damping = damping
				panels[1].Lines = append(panels[1].Lines, r.follow(r.setup(args), *shear, io.Discard, "").Line("D = "+r.text(damping), traceTime, traceH))
			}
			return panels
		})
	})
	return command
}

// The columns of the trace of a run.
const (
	traceTime = iota
	traceH
	traceEnvelope
	traceRate
	traceS
	traceFirst
	traceSecond
)

func orbitPanels(trace *figure.Trace, coordinates []string) []figure.Panel {
	return []figure.Panel{
		figure.Orbit(trace.Line("", traceFirst, traceSecond), coordinates[0], coordinates[1]),
		{Title: "Hamiltonian", XLabel: "t", YLabel: "|H|", LogY: true, Lines: []figure.Line{
			trace.Line("|H|", traceTime, traceH), trace.Line("envelope |H(0)| exp(−σ)", traceTime, traceEnvelope).Dash(),
		}},
		{Title: "Action and conformal rate", XLabel: "t", YLabel: "value", Lines: []figure.Line{trace.Line("s", traceTime, traceS), trace.Line("∂H/∂s", traceTime, traceRate)}},
	}
}

// integrator notes each term that has no closed form.
func (r *runFlags) integrator(setup report.Setup, step float64, shear []string) *numeric.Integrator {
	integrator := fault.Must(numeric.New(setup.System, setup.Scheme, step, shear...))
	for _, name := range setup.System.Names() {
		if method := integrator.Method(name); method == flow.Extrapolated || method == flow.Shear {
			r.console.note(name + ": " + method)
		}
	}
	return integrator
}

// follow takes the steps, and writes each row as soon as it is known to be valid.
func (r *runFlags) follow(setup report.Setup, shear []string, w io.Writer, header string) *figure.Trace {
	space := setup.System.Space()
	step, steps := r.schedule()
	z, start := r.start(setup.System)
	integrator := r.integrator(setup, step, shear)
	first, _ := integrator.Hamiltonian(&z)
	if !program.IsFinite(first) {
		// The first step usually knows the cause better.
		_, err := integrator.Step(&z)
		fault.Raise(errors.Join(errors.New("the Hamiltonian is not finite at the start"), err))
	}
	fault.Must(io.WriteString(w, header))

	trace, phase := new(figure.Trace), work.Begin(r.ctx, "running", steps)
	var sigma dd.Number // a plain sum would lose digits over a long run
	var values []float64
	var row []byte
	for n := 0; n <= steps; n++ {
		if n > 0 {
			sigma = sigma.Add(dd.Of(fault.Must(integrator.Step(&z))))
		}
		h, rate := integrator.Hamiltonian(&z)
		if !program.IsFinite(h) {
			fault.Raise(&flow.Failure{Step: n, Cause: errors.New("the Hamiltonian is no longer finite: the orbit has blown up or left the domain of a term")})
		}
		values = append(append(append(append(values[:0], start+float64(n)*step), z.X[:space.Dim]...), z.P...), z.S, h, sigma.Hi)
		if r.plot != "" {
			trace.Add(values[0], math.Abs(h), math.Abs(first)*math.Exp(-sigma.Hi), rate, z.S, values[1], values[2])
		}
		row = writeRow(w, row, values)
		fault.Check(r.ctx.Err())
		phase.Add(1)
	}
	return trace
}
