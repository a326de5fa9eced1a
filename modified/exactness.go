package modified

import (
	"context"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Verdict says how far ∂sH̃ = ∂sH is known to hold.
type Verdict string

// The verdicts.
const (
	AllOrders    Verdict = "all-orders"    // proved for every power of h
	ThroughOrder Verdict = "through-order" // true as far as was computed, and not proved beyond
	No           Verdict = "no"
)

// Exactness is the verdict on ∂sH̃ = ∂sH, where H is H̃ at h = 0.
type Exactness struct {
	Verdict Verdict
	// Power is, for ThroughOrder, the highest power of h through which it holds and,
	// for No, the first that breaks it. There a real term goes before one that is
	// only the residue of rounded weights.
	Power int
	// Proof says, for AllOrders, why every correction is free of s.
	Proof string
}

// Exactness decides whether the scheme keeps the conformal rate.
func (s *Series) Exactness(ctx context.Context) (_ Exactness, err error) {
	defer ring.Begin().End(&err)
	s.hold()
	if _, ok := s.splitting.Structure.(structure.Conformal); !ok {
		const proof = "this kind of system has no conformal rate, so there is none to change"
		return Exactness{Verdict: AllOrders, Proof: proof}, nil
	}
	if proof := proveStrict(ctx, s.splitting); proof != "" {
		return Exactness{Verdict: AllOrders, Proof: proof}, nil
	}
	result := Exactness{Verdict: ThroughOrder, Power: s.Order()}
	for k := 1; k <= s.Order(); k++ {
		switch verdict := zero.Test(bridge.Poly(s.Rate(k))).Verdict; {
		case verdict == zero.NotZero && !fault.Must(s.RateIsResidue(ctx, k)):
			return Exactness{Verdict: No, Power: k}, nil
		case verdict == zero.NotZero && result.Verdict != No:
			result = Exactness{Verdict: No, Power: k}
		case verdict == zero.Undecided && result.Verdict != No:
			result.Power = min(result.Power, k-1)
		}
	}
	return result, nil
}

// RateIsResidue reports whether the term of ∂sH̃ in h^k is no more than the rounding of the weights can cause.
func (s *Series) RateIsResidue(ctx context.Context, k int) (_ bool, err error) {
	defer ring.Begin().End(&err)
	s.pin.Hold()
	sp := s.splitting
	uncertainty := weights.Uncertainty(sp.Stages)
	if uncertainty == 0 || k < s.leading || s.leading == 0 {
		return uncertainty > 0, nil
	}
	// Few digits leave room for a real term, and a real term of ordinary size needs no test.
	const negligible = 1e-9
	rate := bridge.Poly(s.Rate(k))
	if uncertainty > negligible || zero.Size(rate) > negligible*zero.Size(bridge.Poly(s.Hamiltonian(k))) {
		return false, nil
	}
	rateAt := func(moved []rounding.Weight) ring.Poly {
		return hamiltonian(ctx, sp, weights.In(sp.Stages, moved), k)[k].Diff(contact.S)
	}
	return rounding.Excess(weights.Of(sp.Stages), rate, rateAt) <= 1, nil
}
