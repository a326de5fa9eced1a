package improve

import (
	"cmp"
	"slices"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// plan finds the processor and the corrections degree by degree, as weighted brackets.
type plan struct {
	terms   *terms
	names   []string
	isSmall map[string]bool
	// isPair says that two general terms stand for the sweeps through all.
	isPair bool

	given       []scheme.Stage
	order       int // of those stages, on general terms
	isSymmetric bool

	// The flows of the generator's brackets, in turn, are the processor.
	generator []scheme.Stage
	corrections
	// kernel is the corrected step, once the last correction is known.
	kernel []scheme.Stage

	// reached is the order so far, and obstacle the error at that power if a processor alone cannot go beyond it.
	reached          int
	obstacle         []scheme.Stage
	namesOwnObstacle bool // it is in the system's terms
}

func newPlan(t *terms, names []string, given []scheme.Stage) *plan {
	checkWords(len(names), 2)
	accuracy := fault.Must(bch.Audit{Stages: given, Terms: names, OrderOnly: true}.Order(t.ctx))
	if accuracy.TooFewDigits {
		fault.Raisef("the weights have too few digits to tell their order, and so what to correct")
	}
	p := &plan{terms: t, names: names, isSmall: t.isSmall, given: given, order: max(1, accuracy.Order)}
	p.isSymmetric, p.fitted, p.namesOwnObstacle = bch.Symmetric(given), map[string][]scheme.Stage{}, true
	return p
}

func (p *plan) run(opts Options) *plan {
	for degree := 1; degree <= opts.highest(); degree++ {
		if degree > opts.Order && p.kernel == nil {
			p.kernel = p.realKernel(opts.Order)
		}
		if degree > p.order && !(p.isSymmetric && degree%2 == 0) && len(p.names) > 1 {
			p.cancel(degree, degree <= opts.Order)
		}
		if p.obstacle == nil {
			p.reached = degree
		}
	}
	if p.kernel == nil {
		p.kernel = p.realKernel(opts.Order)
	}
	return p
}

// cancel treats the error of one degree. What it adds changes no lower degree.
func (p *plan) cancel(degree int, mayCorrect bool) {
	checkWords(len(p.names), degree)
	e := p.errorAt(degree)
	candidates := basis(p.names, degree)
	smallOnes := func(bracket string) int { return count(bracket, func(term string) bool { return p.isSmall[term] }) }
	sortBy(candidates, func(bracket string) int { return -smallOnes(bracket) })
	generator, needed := p.withPair(e, inWords(p.names, degree), candidates, func(string) bool { return !mayCorrect })
	if needed != nil && !p.isPair && p.obstacle == nil {
		values := p.terms.valuesAt(degree)
		sortBy(candidates, func(bracket string) int { return p.price(values, bracket, mayCorrect) })
		isClosed := func(bracket string) bool { return !mayCorrect || values.isClosed(bracket) }
		ownGenerator, ownNeeded := p.withPair(e, onTerms(values), candidates, isClosed)
		vanishes := func(s scheme.Stage) bool { return p.terms.vanishes(commutator.Of(s.Term)) }
		ownNeeded = slices.DeleteFunc(ownNeeded, vanishes)
		switch {
		case zero.Proved(values.sum(ownNeeded)):
			generator, needed = ownGenerator, nil
		case mayCorrect:
			generator, needed = ownGenerator, p.place(values, ownNeeded)
		default:
			p.obstacle = scaled(ownNeeded, ring.Int(-1))
		}
	}
	switch {
	case mayCorrect:
		p.rest = append(p.rest, needed...)
	case needed != nil && p.obstacle == nil:
		p.obstacle = scaled(needed, ring.Int(-1))
	}
	p.generator = append(p.generator, generator...)
}

// sortBy computes each key once, since it may be costly.
func sortBy(brackets []string, key func(string) int) {
	keys := map[string]int{}
	for _, bracket := range brackets {
		keys[bracket] = key(bracket)
	}
	slices.SortStableFunc(brackets, func(a, b string) int { return cmp.Compare(keys[a], keys[b]) })
}

// split solves error + [H, generator] + needed = 0, where needed holds the earliest candidates that will do.
func (p *plan) split(e degreeError, of coordinates, candidates []string) (generator, needed []scheme.Stage) {
	var s span
	shorter := basis(p.names, e.degree-1)
	for _, bracket := range shorter {
		image := vector{}
		for _, name := range p.names {
			image.addScaled(ring.Integer(1), of(commutator.Name(name, bracket)))
		}
		s.add(image)
		fault.Check(p.terms.ctx.Err())
	}
	for _, bracket := range candidates {
		s.add(of(bracket))
		fault.Check(p.terms.ctx.Err())
	}
	solution := make([]ring.Poly, s.columns)
	for _, part := range e.parts {
		combination, left := s.reduce(of(part.Term))
		if len(left) > 0 {
			fault.Raisef("the formulas of the terms hide an identity between their brackets, at %s; "+
				"write them with unknown functions such as f(x)", part.Term)
		}
		for column, factor := range combination {
			solution[column] = solution[column].Sub(weightOf(part).Scale(factor))
		}
	}
	return e.stages(shorter, solution[:len(shorter)]), e.stages(candidates, solution[len(shorter):])
}

// withPair solves again if the corrections hold an [X,[X,Y]] that has no closed flow. Together with a multiple of
// [Y,[Y,X]] that takes only seven flows (see shortHalf), so these two then go before all other candidates.
func (p *plan) withPair(
	e degreeError, of coordinates, candidates []string, isClosed func(bracket string) bool,
) (generator, needed []scheme.Stage) {
	generator, needed = p.split(e, of, candidates)
	at := slices.IndexFunc(needed, func(s scheme.Stage) bool { return !isClosed(s.Term) })
	if at < 0 || e.degree != exactDegree || !p.isSymmetric {
		return generator, needed
	}
	const both = "both"
	first, terms := needed[at].Term, commutator.Of(needed[at].Term).Terms()
	second := commutator.Nested([]string{terms[2], terms[2], terms[0]})
	if terms[0] != terms[1] || isClosed(second) {
		return generator, needed
	}
	sum := of(first)
	sum.addScaled(ring.Integer(1), of(second))
	generator, needed = p.split(e, func(bracket string) vector {
		if bracket == both {
			return sum
		}
		return of(bracket)
	}, slices.Concat([]string{both, first}, candidates))
	if needed != nil && needed[0].Term == both {
		needed = slices.Insert(needed, 0, needed[0])
		needed[0].Term, needed[1].Term = second, first
	}
	return generator, joined(needed)
}
