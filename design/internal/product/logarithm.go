package product

import (
	"slices"

	"github.com/bchcalc/bchcalc/design/internal/tape"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
)

// Logarithm returns the coefficient of a word in log P, from the values of the Subwords in P,
// and its derivatives by those.
//
// As log P = Σ (−1)^(k+1) (P − 1)^k / k, a coefficient is a sum over the ways to cut the word in k parts.
func Logarithm(
	r *tape.Recorder, w words.Word, subwords []words.Word, values []tape.Value,
) (coefficient tape.Value, slopes []tape.Value) {
	n := len(w)
	part := func(start, end int) int {
		at, _ := slices.BinarySearch(subwords, w[start:end])
		return at
	}
	series := func(k int) tape.Value { return r.Constant(complex(float64(k%2*2-1)/float64(k), 0)) }
	// left[k][i] is the sum over the cuts of w[:i] in k parts, and right[k][i] what the coefficient gains from it.
	left, right := make([][]tape.Value, n+1), make([][]tape.Value, n+1)
	for k := range left {
		left[k], right[k] = make([]tape.Value, n+1), make([]tape.Value, n+1)
	}
	left[0][0] = tape.One
	for k := 1; k <= n; k++ {
		for end := k; end <= n; end++ {
			for start := k - 1; start < end; start++ {
				left[k][end] = r.MulAdd(left[k][end], left[k-1][start], values[part(start, end)])
			}
		}
		coefficient = r.MulAdd(coefficient, series(k), left[k][n])
		right[k][n] = series(k)
	}
	slopes = make([]tape.Value, len(subwords))
	for k := n; k >= 1; k-- {
		for end := k; end <= n; end++ {
			for start := k - 1; start < end; start++ {
				at := part(start, end)
				right[k-1][start] = r.MulAdd(right[k-1][start], right[k][end], values[at])
				slopes[at] = r.MulAdd(slopes[at], right[k][end], left[k-1][start])
			}
		}
	}
	return coefficient, slopes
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
