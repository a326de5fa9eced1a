package ring

import (
	"bytes"
	"context"
	"encoding/binary"
	"runtime"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
)

// Listing is a polynomial in printing order: lexicographic, higher powers first.
//
// Each monomial is kept as its sort key, which is the numbers of its factors in a Ranking and an
// end mark. A number mostly takes one byte, so sorting and printing run through little memory, in order.
type Listing struct {
	*Ranking
	order []listed
	tails [][]byte // by chunk of the terms
	terms []Term
}

// listed is a term with the start of its sort key, which is nearly always all of it.
type listed struct {
	prefix [prefixWords]uint64
	term   int32
	tail   uint32 // where the rest of the key is, after its length
}

const (
	listingChunk = 4096
	prefixWords  = 2

	// The first byte of a number tells its length.
	threeBytes = 0xe0
	fiveBytes  = 0xfe
	endMark    = 0xff
)

// Listing sorts the terms.
func (p Poly) Listing() *Listing {
	return NewRanking(context.Background(), p).Listing(context.Background(), p)
}

// Listing sorts the terms of one of the ranked polynomials, on all cores.
func (r *Ranking) Listing(ctx context.Context, p Poly) *Listing {
	l := &Listing{Ranking: r, terms: p.terms, order: make([]listed, len(p.terms))}
	l.tails = make([][]byte, len(p.terms)/listingChunk+1)
	work.Chunks(ctx, len(p.terms), listingChunk, func(_, from, to int) {
		var numbers []int32
		var prefix [8 * prefixWords]byte
		tails := []byte{0} // the empty tail, at place 0
		for i := from; i < to; i++ {
			numbers = r.appendNumbers(numbers[:0], p.terms[i].Mono)
			clear(prefix[:])
			key := appendSortKey(prefix[:0], numbers)
			entry := &l.order[i]
			entry.term = int32(i)
			if len(key) > len(prefix) {
				copy(prefix[:], key)
				entry.tail = uint32(len(tails))
				tails = append(binary.AppendUvarint(tails, uint64(len(key)-len(prefix))), key[len(prefix):]...)
			}
			for w := range entry.prefix {
				entry.prefix[w] = binary.BigEndian.Uint64(prefix[8*w:])
			}
		}
		l.tails[from/listingChunk] = tails
	})
	// The first bytes are sorted here, until the groups are small enough to share out.
	var groups []group
	l.sort(group{l.order, 0}, max(listingChunk, len(l.order)/8), &groups)
	work.Each(ctx, len(groups), func(_, i int) { l.sort(groups[i], 0, nil) })
	return l
}

func (l *Listing) compare(a, b listed) int {
	if order := slices.Compare(a.prefix[:], b.prefix[:]); order != 0 {
		return order
	}
	return bytes.Compare(l.tail(&a), l.tail(&b))
}

// sortFew sorts by insertion.
func (l *Listing) sortFew(entries []listed) {
	for i := 1; i < len(entries); i++ {
		moving, k := entries[i], i
		for ; k > 0; k-- {
			before := &entries[k-1]
			first, own := before.prefix[0], moving.prefix[0] // these mostly decide, with no call
			if first < own || first == own && l.compare(*before, moving) < 0 {
				break
			}
			entries[k] = *before
		}
		entries[k] = moving
	}
}

func (l *Listing) tail(entry *listed) []byte {
	tails := l.tails[entry.term/listingChunk][entry.tail:]
	length, size := binary.Uvarint(tails)
	return tails[size:][:length]
}

// group is a run of terms whose keys agree in their first depth bytes.
type group struct {
	entries []listed
	depth   int
}

