package matrix

import (
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func parsed(text string) (m Matrix) {
	for row := range strings.SplitSeq(text, ";") {
		var entries []ring.Poly
		for entry := range strings.FieldsSeq(row) {
			entries = append(entries, bridge.Poly(Must(algebra.Parse(entry))))
		}
		m = append(m, entries)
	}
	return m
}

func TestAnExponentialSolvesItsEquation(t *testing.T) {
	defer ring.Begin().End(nil)
	tau := ring.Symbol("tau")
	for text, want := range map[string]struct {
		Form     Form
		Divisors int
	}{
		"0 a 0; 0 0 b; 0 0 0":                   {Polynomial, 0},
		"a+b 0; 0 -2":                           {Scaling, 2},
		"-3 a; 0 0":                             {Scaling, 1},
		"-1 1; 0 -1":                            {Scaling, 0},
		"0 a+b; -3*a-3*b 0":                     {Rotation, 0},
		"0 1; -c 0":                             {Rotation, 1},
		"0 1; -1 -1":                            {Rotation, 0},
		"0 1 -2; -1 0 2; 2 -2 0":                {Rotation, 1},
		"0 0 1 0; 0 0 0 1; -1 0 0 0; 0 -4 0 0":  {Rotation, 0},
		"0 1; 2 0":                              {Stretching, 0},
		"0 0 1 0; 0 0 0 1; -2 1 0 0; 1 -2 0 0":  {Unknown, 0},
		"0 0 1 0; 0 0 0 1; -1 1 0 0; 0 -1 0 -1": {Unknown, 0},
	} {
		a := parsed(text)
		closed := a.Exponential(tau.Poly(), nil)
		Equal(t, text, []int{int(want.Form), want.Divisors}, []int{int(closed.Form), len(closed.Divisors)})
		if closed.Form == Unknown {
			continue
		}
		start := closed.Matrix.Map(func(p ring.Poly) ring.Poly { return p.Substitute(map[*ring.Gen]ring.Poly{tau: {}}) })
		slope := closed.Matrix.Map(func(p ring.Poly) ring.Poly { return p.Diff(tau) })
		Equal(t, text+" starts at 1", true, start.Sub(Identity(len(a))).IsZero())
		Equal(t, text+" has the slope A·exp(τA)", true, slope.Sub(a.Mul(closed.Matrix)).IsZero())
	}
}
