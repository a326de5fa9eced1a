package commands

import (
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/method"
)

// runnable reads the method in the dimension of its start.
func (r *runFlags) runnable(args []string) method.Method {
	dimension := func(s scheme.Scheme) int { return r.kind().dimension(r, s) }
	m := r.readMethod(args, dimension)
	// Without --p0, a tableau's --x0 is its whole state.
	startGivesDimension := r.given("x0") && r.given("p0") && !r.given("dim", "particles")
	if tableau, ok := m.(method.Tableau); ok && tableau.System != nil && startGivesDimension {
		if dim := len(r.numbers("x0", r.x0)); dim != m.Dim() && dim == len(r.numbers("p0", r.p0)) {
			return r.tableauMethod(r.tableau, dim)
		}
	}
	return m
}

// concrete reads a method that can be run: it has a dimension, and defaults for whatever is unset.
func (r *runFlags) concrete(args []string) (m method.Method, defaults []string) {
	return r.finished(args, method.Concrete)
}

// finished reads, completes and improves a method. A scheme is improved before it gets defaults, so that it is the
// one that the command improve prints. The default for a tableau alone is known only to the tableau.
func (r *runFlags) finished(args []string, complete completion) (m method.Method, defaults []string) {
	m = r.runnable(args)
	if _, isScheme := m.(method.Scheme); isScheme {
		return r.completed(r.improved(m), args, complete)
	}
	m, defaults = r.completed(m, args, complete)
	return r.improved(m), defaults
}

// completion is method.Concrete or method.Writable.
type completion func(method.Method) (completed method.Method, defaults []string, err error)

// completed gives a method its defaults, and then warns of what is probably a slip in a scheme.
func (r *runFlags) completed(m method.Method, args []string, complete completion) (method.Method, []string) {
	m, defaults, err := complete(m)
	fault.Check(err)
	if s, ok := m.(method.Scheme); ok {
		r.bind(s.System, s.Scheme, args)
		r.noteLongStep(s.System)
	}
	return m, defaults
}

// setup is concrete for a command that takes only a scheme, or takes other methods beside it.
func (r *runFlags) setup(args []string) report.Setup {
	s := r.readScheme(args)
	system := r.readSystem(s, r.kind().dimension(r, s))
	m, defaults := r.completed(method.Scheme{System: system, Scheme: s}, args, method.Concrete)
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
