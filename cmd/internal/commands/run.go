package commands

import (
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/bchcalc/bchcalc/cmd/internal/figure"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/modified"
	"github.com/bchcalc/bchcalc/numeric"
)

const shearUsage = "advance this `TERM` by the incoming-point shear, which is not a contact map"

// orbitFlags are the flags of the command run.
type orbitFlags struct {
	*runFlags
	shear, versus []string
	every         int
	modified      bool
}

func (a *app) runCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "run [SCHEME]",
		Short: "Run a splitting and write its orbit as CSV, or write code that runs it",
		Long: `Run a splitting, and write its orbit as CSV. The defaults are 100 steps of 0.1 from x = 1, p = 0, s = 0.
With --format c, python or go, write a function that takes the steps; with qasm, the circuit of operators.`,
		Example: `  bchcalc run strang --potential 'x^2/2' --damping '0.5*s' --x0 1 --step 0.1 --time 20
  bchcalc run yoshida4 --potential 'x^4/4' --damping '3*s/t' --plot orbit.png --output orbit.csv
  bchcalc run bm4 --potential '1-cos(x)' --damping 'gamma*s' --format c`,
		Args: takes(0, 1, "one scheme"),
	}
	o := &orbitFlags{runFlags: a.newProblemFlags(command).withKinds().withRules().withImprovement().withRun().withNoise()}
	flags := command.Flags()
	flags.StringSliceVar(&o.shear, "shear", nil, shearUsage)
	flags.StringArrayVar(&o.versus, "versus", nil, "also plot H for this other damping `EXPR`; may be repeated")
	flags.IntVar(&o.every, "every", 1, "write only every `N`-th step, and the last")
	flags.BoolVar(&o.modified, "modified", false,
		"add the column Htilde, the modified Hamiltonian through its first correction")
	format := addFormat[report.Stepper](command)
	command.RunE = a.action(func(w io.Writer, args []string) {
		result := report.Stepper{Orbit: func(w io.Writer) { o.run(w, args) }}
		if format.value != "text" && format.value != "csv" {
			if o.given("plot", "versus", "every", "modified") {
				fault.Raisef("--plot, --versus, --every and --modified are for an orbit, not for code")
			}
			result = o.export(args)
		}
		report.Write(a.ctx, w, format.value, result)
	})
	return command
}

func (o *orbitFlags) run(w io.Writer, args []string) {
	if o.versus != nil && (o.plot == "" || o.given("term", "hamiltonian", "particles") || o.kind().flag != "") {
		fault.Raisef("--versus needs --plot, and the terms K, V and D")
	}
	draw := o.plotter(o.plot)
	m, defaults := o.concrete(args)
	o.noteDefaults(defaults)
	s, isScheme := m.(method.Scheme)
	if !isScheme {
		run := o.stateOrbit(m)
		run.follow(o.ctx, w)
		draw(func() []figure.Panel { return run.layout.panels(run.trace) })
		return
	}
	setup := setupOf(s, defaults)
	run := o.orbit(setup)
	o.watchModified(run, setup)
	run.follow(o.ctx, w)
	draw(func() []figure.Panel {
		panels := o.withRivals(run.layout.panels(run.trace), args)
		switch {
		case run.modified == nil:
			return panels
		case o.particles > 0:
			return []figure.Panel{panels[0], run.errorPanel()}
		}
		return append(panels, run.errorPanel())
	})
}

// stateStepper lets any method run as the integrator of a scheme does.
type stateStepper func(z []float64) error

func (step stateStepper) Step(z *numeric.State) (float64, error)      { return 0, step(z.X) }
func (stateStepper) Hamiltonian(*numeric.State) (value, rate float64) { return math.NaN(), math.NaN() }

