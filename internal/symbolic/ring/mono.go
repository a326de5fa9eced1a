package ring

import (
	"encoding/binary"
	"iter"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// Mono is a product of powers of generators; "" is 1. It is a string of factors
// in the order of their IDs, eight bytes each, so that it can key a map.
type Mono string

// Factor is a generator with an exponent other than zero.
type Factor struct {
	ID  ID
	Exp int32
}

// FactorBytes is the size of one factor in a Mono.
const FactorBytes = 8

// MaxExponent bounds every exponent, so that the sum of two cannot wrap.
const MaxExponent = 1 << 29

// AppendFactor appends a factor to the bytes of a Mono. IDs must ascend.
func AppendFactor(buf []byte, f Factor) []byte {
	if f.Exp > MaxExponent || f.Exp < -MaxExponent {
		raiseExponentLimit()
	}
	return binary.LittleEndian.AppendUint64(buf, uint64(f.ID)|uint64(uint32(f.Exp))<<32)
}

func raiseExponentLimit() { fault.Raisef("an exponent exceeds the limit of %d", MaxExponent) }

// Mono returns g^exp as it stands, with no relation applied.
func (g *Gen) Mono(exp int) Mono {
	if exp == 0 {
		return ""
	}
	if exp > MaxExponent || exp < -MaxExponent {
		raiseExponentLimit()
	}
	return Mono(AppendFactor(make([]byte, 0, FactorBytes), Factor{g.ID, int32(exp)}))
}

// Len is the number of factors.
func (m Mono) Len() int { return len(m) / FactorBytes }

// At returns factor i.
func (m Mono) At(i int) Factor { return m.packedAt(i).unpacked() }

// packedFactor is a factor as a Mono holds it: the exponent above the ID.
type packedFactor uint64

func (m Mono) packedAt(i int) packedFactor {
	return packedFactor(binary.LittleEndian.Uint64([]byte(m[i*FactorBytes : i*FactorBytes+FactorBytes])))
}

func (f packedFactor) unpacked() Factor { return Factor{ID(f), int32(f >> 32)} }

// All yields each generator with its exponent.
func (m Mono) All() iter.Seq2[*Gen, int] {
	return func(yield func(*Gen, int) bool) {
		for i := range m.Len() {
			if f := m.At(i); !yield(f.ID.Gen(), int(f.Exp)) {
				return
			}
		}
	}
}

// soleGen returns the generator that m is, or nil.
func (m Mono) soleGen() *Gen {
	if m.Len() != 1 || m.At(0).Exp != 1 {
		return nil
	}
	return m.At(0).ID.Gen()
}

// Exponent returns the power of g in m.
func (m Mono) Exponent(g *Gen) int {
	for i := range m.Len() {
		if f := m.At(i); f.ID == g.ID {
			return int(f.Exp)
		}
	}
	return 0
}

// Times adds exponents, with no relation applied.
func (m Mono) Times(n Mono) Mono {
	if n == "" {
		return m
	}
	if m == "" {
		return n
	}
	var stack [16 * FactorBytes]byte
	return Mono(m.AppendTimes(stack[:0], n))
}

func (m Mono) timesGen(g *Gen) Mono {
	var factor [FactorBytes]byte
	var stack [16 * FactorBytes]byte
	return Mono(m.AppendTimes(stack[:0], Mono(AppendFactor(factor[:0], Factor{g.ID, 1}))))
}

// AppendTimes appends the bytes of m.Times(n).
// It merges the two sorted lists of factors.
func (m Mono) AppendTimes(buf []byte, n Mono) []byte {
	for len(m) >= FactorBytes && len(n) >= FactorBytes {
		switch a, b := m.packedAt(0), n.packedAt(0); {
		case ID(a) < ID(b):
			buf, m = binary.LittleEndian.AppendUint64(buf, uint64(a)), m[FactorBytes:]
		case ID(a) > ID(b):
			buf, n = binary.LittleEndian.AppendUint64(buf, uint64(b)), n[FactorBytes:]
		default:
			if exp := a.unpacked().Exp + b.unpacked().Exp; exp != 0 {
				buf = AppendFactor(buf, Factor{ID(a), exp})
			}
			m, n = m[FactorBytes:], n[FactorBytes:]
		}
	}
	if m == "" {
		m = n
	}
	return append(buf, m...)
}

// IsProduct reports whether m is a.Times(b).
// It follows the merge of AppendTimes, and builds nothing.
func (m Mono) IsProduct(a, b Mono) bool {
	for len(a) >= FactorBytes && len(b) >= FactorBytes {
		next, other := a.packedAt(0), b.packedAt(0)
		switch {
		case ID(next) < ID(other):
			a = a[FactorBytes:]
		case ID(next) > ID(other):
			next, b = other, b[FactorBytes:]
		default:
			next += other >> 32 << 32 // add the exponents, and keep the ID
			a, b = a[FactorBytes:], b[FactorBytes:]
			if next>>32 == 0 {
				continue
			}
		}
		if len(m) < FactorBytes || m.packedAt(0) != next {
			return false
		}
		m = m[FactorBytes:]
	}
	if a == "" {
		return m == b
	}
	return m == a
}

// Split separates the factors that pick accepts from the rest.
func (m Mono) Split(pick func(*Gen) bool) (picked, rest Mono) {
	for ; m != ""; m = m[FactorBytes:] {
		if pick(m.At(0).ID.Gen()) {
			picked += m[:FactorBytes]
		} else {
			rest += m[:FactorBytes]
		}
	}
	return picked, rest
}

// HasRoot reports whether m holds a root or an inverse, which have relations.
func (m Mono) HasRoot() bool { return m != "" && m.At(m.Len()-1).ID&rootFlag != 0 }
