package rule

import (
	"slices"
	"testing"

	"github.com/bchcalc/bchcalc/internal/testkit"
)

// These rules have no value where all variables are equal, so their weights cannot be added up there.
func TestOnlyRoundedWeightsAreDoubtfulBesideAPole(t *testing.T) {
	const force = "d = y - x; w = (d*d)^(-3/2); a = 0.21026868904155274*d*w; v = v + h*a; y = y - h*v; "
	for last, want := range map[string]bool{
		"x = x + h*v": false,
		"u = x + h*v; x = 0.333333*x + 0.666666*u": true,
	} {
		warnings := testkit.Must(Parse(force+last, Options{})).warnings
		testkit.Equal(t, last, want, slices.Contains(warnings, doubtfulWeights))
	}
}
