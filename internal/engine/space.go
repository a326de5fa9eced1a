package engine

import (
	"strings"

	"github.com/bchcalc/bchcalc/internal/ring"
)

// space numbers the monomials of one power of h.
type space struct {
	arena  ring.Mono
	ends   []int
	hashes []uint64
}

func (s *space) size() int { return len(s.ends) }

func (s *space) mono(i int) ring.Mono {
	if i == 0 {
		return s.arena[:s.ends[0]]
	}
	return s.arena[s.ends[i-1]:s.ends[i]]
}

// hash is linear in the exponents, so the hash of a product is the sum of the hashes.
func hash(m ring.Mono) (sum uint64) {
	for i := range m.Len() {
		f := m.At(i)
		z := (uint64(f.ID) + 1) * 0x9e3779b97f4a7c15
		z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
		z = (z ^ z>>27) * 0x94d049bb133111eb
		sum += uint64(f.Exp) * (z ^ z>>31)
	}
	return sum
}

// interner is an open-addressed table of monomials. A hash only finds candidates:
// the monomials themselves are always compared.
type interner struct {
	arena  []byte
	ends   []int // with a leading 0
	hashes []uint64
	slots  []uint32 // 1 + the number of a monomial
}

func newInterner(monomials, bytes int) *interner {
	t := &interner{arena: make([]byte, 0, bytes), ends: make([]int, 1, monomials+1), hashes: make([]uint64, 0, monomials)}
	t.resize(monomials)
	return t
}

func (t *interner) resize(monomials int) {
	size := 16
	for size < 3*monomials {
		size *= 2
	}
	t.slots = make([]uint32, size)
	for i, h := range t.hashes {
		at := int(h>>20) & (size - 1)
		for t.slots[at] != 0 {
			at = (at + 1) & (size - 1)
		}
		t.slots[at] = uint32(i + 1)
	}
}

// intern returns the number of the product a·b, whose hash is h.
func (t *interner) intern(a, b ring.Mono, h uint64) uint32 {
	start, mask := len(t.arena), len(t.slots)-1
	t.arena = a.AppendTimes(t.arena, b)
	at := int(h>>20) & mask
	for ; t.slots[at] != 0; at = (at + 1) & mask {
		if i := t.slots[at] - 1; t.hashes[i] == h && string(t.arena[t.ends[i]:t.ends[i+1]]) == string(t.arena[start:]) {
			t.arena = t.arena[:start]
			return i
		}
	}
	t.ends, t.hashes = append(t.ends, len(t.arena)), append(t.hashes, h)
	if t.slots[at] = uint32(len(t.hashes)); 2*len(t.hashes) > len(t.slots) {
		t.resize(len(t.hashes))
	}
	return uint32(len(t.hashes) - 1)
}

// joinSpaces numbers the monomials of the tables one after the other.
func joinSpaces(tables []*interner) *space {
	monomials, bytes := 0, 0
	for _, t := range tables {
		monomials, bytes = monomials+len(t.hashes), bytes+len(t.arena)
	}
	s := &space{ends: make([]int, 0, monomials), hashes: make([]uint64, 0, monomials)}
	var arena strings.Builder
	arena.Grow(bytes)
	for _, t := range tables {
		for _, end := range t.ends[1:] {
			s.ends = append(s.ends, arena.Len()+end)
		}
		arena.Write(t.arena)
		s.hashes = append(s.hashes, t.hashes...)
	}
	s.arena = ring.Mono(arena.String())
	return s
}
