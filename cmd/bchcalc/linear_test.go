package main

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestStabilityMatchesTheGoldenFile(t *testing.T) {
	var compare func(place string, want, got any, tolerance float64)
	compare = func(place string, want, got any, tolerance float64) {
		switch want := want.(type) {
		case map[string]any:
			for key, member := range want {
				compare(place+"."+key, member, got.(map[string]any)[key], tolerance)
			}
		case float64:
			if number, ok := got.(float64); !ok || math.Abs(number-want) > tolerance {
				t.Errorf("%s is %v, not %v", place, got, want)
			}
		default:
			Equal(t, place, want, got)
		}
	}
	for _, c := range Cases[map[string]any](t, "linear.json") {
		args, result := []string{"--format=json"}, map[string]any{}
		for _, arg := range c["args"].([]any) {
			args = append(args, arg.(string))
		}
		Equal(t, "JSON", nil, json.Unmarshal([]byte(output(t, append(args[1:], args[0])...)), &result))
		for key, tolerance := range map[string]float64{"threshold": 1e-6, "best": 1e-4, "radius": 1e-9, "covariance": 1e-9} {
			if want, isGiven := c[key]; isGiven {
				compare(fmt.Sprint(c["name"], ": ", key), want, result[key], tolerance)
			}
		}
	}
}
