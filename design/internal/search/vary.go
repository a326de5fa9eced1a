package search

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The variations. Those from exchange on need a period.
const (
	shake    = iota // all unknowns get a hard jolt
	redraw          // three in a row start afresh
	exchange        // two change places
	reverse         // a stretch is read backwards
	move            // a whole period moves to another place
	dissolve        // a period is dissolved in its neighbours, and grows again from nothing elsewhere
	allVariations
)

// vary returns a neighbour of a solution: jolted, or with weights exchanged, moved or reversed.
func (s *searcher) vary(random *rand.Rand, parent []float64) []float64 {
	x, n := slices.Clone(parent), len(parent)
	jolt := 0.03
	kind := random.IntN(allVariations)
	if s.Period == 0 || n < 3*s.Period {
		kind = random.IntN(exchange)
	}
	i := random.IntN(n)
	var j int
	if kind >= exchange { // j plays the same part as i, in any period
		part := i % s.Period
		periods := (n - part + s.Period - 1) / s.Period
		j = part + s.Period*random.IntN(periods)
	}
	low, high := min(i, j), max(i, j)
	switch kind {
	case shake:
		jolt = 0.1 + 0.5*random.Float64()
	case redraw:
		for k := i; k < min(n, i+3); k++ {
			x[k] = s.Centre[k] + 1.5*s.Spread[k]*random.NormFloat64()
		}
	case exchange:
		x[i], x[j] = x[j], x[i]
	case reverse:
		slices.Reverse(x[low : high+1])
	case move:
		if high+s.Period <= n {
			from, to := min(i, n-s.Period), min(j, n-s.Period)
			x = slices.Insert(slices.Delete(x, from, from+s.Period), to, parent[from:from+s.Period]...)
		}
	case dissolve:
		from := min(i, n-2*s.Period)
		floats.Add(x[from+s.Period:][:s.Period], x[from:][:s.Period])
		x = slices.Insert(slices.Delete(x, from, from+s.Period), min(j, n-s.Period), make([]float64, s.Period)...)
		jolt = 0.15
	}
	for k, spread := range s.Spread {
		x[k] += jolt * spread * random.NormFloat64()
	}
	return x
}
