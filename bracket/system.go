package bracket

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/sealed"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// Term is a named part of a Hamiltonian.
type Term struct {
	Name  string
	Expr  algebra.Expr
	Class Class
}

// System is an element of a Lie algebra, split into terms: a contact Hamiltonian or, from
// NewFields, NewPoisson and NewOperators, one of the other kinds.
type System struct {
	definition
	structure structure.Structure
	names     *value.Names
	// read, if set, evaluates a formula whose products do not commute.
	read func(s *System, formula string) ring.Poly
	// again reads the same texts with more options.
	again     func(more ...Option) (*System, error)
	space     Space
	settings  []string
	particles int
	isDriven  bool
	chart     reader.Chart
	terms     []Term
	// places says where each term stood when it was read. A molecule has thousands.
	places map[string]int
}

type definition = sealed.Box[structure.Definition]

// Master returns the system K + V + D, with the terms D, V, K from the outermost.
// The term "0" takes no part in a scheme.
func Master(kinetic, potential, damping string, opts ...Option) (*System, error) {
	return New([]string{"D=" + damping, "V=" + potential, "K=" + kinetic}, opts...)
}

// New returns the system with these terms, each NAME=EXPR, the outermost first.
// An expression may start with its own name, as in "V=U(x) = x^4".
//
// If terms hold t and none holds p_t, the system is lifted: p_t is added to the
// outermost term that holds t, whose flow then advances time.
func New(terms []string, opts ...Option) (_ *System, err error) {
	defer ring.Begin().End(&err)
	if len(terms) == 0 {
		fault.Raisef("a system needs at least one term")
	}
	s := newSystem(opts, terms, New)
	read(withLoops(opts), func(r *reader.Reader, dim int) {
		formulas := make([]reader.Formula, len(terms))
		for i, definition := range terms {
			name, text := splitTerm(definition)
			s.addTerm(name)
			formulas[i] = r.ParseTerm(name, text)
		}
		r.Watchful = true
		found, polys := r.Read(dim, formulas...)
		s.adopt(r, found, polys)
	})
	return s, nil
}

func (s *System) addTerm(name string) {
	if slices.Contains(s.Names(), name) {
		fault.Raisef("the term %s is given twice", name)
	}
	s.terms = append(s.terms, Term{Name: name})
}

func (s *System) setTerm(i int, p ring.Poly, class Class) {
	if !contact.IsSmoothInStep(p) {
		fault.Raisef("term %s: h is the step size, and may stand only in whole positive powers, "+
			"or in functions that are smooth at h = 0", s.terms[i].Name)
	}
	s.terms[i].Expr, s.terms[i].Class = bridge.Typed(s.names, p, s.typed(s.terms[i].Name)), class
}

// adopt gives the named terms their expressions.
func (s *System) adopt(r *reader.Reader, dim ring.Dim, polys []ring.Poly) {
	s.chart, s.space = r.Chart(), Space{Dim: int(dim), Lifted: !s.isDriven && lift(polys)}
	if s.isDriven && slices.ContainsFunc(polys, func(p ring.Poly) bool { return p.DependsOn(contact.PT) }) {
		fault.Raisef("the time is a parameter here, so it has no momentum p_t")
	}
	s.structure = structure.Contact{Dim: dim, Lifted: s.space.Lifted}
	s.seal(chartNames(s.chart, int(dim), polys))
	for i, p := range polys {
		if r.Grouped {
			s.terms[i].Expr = bridge.Expr(p)
		} else {
			s.setTerm(i, p, classify(dim, p))
		}
	}
	if !r.Grouped {
		s.doubt(r)
	}
}

// Name returns the user's name for a symbol of the expressions: see Positions.
func (s *System) Name(symbol string) string {
	return s.names.Outer(symbol)
}

