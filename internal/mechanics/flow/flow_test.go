package flow

import (
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// A closed form must agree with the reference, which knows only the vector field.
func TestClosedFormsFollowTheirFields(t *testing.T) {
	defer ring.Begin().End(nil)
	Property(t, 60, func(t *rapid.T) {
		term := Pick(t, "sqrt(1+|p|^2)", "(x1-x2)^4+cos(x1)", "s/2", "(1+tanh(x1*x2))*s", "s^2/3", "|p|^2*s/5", "p1+(2+sin(x1))*s")
		model := NewModel(Must(bracket.New([]string{"A=" + term}, bracket.Dim(2))), scheme.LieTrotter(), nil)
		Equal(t, term+" has a closed form", true, model.Methods[0] != Extrapolated)
		values, tau := rapid.SliceOfN(rapid.Float64Range(-1, 1), 5, 5).Draw(t, "state"), rapid.Float64Range(0.01, 0.5).Draw(t, "time")
		closed, followed := State[float64]{make([]float64, 2), make([]float64, 2), 0}, State[float64]{make([]float64, 2), make([]float64, 2), 0}
		closed.Load(values)
		followed.Load(values)
		sigma := Must(ModelStepper(model, program.Float64{}, tau).Step(&closed))
		integral := Must(NewReference(program.Float64{}, model.Builder().Compile(model.Field(model.Terms[0])...), tau).Flow(&followed, tau))
		Equal(t, term, append(followed.Flat(), integral), append(closed.Flat(), sigma), cmpopts.EquateApprox(0, 1e-12))
	})
}
