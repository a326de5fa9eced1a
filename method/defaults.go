package method

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Concrete returns a method that can be run: it has a dimension, by default 1, and a test
// problem for whatever was unset.
// The settings say which.
func Concrete(m Method) (_ Method, settings []string, err error) {
	defer ring.Begin().End(&err)
	m = inComponents(m)
	settings, _ = m.defaults()
	return withDefaults(m, settings), settings, nil
}

// Writable is Concrete for code, in which parameters stay free, since they become arguments.
func Writable(m Method) (_ Method, settings []string, err error) {
	defer ring.Begin().End(&err)
	m = inComponents(m)
	all, functions := m.defaults()
	for _, setting := range all {
		if slices.Contains(functions, reader.SetName(setting)) {
			settings = append(settings, setting)
		}
	}
	return withDefaults(m, settings), settings, nil
}

func inComponents(m Method) Method {
	if m.Dim() > 0 {
		return m
	}
	return fault.Must(m.With(1))
}

func withDefaults(m Method, settings []string) Method {
	if settings == nil {
		return m
	}
	completed := fault.Must(m.With(0, settings...))
	// A test function that is 0 at 0 can make a variable drop out of its own line.
	if r, isRule := m.(Rule); isRule && len(completed.(Rule).Rule.State()) != len(r.Rule.State()) {
		fault.Raisef("the defaults %s would change the state of the rule; give those names values of your own",
			strings.Join(settings, "; "))
	}
	return completed
}
