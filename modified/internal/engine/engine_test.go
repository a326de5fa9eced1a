package engine

import (
	"testing"

	. "github.com/bchcalc/bchcalc/internal/dev/testkit"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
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
		[]Stage{{0, ring.Int(1)}, {1, ring.Int(1)}}, 5)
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
	g := buildGraph(t.Context(), []Operator{poisson(kinetic), poisson(f)}, []ring.Poly{kinetic, f}, 2, 1, func(_, _ float64) {})
	Equal(t, "sizes", []int{2, 1, 2}, []int{g.spaces[0].size, g.spaces[1].size, g.spaces[2].size})
}
