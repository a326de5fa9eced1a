package trial

import (
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Composition is a stage list with weights in float64. It needs no job of the ring.
type Composition struct {
	Weights []float64

	// enter and leave are set for a processed scheme.
	enter, leave *Composition

	work   int
	model  *flow.Model
	terms  []string
	powers map[int]*program.Program // for each weight that holds h, its value
}

// Compose returns the composition with the terms of these stages. A weight that is no real number is NaN.
func (s *System) Compose(stages []scheme.Stage) *Composition {
	m := &Composition{work: s.Work(stages), powers: map[int]*program.Program{}}
	brackets := ""
	for _, stage := range stages {
		value, ok := rounding.Value(bridge.Poly(stage.Weight))
		if !ok {
			value = math.NaN()
		}
		if weight := bridge.Poly(stage.Weight); slices.Equal(weight.Symbols(), []*ring.Gen{contact.Step}) {
			value, m.powers[len(m.terms)] = 1, program.NewBuilder(weight.Symbols()).Compile(weight)
		}
		m.terms, m.Weights = append(m.terms, stage.Term), append(m.Weights, value)
		if commutator.Is(stage.Term) && !strings.Contains(brackets, stage.Term) {
			brackets += stage.Term
		}
	}
	if s.models[brackets] == nil {
		s.models[brackets] = flow.NewModel(s.System, fault.Must(scheme.New(stages)), nil)
	}
	m.model = s.models[brackets]
	return m
}

// Work is that of one step.
func (m *Composition) Work() int { return m.work }

// Runner takes the steps of a method. It is for one goroutine.
type Runner struct {
	ctx   context.Context
	flows []flow.Flow[float64]
	steps []float64 // what each weight is multiplied by
}

// Runner returns one for the step h.
func (m *Composition) Runner(ctx context.Context, h float64) *Runner {
	r := &Runner{ctx: ctx, steps: slices.Repeat([]float64{h}, len(m.terms))}
	flows := flow.Flows(m.model, program.Float64{}, h)
	for _, term := range m.terms {
		r.flows = append(r.flows, flows[term])
	}
	for i, code := range m.powers {
		machine := program.NewMachine(program.Float64{}, code)
		machine.Values[0] = h
		machine.Run()
		r.steps[i] *= machine.Output(0)
	}
	return r
}

// Advance takes steps with these weights, and reports whether the orbit has survived them.
func (r *Runner) Advance(z *flow.State[float64], weights []float64, steps int) bool {
	return repeat(r.ctx, steps, func() bool {
		for i, stage := range r.flows {
			if _, err := stage(z, weights[i]*r.steps[i]); err != nil {
				return false
			}
		}
		return true
	})
}

// End returns the state after a time in so many steps, or nil if they are too long for the orbit to survive.
func (m *Composition) End(ctx context.Context, start flow.State[float64], time float64, steps int) []float64 {
	z := start.Clone()
	survives := func(part *Composition, repeats int) bool {
		return part == nil || part.Runner(ctx, time/float64(steps)).Advance(&z, part.Weights, repeats)
	}
	if !survives(m.enter, 1) || !survives(m, steps) || !survives(m.leave, 1) {
		return nil
	}
	return z.Flat()
}

// Entrants returns each distinct stage list that the nestings make of a scheme.
func (s *System) Entrants(of scheme.Scheme) (entrants []Entrant) {
	for _, nest := range s.Nestings() {
		sp := splitting.Bind(fault.Must(s.Nest(nest...)), of)
		compose := func(stages []scheme.Stage) *Composition {
			m := s.Compose(stages)
			if sp.IsProcessed && s.force == "" {
				m.work = WorkAsSweeps(stages, s.model.Names)
			}
			return m
		}
		method, overhead := compose(sp.Kernel), 0
		if sp.Enter != nil {
			method.enter, method.leave = compose(sp.Enter), compose(sp.Leave)
			overhead = method.enter.work + method.leave.work
		}
		if slices.ContainsFunc(method.Weights, math.IsNaN) {
			fault.Raisef("the weights of %v are not all real numbers", of)
		}
		if !slices.ContainsFunc(entrants, method.isLike) {
			entrants = append(entrants, Entrant{Method: method, Name: of.String(), Nest: nest, Overhead: overhead})
		}
	}
	return entrants
}

func (m *Composition) isLike(e Entrant) bool {
	other, ok := e.Method.(*Composition)
	return ok && slices.Equal(m.terms, other.terms) && floats.EqualApprox(m.Weights, other.Weights, 1e-13)
}

// Catalogue returns the entrants of all named schemes that can run on the system, each stage list once.
func (s *System) Catalogue() (entrants []Entrant) {
	// A force gradient is multiplied out, which takes too long for more positions.
	const mostForGradient = 30
	entries := scheme.Catalogue()
	// Of two names for one stage list, the general scheme's is the better known.
	slices.SortStableFunc(entries, func(a, b scheme.Entry) int {
		return len(a.GeneralisedOrder) - len(b.GeneralisedOrder)
	})
	for _, entry := range entries {
		needsGradient := slices.Equal(entry.Terms, []string{"A", "B"})
		if needsGradient && (!s.model.IsNystrom() || len(s.model.Positions) > mostForGradient) {
			continue
		}
		var own []Entrant
		if fault.Try(func() { own = s.Entrants(fault.Must(scheme.Parse(entry.Name))) }) != nil {
			continue // it is complex, or for other terms
		}
		for _, e := range own {
			e.Order = s.Order(entry)
			m := e.Method.(*Composition)
			if !slices.ContainsFunc(entrants, m.isLike) && (!needsGradient || m.model.HasClosedForms()) {
				entrants = append(entrants, e)
			}
		}
	}
	return entrants
}
