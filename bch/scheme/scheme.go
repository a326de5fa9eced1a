package scheme

import (
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/fault"
	"github.com/bchcalc/bchcalc/internal/limit"
	"github.com/bchcalc/bchcalc/internal/render"
	"github.com/bchcalc/bchcalc/internal/ring"
	"github.com/bchcalc/bchcalc/internal/zero"
)

// Scheme is a composition of flows. It is immutable.
type Scheme struct {
	name     string
	items    []item
	warnings []string
}

// item is the flow of one term or, with no term, a sweep: each term in turn, from the outermost.
type item struct {
	weight
	term     string
	place    fault.Place // of the term
	backward bool        // the sweep starts from the innermost term
	driftOut bool        // the weights were made for the kinetic term outermost
}

// weight is a fraction of the step, known to within slack.
type weight struct {
	value ring.Poly
	slack float64
}

func (w weight) times(v weight) weight {
	product := weight{value: w.value.Mul(v.value)}
	if w.slack > 0 || v.slack > 0 {
		product.slack = w.slack*size(v.value) + v.slack*size(w.value)
	}
	return product
}

func size(p ring.Poly) float64 {
	value, ok := zero.Approximate(p)
	if !ok {
		return 1
	}
	f, _ := value.Float64()
	return math.Abs(f)
}

func scaled(items []item, w weight) []item {
	items = slices.Clone(items)
	for i := range items {
		items[i].weight = items[i].times(w)
	}
	return items
}

func adjoint(items []item) []item {
	items = slices.Clone(items)
	slices.Reverse(items)
	for i := range items {
		items[i].backward = !items[i].backward
	}
	return items
}

func checkLength(stages int) {
	if stages > limit.Stages {
		fault.Raisef("the scheme exceeds the limit of %d stages", limit.Stages)
	}
}

// Adjoint returns the scheme with its stages in reverse order: the inverse of the step −h.
func (s Scheme) Adjoint() Scheme {
	return Scheme{name: "adjoint(" + s.name + ")", items: adjoint(s.items), warnings: s.warnings}
}

// String returns the scheme as it was named or typed.
func (s Scheme) String() string { return s.name }

// Warnings names the reading chosen for each weight that has two, such as 1/2a.
func (s Scheme) Warnings() []string { return slices.Clone(s.warnings) }

// Terms returns the terms that the scheme names, in the order of their first stages.
// A name that looks like a misspelt scheme is left out, so that Stages refuses it.
func (s Scheme) Terms() []string {
	var terms []string
	seen := map[string]bool{"": true}
	for _, it := range s.items {
		if !seen[it.term] && !(len(it.term) > 3 && (len(s.items) == 1 || suggestScheme(it.term) != "")) && isName(it.term) {
			terms = append(terms, it.term)
		}
		seen[it.term] = true
	}
	return terms
}

// Sweeps reports whether the scheme holds a named scheme, which acts on all terms that it is given.
func (s Scheme) Sweeps() bool {
	return slices.ContainsFunc(s.items, func(it item) bool { return it.term == "" })
}

// Stage is the flow of one term for a fraction of the step.
type Stage struct {
	Term   string
	Weight algebra.Expr
	// Uncertainty is how far the weight may be from the true one, judging by the
	// digits with which it was given. It is zero for an exact weight.
	Uncertainty float64
}

// String returns the stage as it stands in a stage list.
func (s Stage) String() string {
	w := ring.Poly(s.Weight)
	if c, ok := w.Rational(); ok && c.Is(1) {
		return s.Term
	}
	return s.Term + "(" + render.Printer{Decimals: s.Uncertainty > 0}.String(w) + ")"
}

// Stages returns the stages on these terms, the outermost first, leaving out the
// terms in skip. Neighbours with the same term are joined, and zero weights dropped.
func (s Scheme) Stages(terms []string, skip ...string) (stages []Stage, err error) {
	defer fault.Catch(&err)
	if len(s.items) == 0 {
		fault.Raisef("the scheme has no stages")
	}
	for i, term := range terms {
		if _, isScheme := lookUp(term); isScheme || slices.Contains(terms[:i], term) {
			fault.Raisef("%s cannot name a term: it names a scheme or another term", term)
		}
	}
	add := func(term string, w weight) {
		if slices.Contains(skip, term) {
			return
		}
		if last := len(stages) - 1; last >= 0 && stages[last].Term == term {
			w = weight{w.value.Add(ring.Poly(stages[last].Weight)), w.slack + stages[last].Uncertainty}
			stages = stages[:last]
		}
		if !w.value.IsZero() {
			stages = append(stages, Stage{term, algebra.Expr(w.value), w.slack})
		}
		checkLength(len(stages))
	}
	for _, it := range s.items {
		if it.term != "" {
			it.check(terms)
			add(it.term, it.weight)
			continue
		}
		reversed := it.backward != (it.driftOut && len(terms) > 0 && terms[len(terms)-1] == "K")
		for i := range terms {
			if reversed {
				i = len(terms) - 1 - i
			}
			add(terms[i], it.weight)
		}
	}
	return stages, nil
}

func (it item) check(terms []string) {
	if slices.Contains(terms, it.term) {
		return
	}
	hint := suggestScheme(it.term)
	if same := slices.IndexFunc(terms, func(t string) bool { return strings.EqualFold(t, it.term) }); same >= 0 {
		hint = "; did you mean " + terms[same] + "?"
	}
	if hint == "" && len(terms) > 0 {
		hint = "; the terms are " + strings.Join(terms, ", ") + ", and stages are separated by spaces"
	} else if hint == "" {
		hint = "; the command schemes lists the named ones"
	}
	it.place.Raisef("unknown term or scheme %s%s", it.term, hint)
}
