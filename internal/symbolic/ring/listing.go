package ring

import (
	"bytes"
	"context"
	"encoding/binary"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
)

// Listing is a polynomial in printing order: lexicographic, higher powers first.
//
// Each monomial is kept as its sort key, a byte for each generator and exponent, so that
// sorting and printing run through memory in order.
type Listing struct {
	Gens  []*Gen // those of its Ranking
	order []listed
	tails [][]byte // by chunk of the terms
	coefs []Rat
}

// listed is a term with the start of its sort key, which is nearly always all of it.
type listed struct {
	prefix [prefixWords]uint64
	term   int32
	tail   uint32 // where the rest of the key is, up to its end mark
}

const (
	listingChunk = 4096
	prefixWords  = 3
	longRank     = 0xfe // four bytes follow
	endMark      = 0xff
)

// Power is a generator of a Listing, by its place in Gens, with an exponent.
type Power struct{ Rank, Exp int32 }

// Listing sorts the terms.
func (p Poly) Listing() *Listing {
	return NewRanking(context.Background(), p).Listing(context.Background(), p)
}

// Listing sorts the terms of one of the ranked polynomials, on all cores.
func (r *Ranking) Listing(ctx context.Context, p Poly) *Listing {
	l := &Listing{Gens: r.Gens, order: make([]listed, len(p.terms)), tails: make([][]byte, len(p.terms)/listingChunk+1)}
	work.Chunks(ctx, len(p.terms), listingChunk, func(_, from, to int) {
		var powers []Power
		var key []byte
		tails := []byte{endMark}
		for i := from; i < to; i++ {
			powers = r.powers(powers[:0], p.terms[i].Mono)
			key = appendSortKey(key[:0], powers)
			entry := &l.order[i]
			entry.term = int32(i)
			if len(key) > 8*prefixWords {
				entry.tail, tails = uint32(len(tails)), append(tails, key[8*prefixWords:]...)
			}
			key = append(key, make([]byte, 8*prefixWords)...)
			for w := range entry.prefix {
				entry.prefix[w] = binary.BigEndian.Uint64(key[8*w:])
			}
		}
		l.tails[from/listingChunk] = tails
	})
	// The first bytes are sorted here, until the groups are small enough to share out.
	var groups []group
	l.sort(group{l.order, 0}, max(listingChunk, len(l.order)/8), &groups)
	work.Each(ctx, len(groups), func(_, i int) { l.sort(groups[i], 0, nil) })
	l.coefs = make([]Rat, len(p.terms))
	work.Chunks(ctx, len(p.terms), listingChunk, func(_, from, to int) {
		for i := from; i < to; i++ {
			l.coefs[i] = p.terms[l.order[i].term].Coef
		}
	})
	return l
}

// powers appends the factors of m in the order of their ranks.
func (r *Ranking) powers(powers []Power, m Mono) []Power {
	for k := range m.Len() {
		f := m.At(k)
		pw := Power{int32(r.rank(f.ID)), f.Exp}
		for powers = append(powers, pw); k > 0 && powers[k-1].Rank > pw.Rank; k-- {
			powers[k], powers[k-1] = powers[k-1], pw
		}
	}
	return powers
}

func (l *Listing) tail(entry *listed) []byte { return l.tails[entry.term/listingChunk][entry.tail:] }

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
	if len(entries) < 32 || depth == 8*prefixWords {
		slices.SortFunc(entries, func(a, b listed) int {
			if order := slices.Compare(a.prefix[depth/8:], b.prefix[depth/8:]); order != 0 {
				return order
			}
			// No key is the start of another, so what follows a tail never decides.
			return bytes.Compare(l.tail(&a), l.tail(&b))
		})
		return
	}
	word, shift := depth/8, 56-8*(depth%8)
	digit := func(e *listed) byte { return byte(e.prefix[word] >> shift) }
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
func appendSortKey(key []byte, powers []Power) []byte {
	for _, pw := range powers {
		if pw.Rank < longRank {
			key = append(key, byte(pw.Rank))
		} else {
			key = binary.BigEndian.AppendUint32(append(key, longRank), uint32(pw.Rank))
		}
		if descending := 128 - pw.Exp; 0 < descending && descending < 255 {
			key = append(key, byte(descending))
		} else {
			key = binary.BigEndian.AppendUint32(append(key, byte(max(0, min(255, descending)))), uint32(MaxExponent-pw.Exp))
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
	entry := &l.order[i]
	var prefix [8 * prefixWords]byte
	for w, word := range entry.prefix {
		binary.BigEndian.PutUint64(prefix[8*w:], word)
	}
	key, tail := prefix[:], l.tail(entry)
	next := func() int32 {
		if len(key) == 0 {
			key = tail
		}
		b := key[0]
		key = key[1:]
		return int32(b)
	}
	for powers = powers[:0]; ; {
		var pw Power
		pw.Rank = next()
		switch pw.Rank {
		case endMark:
			return l.coefs[i], powers
		case longRank:
			pw.Rank = next()<<24 | next()<<16 | next()<<8 | next()
		}
		pw.Exp = 128 - next()
		if pw.Exp == 128 || pw.Exp == 128-255 {
			pw.Exp = MaxExponent - (next()<<24 | next()<<16 | next()<<8 | next())
		}
		powers = append(powers, pw)
	}
}
