package ring

import (
	"encoding/binary"
	"math/big"
	"slices"
	"sync/atomic"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/number/ball"
)

// Kind is the sort of a generator.
type Kind uint8

// The sorts of generators.
const (
	KindSymbol   Kind = iota // a coordinate or a parameter: Name
	KindJet                  // a derivative of an opaque function: Name, Args, Orders
	KindFunction             // an elementary function: Name, Args
	KindRoot                 // Args[0]^(1/Index); with Index 1, only negative powers occur
	KindTree                 // a scalar contraction: Head, Edges
	KindBranch               // a vector, that is, a tree with one free edge: Head, Edges, Port
	KindLoop                 // a long sum: Loop
)

// ID names a generator within this process, and is never used again. IDs depend on the order of first
// use, so nothing that is printed may depend on them: see Gen.Key.
type ID uint32

// rootFlag sorts roots last in a Mono, where one look finds them.
const rootFlag ID = 1 << 31

// Gen is an interned generator: equal generators are the same pointer.
type Gen struct {
	ID        ID
	Kind      Kind
	holdsLoop bool
	Name      string
	Args      []Poly
	Orders    []int
	Index     int

	Head  *Gen // a jet, a vector symbol (a leaf) or a matrix symbol
	Edges []Edge
	Port  int
	nodes int // in the tree or branch

	Loop *Loop

	base *Gen // of a root: the root of index 1 with the same base

	key     atomic.Pointer[string]
	symbols atomic.Pointer[[]*Gen]

	internKey string
	children  []*Gen // keeps the generators of Args alive once the table no longer does
	// Enclosure is where package zero keeps the value of a number, as the same radicals come again and again.
	Enclosure atomic.Pointer[ball.Ball]
}

func appendInts(key []byte, values ...int) []byte {
	for _, v := range values {
		key = binary.AppendVarint(key, int64(v))
	}
	return key
}

// Identity is the same for equal polynomials within this process, and keys a map.
func (p Poly) Identity() string { return string(p.appendIdentity(nil)) }

func (p Poly) appendIdentity(key []byte) []byte {
	key = appendInts(key, p.Len())
	for _, t := range p.byMono() {
		key = append(appendInts(key, len(t.Mono)), t.Mono...)
		var words [2]big.Word
		num, den := t.Coef.Words(&words)
		key = appendInts(key, t.Coef.Sign()*len(num), len(den))
		for _, part := range [][]big.Word{num, den} {
			for _, word := range part {
				key = binary.AppendUvarint(key, uint64(word))
			}
		}
	}
	return key
}

// composite interns a generator that is not a tree.
func composite(kind Kind, name string, args []Poly, orders []int, index int, base *Gen) *Gen {
	key := append(appendInts(make([]byte, 0, 64), int(kind), index, len(args), len(name)), name...)
	key = appendInts(key, orders...)
	for _, arg := range args {
		key = arg.appendIdentity(key)
	}
	holdsLoop := slices.ContainsFunc(args, Poly.HoldsLoop)
	return intern(key, func() *Gen {
		args, orders := slices.Clone(args), slices.Clone(orders)
		return &Gen{Kind: kind, Name: name, Args: args, Orders: orders, Index: index, base: base, holdsLoop: holdsLoop}
	})
}

// Symbol returns the coordinate or parameter with this name.
func Symbol(name string) *Gen { return composite(KindSymbol, name, nil, nil, 0, nil) }

// Jet returns the opaque function name(args), differentiated orders[i] times by
// argument i. Nil orders mean the function itself.
func Jet(name string, args []Poly, orders []int) *Gen {
	if orders == nil {
		orders = make([]int, len(args))
	}
	return composite(KindJet, name, args, orders, 0, nil)
}

// raised returns the jet differentiated once more by one argument.
func (g *Gen) raised(slot int) *Gen {
	orders := slices.Clone(g.Orders)
	orders[slot]++
	return Jet(g.Name, g.Args, orders)
}

// Order is the total order of a jet's derivative.
func (g *Gen) Order() int {
	total := 0
	for _, n := range g.Orders {
		total += n
	}
	return total
}

// Poly returns the generator as a polynomial.
func (g *Gen) Poly() Poly { return Poly{[]Term{{g.Mono(1), Integer(1)}}} }

// Children returns the generators from which g is built directly.
func (g *Gen) Children() []*Gen {
	if g.Kind == KindLoop {
		return slices.Clone(g.Loop.children)
	}
	var children []*Gen
	for _, arg := range g.Args {
		children = append(children, arg.Gens()...)
	}
	if g.Head != nil {
		children = append(children, g.Head)
	}
	for _, e := range g.Edges {
		children = append(children, e.To)
	}
	return children
}

// Symbols returns the symbols on which g depends, in the order of their IDs.
func (g *Gen) Symbols() []*Gen {
	if known := g.symbols.Load(); known != nil {
		return *known
	}
	symbols := []*Gen{g}
	if g.Kind != KindSymbol {
		symbols = symbolsOf(g.Children())
	}
	g.symbols.Store(&symbols)
	return symbols
}

func symbolsOf(gens []*Gen) []*Gen {
	var symbols []*Gen
	for _, g := range gens {
		if g.Kind == KindSymbol { // spares each of a loop's many a list of its own
			symbols = append(symbols, g)
		} else {
			symbols = append(symbols, g.Symbols()...)
		}
	}
	slices.SortFunc(symbols, byID)
	return slices.Compact(symbols)
}

func byID(a, b *Gen) int { return int(a.ID) - int(b.ID) }

// DependsOn reports whether the symbol occurs in g.
func (g *Gen) DependsOn(symbol *Gen) bool {
	if g.Kind == KindSymbol {
		return g == symbol
	}
	if g.Kind == KindTree { // there are too many for each to keep a list
		leadsToSymbol := func(e Edge) bool { return e.To.DependsOn(symbol) }
		return g.Head.DependsOn(symbol) || slices.ContainsFunc(g.Edges, leadsToSymbol)
	}
	_, found := slices.BinarySearchFunc(g.Symbols(), symbol, byID)
	return found
}

// IsAlgebraic reports whether g is a root of rationals and other such roots.
func (g *Gen) IsAlgebraic() bool {
	return g.Kind == KindRoot && g.Index > 1 && g.Args[0].IsAlgebraic()
}

// CheckArguments raises an error if an opaque function would have too many.
func CheckArguments(count int) {
	if count > limit.Arguments {
		fault.Raisef("an unknown function exceeds the limit of %d arguments; "+
			"leave the dimension open, or give its formula", limit.Arguments)
	}
}
