package commands

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/numeric"
)

// stateStart returns the start of a rule or a tableau, in the order of its state, and the time.
// That is --x0 and then --p0. What they leave out is 0, and by default the first variable is 1.
func (r *runFlags) stateStart(m method.Method) (start []float64, time float64) {
	names := ruleOf(m).State()
	if tableau, ok := m.(method.Tableau); ok && r.startsAsScheme(tableau) {
		z, time := r.contactStart(tableau.System)
		if space := tableau.System.Space(); space.Lifted && !r.given("t0") { // like a rule, it starts at t = 0
			z.X[space.Dim], time = 0, 0
		}
		return flow.State[float64](z).Flat()[:len(names)], time
	}
	if r.given("s0") {
		fault.Raisef("--s0 is for the action of a contact system; the start of %s is --x0", strings.Join(names, ", "))
	}
	start, time = slices.Repeat([]float64{1}, m.Dim()), r.console.number("t0", cmp.Or(r.t0, "0"))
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
		time = r.console.number("t0", r.t0)
	}
	// The time is a further position of a lifted system. It and its momentum may be left out.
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
	z.X = vector("x0", r.x0, 1, time)
	z.P = vector("p0", r.p0, 0, 0)
	z.S = r.console.number("s0", cmp.Or(r.s0, "0"))
	if space.Lifted {
		time = z.X[space.Dim]
	}
	return z, time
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

// plainStart returns the initial state of a field or a Poisson system, by default all ones, and its time.
func (r *runFlags) plainStart(system *bracket.System) (z numeric.State, time float64) {
	names := system.Coordinates()
	clock := slices.Index(names, "t")
	if r.given("t0") {
		time = r.console.number("t0", r.t0)
	} else if clock >= 0 {
		time = 1
	}
	z.X = slices.Repeat([]float64{1}, len(names))
	if clock >= 0 {
		z.X[clock] = time
	}
	if r.given("x0") {
		z.X = r.numbersFor("x0", r.x0, len(names))
	}
	if clock >= 0 && len(z.X) == len(names)-1 {
		z.X = slices.Insert(z.X, clock, time)
	}
	if len(z.X) != len(names) {
		fault.Raisef("--x0 has %d components, and the coordinates are %s", len(z.X), strings.Join(names, ", "))
	}
	if clock >= 0 && r.given("t0") && z.X[clock] != time {
		fault.Raisef("--x0 and --t0 give different times")
	}
	if clock >= 0 {
		time = z.X[clock]
	}
	return z, time
}
