package bch

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/exact/digits"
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

// order tries one degree after the other until a condition fails.
func (a Audit) order(ctx context.Context) (accuracy Accuracy) {
	if judge := a.judge(ctx); judge != nil {
		return a.roundedOrder(ctx, judge)
	}
	if uncertainty := weights.Uncertainty(a.Stages); uncertainty > 0 && a.Tolerance == nil {
		accuracy.Digits = int(-math.Log10(uncertainty/float64(len(a.Stages))) + 0.5)
	}
	// Where only the order is wanted, a sample of words can show a failure without the whole expansion.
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

// roundedOrder is order for weights whose digits a judge must weigh.
func (a Audit) roundedOrder(ctx context.Context, judge *digits.Judge) Accuracy {
	v, _ := a.verdict(ctx, judge)
	accuracy := Accuracy{
		Order:        v.Order,
		AtLeast:      v.AtLeast,
		TooFewDigits: v.TooFew,
		AtMost:       v.AtMost,
		Digits:       v.Digits,
		Tolerance:    v.Tolerance,
		Residual:     judge.Residual(v.Order),
	}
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
	const gap = 1000 // a residual within this factor of the norm is always listed
	noise := min(slices.Max(judge.Reach(v, v.Order+1)), norm(conditions)/gap)
	isNoise := func(c Condition) bool { return zero.Size(bridge.Poly(c.Residual)) <= noise }
	accuracy.Leading = slices.DeleteFunc(conditions, isNoise)
	accuracy.Norm = norm(accuracy.Leading)
	return accuracy
}

// norm returns the Euclidean norm of the residuals, or NaN if one is no number.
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
