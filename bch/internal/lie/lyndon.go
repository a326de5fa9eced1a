package lie

import (
	"math/bits"
	"sort"
)

// lyndonBasis marks the Lyndon words of each degree in a bitmap over their codes,
// so that a word's place is a count of bits.
//
// A Lyndon word is less than each of its proper suffixes. It stands for the bracket of its two factors, of which
// the right one is the longest proper suffix that is a Lyndon word: AAB is [A,[A,B]], and ABB is [[A,B],B].
type lyndonBasis struct {
	ranges
	alphabet
	marks  [][]uint64
	before [][]uint32 // the marks before each 64 codes
}

func newLyndonBasis(a alphabet) *lyndonBasis {
	top := len(a.power) - 1
	b := &lyndonBasis{ranges: ranges{0, 0}, alphabet: a}
	b.marks, b.before = make([][]uint64, top+1), make([][]uint32, top+1)
	for n := 1; n <= top; n++ {
		// Above degree 1, no Lyndon word starts with the last letter.
		b.marks[n] = make([]uint64, (a.power[n]-a.power[n-1])/64+2)
	}
	// Duval's rule for the next Lyndon word: repeat this one up to the top degree,
	// strip the trailing last letters, and raise the letter before them.
	word, codes := make([]int, top), make([]uint64, top+1)
	for n := 1; n > 0; {
		b.marks[n][codes[n]/64] |= 1 << (codes[n] % 64)
		for i := n; i < top; i++ {
			word[i] = word[i-n]
			codes[i+1] = codes[i]*uint64(a.letters) + uint64(word[i])
		}
		for n = top; n > 0 && word[n-1] == a.letters-1; {
			n--
		}
		if n > 0 {
			word[n-1]++
			codes[n]++
		}
	}
	for n := 1; n <= top; n++ {
		count := 0
		b.before[n] = make([]uint32, len(b.marks[n]))
		for i, marks := range b.marks[n] {
			b.before[n][i] = uint32(count)
			count += bits.OnesCount64(marks)
		}
		b.ranges = append(b.ranges, b.ranges[n]+count)
	}
	return b
}

// locate returns the place of a word within its degree, if it is a Lyndon word.
func (b *lyndonBasis) locate(degree int, code uint64) (int, bool) {
	if code/64 >= uint64(len(b.marks[degree])) {
		return 0, false
	}
	// The shift puts the word's own mark in the top bit, and drops the marks after it.
	marks := b.marks[degree][code/64] << (63 - code%64)
	if marks>>63 == 0 {
		return 0, false
	}
	return int(b.before[degree][code/64]) + bits.OnesCount64(marks) - 1, true
}

func (b *lyndonBasis) walk(degree, from, to int, visit func(Element)) {
	before := b.before[degree]
	// Start at the 64 codes that hold the place from. Each turn of the inner loop takes the lowest mark left.
	block := sort.Search(len(before), func(i int) bool { return int(before[i]) > from }) - 1
	for place := int(before[block]); place < to; block++ {
		for marks := b.marks[degree][block]; marks != 0 && place < to; marks, place = marks&(marks-1), place+1 {
			if place >= from {
				visit(b.factor(degree, place, uint64(block*64+bits.TrailingZeros64(marks))))
			}
		}
	}
}

// factor splits a word before its longest proper suffix that is a Lyndon word.
func (b *lyndonBasis) factor(degree, place int, code uint64) Element {
	longest := degree - 1
	if b.letters == 2 && degree > 1 {
		longest = leastSuffix(degree, code)
	}
	for n := longest; n > 0; n-- {
		prefix, suffix := code>>n, code&(1<<n-1) // two letters need no division
		if b.letters != 2 {
			prefix, suffix = code/b.power[n], code%b.power[n]
		}
		if right, ok := b.locate(n, suffix); ok {
			left, _ := b.locate(degree-n, prefix)
			return Element{b.ranges[degree] + place, b.ranges[degree-n] + left, b.ranges[n] + right, code}
		}
	}
	return Element{place, place, 0, code}
}

// leastSuffix returns the length of the least proper suffix of a Lyndon word in two letters, which
// is the longest that is a Lyndon word. Suffixes compare as their codes do once moved to the top
// of a machine word, and the bits below then have room for the length.
func leastSuffix(degree int, code uint64) int {
	const lengthBits = 6
	// It starts with a longest run of A; without one, it is the last letter.
	starts := ^code & (1<<(degree-1) - 1)
	if starts == 0 {
		return 1
	}
	for starts&(starts<<1) != 0 { // each turn keeps the starts of runs that are one longer
		starts &= starts << 1
	}
	least := ^uint64(0)
	for ; starts != 0; starts &= starts - 1 {
		n := bits.TrailingZeros64(starts) + 1
		least = min(least, code<<(64-n)|uint64(n))
	}
	return int(least % (1 << lengthBits))
}

func (b *lyndonBasis) join(a, z letter) letter {
	return letter{a.name*b.power[z.degree] + z.name, a.degree + z.degree}
}

func (b *lyndonBasis) place(l letter) int {
	place, _ := b.locate(l.degree, l.name)
	return place
}

// next is the greatest letter; elimination keeps letters in lexicographic order.
func (b *lyndonBasis) next(letters []letter) int { return len(letters) - 1 }