// stateOrbit is the run of a rule or a tableau, which has only its state to write.
func (o *orbitFlags) stateOrbit(m method.Method) *orbit {
	if o.modified {
		fault.Raisef("--modified is for schemes")
	}
	run := o.newOrbit()
	stepper := fault.Must(m.Stepper(run.step, o.seed))
	run.layout, run.stepper = plainOrbit{names: stepper.State}, stateStepper(stepper.Step)
	run.at.state.X, run.at.time = o.stateStart(m)
	if tableau, ok := m.(method.Tableau); ok && tableau.System != nil {
		run.stepper = o.watched(stepper, tableau.System, run.step)
	}
	return run
}

func (o *orbitFlags) export(args []string) report.Stepper {
	if circuit := o.kind().circuit; circuit != nil && o.isScheme() {
		return circuit(o, args)
	}
	m, defaults := o.finished(args, method.Writable)
	o.noteDefaults(defaults)
	if s, ok := m.(method.Scheme); ok {
		if o.typed("particles") && o.typed("x0", "p0") { // code takes no start, but a misfit shows a missing --dim
			o.start(s.System)
		}
		s.Shear = o.shear
		if o.given("temperature") {
			s.Temperature = o.exactTemperature()
			o.warnOfBath(s.System, s.Scheme)
		}
		m = s
	}
	return report.Stepper{Source: m.Write}
}

// watchModified follows H̃ for its column, and for the plot.
// Only a plot of particles, or a quick one, waits for it unasked.
func (o *orbitFlags) watchModified(run *orbit, setup report.Setup) {
	const fewStages = 15
	stages := splitting.Bind(setup.System, setup.Scheme).Stages
	isQuick := len(stages) <= fewStages && slices.Contains(run.layout.columns(), "H")
	isPlainPlot := o.plot != "" && o.versus == nil && o.shear == nil
	if o.modified || isPlainPlot && (isQuick || o.particles > 0) {
		run.modified = fault.Must(modified.Compile(o.ctx, setup.System, setup.Scheme, run.step))
		run.writesModified = o.modified
	}
}

func (o *orbitFlags) newOrbit() *orbit {
	if o.every < 1 {
		fault.Raisef("--every must be at least 1, not %d", o.every)
	}
	run := &orbit{every: o.every}
	run.step, run.steps = o.schedule()
	if o.plot != "" {
		run.trace = new(figure.Trace)
	}
	return run
}

func (o *orbitFlags) orbit(setup report.Setup) *orbit {
	run := o.newOrbit()
	integrator := o.integrator(setup, run.step, o.shear)
	integrator.WatchEnergy(o.console.warn)
	run.stepper, run.layout = integrator, o.kind().orbit(setup.System)
	run.at.state, run.at.time = o.start(setup.System)
	if o.isImproved() {
		run.processed = integrator
	}
	return run
}

// withRivals adds H under each damping of --versus to its panel.
func (o *orbitFlags) withRivals(panels []figure.Panel, args []string) []figure.Panel {
	const energyPanel = 1
	for _, damping := range o.versus {
		o.damping = damping
		m, defaults := o.concrete(args)
		rival := o.orbit(setupOf(m.(method.Scheme), defaults))
		rival.follow(o.ctx, io.Discard)
		line := rival.layout.panels(rival.trace)[energyPanel].Lines[0]
		line.Label = "D = " + o.text(damping)
		panels[energyPanel].Lines = append(panels[energyPanel].Lines, line)
	}
	return panels
}

// integrator notes each term that has no closed form.
func (r *runFlags) integrator(setup report.Setup, step float64, shear []string) *numeric.Integrator {
	integrator := fault.Must(numeric.New(setup.System, setup.Scheme, step, shear...))
	if r.bodies != nil {
		integrator.NameBodies(r.bodies.Names...)
	}
	if r.given("temperature") {
		fault.Check(integrator.Heat(r.degrees(), r.seed))
		r.warnOfBath(setup.System, setup.Scheme)
	}
	for _, name := range setup.System.Names() {
		if method := integrator.Method(name); method == flow.Extrapolated || method == flow.Shear {
			r.console.note(name + ": " + method)
		}
	}
	return integrator
}
