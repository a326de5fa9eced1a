package rule

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// On returns the method as a rule on the sum of a system's terms, which must have components.
// For nil it is that on x′ = F(x) in one dimension.
func (t *Tableau) On(system *bracket.System, settings ...string) (_ *Rule, err error) {
	defer ring.Begin().End(&err)
	t.pin.Hold()
	if system == nil {
		system = fault.Must(bracket.NewFields([]string{"A: x' = F(x)"}))
	}
	set := fault.Must(system.With(bracket.Set(settings...)))
	space, sp := flow.NewSpace(set), splitting.Bind(set, scheme.LieTrotter())
	state, names := sp.Structure.Coordinates(), set.Coordinates()
	holdsAction := func(term ring.Poly) bool { return term.DependsOn(contact.S) }
	if state[len(state)-1] == contact.S && !slices.ContainsFunc(sp.Terms, holdsAction) {
		state, names = state[:len(state)-1], names[:len(names)-1] // no velocity holds s
	}
	exact, typed := space.Field(sp.Hamiltonian())[:len(state)], space.Field(sp.TypedHamiltonian())[:len(state)]
	pin := ring.NewPin(slices.Concat(exact, typed)...)
	onField := func(excess ring.Vector) *Rule {
		pin.Hold()
		t.pin.Hold()
		r := &Rule{dim: 1, hasOwnDim: true, tableau: t, slack: slices.Concat(t.slack...), warnings: t.warnings}
		velocities := excess.Add(exact)
		r.program = t.program(state, velocities, names, sp.Spelling)
		r.typed = t.program(state, excess.Add(typed), names, sp.Spelling)
		pin := ring.NewPin(velocities...)
		r.moved = func(moves []*big.Rat) *update.Program {
			pin.Hold()
			return t.withMoves(moves).program(state, velocities, names, sp.Spelling)
		}
		return r
	}
	r := onField(make(ring.Vector, len(state)))
	r.onField = onField
	r.options.Settings = settings
	r.again = func(opts Options) (*Rule, error) { return t.On(system, opts.Settings...) }
	return r.sealed(), nil
}

// withMoves returns the tableau with something added to each entry, row by row.
func (t *Tableau) withMoves(moves []*big.Rat) *Tableau {
	t.pin.Hold()
	moved := *t
	moved.rows = list.Map(t.rows, slices.Clone)
	for _, row := range moved.rows {
		for j := range row {
			row[j], moves = row[j].Add(ring.Constant(ring.FromBig(moves[0]))), moves[1:]
		}
	}
	return &moved
}

// program takes the stage values for temporaries. Those of an implicit method are one statement.
func (t *Tableau) program(
	state []*ring.Gen, velocities []ring.Poly, names []string, spelling *value.Names,
) *update.Program {
	p := &update.Program{State: state, Names: spelling}
	stages, slopes, isImplicit := make([][]*ring.Gen, t.Stages()), make([]ring.Vector, t.Stages()), false
	for i := range stages {
		for _, name := range names {
			stages[i] = append(stages[i], ring.Symbol(fmt.Sprintf("%s_stage%d", name, i+1)))
		}
		slopes[i] = ring.Vector(velocities).Map(substitution(state, list.Map(stages[i], (*ring.Gen).Poly)))
		isImplicit = isImplicit || !update.Powers(t.rows[i][i:]).IsZero()
	}
	for i, row := range t.rows {
		s := update.Statement{Targets: state, Values: list.Map(state, (*ring.Gen).Poly), Text: "the step"}
		for j, weight := range row {
			s.Values = ring.Vector(s.Values).Add(slopes[j].Scale(weight.Mul(contact.Step.Poly())))
		}
		if i < t.Stages() {
			s.Targets, s.Text, s.IsImplicit = stages[i], fmt.Sprint("stage ", i+1), isImplicit
		}
		if s.IsImplicit && i > 0 {
			all := &p.Statements[0]
			all.Targets, all.Values = slices.Concat(all.Targets, s.Targets), slices.Concat(all.Values, s.Values)
			all.Text = "the stages"
		} else {
			p.Statements = append(p.Statements, s)
		}
	}
	return p
}
