package commands

import (
	"cmp"
	"fmt"
	"math"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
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
	flags.StringVar(&r.t0, "t0", "", "the start of t, a `NUMBER` (default 1 for a scheme whose terms hold t, else 0)")
	flags.StringVar(&r.plot, "plot", "", "draw a plot in `FILE`: .svg, .png or .pdf")
	return r
}

// The run for which nothing else is given.
const defaultStep, defaultSteps = "0.1", 100

// schedule finds the step and the number of steps from any two of --step, --steps and --time.
func (r *runFlags) schedule() (step float64, steps int) {
	step, steps = r.console.number("step", cmp.Or(r.step, defaultStep)), r.steps
	if !r.given("steps") {
		steps = defaultSteps
	}
	if step == 0 || steps < 0 {
		fault.Raisef("the step cannot be 0, nor the number of steps negative")
	}
	if !r.given("time") {
		return step, steps
	}
	time := r.console.number("time", r.time)
	if !r.given("step") && r.given("steps") && steps > 0 && time != 0 {
		return time / float64(steps), steps
	}
	const (
		roundOff   = 1e-12 // a quotient this little above a whole number takes no further step
		noticeable = 1e-9  // a run that is longer by this share does not last the time
	)
	exact := time / step
	whole := math.Ceil(exact * (1 - roundOff))
	overshoots := whole-exact > noticeable*whole
	switch {
	case !(0 <= exact && exact < limit.Steps):
		fault.Raisef("--time %v cannot be reached with steps of %v", time, step)
	case r.given("steps") && (int(whole) != steps || overshoots):
		fault.Raisef("%d steps of %v do not make the time %v; give two of --step, --steps and --time",
			steps, step, time)
	case overshoots:
		r.console.warn(fmt.Sprintf("the time is no multiple of the step, so the run lasts %.12g", whole*step))
	}
	return step, int(whole)
}
