package update

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/sealed"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// Statement gives its targets their values, all at once. If it is implicit, the values hold the targets themselves.
type Statement struct {
	Targets    []*ring.Gen
	Values     []ring.Poly
	IsImplicit bool
	Text       string
}

// AtZeroStep returns the values at h = 0.
func (s Statement) AtZeroStep() (values []ring.Poly) {
	reader.Labelled(s.Text, func() { values = ring.Vector(s.Values).Map(contact.AtZeroStep) })
	return values
}

// Program is one step of a rule.
type Program struct {
	Statements []Statement
	// State is kept from step to step, and Noise is drawn anew in each.
	State, Noise []*ring.Gen
	Names        *value.Names
	// Gradients names the functions f that stand as ∇f.
	Gradients []string
}

// Polys returns the values of all statements.
func (p *Program) Polys() (polys []ring.Poly) {
	for _, s := range p.Statements {
		polys = append(polys, s.Values...)
	}
	return polys
}

// Variables returns the state, and then the temporaries.
func (p *Program) Variables() []*ring.Gen {
	variables, isListed := slices.Clone(p.State), list.Set(p.State)
	for _, s := range p.Statements {
		for _, target := range s.Targets {
			if !isListed[target] {
				variables, isListed[target] = append(variables, target), true
			}
		}
	}
	return variables
}

// Unknowns returns the parameters, and one jet of each opaque function, in printing order.
func (p *Program) Unknowns() []*ring.Gen {
	isKnown := list.Set(p.Inputs())
	gens := slices.DeleteFunc(ring.AllGens(p.Polys()...), func(g *ring.Gen) bool {
		return g.Kind != ring.KindJet && (g.Kind != ring.KindSymbol || isKnown[g])
	})
	slices.SortFunc(gens, ring.CompareGens)
	return slices.CompactFunc(gens, func(a, b *ring.Gen) bool { return a.Name == b.Name })
}

// Map returns the program with f applied to each value.
func (p *Program) Map(f func(ring.Poly) ring.Poly) *Program {
	mapped := *p
	mapped.Statements = slices.Clone(p.Statements)
	for i, s := range p.Statements {
		mapped.Statements[i].Values = ring.Vector(s.Values).Map(f)
	}
	return &mapped
}

// IsImplicit reports whether a statement is.
func (p *Program) IsImplicit() bool {
	return slices.ContainsFunc(p.Statements, func(s Statement) bool { return s.IsImplicit })
}

// Composed returns the new state as a function of the old one. No value may hold the target of an implicit statement.
func (p *Program) Composed() []ring.Poly { return p.ComposedWithin(func(ring.Poly) {}) }

// Budget returns a check that gives a proof up when its formulas, which can double with each stage, grow too long.
func (p *Program) Budget() func(formula ring.Poly) {
	const termsOfShortRule, termsPerStatement = 150_000, 20
	const bitsPerTerm = 256 // a long coefficient costs as much as several terms
	left := termsOfShortRule + termsPerStatement*len(p.Statements)
	return func(formula ring.Poly) {
		for _, t := range formula.Terms() {
			left -= 1 + t.Coef.Bits()/bitsPerTerm
		}
		if left < 0 {
			fault.Raisef("the step is too long to write out")
		}
	}
}

// ComposedWithin is Composed with a check that sees each value, and may raise an error.
func (p *Program) ComposedWithin(check func(value ring.Poly)) []ring.Poly {
	values := map[*ring.Gen]ring.Poly{}
	for _, s := range p.Statements {
		next := ring.Vector(s.Values).Map(func(v ring.Poly) ring.Poly { return v.Substitute(values) })
		for i, target := range s.Targets {
			values[target] = next[i]
			check(next[i])
		}
	}
	state := make([]ring.Poly, len(p.State))
	for i, g := range p.State {
		state[i] = g.Poly().Substitute(values)
	}
	return state
}

// Definition is what the packages above a rule know of it: its program for algebra, and as it was typed for numerics.
type Definition struct {
	Exact, Typed *Program
	// BiasCorrection spells one such as 1 - b1^t that both programs take for its limit, or is "".
	BiasCorrection string
	// Slack holds how far each rounded decimal may be from its true value.
	// Moved returns the exact program with them moved.
	Slack []float64
	Moved func(moves []*big.Rat) *Program
	Pin   *ring.Pin
	// Settings are those of the caller, and Without reads the rule again with some of their names unset.
	// That is in the dimension given, unless it is 0 or the rule has its own.
	Settings []string
	Without  func(dim int, names ...string) Definition
}

// Runnable returns the program for a run or an export, which must be the method itself from its first step on.
func (d Definition) Runnable() *Program {
	if d.BiasCorrection != "" {
		fault.Raisef("only an analysis takes the bias correction %s for its limit; to execute 1 - b^t, "+
			"write a variable c in its place that starts at 0, after the line c = b*c + 1 - b", d.BiasCorrection)
	}
	return d.Typed
}

// Open returns the definition of a rule, for the running job.
func Open[Rule sealed.Holder[Definition]](r Rule) Definition {
	definition := sealed.Open(r)
	definition.Pin.Hold()
	return definition
}
