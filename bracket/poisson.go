package bracket

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/mechanics/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

var bracketOfTwo = pattern.New(`^\s*\\?\{([^,=]+),([^,=]+?)\\?\}\s*=`)

// NewPoisson returns the system z' = {z,H} with these terms, each NAME=EXPR, the outermost first.
// Each bracket is as in "{m1,m2} = -m3". The names in braces are the coordinates, and brackets that
// are not given are 0. It is an error unless the Jacobi identity is proved.
func NewPoisson(brackets, terms []string, opts ...Option) (_ *System, err error) {
	defer ring.Begin().End(&err)
	names, entries, values := readBrackets(brackets)
	brackets = slices.Clone(brackets)
	s, o := newSystem(opts, terms, func(terms []string, opts ...Option) (*System, error) { return NewPoisson(brackets, terms, opts...) }), gather(opts)
	o.readFree(names, false, func(r *reader.Reader) {
		var formulas []reader.Formula
		for _, value := range values {
			formulas = append(formulas, r.ParseAt("bracket", value))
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
				values[i].Raisef("a bracket can hold neither the step size h nor the time t")
			}
			for _, earlier := range entries[:i] {
				isSame := earlier.Row == e.Row && earlier.Column == e.Column && !zero.Proved(earlier.Value.Sub(polys[i]))
				isReversed := earlier.Row == e.Column && earlier.Column == e.Row && !zero.Proved(earlier.Value.Add(polys[i]))
				if isSame || isReversed {
					values[i].Raisef("the bracket of %s and %s is given twice, with different values", names[e.Row], names[e.Column])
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

// readBrackets returns the entries without their values, and the place of each value.
func readBrackets(brackets []string) (names []string, entries []structure.Entry, values []fault.Place) {
	for _, text := range brackets {
		for _, span := range equationText().FindAllStringIndex(text, -1) {
			place, match := fault.Place{Source: text, Start: span[0], End: span[1]}, bracketOfTwo().FindStringSubmatch(text[span[0]:span[1]])
			if !slices.ContainsFunc([]rune(text[span[0]:span[1]]), func(r rune) bool { return !syntax.IsBlank(r) }) {
				continue
			}
			if match == nil {
				place.Raisef("a bracket is {NAME,NAME} = EXPR, as in {m1,m2} = -m3")
			}
			var indices [2]int
			for i, typed := range match[1:] {
				name, err := syntax.ParseName(typed)
				if err != nil {
					place.Raisef("a bracket is given for two coordinates, and %s is no name", typed)
				}
				if !slices.Contains(names, name) {
					names = append(names, name)
				}
				indices[i] = slices.Index(names, name)
			}
			if indices[0] == indices[1] {
				place.Raisef("the bracket of a coordinate with itself is 0, and cannot be given")
			}
			place.Start += len(match[0])
			entries, values = append(entries, structure.Entry{Row: indices[0], Column: indices[1]}), append(values, place)
		}
	}
	return names, entries, values
}
