package design

import (
	"slices"

	"github.com/bchcalc/bchcalc/design/internal/search"
	"github.com/bchcalc/bchcalc/internal/base/fault"
)

// families returns the kinds of schemes that have enough unknowns or, if none has, the widest.
func (j *job) families() (families []*family) {
	var free *family
	if j.template != nil {
		free = templateFamily(j.template)
	} else {
		free = freeFamily(j.Terms, j.Stages, j.isSymmetric, j.conditionCount())
	}
	if j.Effective {
		free.addProcessor(j.names, j.Order, j.isSymmetric)
	}
	if len(free.unknowns) == 0 {
		fault.Raisef("the template has no free weight; write one as a name, as in V(a) K(1/2) V(1-2a) K(1/2) V(a)")
	}
	if j.template != nil || !j.isSymmetric || j.Effective || j.RateOrder > j.Order {
		return []*family{free}
	}
	freedom := len(free.unknowns) - j.conditionCount()
	if freedom >= 0 {
		families = append(families, free)
	}
	for _, isStrang := range []bool{false, true} {
		f := composedFamily(j.Terms, j.Stages, isStrang)
		spare := len(f.unknowns)
		for degree := 1; degree < j.Order; degree += 2 {
			spare -= len(stepWords(degree, isStrang))
		}
		// On two terms, sweeps are the free family. Strang steps are worth a search while
		// the wider families are tight, and from order 8, where a search in those often finds nothing.
		isWanted := len(j.Terms) > 2
		if isStrang {
			isWanted = freedom < 1 || j.Order >= 8
		}
		if spare >= 0 && isWanted {
			families, freedom = append(families, f), spare
		}
	}
	if families == nil {
		return []*family{free}
	}
	return families
}

// effort is the number of starts.
// It grows with the order, as the number of local minima does, and falls where a start is costly.
func (j *job) effort(f *family, p *search.Problem) int {
	if j.Starts > 0 {
		return j.Starts
	}
	const fewest = 300
	starts := fewest
	switch order := max(j.Order, j.RateOrder); {
	case len(p.Centre) < p.Equations && f.steps == nil && j.template == nil: // hardly more than a check
	case order > 6:
		starts = 200_000
	case order > 4:
		starts = 40_000
	case order > 2:
		starts = 2500
	}
	const usualSize = 600
	size := len(p.Centre) * (p.Equations + p.Errors)
	if j.on != nil && f.steps == nil {
		size *= 4 // the model takes a logarithm
	}
	if size > usualSize {
		starts = starts * usualSize / size
	}
	return max(fewest, starts)
}

// divisor shares the effort among the families. From order 8 on general terms, Strang steps get nearly all:
// a start in a wider family costs ten times as much, and seldom improves on the seeds that they give it.
func (j *job) divisor(f *family, families []*family) int {
	hasStrang := slices.ContainsFunc(families, func(other *family) bool { return other.isStrang })
	switch {
	case j.Order < 8 || j.on != nil || !hasStrang:
		return len(families)
	case f.isStrang:
		return 1
	}
	const besideStrang = 50
	return besideStrang
}
