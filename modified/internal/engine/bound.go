package engine

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// bounds returns, for each power, a bound on the sum of the sizes of what a lane
// computes. It is the lane's recurrence with each vector and matrix replaced by its norm.
func (j *job) bounds() []modular.Bound {
	nothing := func() []modular.Bound { return slices.Repeat([]modular.Bound{modular.Nothing}, j.order+1) }
	// raise adds to change what one stage adds to base + change.
	raise := func(change, base []modular.Bound, s stage) {
		for n := len(change) - 1; n > 0; n-- {
			inner := modular.Nothing
			for k := range n {
				norm := j.graph.matrices[k][s.operator].norm
				inner = inner.Plus(change[k]).Plus(base[k])
				inner = inner.Times(norm).Times(s.weight.Norm).Over(n - k)
			}
			change[n] = change[n].Plus(inner)
		}
	}
	seeds := make([]modular.Bound, len(j.seeds))
	for i, seed := range j.seeds {
		seeds[i] = modular.Nothing
		for _, t := range seed.Terms() {
			seeds[i] = seeds[i].Plus(modular.BoundOf(t.Coef))
		}
	}

	// One pass through the stages bounds W, or the plain product.
	w, sum := nothing(), nothing()
	if !j.logarithm {
		w[0] = seeds[0]
	}
	for _, s := range j.stages {
		raise(w, sum, s)
		if j.logarithm {
			w[0] = w[0].Plus(seeds[s.operator].Times(s.weight.Norm))
		}
	}
	if !j.logarithm {
		return w
	}
	// Horner's rule, with M − 1 bounded as one change: bounding M and 1 apart would miss that they cancel.
	for cut := 0; cut <= j.order; cut += j.stride {
		change := nothing()
		for _, s := range j.stages {
			fault.Check(j.ctx.Err())
			raise(change[:cut+1], sum, s)
		}
		for n := 0; n <= cut; n += j.stride {
			sum[n] = change[n].Times(modular.BoundOf(j.ratio(cut))).Plus(w[n])
		}
	}
	return sum
}

// denominators returns a common denominator of each power of the result. Each
// divides the next, so a prime that is good for the last is good for all.
func (j *job) denominators() []*big.Int {
	overStages := func(factor func(operator int) *big.Int) *big.Int {
		all := big.NewInt(1)
		for _, s := range j.stages {
			all = ring.LCM(all, new(big.Int).Mul(s.weight.Denominator, factor(s.operator)))
		}
		return all
	}
	ofSeed := func(i int) *big.Int { return j.seeds[i].Denominator() }
	// The exponentials bring the denominator steps, and the series in 1 − M brings horner.
	steps, horner := ofSeed(0), big.NewInt(1)
	if j.logarithm {
		steps = overStages(ofSeed)
	}
	denominators := []*big.Int{new(big.Int).Set(steps)}
	for n := 1; n <= j.order; n++ {
		// Exponentials whose degrees add up to n divide by at most n!.
		steps.Mul(steps, big.NewInt(int64(n)))
		steps.Mul(steps, overStages(func(i int) *big.Int { return j.graph.matrices[n-1][i].denominator }))
		if j.logarithm {
			horner = ring.LCM(horner, big.NewInt(int64(n+1)))
		}
		denominators = append(denominators, new(big.Int).Mul(steps, horner))
	}
	return denominators
}
