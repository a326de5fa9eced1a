package stability

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/contact"
	"github.com/bchcalc/bchcalc/internal/symbolic/matrix"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/rule"
)

// OfTableau linearises a Runge–Kutta method on x′ = −c·x. Its Analysis also holds the stability function.
func OfTableau(t *rule.Tableau, opts Options) (*Linear, error) {
	r, err := t.On(nil)
	if err != nil {
		return nil, err
	}
	l, err := OfRule(r, opts)
	if err != nil {
		return nil, err
	}
	l.tableau = t
	return l, nil
}

// Function is the stability function R of a tableau: on x′ = λx a step multiplies x by R(z), with z = λh.
type Function struct {
	// Numerator and Denominator are polynomials in z that are 1 at z = 0.
	Numerator, Denominator algebra.Expr
	// Imaginary says for which y the size of R(iy) is at most 1. Those are the stable values of ωh on an undamped
	// oscillator. It is nil if a parameter has no value.
	Imaginary *Limit
}

func (l *Linear) function(ctx context.Context) *Function {
	// With λ = 1 the step h stands for z.
	lambda := ring.Int(l.standIns[0].sign)
	growing := fault.Must(OfTableau(l.tableau, Options{Curvature: []algebra.Expr{bridge.Expr(lambda)}}))
	growing.pin.Hold()
	top, bottom := fractionOf(growing.factors[0].matrix[0][0].Substitute(l.values))
	z := ring.Symbol("z")
	if slices.Contains(l.parameters, z) {
		z = ring.Symbol("zeta")
	}
	inZ := map[*ring.Gen]ring.Poly{contact.Step: z.Poly()}
	f := &Function{Numerator: l.publish(top.Substitute(inZ)), Denominator: l.publish(bottom.Substitute(inZ))}
	if len(l.free([]ring.Poly{top, bottom})) == 0 {
		f.Imaginary = l.imaginaryLimit(ctx, top, bottom)
	}
	return f
}

// fractionOf brings a rational function of h over one denominator, which is 1 at h = 0.
func fractionOf(p ring.Poly) (top, bottom ring.Poly) {
	tops, bottom := matrix.Cleared(p)
	first := contact.AtZeroStep(bottom)
	return tops[0].Div(first), bottom.Div(first)
}

// imaginaryLimit is the limit of the step 1 − E(y)/|bottom(iy)|², with E = |bottom(iy)|² − |top(iy)|².
func (l *Linear) imaginaryLimit(ctx context.Context, top, bottom ring.Poly) *Limit {
	squared := func(p ring.Poly) ring.Poly {
		re, im := p.Substitute(map[*ring.Gen]ring.Poly{contact.Step: ring.Imaginary().Mul(contact.Step.Poly())}).Parts()
		return re.Pow(2).Add(im.Pow(2))
	}
	// Up to the order, R is the exponential, so what E has there comes of rounded entries.
	// Rough ones count as they stand: the θ-method with 0.499 is not the trapezoidal rule, and its oscillations grow.
	const fewestDigits = 7
	var accuracy rule.Accuracy
	if len(l.values) == 0 {
		accuracy = fault.Must(l.tableau.Order(ctx))
	}
	if accuracy.Digits < fewestDigits {
		accuracy.Order = 0
	}
	var gap ring.Poly
	for _, t := range squared(bottom).Sub(squared(top)).Terms() {
		if t.Mono.Exponent(contact.Step) > accuracy.Order {
			gap = gap.Add(t.Poly())
		}
	}
	size := ring.Int(1).Sub(gap.Div(squared(bottom)))
	turning := &Linear{names: l.names, curvature: l.curvature, factors: []factor{{matrix: matrix.Matrix{{size}}}}}
	return new(fault.Must(turning.sealed().Limit(ctx)))
}
