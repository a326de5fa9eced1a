package ring

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// Key orders generators in the same way in every run: numbers, parameters,
// coordinates, functions, then contractions. Distinct generators have distinct keys.
func (g *Gen) Key() string {
	g.lazy.Do(func() {
		const longest = 256
		g.key = g.makeKey()
		if len(g.key) > longest { // shared arguments would double it at each level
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
		if g.Args == nil { // π
			key.WriteString("1" + g.Name)
		} else {
			key.WriteString("4" + g.Name)
		}
	case KindRoot:
		if g.IsAlgebraic() {
			key.WriteString("0")
		} else {
			key.WriteString("4~")
		}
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
