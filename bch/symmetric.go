package bch

import (
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Symmetric reports whether the stages read the same backwards, within their Uncertainty,
// so that the step −h undoes the step h. Backwards, h in a weight changes its sign.
func Symmetric(stages []scheme.Stage) bool {
	defer ring.Begin().End(nil)
	for i, s := range stages[:(len(stages)+1)/2] {
		mirror := stages[len(stages)-1-i]
		reflected := bridge.Poly(mirror.Weight)
		if reflected.DependsOn(step) {
			reflected = reflected.Substitute(map[*ring.Gen]ring.Poly{step: step.Poly().Neg()})
		}
		if isEvenInStep(s.Term) {
			reflected = reflected.Neg()
		}
		difference := bridge.Poly(s.Weight).Sub(reflected)
		const strictly = 0.98 // so that weights which differ by just their two uncertainties count as different
		slack := strictly * (rounding.Loosened(s.Uncertainty) + rounding.Loosened(mirror.Uncertainty))
		if s.Term != mirror.Term || !zero.Proved(difference) && zero.Size(difference) >= slack {
			return false
		}
	}
	return true
}

// isPalindrome reports whether the stages are exactly symmetric, in a way that is plain to see. Their even degrees
// then vanish.
func isPalindrome(stages []scheme.Stage) bool {
	for i, s := range stages {
		mirror := stages[len(stages)-1-i]
		if s.Term != mirror.Term || !bridge.Poly(s.Weight).Equal(bridge.Poly(mirror.Weight)) || isEvenInStep(s.Term) {
			return false
		}
	}
	return !holdsStep(stages)
}

// isEvenInStep reports whether a term is a commutator of an even number of terms. Its stage carries an even power
// of h, so in a symmetric scheme its mirror image has the opposite weight.
func isEvenInStep(term string) bool { return commutator.Of(term).Length()%2 == 0 }
