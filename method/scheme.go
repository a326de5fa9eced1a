package method

import (
	"context"
	"fmt"
	"io"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/export"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/equation"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	"github.com/bchcalc/bchcalc/modified"
	"github.com/bchcalc/bchcalc/numeric"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/stability"
	"github.com/bchcalc/bchcalc/verify"
)

// Scheme is a composition of the flows of a system's terms.
type Scheme struct {
	System *bracket.System
	Scheme scheme.Scheme
	// Shear names the terms that runs and code advance by the incoming-point shear.
	Shear []string
	// Temperature, unless it is 0, gives the friction its noise in runs and in code.
	Temperature algebra.Expr
}

func (s Scheme) String() string { return s.Scheme.String() }

// Dim implements Method.
func (s Scheme) Dim() int { return s.System.Space().Dim }

// With implements Method.
func (s Scheme) With(dim int, settings ...string) (_ Method, err error) {
	defer ring.Begin().End(&err)
	s.System, s.Scheme = systemWith(s.System, dim, settings), fault.Must(s.Scheme.With(settings...))
	return s, nil
}

func systemWith(system *bracket.System, dim int, settings []string) *bracket.System {
	opts := []bracket.Option{bracket.Set(settings...)}
	if dim != 0 && dim != system.Space().Dim {
		opts = append(opts, bracket.Dim(dim))
	}
	return fault.Must(system.With(opts...))
}

// Order implements Method.
func (s Scheme) Order(ctx context.Context) (Order, error) {
	audit, err := modified.Audit(ctx, s.System, s.Scheme, nil)
	if err != nil {
		return Order{}, err
	}
	return Order{audit.Order, audit.AtLeast || audit.TooFewDigits}, nil
}

// Preserves implements Method. It lists what every stage preserves, and reversal if the stages also form a palindrome.
func (s Scheme) Preserves(context.Context) (p rule.Preserved, err error) {
	defer ring.Begin().End(&err)
	sp := splitting.Bind(s.System, s.Scheme)
	every := func(holds func(term ring.Poly) bool) bool {
		return !slices.ContainsFunc(sp.Terms, func(term ring.Poly) bool { return !holds(term) })
	}
	switch splitting.KindOf(s.System) {
	case structure.ContactKind:
		if !every(func(term ring.Poly) bool { return zero.Proved(term.Diff(contact.S)) }) {
			return p, nil
		}
		p.Proved = []rule.Property{rule.SymplecticForm, rule.Volume}
		if sp.IsSymmetric(bch.Symmetric) && every(isEvenInMomenta) {
			p.Proved = append(p.Proved, rule.Reversal)
		}
	case structure.FieldKind, structure.PoissonKind:
		if every(func(term ring.Poly) bool { return zero.Proved(divergence(sp.Structure, term)) }) {
			p.Proved = []rule.Property{rule.Volume}
		}
	}
	return p, nil
}

// isEvenInMomenta is false for a term that advances the time, since that is odd in p_t.
func isEvenInMomenta(term ring.Poly) bool {
	p, turned := ring.Symbol("p"), map[*ring.Gen]ring.Poly{}
	for _, g := range contact.Coordinates(term) {
		if g.Name[0] == 'p' {
			turned[g] = g.Poly().Neg()
		}
	}
	if !term.HasTree() {
		return zero.Proved(term.Substitute(turned).Sub(term))
	}
	// In vector notation, the momentum must stand only in contractions, and an even number of times in each.
	if term.DependsOn(contact.PT) || term.ScalarVector() == "p" {
		return false
	}
	return !slices.ContainsFunc(ring.AllGens(term), func(g *ring.Gen) bool {
		isOdd := g.Kind == ring.KindTree && g.Count(func(head *ring.Gen) bool { return head == p })%2 == 1
		return isOdd || g.Kind == ring.KindJet && slices.ContainsFunc(g.Args, p.Poly().Equal)
	})
}

