package primitive

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// pair is a function with its gradient, whose components are marked by symbols of their own.
type pair struct{ function, gradient ring.Poly }

// search is a Gaussian elimination on the gradients of the candidates so far.
type search struct {
	places map[*ring.Gen]int  // of the variables
	rows   map[ring.Mono]pair // in echelon form, by the first term of the gradient
	tried  map[ring.Mono]bool
	work   int // in terms
}

// mostWork ends a search that goes on for ever, as it does for a field with no formula as its potential.
const mostWork = 1_000_000

// marker is the symbol that multiplies component i, so that a gradient is one polynomial.
func marker(i int) ring.Poly { return ring.Var("#d" + strconv.Itoa(i)) }

// Of returns a function with these derivatives by the variables, if it finds one.
func Of(gradient []ring.Poly, variables []*ring.Gen) (_ ring.Poly, ok bool) {
	const rounds = 12
	s := &search{places: map[*ring.Gen]int{}, rows: map[ring.Mono]pair{}, tried: map[ring.Mono]bool{}}
	var marked ring.Builder
	for i, component := range gradient {
		s.places[variables[i]] = i
		marked.Add(component.Mul(marker(i)))
	}
	rest := pair{gradient: marked.Poly()}
	for round, frontier := 0, gradient; round < rounds && s.work < mostWork; round++ {
		next := make([]ring.Poly, len(variables))
		for i, component := range frontier {
			for _, t := range component.Sorted() {
				for _, candidate := range s.candidates(t.Mono, variables[i]) {
					s.add(candidate, next)
				}
			}
		}
		rest, frontier = s.reduceInParts(rest), next
		// The rest is the given gradient plus that of rest.function.
		if zero.Proved(rest.gradient) {
			return rest.function.Neg(), true
		}
	}
	return ring.Poly{}, false
}

// add enters a candidate in the rows, and its derivatives in the next frontier.
func (s *search) add(candidate ring.Poly, frontier []ring.Poly) {
	if s.work >= mostWork || candidate.Len() != 1 || s.tried[candidate.Terms()[0].Mono] {
		return
	}
	const candidateWork = 500 // what differentiating one costs, in terms
	s.tried[candidate.Terms()[0].Mono] = true
	s.work += candidateWork
	row := pair{function: candidate}
	for _, variable := range candidate.Symbols() {
		i, isVariable := s.places[variable]
		if !isVariable {
			continue
		}
		derivative := candidate.Diff(variable)
		row.gradient = row.gradient.Add(derivative.Mul(marker(i)))
		frontier[i] = frontier[i].Add(derivative)
	}
	row = s.reduce(row)
	if !row.gradient.IsZero() {
		pivot := slices.MinFunc(row.gradient.Terms(), func(a, b ring.Term) int { return cmp.Compare(a.Mono, b.Mono) })
		s.rows[pivot.Mono] = pair{row.function.Scale(pivot.Coef.Inv()), row.gradient.Scale(pivot.Coef.Inv())}
	}
}

// reduceInParts is reduce, which is linear, for a gradient so long that a copy of it for each pivot would be slow.
func (s *search) reduceInParts(p pair) pair {
	const termsInPart = 200
	if p.gradient.Len() <= termsInPart {
		return s.reduce(p)
	}
	var function, gradient ring.Builder
	function.Add(p.function)
	for terms := range slices.Chunk(p.gradient.Sorted(), termsInPart) {
		var part ring.Builder
		for _, t := range terms {
			part.Add(t.Poly())
		}
		reduced := s.reduce(pair{gradient: part.Poly()})
		function.Add(reduced.function)
		gradient.Add(reduced.gradient)
	}
	return pair{function.Poly(), gradient.Poly()}
}

// reduce cancels the pivots, the first one first, so that none comes back.
func (s *search) reduce(p pair) pair {
	for {
		var first ring.Term
		for _, t := range p.gradient.Terms() {
			if _, isPivot := s.rows[t.Mono]; isPivot && (first.Mono == "" || t.Mono < first.Mono) {
				first = t
			}
		}
		if first.Mono == "" {
			return p
		}
		row := s.rows[first.Mono]
		p = pair{p.function.Sub(row.function.Scale(first.Coef)), p.gradient.Sub(row.gradient.Scale(first.Coef))}
		s.work += p.function.Len() + p.gradient.Len()
	}
}

// candidates returns the monomials whose derivative by a variable holds this one.
func (s *search) candidates(m ring.Mono, variable *ring.Gen) (list []ring.Poly) {
	sources := []*ring.Gen{variable}
	for g, exp := range m.All() {
		if g.DependsOn(variable) {
			sources = append(append(sources, g), ancestors(g, exp)...)
		}
	}
	slices.SortFunc(sources, ring.CompareGens)
	for _, g := range slices.Compact(sources) {
		// The derivative of a root's power holds that of its base, once.
		raise, inner := g.Mono(1), g.Poly()
		if g.Kind == ring.KindRoot {
			raise, inner = g.Mono(g.Index), g.Args[0]
		}
		for _, d := range inner.Diff(variable).Sorted() {
			if quotient, divides := s.divided(m, d.Mono); divides {
				list = append(list, ring.Term{Mono: quotient.Times(raise), Coef: ring.Integer(1)}.Poly())
			}
		}
	}
	return list
}

// divided returns m/d, unless a function would get a negative power that it did not have.
func (s *search) divided(m, d ring.Mono) (_ ring.Mono, ok bool) {
	isVariable := func(g *ring.Gen) bool {
		_, ok := s.places[g]
		return ok
	}
	for g, exp := range d.All() {
		isConstant := !slices.ContainsFunc(g.Symbols(), isVariable)
		if have := m.Exponent(g); have >= 0 && have < exp && !isConstant {
			return "", false
		}
		m = m.Times(g.Mono(-exp))
	}
	return m, true
}

var partners = map[string]string{"sin": "cos", "cos": "sin", "sinh": "cosh", "cosh": "sinh"}

// ancestors returns the other generators whose derivative holds a power of g.
func ancestors(g *ring.Gen, exp int) (list []*ring.Gen) {
	switch {
	case g.Kind == ring.KindJet:
		for slot, order := range g.Orders {
			if order > 0 {
				lower := slices.Clone(g.Orders)
				lower[slot]--
				list = append(list, ring.Jet(g.Name, g.Args, lower))
			}
		}
		if exp == -1 {
			list = append(list, ring.Apply("log", g.Poly()).Gen())
		}
	case g.Kind == ring.KindFunction && partners[g.Name] != "":
		list = append(list, ring.Apply(partners[g.Name], g.Args[0]).Gen())
	case exp == -1 && g.Kind == ring.KindSymbol:
		list = append(list, ring.Apply("log", g.Poly()).Gen())
	case exp == -1 && g.Kind == ring.KindRoot && g.Index == 1:
		list = append(list, ring.Apply("log", g.Args[0]).Gen())
	}
	return list
}
