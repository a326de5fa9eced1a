package splitting

import (
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// part is a summand of the Hamiltonian, with the sum of its weights as h goes to 0.
type part struct {
	name        string
	term, sum   ring.Poly
	uncertainty float64
}

// isBalanced reports whether the sum is one, or as near to one as the rounding of the weights explains.
func (p part) isBalanced() bool {
	const strictly = 0.98 // a miss by the whole uncertainty is no rounding
	excess := p.sum.Sub(ring.Int(1))
	if zero.Proved(excess) {
		return true
	}
	isRounded := excess.IsNumber() && p.uncertainty > 0
	return isRounded && zero.Size(excess) < max(strictly*p.uncertainty, rounding.Invisible)
}

// parts leaves out the correctors, which vanish with h. Terms with the same limit, such as
// V and V − h²|∇f|²/48, are one part unless each has weights that sum to one.
func (s *Splitting) parts() (parts []part) {
	holdsStep, stagesOf := s.HoldsStep(), map[string][]scheme.Stage{}
	for _, stage := range s.Stages {
		stagesOf[stage.Term] = append(stagesOf[stage.Term], stage)
	}
	for i, name := range s.Names {
		p := part{name: name, term: contact.AtZeroStep(s.Terms[i])}
		flows, vanishes := false, true
		for _, stage := range stagesOf[name] {
			weight := contact.AtZeroStep(bridge.Poly(stage.Weight))
			p.sum, p.uncertainty = p.sum.Add(weight), p.uncertainty+rounding.Loosened(stage.Uncertainty)
			flows, vanishes = true, vanishes && weight.IsZero()
		}
		twin := -1
		if holdsStep {
			twin = slices.IndexFunc(parts, func(other part) bool { return other.term.Equal(p.term) })
		}
		switch {
		case p.term.IsZero() || flows && vanishes:
		case twin >= 0 && !(p.sum.Equal(ring.Int(1)) && parts[twin].sum.Equal(ring.Int(1))):
			parts[twin].sum = parts[twin].sum.Add(p.sum)
			parts[twin].uncertainty += p.uncertainty
		default:
			parts = append(parts, p)
		}
	}
	return parts
}

// Graded returns the same step on these terms with no h in it: each correction becomes the
// commutator stage that it equals, amid the neighbour with which it commutes. So
// V(2/3) G(−h²/72) with G = |∇f|² becomes V(1/3) [V,[V,K]](−1/72) V(1/3). If some correction
// is no single commutator, ok is false and the stages are those given.
func (s *Splitting) Graded() (stages []scheme.Stage, terms []string, ok bool) {
	if !s.HoldsStep() {
		return s.Stages, s.Names, true
	}
	limits := &Splitting{Structure: s.Structure, Dim: s.Dim}
	for _, p := range s.parts() {
		limits.Names, limits.Terms = append(limits.Names, p.name), append(limits.Terms, p.term)
	}
	for _, stage := range s.Stages {
		pieces, ok := limits.translate(stage, s.Terms[s.Index(stage)])
		if !ok {
			return s.Stages, s.Names, false
		}
		stages = append(stages, pieces...)
	}
	return limits.centred(stages), limits.Names, true
}

// translate writes one stage in the terms of s and their commutators.
// Its part in hᵏ must be a multiple of one commutator of k + 1 terms.
func (s *Splitting) translate(stage scheme.Stage, term ring.Poly) (pieces []scheme.Stage, ok bool) {
	const longest = 5
	if commutator.Is(stage.Term) && !bridge.Poly(stage.Weight).DependsOn(contact.Step) {
		isUnknown := func(name string) bool { return !slices.Contains(s.Names, name) }
		known := !slices.ContainsFunc(commutator.Of(stage.Term).Terms(), isUnknown)
		return []scheme.Stage{stage}, known
	}
	byPower := term.Mul(bridge.Poly(stage.Weight)).Collect(func(g *ring.Gen) bool { return g == contact.Step })
	names, found := s.Names, 0
	for power := range longest {
		if piece, holds := byPower[contact.Step.Mono(power)]; holds {
			candidates := names
			if power == 0 { // a term is first of all itself
				candidates = append([]string{stage.Term}, names...)
			}
			next, ok := s.asMultiple(piece, candidates)
			if !ok || pieces != nil && !s.commute(pieces[0].Term, next.Term) {
				return nil, false
			}
			next.Uncertainty = stage.Uncertainty
			pieces, found = append(pieces, next), found+1
		}
		if found == len(byPower) {
			return pieces, len(pieces) <= 2
		}
		names = s.oneLonger(names)
	}
	return nil, false
}

// oneLonger names the commutators of each term with each of these.
func (s *Splitting) oneLonger(names []string) (longer []string) {
	for _, outer := range s.Names {
		for _, inner := range names {
			longer = append(longer, commutator.Name(outer, inner))
		}
	}
	return longer
}

// asMultiple finds the first of the terms or commutators of which p is a constant multiple.
func (s *Splitting) asMultiple(p ring.Poly, names []string) (scheme.Stage, bool) {
	isVarying := func(g *ring.Gen) bool { return len(contact.Coordinates(g.Poly())) > 0 }
	for _, name := range names {
		if !commutator.Is(name) && !slices.Contains(s.Names, name) {
			continue
		}
		candidate := s.bracket(commutator.Of(name))
		if candidate.IsZero() {
			continue
		}
		monomial, _ := candidate.Sorted()[0].Mono.Split(isVarying)
		factor := p.Collect(isVarying)[monomial].Div(candidate.Collect(isVarying)[monomial])
		if zero.Proved(p.Sub(factor.Mul(candidate))) {
			return scheme.Stage{Term: name, Weight: bridge.Expr(factor)}, true
		}
	}
	return scheme.Stage{}, false
}

func (s *Splitting) commute(a, b string) bool {
	return zero.Proved(s.bracket(&commutator.Tree{Left: commutator.Of(a), Right: commutator.Of(b)}))
}

// centred moves each commutator to the middle of the neighbouring flow with which it commutes.
func (s *Splitting) centred(stages []scheme.Stage) []scheme.Stage {
	for i := 0; i < len(stages); i++ {
		if !commutator.Is(stages[i].Term) {
			continue
		}
		from, to := i, i+1
		var half scheme.Stage
		for _, k := range []int{i - 1, i + 1} {
			if k < 0 || k == len(stages) || commutator.Is(stages[k].Term) {
				continue
			}
			neighbour := stages[k]
			isOtherTerm := half.Term != "" && half.Term != neighbour.Term
			if isOtherTerm || !s.commute(neighbour.Term, stages[i].Term) {
				continue
			}
			half = scheme.Stage{
				Term:        neighbour.Term,
				Weight:      bridge.Expr(bridge.Poly(half.Weight).Add(bridge.Poly(neighbour.Weight).Over(2))),
				Uncertainty: half.Uncertainty + neighbour.Uncertainty/2,
			}
			from, to = min(from, k), max(to, k+1)
		}
		if half.Term != "" {
			stages = slices.Replace(stages, from, to, half, stages[i], half)
			i = from + 2 // the second half
		}
	}
	return stages
}

// ForOrder returns stages and terms with the same order as those of Graded.
// Sweeps have one order on any number of terms, so three serve.
func (s *Splitting) ForOrder() (stages []scheme.Stage, terms []string, ok bool) {
	const enough = 3
	if len(s.Names) <= 2*enough {
		return s.Graded()
	}
	return s.OnFewTerms(enough)
}

// OnFewTerms is Graded, with sweeps cut down to so many terms.
// From two terms on, their order is the same (McLachlan 1995).
func (s *Splitting) OnFewTerms(count int) (stages []scheme.Stage, terms []string, ok bool) {
	if !s.sweeps || len(s.Names) <= count || s.HoldsStep() {
		return s.Graded()
	}
	terms = s.Names[:count]
	for _, stage := range s.Stages {
		if slices.Contains(terms, stage.Term) {
			stages = append(stages, stage)
		}
	}
	return stages, terms, true
}
