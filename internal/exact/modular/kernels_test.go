package modular

import (
	"math/big"
	"math/rand/v2"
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

func TestSparseProductsAgreeWithBigIntegers(t *testing.T) {
	f, random := Fields(1, big.NewInt(1))[0], rand.New(rand.NewPCG(1, 2))
	residue := func() uint64 { return []uint64{0, 1, f.P - 1, random.Uint64N(f.P)}[random.IntN(4)] }
	for count := range 200 {
		start, src, plain := []uint64{residue(), residue()}, []uint64{residue(), residue()}, []uint64{residue(), residue()}
		want, entries := slices.Clone(start), []Entry{}
		for range count % 7 {
			e := Entry{uint32(random.IntN(2)), uint16(random.IntN(2)), uint16(random.IntN(2))}
			sum := new(big.Int).Mul(big.NewInt(int64(src[e.Column])), big.NewInt(int64(plain[e.Value])))
			sum.Add(sum, big.NewInt(int64(want[e.Row])))
			want[e.Row], entries = sum.Mod(sum, big.NewInt(int64(f.P))).Uint64(), append(entries, e)
		}
		fast, portable, values := slices.Clone(start), slices.Clone(start), []Factor{f.Factor(plain[0]), f.Factor(plain[1])}
		f.AddSparse(fast, src, entries, values)
		addSparsePortable(portable, src, entries, values, f)
		if !slices.Equal(fast, want) || !slices.Equal(portable, want) {
			t.Fatalf("got %v and %v, want %v", fast, portable, want)
		}
	}
}
