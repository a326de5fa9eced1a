package race

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/stability"
)

// gradientCost is what a force gradient, or any other bracket of terms, counts in forces, as it does for Omelyan, Mryglod and Folk.
const gradientCost = 2

// Forces returns the evaluations of one term in a step, among many. The last one serves the next step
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

// LimitPerForce returns the stability limit of a scheme on the oscillator p²/2 + x²/2, over its forces. It is 2 for Strang's, and never more.
func LimitPerForce(ctx context.Context, s scheme.Scheme) (_ float64, err error) {
	defer ring.Begin().End(&err)
	oscillator := fault.Must(bracket.New([]string{"V=x^2/2", "K=p^2/2"}, bracket.Dim(1)))
	limit := fault.Must(fault.Must(stability.OfScheme(oscillator, s, stability.Options{})).Limit(ctx))
	return limit.Threshold / float64(Forces(splitting.Bind(oscillator, s).Stages, "V")), nil
}
