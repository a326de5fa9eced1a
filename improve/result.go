package improve

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/trial"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Result is an improved scheme, and what it is made of.
type Result struct {
	// Scheme runs on the given terms, with the corrections as commutator stages.
	Scheme scheme.Scheme
	// Order is the one that is reached, or exceeded. GivenOrder is that of the given scheme on general terms.
	Order, GivenOrder int
	// Corrections lists what a step gains.
	Corrections []Correction
	// Terms and Stages are the same step with each correction inside a term. A term such as V0 is V without them.
	Terms  []bracket.Term
	Stages []scheme.Stage
	// Processor holds the stages that come before the first step, on the given terms.
	Processor []scheme.Stage
	// Generator is χ, whose flow the processor is, through h^(Order−1) or further.
	// It is nil if the processor was found for the sweeps, in place of the terms.
	Generator []bch.ProcessorTerm
	// Rescaled names the terms whose short decimals missed the sum 1, and were divided by their sum.
	Rescaled []string
	// Obstacle is set if a processor alone falls short of the order that it was given.
	Obstacle *Obstacle
	// System is the one in whose names the expressions are: the general form of a large system, or else the given one.
	System *bracket.System
	// Work counts the forces of a step, where a force gradient counts as two more. GivenWork is that of
	// the given scheme, and ProcessorWork is spent at the start and at each output.
	Work, GivenWork, ProcessorWork int
	// Force names the term whose evaluations those are. If it is "", they count Strang steps with as many flows.
	Force string
}

// Correction is a bracket of n terms that H̃ gains, with its coefficient and the factor hⁿ⁻¹.
type Correction struct {
	Bracket     string
	Coefficient algebra.Expr
	// Term holds it, in Result.Terms. It is "" if the bracket has no closed flow, so that flows of the terms make it.
	Term string
}

// Obstacle is the first term of H̃ that no processor removes.
type Obstacle struct {
	Power int
	// Brackets is nil if there are too many terms to expand it. Value is their sum, without the power of h.
	Brackets []bch.ProcessorTerm
	Value    algebra.Expr
}

// Braces writes the name of a commutator stage as the bracket of Hamiltonians.
func Braces(name string) string { return strings.NewReplacer("[", "{", "]", "}").Replace(name) }

func newResult(t *terms, name string, p *plan, opts Options) *Result {
	r := &Result{Order: max(p.reached, p.order), GivenOrder: p.order, System: t.shown.system, Force: t.force}
	kernel, given := p.onAllTerms(p.kernel), t.bound.Stages
	if p.isPair && p.rest == nil {
		kernel = given
	}
	r.Processor = p.onAllTerms(p.product(p.generator, opts.highest()-1, "the processor"))
	r.Scheme = fault.Must(scheme.Processed(name+opts.suffix(), kernel, r.Processor))
	r.Work, r.GivenWork = t.work(kernel), t.work(given)
	if r.Processor != nil {
		r.ProcessorWork = t.work(r.Processor)
	}
	r.addTerms(t, p, kernel)
	if p.generator != nil && !p.isPair {
		r.Generator = p.logarithmOf(p.generator, opts.highest()-1)
	}
	if p.reached < opts.highest() {
		r.Obstacle = &Obstacle{Power: p.reached}
	}
	if r.Obstacle != nil && p.namesOwnObstacle {
		for _, s := range p.obstacle {
			r.Obstacle.Brackets = append(r.Obstacle.Brackets, bch.ProcessorTerm{Bracket: s.Term, Coefficient: s.Weight})
		}
		r.Obstacle.Value = t.publish(t.shown.sum(p.obstacle).Mul(step.Poly().Pow(-p.reached)))
	}
	return r
}

// suffix tells an improved scheme from the given one.
func (o Options) suffix() (suffix string) {
	if o.Order > 0 {
		suffix = fmt.Sprint(" improved to order ", o.Order)
	}
	if o.Process > o.Order {
		suffix += fmt.Sprint(" processed below h^", o.Process)
	}
	return suffix
}

