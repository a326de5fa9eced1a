package ring

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
)

// Key orders generators in the same way in every run: numbers, parameters,
// coordinates, functions, then contractions. Distinct generators have distinct keys.
func (g *Gen) Key() string {
	g.lazy.Do(func() {
		const longest = 256
		if g.key = g.makeKey(); len(g.key) > longest { // shared arguments would double it at each level
			digest := sha256.Sum256([]byte(g.key))
			g.key = g.key[:longest-len(digest)] + string(digest[:])
		}
	})
	return g.key
}

// symbolKey puts x2 before x10.
func symbolKey(name string) string {
	stem := strings.TrimRight(name, "0123456789")
	class := "2"
	if IsVectorName(stem) || name == "s" || name == "t" || name == "p_t" {
		class = "3"
	}
	return fmt.Sprintf("%s%s %12s", class, stem, name[len(stem):])
}

func (g *Gen) makeKey() string {
	var key strings.Builder
	switch g.Kind {
	case KindSymbol:
		return symbolKey(g.Name)
	case KindJet:
		fmt.Fprintf(&key, "5%s %03d", g.Name, g.Order())
		for _, n := range g.Orders {
			fmt.Fprintf(&key, " %03d", 999-n)
		}
	case KindFunction:
		key.WriteString(map[bool]string{true: "1", false: "4"}[g.Args == nil] + g.Name)
	case KindRoot:
		key.WriteString(map[bool]string{true: "0", false: "4~"}[g.IsAlgebraic()])
	case KindTree:
		head, edges := g.Centre()
		return fmt.Sprintf("6%03d", g.nodes) + nodeKey(head, edges)
	case KindBranch:
		return fmt.Sprintf("7%03d %d", g.nodes, g.Port) + nodeKey(g.Head, g.Edges)
	}
	for _, arg := range g.Args {
		key.WriteByte('(')
		for _, t := range arg.Sorted() {
			key.WriteString(t.Coef.String())
			for _, f := range t.Mono.Sorted() {
				fmt.Fprintf(&key, "[%s]%d", f.ID.Gen().Key(), f.Exp)
			}
			key.WriteByte(';')
		}
		key.WriteByte(')')
	}
	fmt.Fprint(&key, g.Index)
	return key.String()
}

func nodeKey(head *Gen, edges []Edge) string {
	key := head.Key()
	for _, e := range SortEdges(edges) {
		key += fmt.Sprintf("(%d%s)", e.Port, e.To.Key())
	}
	return key
}

// SortEdges returns edges in the order in which they print.
func SortEdges(edges []Edge) []Edge {
	return slices.SortedFunc(slices.Values(edges), func(a, b Edge) int {
		return cmp.Or(a.Port-b.Port, CompareGens(a.To, b.To))
	})
}

// Centre returns the node from which a tree prints: its centroid, or of two the one that sorts first.
func (g *Gen) Centre() (*Gen, []Edge) {
	for i, e := range g.Edges {
		if 2*e.To.nodes == g.nodes {
			if head, edges := Cross(g.Head, g.Edges, i); CompareGens(e.To, edges[len(edges)-1].To) < 0 {
				return head, edges
			}
		}
	}
	return g.Head, g.Edges
}

// CompareGens orders generators by their keys.
func CompareGens(a, b *Gen) int { return strings.Compare(a.Key(), b.Key()) }

// Sorted returns the factors in the order in which they print.
func (m Mono) Sorted() []Factor {
	factors := make([]Factor, m.Len())
	for i := range factors {
		factors[i] = m.At(i)
	}
	slices.SortFunc(factors, func(a, b Factor) int { return CompareGens(a.ID.Gen(), b.ID.Gen()) })
	return factors
}

// Sorted returns the terms in the order in which they print.
func (p Poly) Sorted() []Term {
	if len(p.terms) < 2 {
		return p.terms
	}
	listing := p.Listing()
	terms := make([]Term, len(p.terms))
	for i := range terms {
		terms[i] = p.terms[listing.order[i].term]
	}
	return terms
}

