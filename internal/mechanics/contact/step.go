package contact

import "github.com/bchcalc/bchcalc/internal/symbolic/ring"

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
	return p.Substitute(map[*ring.Gen]ring.Poly{Step: {}})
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
