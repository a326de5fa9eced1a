package modified

import (
	"cmp"
	"context"
	"math"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Leading returns the modified Hamiltonian through its first correction.
//
// It starts from the order of the scheme on general terms, and looks six powers of h
// further if the correction vanishes on these. If the terms commute it stops there.
func Leading(ctx context.Context, system *bracket.System, s scheme.Scheme) (_ *Series, err error) {
	defer ring.Begin().End(&err)
	ctx = work.WithMemo(ctx)
	sp := splitting.Bind(system, s).WriteOut()
	if len(firstBrackets(sp)) == 0 && !sp.HoldsStep() {
		return derive(ctx, sp, 0), nil
	}
	stages, _, isGraded := sp.ForOrder()
	const further = 6
	first, stride := 1, 1
	if isGraded {
		first = max(1, fault.Must(bch.Audit{Stages: stages, OrderOnly: true}.Order(ctx)).Order)
	}
	if isGraded && bch.Symmetric(stages) {
		first, stride = first+first%2, 2 // the odd powers vanish
	}
	series := derive(ctx, sp, first)
	for order := first + stride; series.leading == 0 && order <= first+further; order += stride {
		series = derive(ctx, sp, order)
	}
	return series, nil
}

// findLeading tells the first real term from the residue of rounded weights. Below the order
// on general terms all is residue. From there on a term may vanish for the true weights,
// but that is believed only if the digits leave no doubt.
func (s *Series) findLeading(ctx context.Context) {
	const gap = 100    // by this factor a real term must stand out above all that was dismissed
	const fewTerms = 3 // on more, the audit of a high order would stop short of it
	if s.Order() == 0 {
		return
	}
	var general bch.Accuracy
	isRounded := weights.Uncertainty(s.splitting.Stages) > 0
	if stages, _, isGraded := s.splitting.OnFewTerms(fewTerms); isRounded && isGraded {
		general = fault.Must(bch.Audit{Stages: stages, OrderOnly: true}.Order(ctx))
	}
	isClear := !general.TooFewDigits && !(general.Norm < 10*gap*general.Tolerance)
	firstDismissed, largestDismissed := 0, 0.0
	for k := max(1, general.Order); k <= s.Order(); k++ {
		if zero.Proved(bridge.Poly(s.Hamiltonian(k))) {
			continue
		}
		excess := math.Inf(1)
		if isRounded && isClear {
			excess = s.excess(ctx, k)
		}
		if excess <= 1 {
			firstDismissed, largestDismissed = cmp.Or(firstDismissed, k), max(largestDismissed, excess)
			continue
		}
		s.leading, s.doubtful = k, general.TooFewDigits
		if excess < gap*largestDismissed {
			s.leading, s.doubtful = firstDismissed, true
		}
		return
	}
}

// excess returns how many times the term in h^k stands out of what rounding can cause.
func (s *Series) excess(ctx context.Context, k int) float64 {
	termAt := func(moved []rounding.Weight) ring.Poly {
		return hamiltonian(ctx, s.splitting, weights.In(s.splitting.Stages, moved), k)[k]
	}
	return rounding.Excess(weights.Of(s.splitting.Stages), bridge.Poly(s.Hamiltonian(k)), termAt)
}
