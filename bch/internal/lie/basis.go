package lie

import (
	"math"
	"sort"
)

// alphabet encodes a word as its code: the number that it spells in base letters, the first letter leading. With
// two letters, ABB is 011 in binary. Within a degree, codes are thus in lexicographic order.
type alphabet struct {
	letters int
	power   []uint64 // letters^n
}

func newAlphabet(letters, degree int) alphabet {
	a := alphabet{letters, []uint64{1}}
	for n := range degree {
		a.power = append(a.power, a.power[n]*uint64(letters))
	}
	return a
}

// spell returns the letters of a word.
func (a alphabet) spell(code uint64, degree int) []uint8 {
	word := make([]uint8, degree)
	for i := degree - 1; i >= 0; i-- {
		word[i], code = uint8(code%uint64(a.letters)), code/uint64(a.letters)
	}
	return word
}

func (a alphabet) code(word []uint8) (code uint64) {
	for _, letter := range word {
		code = code*uint64(a.letters) + uint64(letter)
	}
	return code
}

// Element is a member of a basis: the bracket, or for words the product, of the
// members Left and Right. A generator has its own index on the left and 0 on the right.
type Element struct {
	Index, Left, Right int
	code               uint64 // the word of its leaves, except in the Hall basis
}

// basis lists its members by degree.
type basis interface {
	// walk visits the members of a degree from place from up to place to.
	walk(degree, from, to int, visit func(Element))
	layout() ranges
}

// ranges holds the index at which each degree starts, from degree 1 at ranges[1].
type ranges []int

func (r ranges) layout() ranges      { return r }
func (r ranges) size(degree int) int { return r[degree+1] - r[degree] }

func (r ranges) degreeOf(index int) int {
	return sort.Search(len(r), func(n int) bool { return r[n] > index }) - 1
}

// dimensionBound is at least the dimension of the free Lie algebra in a degree.
func dimensionBound(letters, degree int) float64 {
	return math.Pow(float64(letters), float64(degree)) / float64(degree)
}

// wordBasis lists all words.
type wordBasis struct {
	ranges
	alphabet
}

func newWordBasis(a alphabet) *wordBasis {
	b := &wordBasis{ranges{0, 0}, a}
	for n := 1; n < len(a.power); n++ {
		b.ranges = append(b.ranges, b.ranges[n]+int(a.power[n]))
	}
	return b
}

func (b *wordBasis) walk(degree, from, to int, visit func(Element)) {
	rest := int(b.power[degree-1])
	for i := from; i < to; i++ {
		visit(Element{b.ranges[degree] + i, i / rest, b.ranges[degree-1] + i%rest, uint64(i)})
	}
}
