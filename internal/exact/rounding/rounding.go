package rounding

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Weight is a number that is known to within its Uncertainty.
type Weight struct {
	Value       ring.Poly
	Uncertainty float64
}

// margin covers worse patterns than those tried, and tables whose last digit is off by a few units.
const margin = 8

// moved returns the weights each moved by about its uncertainty: all upwards in trial 0, and then at random.
func moved(weights []Weight, trial int) []Weight {
	weights, signs := slices.Clone(weights), rand.New(rand.NewPCG(uint64(trial), 2))
	for i, w := range weights {
		if w.Uncertainty == 0 {
			continue
		}
		// The move is the nearest power of ten, which keeps the fractions short.
		size := max(w.Uncertainty, Loosened(w.Uncertainty)/10)
		by := ring.Integer(10).Pow(int(math.Ceil(math.Log10(size) - 0.5)))
		if trial > 0 && signs.IntN(2) == 0 {
			by = by.Neg()
		}
		weights[i].Value = w.Value.Add(ring.Constant(by))
	}
	return weights
}

// Tolerance returns the size up to which the values could be zero. compute gives them for any weights.
func Tolerance(weights []Weight, values []ring.Poly, compute func([]Weight) []ring.Poly) float64 {
	change := 0.0
	for trial := range 2 {
		for i, v := range compute(moved(weights, trial)) {
			change = max(change, zero.Size(v.Sub(values[i])))
		}
	}
	return margin * change
}

// Excess returns how many times the worst coefficient of a value stands out of what rounding
// can cause in it. Each is compared with its own change, so the units of the monomials do not matter.
func Excess(weights []Weight, value ring.Poly, compute func([]Weight) ring.Poly) (excess float64) {
	const trials, beyondDoubt = 4, 1e6
	coefficients := func(p ring.Poly) map[ring.Mono]ring.Poly {
		return p.Collect(func(g *ring.Gen) bool { return !g.IsAlgebraic() })
	}
	given, change := coefficients(value), map[ring.Mono]float64{}
	for trial := range trials {
		for m, difference := range coefficients(compute(moved(weights, trial)).Sub(value)) {
			change[m] = max(change[m], zero.Size(difference))
		}
		// One change may be small by accident, but not most of them.
		excess = 0
		plain := 0
		for m, coefficient := range given {
			ratio := zero.Size(coefficient) / (margin * change[m])
			excess = max(excess, ratio)
			if ratio > beyondDoubt {
				plain++
			}
		}
		if 2*plain > len(given) {
			break
		}
	}
	return excess
}

// Value returns the float64 nearest to a number.
func Value(p ring.Poly) (value float64, ok bool) {
	exact, ok := zero.Approximate(p)
	if ok {
		value, _ = exact.Float64()
	}
	return value, ok
}

// Loosened allows for a long weight whose last digit is off, or that was computed in
// float64 and printed with more digits. A short or an exact weight stays as it is.
func Loosened(uncertainty float64) float64 {
	const (
		asGoodAsExact = 1e-28
		short         = 1.5e-7 // six places or fewer
		computed      = 1e-14  // what a computation in float64 leaves
	)
	if uncertainty < asGoodAsExact || uncertainty > short {
		return uncertainty
	}
	return max(10*uncertainty, computed)
}

// Rough is an uncertainty beyond which the residue of rounding can be as large as the error of a good scheme.
const Rough = 1e-8

// Invisible is a residual that float64 cannot see. In rounded weights it lowers the digits, and not the order.
const Invisible = 1e-16
