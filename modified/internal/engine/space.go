package engine

import (
	"math/bits"
	"unsafe"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// space numbers the monomials of one power of h, shard after shard.
type space struct {
	shards []spaceShard
	size   int
}

type spaceShard struct {
	arena ring.Mono
	ends  []int // with a leading 0
}

func (s spaceShard) size() int            { return len(s.ends) - 1 }
func (s spaceShard) mono(i int) ring.Mono { return s.arena[s.ends[i]:s.ends[i+1]] }

func newSpace(shards []spaceShard) *space {
	s := &space{shards: shards}
	for _, shard := range shards {
		s.size += shard.size()
	}
	return s
}

func (s *space) mono(i int) ring.Mono {
	shards := s.shards
	for ; i >= shards[0].size(); shards = shards[1:] {
		i -= shards[0].size()
	}
	return shards[0].mono(i)
}

func (s *space) hasRoot() bool {
	for _, shard := range s.shards {
		for i := range shard.size() {
			if shard.mono(i).HasRoot() {
				return true
			}
		}
	}
	return false
}

func (s *space) arenaBytes() (bytes int) {
	for _, shard := range s.shards {
		bytes += len(shard.arena)
	}
	return bytes
}

// interner is an open-addressed table of monomials.
type interner struct {
	exact bool
	arena []byte
	ends  []int // with a leading 0
	keys  []key
	// A slot holds 1 + the number of a monomial under the mask. Its other bits come from
	// the hash, so that a search seldom fetches the key of another monomial.
	slots []uint32
	mask  uint32
	seen  uint64 // keeps the loads of prefetch from being compiled away
}

func newInterner(exact bool, monomials, bytes int) *interner {
	t := &interner{exact: exact, arena: make([]byte, 0, bytes), ends: make([]int, 1, monomials+1), keys: make([]key, 0, monomials)}
	t.resize(monomials)
	return t
}

// place returns the first slot to try, and the bits that mark the key there.
func (t *interner) place(k key) (at, tag uint32) {
	h := k.hash()
	return uint32(h>>32) & t.mask, uint32(h) &^ t.mask
}

func (t *interner) resize(monomials int) {
	t.slots = make([]uint32, 1<<bits.Len(uint(2*monomials+16)))
	t.mask = uint32(len(t.slots) - 1)
	for i, k := range t.keys {
		at, tag := t.place(k)
		for t.slots[at] != 0 {
			at = (at + 1) & t.mask
		}
		t.slots[at] = tag | uint32(i+1)
	}
}

// prefetch touches what intern will need for a batch. These loads do not wait for each other, as its own would.
func (t *interner) prefetch(batch []product) {
	var found [batchSize]uint32
	seen := uint64(0)
	batch = batch[:min(len(batch), batchSize)]
	for i := range batch {
		at, _ := t.place(batch[i].key)
		found[i] = t.slots[at] & t.mask
	}
	if len(t.keys) == 0 {
		return
	}
	for _, number := range found[:len(batch)] {
		seen += t.keys[max(1, number)-1][0]
	}
	for i := 0; i < len(batch) && !t.exact && len(t.arena) > 0; i++ {
		seen += uint64(t.arena[max(1, t.ends[found[i]])-1])
	}
	t.seen = seen
}

// intern returns the number of the product a·b, whose key is k.
func (t *interner) intern(a, b ring.Mono, k key) uint32 {
	at, tag := t.place(k)
	for ; t.slots[at] != 0; at = (at + 1) & t.mask {
		if i := (t.slots[at] ^ tag) - 1; i < t.mask && t.keys[i] == k && (t.exact || t.holds(i, a, b)) {
			return i
		}
	}
	t.arena = a.AppendTimes(t.arena, b)
	t.ends, t.keys = append(t.ends, len(t.arena)), append(t.keys, k)
	t.slots[at] = tag | uint32(len(t.keys))
	if 2*len(t.keys) > len(t.slots) {
		t.resize(len(t.keys))
	}
	return uint32(len(t.keys) - 1)
}

func (t *interner) holds(i uint32, a, b ring.Mono) bool {
	var stack [16 * ring.FactorBytes]byte
	return string(t.arena[t.ends[i]:t.ends[i+1]]) == string(a.AppendTimes(stack[:0], b))
}

// finish hands the monomials over without a copy. The table is not used again.
func (t *interner) finish() spaceShard {
	return spaceShard{ring.Mono(unsafe.String(unsafe.SliceData(t.arena), len(t.arena))), t.ends}
}
