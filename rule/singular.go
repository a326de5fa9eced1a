package rule

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// forPositiveStep takes the powers of h out of roots where that removes a kink or a pole: |h|
// is h, and h·√(2/h) is √(2h).
func forPositiveStep(p ring.Poly) ring.Poly {
	isRootOfStep := func(g *ring.Gen) bool {
		if g.Kind != ring.KindRoot || g.Index == 1 || g.Args[0].Len() != 1 {
			return false
		}
		power := g.Args[0].Terms()[0].Mono.Exponent(contact.Step)
		return power < 0 || power >= g.Index
	}
	var sum ring.Builder
	for roots, rest := range p.Collect(isRootOfStep) {
		for g, exp := range roots.All() {
			power := g.Args[0].Terms()[0].Mono.Exponent(contact.Step)
			exponent := ring.Fraction(int64(exp), int64(g.Index))
			others := g.Args[0].Mul(contact.Step.Poly().Pow(-power))
			rest = rest.Mul(others.PowRat(exponent)).Mul(contact.Step.Poly().PowRat(exponent.Mul(ring.Integer(power))))
		}
		sum.Add(rest)
	}
	return sum.Poly()
}

// withoutPoles returns a program each of whose statements has a limit as h goes to 0.
// The pole of v = (x − x0)/h cancels only once x is put in, so such a program becomes one statement.
func withoutPoles(p *update.Program) *update.Program {
	p = withVanishingDivisorsPutIn(p)
	hasPole := func(s update.Statement) bool { return fault.Try(func() { s.AtZeroStep() }) != nil }
	first := slices.IndexFunc(p.Statements, hasPole)
	if first < 0 && dividesByZero(p) {
		first = len(p.Statements) - 1
	}
	if first < 0 || p.IsImplicit() {
		return p
	}
	whole := *p
	whole.Statements = []update.Statement{{Targets: p.State, Values: p.Composed(), Text: p.Statements[first].Text}}
	return &whole
}

// frozen returns the program at h = 0.
func frozen(p *update.Program) *update.Program {
	limit := *p
	limit.Statements = slices.Clone(p.Statements)
	for i, s := range p.Statements {
		limit.Statements[i].Values = s.AtZeroStep()
	}
	return &limit
}

// dividesByZero reports whether the statements, each taken at h = 0, cannot be put into each other.
func dividesByZero(p *update.Program) bool {
	return fault.Try(func() { frozen(p).Composed() }) != nil
}

// withVanishingDivisorsPutIn writes out the temporaries that are free of the state, if a rule divides by zero
// without that. In z = h·L; phi = (exp(z) − 1)/z the pole then stands in the statement in which it cancels.
func withVanishingDivisorsPutIn(p *update.Program) *update.Program {
	if !dividesByZero(p) {
		return p
	}
	variables, constants := placesOf(p.Variables()), map[*ring.Gen]ring.Poly{}
	written := *p
	written.Statements = slices.Clone(p.Statements)
	for n, s := range p.Statements {
		values := ring.Vector(s.Values).Map(func(v ring.Poly) ring.Poly { return v.Substitute(constants) })
		written.Statements[n].Values = values
		for i, target := range s.Targets {
			delete(constants, target)
			if variables.in(values[i]) == nil {
				constants[target] = values[i]
			}
		}
	}
	return &written
}

// jumps reports whether a function is discontinuous where the u of some |u| in it changes its sign, as x·sign(u) is.
func jumps(function ring.Poly) bool {
	for _, g := range function.Gens() {
		if g.Kind != ring.KindRoot || g.Index != 2 {
			continue
		}
		u, isAbsolute := g.Args[0].SquareRoot()
		if !isAbsolute {
			continue
		}
		// The function is even + odd·|u|, and the second part must vanish with u.
		var odd ring.Builder
		for m, coefficient := range function.Collect(func(other *ring.Gen) bool { return other == g }) {
			if exp := m.Exponent(g); exp%2 != 0 {
				odd.Add(coefficient.Mul(u.Pow(exp)))
			}
		}
		if !vanishesWith(odd.Poly(), u) {
			return true
		}
	}
	return false
}

func vanishesWith(p, u ring.Poly) bool {
	if u.Len() > 1 {
		_, divides := p.Quotient(u)
		return divides || zero.Proved(p)
	}
	for g, exp := range u.Terms()[0].Mono.All() {
		if exp > 0 && slices.ContainsFunc(p.Terms(), func(t ring.Term) bool { return t.Mono.Exponent(g) <= 0 }) {
			return false
		}
	}
	return true
}

// doubtJumps warns of sign(u) and its kin, across which no series in h holds.
func (r *reading) doubtJumps(p *update.Program) {
	for _, s := range p.Statements {
		isJump := func(v ring.Poly) bool {
			return jumps(v) && slices.ContainsFunc(v.Symbols(), func(g *ring.Gen) bool { return r.isTarget[g] })
		}
		if !r.Grouped && slices.ContainsFunc(s.Values, isJump) {
			r.Warnf("%s: this jumps where a sign changes, "+
				"and orders and modified equations hold only between such points", s.Text)
			return
		}
	}
}
