package design

import (
	"context"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
)

// job is a request with all that follows from it.
type job struct {
	Request
	ctx         context.Context
	names       []string // the terms in alphabetical order, which is that of the letters
	template    []scheme.Stage
	isSymmetric bool
	on          *termAlgebra  // nil for general terms
	conditions  []functionals // by degree, on the coordinates of the logarithm
	measure     measure
}

func newJob(ctx context.Context, r Request) *job {
	switch {
	case r.Order < 1 || r.Order > limit.DesignOrder || r.RateOrder < 0 || r.RateOrder > limit.DesignOrder:
		fault.Raisef("an order is between 1 and %d", limit.DesignOrder)
	case (r.Template == nil) == (r.Stages == 0):
		fault.Raisef("a design needs either a number of stages or a template")
	case r.Stages < 0 || r.Stages > limit.DesignStages || r.Starts < 0:
		fault.Raisef("the number of stages is between 1 and %d, and that of starts is positive", limit.DesignStages)
	case r.RateOrder > 0 && (r.System == nil || r.Effective || !hasRate(r.System)):
		fault.Raisef("an order of the rate needs contact terms, and no processor")
	}
	j := &job{Request: r, ctx: ctx, isSymmetric: r.Order%2 == 0}
	j.chooseTerms()
	j.names = slices.Sorted(slices.Values(j.Terms))
	if len(slices.Compact(slices.Clone(j.names))) != len(j.names) || len(j.names) < 2 {
		fault.Raisef("a design needs two or more distinct terms")
	}
	for _, term := range r.Positive {
		if !slices.Contains(j.names, term) {
			fault.Raisef("%s cannot be kept positive: the terms are %s", term, strings.Join(j.Terms, ", "))
		}
	}
	outer := slices.Index(j.names, j.Terms[0])
	if j.template != nil {
		j.isSymmetric, outer = bch.Symmetric(j.template), outerOf(j.template, j.names)
		if j.isSymmetric && r.Order%2 == 1 {
			fault.Raisef("a symmetric template has an even order; ask for %d", r.Order+1)
		}
		isComplex := func(s scheme.Stage) bool { return bridge.Poly(s.Weight).IsComplex() }
		j.Complex = r.Complex || slices.ContainsFunc(j.template, isComplex)
	}
	j.on = newTermAlgebra(ctx, r.System, j.names)
	j.measure = newMeasure(r.Norm, len(j.names), outer, r.Order+1, j.on)
	j.listConditions()
	return j
}

func hasRate(system *bracket.System) bool {
	_, ok := splitting.StructureOf(system).(structure.Conformal)
	return ok
}

func (j *job) chooseTerms() {
	switch {
	case j.System != nil && j.Template != nil:
		var isGraded bool
		j.template, j.Terms, isGraded = splitting.Bind(j.System, *j.Template).Graded()
		if !isGraded {
			fault.Raisef("a correction in h of the template is no single commutator of the terms")
		}
	case j.System != nil:
		sp := splitting.Bind(j.System, scheme.Strang())
		j.Terms = sp.Names
		if sp.HoldsStep() {
			fault.Raisef("terms that hold h need a template")
		}
	case j.Template != nil:
		if j.Terms == nil && !j.Template.Sweeps() {
			j.Terms = j.Template.Terms()
		} else if j.Terms == nil {
			j.Terms = []string{"A", "B"}
		}
		j.template = fault.Must(j.Template.Stages(j.Terms))
	case j.Terms == nil:
		j.Terms = []string{"A", "B"}
	}
}

func (j *job) listConditions() {
	j.conditions = make([]functionals, 1+max(j.Order, j.RateOrder))
	for degree := 1; degree < len(j.conditions); degree++ {
		switch {
		case j.isSymmetric && degree%2 == 0: // the symmetry meets them
		case j.on == nil || degree == 1:
			j.conditions[degree] = everything(len(words.Lyndon(len(j.names), degree)))
		default:
			j.conditions[degree] = j.on.conditions(degree, degree > j.Order)
		}
	}
	for len(j.conditions[len(j.conditions)-1]) == 0 {
		j.conditions = j.conditions[:len(j.conditions)-1]
	}
}

func (j *job) conditionCount() (count int) {
	for _, conditions := range j.conditions {
		count += len(conditions)
	}
	return count
}
