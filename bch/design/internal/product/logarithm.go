package product

import (
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bch/internal/words"
)

// Logarithm finds the coefficients of some words in log P from those of their subwords in P.
//
// As log P = Σ (−1)^(k+1) (P − 1)^k / k, a coefficient is a sum over the ways to cut the word in k parts.
type Logarithm[T Number] struct {
	parts       [][]int32 // by word: the number of its subword [i:j] at i·(n+1)+j
	series      []T       // (−1)^(k+1)/k
	left, right []T       // [k][i]: the sum over the cuts of [:i], or of [i:], in k parts
	slopes      [][]T     // by word, as parts: the derivative by that subword
}

// Subwords returns all subwords of the words, each once.
func Subwords(list []words.Word) (subwords []words.Word) {
	for _, w := range list {
		for end := 1; end <= len(w); end++ {
			for start := range end {
				subwords = append(subwords, w[start:end])
			}
		}
	}
	slices.Sort(subwords)
	return slices.Compact(subwords)
}

// NewLogarithm takes the words, and their Subwords.
func NewLogarithm[T Number](list, subwords []words.Word) *Logarithm[T] {
	l := &Logarithm[T]{series: []T{0}}
	for _, w := range list {
		width := len(w) + 1
		parts := make([]int32, width*width)
		for end := 1; end < width; end++ {
			for start := range end {
				at, _ := slices.BinarySearch(subwords, w[start:end])
				parts[start*width+end] = int32(at)
			}
		}
		l.parts, l.slopes = append(l.parts, parts), append(l.slopes, make([]T, width*width))
		for k := len(l.series); k <= len(w); k++ {
			l.series = append(l.series, Real[T](float64(k%2*2-1)/float64(k)))
		}
	}
	l.left, l.right = make([]T, len(l.series)*len(l.series)), make([]T, len(l.series)*len(l.series))
	return l
}

// Values writes the coefficients in log P. With slopes, it also prepares for Push.
func (l *Logarithm[T]) Values(dst, subwords []T, slopes bool) {
	for w, parts := range l.parts {
		width := int(math.Sqrt(float64(len(parts))))
		n := width - 1
		clear(l.left)
		l.left[0], dst[w] = 1, 0
		for k := 1; k <= n; k++ {
			for end := k; end <= n; end++ {
				for start := k - 1; start < end; start++ {
					l.left[k*width+end] += l.left[(k-1)*width+start] * subwords[parts[start*width+end]]
				}
			}
			dst[w] += l.series[k] * l.left[k*width+n]
		}
		if slopes {
			l.differentiate(l.slopes[w], parts, subwords, width)
		}
	}
}

// differentiate goes backwards: right[k][i] is what the word's coefficient gains from left[k][i].
func (l *Logarithm[T]) differentiate(slopes []T, parts []int32, subwords []T, width int) {
	n := width - 1
	clear(l.right)
	clear(slopes)
	for k := n; k >= 1; k-- {
		l.right[k*width+n] += l.series[k]
		for end := k; end <= n; end++ {
			gain := l.right[k*width+end]
			for start := k - 1; start < end; start++ {
				l.right[(k-1)*width+start] += gain * subwords[parts[start*width+end]]
				slopes[start*width+end] += gain * l.left[(k-1)*width+start]
			}
		}
	}
}

// Push turns a change of the subwords in P into that of the words in log P.
func (l *Logarithm[T]) Push(dst, change []T) {
	for w, parts := range l.parts {
		var sum T
		for at, slope := range l.slopes[w] {
			sum += slope * change[parts[at]]
		}
		dst[w] = sum
	}
}
