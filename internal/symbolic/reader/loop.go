package reader

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/tuples"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// A summand is evaluated once, with a symbol for each name that holds an index. An inner sum that depends on an outer
// index gets a symbol too. If the summand is linear in that, the two sums are one loop over the tuples of both:
//
//	Σ_i (a_i + b_i Σ_{j>i} c_ij) = Σ_i a_i + Σ_{i<j} b_i c_ij.

// giveUp says why a summand cannot be evaluated once for all tuples. Its sum is then written out.
func (s *loopScope) giveUp(cause string) {
	s.irregularity = cause
	fault.Raisef("%s", cause)
}

func differentiates(n *syntax.Node) bool {
	isOperation := n.Kind == syntax.Call && (n.Name == "diff" || n.Name == "ddt" || n.Name == laplacianCall)
	return isOperation || n.Kind == syntax.Gradient || n.Kind == syntax.Braces || n.Kind == syntax.Rate
}

// loopScope holds the symbols of the summands that are being evaluated.
type loopScope struct {
	indices tuples.Range // of the innermost loop, tight
	columns map[*ring.Gen]column
	inner   []innerSum

	irregularity string
}

// partialSum is the sum of a summand over a range.
type partialSum struct {
	over    tuples.Range
	summand ring.Poly
}

// innerSum is a symbol that stands for sums over all the indices so far, and more.
type innerSum struct {
	symbol *ring.Gen
	parts  []partialSum
}

// outsideLoops evaluates something that holds no index.
func (e *evaluator) outsideLoops(evaluate func()) {
	outer := e.loop
	defer func() { e.loop = outer }()
	e.loop = nil
	evaluate()
}

// looped evaluates a sum that the parser has not written out.
func (e *evaluator) looped(n *syntax.Node) (sum value) {
	switch {
	case n.Loop.Outer > 0:
		return e.loopValue(n)
	case e.loop != nil:
		e.loop.giveUp("calls a function that holds a sum")
	}
	e.checkSamples(n)
	scope := &loopScope{columns: map[*ring.Gen]column{}}
	isWatchful, bound, active := e.Watchful, e.bound, e.active
	e.loop, e.Watchful = scope, false
	asLoop := fault.Try(func() { sum = e.loopValue(n) })
	e.loop, e.Watchful, e.bound, e.active = nil, isWatchful, bound, active
	if asLoop == nil {
		return sum
	}
	var summands *syntax.Node
	switch err := fault.Try(func() { summands = n.Loop.WriteOut() }); {
	case err != nil && scope.irregularity != "":
		fault.Raise(fmt.Errorf("this sum must be written out, since its summand %s: %w", scope.irregularity, err))
	case err != nil:
		fault.Raise(asLoop)
	}
	return e.value(summands)
}

// checkSamples evaluates the first summand and the last, which show most errors and doubts as an ordinary sum does.
func (e *evaluator) checkSamples(n *syntax.Node) {
	var losses commonLosses
	for i, sample := range n.Args {
		before := len(e.warnings)
		e.value(sample)
		losses.take(e.Reader, before, i == 0)
	}
	if len(n.Loop.Range) == 1 { // with more indices, both samples may have i = j
		e.warnings = append(e.warnings, losses...)
	}
}

func (e *evaluator) loopValue(n *syntax.Node) value {
	scope, outer := e.loop, e.loop.indices
	scope.indices = n.Loop.Range.Tight()
	if scope.indices == nil {
		e.loop.giveUp("holds an empty sum")
	}
	v := e.value(n.Loop.Summand)
	v.parts = v.parts.Map(func(summand ring.Poly) ring.Poly {
		parts := scope.flattened(summand)
		if sum, ok := e.closed(n.Loop, parts); ok {
			return e.group(sum)
		}
		symbol := ring.ColumnSymbol("sum" + strconv.Itoa(len(scope.inner)))
		scope.inner = append(scope.inner, innerSum{symbol, parts})
		return symbol.Poly()
	})
	scope.indices = outer
	return v
}

