package main

import (
	"encoding/json"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestTrotterCountsAreTheGoldenOnes(t *testing.T) {
	for _, c := range Cases[struct {
		Name      string
		Args      []string
		Needed    float64
		ByOneStep float64 `json:"by_one_step"`
	}](t, "trotter.json") {
		var result struct {
			Bound struct{ Steps, Needed float64 }
		}
		Equal(t, "JSON", nil, json.Unmarshal([]byte(output(t, append(c.Args, "--format=json")...)), &result))
		Equal(t, c.Name, c.Needed, result.Bound.Needed)
		if steps := result.Bound.Steps; steps < c.Needed || steps > min(c.ByOneStep, 1.01*c.Needed+1) {
			t.Errorf("%s: %v steps are proved, and %v are needed", c.Name, steps, c.Needed)
		}
	}
}