// sort is a radix sort in place, as long as the groups are large. It leaves groups up to a size for later.
func (l *Listing) sort(g group, size int, later *[]group) {
	entries, depth := g.entries, g.depth
	if later != nil && len(entries) <= size {
		*later = append(*later, g)
		return
	}
	const fewestForRadix = 24
	if len(entries) < fewestForRadix {
		l.sortFew(entries)
		return
	}
	if depth == 8*prefixWords {
		slices.SortFunc(entries, l.compare)
		return
	}
	word, shift := depth/8, 56-8*(depth%8)
	digit := func(e *listed) byte { return byte(e.prefix[word] >> shift) }
	// Count the entries of each byte, and lay out their buckets: bucket d is still unsorted from next[d] to
	// ends[d].
	var next, ends [256]int32
	low, high := byte(255), byte(0)
	for i := range entries {
		d := digit(&entries[i])
		ends[d]++
		low, high = min(low, d), max(high, d)
	}
	start := int32(0)
	for d := int(low); d <= int(high); d++ {
		next[d], start = start, start+ends[d]
		ends[d] = start
	}
	// Each swap puts one entry in its bucket. Those of a sweep do not wait for each other's loads.
	for unsorted := low < high; unsorted; {
		unsorted = false
		for d := int(low); d <= int(high); d++ {
			for i := next[d]; i < ends[d]; i++ {
				to := &next[digit(&entries[i])]
				entries[i], entries[*to] = entries[*to], entries[i]
				*to++
			}
			unsorted = unsorted || next[d] < ends[d]
		}
	}
	start = 0
	for _, end := range ends[low : int(high)+1] {
		if end-start > 1 {
			l.sort(group{entries[start:end], depth + 1}, size, later)
		}
		start = end
	}
}

// appendSortKey writes bytes that compare as the monomials do.
func appendSortKey(key []byte, numbers []int32) []byte {
	for _, n := range numbers {
		switch {
		case n < threeBytes:
			key = append(key, byte(n))
		case n>>16 < fiveBytes-threeBytes:
			key = append(key, threeBytes+byte(n>>16), byte(n>>8), byte(n))
		default:
			key = binary.BigEndian.AppendUint32(append(key, fiveBytes), uint32(n))
		}
	}
	return append(key, endMark)
}

// Len is the number of terms.
func (l *Listing) Len() int { return len(l.order) }

// Source returns the place of term i among the Terms of the polynomial.
func (l *Listing) Source(i int) int { return int(l.order[i].term) }

// Term returns term i, with its factors in order. It reuses the storage of powers.
func (l *Listing) Term(i int, powers []Power) (Rat, []Power) {
	coef, numbers := l.Numbered(i, make([]int32, 0, 16))
	powers = powers[:0]
	for _, n := range numbers {
		powers = append(powers, l.Powers[n])
	}
	return coef, powers
}

// Numbered is Term with the numbers of the factors in the Ranking.
func (l *Listing) Numbered(i int, numbers []int32) (Rat, []int32) {
	const batch = 32
	if i%batch == 0 {
		l.prefetch(l.order[i:min(i+batch, len(l.order))])
	}
	entry := &l.order[i]
	key := make([]byte, 0, 64)
	for _, word := range entry.prefix {
		key = binary.BigEndian.AppendUint64(key, word)
	}
	if entry.tail != 0 {
		key = append(key, l.tail(entry)...)
	}
	return l.terms[entry.term].Coef, appendNumbersOfKey(numbers[:0], key)
}

// Reader returns Numbered with storage of its own, which each call overwrites.
func (l *Listing) Reader() func(i int) (Rat, []int32) {
	var numbers []int32
	return func(i int) (coef Rat, _ []int32) {
		coef, numbers = l.Numbered(i, numbers)
		return coef, numbers
	}
}

// prefetch touches coefficients, which lie anywhere in memory. These loads do not wait for each other, as the
// printer's would.
func (l *Listing) prefetch(entries []listed) {
	var seen int64
	for i := range entries {
		seen += l.terms[entries[i].term].Coef.num
	}
	for i := range entries {
		if limbs := l.terms[entries[i].term].Coef.limbs; limbs != nil {
			seen += int64(*limbs)
		}
	}
	runtime.KeepAlive(seen)
}

// appendNumbersOfKey undoes appendSortKey.
func appendNumbersOfKey(numbers []int32, key []byte) []int32 {
	for {
		switch first := key[0]; {
		case first < threeBytes:
			numbers, key = append(numbers, int32(first)), key[1:]
		case first == endMark:
			return numbers
		case first == fiveBytes:
			numbers, key = append(numbers, int32(binary.BigEndian.Uint32(key[1:]))), key[5:]
		default:
			numbers, key = append(numbers, int32(first-threeBytes)<<16|int32(key[1])<<8|int32(key[2])), key[3:]
		}
	}
}