func divergence(s structure.Structure, term ring.Poly) ring.Poly {
	var sum ring.Builder
	velocity := s.Velocity(term)
	for _, g := range s.Coordinates() {
		sum.Add(velocity(g).Diff(g))
	}
	return sum.Poly()
}

// Stepper implements Method.
func (s Scheme) Stepper(step float64, seed uint64) (_ *Stepper, err error) {
	defer ring.Begin().End(&err)
	integrator := fault.Must(numeric.New(s.System, s.Scheme, step, s.Shear...))
	if temperature := bridge.Poly(s.Temperature); !temperature.IsZero() {
		degrees, isNumber := rounding.Value(temperature)
		if !isNumber {
			return nil, fmt.Errorf("a run needs a number for the temperature %v", s.Temperature)
		}
		fault.Check(integrator.Heat(degrees, seed))
	}
	positions, momenta := splitting.StructureOf(s.System).State()
	names, n, m := s.System.Coordinates(), len(positions), len(momenta)
	return &Stepper{State: names, Step: func(z []float64) error {
		if len(z) != len(names) {
			return fmt.Errorf("the state has %d numbers, and the system has %d coordinates", len(z), len(names))
		}
		state := numeric.State{X: z[:n], P: z[n : n+m]}
		if m > 0 {
			state.S = z[n+m]
			defer func() { z[n+m] = state.S }()
		}
		_, err := integrator.Step(&state)
		return err
	}}, nil
}

// Linearise implements Method.
func (s Scheme) Linearise(opts stability.Options) (*stability.Linear, error) {
	return stability.OfScheme(s.System, s.Scheme, opts)
}

// Verify implements Method.
func (s Scheme) Verify(ctx context.Context, opts verify.Options) (*verify.Report, error) {
	opts.Shear = slices.Concat(opts.Shear, s.Shear)
	return verify.Run(ctx, s.System, s.Scheme, opts)
}

// Write implements Method.
func (s Scheme) Write(w io.Writer, language export.Language) error {
	return export.LangevinStepper(w, language, s.System, s.Scheme, s.Temperature, s.Shear...)
}

func (s Scheme) defaults() (settings, functions []string) {
	return fault.Must(verify.Defaults(s.System, s.Scheme)), s.System.Functions()
}

func (s Scheme) equation(ctx context.Context, order int) (equation.Equation, func() []equation.Equation) {
	e := s.modifiedEquation(ctx, order)
	stages := splitting.Bind(s.System, s.Scheme).Stages
	decimals := equation.Decimals{
		Slack: list.Map(stages, func(stage scheme.Stage) float64 { return stage.Uncertainty }),
		Derive: func(moves []*big.Rat, order int) equation.Equation {
			moved := slices.Clone(stages)
			for i, stage := range stages {
				moved[i].Weight = bridge.Expr(bridge.Poly(stage.Weight).Add(ring.Constant(ring.FromBig(moves[i]))))
			}
			return Scheme{System: s.System, Scheme: fault.Must(scheme.New(moved))}.modifiedEquation(ctx, order)
		},
	}
	return e, func() []equation.Equation { return decimals.Changes(e) }
}

func (s Scheme) modifiedEquation(ctx context.Context, order int) equation.Equation {
	if splitting.KindOf(s.System) == structure.PauliKind {
		fault.Raisef("operators move no coordinates, so they have an effective Hamiltonian and no modified equation")
	}
	series := fault.Must(modified.Derive(ctx, s.System, s.Scheme, order))
	elements := make([]ring.Poly, order+1)
	for k := range elements {
		elements[k] = bridge.Poly(series.Hamiltonian(k))
	}
	return equation.OfElements(s.System, elements)
}

func (s Scheme) formulas() *stepMap {
	system := inComponents(s).(Scheme).System
	values := flow.Formulas(system, s.Scheme)
	if values == nil {
		return nil
	}
	var state []*ring.Gen
	var next []ring.Poly
	for _, g := range splitting.StructureOf(system).Coordinates() {
		state, next = append(state, g), append(next, values[g])
	}
	return newStepMap(state, next, splitting.DefinitionOf(system).Names)
}
