package render_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func read(text string) ring.Poly {
	r := reader.New(nil)
	_, polys := r.Read(0, r.Parse("", text))
	return polys[0]
}

func TestEachNotation(t *testing.T) {
	p := read("p^2*f''(x)/12")
	for notation, want := range map[render.Notation]string{
		render.Plain:       "p^2*f''(x)/12",
		render.Grammar:     "p^2*diff(f(x), (x, 2))/12",
		render.Pretty:      "p² f''(x)/12",
		render.LaTeX:       `\frac{1}{12}\,p^{2}\,f''(x)`,
		render.SymPy:       "Rational(1, 12)*p**2*diff(f(x), (x, 2))",
		render.Mathematica: "p^2*Derivative[2][f][x]/12",
	} {
		Equal(t, "text", want, render.Printer{Notation: notation}.String(p))
	}
}

func TestWhatIsPrintedReadsBack(t *testing.T) {
	scalars := []string{"x", "p^3", "gamma", "mu_1", "a^-2", "2^(1/3)", "sqrt(1-a)", "1/(1+x^2)", "sin(x)", "f''(x)"}
	vectors := []string{"|p|^2", "(p·∇f)", "f''(p,∇f)", "(p·M·p)", "|x|^-3", "beta"}
	Property(t, 100, func(t *rapid.T) {
		p := read(Sum(t, 4, Pick(t, scalars, vectors)...))
		for _, notation := range []render.Notation{render.Plain, render.Grammar, render.Pretty, render.LaTeX} {
			text := render.Printer{Notation: notation}.String(p)
			if back := read(text); !back.Equal(p) {
				t.Fatalf("%s reads back as %s", text, render.String(back))
			}
		}
	})
}

func TestLaTeXWritesAPowerOfTen(t *testing.T) {
	small := ring.Var("x").Scale(ring.Fraction(1, 30_000))
	Equal(t, "1/30000", `3.333\times 10^{-5}\,x`, render.Printer{Notation: render.LaTeX, Decimals: true, Digits: 4}.String(small))
}
