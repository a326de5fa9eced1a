package primitive

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestItFindsWhatWasDifferentiated(t *testing.T) {
	defer ring.Begin().End(nil)
	variables := []*ring.Gen{ring.Symbol("u"), ring.Symbol("v")}
	Property(t, 60, func(t *rapid.T) {
		text := Sum(t, 2, "u", "v", "a", "f'(u)", "f''(u)", "sin(a*u)", "exp(v)") + Pick(t, "", "+1/sqrt(u^2+v^2)", "+log(u)")
		want := bridge.Poly(Must(algebra.Parse(text)))
		got, ok := Of([]ring.Poly{want.Diff(variables[0]), want.Diff(variables[1])}, variables)
		Equal(t, text, true, ok && zero.Proved(got.Sub(want).Diff(variables[0])) && zero.Proved(got.Sub(want).Diff(variables[1])))
	})
	_, ok := Of([]ring.Poly{variables[1].Poly(), {}}, variables)
	Equal(t, "a shear is no gradient", false, ok)
}
