package verify

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/stability"
)

func noisyRule(text string) *stability.Linear {
	r := testkit.Must(rule.Parse(text, rule.Options{Noise: []string{"xi"}}))
	return testkit.Must(stability.OfRule(r, stability.Options{}))
}

func TestCovarianceCheckMeasuresTheKnownValues(t *testing.T) {
	t.Parallel()
	system := testkit.Must(bracket.Master("p^2/2", "x^2/2", "s", bracket.Dim(1)))
	baoab := testkit.Must(scheme.Parse("V(1/2) K(1/2) D(1) K(1/2) V(1/2)"))
	heat := stability.Options{Temperature: testkit.Must(algebra.Parse("2"))}
	const h = 0.5
	for _, c := range []struct {
		method *stability.Linear
		want   map[string]float64
	}{
		// The variance v solves v = (1 − h)²·v + h².
		{noisyRule("x = x - h*(x + xi)"), map[string]float64{"x-x": h / (2 - h)}},
		// Leimkuhler and Matthews 2013.
		{testkit.Must(stability.OfScheme(system, baoab, heat)), map[string]float64{"x-x": 2, "x-p": 0, "p-p": 2 - h*h/2}},
	} {
		predicted, measured := map[string]float64{}, map[string]float64{}
		for _, check := range testkit.Must(RunLinear(t.Context(), c.method, Options{Step: h}, 1)).Checks {
			testkit.Equal(t, check.Name+": "+check.Reason, Pass, check.Status)
			if pair, ok := strings.CutPrefix(check.Name, "covariance-"); ok {
				predicted[pair], measured[pair] = check.Predicted, check.Measured
			}
		}
		testkit.Equal(t, "predicted", c.want, predicted, cmpopts.EquateApprox(0, 1e-12))
		testkit.Equal(t, "measured", c.want, measured, cmpopts.EquateApprox(0.02, 0.005))
	}
}

// The prediction of one method must fail against the run of another, whose noise is 2% stronger.
func TestCovarianceCheckFailsAWrongPrediction(t *testing.T) {
	t.Parallel()
	const h = 0.5
	wrong := [][]float64{{h / (2 - h)}}
	checks := checkCovariance(t.Context(), noisyRule("x = x - h*(x + 51/50*xi)"), wrong, h, 1)
	testkit.Equal(t, checks[0].Reason, Fail, checks[0].Status)
}

func TestCovarianceCheckDoesNotJudgeWhatItCannotMeasure(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		rule string
		step float64
		says string
	}{
		{"x = x - h*(x + xi)", 1e-5, "forgets too slowly"},
		{"x = x - h*(tanh(x) + xi)", 0.5, "beyond the linear range"},
	} {
		method := noisyRule(c.rule)
		check := checkCovariance(t.Context(), method, testkit.Must(method.Covariance(c.step)), c.step, 1)[0]
		testkit.Equal(t, c.rule, Inconclusive, check.Status)
		testkit.Equal(t, check.Reason, true, strings.Contains(check.Reason, c.says) && !math.IsNaN(check.Measured))
	}
}
