package bch

import (
	"context"
	"maps"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/fault"
	"github.com/bchcalc/bchcalc/internal/lie"
	"github.com/bchcalc/bchcalc/internal/ring"
	"github.com/bchcalc/bchcalc/internal/rounding"
	"github.com/bchcalc/bchcalc/internal/zero"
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
	// Tolerance is the largest residual that would have counted as zero; 0 if all was exact.
	Tolerance float64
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
}

// prepared returns the audit with its terms in order, and weights that are quick to expand.
func (a Audit) prepared() Audit {
	if a.Tolerance != nil && (!(*a.Tolerance >= 0) || math.IsInf(*a.Tolerance, 0)) {
		fault.Raisef("the tolerance must be a number that is not negative")
	}
	a.Terms = slices.Concat(a.Terms, termsOf(a.Stages))
	slices.Sort(a.Terms)
	a.Terms = slices.Compact(a.Terms)
	a.Stages, _ = rounding.Shorten(a.Stages)
	a.Stages = rounding.MultiplyOut(a.Stages)
	return a
}

// highestDegree keeps the search for a failing condition within seconds.
func (a Audit) highestDegree() int {
	const mostWords = 600_000
	return max(2, int(math.Log(mostWords)/math.Log(float64(max(2, len(a.Terms))))))
}

// residuals returns one residual for each member of a degree.
func (a Audit) residuals(ctx context.Context, stages []scheme.Stage, degree int) (series *Series, residuals []ring.Poly) {
	series = logOn(a.Terms, stages).expand(ctx, degree, Lyndon, nil)
	first, end := series.table.Range(degree)
	series.table.Walk(first, end, func(_ lie.Element, c ring.Poly) {
		if degree == 1 {
			c = c.Sub(ring.Int(1))
		}
		residuals = append(residuals, c)
	})
	return series, residuals
}

// failing returns the conditions of a degree that are not met, and the tolerance applied to those that are.
func (a Audit) failing(ctx context.Context, degree int) (conditions []Condition, tolerance float64) {
	series, residuals := a.residuals(ctx, a.Stages, degree)
	// However few the digits, a residual near 1/n!, the size of a term of the exponential, is real.
	ceiling := 3e-3 / math.Gamma(float64(degree+1))
	sizes := make([]float64, len(residuals))
	for i, r := range residuals {
		sizes[i] = zero.Size(r)
	}
	switch doubtful := slices.ContainsFunc(sizes, func(size float64) bool { return size > 0 && size <= ceiling }); {
	case a.Tolerance != nil:
		tolerance = *a.Tolerance
	case doubtful && rounding.Uncertainty(a.Stages) > 0:
		tolerance = min(ceiling, rounding.Tolerance(a.Stages, residuals, func(moved []scheme.Stage) []ring.Poly {
			_, residuals := a.residuals(ctx, moved, degree)
			return residuals
		}))
	}
	first, _ := series.table.Range(degree)
	for i, r := range residuals {
		if (tolerance == 0 || sizes[i] > tolerance) && !zero.Proved(r) {
			conditions = append(conditions, Condition{series.Member(first + i), algebra.Expr(r)})
		}
	}
	return conditions, tolerance
}

// Order returns the order of accuracy, and the conditions that limit it.
func (a Audit) Order(ctx context.Context) (accuracy Accuracy, err error) {
	defer fault.Catch(&err)
	a = a.prepared()
	for degree := 1; degree <= a.highestDegree(); degree++ {
		conditions, tolerance := a.failing(ctx, degree)
		accuracy.Tolerance = max(accuracy.Tolerance, tolerance)
		if conditions != nil {
			accuracy.Leading, accuracy.Norm = conditions, norm(conditions)
			return accuracy, nil
		}
		accuracy.Order = degree
	}
	accuracy.AtLeast = true
	return accuracy, nil
}

func norm(conditions []Condition) (norm float64) {
	for _, c := range conditions {
		value, ok := zero.Complex(ring.Poly(c.Residual))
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
	defer fault.Catch(&err)
	a = a.prepared()
	var span ring.Span
	for degree := 1; degree <= order; degree++ {
		conditions, _ := a.failing(ctx, degree)
		byDegree = append(byDegree, slices.DeleteFunc(conditions, func(c Condition) bool {
			if ring.Poly(c.Residual).IsNumber() {
				return false
			}
			return span.Add(ring.Poly(c.Residual))
		}))
	}
	return byDegree, nil
}

// GeneralisedOrder returns (r1, r2, …) for two terms of which one is small: the error
// is O(ε h^r1 + ε² h^r2 + …). The list ends where it reaches the order itself, and is
// empty if some r exceeds the search.
func (a Audit) GeneralisedOrder(ctx context.Context, small string) (orders []int, err error) {
	defer fault.Catch(&err)
	if a = a.prepared(); len(a.Terms) != 2 || !slices.Contains(a.Terms, small) {
		fault.Raisef("a generalised order needs two terms, one of which is small")
	}
	const highest = 15
	lowest := map[int]int{} // the lowest degree that fails, by the power of ε
	for degree := 1; degree <= highest; degree++ {
		conditions, _ := a.failing(ctx, degree)
		for _, c := range conditions {
			power := 0
			for _, name := range strings.FieldsFunc(c.Bracket, func(r rune) bool { return r == '[' || r == ',' || r == ']' }) {
				if name == small {
					power++
				}
			}
			if lowest[max(1, power)] == 0 {
				lowest[max(1, power)] = degree
			}
		}
		if lowest[1] > 0 {
			break
		}
	}
	if lowest[1] == 0 {
		return nil, nil
	}
	// A term ε^j h^r hides any with more of both.
	order := slices.Min(slices.Collect(maps.Values(lowest))) - 1
	for power, r := 1, highest; r > order || power <= 2; power++ {
		if lowest[power] > 0 {
			r = min(r, lowest[power]-1)
		}
		orders = append(orders, r)
	}
	return orders, nil
}

// Symmetric reports whether the stages read the same backwards, within their Uncertainty.
func Symmetric(stages []scheme.Stage) bool {
	for i, s := range stages[:len(stages)/2] {
		mirror := stages[len(stages)-1-i]
		difference, slack := ring.Poly(s.Weight.Sub(mirror.Weight)), s.Uncertainty+mirror.Uncertainty
		if s.Term != mirror.Term || !zero.Proved(difference) && (slack == 0 || zero.Size(difference) > slack) {
			return false
		}
	}
	return true
}
