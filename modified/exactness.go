package modified

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Verdict says how far ∂sH̃ = ∂sH is known to hold.
type Verdict string

// The verdicts.
const (
	AllOrders    Verdict = "all-orders"    // proved for every power of h
	ThroughOrder Verdict = "through-order" // true as far as was computed, and not proved beyond
	No           Verdict = "no"
)

// Exactness is the verdict on ∂sH̃ = ∂sH, where H is H̃ at h = 0.
type Exactness struct {
	Verdict Verdict
	// Power is, for ThroughOrder, the highest power of h through which it holds and,
	// for No, the first that breaks it. There a real term goes before one that is
	// only the residue of rounded weights.
	Power int
	// Proof says, for AllOrders, why every correction is free of s.
	Proof string
}

// Exactness decides whether the scheme keeps the conformal rate.
func (s *Series) Exactness(ctx context.Context) (_ Exactness, err error) {
	defer ring.Begin().End(&err)
	s.hold()
	if _, ok := s.splitting.Structure.(structure.Conformal); !ok {
		return Exactness{Verdict: AllOrders, Proof: "this kind of system has no conformal rate, so there is none to change"}, nil
	}
	if proof := proveStrict(ctx, s.splitting); proof != "" {
		return Exactness{Verdict: AllOrders, Proof: proof}, nil
	}
	result := Exactness{Verdict: ThroughOrder, Power: s.Order()}
	for k := 1; k <= s.Order(); k++ {
		switch verdict := zero.Test(bridge.Poly(s.rate[k])).Verdict; {
		case verdict == zero.NotZero && !fault.Must(s.RateIsResidue(ctx, k)):
			return Exactness{Verdict: No, Power: k}, nil
		case verdict == zero.NotZero && result.Verdict != No:
			result = Exactness{Verdict: No, Power: k}
		case verdict == zero.Undecided && result.Verdict != No:
			result.Power = min(result.Power, k-1)
		}
	}
	return result, nil
}

// RateIsResidue reports whether the term of ∂sH̃ in h^k is no more than the rounding of the weights can cause.
func (s *Series) RateIsResidue(ctx context.Context, k int) (_ bool, err error) {
	defer ring.Begin().End(&err)
	s.pin.Hold()
	sp := s.splitting
	if weights.Uncertainty(sp.Stages) == 0 || k < s.leading || s.leading == 0 {
		return weights.Uncertainty(sp.Stages) > 0, nil
	}
	// Few digits leave room for a real term, and a real term of ordinary size needs no test.
	const negligible = 1e-9
	rate := bridge.Poly(s.rate[k])
	if weights.Uncertainty(sp.Stages) > negligible || zero.Size(rate) > negligible*zero.Size(bridge.Poly(s.hamiltonian[k])) {
		return false, nil
	}
	return rounding.Excess(weights.Of(sp.Stages), rate, func(moved []rounding.Weight) ring.Poly {
		return hamiltonian(ctx, sp, weights.In(sp.Stages, moved), k)[k].Diff(contact.S)
	}) <= 1, nil
}

// flowing returns the terms that have a stage.
func flowing(sp *splitting.Splitting) (terms []ring.Poly) {
	for i, name := range sp.Names {
		if slices.ContainsFunc(sp.Stages, func(s scheme.Stage) bool { return s.Term == name }) {
			terms = append(terms, sp.Terms[i])
		}
	}
	return terms
}

// firstBrackets returns the brackets of two terms that are not zero.
func firstBrackets(sp *splitting.Splitting) (brackets []ring.Poly) {
	terms := flowing(sp)
	for i, a := range terms {
		for _, b := range terms[:i] {
			if bracket := sp.Structure.Bracket(a, b); !zero.Proved(bracket) {
				brackets = append(brackets, bracket)
			}
		}
	}
	return brackets
}

func isStrict(p ring.Poly) bool { return zero.Proved(p.Diff(contact.S)) }

// proveStrict looks for a space of strict functions that holds the brackets of the
// terms and that each term maps into itself. Every correction then lies in it.
func proveStrict(ctx context.Context, sp *splitting.Splitting) string {
	if sp.Weighted().Diff(contact.S).DependsOn(contact.Step) {
		return ""
	}
	terms := flowing(sp)
	if !slices.ContainsFunc(terms, func(p ring.Poly) bool { return len(contact.Coordinates(p.Diff(contact.S))) > 0 }) {
		return "each term is G + c·s with G strict and c constant, and every bracket of such terms is strict"
	}
	brackets := firstBrackets(sp)
	if len(brackets) == 0 {
		return "the terms commute, so there is no correction"
	}
	if variables := closedVariables(sp.Dim, terms, brackets); variables != nil {
		for i, name := range variables {
			variables[i] = sp.Spelling.Outer(name)
		}
		return fmt.Sprintf("the brackets of the terms are functions of %s alone, and the bracket of a term with any such function is another",
			strings.Join(variables, ", "))
	}
	if dimension := closedSpan(ctx, sp.Dim, terms, brackets); dimension > 0 {
		return fmt.Sprintf("all nested brackets lie in a space of strict functions of dimension %d, which each term maps into itself", dimension)
	}
	return ""
}

// closedVariables grows a set of coordinates until an opaque function of them has
// brackets with the terms that depend on no other. It fails if s comes in.
func closedVariables(dim ring.Dim, terms, brackets []ring.Poly) (names []string) {
	for variables := []*ring.Gen(nil); ; {
		var args []ring.Poly
		for _, g := range variables {
			args = append(args, g.Poly())
		}
		general := ring.Jet("#G", args, nil).Poly()
		images := append(slices.Clone(brackets), general)
		for _, term := range terms {
			images = append(images, contact.Bracket(dim, term, general))
		}
		grown := contact.Coordinates(images...)
		if slices.Contains(grown, contact.S) {
			return nil
		}
		if len(grown) == len(variables) {
			for _, g := range variables {
				names = append(names, g.Name)
			}
			return names
		}
		variables = grown
	}
}

// closedSpan returns the dimension of the span of all nested brackets, if it is small and they are all strict.
func closedSpan(ctx context.Context, dim ring.Dim, terms, pending []ring.Poly) int {
	const largest, mostTerms = 40, 500
	var span ring.Span
	for ; len(pending) > 0; pending = pending[1:] {
		fault.Check(ctx.Err())
		if dependent := span.Add(pending[0]); dependent {
			continue
		}
		if span.Dim() > largest || pending[0].Len() > mostTerms || !isStrict(pending[0]) {
			return 0
		}
		for _, term := range terms {
			pending = append(pending, contact.Bracket(dim, term, pending[0]))
		}
	}
	return span.Dim()
}
