package bch

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/internal/lie"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/exact/digits"
	"github.com/bchcalc/bchcalc/internal/exact/rounding"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Condition is an order condition: a coefficient of the scheme's logarithm in the
// Lyndon basis, less that of the exact flow. It is met if the residual is zero.
type Condition struct {
	Bracket  string
	Residual algebra.Expr
}

// Accuracy is the order of a scheme on general terms.
type Accuracy struct {
	// Order is 0 if the weights of some term do not sum to one.
	Order int
	// AtLeast says that the search stopped with no condition failing.
	AtLeast bool
	// TooFewDigits says that the weights are too rough to tell the order. It is then at
	// least Order, and at most AtMost unless that is 0.
	TooFewDigits bool
	AtMost       int
	// Digits is the number of significant digits to which the order holds; 0 if it holds exactly.
	Digits int
	// Tolerance is the largest residual that would have counted as zero; 0 if all was exact.
	Tolerance float64
	// Residual is the largest one in the conditions that count as met.
	Residual float64
	// Leading holds the conditions of degree Order+1 that fail. They are the leading error.
	Leading []Condition
	// Norm is the Euclidean norm of their residuals, or NaN if these hold parameters.
	Norm float64
}

// Audit examines the order conditions of stages on general terms.
type Audit struct {
	Stages []scheme.Stage
	// Terms are the terms whose sum the stages should follow. Without them, those of the stages.
	Terms []string
	// Tolerance, if given, is the size up to which a residual counts as zero. Otherwise
	// that follows, degree by degree, from the Uncertainty of the weights.
	Tolerance *float64
	// OrderOnly lets Order leave out the failing conditions, which take most of its time for a
	// long scheme. Norm then gives no more than their magnitude.
	OrderOnly bool
}

// prepared returns the audit with its terms in order, and weights that are quick to expand.
func (a Audit) prepared() Audit {
	if a.Tolerance != nil && (!(*a.Tolerance >= 0) || math.IsInf(*a.Tolerance, 0)) {
		fault.Raisef("the tolerance must be a number that is not negative")
	}
	a.Terms = slices.Concat(slices.DeleteFunc(slices.Clone(a.Terms), commutator.Is), weights.Terms(a.Stages))
	slices.Sort(a.Terms)
	a.Terms = slices.Compact(a.Terms)
	a.Stages, _ = weights.Shorten(weights.AsFloats(a.Stages))
	a.Stages = weights.MultiplyOut(a.Stages)
	return a
}

// highestDegree keeps the search for a failing condition within seconds.
func (a Audit) highestDegree() int {
	const mostWords = 600_000
	return max(2, int(math.Log(mostWords)/math.Log(float64(max(2, len(a.Terms))))))
}

// residuals returns one residual for each condition of a degree, and the bracket of each.
// A power of h in a weight counts towards the degree.
func (a Audit) residuals(ctx context.Context, stages []scheme.Stage, degree int) (residuals []ring.Poly, bracket func(i int) string) {
	series := logOn(a.Terms, stages).expand(ctx, degree, Lyndon, nil)
	first, _ := series.table.Range(degree)
	if holdsStep(stages) {
		first = 0
	}
	for length := 1; length <= degree; length++ {
		from, end := series.table.Range(length)
		series.table.Walk(max(from, first), end, func(e lie.Element, c ring.Poly) {
			if c.DependsOn(step) || length < degree {
				c = c.Collect(func(g *ring.Gen) bool { return g == step })[step.Mono(degree-length)]
			}
			if degree == 1 && !isCorrector(a.Terms[e.Index], stages) {
				c = c.Sub(ring.Int(1))
			}
			residuals = append(residuals, c)
		})
	}
	return residuals, func(i int) string { return series.Member(first + i) }
}

var step = ring.Symbol("h")

func holdsStep(stages []scheme.Stage) bool {
	return slices.ContainsFunc(stages, func(s scheme.Stage) bool { return bridge.Poly(s.Weight).DependsOn(step) })
}

// isCorrector reports whether all the stages of a term vanish with h, so that it is no part of the sum to follow.
func isCorrector(term string, stages []scheme.Stage) (corrects bool) {
	for _, s := range stages {
		if s.Term == term && !bridge.Poly(s.Weight).Substitute(map[*ring.Gen]ring.Poly{step: {}}).IsZero() {
			return false
		}
		corrects = corrects || s.Term == term
	}
	return corrects
}

// judge returns the judge of weights that are rounded numbers, and nil for any others.
func (a Audit) judge(ctx context.Context) *digits.Judge {
	isRough := func(s scheme.Stage) bool { return s.Uncertainty > digits.Finest }
	if a.Tolerance != nil || !slices.ContainsFunc(a.Stages, isRough) {
		return nil
	}
	stages := words.Stages(a.Stages, a.Terms)
	if stages == nil {
		return nil
	}
	return words.NewJudge(ctx, stages, len(a.Terms), a.highestDegree())
}

