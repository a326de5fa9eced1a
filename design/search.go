package design

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/design/internal/search"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Request says what scheme to look for. Order is needed, and Stages or a Template.
type Request struct {
	Order int
	// Stages is the StageCount of the scheme, which is symmetric if the order is even.
	Stages int
	// Terms are the terms, the outermost first. The default is those of the System, or A and B.
	Terms []string
	// Template is a scheme whose free parameters are the unknowns.
	Template *scheme.Scheme

	// System, if given, asks for the order on its terms alone, which takes fewer conditions.
	System *bracket.System
	// RateOrder also asks for ∂sH̃ = ∂sH + O(h^RateOrder) on the System.
	RateOrder int

	Norm    Norm
	Complex bool
	// Positive names the terms whose weights, or their real parts, must be positive.
	Positive []string
	// Effective asks for the order only after a change of coordinates, the processor.
	Effective bool

	// Seed fixes the result, on any number of cores. Starts is the effort; 0 chooses one.
	Seed   uint64
	Starts int
}

// Result is a scheme whose order has been confirmed.
type Result struct {
	Stages []scheme.Stage
	// Processor holds the stages to apply before the first step, for an effective order.
	// Before any output, apply them in reverse with the opposite weights.
	Processor  []scheme.Stage
	Efficiency float64
	// Interrupted says that the context ended the search early, so this is only the best so far.
	Interrupted bool
}

// ErrNoneFound is in the chain of the error of a search that ends without a scheme.
var ErrNoneFound = errors.New("none found")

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

// Search returns the most efficient scheme that it finds.
func Search(ctx context.Context, r Request) (_ *Result, err error) {
	defer ring.Begin().End(&err)
	j := newJob(ctx, r)
	if reason := j.impossibility(); reason != "" {
		return nil, fmt.Errorf("%w: %s", ErrNoneFound, reason)
	}
	families := j.families()
	problems, starts, total := make([]*search.Problem, len(families)), make([]int, len(families)), 0
	for i, f := range families {
		m := j.stageModel
		if f.steps != nil {
			m = j.stepModel
		}
		problems[i] = j.problem(f, m(f))
		problems[i].MayStop = r.Starts == 0
		starts[i] = max(1, j.effort(f, problems[i])/j.divisor(f, families))
		total += starts[i]
	}
	phase := work.Begin(ctx, "searching", total)

	// What has been found is polished even after an interrupt.
	j.ctx = work.Quiet(context.WithoutCancel(ctx))
	var best *Result
	for i, f := range slices.Backward(families) { // the narrow ones first, to seed the free one
		solutions := search.Run(ctx, problems[i], r.Seed, starts[i], phase)
		for _, solution := range solutions {
			if f.steps != nil && families[0].steps == nil {
				problems[0].Seeds = append(problems[0].Seeds, j.asFree(f, solution.X, len(families[0].unknowns)))
			}
		}
		for _, solution := range solutions {
			result := j.finish(f, solution.X)
			if result == nil {
				continue
			}
			if best == nil || result.Efficiency > best.Efficiency {
				best = result
			}
			break
		}
	}
	switch {
	case best != nil:
		best.Interrupted = ctx.Err() != nil
		return best, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	}
	return nil, fmt.Errorf("%w: %s", ErrNoneFound, cmp.Or(j.impossibility(), j.shortage(families, total)))
}

func newJob(ctx context.Context, r Request) *job {
	const highestOrder, mostStages = 12, 200
	switch {
	case r.Order < 1 || r.Order > highestOrder || r.RateOrder < 0 || r.RateOrder > highestOrder:
		fault.Raisef("an order is between 1 and %d", highestOrder)
	case (r.Template == nil) == (r.Stages == 0):
		fault.Raisef("a design needs either a number of stages or a template")
	case r.Stages < 0 || r.Stages > mostStages || r.Starts < 0:
		fault.Raisef("the number of stages is between 1 and %d, and that of starts is positive", mostStages)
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
		if !r.Complex && slices.ContainsFunc(j.template, func(s scheme.Stage) bool { return bridge.Poly(s.Weight).IsComplex() }) {
			j.Complex = true
		}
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
		case j.isSymmetric && degree%2 == 0:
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

// effort is the number of starts. It grows with the order, as the number of local minima does, and falls where a start is costly.
func (j *job) effort(f *family, p *search.Problem) int {
	if j.Starts > 0 {
		return j.Starts
	}
	starts := 300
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
		size *= 4
	}
	return max(300, starts*usualSize/max(usualSize, size))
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
	return 50
}

// asFree returns a solution of a composed family as one of the free family, whose unknowns are the first weights.
func (j *job) asFree(f *family, x []float64, unknowns int) (free []float64) {
	var values []ring.Poly
	for _, z := range asComplex(nil, x, j.parts()) {
		values = append(values, exactly(z))
	}
	for _, s := range f.at(f.stages, values)[:unknowns] {
		z, _ := zero.Complex(bridge.Poly(s.Weight))
		free = append(free, []float64{real(z), imag(z)}[:j.parts()]...)
	}
	return free
}

// finish polishes a solution, and returns it if the audit confirms it.
func (j *job) finish(f *family, x []float64) *Result {
	values, ok := j.polish(f, x)
	if !ok {
		return nil
	}
	r := &Result{Stages: printed(f.at(f.stages, values)), Processor: printed(f.at(f.processor, values))}
	whole := processed(r.Stages, r.Processor)
	if !j.confirm(whole) {
		return nil
	}
	r.Efficiency = j.measure.efficiency(j.ctx, whole, j.names, StageCount(r.Stages), j.on != nil)
	return r
}

// impossibility gives the theorem that rules the request out on general terms, or "".
func (j *job) impossibility() string {
	hasCommutator := slices.ContainsFunc(j.template, func(s scheme.Stage) bool { return commutator.Is(s.Term) })
	if j.Order > 2 && j.System == nil && !j.Effective && j.Positive != nil && !j.Complex && !hasCommutator {
		return "in a real scheme above order 2 every term has a negative weight (Sheng; Suzuki; Goldman and Kaper); " +
			"complex weights or a commutator stage can avoid that"
	}
	return ""
}

func (j *job) shortage(families []*family, starts int) string {
	f := families[0]
	if unknowns, conditions := len(f.unknowns), j.conditionCount(); f.steps == nil && unknowns < conditions {
		return fmt.Sprintf("there are %d conditions and only %d unknowns; try more stages", conditions, unknowns)
	}
	return fmt.Sprintf("none of %d starts met the conditions; there may be no such scheme, or it takes more starts or stages", starts)
}