// flattened returns the sum of a summand over the present indices, as sums with no inner sum in them.
func (s *loopScope) flattened(summand ring.Poly) (parts []partialSum) {
	zeros := map[*ring.Gen]ring.Poly{}
	for _, inner := range s.inner {
		if !summand.DependsOn(inner.symbol) {
			continue
		}
		factor := summand.Diff(inner.symbol)
		if slices.ContainsFunc(s.inner, func(other innerSum) bool { return factor.DependsOn(other.symbol) }) {
			s.giveUp("is not linear in an inner sum")
		}
		for _, part := range inner.parts {
			parts = append(parts, partialSum{part.over, part.summand.Mul(factor)})
		}
		zeros[inner.symbol] = ring.Poly{}
	}
	if rest := summand.Substitute(zeros); !rest.IsZero() {
		parts = append(parts, partialSum{s.indices, rest})
	}
	return parts
}

// closed returns the value of a loop, unless it depends on the indices of the loops around it.
func (e *evaluator) closed(l *syntax.Loop, parts []partialSum) (sum ring.Poly, ok bool) {
	isOuter := func(g *ring.Gen) bool { return l.Range[:l.Outer].Slot(e.loop.columns[g].index) != tuples.Fixed }
	own := make([]tuples.Range, len(parts))
	for i, part := range parts {
		own[i], ok = part.over.From(l.Outer)
		if !ok || slices.ContainsFunc(part.summand.Symbols(), isOuter) {
			return sum, false
		}
	}
	for i, part := range parts {
		sum = sum.Add(e.newLoop(own[i], part.summand))
	}
	return sum, true
}

// newLoop gives the columns their values. A sum of constants is a constant, and is added up at once.
func (e *evaluator) newLoop(over tuples.Range, summand ring.Poly) ring.Poly {
	if slices.ContainsFunc(ring.AllGens(summand), func(g *ring.Gen) bool { return holdsStandIn(g.Name) }) {
		e.loop.giveUp("has an index on a function or a matrix")
	}
	var columns []ring.Column
	uniform, varies := map[*ring.Gen]ring.Poly{}, false
	for _, symbol := range summand.Symbols() {
		c, isColumn := e.loop.columns[symbol]
		if !isColumn {
			continue
		}
		slot := over.Slot(c.index)
		values := e.valuesOf(c, over, slot)
		if !slices.ContainsFunc(values, func(v ring.Poly) bool { return !v.Equal(values[0]) }) {
			uniform[symbol] = values[0]
			continue
		}
		columns = append(columns, ring.Column{Symbol: symbol, Slot: slot, Values: values})
		varies = varies || c.isCoordinate
	}
	summand = summand.Substitute(uniform)
	e.loop.refuseDiagonal(over, summand)
	e.loop.refuseFixedParticle(over, summand, columns)
	refuseZeroDivisors(summand, columns)
	if !varies {
		return ring.WrittenOut(ring.NewLoop(over, summand, columns))
	}
	return ring.NewLoop(over, summand, columns)
}

// refuseZeroDivisors finds the m_i of p_i²/m_i that is 0 for some particle.
func refuseZeroDivisors(summand ring.Poly, columns []ring.Column) {
	polys := []ring.Poly{summand}
	for _, g := range ring.AllGens(summand) {
		polys = append(polys, g.Args...)
	}
	for _, c := range columns {
		divides := func(t ring.Term) bool { return t.Mono.Exponent(c.Symbol) < 0 }
		isDivided := func(p ring.Poly) bool { return slices.ContainsFunc(p.Terms(), divides) }
		if slices.ContainsFunc(polys, isDivided) && slices.ContainsFunc(c.Values, ring.Poly.IsZero) {
			name, _ := ring.ColumnName(c.Symbol.Name)
			fault.Raisef("division by zero: %s is 0 for some value of its index", name)
		}
	}
}
