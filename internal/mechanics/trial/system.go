package trial

import (
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
)

// System is a system that is ready for trials.
type System struct {
	*bracket.System
	model    *flow.Model            // of Strang's scheme, so of all terms
	models   map[string]*flow.Model // by the commutators that they have beside the terms
	field    *program.Program
	isLifted bool
	isLarge  bool
	// force is the first term in the positions alone, or "".
	// Other terms are in keepsForce if they move none of its positions.
	force      string
	keepsForce map[string]bool
}

// New compiles the terms of a system, and checks a start and a time.
func New(system *bracket.System, start flow.State[float64], time float64) *System {
	m := flow.NewModel(system, scheme.Strang(), nil)
	fault.Check(m.CheckStart(start))
	switch {
	case time == 0 || !program.IsFinite(time):
		fault.Raisef("the time cannot be %v", time)
	case m.HoldsStep():
		fault.Raisef("a term holds the step h, so there is no one true orbit to compare with")
	}
	s := &System{
		System:     system,
		model:      m,
		models:     map[string]*flow.Model{"": m},
		isLifted:   system.Space().Lifted,
		isLarge:    m.IsLarge(),
		keepsForce: map[string]bool{},
	}
	s.field = m.TrueField()
	for i, name := range m.Names {
		if m.IsKick(i) && s.force == "" {
			s.force = name
			for j, other := range m.Names {
				s.keepsForce[other] = j != i && !m.Disturbs(j, i)
			}
		}
	}
	return s
}

// IsLarge reports whether the system has so many particles that its true orbit is followed in float64.
func (s *System) IsLarge() bool { return s.isLarge }

// Terms returns the names of the terms that are not zero.
func (s *System) Terms() []string { return slices.Clone(s.model.Names) }

// Potential returns the first term in the positions alone, whose gradient is the force.
func (s *System) Potential() (_ algebra.Expr, ok bool) {
	for _, term := range splitting.Terms(s.System) {
		if term.Name == s.force {
			return term.Expr, true
		}
	}
	return algebra.Expr{}, false
}

// Order returns the order of a scheme of the catalogue on this system.
func (s *System) Order(entry scheme.Entry) int {
	if s.model.IsNystrom() {
		return max(entry.Order, entry.NystromOrder)
	}
	return entry.Order
}

// Nestings returns every order of up to three terms. For more it returns theirs and its reverse.
func (s *System) Nestings() (nestings [][]string) {
	terms := s.Terms()
	turns := 1
	if len(terms) == 3 {
		turns = 3
	}
	for turn := range turns {
		nesting := slices.Concat(terms[turn:], terms[:turn])
		reversed := slices.Clone(nesting)
		slices.Reverse(reversed)
		nestings = append(nestings, nesting, reversed)
	}
	return nestings
}

// Work returns the forces of one step among many.
func (s *System) Work(stages []scheme.Stage) int {
	return Work(stages, s.model.Names, s.force, s.keepsForce)
}

// Work counts the evaluations of the term force, which stay valid through the terms in keepsForce.
// In a system with no force, it counts the term that flows least often.
func Work(stages []scheme.Stage, terms []string, force string, keepsForce map[string]bool) int {
	if force == "" {
		least := math.MaxInt
		for _, term := range terms {
			least = min(least, Forces(stages, term))
		}
		return least
	}
	// Only a term that moves the positions differentiates the force. So [D,[D,V]] = γ²V is no force gradient.
	moves := func(term string) bool { return term != force && !keepsForce[term] }
	isFree := func(stage scheme.Stage) bool {
		held := commutator.Of(stage.Term).Terms()
		isGradient := slices.Contains(held, force) && slices.ContainsFunc(held, moves)
		return keepsForce[stage.Term] || commutator.Is(stage.Term) && !isGradient
	}
	return Forces(slices.DeleteFunc(slices.Clone(stages), isFree), force)
}

// WorkAsSweeps is Work without a force, for stages that may leave some term nearly alone, as corrections do.
// It is at least the number of Strang steps that have as many flows.
func WorkAsSweeps(stages []scheme.Stage, terms []string) int {
	flows := len(slices.DeleteFunc(slices.Clone(stages), func(s scheme.Stage) bool { return commutator.Is(s.Term) }))
	ofStrang := max(1, 2*(len(terms)-1))
	return max(Work(stages, terms, "", nil), (flows-1+ofStrang-1)/ofStrang)
}

// gradientCost is what a force gradient counts in forces, as it does for Omelyan, Mryglod and Folk.
const gradientCost = 2

// Forces returns the evaluations of one term in a step among many. The last one serves the next step
// too, if nothing acts between them. A force gradient counts as two more.
func Forces(stages []scheme.Stage, term string) (forces int) {
	isKick := func(s scheme.Stage) bool { return s.Term == term || commutator.Is(s.Term) }
	start := slices.IndexFunc(stages, func(s scheme.Stage) bool { return !isKick(s) })
	if start < 0 {
		return 1
	}
	hasForce, hasGradient := false, false
	for _, s := range slices.Concat(stages[start:], stages[:start]) {
		if isKick(s) && !hasForce {
			forces++
		}
		if commutator.Is(s.Term) && !hasGradient {
			forces += gradientCost
		}
		hasForce, hasGradient = isKick(s), isKick(s) && (hasGradient || commutator.Is(s.Term))
	}
	return forces
}
