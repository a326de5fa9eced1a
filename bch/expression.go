package bch

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/internal/lie"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// Expression is a series in generators that do not commute, not yet expanded.
type Expression struct {
	expr, zassenhaus *lie.Expr
	generators       []string
	pin              *ring.Pin
}

// pinned returns the expression ready to outlive its job.
func (e *Expression) pinned() *Expression {
	e.pin = ring.NewPin(slices.Concat(e.expr.Weights(), e.zassenhaus.Weights())...)
	return e
}

// Parse reads an expression such as "log(exp(A)*exp(B))", built from generators,
// weights, sums, products, commutators [A,B], exp and log. Names that start with a
// capital are generators, and the others are weights, to which the settings apply.
func Parse(text string, settings ...string) (e *Expression, err error) {
	defer ring.Begin().End(&err)
	expr, generators := lie.Parse(text, settings)
	return (&Expression{expr: expr, generators: generators}).pinned(), nil
}

// Log returns the generator of one step of a scheme. Stages act from left to right
// and maps compose from right to left, so the stages A B give log(exp(B)·exp(A)).
func Log(stages []scheme.Stage) (e *Expression, err error) {
	defer ring.Begin().End(&err)
	return logOn(weights.Terms(stages), weights.MultiplyOut(stages)).pinned(), nil
}

// logOn is Log with the generators given, which may be more than the stages use.
func logOn(generators []string, stages []scheme.Stage) *Expression {
	return &Expression{expr: lie.Log(productOn(generators, stages)), generators: generators}
}

// productOn returns the product of the stages' exponentials, the first stage rightmost.
func productOn(generators []string, stages []scheme.Stage) *lie.Expr {
	factors := make([]*lie.Expr, len(stages))
	for i, s := range stages {
		factors[len(stages)-1-i] = lie.Exp(lie.Scaled(bridge.Poly(s.Weight), elementOn(generators, s.Term)))
	}
	return lie.Product(factors...)
}

// elementOn returns the generator or the commutator with this name.
func elementOn(generators []string, name string) *lie.Expr {
	letter := func(term string) *lie.Expr { return lie.Letter(slices.Index(generators, term)) }
	return commutator.Fold(commutator.Of(name), letter, lie.Commutator)
}

// Generators returns the generators in alphabetical order, which is their order in every basis.
func (e *Expression) Generators() []string { return slices.Clone(e.generators) }

// Zassenhaus returns the series whose part of degree n is C_n in
//
//	e = exp(a·A) exp(b·B) ⋯ exp(C_2) exp(C_3) ⋯,
//
// and whose part of degree 1 is a·A + b·B + …. A Lie element stands for its exponential.
func (e *Expression) Zassenhaus() (_ *Expression, err error) {
	defer ring.Begin().End(&err)
	if e.zassenhaus != nil {
		return e, nil
	}
	e.pin.Hold()
	rest, linear := lie.Zassenhaus(e.expr, len(e.generators))
	return (&Expression{expr: rest, zassenhaus: linear, generators: e.generators}).pinned(), nil
}

// Basis names a basis of the free Lie algebra, or of all words.
type Basis string

// The bases.
const (
	Lyndon      Basis = "lyndon"
	Hall        Basis = "hall"         // classical: by degree first
	RightNormed Basis = "right-normed" // Chibrikov's
	Words       Basis = "words"
)

// Expand returns the series through a degree. The expression must be a Lie element.
func (e *Expression) Expand(ctx context.Context, degree int, basis Basis) (_ *Series, err error) {
	defer ring.Begin().End(&err)
	return e.expand(ctx, degree, basis, nil), nil
}

func (e *Expression) expand(ctx context.Context, degree int, basis Basis, only []int) *Series {
	e.pin.Hold()
	bases := []string{
		lie.Lyndon:      string(Lyndon),
		lie.Hall:        string(Hall),
		lie.RightNormed: string(RightNormed),
		lie.Words:       string(Words),
	}
	kind := slices.Index(bases, string(basis))
	if kind < 0 {
		fault.Raisef("unknown basis %q%s", basis, fault.Choices(string(basis), bases))
	}
	if len(e.generators) == 0 {
		fault.Raisef("the expression holds no generator")
	}
	table := lie.Expand(ctx, lie.Request{
		Expr:       e.expr,
		Letters:    len(e.generators),
		Degree:     degree,
		Basis:      lie.Basis(kind),
		Zassenhaus: e.zassenhaus,
		Only:       only,
	})
	return &Series{table, ring.NewPin(table.Monomials()...), e.generators, degree, basis}
}

// Coefficient returns the coefficient of one member of a basis: a nested commutator
// such as "[A,[A,B]]" or, in Words, a word such as "AAB". A word needs no other word
// expanded, so it may be far longer than any degree that Expand reaches.
func (e *Expression) Coefficient(ctx context.Context, member string, basis Basis) (_ algebra.Expr, err error) {
	defer ring.Begin().End(&err)
	e.pin.Hold()
	if basis == Words {
		return bridge.Expr(e.wordCoefficient(ctx, lie.ParseWord(member, e.generators))), nil
	}
	root, _, err := syntax.Parse(member)
	fault.Check(err)
	counts, degree := make([]int, len(e.generators)), 0
	root.Walk(func(n *syntax.Node) {
		if letter := slices.Index(e.generators, n.Name); n.Kind == syntax.Name && letter >= 0 {
			counts[letter]++
			degree++
		} else if n.Kind != syntax.Commutator || len(n.Args) != 2 {
			n.Place.Raisef("a member of the %s basis is a nested commutator of the generators, such as [A,[A,B]]",
				basis)
		}
	})
	series := e.expand(ctx, degree, basis, counts)
	return bridge.Expr(series.coefficient(series.find(root))), nil
}

func (e *Expression) wordCoefficient(ctx context.Context, word []int) ring.Poly {
	if e.zassenhaus == nil {
		lie.RequireLie(ctx, e.expr, len(e.generators), len(word))
		return lie.WordCoefficient(ctx, e.expr, word)
	}
	// Zassenhaus factors multiply whole series, so all the words are needed.
	series, place := e.expand(ctx, len(word), Words, nil), 0
	for _, letter := range word {
		place = place*len(e.generators) + letter
	}
	first, _ := series.table.Range(len(word))
	return series.coefficient(first + place)
}
