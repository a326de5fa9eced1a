package improve

import (
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// corrections are the weighted brackets that a step gains, by where they go.
type corrections struct {
	// fitted holds, by term, those that commute with it and with each other, and have closed flows.
	fitted map[string][]scheme.Stage
	// alone have closed flows too, but fit no term. The rest are made as products of the terms' flows.
	alone, rest []scheme.Stage
	// restAsFlows is that product, or its first half in a symmetric step.
	restAsFlows []scheme.Stage
}

// price ranks a bracket by what its flow adds to a step: first by where it can go, and then by its forces.
func (p *plan) price(v *values, bracket string, mayCorrect bool) int {
	const tier = 100 // above the length of any bracket
	if !mayCorrect {
		return 0
	}
	forces := count(bracket, func(term string) bool { return term == p.terms.force })
	switch {
	case !v.isClosed(bracket):
		return 2*tier + forces
	case p.host(v, bracket) == "", forces > 0 && movesPositions(v.of(bracket)): // that needs the force at another place
		return tier + forces
	}
	return forces
}

// host returns the term into which a bracket fits, or "". Of several it takes the one that flows least often.
func (p *plan) host(v *values, bracket string) string {
	hosts := slices.Compact(slices.Sorted(slices.Values(commutator.Of(bracket).Terms())))
	sortBy(hosts, func(term string) int {
		return len(slices.DeleteFunc(slices.Clone(p.given), func(s scheme.Stage) bool { return s.Term != term }))
	})
	for _, term := range hosts {
		clashes := func(earlier scheme.Stage) bool { return !v.commute(earlier.Term, bracket) }
		if v.commute(term, bracket) && !slices.ContainsFunc(p.fitted[term], clashes) {
			return term
		}
	}
	return ""
}

// place takes the corrections that have closed flows, and returns the others.
func (p *plan) place(v *values, needed []scheme.Stage) (rest []scheme.Stage) {
	for _, s := range needed {
		if !v.isClosed(s.Term) {
			rest = append(rest, s)
		} else if host := p.host(v, s.Term); host != "" {
			p.fitted[host] = append(p.fitted[host], s)
		} else {
			p.alone = append(p.alone, s)
		}
	}
	return rest
}

// assembled returns the step with its corrections. A symmetric step stays so, with the stages of their own
// at its centre; in any other they come last. The function makes the rest, or half of it for a symmetric step.
func (p *plan) assembled(makeRest func(rest []scheme.Stage) []scheme.Stage, withFitted bool) []scheme.Stage {
	if len(p.fitted) == 0 && p.alone == nil && p.rest == nil {
		return p.given
	}
	given, share := p.given, ring.Int(1)
	if p.isSymmetric {
		given, share = firstHalf(given), share.Over(2)
	}
	var stages []scheme.Stage
	for _, s := range given {
		stages = append(stages, s)
		for _, correction := range scaled(p.fitted[s.Term], weightOf(s)) {
			correction.Uncertainty = max(correction.Uncertainty, s.Uncertainty)
			if withFitted {
				stages = append(stages, correction)
			}
		}
	}
	stages = slices.Concat(stages, scaled(p.alone, share), makeRest(scaled(p.rest, share)))
	if p.isSymmetric {
		return withAdjoint(stages)
	}
	return joined(stages)
}

func (p *plan) restAsBrackets(rest []scheme.Stage) []scheme.Stage { return rest }

// realKernel returns the step that has an order, with the rest as flows of the terms.
func (p *plan) realKernel(order int) []scheme.Stage {
	return p.assembled(func(rest []scheme.Stage) []scheme.Stage {
		degree := order
		if p.isSymmetric && order%2 == 0 { // the two halves cancel each other's error of an even degree
			degree--
		}
		if p.isSymmetric && degree == exactDegree {
			p.restAsFlows = shortHalf(rest)
		}
		if p.restAsFlows == nil {
			p.restAsFlows = p.product(rest, degree, "a correction without a closed flow")
		}
		return p.restAsFlows
	}, true)
}
