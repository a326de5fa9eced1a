package sampled

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// langevin is a splitting at high friction, where a stage of a friction draws new momenta.
type langevin struct {
	ctx         context.Context
	dim         ring.Dim
	stages      []scheme.Stage
	frictions   []string
	temperature ring.Poly
	// names lists the other terms, apart from commutators, and each is the sum of a kinetic and a potential part.
	names                []string
	kinetics, potentials []ring.Poly
}

func newLangevin(ctx context.Context, sp *splitting.Splitting, temperature ring.Poly) langevin {
	l := langevin{ctx: ctx, dim: sp.Dim, stages: slices.Clone(sp.Stages), temperature: temperature}
	l.frictions = flow.Frictions(sp)
	for i, name := range sp.Names {
		isFriction := func(term string) bool { return slices.Contains(l.frictions, term) }
		if commutator.Is(name) && slices.ContainsFunc(commutator.Of(name).Terms(), isFriction) {
			fault.Raisef("the stage %s holds the friction, and has no limit for high friction", name)
		} else if commutator.Is(name) || isFriction(name) {
			continue
		}
		term := ring.WrittenOut(sp.Terms[i]).Mul(l.takeStepFromWeights(name))
		if term.DependsOn(contact.T) || !contact.IsPolynomialInStep(term) {
			fault.Raisef("%s holds the time, or h other than in whole powers, so no sampled potential is known", name)
		}
		potential := term.Collect(holds('p'))[""]
		kinetic := term.Sub(potential)
		if slices.ContainsFunc(kinetic.Gens(), holds('x')) || kinetic.DependsOn(contact.Step) {
			fault.Raisef("%s mixes positions or h with the momenta; a temperature needs constant masses", name)
		}
		l.names = append(l.names, name)
		l.kinetics, l.potentials = append(l.kinetics, kinetic), append(l.potentials, potential)
	}
	for _, stage := range l.stages {
		if bridge.Poly(stage.Weight).IsComplex() {
			fault.Raisef("the stage %v has a complex weight, and a sampler runs in real time", stage)
		}
	}
	return l
}

// takeStepFromWeights divides the weights of a term by the power of h that they all hold, and returns that.
// The term G of G(−h²/72) is then seen to be a correction, and no part of the potential.
func (l langevin) takeStepFromWeights(term string) ring.Poly {
	power := -1
	for _, stage := range l.stages {
		for _, t := range bridge.Poly(stage.Weight).Terms() {
			if own := t.Mono.Exponent(contact.Step); stage.Term == term && (power < 0 || own < power) {
				power = own
			}
		}
	}
	common := contact.Step.Poly().Pow(max(power, 0))
	for i, stage := range l.stages {
		if stage.Term == term {
			l.stages[i].Weight = bridge.Expr(bridge.Poly(stage.Weight).Div(common))
		}
	}
	return common
}

// holds returns the test for a generator that depends on the positions, for 'x', or on the momenta, for 'p'.
func holds(letter byte) func(*ring.Gen) bool {
	isOfLetter := func(g *ring.Gen) bool { return contact.IsCoordinate(g) && g.Name[0] == letter }
	return func(g *ring.Gen) bool { return slices.ContainsFunc(g.Symbols(), isOfLetter) }
}

func (l langevin) kinetic() ring.Poly { return contact.AtZeroStep(ring.Sum(l.kinetics...)) }

func masses(dim ring.Dim, kinetic ring.Poly) []ring.Poly {
	masses, ok := flow.Masses(dim, kinetic)
	if !ok {
		fault.Raisef("a sampled potential needs the kinetic energy Σ pᵢ²/(2mᵢ), with constant masses mᵢ")
	}
	return masses
}

func (l langevin) slack() []float64 {
	return list.Map(l.stages, func(stage scheme.Stage) float64 { return rounding.Loosened(stage.Uncertainty) })
}

// in returns the chain in a dimension, which must be that of the terms if they have one.
func (l langevin) in(dim ring.Dim) *chain {
	c := l.alone(dim)
	for _, moves := range twinMoves(l.slack()) {
		twin := l
		twin.stages = slices.Clone(l.stages)
		for i, stage := range l.stages {
			twin.stages[i].Weight = bridge.Expr(bridge.Poly(stage.Weight).Add(ring.Constant(ring.FromBig(moves[i]))))
		}
		c.twins = append(c.twins, twin.alone(dim))
	}
	return c
}

func (l langevin) alone(dim ring.Dim) *chain {
	expand := func(p ring.Poly) ring.Poly { return p }
	if l.dim == ring.AnyDim {
		expand = dim.Expander().Of
	}
	term := func(name string) ring.Poly {
		i := slices.Index(l.names, name)
		return expand(l.kinetics[i].Add(l.potentials[i]))
	}
	bracket := func(a, b ring.Poly) ring.Poly { return contact.Bracket(dim, a, b).Mul(contact.Step.Poly()) }
	c := &chain{ctx: l.ctx, perStep: 1}
	c.positions, c.memory = list.Map(dim.Variable("x"), ring.Poly.Gen), list.Map(dim.Variable("p"), ring.Poly.Gen)
	variances := ring.Vector(masses(dim, expand(l.kinetic()))).Scale(l.temperature)
	flows := make([]func(update.Powers) update.Powers, len(l.stages))
	for i, stage := range l.stages {
		if slices.Contains(l.frictions, stage.Term) {
			flows[i] = redrawn(c.memory, variances)
			continue
		}
		duration := bridge.Poly(stage.Weight).Mul(contact.Step.Poly())
		flows[i] = flowed(dim, commutator.Fold(commutator.Of(stage.Term), term, bracket).Mul(duration))
	}
	// The last stage acts on the function first.
	c.mean = func(u ring.Poly, length int) update.Powers {
		series := update.Constant(u, length)
		for _, flow := range slices.Backward(flows) {
			fault.Check(l.ctx.Err())
			series = flow(series)
		}
		return series
	}
	return c
}

// redrawn averages over normal momenta.
func redrawn(momenta []*ring.Gen, variances []ring.Poly) func(update.Powers) update.Powers {
	mean := func(p ring.Poly) ring.Poly { return update.Normal(momenta).MeanWith(variances, p) }
	return func(u update.Powers) update.Powers { return list.Map(u, mean) }
}

// flowed composes a function with the flow of a Hamiltonian that holds its duration, by its Lie series.
func flowed(dim ring.Dim, hamiltonian ring.Poly) func(update.Powers) update.Powers {
	velocities := map[int]map[*ring.Gen]ring.Poly{} // by the power of h
	for power, part := range hamiltonian.Collect(func(g *ring.Gen) bool { return g == contact.Step }) {
		field, forces, speeds := map[*ring.Gen]ring.Poly{}, dim.Gradient(part, "x"), dim.Gradient(part, "p")
		for i := range speeds {
			field[dim.Component("x", i+1).Gen()], field[dim.Component("p", i+1).Gen()] = speeds[i], forces[i].Neg()
		}
		velocities[power.Exponent(contact.Step)] = field
	}
	return func(u update.Powers) update.Powers {
		for n, term := 1, u; !term.IsZero(); n++ {
			next := make(update.Powers, len(u))
			for power, field := range velocities {
				for k := power; k < len(u); k++ {
					derivative := term[k-power].Along(func(g *ring.Gen) ring.Poly { return field[g] })
					next[k] = next[k].Add(derivative.Over(n))
				}
			}
			u, term = u.Plus(next), next
		}
		return u
	}
}
