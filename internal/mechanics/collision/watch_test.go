package collision

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/mechanics/flow"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// cloud returns bodies in the unit cube, with speeds of about 1, and the potential 1/√(r² + softening).
func cloud(count, width int, softening float64) (*Bodies, *state) {
	random, b, z := rand.New(rand.NewPCG(1, 2)), &Bodies{Count: count, Width: width}, &state{}
	for range b.size() {
		z.X, z.P = append(z.X, random.Float64()), append(z.P, random.NormFloat64()/2)
	}
	b.Energy = func(z *state) (energy float64) {
		for i := range count {
			for j := range i {
				distance := floats.Distance(b.point(z.X, i), b.point(z.X, j), 2)
				energy += 1 / math.Sqrt(distance*distance+softening)
			}
		}
		return energy
	}
	return b, z
}

func drift(z *state, tau float64) (float64, error) {
	floats.AddScaled(z.X, tau, z.P)
	return 0, nil
}

func TestTheSweepFindsTheClosestOfAllPairs(t *testing.T) {
	for width := 1; width <= 3; width++ {
		b, z := cloud(200, width, 0)
		s := newSweep(b)
		for _, tau := range []float64{0, 0.001, 0.01, -1} {
			from := z.Clone()
			Must(drift(z, tau))
			want, least := pair{}, math.Inf(1)
			for j := range b.Count {
				for i := range j {
					if distance := floats.Distance(b.point(z.X, i), b.point(z.X, j), 2); distance < least {
						want, least = pair{i, j}, distance
					}
				}
			}
			s.cast(from.X, z.X)
			got, _ := s.pairs(from.X, z.X, func(pair) bool { return true })
			Equal(t, "the closest pair", b.describe(want), b.describe(got))
		}
	}
}

func TestOnlyASingularPotentialNeedsAWatch(t *testing.T) {
	for softening, want := range map[float64]bool{0: true, 1e-12: false} {
		b, _ := cloud(5, 3, softening)
		Equal(t, fmt.Sprint(softening), want, newWatch(b, b.size()).IsNeeded())
	}
}

func BenchmarkGuardedDrift(b *testing.B) {
	for _, count := range []int{6, 100, 1000} {
		for _, tau := range []float64{1e-6, 1e-3} {
			bodies, z := cloud(count, 3, 0)
			// The probes are left out, since this energy is far slower than a compiled one.
			bodies.Energy = func(*state) float64 { return math.Inf(1) }
			flows := map[string]flow.Flow[float64]{"plain": drift, "guarded": newWatch(bodies, len(z.X)).Guard(drift)}
			for _, name := range []string{"plain", "guarded"} {
				b.Run(fmt.Sprint(count, "/", tau, "/", name), func(b *testing.B) {
					const stepsEachWay = 100 // keeps the cloud together
					step := flows[name]
					for n := 0; b.Loop(); n++ {
						Must(step(z, tau*float64(1-n/stepsEachWay%2*2)))
					}
				})
			}
		}
	}
}
