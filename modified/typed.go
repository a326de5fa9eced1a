package modified

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/general"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// AsTyped returns the same series with the differences of the terms, such as x1 − x2, not multiplied out.
// That is shorter to read, and loses no digits far from the origin.
func (s *Series) AsTyped(ctx context.Context) (_ *Series, err error) {
	defer ring.Begin().End(&err)
	s.hold()
	sp := s.splitting.WithDifferences()
	if sp == nil {
		return s, nil
	}
	typed := *s
	typed.listed = listed{}
	constant := func(e algebra.Expr) func() algebra.Expr { return func() algebra.Expr { return e } }
	typed.hamiltonian, typed.rate = slices.Clone(s.hamiltonian), slices.Clone(s.rate)
	for k, p := range hamiltonian(ctx, sp, sp.Stages, s.Order()) {
		// A difference can hide that a term is zero.
		if !zero.Proved(bridge.Poly(s.Hamiltonian(k))) {
			typed.hamiltonian[k] = constant(bridge.Named(sp.Spelling, p))
		}
		if !zero.Proved(bridge.Poly(s.Rate(k))) {
			typed.rate[k] = constant(bridge.Named(sp.Spelling, p.Diff(contact.S)))
		}
	}
	return &typed, nil
}

// General returns a contact system with a name in place of each of its functions, as in V(x), so that H̃ is a short
// formula in vector notation. The terms returned say what each name stands for.
func General(system *bracket.System) (_ *bracket.System, named []bracket.Term, err error) {
	defer ring.Begin().End(&err)
	form := general.Of(system)
	if form == nil {
		fault.Raisef("a general formula is for contact terms in components, with no unknown function and no h")
	}
	for _, n := range form.Named {
		formula := bridge.Named(splitting.DefinitionOf(system).Names, splitting.Readable(n.Formula))
		named = append(named, bracket.Term{Name: n.Call, Expr: formula})
	}
	return form.System, named, nil
}

// Compile returns H̃ through its first correction, as a function of the system's Coordinates, for one step size.
// It costs a constant times one force, however large the system is. It is for one goroutine.
func Compile(
	ctx context.Context, system *bracket.System, s scheme.Scheme, step float64,
) (_ func(z []float64) float64, err error) {
	defer ring.Begin().End(&err)
	space := flow.NewSpace(system)
	if _, isFunction := space.Energy(ring.Poly{}); !isFunction {
		fault.Raisef("this kind of system has no Hamiltonian")
	}
	b, s := space.Builder(), weights.ShortScheme(s, splitting.Bind(system, s).Stages)
	if form := general.Of(system); form != nil {
		system = form.In(b).System
	}
	var sum ring.Builder
	series := fault.Must(Leading(ctx, system, s))
	for k, term := range fault.Must(series.AsTyped(ctx)).hamiltonian {
		sum.Add(bridge.Poly(term()).Mul(contact.Step.Poly().Pow(k)))
	}
	observer := flow.NewObserver(space, program.Float64{}, b.Finish(b.Value(sum.Poly())), step)
	size := len(space.Coordinates())
	return func(z []float64) float64 {
		copy(observer.Values[:size], z)
		observer.Run()
		return observer.Output(0)
	}, nil
}
