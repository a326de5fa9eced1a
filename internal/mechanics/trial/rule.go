package trial

import (
	"context"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Rule is an update rule on the coordinates of a system. It runs within a job of the ring.
type Rule struct {
	program *update.Program
	places  []int // of its variables among the coordinates
	work    int
}

// Rule returns the method of a program with nothing left unset, whose steps take this work.
// Its state must be the system's coordinates, of which it may lack s and those of a lifted time.
func (s *System) Rule(p *update.Program, work int) *Rule {
	coordinates, gens := s.Coordinates(), s.model.Coordinates()
	state := list.Map(p.State, func(g *ring.Gen) string { return p.Names.Outer(g.Name) })
	places := list.Map(state, func(name string) int { return slices.Index(coordinates, name) })
	isComplete := true
	for i := range coordinates {
		isOptional := gens[i] == contact.S || s.isLifted && (gens[i] == contact.T || gens[i] == contact.PT)
		isComplete = isComplete && (isOptional || slices.Contains(places, i))
	}
	if !isComplete || slices.Contains(places, -1) {
		fault.Raisef("the rule keeps %s, and the coordinates of the system are %s; a race needs the same state",
			strings.Join(state, ", "), strings.Join(coordinates, ", "))
	}
	update.NewStepper(p, program.Float64{}, 1) // it raises an error for whatever has no value
	return &Rule{p, places, work}
}

// Places returns the place of each of the rule's variables among the coordinates.
func (r *Rule) Places() []int { return r.places }

// Work is that of one step.
func (r *Rule) Work() int { return r.work }

// End leaves the coordinates that the rule lacks at their start.
func (r *Rule) End(ctx context.Context, start flow.State[float64], time float64, steps int) []float64 {
	z, stepper := start.Flat(), update.NewStepper(r.program, program.Float64{}, time/float64(steps))
	state := list.Map(r.places, func(place int) float64 { return z[place] })
	if !repeat(ctx, steps, func() bool { return stepper.Step(state) == nil }) {
		return nil
	}
	for i, place := range r.places {
		z[place] = state[i]
	}
	return z
}

// RuleForces returns the points at which a step among many evaluates the unknown functions of a rule.
// A point of the last step is not counted again, and a derivative of the force counts as a force gradient.
func RuleForces(p *update.Program) (forces int) {
	next := p.Composed()
	stepped := map[*ring.Gen]ring.Poly{}
	for i, g := range p.State {
		stepped[g] = next[i]
	}
	calls := slices.DeleteFunc(ring.AllGens(next...), func(g *ring.Gen) bool { return g.Kind != ring.KindJet })
	// The force is the function itself or, for a potential, its first derivative.
	forceOrder := map[string]int{}
	for _, g := range calls {
		if order, ok := forceOrder[g.Name]; !ok || g.Order() < order {
			forceOrder[g.Name] = g.Order()
		}
	}
	type evaluation struct {
		point ring.Vector
		cost  int
	}
	var evaluations []evaluation
	isMade := func(e evaluation) bool {
		return slices.ContainsFunc(evaluations, func(other evaluation) bool {
			return other.cost == e.cost && slices.EqualFunc(other.point, e.point, ring.Poly.Equal)
		})
	}
	for _, g := range calls {
		e := evaluation{g.Args, 1}
		if g.Order() > forceOrder[g.Name] && (g.Order() > 1 || !slices.Contains(p.Gradients, g.Name)) {
			e.cost = gradientCost
		}
		if !isMade(e) {
			evaluations = append(evaluations, e)
		}
	}
	for _, e := range evaluations {
		inNextStep := e.point.Map(func(arg ring.Poly) ring.Poly { return arg.Substitute(stepped) })
		if !isMade(evaluation{inNextStep, e.cost}) {
			forces += e.cost
		}
	}
	return forces
}
