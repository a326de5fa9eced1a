package design_test

import (
	"math"
	"testing"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/design"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/numeric"
)

// The gain is measured again here, by the public integrator and from a start of the test's own.
func TestFitBeatsBlanesAndMoanOnLotkaVolterra(t *testing.T) {
	system := Must(bracket.NewFields([]string{"A: u' = u*(v-2)", "B: v' = v*(1-u)"}))
	target := design.Target{System: system, Start: numeric.State{X: []float64{4, 1}}, Time: 8, Steps: 160}
	fitted := Must(design.Fit(t.Context(), design.Request{Order: 4, Stages: 6, Starts: 300}, target))
	Equal(t, "order", 4, Must(bch.Audit{Stages: fitted.Stages, Terms: []string{"A", "B"}}.Order(t.Context())).Order)
	start := numeric.State{X: []float64{4.03, 0.99}}
	truth := Must(numeric.Reference(t.Context(), system, start, 8)).Coordinates
	errorOf := func(s scheme.Scheme) (largest float64) {
		z, integrator := start.Clone(), Must(numeric.New(system, s, 0.05))
		for range 160 {
			Must(integrator.Step(&z))
		}
		for i, value := range z.X {
			want, _ := truth[i].Float64()
			largest = max(largest, math.Abs(value-want))
		}
		return largest
	}
	if own, rival := errorOf(Must(scheme.New(fitted.Stages))), errorOf(Must(scheme.Parse("bm4"))); own > rival/2 {
		t.Errorf("the fit errs by %g, and bm4 by %g", own, rival)
	}
}
