package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/commutator"
	"github.com/bchcalc/bchcalc/internal/render"
	"github.com/bchcalc/bchcalc/internal/ring"
	"github.com/bchcalc/bchcalc/internal/rounding"
	"github.com/bchcalc/bchcalc/internal/zero"
)

// Order is the audit of a scheme.
type Order struct {
	Scheme   scheme.Scheme
	Stages   []scheme.Stage
	Accuracy bch.Accuracy
	// Conditions are those still unmet, by degree from 1.
	Conditions [][]bch.Condition
	// Generalised is the generalised order when the term Small is small.
	Generalised []int
	Small       string
	// System is set if terms were given. OnTerms is then the order on them, or a lower bound if TermsAtLeast.
	System       *bracket.System
	OnTerms      int
	TermsAtLeast bool
	Expected     int
}

// Missed reports whether the order is below the expected one.
func (o *Order) Missed() bool {
	if o.System != nil {
		return o.OnTerms < o.Expected && !o.TermsAtLeast
	}
	return o.Accuracy.Order < o.Expected && (!o.Accuracy.AtLeast || len(o.Stages) > 1)
}

// evaluations counts the flows of the term that flows least often, when the last stage
// of a step joins the first of the next. For Strang steps that is their number.
func (o *Order) evaluations() int {
	counts := map[string]int{}
	for _, s := range o.Stages {
		counts[s.Term]++
	}
	if n := len(o.Stages); n > 1 && o.Stages[0].Term == o.Stages[n-1].Term {
		counts[o.Stages[0].Term]--
	}
	least := len(o.Stages)
	for _, count := range counts {
		least = min(least, count)
	}
	return least
}

// effectiveError is stages · norm^(1/order), which compares schemes of one order at equal cost.
func (o *Order) effectiveError() float64 {
	if o.Accuracy.Order == 0 || o.Accuracy.AtLeast {
		return math.NaN()
	}
	return float64(o.evaluations()) * math.Pow(o.Accuracy.Norm, 1/float64(o.Accuracy.Order))
}

// backward lists the terms with a negative stage, and tells whether some weights have no sign yet.
func (o *Order) backward() (terms []string, symbolic bool) {
	for _, s := range o.Stages {
		value, ok := zero.Complex(ring.Poly(s.Weight))
		if symbolic = symbolic || !ok; real(value) < 0 && !commutator.Is(s.Term) && !slices.Contains(terms, s.Term) {
			terms = append(terms, s.Term)
		}
	}
	slices.Sort(terms)
	return terms, symbolic
}

func (o *Order) residual(c bch.Condition) string {
	exact := render.String(ring.Poly(c.Residual))
	value, numeric := rounding.Value(ring.Poly(c.Residual))
	if numeric && (len(exact) > 24 || rounding.Uncertainty(o.Stages) > 0) {
		return fmt.Sprintf("%.6g", value)
	}
	return exact
}

func (o *Order) writeConditions(w io.Writer, conditions []bch.Condition, equations bool) {
	const most = 12
	if !equations && len(conditions) > most {
		sizes := map[string]float64{}
		for _, c := range conditions {
			sizes[c.Bracket] = zero.Size(ring.Poly(c.Residual))
		}
		conditions = slices.SortedStableFunc(slices.Values(conditions), func(a, b bch.Condition) int {
			return cmp.Compare(sizes[b.Bracket], sizes[a.Bracket])
		})
		defer printf(w, "  … and %d smaller ones; --format json lists all\n", len(conditions)-most)
		conditions = conditions[:most]
	}
	var rows [][]string
	for _, c := range conditions {
		rows = append(rows, []string{c.Bracket, o.residual(c) + map[bool]string{true: " = 0"}[equations]})
	}
	table(w, "  ", rows)
}

func atLeast(order int, bound bool) string {
	return fmt.Sprint(order, map[bool]string{true: " or more"}[bound])
}

