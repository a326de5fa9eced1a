package contact

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// ByStep adds h^shift·p to a series in the step h, and drops what lies beyond its end.
func ByStep(series []ring.Poly, shift int, p ring.Poly) {
	if !p.DependsOn(Step) {
		series[shift] = series[shift].Add(p)
		return
	}
	for power, part := range p.Collect(func(g *ring.Gen) bool { return g == Step }) {
		if n := shift + power.Exponent(Step); n < len(series) {
			series[n] = series[n].Add(part)
		}
	}
}

// AtZeroStep returns p at h = 0.
func AtZeroStep(p ring.Poly) ring.Poly {
	if !p.DependsOn(Step) {
		return p
	}
	if PoleOrder(p) > 0 {
		return Taylor(p, 0)
	}
	return p.Substitute(map[*ring.Gen]ring.Poly{Step: {}})
}

// PoleOrder is the highest power of h by which a term is divided.
func PoleOrder(p ring.Poly) (order int) {
	for _, t := range p.Terms() {
		order = max(order, -t.Mono.Exponent(Step))
	}
	return order
}

// IsPolynomialInStep reports whether p holds the step h in whole powers only.
func IsPolynomialInStep(p ring.Poly) bool {
	for _, t := range p.Terms() {
		for g, exp := range t.Mono.All() {
			if g.DependsOn(Step) && (g != Step || exp < 0) {
				return false
			}
		}
	}
	return true
}

// IsSmoothInStep reports whether p has a Taylor series in the step h.
func IsSmoothInStep(p ring.Poly) bool {
	const triedOrder = 4
	if IsPolynomialInStep(p) {
		return true
	}
	if fault.Try(func() { Taylor(p, triedOrder) }) != nil {
		return false
	}
	// A root of something that vanishes, as in h⁵·√h, may show only in a higher derivative.
	return !slices.ContainsFunc(ring.AllGens(p), func(g *ring.Gen) bool {
		return g.Kind == ring.KindRoot && g.DependsOn(Step) && AtZeroStep(g.Args[0]).IsZero()
	})
}

// Taylor returns p as a polynomial in h that is right through this power.
// It may divide by h where the pole cancels, as in (1 − exp(−h))/h. Otherwise Taylor raises an error.
func Taylor(p ring.Poly, order int) ring.Poly {
	if IsPolynomialInStep(p) {
		return p
	}
	pole := PoleOrder(p)
	p = p.Mul(Step.Poly().Pow(pole))
	var sum ring.Builder
	for n := 0; n <= order+pole; n++ {
		if n > 0 {
			p = p.Diff(Step).Over(n)
		}
		coefficient := p.Substitute(map[*ring.Gen]ring.Poly{Step: {}})
		if n >= pole {
			sum.Add(coefficient.Mul(Step.Poly().Pow(n - pole)))
		} else if !zero.Proved(coefficient) {
			fault.Raisef("this grows without bound as the step h goes to 0")
		}
	}
	return sum.Poly()
}
