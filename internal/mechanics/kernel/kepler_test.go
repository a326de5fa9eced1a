package kernel

import (
	"encoding/json"
	"math"
	"math/big"
	"os"
	"slices"
	"testing"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// orbit is a row of testdata/orbits.json, which mpmath computed at 120 digits from the eccentric or the hyperbolic
// anomaly. End holds x, p and s. Their sensitivities add to their size what a unit relative change of each input does.
type orbit struct {
	Name        string
	A, B, Time  float64
	X, P        []float64
	End         []string
	Sensitivity [3]float64
}

func convert[T any](ar program.Arithmetic[T], values ...float64) (converted []T) {
	for _, value := range values {
		converted = append(converted, ar.Of(value))
	}
	return converted
}

func follow[T any](ar program.Arithmetic[T], o orbit) []T {
	x, p, dim := convert(ar, o.X...), convert(ar, o.P...), len(o.X)
	action := In(ar).Kepler(x, p, Bodies{dim, []int{0, 1, 2}[:dim]}, convert(ar, o.A, o.B), ar.Of(o.Time))
	return slices.Concat(x, p, []T{action})
}

func checkOrbits[T any](t *testing.T, ar program.Arithmetic[T]) {
	const roundings = 8
	var orbits []orbit
	Equal(t, "the golden file", nil, json.Unmarshal(Must(os.ReadFile("testdata/orbits.json")), &orbits))
	worst := map[string]float64{}
	for row, o := range orbits {
		for i, got := range follow(ar, o) {
			want, _ := new(big.Rat).SetString(o.End[i])
			miss := ar.Size(ar.Sub(got, ar.Rat(want))) / o.Sensitivity[i/len(o.X)] / ar.Epsilon()
			worst[o.Name] = max(worst[o.Name], miss)
			if !(miss <= roundings) {
				t.Errorf("row %d, %s: coordinate %d is off by %.3g roundings", row, o.Name, i, miss)
			}
		}
	}
	t.Logf("the largest errors, in roundings: %v", worst)
}

func TestKeplerIsRightToRoundOff(t *testing.T) {
	t.Run("float64", func(t *testing.T) { checkOrbits(t, program.Float64{}) })
	t.Run("double-double", func(t *testing.T) { checkOrbits(t, program.Extended{}) })
}

// From rest at r = 1 with a = 1/2 and b = 1, the fall takes π/√8 = 1.1107, and a turn twice that.
func TestRadialOrbitsCollideWhenTheyReachTheCentre(t *testing.T) {
	for _, c := range []struct {
		speed, b, time float64
		collides       bool
	}{
		{0, 1, 1.11, false}, {0, 1, 1.111, true}, {0, 1, -1.111, true}, {0, 1, 2.2, true}, {0, 1, 2.23, true},
		{0, 1, 1e6, true}, {1, 1, 5.7, false}, {1, 1, 5.72, true}, {1, 1, -0.58, true}, {1, 1, -0.57, false},
		{-2, 1, 0.3, false}, {-2, 1, 1, true}, {2, 1, 1e9, false}, {-1e6, 1, 1, true}, {-2, -1, 9, false},
		{-2, 0, 9, false},
	} {
		for _, x := range [][]float64{{1}, {0.6, -0.8}} {
			o := orbit{A: 0.5, B: c.b, Time: c.time, X: x}
			for _, component := range x {
				o.P = append(o.P, c.speed*component)
			}
			plain, extended := follow(program.Float64{}, o), follow(program.Extended{}, o)
			if math.IsNaN(plain[len(x)]) != c.collides || math.IsNaN(extended[len(x)].Hi) != c.collides {
				t.Errorf("%+v from %v ends at %v and at %v", c, x, plain, extended)
			}
		}
	}
}

func TestNoTimeMovesNothing(t *testing.T) {
	o := orbit{A: 0.3, B: 2, X: []float64{0.1, 0.7}, P: []float64{-0.3, 0.9}}
	Equal(t, "the state", []float64{0.1, 0.7, -0.3, 0.9, 0}, follow(program.Float64{}, o))
}
