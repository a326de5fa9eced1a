package contact_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func poly(text string) ring.Poly { return bridge.Poly(Must(algebra.Parse(text))) }

func same(t Reporter, what string, want, got ring.Poly) {
	t.Helper()
	if !zero.Proved(want.Sub(got)) {
		t.Errorf("%s: want %s, got %s", what, render.String(want), render.String(got))
	}
}

func TestFieldOfADampedOscillator(t *testing.T) {
	defer ring.Begin().End(nil)
	field := contact.NewField(1, poly("p^2/2 + k*x^2/2 + gamma*s"))
	for coordinate, velocity := range map[string]string{
		"x": "p", "p": "-k*x - gamma*p", "s": "p^2/2 - k*x^2/2 - gamma*s", "k": "0",
	} {
		same(t, coordinate, poly(velocity), field.Of(ring.Symbol(coordinate)))
	}
}

// The bracket and the field have formulas of their own, which X_{a,b} = −[X_a, X_b] ties together.
func TestBracketIsTheCommutatorOfFields(t *testing.T) {
	defer ring.Begin().End(nil)
	Property(t, 40, func(t *rapid.T) {
		draw := func() ring.Poly { return poly(Sum(t, 3, "x", "p", "s", "t", "p_t", "f(x)", "exp(-s)")) }
		a, b, g := draw(), draw(), draw()
		alongA, alongB := contact.NewField(1, a).Apply, contact.NewField(1, b).Apply
		commutator := alongB(alongA(g)).Sub(alongA(alongB(g)))
		same(t, "commutator", commutator, contact.NewField(1, contact.Bracket(1, a, b)).Apply(g))
	})
}

func TestSeriesInTheStep(t *testing.T) {
	defer ring.Begin().End(nil)
	same(t, "a pole that cancels", poly("1 - h/2 + h^2/6"), contact.Taylor(poly("(1-exp(-h))/h"), 2))
	same(t, "its limit", poly("x"), contact.AtZeroStep(poly("sin(h*x)/h")))
	Fails(t, "a true pole", fault.Try(func() { contact.Taylor(poly("exp(h)/h"), 1) }), "without bound")
	for text, want := range map[string]bool{"h^2*x": true, "exp(h)": true, "sqrt(h)": false, "1/h": false} {
		Equal(t, text+" is smooth", want, contact.IsSmoothInStep(poly(text)))
	}
}
