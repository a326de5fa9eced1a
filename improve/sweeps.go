package improve

import (
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// onTwoTerms returns the plan for the outermost term and one that stands for all others.
// It is nil unless the scheme is made of sweeps through more than two terms.
func (t *terms) onTwoTerms() *plan {
	stages, names, _ := t.bound.OnFewTerms(2)
	if len(t.names) <= 2 || len(names) != 2 {
		return nil
	}
	p := newPlan(t, names, joined(stages))
	isOuterSmall := t.isSmall[t.names[0]]
	p.isPair, p.namesOwnObstacle = true, false
	p.isSmall = map[string]bool{names[0]: isOuterSmall, names[1]: !isOuterSmall}
	return p
}

// onAllTerms turns the stages of a pair into sweeps and their adjoints. Each stage is the end of one and the start
// of the next, so A(a₁) B(b₁) A(a₂) … has the sweeps a₁, b₁ − a₁, a₂ − b₁ + a₁, …. The last one is 0.
func (p *plan) onAllTerms(stages []scheme.Stage) (swept []scheme.Stage) {
	if !p.isPair || stages == nil {
		return stages
	}
	names := slices.Clone(p.terms.names)
	if stages[0].Term != p.names[0] {
		slices.Reverse(names)
	}
	var weight ring.Poly
	for _, s := range stages[:len(stages)-1] {
		weight = weightOf(s).Sub(weight)
		for _, name := range names {
			swept = append(swept, scheme.Stage{Term: name, Weight: bridge.Expr(weight), Uncertainty: s.Uncertainty})
		}
		slices.Reverse(names)
	}
	return joined(swept)
}
