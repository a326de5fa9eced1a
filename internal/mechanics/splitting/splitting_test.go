package splitting

import (
	"fmt"
	"testing"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func bind(stages string, terms ...string) *Splitting {
	return Bind(Must(bracket.New(terms, bracket.Dim(1))), fault.Must(scheme.Parse(stages)))
}

func sameStages(t *testing.T, want string, got []scheme.Stage) {
	t.Helper()
	Equal(t, "stages", "["+want+"]", fmt.Sprint(got))
}

func TestZeroTermTakesNoPart(t *testing.T) {
	defer ring.Begin().End(nil)
	sameStages(t, "V(1/2) K V(1/2)", bind("strang", "D=0", "V=x^4", "K=p^2/2").Stages)
}

// With V = x⁴/4, the bracket {V,{V,K}} is V′² = x⁶.
func TestForceGradientBecomesACommutator(t *testing.T) {
	defer ring.Begin().End(nil)
	const chin = "V(1/6) K(1/2) V(2/3) G(-h^2/72) K(1/2) V(1/6)"
	stages, terms, ok := bind(chin, "V=x^4/4", "K=p^2/2", "G=x^6").Graded()
	Equal(t, "is graded", true, ok)
	Equal(t, "terms", []string{"V", "K"}, terms)
	sameStages(t, "V(1/6) K(1/2) V(1/3) [V,[V,K]](-1/72) V(1/3) K(1/2) V(1/6)", stages)
	_, _, ok = bind(chin, "V=x^4/4", "K=p^2/2", "G=x^5").Graded()
	Equal(t, "x⁵ is no commutator", false, ok)
}

func TestWeightsSumToOneAsFarAsTheirDigitsTell(t *testing.T) {
	defer ring.Begin().End(nil)
	for stages, unbalanced := range map[string]string{
		"V(1/2) K(1) V(1/2)": "",
		"V(1/2) K(1) V(1/3)": "V(5/6)",
		"V(0.333333) K(0.5) V(0.333333) K(0.5) V(0.333333)": "",
	} {
		sameStages(t, unbalanced, bind(stages, "V=x^4", "K=p^2/2").Unbalanced())
	}
}

func TestWeightMustBeAConstantOrAPolynomialInTheStep(t *testing.T) {
	defer ring.Begin().End(nil)
	for stages, says := range map[string]string{"V(x) K(1)": "is a coordinate", "V(1/h) K(1)": "whole positive powers"} {
		Fails(t, stages, fault.Try(func() { bind(stages, "V=x^4", "K=p^2/2") }), says)
	}
}
