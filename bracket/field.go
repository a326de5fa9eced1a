package bracket

import (
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/pattern"
	"github.com/bchcalc/bchcalc/internal/mechanics/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/reader"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/syntax"
)

// equation is one component of a field.
type equation struct {
	term       int
	coordinate string
	velocity   fault.Place
}

// NewFields returns the system of vector fields with these terms, the outermost first, each
// as in "A: u' = u*(2-v); v' = 0". The primed names are the coordinates, and one that a term
// leaves out stands still. If the time t occurs, it is one more coordinate, which the
// outermost term that holds it advances, unless some term says t' = 1 itself.
func NewFields(terms []string, opts ...Option) (_ *System, err error) {
	defer ring.Begin().End(&err)
	s := newSystem(opts, terms, NewFields)
	var equations []equation
	var names []string
	places := map[string]int{}
	terms = separateFields(terms)
	for i, definition := range terms {
		for _, e := range s.addField(i, definition) {
			equations = append(equations, e)
			if _, known := places[e.coordinate]; !known {
				places[e.coordinate], names = len(names), append(names, e.coordinate)
			}
		}
	}
	o := gather(opts)
	timed := slices.IndexFunc(equations, func(e equation) bool { return o.mentions(e.velocity.Marked(), "t") })
	if timed >= 0 && !slices.Contains(names, "t") {
		places["t"], names = len(names), append(names, "t")
		equations = append(equations, equation{equations[timed].term, "t", fault.Place{Source: "1", End: 1}})
	}
	dim := ring.Dim(len(names))
	s.structure = structure.Fields{Dim: dim}
	o.readFree(names, true, func(r *reader.Reader) {
		var formulas []reader.Formula
		for _, e := range equations {
			formulas = append(formulas, r.ParseAt("field "+s.terms[e.term].Name, e.velocity))
		}
		r.Watchful = true
		_, velocities := r.Read(len(names), formulas...)
		sums, directions := make([]ring.Builder, len(terms)), dim.Variable("p")
		for i, e := range equations {
			if holds(velocities[i], 'p') {
				e.velocity.Raisef("a name d_NAME stands for the direction of that coordinate, and cannot be a parameter")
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

var (
	equationText = pattern.New(`[^;\n]+`)
	rateOf       = pattern.New(`^\s*(?:(.+?)\s*['′’]|\\dot\s*\{(.+)\}|\\dot\s+(.+?)|d(.+?)\s*/\s*dt)\s*$`)
)

func (s *System) addField(term int, definition string) (equations []equation) {
	const form = "a field is NAME: and its equations, as in A: u' = u*(2-v); v' = 0"
	left, _, hasName := strings.Cut(definition, ":")
	name, err := syntax.ParseName(left)
	if !hasName || err != nil {
		fault.Place{Source: definition, End: len(left)}.Raisef(form)
	}
	s.addTerm(name)
	defined := map[string]bool{}
	for _, span := range equationText().FindAllStringIndex(definition[len(left)+1:], -1) {
		start, end := span[0]+len(left)+1, span[1]+len(left)+1
		if strings.TrimSpace(definition[start:end]) == "" {
			continue
		}
		rate, _, isEquation := strings.Cut(definition[start:end], "=")
		place, match := fault.Place{Source: definition, Start: start, End: start + len(rate)}, rateOf().FindStringSubmatch(rate)
		if !isEquation || match == nil {
			place.Raisef(form)
		}
		coordinate, err := syntax.ParseName(strings.Join(match[1:], ""))
		if err != nil {
			place.Raisef("this is not the first derivative of a name; write a higher one as a system, as in x' = v; v' = -x")
		}
		if defined[coordinate] {
			place.Raisef("the field %s defines %s' twice", name, coordinate)
		}
		defined[coordinate] = true
		equations = append(equations, equation{term, coordinate, fault.Place{Source: definition, Start: place.End + 1, End: end}})
	}
	if equations == nil {
		fault.Place{Source: definition, End: len(definition)}.Raisef(form)
	}
	return equations
}

var fieldStart = pattern.New(`[\n;][ \t]*\\?\pL\w*[ \t]*:`)

// separateFields cuts a text that holds several fields where the next name starts.
func separateFields(texts []string) (fields []string) {
	for _, text := range texts {
		text = strings.TrimLeftFunc(text, syntax.IsBlank)
		start := 0
		for _, next := range fieldStart().FindAllStringIndex(text, -1) {
			fields, start = append(fields, text[start:next[0]]), next[0]+1
		}
		fields = append(fields, text[start:])
	}
	return fields
}
