package modified

import (
	"context"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/fault"
	"github.com/bchcalc/bchcalc/internal/splitting"
)

// Leading returns the modified Hamiltonian through its first correction.
//
// It starts from the order of the scheme on general terms, and looks six powers of h
// further if the correction vanishes on these. If the terms commute it stops there.
func Leading(ctx context.Context, system *bracket.System, s scheme.Scheme) (_ *Series, err error) {
	defer fault.Catch(&err)
	sp := splitting.Bind(system, s)
	if len(firstBrackets(sp)) == 0 && !sp.HoldsStep() {
		return derive(ctx, sp, 0), nil
	}
	first := max(1, fault.Must(bch.Audit{Stages: sp.Stages}.Order(ctx)).Order)
	stride := 1
	if bch.Symmetric(sp.Stages) && !sp.HoldsStep() {
		first, stride = first+first%2, 2
	}
	series := derive(ctx, sp, first)
	for order := first + stride; series.leading == 0 && order <= first+6; order += stride {
		series = derive(ctx, sp, order)
	}
	return series, nil
}
