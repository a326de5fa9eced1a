package magnus

import (
	"context"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// recurrence solves, degree by degree, the equation that makes exp(Λ)·exp(τF) the flow of A:
//
//	Λ′ + F = A + Σ Bₖ/k!·(ad Λ)ᵏ(A − F) − [Λ,F],
//
// where the sum over Bernoulli's numbers starts at k = 1. At the degree n the right side holds only lower ones.
// The engine of package modified does not serve here, since it has no integral over τ.
type recurrence struct {
	bracket func(a, b ring.Poly) ring.Poly
	// integrate parts the right side of a degree into Λ and F.
	integrate func(degree int, slope ring.Poly) (periodic, constant ring.Poly)
	// prune, if set, drops what cannot reach the result.
	prune func(degree int, p ring.Poly) ring.Poly
}

// solve takes and returns series whose entry i has the degree i + 1.
func (r recurrence) solve(ctx context.Context, a []ring.Poly) (periodic, constant []ring.Poly) {
	weights := bernoulliOverFactorial(len(a))
	nested := make([][]ring.Poly, len(a)) // by k: (ad Λ)ᵏ(A − F)
	for k := range nested {
		nested[k] = make([]ring.Poly, len(a))
	}
	// adjoint returns entry i of [Λ, series].
	adjoint := func(series []ring.Poly, i int) ring.Poly {
		var sum ring.Builder
		for m := range i {
			fault.Check(ctx.Err())
			if left, right := periodic[m], series[i-1-m]; !left.IsZero() && !right.IsZero() {
				sum.Add(r.bracket(left, right))
			}
		}
		if r.prune != nil {
			return r.prune(i+1, sum.Poly())
		}
		return sum.Poly()
	}
	phase := work.Begin(ctx, "expanding", len(a))
	for i := range a {
		parts := make([]ring.Poly, i+1)
		work.Each(ctx, i+1, func(_, k int) {
			switch isLast := i == len(a)-1; {
			case k == 0:
				parts[0] = a[i].Sub(adjoint(constant, i))
			case !isLast || weights[k].Sign() != 0:
				nested[k][i] = adjoint(nested[k-1], i)
				parts[k] = nested[k][i].Scale(weights[k])
			}
		})
		moving, still := r.integrate(i+1, ring.Sum(parts...))
		periodic, constant, nested[0][i] = append(periodic, moving), append(constant, still), a[i].Sub(still)
		phase.Add(1)
	}
	return periodic, constant
}

// bernoulliOverFactorial returns the series of x/(eˣ − 1), as the inverse of Σ xʲ/(j + 1)!.
func bernoulliOverFactorial(count int) []ring.Rat {
	series := []ring.Rat{ring.Integer(1)}
	for k := 1; k < count; k++ {
		sum, factor := ring.Rat{}, ring.Integer(1)
		for j := 1; j <= k; j++ {
			factor = factor.Mul(ring.Fraction(1, int64(j+1)))
			sum = sum.Add(factor.Mul(series[k-j]))
		}
		series = append(series, sum.Neg())
	}
	return series
}
