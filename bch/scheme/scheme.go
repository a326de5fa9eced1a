package scheme

import (
	"math/cmplx"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/option"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Scheme is a composition of flows. It is immutable.
type Scheme struct {
	name     string
	items    []item
	pin      *ring.Pin // of the weights
	warnings []string
	reading  string
	// inTurn holds the two names of a table whose columns need not be named after terms.
	inTurn []string
	// Of a processed scheme, so many items at the start are the processor, and as many at the end undo it.
	isProcessed bool
	entering    int
}

// item is the flow of one term or, with no term, a sweep: each term in turn, from the outermost.
type item struct {
	weight
	term       string
	place      fault.Place // of the term
	backward   bool        // the sweep starts from the innermost term
	driftOut   bool        // the weights were made for the kinetic term outermost
	kickOut    bool        // they were made for the kinetic term, or else the first, innermost
	isGradient bool        // it is no sweep, but the force gradient of the two terms
	unweighted bool        // no weight was typed
	continues  bool        // it belongs to the same named scheme as the item before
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
	value, ok := zero.Complex(p)
	if !ok {
		return 1
	}
	return cmplx.Abs(value)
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
		// The inverse of the step −h keeps the sign of a commutator only if its length is odd.
		if term := items[i].term; commutator.Is(term) && commutator.Of(term).Length()%2 == 0 {
			items[i].value = items[i].value.Neg()
		}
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
	s.name, s.items = "adjoint("+s.name+")", adjoint(s.items)
	return s
}

// Reading says in words how a table or a product was read. It is empty for a stage list.
func (s Scheme) Reading() string { return s.reading }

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
		for _, term := range commutator.Of(it.term).Terms() {
			if !seen[term] && s.isPlausible(term) {
				terms = append(terms, term)
			}
			seen[term] = true
		}
	}
	return terms
}

// isPlausible tells the name of a term from a misspelt scheme, and from letters such as BAB that stand alone.
func (s Scheme) isPlausible(term string) bool {
	const short = 3
	isLone := len(s.items) == 1 && (len(term) > short || inCapitals(term) && len(term) == short)
	return isName(term) && !isLone && (len(term) <= short || s.inTurn != nil || suggestScheme(term) == "")
}

// Sweeps reports whether the scheme holds a named scheme, which acts on all terms that it is given.
func (s Scheme) Sweeps() bool {
	return slices.ContainsFunc(s.items, func(it item) bool { return it.term == "" })
}

// Stage is the flow of one term for a fraction of the step. The term may be a commutator
// of n terms, such as [B,[B,A]], which flows for the weight times hⁿ.
type Stage struct {
	Term   string
	Weight algebra.Expr
	// Uncertainty is how far the weight may be from the true one, judging by the
	// digits with which it was given. It is zero for an exact weight.
	Uncertainty float64
}

// String returns the stage as it stands in a stage list.
func (s Stage) String() string {
	defer ring.Begin().End(nil)
	w := bridge.Poly(s.Weight)
	if c, ok := w.Rational(); ok && c.Is(1) {
		return s.Term
	}
	printer := render.Printer{Decimals: s.Uncertainty > 0}
	re, im := w.Parts()
	if c, ok := im.Rational(); ok && c.Sign() != 0 && printer.Decimals {
		if places, ends := c.Big().FloatPrec(); ends {
			sum := printer.String(re) + "+" + c.Big().FloatString(places)
			return s.Term + "(" + strings.Replace(sum, "+-", "-", 1) + "i)"
		}
	}
	return s.Term + "(" + printer.String(w) + ")"
}

