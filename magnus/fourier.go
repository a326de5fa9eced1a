package magnus

import (
	"slices"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// turn stands for exp(i·w·t).
var turn = ring.Symbol("#turn")

// drive is a periodic system as a polynomial in turn, the frequency, and their inverses.
type drive struct {
	system    *bracket.System
	frequency *ring.Gen
	whole     ring.Poly
	// phases holds the φ of each wave cos(m·w·t + φ).
	phases []ring.Poly
}

func newDrive(system *bracket.System, frequency string) *drive {
	name, err := syntax.ParseName(frequency)
	if err != nil {
		fault.Raisef("the frequency is the name of a parameter, such as w, and %q is none; "+
			"the series is in the powers of its inverse", frequency)
	}
	definition := splitting.DefinitionOf(system)
	d := &drive{system: system, frequency: ring.Symbol(definition.Names.Inner(name))}
	if d.frequency == contact.Step || contact.IsCoordinate(d.frequency) {
		fault.Raisef("%s is the step or a coordinate, and no frequency", name)
	}
	holdsFrequency := func(entry ring.Poly) bool { return entry.DependsOn(d.frequency) }
	if own, ok := definition.Structure.(*structure.Poisson); ok && slices.ContainsFunc(own.Definition(), holdsFrequency) {
		fault.Raisef("the bracket holds the frequency %s, which only the terms may; "+
			"scale the coordinates, or give the equations of motion as a field", name)
	}
	for _, term := range system.Names() {
		d.whole = d.whole.Add(d.inTurns(term, ring.WrittenOut(definition.Exact(term))))
	}
	if !slices.Contains(system.Parameters(), name) {
		fault.Raisef("no term holds the frequency %s; it must stay a name, with no value", name)
	}
	return d
}

func (d *drive) spell(p ring.Poly) string {
	return splitting.DefinitionOf(d.system).Names.Printer().String(p)
}

// inTurns writes the waves of a term as powers of turn. It counts in parts of a turn at first,
// since cos(w·t/2)² has the period although its factors lack it.
func (d *drive) inTurns(name string, term ring.Poly) ring.Poly {
	w := d.system.Name(d.frequency.Name)
	refuse := func(part ring.Poly) {
		fault.Raisef("term %s: %s is not periodic in the frequency %s as a series needs it: "+
			"the time may stand only in sines and cosines of whole multiples of %[3]s*t, up to %[4]d, "+
			"and in their products", name, d.spell(part), w, limit.Exponent)
	}
	multiples, parts := map[*ring.Gen]ring.Rat{}, int64(1)
	for _, t := range term.Sorted() {
		for g, exp := range t.Mono.All() {
			multiple, isWave := d.multipleOf(g)
			_, denominator, _ := multiple.Small()
			switch {
			case isWave && exp > 0:
				multiples[g], parts = multiple, parts/ring.GCD(parts, denominator)*denominator
			case g.DependsOn(contact.T):
				refuse(ring.Term{Mono: g.Mono(exp), Coef: ring.Integer(1)}.Poly())
			case g != d.frequency && g.DependsOn(d.frequency):
				fault.Raisef("term %s: outside of %s*t the frequency may stand only in whole powers, and not as in %s",
					name, w, d.spell(g.Poly()))
			}
			if parts > limit.Exponent {
				refuse(g.Poly())
			}
		}
	}
	waves := ring.NewRewriter(func(_ *ring.Rewriter, g *ring.Gen) (ring.Poly, bool) {
		multiple, isWave := multiples[g]
		if !isWave {
			return g.Poly(), g.Kind != ring.KindRoot
		}
		count, _, _ := multiple.Mul(ring.Fraction(parts, 1)).Small()
		return d.wave(g, int(count)), true
	})
	var sum ring.Builder
	for m, coefficient := range waves.Of(term).Collect(isTurn) {
		if m.Exponent(turn)%int(parts) != 0 {
			isFraction := func(g *ring.Gen) bool { _, denominator, _ := multiples[g].Small(); return denominator > 1 }
			gens := slices.SortedFunc(slices.Values(term.Gens()), ring.CompareGens)
			refuse(gens[slices.IndexFunc(gens, isFraction)].Poly())
		}
		sum.Add(coefficient.Mul(turn.Poly().Pow(m.Exponent(turn) / int(parts))))
	}
	return sum.Poly()
}

func isTurn(g *ring.Gen) bool { return g == turn }

// multipleOf returns the m of sin(m·w·t + φ) or cos(m·w·t + φ), where φ holds neither w nor t.
func (d *drive) multipleOf(g *ring.Gen) (multiple ring.Rat, isWave bool) {
	if g.Kind != ring.KindFunction || g.Name != "sin" && g.Name != "cos" {
		return multiple, false
	}
	angle := d.frequency.Poly().Mul(contact.T.Poly())
	multiple, isRational := g.Args[0].Diff(contact.T).Div(d.frequency.Poly()).Rational()
	phase := g.Args[0].Sub(angle.Scale(multiple))
	numerator, denominator, isSmall := multiple.Abs().Small()
	isSmall = isSmall && 0 < numerator && max(numerator, denominator) <= limit.Exponent
	return multiple, isRational && isSmall && !phase.DependsOn(contact.T) && !phase.DependsOn(d.frequency)
}

// wave returns a sine or a cosine whose angle makes so many turns.
func (d *drive) wave(g *ring.Gen, turns int) ring.Poly {
	phase, i := g.Args[0].Substitute(map[*ring.Gen]ring.Poly{contact.T: {}}), ring.Imaginary()
	d.phases = append(d.phases, phase)
	cos, sin := ring.Apply("cos", phase), ring.Apply("sin", phase).Mul(i)
	forward, backward := cos.Add(sin).Mul(turn.Poly().Pow(turns)), cos.Sub(sin).Mul(turn.Poly().Pow(-turns))
	if g.Name == "cos" {
		return forward.Add(backward).Over(2)
	}
	return backward.Sub(forward).Mul(i).Over(2)
}

// inWaves is the reverse of inTurns, for a real element.
func (d *drive) inWaves(p ring.Poly) ring.Poly {
	var sum ring.Builder
	for m, coefficient := range p.Collect(isTurn) {
		turns := m.Exponent(turn)
		re, im := coefficient.Parts()
		if turns < 0 {
			turns, im = -turns, im.Neg()
		}
		angle := d.frequency.Poly().Mul(contact.T.Poly()).Mul(ring.Int(turns))
		sum.Add(re.Mul(ring.Apply("cos", angle)).Sub(im.Mul(ring.Apply("sin", angle))))
	}
	return d.withoutSquaredSines(sum.Poly())
}

// withoutSquaredSines cancels the sin²φ + cos²φ that the phases leave, where that shortens a formula.
func (d *drive) withoutSquaredSines(p ring.Poly) ring.Poly {
	for _, phase := range d.phases {
		sine := ring.Apply("sin", phase).Gens()
		if len(sine) != 1 || sine[0].Kind != ring.KindFunction || sine[0].Name != "sin" {
			continue
		}
		square := ring.Int(1).Sub(ring.Apply("cos", sine[0].Args[0]).Pow(2))
		var sum ring.Builder
		for m, coefficient := range p.Collect(func(g *ring.Gen) bool { return g == sine[0] }) {
			exp := m.Exponent(sine[0])
			pairs := max(0, exp/2)
			sum.Add(coefficient.Mul(square.Pow(pairs)).Mul(sine[0].Poly().Pow(exp - 2*pairs)))
		}
		if other := sum.Poly(); other.Len() < p.Len() {
			p = other
		}
	}
	return p
}
