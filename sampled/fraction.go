package sampled

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// A memory that fades by a symbolic factor μ brings denominators such as 1 − μᵏ, which the ring does not cancel.

// tidy writes the coefficient of each product of the picked generators as one fraction, and drops those that are 0.
func tidy(p ring.Poly, pick func(*ring.Gen) bool) ring.Poly {
	isDenominator := func(g *ring.Gen) bool { return matrix.IsSum(g) && !pick(g) }
	if !slices.ContainsFunc(p.Gens(), isDenominator) {
		return p
	}
	var sum ring.Builder
	for m, coefficient := range p.Collect(pick) {
		sum.Add(reduced(coefficient).Mul(monomial(m)))
	}
	return sum.Poly()
}

// over divides two constants that may be fractions.
func over(a, b ring.Poly) ring.Poly {
	if zero.Proved(a.Sub(b)) {
		return ring.Int(1)
	}
	tops, _ := matrix.Cleared(a, b)
	return reduced(tops[0].Div(tops[1]))
}

// reduced writes a sum of fractions as one, and cancels what it can.
func reduced(fractions ring.Poly) ring.Poly {
	tops, bottom := matrix.Cleared(fractions)
	if bottom.Equal(ring.Int(1)) {
		return fractions
	} else if zero.Proved(tops[0]) {
		return ring.Poly{}
	}
	likely := []ring.Poly{bottom}
	for _, g := range slices.SortedFunc(slices.Values(ring.AllGens(fractions)), ring.CompareGens) {
		if matrix.IsSum(g) {
			likely = append(likely, g.Args[0])
		} else if g.Kind != ring.KindRoot && slices.Contains(bottom.Gens(), g) {
			likely = append(likely, commonFactor(g, tops[0], bottom))
		}
	}
	top, bottom := matrix.Reduced(tops[0], bottom, likely...)
	scale := bottom.Sorted()[0].Coef.Inv() // so that equal denominators are the same
	return top.Scale(scale).Div(bottom.Scale(scale))
}

// withCommonExponentials writes exp(−u) and exp(−2u) as powers of one generator, so that fractions in them cancel.
func withCommonExponentials(p *update.Program) *update.Program {
	isSimple := func(g *ring.Gen) bool { return g.Kind == ring.KindFunction && g.Name == "exp" && g.Args[0].Len() == 1 }
	units := map[ring.Mono]ring.Rat{}
	for _, g := range ring.AllGens(p.Polys()...) {
		if isSimple(g) {
			t := g.Args[0].Terms()[0]
			if unit, isKnown := units[t.Mono]; !isKnown || t.Coef.Abs().Float() < unit.Abs().Float() {
				units[t.Mono] = t.Coef.Abs().Neg()
			}
		}
	}
	return p.Map(ring.NewRewriter(func(_ *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
		const highestPower = 16
		if !isSimple(g) {
			return ring.Poly{}, false
		}
		t := g.Args[0].Terms()[0]
		power, denominator, isSmall := t.Coef.Mul(units[t.Mono].Inv()).Small()
		if !isSmall || denominator != 1 || max(power, -power) > highestPower {
			return ring.Poly{}, false
		}
		return ring.Apply("exp", monomial(t.Mono).Scale(units[t.Mono])).Pow(int(power)), true
	}).Of)
}

// commonFactor returns the greatest polynomial in one generator that divides some polynomials, by Euclid's algorithm.
func commonFactor(g *ring.Gen, polys ...ring.Poly) (common ring.Poly) {
	// top returns the term of the highest power.
	top := func(p ring.Poly) ring.Term {
		return slices.MaxFunc(p.Terms(), func(a, b ring.Term) int { return a.Mono.Exponent(g) - b.Mono.Exponent(g) })
	}
	for _, p := range polys {
		for _, part := range p.Collect(func(other *ring.Gen) bool { return other != g }) {
			part = part.Mul(monomial(matrix.Denominator([]ring.Poly{part}, func(*ring.Gen) bool { return true })))
			for !part.IsZero() {
				part = part.Scale(top(part).Coef.Inv())
				for !common.IsZero() && top(common).Mono.Exponent(g) >= top(part).Mono.Exponent(g) {
					common = common.Sub(part.Mul(top(common).Poly().Div(top(part).Poly())))
				}
				common, part = part, common
			}
		}
	}
	return common
}