// Stages returns the stages on these terms, the outermost first, leaving out the
// terms in skip. Neighbours with the same term are joined, and zero weights dropped.
func (s Scheme) Stages(terms []string, skip ...string) (stages []Stage, err error) {
	defer ring.Begin().End(&err)
	s.pin.Hold()
	if len(s.items) == 0 {
		fault.Raisef("the scheme has no stages")
	}
	isTaken := map[string]bool{}
	for _, term := range terms {
		if _, isScheme := lookUp(term); isScheme || isTaken[term] {
			fault.Raisef("%s cannot name a term: it names a scheme or another term", term)
		}
		isTaken[term] = true
	}
	isSkipped := func(term string) bool { return slices.Contains(skip, term) }
	add := func(term string, w weight) {
		if isSkipped(term) || commutator.Is(term) && slices.ContainsFunc(commutator.Of(term).Terms(), isSkipped) {
			return
		}
		if last := len(stages) - 1; last >= 0 && stages[last].Term == term {
			w = weight{w.value.Add(bridge.Poly(stages[last].Weight)), w.slack + stages[last].Uncertainty}
			stages = stages[:last]
		}
		if !w.value.IsZero() {
			stages = append(stages, Stage{term, bridge.Expr(w.value), w.slack})
		}
		checkLength(len(stages))
	}
	flowing := slices.DeleteFunc(slices.Clone(terms), isSkipped)
	endsInDrift := len(flowing) > 0 && flowing[len(flowing)-1] == "K"
	for _, it := range s.itemsOn(flowing) {
		if it.isGradient {
			it.term = gradientOf(flowing)
		}
		if it.term != "" {
			for _, term := range commutator.Of(it.term).Terms() {
				checkTerm(term, it.place, terms)
			}
			add(it.term, it.weight)
			continue
		}
		// Weights that were made for the drift or the kick outermost keep it there, however the terms are nested.
		turnsNesting := it.driftOut && endsInDrift || it.kickOut && !endsInDrift
		reversed := it.backward != turnsNesting
		for i := range terms {
			if reversed {
				i = len(terms) - 1 - i
			}
			add(terms[i], it.weight)
		}
	}
	return stages, nil
}

func checkTerm(term string, place fault.Place, terms []string) {
	if slices.Contains(terms, term) {
		return
	}
	hint := suggestScheme(term)
	if same := slices.IndexFunc(terms, func(t string) bool { return strings.EqualFold(t, term) }); same >= 0 {
		hint = "; did you mean " + terms[same] + "?"
	}
	if hint == "" && inCapitals(term) {
		hint = "; " + option.Share + " reads each letter as a stage"
	} else if hint == "" && len(terms) > 0 {
		hint = "; the terms are " + strings.Join(terms, ", ") + ", and stages are separated by spaces"
	} else if hint == "" {
		hint = "; the command schemes lists the named ones"
	}
	place.Raisef("unknown term or scheme %s%s", term, hint)
}

// itemsOn returns the items for these terms. Two columns that are named after none of
// them are the outer and the inner term or, on more terms, sweeps through all.
func (s Scheme) itemsOn(terms []string) []item {
	isTerm := func(name string) bool { return slices.Contains(terms, name) }
	likeTerm := func(name string) bool {
		return slices.ContainsFunc(terms, func(term string) bool { return strings.EqualFold(term, name) })
	}
	if s.inTurn == nil || slices.ContainsFunc(s.inTurn, isTerm) || len(terms) < 2 {
		return s.items
	}
	items := slices.Clone(s.items)
	if len(terms) == 2 {
		for i, it := range items {
			if likeTerm(s.inTurn[0]) && likeTerm(s.inTurn[1]) {
				isMeant := func(term string) bool { return strings.EqualFold(term, it.term) }
				items[i].term = terms[slices.IndexFunc(terms, isMeant)]
			} else {
				items[i].term = terms[slices.Index(s.inTurn, it.term)]
			}
		}
		return items
	}
	var weights []weight
	for _, it := range items {
		if it.term != s.inTurn[len(weights)%2] {
			weights = append(weights, weight{})
		}
		weights = append(weights, it.weight)
	}
	items = asSweeps(weights)
	if last := items[len(items)-1]; size(last.value) > last.slack {
		fault.Raisef("the two lists have different sums, so they make no scheme on %d terms", len(terms))
	}
	return items[:len(items)-1]
}

// pinned returns the scheme ready to outlive its job.
func (s Scheme) pinned() Scheme {
	weights := make([]ring.Poly, len(s.items))
	for i, it := range s.items {
		weights[i] = it.value
	}
	s.pin = ring.NewPin(weights...)
	return s
}
