package engine

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// space numbers the monomials of one power of h, shard after shard.
type space struct {
	shards []spaceShard
	ends   []int // the rows before the next shard
	size   int
}

// spaceShard holds the monomials that one worker found. If there are several, the place of each is their colour.
type spaceShard struct {
	arena ring.Mono
	ends  []uint32 // in factors, with a leading 0
}

func (s spaceShard) size() int { return len(s.ends) - 1 }

func (s spaceShard) mono(i int) ring.Mono {
	return s.arena[ring.FactorBytes*int(s.ends[i]) : ring.FactorBytes*int(s.ends[i+1])]
}

func newSpace(shards []spaceShard) *space {
	s := &space{shards: shards}
	for _, shard := range shards {
		s.size += shard.size()
		s.ends = append(s.ends, s.size)
	}
	return s
}

func (s *space) mono(i int) ring.Mono {
	at, _ := slices.BinarySearch(s.ends, i+1)
	return s.shards[at].mono(i - s.ends[at] + s.shards[at].size())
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
	exact bool // equal keys mean equal monomials
	arena []byte
	ends  []uint32 // in factors, with a leading 0
	keys  []key    // only if they are exact
	// A slot holds 1 + the number of a monomial under the mask. Its other bits come from
	// the hash, so that a search seldom fetches another monomial.
	slots []uint32
	mask  uint32
	seen  uint64 // keeps the loads of prefetch from being compiled away
}

func newInterner(exact bool, monomials, bytes int) *interner {
	t := &interner{exact: exact, arena: make([]byte, 0, bytes), ends: make([]uint32, 1, monomials+1)}
	if exact {
		t.keys = make([]key, 0, monomials)
	}
	t.resize(monomials)
	return t
}

func (t *interner) size() int { return len(t.ends) - 1 }

// resize makes the table at most half full with this many monomials, and enters those that it has.
func (t *interner) resize(monomials int) {
	t.slots = make([]uint32, 1<<bits.Len(uint(2*monomials+16)))
	t.mask = uint32(len(t.slots) - 1)
	for i := range t.size() {
		var hash uint32
		if t.exact {
			hash = t.keys[i].hash()
		} else {
			hash = scattered(t.shard().mono(i)).hash()
		}
		at := hash & t.mask
		for t.slots[at] != 0 {
			at = (at + 1) & t.mask
		}
		t.slots[at] = hash&^t.mask | uint32(i+1)
	}
}

// prefetch touches what intern will need for a batch. These loads do not wait for each other, as its own would.
func (t *interner) prefetch(batch []product) {
	const fitsCache = 1 << 12
	if t.size() < fitsCache {
		return
	}
	var found [batchSize]uint32
	numbers, seen := found[:min(len(batch), batchSize)], uint64(0)
	for i := range numbers {
		// A slot of another monomial counts as the first, which is at hand.
		number := t.slots[batch[i].hash&t.mask] ^ batch[i].hash&^t.mask
		if number-1 >= t.mask {
			number = 1
		}
		numbers[i] = number - 1
	}
	if t.exact {
		for _, number := range numbers {
			seen += t.keys[number].low
		}
	} else {
		for i, number := range numbers {
			numbers[i] = t.ends[number]
		}
		for _, start := range numbers {
			seen += uint64(t.arena[min(len(t.arena)-1, ring.FactorBytes*(int(start)+1))])
		}
	}
	t.seen = seen
}

// intern returns the number of the product a·b, whose key is k and has this hash.
func (t *interner) intern(a, b ring.Mono, k key, hash uint32) uint32 {
	at, tag := hash&t.mask, hash&^t.mask
	for ; t.slots[at] != 0; at = (at + 1) & t.mask {
		// If the tags differ, bits above the mask remain, and i is no number.
		i := (t.slots[at] ^ tag) - 1
		if i < t.mask && (t.exact && t.keys[i] == k || !t.exact && t.shard().mono(int(i)).IsProduct(a, b)) {
			return i
		}
	}
	t.arena = a.AppendTimes(t.arena, b)
	factors := uint64(len(t.arena) / ring.FactorBytes)
	if factors > math.MaxUint32 {
		fault.Raisef("one power of h exceeds the limit of %d factors", uint32(math.MaxUint32))
	}
	t.ends = append(t.ends, uint32(factors))
	if t.exact {
		t.keys = append(t.keys, k)
	}
	t.slots[at] = tag | uint32(t.size())
	if 2*t.size() > len(t.slots) {
		t.resize(t.size())
	}
	return uint32(t.size() - 1)
}

// shard returns the monomials so far, without a copy: the arena only grows.
func (t *interner) shard() spaceShard {
	return spaceShard{ring.Mono(unsafe.String(unsafe.SliceData(t.arena), len(t.arena))), t.ends}
}
