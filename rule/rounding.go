package rule

import (
	"context"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/equation"
	"github.com/bchcalc/bchcalc/internal/mechanics/update"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// longDecimals are the numbers of a rule's text and settings that may be rounded.
// One that stands twice is one number.
type longDecimals struct {
	values []*big.Rat
	slack  []float64
	// moves, if set, holds what is added to each while the rule is read.
	moves []*big.Rat
	// areNames puts a name in the place of each.
	areNames bool
}

func decimalName(index int) string { return "rounded_" + strconv.Itoa(index) }

// note takes a number of the text, and moves it if that is asked for.
func (d *longDecimals) note(n *syntax.Node) {
	const (
		fewestDigits = 6
		floatSlack   = 1e-15 // a program that printed the number has computed it in float64
		floatDigits  = 15
		nearOne      = 100 // last places
	)
	if n.Digits < fewestDigits || n.Value.IsInt() {
		return
	}
	size, _ := n.Value.Float64()
	// A rate such as 0.999999 is chosen for its distance from 1, which a move would change altogether.
	if n.Digits < floatDigits && math.Abs(size-1) < nearOne*math.Pow10(-n.Places) {
		return
	}
	at := slices.IndexFunc(d.values, func(value *big.Rat) bool { return value.Cmp(n.Value) == 0 })
	if at < 0 {
		at = len(d.values)
		d.values, d.slack = append(d.values, n.Value), append(d.slack, max(math.Pow10(-n.Places), floatSlack*size))
	}
	if d.areNames {
		*n = syntax.Node{Kind: syntax.Name, Place: n.Place, Name: decimalName(at)}
	} else if at < len(d.moves) {
		n.Value, n.Digits = new(big.Rat).Add(n.Value, d.moves[at]), 0
	}
}

// decimalInText matches a number with a point that is no part of a name. A longer exponent is left to the reader.
var decimalInText = regexp.MustCompile(`(?:\b(\d+)|\B)\.(\d+)(?:[eE]([-+]?\d{1,2}))?\b`)

// noteSetting is note for the numbers of a setting, and returns its text with them moved.
func (d *longDecimals) noteSetting(setting string) string {
	return decimalInText.ReplaceAllStringFunc(setting, func(text string) string {
		parts := decimalInText.FindStringSubmatch(text)
		whole, fraction := parts[1], parts[2]
		exponent, _ := strconv.Atoi(parts[3]) // 0 if there is none
		typed, isNumber := new(big.Rat).SetString(text)
		if !isNumber {
			return text
		}
		n := syntax.Node{Kind: syntax.Number, Value: typed, Places: len(fraction) - exponent}
		n.Digits = len(strings.TrimLeft(whole+fraction, "0"))
		d.note(&n)
		switch {
		case n.Kind == syntax.Name:
			return "(" + n.Name + ")"
		case n.Value.Cmp(typed) != 0:
			return "(" + n.Value.String() + ")"
		}
		return text
	})
}

// balanceWeights ties the decimals that multiply the state without h, and removes what they miss as typed.
func (r *Rule) balanceWeights(readWith func(longDecimals) *update.Program) {
	r.balance = findBalance(r.noted, readWith)
	if r.balance.isDoubtful {
		r.warnings = append(r.warnings, doubtfulWeights)
	}
	moves := r.balance.completed(nil)
	if slices.ContainsFunc(moves, func(move *big.Rat) bool { return move.Sign() != 0 }) {
		r.program = readWith(longDecimals{moves: moves})
		r.warnings = append(r.warnings, mendedWeights)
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
	slack := r.slack
	if r.balance != nil {
		slack = r.balance.freeSlack()
	}
	return equation.Decimals{Slack: slack, Derive: func(moves []*big.Rat, order int) equation.Equation {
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
		if update.Powers(whole.Field[k]).IsZero() {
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
