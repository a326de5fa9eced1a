package export_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/export"
	"github.com/bchcalc/bchcalc/improve"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
)

// The reference applies the whole list of stages in each step, and knows nothing of its three parts.
func TestEnterStepAndLeaveAreTheProcessedScheme(t *testing.T) {
	between := strings.NewReplacer(
		"step(z, 0.01, 5%s);", "enter(z, 0.01); step(z, 0.01, 5%s); leave(z, 0.01);",
		"import step", "import enter, leave, step",
		"step([%s], 0.01, 5%s)", "leave(step(enter([%s], 0.01), 0.01, 5%s), 0.01)",
		"Step([]float64{%s}, 0.01, 5%s)", "Leave(Step(Enter([]float64{%s}, 0.01), 0.01, 5%s), 0.01)",
	)
	for _, terms := range [][]string{
		{"D=(2+sin(x))*s", "V=30*(1-cos(x))", "K=p^2/2"},
		{"A=p^2/2+20*x^2", "B=x^4"},
		{"A=x^2", "B=x^4"}, // these commute, so enter and leave are empty
	} {
		system := Must(bracket.New(terms))
		improved := Must(improve.Scheme(t.Context(), system, scheme.Strang(), improve.Options{Order: 4})).Scheme
		var want []float64
		start := numeric.State{X: []float64{1}, P: []float64{0.5}, S: 0.2}
		for _, precise := range Must(numeric.RunExtended(t.Context(), system, improved, start, 0.01, 5)).Coordinates {
			value, _ := precise.Float64()
			want = append(want, value)
		}
		for language, r := range runners {
			var code strings.Builder
			Equal(t, "the export", nil, export.Stepper(&code, language, system, improved))
			r.main = between.Replace(r.main)
			got := r.run(t, code.String(), []float64{1, 0.5, 0.2}, "")
			if !slices.EqualFunc(want, got, func(a, b float64) bool { return math.Abs(a-b) < 1e-13 }) {
				t.Errorf("%s gives\n%v, want\n%v, from\n%s", language, got, want, &code)
			}
		}
	}
}
