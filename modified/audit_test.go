package modified_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/design"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/modified"
)

func TestWeightsFromFloatsKeepTheirOrder(t *testing.T) {
	w := 1 / (2 - math.Cbrt(2))
	composed := Must(Must(scheme.Compose([]float64{w, 1 - 2*w, w})).Stages([]string{"A", "B"}))
	var built []scheme.Stage
	for i, weight := range []float64{w / 2, w, (1 - w) / 2, 1 - 2*w, (1 - w) / 2, w, w / 2} {
		built = append(built, scheme.Stage{Term: []string{"A", "B"}[i%2], Weight: Must(algebra.Parse(fmt.Sprint(weight)))})
	}
	for _, stages := range [][]scheme.Stage{composed, built, Must(Must(scheme.New(built)).Stages([]string{"A", "B"}))} {
		Equal(t, "the triple jump", 4, Must(bch.Audit{Stages: stages}.Order(t.Context())).Order)
	}
	_, err := design.Efficiency(t.Context(), Must(scheme.LieTrotter().Stages([]string{"A", "B"})), 4, design.Lyndon, nil)
	Fails(t, "Lie-Trotter at order 4", err, "have order 1")
}

func TestAuditAndBracketsOnTerms(t *testing.T) {
	system := Must(bracket.Master("|p|^2/2", "f(x)", "0"))
	audit := Must(modified.Audit(t.Context(), system, Must(scheme.Parse("rkn6b")), nil))
	Equal(t, "Blanes and Moan's orders", []int{4, 6}, []int{audit.Accuracy.Order, audit.Order})
	for _, terms := range Must(Must(modified.Derive(t.Context(), system, scheme.LieTrotter(), 4)).Brackets(t.Context())) {
		for _, term := range terms {
			Equal(t, term.Bracket+" is not zero", false, Must(system.Evaluate(term.Bracket)).Equal(algebra.Expr{}))
		}
	}
	series := Must(modified.Derive(t.Context(), system, scheme.Strang(), 4))
	var sum []string
	for _, term := range Must(series.Brackets(t.Context()))[4] {
		sum = append(sum, fmt.Sprintf("(%v)*%s", term.Coefficient, term.Bracket))
	}
	Equal(t, "the brackets add up", series.Hamiltonian(4), Must(system.Evaluate(strings.Join(sum, "+"))))
}
