package design

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/bchcalc/bchcalc/internal/mechanics/words"
)

// bracketed evaluates the member of the Lyndon basis that belongs to a word, in any Lie
// algebra. It splits the word before its least proper suffix, and remembers the results.
func bracketed[T any](w words.Word, known map[words.Word]T, bracket func(a, b T) T) T {
	if value, ok := known[w]; ok {
		return value
	}
	cut := 1
	for i := 2; i < len(w); i++ {
		if w[i:] < w[cut:] {
			cut = i
		}
	}
	known[w] = bracket(bracketed(w[:cut], known, bracket), bracketed(w[cut:], known, bracket))
	return known[w]
}

func letter(l int) words.Word { return words.Word([]byte{byte(l)}) }

// freeLetters starts the table for bracketed with each letter as itself.
func freeLetters(count int) map[words.Word]words.Polynomial {
	known := map[words.Word]words.Polynomial{}
	for l := range count {
		known[letter(l)] = words.Polynomial{letter(l): 1}
	}
	return known
}

// lyndonBasis is one degree of the Lyndon basis.
type lyndonBasis struct {
	words []words.Word
	later [][]entry // by member: the other Lyndon words that it holds, which all come later
}

type entry struct {
	index int
	value float64
}

// newLyndonBasis takes the Lyndon words of one degree, in lexicographic order.
func newLyndonBasis(list []words.Word, letters int) *lyndonBasis {
	b, known := &lyndonBasis{words: list, later: make([][]entry, len(list))}, freeLetters(letters)
	for i, w := range list {
		for u, c := range bracketed(w, known, words.Polynomial.Commutator) {
			if k, isLyndon := slices.BinarySearch(list, u); isLyndon && k != i && c != 0 {
				b.later[i] = append(b.later[i], entry{k, c})
			}
		}
	}
	return b
}

// coordinates turns the coefficients of the Lyndon words in a Lie element into its coordinates, in place.
func (b *lyndonBasis) coordinates(v []float64) []float64 {
	for i, entries := range b.later {
		for _, e := range entries {
			v[e.index] -= v[i] * e.value
		}
	}
	return v
}

func (b *lyndonBasis) of(p words.Polynomial) []float64 {
	v := make([]float64, len(b.words))
	for i, w := range b.words {
		v[i] = p[w]
	}
	return b.coordinates(v)
}

// fromWords returns the matrix of coordinates.
func (b *lyndonBasis) fromWords() *mat.Dense {
	m := mat.NewDense(len(b.words), len(b.words), nil)
	for i, w := range b.words {
		m.SetCol(i, b.of(words.Polynomial{w: 1}))
	}
	return m
}
