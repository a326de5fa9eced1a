package bracket

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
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
	// Flips is Groups, but a group holds only strings that flip the same qubits. For a molecule these are the strings
	// of one excitation, whose sum keeps the number of electrons.
	Flips Splitting = "flips"
	// SortedStrings, SortedGroups and SortedFlips take the strings by the size of their couplings, the largest first.
	SortedStrings Splitting = "sorted-strings"
	SortedGroups  Splitting = "sorted-groups"
	SortedFlips   Splitting = "sorted-flips"
)

// Splittings lists the ways to cut operators anew.
func Splittings() []Splitting {
	return []Splitting{Strings, Groups, Flips, SortedStrings, SortedGroups, SortedFlips}
}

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

// split cuts operators into terms.
func (e *operatorReader) split(operators []ring.Poly, how Splitting) (terms []ring.Poly) {
	if !slices.Contains(Splittings(), how) {
		fault.Raisef("operators are split into one of %v, not into %q", Splittings(), how)
	}
	var parts []structure.Part
	for _, operator := range operators {
		e.noteOrder(operator)
		own := e.pauli.Parts(operator)
		slices.SortStableFunc(own, func(a, b structure.Part) int { return e.ranks[a.Label] - e.ranks[b.Label] })
		parts = append(parts, own...)
	}
	gathering, isSorted := strings.CutPrefix(string(how), "sorted-")
	if isSorted {
		sortBySize(parts)
	}
	groups := slices.Collect(slices.Chunk(parts, 1))
	if Splitting(gathering) != Strings {
		groups = e.pauli.Gather(parts, Splitting(gathering) == Flips)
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

// sortBySize puts the largest couplings first. Those that differ only by the rounding of decimals keep their order.
func sortBySize(parts []structure.Part) {
	sizes := map[ring.Mono]float32{}
	for _, part := range parts {
		if !part.Value.IsNumber() {
			fault.Raisef("strings are sorted by the size of their couplings, and %s is no number",
				render.String(part.Value))
		}
		sizes[part.Label] += float32(zero.Size(part.Value))
	}
	slices.SortStableFunc(parts, func(a, b structure.Part) int { return cmp.Compare(sizes[b.Label], sizes[a.Label]) })
}
