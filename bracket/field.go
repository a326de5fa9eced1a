package bracket

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/source"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// equation is one component of a field.
type equation struct {
	term       int
	coordinate string
	velocity   source.Tokens
}

// NewFields returns the system of vector fields with these terms, the outermost first, each
// as in "A: u' = u*(2-v); v' = 0". The primed names are the coordinates, and one that a term
// leaves out stands still. If the time t occurs, it is one more coordinate, which the
// outermost term that holds it advances, unless some term says t' = 1 itself.
func NewFields(terms []string, opts ...Option) (_ *System, err error) {
	defer ring.Begin().End(&err)
	s := newSystem(opts, terms, NewFields)
	o := gather(opts)
	var equations []equation
	for _, text := range terms {
		equations = append(equations, s.addFields(text, o.statements(text))...)
	}
	var names []string
	places := map[string]int{}
	for _, e := range equations {
		if _, known := places[e.coordinate]; !known {
			places[e.coordinate], names = len(names), append(names, e.coordinate)
		}
	}
	timed := slices.IndexFunc(equations, func(e equation) bool { return o.mentions(e.velocity.String(), "t") })
	if o.driven && slices.Contains(names, "t") {
		fault.Raisef("the time is a parameter here, so leave out its equation t' = …")
	}
	if timed >= 0 && !o.driven && !slices.Contains(names, "t") {
		places["t"], names = len(names), append(names, "t")
		equations = append(equations, equation{equations[timed].term, "t", source.Read("1").Tokens})
	}
	dim := ring.Dim(len(names))
	s.structure = structure.Fields{Dim: dim}
	o.readFree(names, true, func(r *reader.Reader) {
		var formulas []reader.Formula
		for _, e := range equations {
			formulas = append(formulas, parseTokens(r, "field "+s.terms[e.term].Name, e.velocity))
		}
		r.Watchful = true
		_, velocities := r.Read(len(names), formulas...)
		sums, directions := make([]ring.Builder, len(s.terms)), dim.Variable("p")
		for i, e := range equations {
			if holds(velocities[i], 'p') {
				e.velocity.Place().Raisef("a name d_NAME stands for the direction of that coordinate, " +
					"and cannot be a parameter")
			}
			sums[e.term].Add(velocities[i].Mul(directions[places[e.coordinate]]))
		}
		polys := make([]ring.Poly, len(sums))
		for i := range sums {
			polys[i] = sums[i].Poly()
		}
		s.adoptFree(r, len(names), polys, chartNames(r.Chart(), len(names), polys))
	})
	return s, nil
}

// statements cuts a text at its semicolons and line breaks.
func (o options) statements(text string) (statements []source.Tokens) {
	document := source.Read(text)
	document.DropEquationNumbers()
	for _, warning := range document.Warnings {
		o.warn(warning.Error())
	}
	for _, line := range document.Tokens.Rewrite(withPrimes).Lines() {
		statements = append(statements, line.Split(";")...)
	}
	return slices.DeleteFunc(statements, func(ts source.Tokens) bool { return len(ts) == 0 })
}

// withPrimes opens what looks like a string in u ' = v; v ' = 1.
func withPrimes(ts source.Tokens, i int) (with source.Tokens, count int) {
	if ts[i].Kind != source.Quoted || ts[i].Place.Marked()[0] != '\'' {
		return nil, 0
	}
	prime := source.Tokens{ts[i:i+1].As(source.Symbol, "'")}
	return slices.Concat(prime, ts[i].Unquoted(), prime), 1
}

func parseTokens(r *reader.Reader, label string, ts source.Tokens) (f reader.Formula) {
	reader.Labelled(label, func() {
		node, warnings := ts.Parse(r.Dialect())
		f = r.Adopt(label, node, warnings)
	})
	return f
}

// sides cuts an equation at its first =, and says what form it should have if a side is missing.
func sides(ts source.Tokens, form string) (left, right source.Tokens) {
	sign := ts.Index("=")
	if sign <= 0 || sign == len(ts)-1 {
		ts.Place().Raisef("%s", form)
	}
	return ts[:sign], ts[sign+1:]
}

const fieldForm = "a field is NAME: and its equations, as in A: u' = u*(2-v); v' = 0"

// addFields reads the statements of one text, in which each NAME: starts a term.
func (s *System) addFields(text string, statements []source.Tokens) (equations []equation) {
	head := fault.Place{Source: text, End: len(text)} // of the term that is being read
	var defined map[string]bool
	for _, ts := range statements {
		if colon := ts.Index(":"); colon > 0 && (defined == nil || len(defined) > 0) {
			name, ok := ts[:colon].Name()
			if !ok {
				ts[:colon].Place().Raisef(fieldForm)
			}
			s.addTerm(name)
			head, defined, ts = ts.Place(), map[string]bool{}, ts[colon+1:]
		}
		if len(ts) == 0 {
			continue
		}
		if defined == nil || ts.Index(":") >= 0 {
			ts.Place().Raisef(fieldForm)
		}
		rate, velocity := sides(ts, fieldForm)
		coordinate, term := coordinateOf(rate), len(s.terms)-1
		if defined[coordinate] {
			rate.Place().Raisef("the field %s defines %s' twice", s.terms[term].Name, coordinate)
		}
		defined[coordinate] = true
		equations = append(equations, equation{term, coordinate, velocity})
	}
	if len(defined) == 0 {
		head.Raisef(fieldForm)
	}
	return equations
}

// coordinateOf returns the u of u', \dot u or du/dt.
func coordinateOf(rate source.Tokens) string {
	var typed string
	switch last := len(rate) - 1; {
	case rate.Last().Is("'", "′", "’"):
		typed = rate[:last].String()
	case rate[0].Is(`\dot`):
		typed = rate[1:].String()
	case rate.Last().Is("dt") && rate.At(last-1).Is("/") && strings.HasPrefix(rate[0].Text, "d"):
		typed = rate[:last-1].String()[len("d"):]
	default:
		rate.Place().Raisef(fieldForm)
	}
	name, err := syntax.ParseName(typed)
	if err != nil {
		rate.Place().Raisef("this is not the first derivative of a name; " +
			"write a higher one as a system, as in x' = v; v' = -x")
	}
	return name
}
