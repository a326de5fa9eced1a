package commands

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/cli/report"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/verify"
)

// runFlags are the flags of the commands that take steps.
type runFlags struct {
	*problemFlags
	linearFlags
	step, time, x0, p0, s0, t0, plot string
	steps                            int
}

func (p *problemFlags) withRun() *runFlags {
	r, flags := &runFlags{problemFlags: p.withTerms().withScheme()}, p.command.Flags()
	flags.StringVar(&r.step, "step", "", "the step size `H`")
	flags.IntVar(&r.steps, "steps", 0, "the number `N` of steps")
	flags.StringVar(&r.time, "time", "", "the length `T` of the run")
	flags.StringVar(&r.x0, "x0", "", "the start of x, a comma `LIST` or @FILE")
	flags.StringVar(&r.p0, "p0", "", "the start of p, a comma `LIST` or @FILE")
	flags.StringVar(&r.s0, "s0", "", "the start of s, a `NUMBER`")
	flags.StringVar(&r.t0, "t0", "", "the start of t, a `NUMBER` (default 1 if a term holds t, else 0)")
	flags.StringVar(&r.plot, "plot", "", "draw a plot in `FILE`: .svg, .png or .pdf")
	return r
}

// number evaluates the value of a flag, which may be an expression such as pi/10.
func number(flag, text string) (value float64) {
	reader.Labelled("--"+flag, func() {
		var ok bool
		value, ok = rounding.Value(bridge.Poly(fault.Must(algebra.Parse(text))))
		if !ok || !program.IsFinite(value) {
			fault.Place{Source: text, End: len(text)}.Raisef("this is not a finite number")
		}
	})
	return value
}

// setup reads a system that can be run: it has a dimension, and defaults for whatever is unset.
func (r *runFlags) setup(args []string) report.Setup {
	s := r.readScheme(args)
	dim := r.kind().dimension(r, s)
	setup := report.Setup{Scheme: s, System: r.readSystem(s, dim)}
	setup.Defaults = fault.Must(verify.Defaults(setup.System, s))
	if setup.Defaults != nil {
		setup.Scheme = r.readScheme(args, setup.Defaults...)
		setup.System = r.readSystem(setup.Scheme, dim, setup.Defaults...)
	}
	r.bind(setup.System, setup.Scheme, args)
	return setup
}

func (r *runFlags) noteDefaults(setup report.Setup) {
	if setup.Defaults != nil {
		r.console.note("running with the defaults " + strings.Join(setup.Defaults, "; ") + " (--set chooses others)")
	}
}

// start returns the initial state, and its time.
func (r *runFlags) start(system *bracket.System) (numeric.State, float64) {
	return r.kind().start(r, system)
}

// contactStart is by default x = 1, p = 0, s = 0.
func (r *runFlags) contactStart(system *bracket.System) (z numeric.State, time float64) {
	space := system.Space()
	if space.Lifted {
		time = 1
	}
	if r.given("t0") {
		time = number("t0", r.t0)
	}
	vector := func(flag, text string, usual, lifted float64) []float64 {
		values := slices.Repeat([]float64{usual}, space.Dim)
		if r.given(flag) {
			values = r.numbersFor(flag, text, space.Dim)
		}
		if space.Lifted && len(values) == space.Dim {
			return append(values, lifted)
		}
		if len(values) != len(space.Coordinates())/2 || space.Lifted && flag == "x0" && r.given("t0") {
			fault.Raisef("--%s has %d components, and the system has dimension %d", flag, len(values), space.Dim)
		}
		return values
	}
	z = numeric.State{X: vector("x0", r.x0, 1, time), P: vector("p0", r.p0, 0, 0), S: number("s0", cmp.Or(r.s0, "0"))}
	if space.Lifted {
		time = z.X[space.Dim]
	}
	return z, time
}

// schedule finds the step and the number of steps from any two of --step, --steps and --time.
func (r *runFlags) schedule() (step float64, steps int) {
	step, steps = number("step", cmp.Or(r.step, "0.1")), r.steps
	if !r.given("steps") {
		steps = 100
	}
	if step == 0 || steps < 0 {
		fault.Raisef("the step cannot be 0, nor the number of steps negative")
	}
	if !r.given("time") {
		return step, steps
	}
	time := number("time", r.time)
	if !r.given("step") && r.given("steps") && steps > 0 && time != 0 {
		return time / float64(steps), steps
	}
	exact := time / step
	whole := math.Ceil(exact * (1 - 1e-12))
	switch {
	case !(0 <= exact && exact < 1e15):
		fault.Raisef("--time %v cannot be reached with steps of %v", time, step)
	case r.given("steps") && (int(whole) != steps || whole-exact > 1e-9*whole):
		fault.Raisef("%d steps of %v do not make the time %v; give two of --step, --steps and --time", steps, step, time)
	case whole-exact > 1e-9*whole:
		r.console.warn(fmt.Sprintf("the time is no multiple of the step, so the run lasts %.12g", whole*step))
	}
	return step, int(whole)
}

// contactDimension is the length of the start wherever the terms allow it, and else the one that they imply.
func (r *runFlags) contactDimension(s scheme.Scheme) int {
	if r.given("dim", "particles") {
		return r.dim
	}
	implied, length := r.readSystem(s, 0).Space(), 0
	if r.given("x0") {
		length = len(r.numbers("x0", r.x0))
	} else if r.given("p0") {
		length = len(r.numbers("p0", r.p0))
	}
	endsWithTime := implied.Lifted && length == implied.Dim+1
	switch {
	case implied.Dim == 0:
		return max(1, length)
	case length <= implied.Dim || endsWithTime || fault.Try(func() { r.readSystem(s, length) }) != nil:
		return implied.Dim
	}
	return length
}
