package modified

import (
	"fmt"
	"math"
	"testing"
)

// These are the constants that Childs et al. (2021) give for Suzuki's scheme of order 4.
func TestSuzukisBoundHasThePublishedConstants(t *testing.T) {
	w := 1 / (4 - math.Cbrt(4))
	stages := []weighted{{0, 0}}
	for _, step := range []float64{w, w, 1 - 4*w, w, w} {
		stages[len(stages)-1].weight += step / 2
		stages = append(stages, weighted{1, step}, weighted{0, step / 2})
	}
	weights := commutatorWeights(stages, 2, 4)
	// AAB stands for [A,[A,[B,[B,A]]]].
	for outer, want := range map[string]string{
		"AAA": "0.0047", "AAB": "0.0057", "ABA": "0.0046", "ABB": "0.0074", "BAA": "0.0097", "BAB": "0.0097", "BBA": "0.0173", "BBB": "0.0284",
	} {
		rest := string([]byte{outer[2] - 'A', outer[1] - 'A', outer[0] - 'A'})
		if got := fmt.Sprintf("%.4f", (weights["\x00\x01"+rest]+weights["\x01\x00"+rest])/5); got != want {
			t.Errorf("%s has the constant %s, not %s", outer, got, want)
		}
	}
}
