package race

import (
	"context"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/trial"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/stability"
)

// LimitPerForce returns the stability limit of a scheme on the oscillator p²/2 + x²/2, over its forces.
// It is 2 for Strang's, and never more.
func LimitPerForce(ctx context.Context, s scheme.Scheme) (_ float64, err error) {
	defer ring.Begin().End(&err)
	oscillator := fault.Must(bracket.New([]string{"V=x^2/2", "K=p^2/2"}, bracket.Dim(1)))
	limit := fault.Must(fault.Must(stability.OfScheme(oscillator, s, stability.Options{})).Limit(ctx))
	return limit.Threshold / float64(trial.Forces(splitting.Bind(oscillator, s).Stages, "V")), nil
}
