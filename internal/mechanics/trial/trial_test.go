package trial

import (
	"testing"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestWorkCountsWhatAStepperEvaluates(t *testing.T) {
	start := flow.State[float64]{X: []float64{1}, P: []float64{0}}
	for _, c := range []struct {
		scheme, damping string
		want            int
	}{
		{"strang", "0", 1}, {"strang", "s", 1}, {"yoshida4", "x^2*s", 3}, {"strang", "p^2*s", 2},
		{"chin4a", "0", 4}, {"nystrom8", "0", 19}, {"omelyan-gradient6", "0", 11},
	} {
		system := Must(bracket.Master("p^2/2", "x^4", c.damping, bracket.Dim(1)))
		Equal(t, c.scheme+" with "+c.damping, c.want, New(system, start, 1).Entrants(Must(scheme.Parse(c.scheme)))[0].Work())
	}
}
