package bracket

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Splitting says how operators are cut into terms.
type Splitting string

// The ways to split operators.
const (
	// AsTyped keeps each operator as one term.
	AsTyped Splitting = ""
	// Strings makes each Pauli string a term, in the order typed.
	Strings Splitting = "strings"
	// Groups gathers the strings, in that order, into few terms in each of which all commute.
	Groups Splitting = "groups"
)

// SplitInto cuts operators anew, into terms named H1, H2 and so on.
func SplitInto(how Splitting) Option { return func(o *options) { o.splitting = how } }

// noteOrder numbers the strings as they are first met.
func (e *operatorReader) noteOrder(summand ring.Poly) {
	if e.ranks == nil {
		return
	}
	for _, part := range e.pauli.Parts(summand) {
		if _, ok := e.ranks[part.Label]; !ok {
			e.ranks[part.Label] = len(e.ranks)
		}
	}
}

// split cuts operators into terms. For groups it is greedy: a string joins the first group with which it commutes.
func (e *operatorReader) split(operators []ring.Poly, how Splitting) (terms []ring.Poly) {
	if how != Strings && how != Groups {
		fault.Raisef("operators are split into strings or groups, not into %q", how)
	}
	var groups [][]structure.Part
	for _, operator := range operators {
		e.noteOrder(operator)
		parts := e.pauli.Parts(operator)
		slices.SortStableFunc(parts, func(a, b structure.Part) int { return e.ranks[a.Label] - e.ranks[b.Label] })
		for _, part := range parts {
			at := -1
			if how == Groups {
				admits := func(group []structure.Part) bool { return e.pauli.CommutesWith(part.Label, group) }
				at = slices.IndexFunc(groups, admits)
			}
			if at < 0 {
				at, groups = len(groups), append(groups, nil)
			}
			groups[at] = append(groups[at], part)
		}
	}
	for _, group := range groups {
		var sum ring.Builder
		for _, part := range group {
			sum.Add(ring.Term{Mono: part.Label, Coef: ring.Integer(1)}.Poly().Mul(part.Value))
		}
		terms = append(terms, sum.Poly())
	}
	return terms
}
