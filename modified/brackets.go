package modified

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// BracketTerm is a nested bracket of the terms, such as {K,{K,V}}, with its coefficient.
type BracketTerm struct {
	Bracket     string
	Coefficient algebra.Expr
}

// Brackets returns H̃ in nested brackets of the terms, by powers of h. It leaves out those that
// vanish on these terms, and stops before a power that has too many to read.
func (s *Series) Brackets(ctx context.Context) (byPower [][]BracketTerm, err error) {
	defer ring.Begin().End(&err)
	const mostWords, mostTerms = 250, 200
	const cheapDegree = 4 // up to here the expansion costs less than asking whether it is needed
	s.hold()
	stages, names, isGraded := s.splitting.Graded()
	if len(names) > mostTerms {
		return make([][]BracketTerm, 1), nil
	}
	letters := max(2, len(weights.Terms(stages)))
	readable := max(2, int(math.Log(mostWords)/math.Log(float64(letters))))
	degree := min(s.Order()+1, readable)
	expanded := degree
	if weights.Uncertainty(stages) == 0 && degree > cheapDegree && fault.Must(s.Accuracy(ctx)).Order >= degree {
		expanded = 1 // all these corrections vanish
	}
	logarithm := fault.Must(bch.Log(numbered(stages, names)))
	series := fault.Must(logarithm.Expand(ctx, expanded, bch.RightNormed))
	values := nestedValues{s.splitting, isGraded, map[string]*ring.Poly{}}

	byPower = make([][]BracketTerm, degree)
	for k := range expanded {
		for _, term := range slices.Backward(slices.Collect(series.Terms(k + 1))) { // the innermost terms first
			leaves, coefficient := leavesOf(series.Member(term.Index), names), bridge.Poly(term.Coefficient)
			// The paper writes {V,{V,K}}, not −{V,{K,V}}.
			n := len(leaves)
			if n > 2 && leaves[n-3] == leaves[n-1] || n == 2 && coefficient.Sorted()[0].Coef.Sign() < 0 {
				leaves[n-2], leaves[n-1] = leaves[n-1], leaves[n-2]
				coefficient = coefficient.Neg()
			}
			if value := values.of(leaves); value != nil && value.IsZero() {
				continue
			}
			parts := make([]ring.Poly, degree)
			contact.ByStep(parts, k, coefficient)
			for power, part := range parts {
				if !part.IsZero() {
					byPower[power] = append(byPower[power], BracketTerm{nested(leaves), bridge.Expr(part)})
				}
			}
		}
	}
	return byPower, nil
}

// numbered renames the terms T0000, T0001, …. Generators sort by name, and must keep the order of the terms.
func numbered(stages []scheme.Stage, names []string) []scheme.Stage {
	number := func(term string) string { return fmt.Sprintf("T%04d", slices.Index(names, term)) }
	stages = slices.Clone(stages)
	for i, stage := range stages {
		stages[i].Term = commutator.Fold(commutator.Of(stage.Term), number, commutator.Name)
	}
	return stages
}

// leavesOf returns the names of the terms in a commutator of numbered ones, from left to right.
func leavesOf(member string, names []string) (leaves []string) {
	isMark := func(r rune) bool { return strings.ContainsRune("[,]", r) }
	for leaf := range strings.FieldsFuncSeq(member, isMark) {
		number := fault.Must(strconv.Atoi(strings.TrimPrefix(leaf, "T")))
		leaves = append(leaves, names[number])
	}
	return leaves
}

func nested(leaves []string) string {
	if len(leaves) == 1 {
		return leaves[0]
	}
	return "{" + leaves[0] + "," + nested(leaves[1:]) + "}"
}

// nestedValues evaluates right-nested brackets, each inner one once.
type nestedValues struct {
	splitting *splitting.Splitting
	isGraded  bool // the corrections in h are commutators, and no part of the terms
	known     map[string]*ring.Poly
}

// of returns nil for a bracket that would take long. It is then listed, which is never wrong.
func (v nestedValues) of(leaves []string) *ring.Poly {
	const mostProducts = 300
	term, key := v.splitting.Terms[slices.Index(v.splitting.Names, leaves[0])], nested(leaves)
	if v.isGraded {
		term = contact.AtZeroStep(term)
	}
	if value, ok := v.known[key]; ok {
		return value
	}
	if len(leaves) == 1 {
		return &term
	}
	if inner := v.of(leaves[1:]); inner != nil && inner.Len()*term.Len() <= mostProducts {
		value := v.splitting.Structure.Bracket(term, *inner)
		if zero.Proved(value) {
			value = ring.Poly{}
		}
		v.known[key] = &value
	}
	return v.known[key]
}
