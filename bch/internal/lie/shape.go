package lie

import (
	"math/bits"
	"slices"
	"sync"
	"sync/atomic"
)

var binomial = func() (c [65][65]int) {
	for n := range c {
		c[n][0] = 1
		for k := 1; k <= n; k++ {
			c[n][k] = c[n-1][k-1] + c[n-1][k]
		}
	}
	return c
}()

// shape is the set of words with given counts of each letter or, if anchored, those
// among them that start with letter 0. What elimination does to such words depends
// on the counts alone, so one plan serves every alphabet.
type shape struct {
	counts   []int
	length   int
	anchored bool
	size     int
	plans    []atomic.Pointer[plan] // by the letter to eliminate
}

// rank returns the place of the word in which letter l stands at the bits of masks[l].
// The positions of each letter among those not above it form one digit, in
// colexicographic order; the last letter's digit changes fastest.
func (s *shape) rank(masks []uint64) (rank int) {
	lower := masks[0]
	if s.anchored {
		lower &^= 1
	}
	for _, mask := range masks[1:] {
		lower |= mask
		digit, seen := 0, 0
		for ; mask != 0; mask &= mask - 1 {
			seen++
			digit += binomial[bits.OnesCount64(lower&(mask&-mask-1))][seen]
		}
		rank = rank*binomial[bits.OnesCount64(lower)][seen] + digit
	}
	return rank
}

// rankOf is rank for a word given letter by letter.
func (s *shape) rankOf(word []uint8) int {
	var masks [64]uint64
	for i, l := range word {
		masks[l] |= 1 << i
	}
	return s.rank(masks[:len(s.counts)])
}

// words visits every word of the shape, in lexicographic order. It reuses the slice.
func (s *shape) words(visit func(word []uint8)) {
	word := make([]uint8, 0, s.length)
	for l, count := range s.counts {
		word = append(word, slices.Repeat([]uint8{uint8(l)}, count)...)
	}
	free := word
	if s.anchored {
		free = word[1:]
	}
	for {
		visit(word)
		i := len(free) - 2
		for i >= 0 && free[i] >= free[i+1] {
			i--
		}
		if i < 0 {
			return
		}
		j := len(free) - 1
		for free[j] <= free[i] {
			j--
		}
		free[i], free[j] = free[j], free[i]
		slices.Reverse(free[i+1:])
	}
}

// shapes interns shapes and keeps their plans, up to a budget.
type shapes struct {
	anchored bool
	mutex    sync.Mutex
	known    map[string]*shape
	room     atomic.Int64 // for the entries of plans
	shifts   [64][64]atomic.Pointer[[]addition]
}

func (ss *shapes) of(counts []int) *shape {
	key := make([]byte, len(counts))
	for i, count := range counts {
		key[i] = byte(count)
	}
	ss.mutex.Lock()
	defer ss.mutex.Unlock()
	if s := ss.known[string(key)]; s != nil {
		return s
	}
	s := &shape{counts: slices.Clone(counts), anchored: ss.anchored, size: 1, plans: make([]atomic.Pointer[plan], len(counts))}
	free := 0
	for l, count := range counts {
		s.length += count
		if l == 0 && s.anchored {
			count--
		}
		free += count
		s.size *= binomial[free][count]
	}
	ss.known[string(key)] = s
	return s
}
