package commands

import (
	"errors"
	"fmt"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/cmd/internal/report"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/stability"
)

// linearFlags say where a method is linearised, and what noise it has.
type linearFlags struct {
	curvature string
	seed      uint64
}

func (r *runFlags) withNoise() *runFlags {
	r.withTemperature()
	r.command.Flags().Uint64Var(&r.seed, "seed", 1, "the seed `N` of the noise")
	return r
}

func (r *runFlags) withCurvature() *runFlags {
	r.command.Flags().StringVar(&r.curvature, "curvature", "",
		"take an opaque f for c·x²/2, with c = `C`, or in the range LOW:HIGH (default 1)")
	return r
}

// linearOptions keeps the numbers exact, so that π is a state of rest.
func (r *runFlags) linearOptions(positions int) (opts stability.Options) {
	exact := func(flag string, texts ...string) (values []algebra.Expr) {
		for _, text := range texts {
			reader.Labelled("--"+flag, func() { values = append(values, fault.Must(algebra.Parse(text))) })
		}
		return values
	}
	if r.given("curvature") {
		opts.Curvature = exact("curvature", strings.Split(r.curvature, ":")...)
	}
	if r.isScheme() {
		opts.Temperature = r.exactTemperature()
	}
	if r.given("x0") {
		opts.Rest = r.exactList("x0", r.x0, positions)
	}
	if r.given("x0") && positions > 0 && len(opts.Rest) != positions {
		fault.Raisef("--x0 has %d components, and the system has %d", len(opts.Rest), positions)
	}
	// The state is x, p and s in a row. What is left out before a part that is given is 0.
	placeAt := func(offset int, flag, text string) {
		if !r.given(flag) {
			return
		}
		for len(opts.Rest) < offset {
			opts.Rest = append(opts.Rest, algebra.Expr{})
		}
		opts.Rest = append(opts.Rest, r.exactList(flag, text, positions)...)
	}
	placeAt(positions, "p0", r.p0)
	placeAt(2*positions, "s0", r.s0)
	return opts
}

func (r *runFlags) linearise(args []string) report.Linearised {
	m, positions := r.improved(r.runnable(args)), 0
	if s, ok := m.(method.Scheme); ok {
		const manyFlows = 150
		sp := r.bind(s.System, s.Scheme, args)
		own, _ := sp.Structure.State()
		positions = len(own)
		if len(sp.Kernel) > manyFlows && sp.Hamiltonian().DependsOn(contact.S) {
			r.console.note(fmt.Sprintf("the limit of %d flows with a damping can take minutes", len(sp.Kernel)))
		}
	}
	return report.Linearised{Linear: withHint(m.Linearise(r.linearOptions(positions))), Method: m}
}

// withHint is fault.Must, and names the flag that mends an error of package stability.
func withHint[T any](value T, err error) T {
	switch {
	case errors.Is(err, stability.ErrNotAtRest):
		err = fmt.Errorf("%w; --x0 gives the state of rest", err)
	case errors.Is(err, stability.ErrNoValue):
		err = fmt.Errorf("%w; give it with --set NAME=VALUE", err)
	}
	return fault.Must(value, err)
}
