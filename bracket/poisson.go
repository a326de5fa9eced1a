package bracket

import (
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// NewPoisson returns the system z' = {z,H} with these terms, each NAME=EXPR, the outermost first.
// Each bracket is as in "{m1,m2} = -m3". The names in braces are the coordinates, and brackets that
// are not given are 0. It is an error unless the Jacobi identity is proved.
func NewPoisson(brackets, terms []string, opts ...Option) (_ *System, err error) {
	defer ring.Begin().End(&err)
	brackets = slices.Clone(brackets)
	construct := func(terms []string, opts ...Option) (*System, error) { return NewPoisson(brackets, terms, opts...) }
	s, o := newSystem(opts, terms, construct), gather(opts)
	names, entries, values := o.readBrackets(brackets)
	o.readFree(names, false, func(r *reader.Reader) {
		var formulas []reader.Formula
		for _, value := range values {
			formulas = append(formulas, parseTokens(r, "bracket", value))
		}
		for _, definition := range terms {
			name, text := splitTerm(definition)
			s.addTerm(name)
			formulas = append(formulas, r.Parse("term "+name, text))
		}
		r.Watchful = true
		_, polys := r.Read(len(names), formulas...)
		for i, e := range entries {
			entries[i].Value = polys[i]
			if polys[i].DependsOn(contact.Step) || polys[i].DependsOn(contact.T) {
				values[i].Place().Raisef("a bracket can hold neither the step size h nor the time t")
			}
			if slices.ContainsFunc(entries[:i], contradicts(entries[i])) {
				values[i].Place().Raisef("the bracket of %s and %s is given twice, with different values",
					names[e.Row], names[e.Column])
			}
		}
		poisson := structure.NewPoisson(ring.Dim(len(names)), entries)
		s.structure = poisson
		s.adoptFree(r, len(names), polys[len(entries):], chartNames(r.Chart(), len(names), polys))
		if !r.Grouped { // the first reading has proved it
			s.proveJacobi(poisson)
		}
	})
	return s, nil
}

// contradicts returns a test for an entry that gives the same bracket another value. {a,b} is −{b,a}.
func contradicts(e structure.Entry) func(structure.Entry) bool {
	return func(other structure.Entry) bool {
		switch {
		case other.Row == e.Row && other.Column == e.Column:
			return !zero.Proved(other.Value.Sub(e.Value))
		case other.Row == e.Column && other.Column == e.Row:
			return !zero.Proved(other.Value.Add(e.Value))
		}
		return false
	}
}

// proveJacobi raises an error that names three coordinates for which the Jacobi identity is not proved.
func (s *System) proveJacobi(poisson *structure.Poisson) {
	triple, sum := poisson.BrokenTriple()
	if triple == nil {
		return
	}
	outcome := "fails"
	if zero.Test(sum).Verdict != zero.NotZero {
		outcome = "cannot be proved"
	}
	a, b, c := s.Name(triple[0].Name), s.Name(triple[1].Name), s.Name(triple[2].Name)
	cyclicSum := fmt.Sprintf("{%[1]s,{%[2]s,%[3]s}} + {%[2]s,{%[3]s,%[1]s}} + {%[3]s,{%[1]s,%[2]s}}", a, b, c)
	fault.Raisef("the Jacobi identity %s for %s, %s, %s: %s = %s",
		outcome, a, b, c, cyclicSum, render.Printer{Rename: s.Name}.String(sum))
}

// readBrackets returns the entries without their values, and the tokens of each value.
func (o options) readBrackets(brackets []string) (names []string, entries []structure.Entry, values []source.Tokens) {
	const form = "a bracket is {NAME,NAME} = EXPR, as in {m1,m2} = -m3"
	for _, text := range brackets {
		for _, statement := range o.statements(text) {
			left, value := sides(statement, form)
			var pair []source.Tokens
			if len(left) == 1 && left[0].IsGroup("{") {
				pair = left[0].Inside.Split(",")
			} else if left[0].Is(`\{`) && left.Last().Is(`\}`) {
				pair = left[1 : len(left)-1].Split(",")
			}
			if len(pair) != 2 {
				left.Place().Raisef(form)
			}
			var indices [2]int
			for i, typed := range pair {
				name, ok := typed.Name()
				if !ok {
					left.Place().Raisef("a bracket is given for two coordinates, and %q is no name", typed.String())
				}
				if !slices.Contains(names, name) {
					names = append(names, name)
				}
				indices[i] = slices.Index(names, name)
			}
			if indices[0] == indices[1] {
				left.Place().Raisef("the bracket of a coordinate with itself is 0, and cannot be given")
			}
			entries = append(entries, structure.Entry{Row: indices[0], Column: indices[1]})
			values = append(values, value)
		}
	}
	return names, entries, values
}