// Text writes the audit for people.
func (o *Order) Text(w io.Writer) {
	a := o.Accuracy
	backward, symbolic := o.backward()
	writeScheme(w, o.Scheme, o.Stages)
	line := atLeast(a.Order, a.AtLeast) + " on general terms"
	if a.Order == 0 {
		line = "0: the weights of a term do not sum to one"
	}
	field(w, "Order", line+map[bool]string{true: ", for all values of the parameters"}[symbolic && a.Order > 0])
	if o.Generalised != nil {
		field(w, "", fmt.Sprintf("generalised order %s if %s is small", orderList(o.Generalised), o.Small))
	}
	if o.System != nil {
		field(w, "", atLeast(o.OnTerms, o.TermsAtLeast)+" on these terms")
		writeTerms(w, o.System, func(t bracket.Term) string { return string(t.Class) })
	}
	if a.Tolerance > 0 {
		field(w, "Tolerance", fmt.Sprintf("%.2g: a smaller residual counts as zero", a.Tolerance))
	} else {
		field(w, "Tolerance", "0: the conditions that hold, hold exactly")
	}
	field(w, "Symmetric", map[bool]string{false: "no", true: "yes"}[bch.Symmetric(o.Stages)])
	field(w, "Stages", fmt.Sprintf("%d, in %d flows", o.evaluations(), len(o.Stages)))
	switch {
	case backward != nil:
		field(w, "Backward", "steps in "+strings.Join(backward, ", ")+": a damping term there amplifies for a while")
	case symbolic:
		field(w, "Backward", "depends on the parameters")
	default:
		field(w, "Backward", "no step")
	}
	if effective := o.effectiveError(); !math.IsNaN(effective) {
		field(w, "Error", fmt.Sprintf("norm %.6g, effective error %.4g", a.Norm, effective))
	}
	if a.Leading != nil && !symbolic {
		printf(w, "\nLeading error, at %s: the failing conditions of degree %d and their residuals\n", power(a.Order), a.Order+1)
		o.writeConditions(w, a.Leading, false)
	}
	for i, conditions := range o.Conditions {
		if len(conditions) > 0 && (symbolic || i > a.Order) {
			printf(w, "\nConditions of degree %d\n", i+1)
			o.writeConditions(w, conditions, symbolic)
		}
	}
}

// JSON writes the audit for programs.
func (o *Order) JSON(w io.Writer) {
	type condition struct {
		Degree   int    `json:"degree"`
		Bracket  string `json:"bracket"`
		Residual string `json:"residual"`
		Value    number `json:"value"`
	}
	convert := func(list []condition, degree int, conditions []bch.Condition) []condition {
		for _, c := range conditions {
			value, ok := rounding.Value(ring.Poly(c.Residual))
			if !ok {
				value = math.NaN()
			}
			list = append(list, condition{degree, c.Bracket, c.Residual.String(), number(value)})
		}
		return orEmpty(list)
	}
	unmet := []condition{}
	for i, conditions := range o.Conditions {
		unmet = convert(unmet, i+1, conditions)
	}
	backward, _ := o.backward()
	var onTerms *int
	if o.System != nil {
		onTerms = &o.OnTerms
	}
	writeJSON(w, struct {
		Version          int         `json:"version"`
		Order            int         `json:"order"`
		AtLeast          bool        `json:"at_least,omitempty"`
		OrderOnTerms     *int        `json:"order_on_terms,omitempty"`
		TermsAtLeast     bool        `json:"order_on_terms_at_least,omitempty"`
		GeneralisedOrder []int       `json:"generalised_order,omitempty"`
		Tolerance        number      `json:"tolerance"`
		Symmetric        bool        `json:"symmetric"`
		StageCount       int         `json:"stage_count"`
		Backward         []string    `json:"backward"`
		Norm             number      `json:"norm"`
		EffectiveError   number      `json:"effective_error"`
		Leading          []condition `json:"leading"`
		Conditions       []condition `json:"conditions"`
		Stages           []stageJSON `json:"stages"`
	}{
		Version, o.Accuracy.Order, o.Accuracy.AtLeast, onTerms, o.TermsAtLeast, o.Generalised, number(o.Accuracy.Tolerance), bch.Symmetric(o.Stages),
		o.evaluations(), orEmpty(backward), number(o.Accuracy.Norm), number(o.effectiveError()),
		convert(nil, o.Accuracy.Order+1, o.Accuracy.Leading), unmet, stagesJSON(o.Stages),
	})
}