// failing returns the conditions of a degree that are not met, the tolerance applied, and the largest residual.
func (a Audit) failing(ctx context.Context, degree int) (conditions []Condition, tolerance, largest float64) {
	if degree%2 == 0 && a.Tolerance == nil && isPalindrome(a.Stages) {
		return nil, 0, 0
	}
	residuals, bracket := a.residuals(ctx, a.Stages, degree)
	if len(residuals) == 0 {
		return nil, 0, 0
	}
	// However few the digits, a residual near 1/n!, the size of a term of the exponential, is real.
	ceiling := 3e-3 / math.Gamma(float64(degree+1))
	sizes := make([]float64, len(residuals))
	for i, r := range residuals {
		sizes[i] = zero.Size(r)
	}
	switch doubtful := slices.ContainsFunc(sizes, func(size float64) bool { return size > 0 && size <= ceiling }); {
	case a.Tolerance != nil:
		tolerance = *a.Tolerance
	case weights.Uncertainty(a.Stages) > 0 && slices.Max(sizes) < rounding.Invisible:
		tolerance = slices.Max(sizes) // more digits may have been printed than are right
	case doubtful && isPlainFailure(sizes, weights.Uncertainty(a.Stages), ceiling):
		tolerance = plainRounding * weights.Uncertainty(a.Stages)
	case doubtful && weights.Uncertainty(a.Stages) > 0:
		tolerance = min(ceiling, rounding.Tolerance(weights.Of(a.Stages), residuals, func(moved []rounding.Weight) []ring.Poly {
			residuals, _ := a.residuals(ctx, weights.In(a.Stages, moved), degree)
			return residuals
		}))
	}
	for i, r := range residuals {
		if (tolerance == 0 || sizes[i] > tolerance) && !zero.Proved(r) {
			conditions = append(conditions, Condition{bracket(i), bridge.Expr(r)})
		}
	}
	return conditions, tolerance, slices.Max(sizes)
}

// isPalindrome reports whether the stages are exactly symmetric, in a way that is plain to see. Their even degrees then vanish.
func isPalindrome(stages []scheme.Stage) bool {
	for i, s := range stages {
		mirror := stages[len(stages)-1-i]
		if s.Term != mirror.Term || !bridge.Poly(s.Weight).Equal(bridge.Poly(mirror.Weight)) || commutator.Of(s.Term).Length()%2 == 0 {
			return false
		}
	}
	return !holdsStep(stages)
}

// plainRounding is how many times the uncertainty of very long weights a residual of their rounding is taken to reach.
const plainRounding = 1e3

// isPlainFailure reports whether a degree fails beyond doubt, with weights so long that each
// residual is either plainly rounding or far above it. No tolerance need then be measured.
func isPlainFailure(sizes []float64, uncertainty, ceiling float64) bool {
	isUnclear := func(size float64) bool { return size > plainRounding*uncertainty && size < math.Sqrt(uncertainty) }
	return uncertainty > 0 && uncertainty <= digits.Finest && slices.Max(sizes) > ceiling && !slices.ContainsFunc(sizes, isUnclear)
}

// Order returns the order of accuracy, and the conditions that limit it.
func (a Audit) Order(ctx context.Context) (accuracy Accuracy, err error) {
	defer ring.Begin().End(&err)
	a = a.prepared()
	accuracy = work.Remember(ctx, a.identity(), func() Accuracy { return a.order(ctx) })
	accuracy.Leading = slices.Clone(accuracy.Leading)
	return accuracy, nil
}

// auditIdentity is equal for audits that must give the same result.
type auditIdentity string

func (a Audit) identity() auditIdentity {
	identity := fmt.Appendf(nil, "%q%t", a.Terms, a.OrderOnly)
	if a.Tolerance != nil {
		identity = fmt.Append(identity, *a.Tolerance)
	}
	for _, s := range a.Stages {
		identity = fmt.Appendf(identity, "%q%q%v", s.Term, bridge.Poly(s.Weight).Identity(), s.Uncertainty)
	}
	return auditIdentity(identity)
}

