package bracket

import (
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
			for _, earlier := range entries[:i] {
				isSame := earlier.Row == e.Row && earlier.Column == e.Column && !zero.Proved(earlier.Value.Sub(polys[i]))
				isReversed := earlier.Row == e.Column && earlier.Column == e.Row && !zero.Proved(earlier.Value.Add(polys[i]))
				if isSame || isReversed {
					values[i].Place().Raisef("the bracket of %s and %s is given twice, with different values",
						names[e.Row], names[e.Column])
				}
			}
		}
		poisson := structure.NewPoisson(ring.Dim(len(names)), entries)
		s.structure = poisson
		s.adoptFree(r, len(names), polys[len(entries):], chartNames(r.Chart(), len(names), polys))
		if r.Grouped {
			return
		}
		if triple, sum := poisson.BrokenTriple(); triple != nil {
			outcome := "fails"
			if zero.Test(sum).Verdict != zero.NotZero {
				outcome = "cannot be proved"
			}
			fault.Raisef("the Jacobi identity %s for %s, %s, %s: {%[2]s,{%[3]s,%[4]s}} + {%[3]s,{%[4]s,%[2]s}} + {%[4]s,{%[2]s,%[3]s}} = %[5]s",
				outcome, s.Name(triple[0].Name), s.Name(triple[1].Name), s.Name(triple[2].Name), render.Printer{Rename: s.Name}.String(sum))
		}
	})
	return s, nil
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
