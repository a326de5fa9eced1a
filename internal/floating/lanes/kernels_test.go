package lanes

import (
	"math/rand/v2"
	"slices"
	"testing"

	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// smallIntegers make each kernel exact, in whatever order it adds.
func smallIntegers(random *rand.Rand, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = float64(random.IntN(41) - 20)
	}
	return values
}

func TestShiftsAgreeWithTheirTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for n := range 14 {
		x, p, mobilities := smallIntegers(random, n), smallIntegers(random, n), smallIntegers(random, n)
		twin := slices.Clone(x)
		Equal(t, "the sum of a kick", plainKick(twin, p, 0.25), Kick(x, p, 0.25))
		wantAction, wantSum := plainDrift(twin, p, mobilities, -0.5)
		action, sum := Drift(x, p, mobilities, -0.5)
		Equal(t, "the sums of a drift", []float64{wantAction, wantSum}, []float64{action, sum})
		Equal(t, "the coordinates", twin, x)
	}
}

func TestPairKernelsAgreeWithTheirTwins(t *testing.T) {
	const bodies, most = 7, 24
	random := rand.New(rand.NewPCG(7, 8))
	positions, pairs, slopes := make([]vector, bodies), make([]pair, most), smallIntegers(random, most)
	for i := range positions {
		copy(positions[i][:], smallIntegers(random, MostDimensions))
	}
	for k := range pairs {
		pairs[k] = pair{random.Int32N(bodies), random.Int32N(bodies)}
	}
	type results struct {
		Gaps    [most]vector
		Squares [most]float64
		Forces  [bodies]vector
	}
	for count := 1; count <= most; count++ {
		var want, got results
		padded := pairs[:(count+3)/4*4]
		plainPairGaps(padded, positions, want.Gaps[:], want.Squares[:])
		plainPairForces(pairs[:count], want.Forces[:], want.Gaps[:], slopes)
		pairGaps(padded, positions, got.Gaps[:], got.Squares[:])
		pairForces(pairs[:count], got.Forces[:], got.Gaps[:], slopes)
		Equal(t, "the kernels", want, got)
	}
}
