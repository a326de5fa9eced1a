package rule

import (
	"context"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/equation"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// longDecimals are the numbers of a rule's text that may be rounded. One that stands twice is one number.
type longDecimals struct {
	values []*big.Rat
	slack  []float64
	// moves, if set, holds what is added to each while the rule is read.
	moves []*big.Rat
}

// note takes a number of the text, and moves it if that is asked for.
func (d *longDecimals) note(n *syntax.Node) {
	const (
		fewestDigits = 6
		floatSlack   = 1e-15 // a program that printed the number has computed it in float64
	)
	if n.Digits < fewestDigits || n.Value.IsInt() {
		return
	}
	at := slices.IndexFunc(d.values, func(value *big.Rat) bool { return value.Cmp(n.Value) == 0 })
	if at < 0 {
		size, _ := n.Value.Float64()
		at = len(d.values)
		d.values, d.slack = append(d.values, n.Value), append(d.slack, max(math.Pow10(-n.Places), floatSlack*size))
	}
	if at < len(d.moves) {
		n.Value, n.Digits = new(big.Rat).Add(n.Value, d.moves[at]), 0
	}
}

// Rounding returns by how much the Field of a series of this rule changes, in each of a few trials in which
// the decimals of six digits or more move in their last places. A coefficient below its changes is rounding.
func (r *Rule) Rounding(ctx context.Context, s *Series) (fields [][][]algebra.Expr, err error) {
	defer ring.Begin().End(&err)
	for _, change := range r.decimals(ctx).Changes(s.equation()) {
		publish := func(velocities []ring.Poly) []algebra.Expr { return list.Map(velocities, change.Publish) }
		fields = append(fields, list.Map(change.Field, publish))
	}
	return fields, nil
}

func (r *Rule) decimals(ctx context.Context) equation.Decimals {
	return equation.Decimals{Slack: r.slack, Derive: func(moves []*big.Rat, order int) equation.Equation {
		moved := *r
		moved.program = r.moved(moves)
		series, _ := deriveField(ctx, &moved, order, true)
		return series.equation()
	}}
}

// judgeRounding finds through which power the corrections of a series are only the rounding of the decimals.
func (r *Rule) judgeRounding(ctx context.Context, s *Series) {
	if !slices.ContainsFunc(r.slack, func(slack float64) bool { return slack > 0 }) {
		return
	}
	whole := s.equation()
	for k := 1; k < len(whole.Field); k++ {
		if powers(whole.Field[k]).isZero() {
			continue
		}
		start := whole
		start.Field = whole.Field[:k+1]
		changes, isSignificant := r.decimals(ctx).Changes(start), false
		for i, velocity := range whole.Field[k] {
			judgement := equation.Judge(velocity, equation.ChangesAt(changes, k, i))
			isSignificant = isSignificant || judgement.IsSignificant
			s.tolerance = max(s.tolerance, judgement.Forgiven)
			if s.tolerance == 0 {
				s.tolerance = judgement.Least
			}
		}
		if isSignificant {
			return
		}
		s.roundingThrough = k
	}
}

// Rounding is that of a Rule for the Series of a tableau: for each trial, the changes of the terms by power.
func (t *Tableau) Rounding(ctx context.Context, order int) (trials [][][]TreeTerm, err error) {
	defer ring.Begin().End(&err)
	decimals := equation.Decimals{
		Slack:  slices.Concat(t.slack...),
		Derive: func(moves []*big.Rat, order int) equation.Equation { return t.withMoves(moves).inTrees(ctx, order) },
	}
	for _, change := range decimals.Changes(t.inTrees(ctx, order)) {
		trials = append(trials, list.Map(change.Field, func(velocities []ring.Poly) (terms []TreeTerm) {
			for tree, coefficient := range velocities[0].Collect(isTree) {
				terms = append(terms, TreeTerm{tree.At(0).ID.Gen().Name[len(treeMark):], bridge.Expr(coefficient)})
			}
			return terms
		}))
	}
	return trials, nil
}

// treeMark starts the symbol of a tree, which tells it from a parameter of the tableau.
const treeMark = "#"

func isTree(g *ring.Gen) bool { return strings.HasPrefix(g.Name, treeMark) }

func (t *Tableau) inTrees(ctx context.Context, order int) (e equation.Equation) {
	for _, terms := range fault.Must(t.Series(ctx, order)) {
		var sum ring.Builder
		for _, term := range terms {
			sum.Add(bridge.Poly(term.Coefficient).Mul(ring.Var(treeMark + term.Tree)))
		}
		e.Field = append(e.Field, []ring.Poly{sum.Poly()})
	}
	return e
}
