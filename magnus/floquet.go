package magnus

import (
	"context"
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// overPeriod returns Floquet's generator, and for van Vleck's gauge the kick, by powers of 1/w.
//
// In the time τ = w·t the generator is A/w, so a part of A in w⁻ᵏ has the degree k + 1. A part that grows like w has
// the degree 1 too, and keeps its factor w, by which the results are then collected. If it can stand at most
// r times in a bracket for each other letter, the power N of the result ends at the degree (N + 1)(r + 1).
func (d *drive) overPeriod(ctx context.Context, order int, gauge Gauge) (generator, kick []ring.Poly) {
	isFrequency := func(g *ring.Gen) bool { return g == d.frequency }
	byPower := d.whole.Collect(isFrequency)
	growing := byPower[d.frequency.Mono(1)].Mul(d.frequency.Poly())
	graded := make([]ring.Poly, (order+1)*(d.reach(ctx, growing)+1))
	graded[0] = growing
	for m, part := range byPower {
		if k := -m.Exponent(d.frequency); 0 <= k && k <= order {
			graded[k] = graded[k].Add(part)
		}
	}
	r := recurrence{bracket: splitting.StructureOf(d.system).Bracket}
	r.integrate = func(_ int, slope ring.Poly) (_, _ ring.Poly) { return integral(slope, gauge) }
	r.prune = func(degree int, p ring.Poly) ring.Poly {
		isBeyond := func(t ring.Term) bool { return degree-t.Mono.Exponent(d.frequency) > order+1 }
		return ring.FromTerms(slices.DeleteFunc(slices.Clone(p.Terms()), isBeyond))
	}
	periodic, constant := r.solve(ctx, graded)
	collected := func(series []ring.Poly, firstPower int) []ring.Poly {
		powers := make([]ring.Poly, order+1)
		for i, p := range series {
			for m, part := range p.Collect(isFrequency) {
				// Below the power 0 are only brackets of the growing part with itself, which vanish.
				if k := firstPower + i - m.Exponent(d.frequency); 0 <= k && k <= order {
					powers[k] = powers[k].Add(part)
				}
			}
		}
		return ring.Vector(powers).Map(d.inWaves)
	}
	if gauge == VanVleck {
		kick = collected(periodic, 1)
	}
	return collected(constant, 0), kick
}

// integral returns the mean of a periodic element, and the integral of the rest. That starts at 0 or has the mean 0.
func integral(slope ring.Poly, gauge Gauge) (periodic, mean ring.Poly) {
	var sum ring.Builder
	for m, coefficient := range slope.Collect(isTurn) {
		if m == "" {
			mean = coefficient
			continue
		}
		primitive := coefficient.Mul(ring.Imaginary()).Scale(ring.Integer(-m.Exponent(turn)).Inv())
		sum.AddProduct(ring.Term{Mono: m, Coef: ring.Integer(1)}, primitive)
		if gauge == Stroboscopic {
			sum.Add(primitive.Neg())
		}
	}
	return sum.Poly(), mean
}

// reach returns how often the part that grows with the frequency can be bracketed onto the others before that
// gives 0. A kick has the reach 2 on |p|²/2. It raises an error where the powers of 1/w do not sort the series.
func (d *drive) reach(ctx context.Context, growing ring.Poly) (brackets int) {
	const mostBrackets = 8
	w, bracket := d.system.Name(d.frequency.Name), splitting.StructureOf(d.system).Bracket
	if slices.ContainsFunc(d.whole.Terms(), func(t ring.Term) bool { return t.Mono.Exponent(d.frequency) > 1 }) {
		fault.Raisef("a term grows faster than %s, so its effect does not fade as %[1]s grows, and it has no series "+
			"in 1/%[1]s; write a fixed speed as a*%[1]s, and let a stand for the amplitude times %[1]s", w)
	}
	if growing.IsZero() {
		return 0
	}
	// atOwnTime is the growing part at a time that is independent of the others.
	atOwnTime := func(n int) ring.Poly {
		return growing.Substitute(map[*ring.Gen]ring.Poly{turn: ring.Var(fmt.Sprint(turn.Name, n))})
	}
	if mean := growing.Collect(isTurn)[""]; !zero.Proved(mean) {
		fault.Raisef("the part %s grows with the frequency and has a mean, so it is as fast as the drive, and there is "+
			"no series in 1/%s; write the system in the frame that turns with it", d.spell(mean), w)
	}
	if !zero.Proved(bracket(growing, atOwnTime(0))) {
		fault.Raisef("the part that grows with %s does not commute with itself at other times, "+
			"so there is no series in 1/%[1]s", w)
	}
	for nested := d.whole.Sub(growing); brackets <= mostBrackets; brackets++ {
		fault.Check(ctx.Err())
		if nested = bracket(atOwnTime(brackets), nested); zero.Proved(nested) {
			return brackets
		}
	}
	fault.Raisef("the brackets of the part that grows with %s with the others do not end within the limit of %d; "+
		"if they never do, each power of 1/%[1]s sums endlessly many, as a Bessel function does, and there is no series",
		w, mostBrackets)
	return 0
}
