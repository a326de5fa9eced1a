package graded

import (
	"math/bits"
	"sort"
	"sync/atomic"
)

// Set holds some ranks, and numbers them without gaps. These numbers are called rows.
type Set struct {
	words  []uint64
	before []uint32 // the members below each word, once the set is closed
	ranks  int
}

// NewSet returns an empty set of the ranks below a size.
func NewSet(size int) *Set { return &Set{words: make([]uint64, size/64+1), ranks: size} }

// Add may be called from several goroutines, until the set is closed.
func (s *Set) Add(rank uint32) {
	word, bit := &s.words[rank/64], uint64(1)<<(rank%64)
	if atomic.LoadUint64(word)&bit == 0 {
		atomic.OrUint64(word, bit)
	}
}

// Close numbers the members, and returns how many there are.
func (s *Set) Close() int {
	s.before = make([]uint32, len(s.words)+1)
	for i, word := range s.words {
		s.before[i+1] = s.before[i] + uint32(bits.OnesCount64(word))
	}
	return int(s.before[len(s.words)])
}

// IsFull reports whether each rank is its own row.
func (s *Set) IsFull() bool { return int(s.before[len(s.words)]) == s.ranks }

// Row returns that of a member.
func (s *Set) Row(rank uint32) uint32 {
	return s.before[rank/64] + uint32(bits.OnesCount64(s.words[rank/64]&(1<<(rank%64)-1)))
}

// AppendRanks appends those of the rows from one up to another.
func (s *Set) AppendRanks(ranks []uint32, from, to int) []uint32 {
	at := sort.Search(len(s.words), func(i int) bool { return int(s.before[i+1]) > from })
	for row := int(s.before[at]); row < to; at++ {
		for word := s.words[at]; word != 0 && row < to; word, row = word&(word-1), row+1 {
			if row >= from {
				ranks = append(ranks, uint32(64*at+bits.TrailingZeros64(word)))
			}
		}
	}
	return ranks
}
