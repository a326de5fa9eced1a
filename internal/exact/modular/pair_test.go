package modular

import (
	"math/big"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestVectorAndPortableAdditionsAgreeWithRemainders(t *testing.T) {
	fields := PairField(Fields(2, big.NewInt(1)))
	primes := &Pair{fields[0].P, fields[1].P}
	pairs := rapid.Custom(func(t *rapid.T) Pair {
		return Pair{rapid.Uint64Max(primes[0]-1).Draw(t, "first"), primes[1] - 1 - rapid.Uint64Max(primes[1]-1).Draw(t, "second")}
	})
	for seed := range 300 {
		values := rapid.SliceOfN(pairs, 1, 20).Example(seed)
		half, want := len(values)/2, slices.Clone(values)
		var additions []Addition
		for i := range half {
			additions = append(additions, NewAddition(i, half+i))
			for k, p := range primes {
				want[i][k] = (values[i][k] + values[half+i][k]) % p
			}
		}
		for name, add := range map[string]func([]Pair){
			"AddTo":              func(v []Pair) { fields.AddTo(v, v[half:2*half]) },
			"AddListed":          func(v []Pair) { fields.AddListed(v, additions) },
			"portable AddTo":     func(v []Pair) { addToPortable(v, v[half:2*half], primes) },
			"portable AddListed": func(v []Pair) { addListedPortable(v, additions, primes) },
		} {
			got := slices.Clone(values)
			add(got)
			if !slices.Equal(got, want) {
				t.Fatalf("%s of %v: got %v, want %v", name, values, got, want)
			}
		}
	}
}
