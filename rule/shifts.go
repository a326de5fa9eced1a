package rule

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// shift writes a parameter μ as 1 − ν. The ring cancels powers of ν, and would not cancel those of 1 − μ.
type shift struct{ parameter, excess *ring.Gen }

// shiftsOf finds the parameters by which a variable multiplies itself.
func shiftsOf(p *update.Program) (shifts []shift) {
	isUnknown, state := list.Set(p.Unknowns()), placesOf(p.State)
	for _, s := range p.Statements {
		for _, v := range s.AtZeroStep() {
			for _, i := range state.in(v) {
				for _, factor := range v.Diff(p.State[i]).Gens() {
					isNew := !slices.ContainsFunc(shifts, func(s shift) bool { return s.parameter == factor })
					if factor.Kind == ring.KindSymbol && isUnknown[factor] && isNew {
						shifts = append(shifts, shift{factor, ring.Symbol("#" + factor.Name)})
					}
				}
			}
		}
	}
	return shifts
}

func shifted(p ring.Poly, shifts []shift) ring.Poly {
	for _, s := range shifts {
		p = p.Substitute(map[*ring.Gen]ring.Poly{s.parameter: ring.Int(1).Sub(s.excess.Poly())})
	}
	return p
}

// unshifted brings the coefficient of each monomial to one fraction in the parameters.
// For reading, its numerator stays in brackets.
func unshifted(p ring.Poly, shifts []shift, forReading bool) ring.Poly {
	if shifts == nil {
		return p
	}
	back := map[*ring.Gen]ring.Poly{}
	for _, s := range shifts {
		back[s.excess] = ring.Int(1).Sub(s.parameter.Poly())
	}
	var sum ring.Builder
	for m, coefficient := range p.Collect(func(g *ring.Gen) bool { return back[g].IsZero() }) {
		rest := ring.Term{Mono: m, Coef: ring.Integer(1)}.Poly()
		for _, s := range shifts {
			lowest := 0
			for _, t := range coefficient.Terms() {
				lowest = min(lowest, t.Mono.Exponent(s.excess))
			}
			coefficient, rest = coefficient.Mul(s.excess.Poly().Pow(-lowest)), rest.Mul(s.excess.Poly().Pow(lowest))
		}
		numerator := coefficient.Substitute(back)
		if forReading && numerator.Len() > 1 {
			sorted := numerator.Sorted()
			leading := sorted[0]
			if len(sorted) == 2 && sorted[1].Mono == "" { // it prints as 1 − μ
				leading = sorted[1]
			}
			scale := ring.FromBig(new(big.Rat).SetInt(numerator.Denominator())).Mul(ring.Integer(leading.Coef.Sign()))
			numerator = ring.Apply(ring.Group, numerator.Scale(scale)).Scale(scale.Inv())
		}
		sum.Add(numerator.Mul(rest.Substitute(back)))
	}
	return sum.Poly()
}