func (a Audit) order(ctx context.Context) (accuracy Accuracy) {
	if judge := a.judge(ctx); judge != nil {
		return a.roundedOrder(ctx, judge)
	}
	if uncertainty := weights.Uncertainty(a.Stages); uncertainty > 0 && a.Tolerance == nil {
		accuracy.Digits = int(-math.Log10(uncertainty/float64(len(a.Stages))) + 0.5)
	}
	var numeric []words.Stage
	if a.OrderOnly && a.Tolerance == nil {
		numeric = words.Stages(a.Stages, a.Terms)
	}
	for degree := 1; degree <= a.highestDegree(); degree++ {
		if numeric != nil {
			accuracy.Norm = words.PlainFailure(numeric, len(a.Terms), degree)
		}
		if accuracy.Norm > 0 {
			return accuracy
		}
		conditions, tolerance, largest := a.failing(ctx, degree)
		accuracy.Tolerance = max(accuracy.Tolerance, tolerance)
		if conditions != nil {
			accuracy.Leading, accuracy.Norm = conditions, norm(conditions)
			return accuracy
		}
		accuracy.Order, accuracy.Residual = degree, max(accuracy.Residual, largest)
		if accuracy.Digits > 0 && largest > weights.Uncertainty(a.Stages) {
			accuracy.Digits = min(accuracy.Digits, int(-math.Log10(largest)))
		}
	}
	accuracy.AtLeast = true
	return accuracy
}

func (a Audit) roundedOrder(ctx context.Context, judge *digits.Judge) Accuracy {
	v, _ := a.verdict(ctx, judge)
	accuracy := Accuracy{Order: v.Order, AtLeast: v.AtLeast, TooFewDigits: v.TooFew, AtMost: v.AtMost, Digits: v.Digits, Tolerance: v.Tolerance}
	accuracy.Residual = judge.Residual(v.Order)
	if v.AtLeast || v.TooFew {
		return accuracy
	}
	if a.OrderOnly {
		for _, c := range judge.Conditions(v.Order + 1) {
			accuracy.Norm = math.Hypot(accuracy.Norm, cmplx.Abs(c.Residual))
		}
		return accuracy
	}
	// The degree is known to fail. Of its conditions, those that are plainly rounding are left out.
	a.Tolerance = new(0.0)
	conditions, _, _ := a.failing(ctx, v.Order+1)
	noise := min(slices.Max(judge.Reach(v, v.Order+1)), norm(conditions)/1000)
	accuracy.Leading = slices.DeleteFunc(conditions, func(c Condition) bool { return zero.Size(bridge.Poly(c.Residual)) <= noise })
	accuracy.Norm = norm(accuracy.Leading)
	return accuracy
}

func norm(conditions []Condition) (norm float64) {
	for _, c := range conditions {
		value, ok := zero.Complex(bridge.Poly(c.Residual))
		if !ok {
			return math.NaN()
		}
		norm = math.Hypot(norm, cmplx.Abs(value))
	}
	return norm
}

// Conditions returns, for each degree from 1 up to an order, the conditions that the
// scheme does not meet. Of those that hold parameters, it leaves out any that is a
// linear combination of earlier ones.
func (a Audit) Conditions(ctx context.Context, order int) (byDegree [][]Condition, err error) {
	defer ring.Begin().End(&err)
	a = a.prepared()
	var span ring.Span
	var known Accuracy
	if judge := a.judge(ctx); judge != nil {
		known = a.roundedOrder(ctx, judge)
	}
	for degree := 1; degree <= order; degree++ {
		var conditions []Condition
		if degree == known.Order+1 && known.Leading != nil {
			conditions = known.Leading
		} else if degree > max(known.Order, known.AtMost) {
			conditions, _, _ = a.failing(ctx, degree)
		}
		byDegree = append(byDegree, slices.DeleteFunc(conditions, func(c Condition) bool {
			if bridge.Poly(c.Residual).IsNumber() {
				return false
			}
			return span.Add(bridge.Poly(c.Residual))
		}))
	}
	return byDegree, nil
}

// Symmetric reports whether the stages read the same backwards, within their Uncertainty,
// so that the step −h undoes the step h. Backwards, h in a weight changes its sign.
func Symmetric(stages []scheme.Stage) bool {
	defer ring.Begin().End(nil)
	for i, s := range stages[:(len(stages)+1)/2] {
		mirror := stages[len(stages)-1-i]
		reflected := bridge.Poly(mirror.Weight)
		if reflected.DependsOn(step) {
			reflected = reflected.Substitute(map[*ring.Gen]ring.Poly{step: step.Poly().Neg()})
		}
		if commutator.Of(s.Term).Length()%2 == 0 {
			reflected = reflected.Neg()
		}
		difference := bridge.Poly(s.Weight).Sub(reflected)
		slack := 0.98 * (rounding.Loosened(s.Uncertainty) + rounding.Loosened(mirror.Uncertainty))
		if s.Term != mirror.Term || !zero.Proved(difference) && zero.Size(difference) >= slack {
			return false
		}
	}
	return true
}
