package engine

import (
	"math/bits"
	"strings"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// space numbers the monomials of one power of h.
type space struct {
	arena ring.Mono
	ends  []int // with a leading 0
}

func (s *space) size() int            { return len(s.ends) - 1 }
func (s *space) mono(i int) ring.Mono { return s.arena[s.ends[i]:s.ends[i+1]] }

// interner is an open-addressed table of monomials.
type interner struct {
	exact bool
	arena []byte
	ends  []int // with a leading 0
	keys  []key
	slots []uint32 // 1 + the number of a monomial
	shift int      // from a hash to a slot
}

func newInterner(exact bool, monomials, bytes int) *interner {
	t := &interner{exact: exact, arena: make([]byte, 0, bytes), ends: make([]int, 1, monomials+1), keys: make([]key, 0, monomials)}
	t.resize(monomials)
	return t
}

// slot mixes the hash again, since its high bits have already chosen the shard.
func (t *interner) slot(k key) int {
	h := k.hash()
	return int((h ^ h>>32) * 0xd6e8feb86659fd93 >> (t.shift & 63))
}

func (t *interner) resize(monomials int) {
	t.shift = bits.LeadingZeros64(uint64(3*monomials + 16))
	t.slots = make([]uint32, 1<<(64-t.shift))
	for i, k := range t.keys {
		at := t.slot(k)
		for t.slots[at] != 0 {
			at = (at + 1) & (len(t.slots) - 1)
		}
		t.slots[at] = uint32(i + 1)
	}
}

// intern returns the number of the product a·b, whose key is k.
func (t *interner) intern(a, b ring.Mono, k key) uint32 {
	at := t.slot(k)
	for ; t.slots[at] != 0; at = (at + 1) & (len(t.slots) - 1) {
		if i := t.slots[at] - 1; t.keys[i] == k && (t.exact || t.holds(i, a, b)) {
			return i
		}
	}
	t.arena = a.AppendTimes(t.arena, b)
	t.ends, t.keys = append(t.ends, len(t.arena)), append(t.keys, k)
	t.slots[at] = uint32(len(t.keys))
	if 2*len(t.keys) > len(t.slots) {
		t.resize(len(t.keys))
	}
	return uint32(len(t.keys) - 1)
}

func (t *interner) holds(i uint32, a, b ring.Mono) bool {
	var stack [16 * ring.FactorBytes]byte
	return string(t.arena[t.ends[i]:t.ends[i+1]]) == string(a.AppendTimes(stack[:0], b))
}

// joinSpaces numbers the monomials of the tables one after the other.
func joinSpaces(tables []*interner) *space {
	monomials, bytes := 0, 0
	for _, t := range tables {
		monomials, bytes = monomials+len(t.keys), bytes+len(t.arena)
	}
	s := &space{ends: make([]int, 1, monomials+1)}
	var arena strings.Builder
	arena.Grow(bytes)
	for _, t := range tables {
		for _, end := range t.ends[1:] {
			s.ends = append(s.ends, arena.Len()+end)
		}
		arena.Write(t.arena)
	}
	s.arena = ring.Mono(arena.String())
	return s
}