// Listing is a polynomial in printing order: lexicographic, higher powers first.
type Listing struct {
	Gens  []*Gen // sorted by key
	terms []Term
	rank  map[ID]int32
	dense []int32 // rank by ordinal, in place of the map where that pays
	order []listed
}

// listed is a term with the first bytes of its sort key, which decide most comparisons.
type listed struct {
	prefix     [2]uint64
	term       int32
	start, end uint32 // the rest of the key
}

// Power is a generator of a Listing, by its place in Gens, with an exponent.
type Power struct{ Rank, Exp int32 }

// Listing sorts the terms.
func (p Poly) Listing() *Listing {
	l := &Listing{Gens: p.Gens(), terms: p.terms, order: make([]listed, len(p.terms))}
	slices.SortFunc(l.Gens, CompareGens)
	if len(p.terms) >= 64 {
		l.dense = make([]int32, GenCount())
	} else {
		l.rank = make(map[ID]int32, len(l.Gens))
	}
	for rank, g := range l.Gens {
		if l.dense != nil {
			l.dense[g.ID.Ordinal()] = int32(rank)
		} else {
			l.rank[g.ID] = int32(rank)
		}
	}
	var powers []Power
	var key, tails []byte
	for i, t := range p.terms {
		powers = l.powers(powers[:0], t.Mono)
		key = appendSortKey(key[:0], powers)
		entry := listed{[2]uint64{binary.BigEndian.Uint64(key), binary.BigEndian.Uint64(key[8:])}, int32(i), uint32(len(tails)), 0}
		tails = append(tails, key[16:]...)
		entry.end = uint32(len(tails))
		l.order[i] = entry
	}
	slices.SortFunc(l.order, func(a, b listed) int {
		if a.prefix[0] != b.prefix[0] {
			return cmp.Compare(a.prefix[0], b.prefix[0])
		}
		if a.prefix[1] != b.prefix[1] {
			return cmp.Compare(a.prefix[1], b.prefix[1])
		}
		return bytes.Compare(tails[a.start:a.end], tails[b.start:b.end])
	})
	return l
}

// appendSortKey writes at least 16 bytes that compare as the monomials do.
func appendSortKey(key []byte, powers []Power) []byte {
	for _, pw := range powers {
		if pw.Rank < 0xfe {
			key = append(key, byte(pw.Rank))
		} else {
			key = binary.BigEndian.AppendUint32(append(key, 0xfe), uint32(pw.Rank))
		}
		if descending := 128 - pw.Exp; 0 < descending && descending < 255 {
			key = append(key, byte(descending))
		} else {
			key = binary.BigEndian.AppendUint32(append(key, byte(max(0, min(255, descending)))), uint32(MaxExponent-pw.Exp))
		}
	}
	for key = append(key, 0xff); len(key) < 16; {
		key = append(key, 0xff)
	}
	return key
}

func (l *Listing) powers(powers []Power, m Mono) []Power {
	for i := range m.Len() {
		f := m.At(i)
		pw := Power{Exp: f.Exp}
		if l.dense != nil {
			pw.Rank = l.dense[f.ID.Ordinal()]
		} else {
			pw.Rank = l.rank[f.ID]
		}
		powers = append(powers, pw)
		for ; i > 0 && powers[i-1].Rank > pw.Rank; i-- {
			powers[i], powers[i-1] = powers[i-1], pw
		}
	}
	return powers
}

// Len is the number of terms.
func (l *Listing) Len() int { return len(l.order) }

// Term returns term i, with its factors in order. It reuses the storage of powers.
func (l *Listing) Term(i int, powers []Power) (Rat, []Power) {
	t := l.terms[l.order[i].term]
	return t.Coef, l.powers(powers[:0], t.Mono)
}
