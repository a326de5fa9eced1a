package lie

import (
	"bytes"
	"context"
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
			b.places[n][code] = len(b.codes[n])
			b.codes[n] = append(b.codes[n], code)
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
		first, inner := int(code/rest), b.ranges[degree-1]+b.places[degree-1][code%rest]
		visit(Element{b.ranges[degree] + place, first, inner, code})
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
	period, pieces := word[:second], chibrikovPieces(word, second)
	// The distinct pieces, in their order, are the letters of the shorter word.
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

// chibrikovPieces cuts a word into blocks (a·v)^n·a·u and single letters. Its second a stands at second.
func chibrikovPieces(word []uint8, second int) (pieces [][]uint8) {
	av, ava := word[:second], word[:second+1]
	for rest := word; len(rest) > 0; {
		last := 0
		if rest[0] == word[0] {
			for bytes.HasPrefix(rest[last:], ava) {
				last += second
			}
			for start := last; bytes.Compare(rest[start:last+1], av) <= 0; {
				last++
			}
		}
		pieces, rest = append(pieces, rest[:last+1]), rest[last+1:]
	}
	return pieces
}
