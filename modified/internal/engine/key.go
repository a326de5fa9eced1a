package engine

import (
	"math/bits"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// key is a linear function of a monomial's exponents, so the key of a product is the sum of the keys.
type key struct{ low, high uint64 }

func (k key) plus(other key) key { return key{k.low + other.low, k.high + other.high} }

func (k key) times(n int32) key { return key{k.low * uint64(n), k.high * uint64(n)} }

// hash multiplies each half by an odd constant, folds the high bits of the sum into the low ones, and mixes again.
func (k key) hash() uint32 {
	h := k.low*0x9e3779b97f4a7c15 + k.high*0xc2b2ae3d27d4eb4f
	return uint32((h ^ h>>32) * 0xd6e8feb86659fd93 >> 32)
}

// keying gives each generator its key. While the exponents' ranges allow, they are the digits of a
// 128-bit number, and equal keys mean equal monomials. Otherwise there is no keying: keys are then
// scattered, and only find candidates, which are compared.
type keying struct {
	keys  []key // by the number of a generator in the index
	index *ring.Index[ring.ID]
}

// spread is the range of an exponent. It always holds 0.
type spread struct{ low, high int64 }

// widen takes the exponents of m into the ranges, and its generators into the index.
func widen(spreads []spread, index *ring.Index[ring.ID], m ring.Mono) []spread {
	for i := range m.Len() {
		f := m.At(i)
		number := index.Add(f.ID)
		for len(spreads) <= number {
			spreads = append(spreads, spread{})
		}
		s := &spreads[number]
		s.low, s.high = min(s.low, int64(f.Exp)), max(s.high, int64(f.Exp))
	}
	return spreads
}

// newKeying serves the products of two monomials whose exponents have these ranges. It is nil if they do not fit.
func newKeying(index *ring.Index[ring.ID], first, second []spread) *keying {
	first = append(first, make([]spread, len(index.Keys)-len(first))...)
	second = append(second, make([]spread, len(index.Keys)-len(second))...)
	k := &keying{make([]key, len(first)), index}
	// The digits fill the low word, and then the high one. None straddles the two.
	inHigh, place := false, uint64(1)
	for i := range first {
		radix := uint64(first[i].high + second[i].high - first[i].low - second[i].low + 1)
		if overflow, _ := bits.Mul64(place, radix); overflow != 0 {
			if inHigh {
				return nil
			}
			inHigh, place = true, 1
		}
		k.keys[i] = key{low: place}
		if inHigh {
			k.keys[i] = key{high: place}
		}
		place *= radix
	}
	return k
}

// ofGen returns the key of a generator, given its number in the index too.
func (k *keying) ofGen(number int, id ring.ID) key {
	if k == nil {
		return key{low: mix(uint64(id))}
	}
	return k.keys[number]
}

// of returns the key of m.
func (k *keying) of(m ring.Mono) (sum key) {
	if k == nil {
		return scattered(m)
	}
	for i := range m.Len() {
		f := m.At(i)
		sum = sum.plus(k.keys[k.index.Find(f.ID)].times(f.Exp))
	}
	return sum
}

// scattered is a pseudo-random key that needs no index.
func scattered(m ring.Mono) (k key) {
	for i := range m.Len() {
		f := m.At(i)
		k.low += mix(uint64(f.ID)) * uint64(f.Exp)
	}
	return k
}

// mix is the finaliser of SplitMix64.
func mix(n uint64) uint64 {
	z := (n + 1) * 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// colour is a linear function of the exponents, modulo a power of two. Each worker takes the
// products of one colour, and so knows from a monomial's colour which rules it has to look at.
func colour(m ring.Mono, colours int) int {
	const golden = 0x9e3779b1 // 2^32 over the golden ratio
	sum := uint32(0)
	for i := range m.Len() {
		f := m.At(i)
		sum += (uint32(f.ID) * golden >> 13) * uint32(f.Exp) // the low bits of the product are poorly mixed
	}
	return int(sum) & (colours - 1)
}
