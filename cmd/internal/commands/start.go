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
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/numeric"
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

// runnable reads the method in the dimension of its start.
func (r *runFlags) runnable(args []string) method.Method {
	dimension := func(s scheme.Scheme) int { return r.kind().dimension(r, s) }
	m := r.readMethod(args, dimension)
	// Without --p0, a tableau's --x0 is its whole state.
	if tableau, ok := m.(method.Tableau); ok && tableau.System != nil && r.given("x0") && r.given("p0") {
		if dim := len(r.numbers("x0", r.x0)); dim != m.Dim() && dim == len(r.numbers("p0", r.p0)) {
			return r.tableauMethod(r.tableau, dim)
		}
	}
	return m
}

// concrete reads a method that can be run: it has a dimension, and defaults for whatever is unset.
func (r *runFlags) concrete(args []string) (m method.Method, defaults []string) {
	return r.completed(r.runnable(args), args, method.Concrete)
}

// completed gives a method its defaults, and then warns of what is probably a slip in a scheme.
func (r *runFlags) completed(m method.Method, args []string, complete func(method.Method) (method.Method, []string, error)) (method.Method, []string) {
	m, defaults, err := complete(m)
	fault.Check(err)
	if s, ok := m.(method.Scheme); ok {
		r.bind(s.System, s.Scheme, args)
	}
	return m, defaults
}

// setup is concrete for a command that takes only a scheme, or takes other methods beside it.
func (r *runFlags) setup(args []string) report.Setup {
	s := r.readScheme(args)
	m, defaults := r.completed(method.Scheme{System: r.readSystem(s, r.kind().dimension(r, s)), Scheme: s}, args, method.Concrete)
	return setupOf(m.(method.Scheme), defaults)
}

func setupOf(s method.Scheme, defaults []string) report.Setup {
	return report.Setup{Scheme: s.Scheme, System: s.System, Defaults: defaults}
}

func (r *runFlags) noteDefaults(defaults []string) {
	if defaults != nil {
		r.console.note("running with the defaults " + strings.Join(defaults, "; ") + " (--set chooses others)")
	}
}

// stateStart returns the start of a rule or a tableau, in the order of its state, and the time.
// That is --x0 and then --p0. What they leave out is 0, and by default the first variable is 1.
func (r *runFlags) stateStart(m method.Method) (start []float64, time float64) {
	names := ruleOf(m).State()
	if tableau, ok := m.(method.Tableau); ok && r.startsAsScheme(tableau) {
		z, time := r.contactStart(tableau.System)
		return flow.State[float64](z).Flat()[:len(names)], time
	}
	if r.given("s0") {
		fault.Raisef("--s0 is for the action of a contact system; the start of %s is --x0", strings.Join(names, ", "))
	}
	start, time = slices.Repeat([]float64{1}, m.Dim()), number("t0", cmp.Or(r.t0, "0"))
	if r.given("x0") {
		start = r.numbersFor("x0", r.x0, len(names))
	}
	if r.given("p0") {
		start = append(start, r.numbers("p0", r.p0)...)
	}
	if len(start) > len(names) {
		fault.Raisef("the start has %d numbers, and the state is %s", len(start), strings.Join(names, ", "))
	}
	clock, given := slices.Index(names, "t"), len(start)
	missing := slices.DeleteFunc(slices.Clone(names[given:]), func(name string) bool { return name == "t" })
	if len(missing) > 0 && r.given("x0") {
		r.console.note("the start leaves out " + strings.Join(missing, ", ") + ", so that starts at 0")
	}
	start = append(start, make([]float64, len(names)-given)...)
	if clock >= given {
		start[clock] = time
	} else if clock >= 0 && r.given("t0") && start[clock] != time {
		fault.Raisef("--x0 and --t0 give different times")
	}
	return start, time
}

// startsAsScheme reports whether the flags give a tableau the positions and the momenta of a contact system apart.
func (r *runFlags) startsAsScheme(t method.Tableau) bool {
	if t.System == nil || r.kind().flag != "" {
		return false
	}
	dim := t.System.Space().Dim
	fits := func(flag, text string) bool { return !r.given(flag) || len(r.numbersFor(flag, text, dim)) == dim }
	return fits("x0", r.x0) && fits("p0", r.p0)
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
