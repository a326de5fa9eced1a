package reader

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/tuples"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// column is one component of a name that holds an index, such as m_j, x_{i+1} or i itself.
type column struct {
	node          *syntax.Node
	before, after string // the name's parts around the subscript
	stem          string // both, joined
	index         string
	shift         int
	component     int // among the parts of the name's value
	isCoordinate  bool
	// kin is the same for the columns that are one when their particles are, as x_i and x_j.
	kin string
}

func holdsStandIn(name string) bool {
	for subscript := range strings.FieldsFuncSeq(name, func(r rune) bool { return r < '0' || r > '9' }) {
		if _, _, ok := syntax.StandIn(subscript); ok {
			return true
		}
	}
	return false
}

// newColumn finds the one subscript of a name that is an index.
func (e *evaluator) newColumn(n *syntax.Node) column {
	c, found := column{node: n, isCoordinate: e.isParticle(n.Name)}, 0
	for subscript := range strings.SplitSeq(n.Name, "_") {
		if index, shift, ok := syntax.StandIn(subscript); ok {
			c.index, c.shift = index, shift
			c.before, c.after, _ = strings.Cut(n.Name, subscript)
			c.stem = c.before + c.after
			found++
		}
	}
	if found != 1 || e.loop.indices.Slot(c.index) == tuples.Fixed {
		e.loop.giveUp("has a name with two indices, or with a multiple of one")
	}
	return c
}

// column evaluates a name that holds an index, as a symbol for each of its components.
func (e *evaluator) column(n *syntax.Node) (_ value, ok bool) {
	if e.loop == nil || !holdsStandIn(n.Name) {
		return value{}, false
	}
	c := e.newColumn(n)
	printed := c.before + c.index + c.after
	if c.shift != 0 {
		printed = fmt.Sprintf("%s{%s%+d}%s", c.before, c.index, c.shift, c.after)
	}
	if c.isCoordinate {
		printed = e.chart.Outer(printed[:1]) + printed[1:]
	}
	sample := e.valueAt(c, e.loop.indices[e.loop.indices.Slot(c.index)].First)
	symbols := value{vector: sample.vector}
	for i := range sample.parts {
		suffix := ""
		if sample.vector {
			suffix = fmt.Sprint("_", i+1)
		}
		c.component, c.kin = i, c.stem+suffix
		symbol := ring.ColumnSymbol(printed + suffix)
		e.loop.columns[symbol], symbols.parts = c, append(symbols.parts, symbol.Poly())
	}
	return symbols, true
}

// valueAt evaluates the name of a column for one value of its index.
func (e *evaluator) valueAt(c column, index int) (v value) {
	subscript, known := index+c.shift, e.entries[c.stem]
	switch {
	case c.before == "":
		return scalar(ring.Int(index))
	case subscript < 0 || subscript > limit.Summands:
		e.loop.giveUp("has a subscript that is negative or very large")
	case subscript < len(known) && known[subscript].parts != nil:
		return known[subscript]
	}
	e.outsideLoops(func() { v = e.name(nameAt(c.node, c.before+strconv.Itoa(subscript)+c.after)) })
	if !c.isCoordinate && (v.vector || slices.ContainsFunc(v.parts[0].Symbols(), isCoordinate)) {
		e.loop.giveUp("has an index on a name that is set to a function of the coordinates")
	}
	for len(known) <= subscript {
		known = append(known, value{})
	}
	known[subscript], e.entries[c.stem] = v, known
	return v
}

func isCoordinate(g *ring.Gen) bool { return syntax.IsCoordinate(g.Name) }

// valuesOf lists a column over a range. Where the index skips a value, the entry before it stands in.
func (e *evaluator) valuesOf(c column, over tuples.Range, slot int) []ring.Poly {
	first := over[slot].First
	if over[slot].Last-first > limit.Summands {
		e.loop.giveUp("has an index with too many values")
	}
	values, isTaken := make([]ring.Poly, over[slot].Last-first+1), over.Taken(slot)
	for i := range values {
		if isTaken[i] {
			values[i] = e.valueAt(c, first+i).parts[c.component]
		} else {
			values[i] = values[i-1]
		}
	}
	return values
}

// isConstantColumn reports whether a symbol changes with an index, and not with the state.
func (s *loopScope) isConstantColumn(g *ring.Gen) bool {
	c, isColumn := s.columns[g]
	return isColumn && !c.isCoordinate
}

// refuseDiagonal finds a summand such as |x_i − x_j| over tuples with i = j. There it is a constant, or has no
// value, while its general derivative is 0/0.
func (s *loopScope) refuseDiagonal(over tuples.Range, summand ring.Poly) {
	var coordinates []*ring.Gen
	for _, g := range summand.Symbols() {
		if s.columns[g].isCoordinate {
			coordinates = append(coordinates, g)
		}
	}
	type meeting struct {
		a, b           string
		shiftA, shiftB int
	}
	merged := map[meeting]map[*ring.Gen]ring.Poly{}
	for _, g := range coordinates {
		for _, other := range coordinates {
			if a, b := s.columns[g], s.columns[other]; a.kin == b.kin && a.index < b.index {
				m := meeting{a.index, b.index, a.shift, b.shift}
				if merged[m] == nil {
					merged[m] = map[*ring.Gen]ring.Poly{}
				}
				merged[m][g] = other.Poly()
			}
		}
	}
	for m, values := range merged {
		if over.Meets(over.Slot(m.a), over.Slot(m.b), m.shiftA-m.shiftB) && isSingularAt(summand, values) {
			s.giveUp("is not smooth where two of its indices mean the same particle")
		}
	}
}

// refuseFixedParticle is refuseDiagonal for a summand such as |x_i − x_1|, over a range that holds i = 1.
func (s *loopScope) refuseFixedParticle(over tuples.Range, summand ring.Poly, columns []ring.Column) {
	const mostFixed = 60 // coordinates; more come from a sum such as the centre of mass, which meets no particle
	fixed := slices.DeleteFunc(slices.Clone(summand.Symbols()), func(g *ring.Gen) bool { return !isCoordinate(g) })
	if len(fixed) == 0 || len(fixed) > mostFixed {
		return
	}
	for _, c := range columns {
		for i, value := range c.Values {
			if !slices.Contains(fixed, value.Symbol()) {
				continue
			}
			values := map[*ring.Gen]ring.Poly{}
			for _, other := range columns {
				if other.Slot == c.Slot {
					values[other.Symbol] = other.Values[i]
				}
			}
			if over.Taken(c.Slot)[i] && isSingularAt(summand, values) {
				s.giveUp("is not smooth where an index means a particle that it names")
			}
		}
	}
}

// isSingularAt reports whether a substitution leaves no value, or makes a radicand 0.
func isSingularAt(p ring.Poly, values map[*ring.Gen]ring.Poly) (isSingular bool) {
	err := fault.Try(func() {
		p.Substitute(values)
		isSingular = slices.ContainsFunc(ring.AllGens(p), func(g *ring.Gen) bool {
			return g.Kind == ring.KindRoot && g.Args[0].Substitute(values).IsZero()
		})
	})
	return isSingular || err != nil
}
