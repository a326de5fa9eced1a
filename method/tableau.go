package method

import (
	"context"
	"fmt"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/improve"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/stability"
	"github.com/bchcalc/bchcalc/verify"
)

// Tableau is a Runge–Kutta method on the sum of a system's terms.
// It is the Rule of its stages, and knows more of itself.
type Tableau struct {
	Rule
	Tableau *rule.Tableau
	// System is nil for the method on x′ = F(x).
	System *bracket.System
}

// OfTableau returns a tableau on a system, which gets one dimension if it has none. The system may be nil.
func OfTableau(t *rule.Tableau, system *bracket.System, settings ...string) (_ Tableau, err error) {
	defer ring.Begin().End(&err)
	if system != nil && system.Space().Dim == 0 {
		system = fault.Must(system.With(bracket.Dim(1)))
	}
	return Tableau{Rule{fault.Must(t.On(system, settings...))}, t, system}, nil
}

// With implements Method.
func (t Tableau) With(dim int, settings ...string) (_ Method, err error) {
	defer ring.Begin().End(&err)
	if t.System != nil {
		other := fault.Must(OfTableau(t.Tableau, systemWith(t.System, dim, settings)))
		if order := t.Rule.Rule.ImprovedTo(); order > 0 {
			return Improve(context.Background(), other, improve.Options{Order: order})
		}
		return other, nil
	}
	t.Rule = fault.Must(t.Rule.With(dim, settings...)).(Rule)
	return t, nil
}

// isGeneral reports whether the tableau stands for itself, on every equation.
func (t Tableau) isGeneral() bool { return t.System == nil && t.Rule.Rule.Functions() != nil }

// Order implements Method. Without a system it is that on every equation, which may be below that in one dimension.
func (t Tableau) Order(ctx context.Context) (Order, error) {
	if !t.isGeneral() {
		return t.Rule.Order(ctx)
	}
	accuracy, err := t.Tableau.Order(ctx)
	return Order{accuracy.Order, accuracy.AtLeast || accuracy.TooFewDigits}, err
}

// Verify implements Method. Without a system the run is on one scalar equation, where the order may be higher
// than on systems, so it cannot confirm more than the conditions do.
func (t Tableau) Verify(ctx context.Context, opts verify.Options) (*verify.Report, error) {
	report, err := t.Rule.Verify(ctx, opts)
	if err != nil || t.System != nil {
		return report, err
	}
	accuracy, err := t.Tableau.Order(ctx)
	global := &report.Checks[0]
	isKnown := err == nil && !accuracy.AtLeast && !accuracy.TooFewDigits
	if isKnown && global.Status == verify.Pass && accuracy.Order < opts.ExpectOrder {
		global.Status = verify.Inconclusive
		global.Reason = fmt.Sprintf("this run has one coordinate; on systems the order is %d", accuracy.Order)
	}
	return report, err
}

// Linearise implements Method. Without a system it tests the method on x′ = −c·x.
func (t Tableau) Linearise(opts stability.Options) (*stability.Linear, error) {
	if !t.isGeneral() {
		return t.Rule.Linearise(opts)
	}
	return stability.OfTableau(t.Tableau, opts)
}

// defaults are those of a scheme on the same system, so that the two are tried on one problem.
func (t Tableau) defaults() (settings, functions []string) {
	if t.isGeneral() { // the gradient flow of the usual test potential, which exists for all times
		return []string{"F(x)=-x^3-x"}, []string{"F"}
	}
	if t.System == nil {
		return t.Rule.defaults()
	}
	return fault.Must(verify.Defaults(t.System, scheme.LieTrotter())), t.System.Functions()
}
