package update

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/sealed"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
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
func (p *Program) Composed() []ring.Poly {
	values := map[*ring.Gen]ring.Poly{}
	for _, s := range p.Statements {
		next := ring.Vector(s.Values).Map(func(v ring.Poly) ring.Poly { return v.Substitute(values) })
		for i, target := range s.Targets {
			values[target] = next[i]
		}
	}
	state := make([]ring.Poly, len(p.State))
	for i, g := range p.State {
		state[i] = g.Poly().Substitute(values)
	}
	return state
}

// Tangent returns the derivatives of the new state by the state and the noise.
// At evaluates an entry where the statement stands.
// An implicit statement y = R(y, z) has dy = (1 − R_y)⁻¹ R_z dz.
func (p *Program) Tangent(at func(statement int, entry ring.Poly) ring.Poly) matrix.Matrix {
	inputs := slices.Concat(p.State, p.Noise)
	variables := slices.Concat(inputs, p.Variables()[len(p.State):])
	rows := matrix.Identity(len(variables))
	for i := range rows {
		rows[i] = rows[i][:len(inputs)]
	}
	for n, s := range p.Statements {
		evaluate := func(entry ring.Poly) ring.Poly { return at(n, entry) }
		changes := matrix.Jacobian(s.Values, variables).Map(evaluate).Mul(rows)
		if s.IsImplicit {
			byTargets := matrix.Jacobian(s.Values, s.Targets).Map(evaluate)
			inverse := matrix.Identity(len(s.Targets)).Sub(byTargets).Inverse()
			if inverse == nil {
				fault.Raisef("%s: this equation does not determine its target", s.Text)
			}
			changes = inverse.Mul(changes)
		}
		for i, target := range s.Targets {
			rows[slices.Index(variables, target)] = changes[i]
		}
	}
	return rows[:len(p.State)]
}

// Definition is what the packages above a rule know of it: its program for algebra, and as it was typed for numerics.
type Definition struct {
	Exact, Typed *Program
	// BiasCorrection spells one such as 1 - b1^t that both programs take for its limit, or is "".
	BiasCorrection string
	// Slack holds how far each rounded decimal may be from its true value.
	Slack []float64
	Pin   *ring.Pin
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
