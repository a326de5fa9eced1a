package engine

import (
	"fmt"
	"math/big"
	"slices"
	"testing"

	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/graded"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

var x, p = ring.Symbol("x"), ring.Symbol("p")

// poisson returns the map {h,·}.
func poisson(h ring.Poly) Operator {
	return Operator{Derivative: func(g *ring.Gen) ring.Poly {
		return h.Diff(x).Mul(g.Poly().Diff(p)).Sub(h.Diff(p).Mul(g.Poly().Diff(x)))
	}}
}

func printed(series []ring.Poly) (texts []string) {
	for _, term := range series {
		texts = append(texts, render.String(term))
	}
	return texts
}

// Symplectic Euler on the oscillator has the closed form (1 + h²/6 + h⁴/30 + …)·(p² + x² + h·p·x)/2.
func TestTheLogarithmOfTheOscillator(t *testing.T) {
	kinetic, potential := p.Poly().Pow(2).Over(2), x.Poly().Pow(2).Over(2)
	series := Logarithm(t.Context(), []Operator{poisson(kinetic), poisson(potential)}, []ring.Poly{kinetic, potential},
		graded.Grading{}, []Stage{{0, ring.Int(1)}, {1, ring.Int(1)}}, 5).Polys()
	Equal(t, "series", []string{"p^2/2 + x^2/2", "p*x/2", "p^2/12 + x^2/12", "p*x/12", "p^2/60 + x^2/60", "p*x/60"}, printed(series))
}

// exp(a·h·d/dx) is Taylor's formula, and these weights need several primes and a number field.
func TestTheProductIsTaylorsFormula(t *testing.T) {
	shift := Operator{Derivative: func(g *ring.Gen) ring.Poly { return g.Poly().Diff(x) }}
	first, second := ring.Constant(ring.Fraction(1<<61+1, 999_999_937)), ring.Int(2).PowRat(ring.Fraction(1, 3)).Add(ring.Var("a"))
	series := Product(t.Context(), []Operator{shift}, x.Poly().Pow(4), []Stage{{0, first}, {0, second}}, 5)
	for k, binomial := range []int{1, 4, 6, 4, 1, 0} {
		want := first.Add(second).Pow(k).Mul(x.Poly().Pow(4 - k)).Scale(ring.Integer(binomial))
		Equal(t, render.String(want), true, want.Equal(series[k]))
	}
}

func TestTheGraphOfTheComment(t *testing.T) {
	kinetic, f := p.Poly().Pow(2).Over(2), ring.Jet("f", []ring.Poly{x.Poly()}, nil).Poly()
	g := hashedGraph(t.Context(), []Operator{poisson(kinetic), poisson(f)}, []ring.Poly{kinetic, f}, 2, 1, func(_, _ float64) {})
	Equal(t, "sizes", []int{2, 1, 2}, []int{g.spaces[0].size, g.spaces[1].size, g.spaces[2].size})
}

// logarithms returns that of symmetric stages, and that of the same with an idle stage that hides the symmetry.
func logarithms(t *testing.T, stages []Stage, order int) (short, plain []string) {
	kinetic, f := p.Poly().Pow(2).Over(2), ring.Jet("f", []ring.Poly{x.Poly()}, nil).Poly()
	operators, elements := []Operator{poisson(kinetic), poisson(f)}, []ring.Poly{kinetic, f}
	hidden := append(slices.Clone(stages), Stage{1 - stages[0].Operator, ring.Poly{}})
	of := func(stages []Stage) []string {
		return printed(Logarithm(t.Context(), operators, elements, graded.Grading{}, stages, order).Polys())
	}
	return of(stages), of(hidden)
}

func strangSteps(weights ...ring.Poly) (stages []Stage) {
	for _, w := range weights {
		stages = append(stages, Stage{0, w.Over(2)}, Stage{1, w}, Stage{0, w.Over(2)})
	}
	return stages
}

func TestTheShortcutsOfSymmetricStages(t *testing.T) {
	jump := ring.Int(1).Div(ring.Int(2).Sub(ring.Int(2).PowRat(ring.Fraction(1, 3))))
	firstPrime := ring.Int(int(modular.Fields(1, big.NewInt(1))[0].P))
	for name, stages := range map[string][]Stage{
		"Strang":                   strangSteps(ring.Int(1)),
		"an even count":            strangSteps(ring.Var("a"), ring.Var("a")),
		"order 4":                  strangSteps(jump, ring.Int(1).Sub(jump.Scale(ring.Integer(2))), jump),
		"order 4 modulo one prime": strangSteps(ring.Int(1), firstPrime, ring.Int(-1), ring.Int(-1), firstPrime, ring.Int(1)),
	} {
		for order := range 7 {
			short, plain := logarithms(t, stages, order)
			Equal(t, fmt.Sprint(name, order), plain, short)
		}
	}
}

// Radicals of degree 3 and 5 take the path of splitField, and Taylor's formula gives the result without it.
func TestALargeNumberField(t *testing.T) {
	shift := Operator{Derivative: func(g *ring.Gen) ring.Poly { return g.Poly().Diff(x) }}
	first, second := ring.Int(2).PowRat(ring.Fraction(1, 3)).Over(7), ring.Int(3).PowRat(ring.Fraction(2, 5)).Add(ring.Int(1))
	stages, seed := []Stage{{0, first}, {0, second}}, x.Poly().Pow(4)
	j := newJob(t.Context(), []ring.Poly{seed}, stages, 4, false)
	j.findGraph([]Operator{shift}, graded.Grading{})
	Equal(t, "splits", true, j.split() != nil)
	series := Product(t.Context(), []Operator{shift}, seed, stages, 4)
	for k, binomial := range []int{1, 4, 6, 4, 1} {
		want := first.Add(second).Pow(k).Mul(x.Poly().Pow(4 - k)).Scale(ring.Integer(binomial))
		Equal(t, render.String(want), true, want.Equal(series[k]))
	}
}

// Exponents this large leave no exact keys, and so many monomials are shared among the workers. The ring's own products are the plain path.
func TestScatteredKeysAgreeWithThePlainProduct(t *testing.T) {
	var field, seed ring.Poly
	for i := range 12 {
		field = field.Add(ring.Var(fmt.Sprint("w", i)).Pow(100_000).Mul(x.Poly().Pow(i % 3)))
	}
	seed = x.Poly().Pow(5)
	along := Operator{Derivative: func(g *ring.Gen) ring.Poly { return g.Poly().Diff(x).Mul(field) }}
	series := Product(t.Context(), []Operator{along}, seed, []Stage{{0, ring.Int(1)}}, 6)
	for k, got := range series {
		Equal(t, fmt.Sprint("h^", k), true, seed.Equal(got))
		seed = seed.Diff(x).Mul(field).Over(k + 1)
	}
}
