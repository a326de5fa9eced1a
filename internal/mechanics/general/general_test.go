package general

import (
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// nested returns {K,{K,V}} + {V,{D,K}} + {D,{K,V}}.
func nested(system *bracket.System) ring.Poly {
	of, terms := splitting.StructureOf(system).Bracket, map[string]ring.Poly{}
	for _, t := range system.Terms() {
		terms[t.Name] = bridge.Poly(t.Expr)
	}
	k, v, d := terms["K"], terms["V"], terms["D"]
	return ring.Sum(of(k, of(k, v)), of(v, of(d, k)), of(d, of(k, v)))
}

func run(code *program.Program, outputs int) (values []float64) {
	m := program.NewMachine(program.Float64{}, code)
	copy(m.Values, []float64{0.3, -0.7, 1.1, 0.4, 0.6})
	m.Run()
	for i := range outputs {
		values = append(values, m.Output(i))
	}
	return values
}

func TestGeneralFormulaHasTheValueOfTheComponents(t *testing.T) {
	defer ring.Begin().End(nil)
	for kinetic, calls := range map[string][]string{
		"|p|^2/2":           {"beta(x)", "V(x)"},
		"p1^2+p1*p2+3*p2^2": {"beta(x)", "V(x)", "p·M·p/2"},
		"sqrt(1+|p|^2)":     {"beta(x)", "V(x)", "K(p)"},
	} {
		system := Must(bracket.Master(kinetic, "(x1-x2)^4+cos(x1)", "(1+x1^2*x2)*s", bracket.Dim(2)))
		form, space := Of(system), flow.NewSpace(system)
		Equal(t, "functions", calls, list.Map(form.Named, func(n Named) string { return n.Call }))

		inComponents := nested(system)
		want := append(space.Field(inComponents), inComponents)
		for _, g := range space.Coordinates() {
			want = append(want, inComponents.Diff(g))
		}
		b, formula := space.Builder(), nested(form.System)
		e := form.In(b)
		got := append(e.Field(formula), e.Scalar(formula))
		got = append(got, e.Gradient(formula)...)
		Equal(t, kinetic, run(space.Builder().Compile(want...), len(want)), run(b.Finish(got...), len(got)),
			cmpopts.EquateApprox(1e-12, 1e-12))
	}
}

func TestSomeSystemsHaveNoGeneralForm(t *testing.T) {
	defer ring.Begin().End(nil)
	for _, potential := range []string{"f(x)", "x^2+h^2*x^4"} {
		system := Must(bracket.Master("p^2/2", potential, "0", bracket.Dim(1)))
		Equal(t, potential, true, Of(system) == nil)
	}
}