func splitTerm(definition string) (name, text string) {
	name, text, ok := reader.CutHead(definition)
	if !ok {
		left, _, _ := strings.Cut(definition, "=")
		fault.Place{Source: definition, End: len(left)}.Raisef("a term is NAME=EXPR, as in A=x*p^2")
	}
	return name, text
}

// lift adds p_t to the first term that holds t, unless one has it, and reports whether time is a coordinate.
func lift(terms []ring.Poly) (lifted bool) {
	if slices.ContainsFunc(terms, func(p ring.Poly) bool { return p.DependsOn(contact.PT) }) {
		return true
	}
	i := slices.IndexFunc(terms, func(p ring.Poly) bool { return p.DependsOn(contact.T) })
	if i >= 0 {
		terms[i] = terms[i].Add(contact.PT.Poly())
	}
	return i >= 0
}

// Space returns the phase space of a contact system.
// Of a field or a Poisson system it tells only the number of coordinates.
func (s *System) Space() Space {
	return s.space
}

// Particles returns their number, or 0 for a system that was read without them.
func (s *System) Particles() int { return s.particles }

// Terms returns the terms, the outermost first. Their sums are written out, up to the limit on summands.
func (s *System) Terms() []Term {
	defer ring.Begin().End(nil)
	terms := slices.Clone(s.terms)
	for i, t := range terms {
		if p := bridge.Poly(t.Expr); p.HoldsLoop() && ring.Summands(p) <= limit.Summands {
			terms[i].Expr = bridge.Typed(s.names, ring.WrittenOut(p), s.typed(t.Name))
		}
	}
	return terms
}

// typed returns the function that reads a term again for numerics.
func (s *System) typed(term string) func() ring.Poly {
	return func() ring.Poly { return sealed.Open(s.definition).Typed(term) }
}

// Parameters returns the names that were taken for constants.
func (s *System) Parameters() []string { return s.assumed(ring.KindSymbol) }

// Functions returns the opaque functions of the terms.
func (s *System) Functions() []string { return s.assumed(ring.KindJet) }

func (s *System) assumed(kind ring.Kind) (names []string) {
	defer ring.Begin().End(nil)
	polys := s.structure.Definition()
	for _, t := range s.terms {
		polys = append(polys, bridge.Poly(t.Expr))
	}
	for _, g := range ring.AllGens(polys...) {
		if g.Kind == kind && g != contact.Step && !contact.IsCoordinate(g) {
			name, _ := ring.LaplacianOf(g.Name)
			names = append(names, s.Name(name))
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}

// Names returns the names of the terms, the outermost first.
func (s *System) Names() []string {
	names := make([]string, len(s.terms))
	for i, t := range s.terms {
		names[i] = t.Name
	}
	return names
}

// Hamiltonian returns the sum of the terms.
func (s *System) Hamiltonian() algebra.Expr {
	defer ring.Begin().End(nil)
	var sum ring.Builder
	for _, t := range s.Terms() {
		sum.Add(bridge.Poly(t.Expr))
	}
	return bridge.Typed(s.names, sum.Poly(), func() ring.Poly {
		var sum ring.Builder
		for _, t := range s.terms {
			sum.Add(sealed.Open(s.definition).Typed(t.Name))
		}
		return sum.Poly()
	})
}

// Nest returns the system with the named terms outermost, in this order. The others follow as they were.
func (s *System) Nest(names ...string) (*System, error) {
	nested, rest := new(*s), slices.Clone(s.terms)
	nested.terms = nil
	for _, name := range names {
		i := slices.IndexFunc(rest, func(t Term) bool { return t.Name == name })
		if i < 0 && slices.Contains(s.Names(), name) {
			return nil, fmt.Errorf("the nesting names %s twice", name)
		} else if i < 0 {
			return nil, fmt.Errorf("the nesting names %q, and the terms are %s", name, strings.Join(s.Names(), ", "))
		}
		nested.terms = append(nested.terms, rest[i])
		rest = slices.Delete(rest, i, i+1)
	}
	nested.terms = append(nested.terms, rest...)
	return nested, nil
}
