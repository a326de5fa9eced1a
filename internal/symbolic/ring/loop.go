package ring

import (
	"slices"
	"strings"
	"sync/atomic"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/tuples"
)

// A loop is a long sum that is kept as one summand and a range of indices, so that its size does not grow with
// the number of pairs. It means the same as its summands. Whatever needs to look inside, as a derivative does,
// writes it out; numerics and the general formula of H̃ never need to.

// Loop is the sum of Summand over the tuples of Range.
type Loop struct {
	// Range is tight, and not empty.
	Range tuples.Range
	// Summand holds the symbols of the columns, and others that are the same for all tuples.
	Summand Poly
	Columns []Column

	children   []*Gen // sorted by ID
	composites []*Gen // those among them that are no symbols
	pin        *Pin   // of the summand
	written    atomic.Pointer[Handle]
}

// Column is a symbol of a summand, such as m_j or a component of x_{i+1}, whose value depends on one index.
type Column struct {
	Symbol *Gen
	Slot   int
	// Values has an entry for each value of that index, from its First to its Last.
	Values []Poly
}

// columnMark starts the name of a column, so that no typed name can mean it.
const columnMark = "§"

// ColumnSymbol returns the symbol of the column that prints under this name.
func ColumnSymbol(name string) *Gen { return Symbol(columnMark + name) }

// ColumnName returns the name under which the symbol of a column prints.
func ColumnName(symbol string) (name string, isColumn bool) {
	return strings.CutPrefix(symbol, columnMark)
}

// IsColumn reports whether g is the symbol of a column.
func (g *Gen) IsColumn() bool { return strings.HasPrefix(g.Name, columnMark) }

// NewLoop returns the sum of a summand over a tight range.
func NewLoop(over tuples.Range, summand Poly, columns []Column) Poly {
	columns = slices.DeleteFunc(slices.Clone(columns), func(c Column) bool { return !summand.DependsOn(c.Symbol) })
	if len(columns) == 0 {
		return summand.Scale(Integer(over.Count()))
	}
	slices.SortFunc(columns, func(a, b Column) int { return CompareGens(a.Symbol, b.Symbol) })
	l := &Loop{Range: over, Summand: summand, Columns: columns, pin: NewPin(summand)}
	key := append(appendInts(nil, int(KindLoop)), over.String()+summand.Identity()...)
	l.children = l.sampleGens()
	for _, c := range columns {
		key = appendInts(key, int(c.Symbol.ID))
		for _, value := range c.Values {
			key = value.appendIdentity(key)
			for _, t := range value.terms {
				for g := range t.Mono.All() {
					l.children = append(l.children, g)
				}
			}
		}
	}
	slices.SortFunc(l.children, byID)
	l.children = slices.Clone(slices.Compact(l.children))
	for _, g := range l.children {
		if g.Kind != KindSymbol {
			l.composites = append(l.composites, g)
		}
	}
	return intern(key, func() *Gen { return &Gen{Kind: KindLoop, Loop: l, holdsLoop: true} }).Poly()
}

func (l *Loop) hasChild(g *Gen) bool {
	_, found := slices.BinarySearchFunc(l.children, g, byID)
	return found
}

// sampleGens returns the generators of the first summand, each by itself so that no factor 0 hides it.
func (l *Loop) sampleGens() (gens []*Gen) {
	for tuple := range l.Range.All() {
		at := l.at(tuple)
		for _, g := range l.Summand.Gens() {
			gens = append(gens, at.Of(g.Poly()).Gens()...)
		}
		break
	}
	return gens
}

// at returns the rewriter that gives the columns their values for one tuple.
func (l *Loop) at(tuple []int) *Rewriter {
	r := NewRewriter(func(_ *Rewriter, g *Gen) (Poly, bool) { return g.Poly(), g.Kind == KindLoop })
	for _, c := range l.Columns {
		r.known[c.Symbol] = c.Values[tuple[c.Slot]-l.Range[c.Slot].First]
	}
	return r
}

// Shared returns the symbols and the other loops that the summand holds beside its columns, in printing order.
func (l *Loop) Shared() (shared []*Gen) {
	var visit func(gens []*Gen)
	visit = func(gens []*Gen) {
		for _, g := range gens {
			switch {
			case g.Kind != KindSymbol && g.Kind != KindLoop:
				visit(g.Children())
			case !g.IsColumn() && !slices.Contains(shared, g):
				shared = append(shared, g)
			}
		}
	}
	visit(l.Summand.Gens())
	slices.SortFunc(shared, CompareGens)
	return shared
}

// summands returns the loop as an ordinary sum.
func (l *Loop) summands() Poly {
	if known := l.written.Load(); known != nil {
		return known.Poly()
	}
	if count := l.Range.Count(); count > limit.Summands {
		fault.Raisef("this needs a sum of %d summands written out, which exceeds the limit of %d",
			count, limit.Summands)
	}
	var sum Builder
	for tuple := range l.Range.All() {
		sum.Add(l.at(tuple).Of(l.Summand))
	}
	p := WrittenOut(sum.Poly())
	l.written.Store(new(NewHandle(p)))
	return p
}

// HoldsLoop reports whether a loop stands anywhere in p.
func (p Poly) HoldsLoop() bool {
	for _, t := range p.terms {
		for g := range t.Mono.All() {
			if g.holdsLoop {
				return true
			}
		}
	}
	return false
}

// Summands counts those of all the loops in p.
func Summands(p Poly) (count int) {
	for _, g := range AllGens(p) {
		if g.Kind == KindLoop {
			count += g.Loop.Range.Count()
		}
	}
	return count
}

// WrittenOut replaces each loop by its summands. It raises an error if those are too many.
func WrittenOut(p Poly) Poly { return writtenOutIf(p, func(*Gen) bool { return true }) }

func writtenOutIf(p Poly, isChosen func(loop *Gen) bool) Poly {
	if !p.HoldsLoop() {
		return p
	}
	return NewRewriter(func(_ *Rewriter, g *Gen) (Poly, bool) {
		if g.Kind == KindLoop && isChosen(g) {
			return g.Loop.summands(), true
		}
		return g.Poly(), g.Kind == KindLoop || !g.holdsLoop
	}).Of(p)
}

// ofLoop differentiates the summands, unless the loop holds nothing that changes.
func (d *derivation) ofLoop(g *Gen) Poly {
	if !slices.ContainsFunc(g.Symbols(), func(symbol *Gen) bool { return !d.base(symbol).IsZero() }) {
		return Poly{}
	}
	return d.Of(g.Loop.summands())
}

// rebuildLoop rewrites the one summand if the columns stay as they are, and else all summands.
func (r *Rewriter) rebuildLoop(g *Gen) Poly {
	l := g.Loop
	changes := func(value Poly) bool {
		if symbol := value.Symbol(); symbol != nil {
			other, isRuled := r.rule(r, symbol) // there are too many to remember
			return isRuled && other.Gen() != symbol
		}
		_, isRational := value.Rational()
		return !isRational && !r.Of(value).Equal(value)
	}
	for _, c := range l.Columns {
		if slices.ContainsFunc(c.Values, changes) {
			return r.Of(l.summands())
		}
		r.known[c.Symbol] = c.Symbol.Poly()
	}
	if summand := r.Of(l.Summand); !summand.Equal(l.Summand) {
		return NewLoop(l.Range, summand, l.Columns)
	}
	return g.Poly()
}