func (t *terms) publish(p ring.Poly) algebra.Expr {
	return bridge.Named(splitting.DefinitionOf(t.shown.system).Names, p)
}

func (t *terms) work(stages []scheme.Stage) int {
	keepsForce := map[string]bool{}
	for i, name := range t.names {
		advancesTime := t.bound.Terms[i].DependsOn(contact.PT)
		needsTime := t.force != "" && t.bound.Terms[slices.Index(t.names, t.force)].DependsOn(contact.T)
		keepsForce[name] = name != t.force && !movesPositions(t.bound.Terms[i]) && !(advancesTime && needsTime)
	}
	if t.force == "" {
		return trial.WorkAsSweeps(stages, t.names)
	}
	return trial.Work(stages, t.names, t.force, keepsForce)
}

// addTerms writes the step with the corrections inside the terms.
func (r *Result) addTerms(t *terms, p *plan, kernel []scheme.Stage) {
	taken := slices.Clone(t.names)
	add := func(name string, value ring.Poly) {
		r.Terms = append(r.Terms, bracket.Term{Name: name, Expr: t.publish(value)})
	}
	addNew := func(name string, value ring.Poly) string {
		for slices.Contains(taken, name) {
			name += "0"
		}
		taken = append(taken, name)
		add(name, value)
		return name
	}
	note := func(term string, corrections ...scheme.Stage) {
		for _, s := range corrections {
			r.Corrections = append(r.Corrections, Correction{s.Term, s.Weight, term})
		}
	}
	for _, name := range t.names {
		add(name, t.shown.of(name).Add(t.shown.sum(p.fitted[name])))
		note(name, p.fitted[name]...)
	}
	if p.isPair {
		r.Stages = kernel
		return
	}
	// A bracket that has a stage becomes a term, since it is that of the given terms and not of the corrected ones.
	named := map[string]string{}
	nameOf := func(term string) string {
		switch {
		case named[term] != "":
		case commutator.Is(term):
			unit := scheme.Stage{Term: term, Weight: bridge.Expr(ring.Int(1))}
			named[term] = addNew(fmt.Sprint("C", len(named)+1), t.shown.sum([]scheme.Stage{unit}))
		case p.fitted[term] != nil:
			named[term] = addNew(term+"0", t.shown.of(term))
		default:
			return term
		}
		return named[term]
	}
	for _, s := range p.alone {
		note(nameOf(s.Term), s)
	}
	note("", p.rest...)
	plainRest := func([]scheme.Stage) []scheme.Stage {
		flows := slices.Clone(p.restAsFlows)
		for i, s := range flows {
			flows[i].Term = nameOf(s.Term)
		}
		return flows
	}
	r.Stages = slices.Clone(p.assembled(plainRest, false))
	for i, s := range r.Stages {
		if commutator.Is(s.Term) {
			r.Stages[i].Term = nameOf(s.Term)
		}
	}
}

// logarithmOf returns the generator of a product of brackets through a degree.
func (p *plan) logarithmOf(brackets []scheme.Stage, degree int) (terms []bch.ProcessorTerm) {
	// The terms with no weight give the series all its generators.
	for _, name := range p.names {
		brackets = append(slices.Clip(brackets), scheme.Stage{Term: name})
	}
	series := fault.Must(fault.Must(bch.Log(brackets)).Expand(p.terms.ctx, degree, bch.Lyndon))
	for d := 1; d <= degree; d++ {
		var found []string
		var coefficients []ring.Poly
		for term := range series.Terms(d) {
			found = append(found, series.Member(term.Index))
			coefficients = append(coefficients, bridge.Poly(term.Coefficient))
		}
		for _, s := range (degreeError{uncertainty: weights.Uncertainty(brackets)}).stages(found, coefficients) {
			terms = append(terms, bch.ProcessorTerm{Bracket: s.Term, Coefficient: s.Weight})
		}
	}
	return terms
}
