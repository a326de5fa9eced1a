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
	s.hold()
	stages, names, isGraded := s.splitting.Graded()
	if len(names) > mostTerms {
		return make([][]BracketTerm, 1), nil
	}
	degree := min(s.Order()+1, max(2, int(math.Log(mostWords)/math.Log(float64(max(2, len(weights.Terms(stages))))))))
	expanded := degree
	if weights.Uncertainty(stages) == 0 && degree > 4 && fault.Must(s.Accuracy(ctx)).Order >= degree { // all these corrections vanish
		expanded = 1
	}
	stages = slices.Clone(stages)
	numbered := func(term string) string { return fmt.Sprintf("T%04d", slices.Index(names, term)) } // generators sort by name
	for i, stage := range stages {
		stages[i].Term = commutator.Fold(commutator.Of(stage.Term), numbered, commutator.Name)
	}
	series, values := fault.Must(fault.Must(bch.Log(stages)).Expand(ctx, expanded, bch.RightNormed)), nestedValues{s.splitting, isGraded, map[string]*ring.Poly{}}
	byPower = make([][]BracketTerm, degree)
	for k := range expanded {
		for _, term := range slices.Backward(slices.Collect(series.Terms(k + 1))) { // the innermost terms first
			var leaves []string
			for name := range strings.SplitSeq(strings.NewReplacer("[", "", "]", "").Replace(series.Member(term.Index)), ",") {
				leaves = append(leaves, names[fault.Must(strconv.Atoi(name[1:]))])
			}
			// The paper writes {V,{V,K}}, not −{V,{K,V}}.
			coefficient, n := bridge.Poly(term.Coefficient), len(leaves)
			if n > 2 && leaves[n-3] == leaves[n-1] || n == 2 && coefficient.Sorted()[0].Coef.Sign() < 0 {
				leaves[n-2], leaves[n-1], coefficient = leaves[n-1], leaves[n-2], coefficient.Neg()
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
