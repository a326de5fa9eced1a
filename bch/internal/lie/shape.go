package lie

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/bchcalc/bchcalc/internal/exact/modular"
)

// longestWord sizes the fixed arrays. It is above any degree that a series may have.
const longestWord = 64

// binomial is Pascal's triangle, for words of up to longestWord letters.
var binomial = func() (c [longestWord + 1][longestWord + 1]int) {
	for n := range c {
		c[n][0] = 1
		for k := 1; k <= n; k++ {
			c[n][k] = c[n-1][k-1] + c[n-1][k]
		}
	}
	return c
}()

// shape is the set of words with given counts of each letter or, if anchored, those among them that start as its
// Lyndon words do, which are all that matter. What elimination does to such words depends on the counts alone, so
// one plan serves every alphabet.
type shape struct {
	counts  []int
	length  int
	anchor  int // how often letter 0 stands at the start; 0 if not anchored
	size    int
	strides []int // the value of each letter's digit in a rank

	plans   []atomic.Pointer[plan] // by the letter to eliminate
	program atomic.Pointer[program]
}

// rankStep is what a letter adds to the rank of a word, after the letters that seen counts.
// The positions of each letter among those not above it form one digit of the rank, in
// colexicographic order; the last letter's digit changes fastest.
func (s *shape) rankStep(seen []int, letter int) int {
	if letter == 0 {
		return 0
	}
	position := 0
	for _, count := range seen[:letter+1] {
		position += count
	}
	return binomial[position-s.anchor][seen[letter]+1] * s.strides[letter]
}

// rankOf returns the place of a word.
func (s *shape) rankOf(word []uint8) (rank int) {
	var seen [longestWord]int
	for _, l := range word {
		rank += s.rankStep(seen[:], int(l))
		seen[l]++
	}
	return rank
}

// words visits every word of the shape, in lexicographic order. It reuses the slice.
func (s *shape) words(visit func(word []uint8)) {
	word := make([]uint8, 0, s.length)
	for l, count := range s.counts {
		word = append(word, slices.Repeat([]uint8{uint8(l)}, count)...)
	}
	free := word[s.anchor:]
	for {
		visit(word)
		// The next permutation: raise the last letter that has a greater one after it, and sort what follows.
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
	shifts   [longestWord][longestWord]atomic.Pointer[[]modular.Addition]
}

func (ss *shapes) of(counts []int) *shape { return ss.withAnchor(counts, ss.anchor(counts)) }

func (ss *shapes) withAnchor(counts []int, anchor int) *shape {
	key := append(make([]byte, 0, longestWord), byte(anchor))
	for _, count := range counts {
		key = append(key, byte(count))
	}
	ss.mutex.Lock()
	defer ss.mutex.Unlock()
	if s := ss.known[string(key)]; s != nil {
		return s
	}
	s := &shape{counts: slices.Clone(counts), anchor: anchor, size: 1, plans: make([]atomic.Pointer[plan], len(counts))}
	// The size is a multinomial coefficient: each letter chooses its places among the letters not above it.
	free := 0
	for l, count := range counts {
		s.length += count
		if l == 0 {
			count -= s.anchor
		}
		free += count
		s.size *= binomial[free][count]
		s.strides = append(s.strides, s.size)
	}
	for l, digits := range s.strides {
		s.strides[l] = s.size / digits
	}
	ss.known[string(key)] = s
	return s
}

// anchor returns how many first letters every Lyndon word with these counts starts with, up to two.
func (ss *shapes) anchor(counts []int) int {
	switch {
	case !ss.anchored:
		return 0
	case len(counts) == 2 && counts[0] > counts[1]: // a Lyndon word starts with its longest run
		return 2
	}
	return 1
}
