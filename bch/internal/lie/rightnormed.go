package lie

import (
	"bytes"
	"context"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// rightNormedBasis is Chibrikov's basis: one bracket [r1,[r2,…[r(n−1),rn]]] for each Lyndon word, in their order.
type rightNormedBasis struct {
	*lyndonBasis
	codes  [][]uint64
	places []map[uint64]int
}

func newRightNormedBasis(ctx context.Context, lyndon *lyndonBasis) *rightNormedBasis {
	b := &rightNormedBasis{lyndon, make([][]uint64, len(lyndon.power)), make([]map[uint64]int, len(lyndon.power))}
	for n := 1; n < len(lyndon.power); n++ {
		fault.Check(ctx.Err())
		b.places[n] = make(map[uint64]int, lyndon.size(n))
		lyndon.walk(n, 0, lyndon.size(n), func(e Element) {
			code := b.code(chibrikov(b.spell(e.code, n)))
			b.places[n][code], b.codes[n] = len(b.codes[n]), append(b.codes[n], code)
		})
	}
	return b
}

func (b *rightNormedBasis) locate(degree int, code uint64) (int, bool) {
	place, ok := b.places[degree][code]
	return place, ok
}

func (b *rightNormedBasis) walk(degree, from, to int, visit func(Element)) {
	for place := from; place < to; place++ {
		code, rest := b.codes[degree][place], b.power[degree-1]
		visit(Element{b.ranges[degree] + place, int(code / rest), b.ranges[degree-1] + b.places[degree-1][code%rest], code})
	}
}

// chibrikov returns the leaves of the bracket that belongs to a Lyndon word.
//
// If the least letter a occurs once, they are the word backwards. Otherwise the word
// starts with a·v·a, v free of a, and is cut into blocks (a·v)^n·a·u, u the shortest
// that is greater than v, and single letters. These spell a shorter Lyndon word. In
// its leaves, the last block gives up its first a·v and ends with v backwards and a.
func chibrikov(word []uint8) []uint8 {
	a := word[0]
	second := bytes.IndexByte(word[1:], a) + 1
	if second == 0 {
		leaves := slices.Clone(word)
		slices.Reverse(leaves)
		return leaves
	}
	period := word[:second]
	var pieces [][]uint8
	for rest := word; len(rest) > 0; rest = rest[len(pieces[len(pieces)-1]):] {
		end := 0
		if rest[0] == a {
			for bytes.HasPrefix(rest[end:], word[:second+1]) {
				end += second
			}
			for start := end; bytes.Compare(rest[start:end+1], period) <= 0; {
				end++
			}
		}
		pieces = append(pieces, rest[:end+1])
	}
	letters := slices.CompactFunc(slices.SortedFunc(slices.Values(pieces), bytes.Compare), bytes.Equal)
	shorter := make([]uint8, len(pieces))
	for i, piece := range pieces {
		at, _ := slices.BinarySearchFunc(letters, piece, bytes.Compare)
		shorter[i] = uint8(at)
	}
	var leaves []uint8
	for _, l := range chibrikov(shorter)[:len(shorter)-1] {
		leaves = append(leaves, letters[l]...)
	}
	leaves = append(append(leaves, letters[0][second:]...), period...)
	slices.Reverse(leaves[len(leaves)-second:])
	return leaves
}

// wordInBracket returns the coefficient of a word in a right-normed bracket. Each leaf
// in turn comes off the left end of the word or, with a minus, off the right.
func wordInBracket(word, leaves []uint8) int64 {
	for len(word) > 1 {
		left, right := word[0] == leaves[0], word[len(word)-1] == leaves[0]
		leaves = leaves[1:]
		switch {
		case left && right:
			return wordInBracket(word[1:], leaves) - wordInBracket(word[:len(word)-1], leaves)
		case left:
			word = word[1:]
		case right:
			return -wordInBracket(word[:len(word)-1], leaves)
		default:
			return 0
		}
	}
	if word[0] == leaves[0] {
		return 1
	}
	return 0
}

// solve turns the coefficients of the Lyndon words of one multidegree into right-normed
// coordinates, in place, for each right-hand side. Gauss's elimination meets only pivots ±1.
func solve(ctx context.Context, words, brackets [][]uint8, sides [][]*big.Int) {
	const largest = 1 << 23 // so that a sum of fewer than 2^16 products of two entries fits in a word
	var product, factor big.Int
	subtract := func(i, j int, times int64) {
		for _, side := range sides {
			side[i].Sub(side[i], product.Mul(side[j], factor.SetInt64(times)))
		}
	}
	type entry struct {
		column int
		value  int64
	}
	upper := make([][]entry, len(words)) // the reduced rows, without their diagonal of ones
	for i, word := range words {
		fault.Check(ctx.Err())
		row := make([]int64, len(brackets))
		for j, leaves := range brackets {
			row[j] = wordInBracket(word, leaves)
		}
		for j := range row {
			value := row[j]
			switch {
			case value >= largest || value <= -largest || j == i && value*value != 1 || len(row) > 1<<16:
				fault.Raisef("the right-normed basis exceeds its limit in degree %d; use the Lyndon or Hall basis", len(word))
			case value != 0 && j < i:
				subtract(i, j, value)
				for _, e := range upper[j] {
					row[e.column] -= value * e.value
				}
			case value != 0 && j > i:
				upper[i] = append(upper[i], entry{j, value * row[i]})
			}
		}
		for _, side := range sides {
			side[i].Mul(side[i], factor.SetInt64(row[i]))
		}
	}
	for i := len(words) - 1; i >= 0; i-- {
		for _, e := range upper[i] {
			subtract(i, e.column, e.value)
		}
	}
}
