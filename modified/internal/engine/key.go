package engine

import (
	"math/bits"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// key is a linear function of a monomial's exponents, so the key of a product is the sum of the keys.
type key [2]uint64

func (k key) plus(other key) key { return key{k[0] + other[0], k[1] + other[1]} }

func (k key) hash() uint64 {
	h := k[0]*0x9e3779b97f4a7c15 + k[1]*0xc2b2ae3d27d4eb4f
	h = (h ^ h>>32) * 0xd6e8feb86659fd93
	return h ^ h>>29
}

// keying gives each generator its key. While the exponents' ranges allow, they are the digits of a
// 128-bit number, and equal keys mean equal monomials. Otherwise there is no keying: keys are then
// scattered, and only find candidates, which are compared.
type keying struct {
	ofGen []key // by the number of a generator in the index
	index *ring.Index
}

// spread is the range of an exponent. It always holds 0.
type spread struct{ low, high int64 }

// widen takes the exponents of m into the ranges, and its generators into the index.
func widen(spreads []spread, index *ring.Index, m ring.Mono) []spread {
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
func newKeying(index *ring.Index, first, second []spread) *keying {
	first = append(first, make([]spread, len(index.IDs)-len(first))...)
	second = append(second, make([]spread, len(index.IDs)-len(second))...)
	k := &keying{make([]key, len(first)), index}
	word, place := 0, uint64(1)
	for i := range first {
		radix := uint64(first[i].high + second[i].high - first[i].low - second[i].low + 1)
		if overflow, _ := bits.Mul64(place, radix); overflow != 0 {
			word, place = word+1, 1
		}
		if word == len(key{}) {
			return nil
		}
		k.ofGen[i][word], place = place, place*radix
	}
	return k
}

// of returns the key of m.
func (k *keying) of(m ring.Mono) (sum key) {
	if k == nil {
		return scattered(m)
	}
	for i := range m.Len() {
		f := m.At(i)
		g := &k.ofGen[k.index.Find(f.ID)]
		sum = key{sum[0] + uint64(f.Exp)*g[0], sum[1] + uint64(f.Exp)*g[1]}
	}
	return sum
}

// scattered is a pseudo-random key that needs no index.
func scattered(m ring.Mono) (k key) {
	for i := range m.Len() {
		f := m.At(i)
		k[0] += mix(uint64(f.ID)) * uint64(f.Exp)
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
	sum := uint32(0)
	for i := range m.Len() {
		f := m.At(i)
		sum += uint32(f.ID) * 0x9e3779b1 >> 13 * uint32(f.Exp)
	}
	return int(sum) & (colours - 1)
}
