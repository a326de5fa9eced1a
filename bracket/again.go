package bracket

import (
	"errors"
	"slices"
	"sync"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/sealed"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/value"
)

// newSystem returns an empty system that can read its texts again.
func newSystem(opts []Option, texts []string, construct func([]string, ...Option) (*System, error)) *System {
	texts = slices.Clone(texts)
	quiet := append(slices.Clone(opts), OnWarning(func(string) {}))
	o := gather(opts)
	return &System{
		settings:  o.settings,
		particles: o.particles,
		isDriven:  o.driven,
		again:     func(more ...Option) (*System, error) { return construct(texts, slices.Concat(quiet, more)...) },
	}
}

// With returns the same system with more options, such as a dimension or values for its parameters.
func (s *System) With(opts ...Option) (*System, error) {
	if s.again == nil {
		return nil, errors.New("the system has no terms")
	}
	other, err := s.again(opts...)
	if err != nil {
		return nil, err
	}
	if gather(opts).splitting != AsTyped { // the terms are others
		return other, nil
	}
	return other.Nest(s.Names()...)
}

// seal gives the system its names, and opens it to the packages above.
func (s *System) seal(names *value.Names) {
	s.places = list.Places(s.Names())
	s.names = names
	if names != nil {
		names.Bracket, names.Velocities = s.bracket, s.velocities
	}
	// Numbers are computed from the terms as they were typed, since (x − 1)^10 loses its digits when multiplied out.
	typed := s.reading(func(o *options) { o.grouped = true })
	looped := typed
	if 0 < s.particles && s.particles < longSum {
		looped = s.reading(func(o *options) { o.grouped, o.loopsFrom = true, shortSum })
	}
	class := func(term string) string { return string(s.term(term).Class) }
	sealed.Fill(&s.definition, structure.Definition{
		Structure: s.structure, Names: names, Exact: s.exact, Class: class, Typed: typed, Looped: looped,
		IsDriven: s.isDriven,
	})
}

func (s *System) term(name string) Term {
	if i, ok := s.places[name]; ok && s.terms[i].Name == name {
		return s.terms[i]
	}
	return s.terms[slices.IndexFunc(s.terms, func(t Term) bool { return t.Name == name })]
}

func (s *System) exact(term string) ring.Poly { return bridge.Poly(s.term(term).Expr) }

// reading returns the function that gives each term as another option reads it. It reads them once, when first asked.
func (s *System) reading(option Option) func(term string) ring.Poly {
	read := sync.OnceValue(func() *System {
		// What cannot be read so, such as a Hamiltonian whose one bracket holds K and V, runs multiplied out.
		other, err := s.again(option)
		if err != nil {
			return s
		}
		return other
	})
	return func(term string) ring.Poly { return ring.Loosened(read().exact(term)) }
}

// chartNames returns the names of a chart, given the polynomials that hold the user's parameters.
func chartNames(chart reader.Chart, dim int, polys []ring.Poly) *value.Names {
	if chart.IsPlain() {
		return nil
	}
	// A parameter that the user calls x1 must not be taken for the first position.
	own := map[string]bool{}
	for _, g := range ring.AllGens(polys...) {
		own[chart.Outer(g.Name)] = own[chart.Outer(g.Name)] || !contact.IsCoordinate(g)
	}
	toInner := func(name string) string { return chart.Accept(name, own) }
	return &value.Names{Chart: chart, Dim: dim, ToOuter: chart.Outer, ToInner: toInner}
}
