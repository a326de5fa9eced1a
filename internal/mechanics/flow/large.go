package flow

import (
	"math/rand/v2"
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// IsLarge reports whether the system has so many particles that measurements can afford neither
// double-double arithmetic nor a run for each coordinate.
func (m *Model) IsLarge() bool {
	const mostMomenta = 100
	return len(m.Momenta) > mostMomenta || slices.ContainsFunc(m.Terms, ring.Poly.HoldsLoop)
}

// Direction returns a move of up to one unit in each coordinate, which looks random and depends only on the seed.
func Direction(units []float64, seed int) []float64 {
	random, move := rand.New(rand.NewPCG(uint64(seed), 0)), make([]float64, len(units))
	for k, unit := range units {
		move[k] = unit * (2*random.Float64() - 1)
	}
	return move
}

// Nudged returns a state that is moved by a share of the units, in the Direction of a seed.
func Nudged(z State[float64], units []float64, share float64, seed int) State[float64] {
	flat := z.Flat()
	for k, move := range Direction(units[:len(flat)], seed) {
		flat[k] += share * move
	}
	z = z.Clone()
	z.Load(flat)
	return z
}
