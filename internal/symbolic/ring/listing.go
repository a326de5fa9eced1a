package ring

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// Listing is a polynomial in printing order: lexicographic, higher powers first.
//
// Each monomial is kept as its sort key, a byte for each generator and exponent, so that
// sorting and printing run through memory in order.
type Listing struct {
	Gens  []*Gen // sorted by key
	order []listed
	tails []byte
	coefs []Rat
}

// listed is a term with the start of its sort key, which is nearly always all of it.
type listed struct {
	prefix [prefixWords]uint64
	term   int32
	tail   uint32 // where the rest of the key is, up to its end mark
}

const (
	prefixWords = 3
	longRank    = 0xfe // four bytes follow
	endMark     = 0xff
)

// Power is a generator of a Listing, by its place in Gens, with an exponent.
type Power struct{ Rank, Exp int32 }

// Listing sorts the terms.
func (p Poly) Listing() *Listing {
	l := &Listing{Gens: p.Gens(), order: make([]listed, len(p.terms)), coefs: make([]Rat, len(p.terms)), tails: []byte{endMark}}
	slices.SortFunc(l.Gens, CompareGens)
	// A short polynomial searches for its ranks; a long one can afford an index.
	const fewGens = 12
	var ranks Index
	rank := func(id ID) int {
		if len(l.Gens) <= fewGens {
			return slices.IndexFunc(l.Gens, func(g *Gen) bool { return g.ID == id })
		}
		return ranks.Find(id)
	}
	if len(l.Gens) > fewGens {
		for _, g := range l.Gens {
			ranks.Add(g.ID)
		}
	}
	var powers []Power
	var key []byte
	for i, t := range p.terms {
		powers = powers[:0]
		for k := range t.Mono.Len() {
			f := t.Mono.At(k)
			pw := Power{int32(rank(f.ID)), f.Exp}
			for powers = append(powers, pw); k > 0 && powers[k-1].Rank > pw.Rank; k-- {
				powers[k], powers[k-1] = powers[k-1], pw
			}
		}
		key = appendSortKey(key[:0], powers)
		entry := &l.order[i]
		entry.term = int32(i)
		if len(key) > 8*prefixWords {
			entry.tail, l.tails = uint32(len(l.tails)), append(l.tails, key[8*prefixWords:]...)
		}
		key = append(key, make([]byte, 8*prefixWords)...)
		for w := range entry.prefix {
			entry.prefix[w] = binary.BigEndian.Uint64(key[8*w:])
		}
	}
	l.sort(l.order, make([]listed, len(l.order)), 0)
	for i, entry := range l.order {
		l.coefs[i] = p.terms[entry.term].Coef
	}
	return l
}

// sort is a radix sort from byte depth of the keys on, as long as the groups are large.
func (l *Listing) sort(entries, scratch []listed, depth int) {
	if len(entries) < 48 || depth == 8*prefixWords {
		slices.SortFunc(entries, func(a, b listed) int {
			if order := slices.Compare(a.prefix[depth/8:], b.prefix[depth/8:]); order != 0 {
				return order
			}
			// No key is the start of another, so what follows a tail never decides.
			return bytes.Compare(l.tails[a.tail:], l.tails[b.tail:])
		})
		return
	}
	word, shift := depth/8, 56-8*(depth%8)
	var ends [256]int32
	for i := range entries {
		ends[byte(entries[i].prefix[word]>>shift)]++
	}
	if int(ends[byte(entries[0].prefix[word]>>shift)]) == len(entries) {
		l.sort(entries, scratch, depth+1)
		return
	}
	start := int32(0)
	for digit, count := range ends {
		ends[digit], start = start, start+count
	}
	for i := range entries {
		end := &ends[byte(entries[i].prefix[word]>>shift)]
		scratch[*end] = entries[i]
		*end++
	}
	copy(entries, scratch)
	start = 0
	for _, end := range ends {
		if end-start > 1 {
			l.sort(entries[start:end], scratch, depth+1)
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
	key, tail := prefix[:], l.tails[entry.tail:]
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
