package ring

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Key orders generators in the same way in every run: numbers, parameters,
// coordinates, functions, then contractions. Distinct generators have distinct keys.
func (g *Gen) Key() string {
	if known := g.key.Load(); known != nil {
		return *known
	}
	key := string(g.appendKey(nil))
	g.key.Store(&key)
	return key
}

// A key starts with the class of its generator, and the classes sort in this order.
const (
	classAlgebraic  = "0"
	classPi         = "1"
	classParameter  = "2"
	classCoordinate = "3"
	classFunction   = "4"
	classRoot       = "4~" // after every function's name
	classLoop       = "4~~"
	classJet        = "5"
	classTree       = "6"
	classBranch     = "7"
)

// longestKey cuts a key short, since shared arguments would double it at each level.
// That of a tree stays whole, so that a Forest can find the same order from its shape.
const longestKey = 256

// appendKey is Key without keeping it.
func (g *Gen) appendKey(buf []byte) []byte {
	switch g.Kind {
	case KindTree:
		head, edges := g.Centre()
		return appendNodeKey(appendCount(append(buf, classTree...), g.nodes), head, edges)
	case KindBranch:
		buf = append(appendCount(append(buf, classBranch...), g.nodes), ' ')
		return appendNodeKey(strconv.AppendInt(buf, int64(g.Port), 10), g.Head, g.Edges)
	}
	start := len(buf)
	buf = append(buf, g.scalarKey()...)
	if len(buf)-start > longestKey {
		digest := sha256.Sum256(buf[start:])
		buf = append(buf[:start+longestKey-len(digest)], digest[:]...)
	}
	return buf
}

// appendCount appends at least three digits.
func appendCount(buf []byte, n int) []byte {
	for place := 100; place > max(1, n); place /= 10 {
		buf = append(buf, '0')
	}
	return strconv.AppendInt(buf, int64(n), 10)
}

// symbolKey puts x2 before x10.
func symbolKey(name string) string {
	stem := strings.TrimRight(name, "0123456789")
	class := classParameter
	if IsVectorName(stem) || name == "s" || name == "t" || name == "p_t" {
		class = classCoordinate
	}
	return fmt.Sprintf("%s%s %12s", class, stem, name[len(stem):])
}

func (g *Gen) scalarKey() string {
	var key strings.Builder
	args := g.Args
	switch g.Kind {
	case KindSymbol:
		return symbolKey(g.Name)
	case KindJet:
		fmt.Fprintf(&key, "%s%s %03d", classJet, g.Name, g.Order())
		for _, n := range g.Orders {
			fmt.Fprintf(&key, " %03d", 999-n) // higher orders in the earlier arguments come first
		}
	case KindFunction:
		if g.Args == nil { // π
			key.WriteString(classPi + g.Name)
		} else {
			key.WriteString(classFunction + g.Name)
		}
	case KindRoot:
		if g.IsAlgebraic() {
			key.WriteString(classAlgebraic)
		} else {
			key.WriteString(classRoot)
		}
	case KindLoop:
		key.WriteString(classLoop + g.Loop.Range.String())
		args = []Poly{g.Loop.Summand}
		for _, c := range g.Loop.Columns {
			args = append(args, c.Values...)
		}
	}
	for _, arg := range args {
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

func appendNodeKey(key []byte, head *Gen, edges []Edge) []byte {
	key = append(key, head.Key()...)
	for _, e := range SortEdges(edges) {
		key = strconv.AppendInt(append(key, '('), int64(e.Port), 10)
		key = append(append(key, e.To.Key()...), ')')
	}
	return key
}

// SortEdges returns edges in the order in which they print.
func SortEdges(edges []Edge) []Edge {
	edges = slices.Clone(edges)
	slices.SortFunc(edges, func(a, b Edge) int { return cmp.Or(a.Port-b.Port, CompareGens(a.To, b.To)) })
	return edges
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
func CompareGens(a, b *Gen) int {
	if a == b {
		return 0
	}
	return strings.Compare(a.Key(), b.Key())
}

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
