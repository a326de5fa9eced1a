package bch

import (
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/internal/lie"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Processor is a change of coordinates that raises the order of a scheme.
type Processor struct {
	// Order is the effective order: that of exp(P)·step·exp(−P).
	Order int
	// Terms are the brackets of P with their coefficients, by degree. One of n terms carries hⁿ.
	Terms []ProcessorTerm
}

// ProcessorTerm is a member of the Lyndon basis with its coefficient.
type ProcessorTerm struct {
	Bracket     string
	Coefficient algebra.Expr
}

// mostProcessorWords bounds the words of a degree in which a processor is sought.
const mostProcessorWords = 750

// With rounded weights, sizes are measured against the noise that the rounding leaves.
const (
	clearError   = 1000 // a leading error must be this many times the noise to be worth removing
	removedError = 10   // what a processor leaves may be this many times the noise
)

// Processor returns the processor that raises the order most, given the result of Order.
// It returns nil if none raises it, or if the digits of the weights cannot tell.
func (a Audit) Processor(ctx context.Context, accuracy Accuracy) (_ *Processor, err error) {
	defer ring.Begin().End(&err)
	a = a.prepared()
	noise := 0.0
	if accuracy.Digits > 0 {
		noise = max(accuracy.Tolerance, math.Pow10(1-accuracy.Digits))
	}
	if accuracy.Order == 0 || !(accuracy.Norm > clearError*noise) || holdsStep(a.Stages) || len(a.Terms) < 2 {
		return nil, nil
	}
	result, generator := &Processor{Order: accuracy.Order}, lie.Scalar(ring.Poly{})
	for degree := accuracy.Order + 1; math.Pow(float64(len(a.Terms)), float64(degree)) <= mostProcessorWords; degree++ {
		// The new part of P changes this degree by a bracket with H alone, and no lower degree.
		inverse := lie.Exp(lie.Scaled(ring.Int(-1), generator))
		processed := lie.Product(lie.Exp(generator), productOn(a.Terms, a.Stages), inverse)
		part, ok := a.remove(ctx, a.coordinates(ctx, lie.Log(processed), degree), degree, noise)
		if !ok {
			break
		}
		result.Order, result.Terms = degree, append(result.Terms, part...)
		generator = a.element(result.Terms)
	}
	if result.Order == accuracy.Order {
		return nil, nil
	}
	return result, nil
}

// coordinates returns one degree of a Lie element, by the brackets of the Lyndon basis.
func (a Audit) coordinates(ctx context.Context, e *lie.Expr, degree int) map[string]ring.Poly {
	series := (&Expression{expr: e, generators: a.Terms}).expand(ctx, degree, Lyndon, nil)
	coordinates := map[string]ring.Poly{}
	for term := range series.Terms(degree) {
		coordinates[series.Member(term.Index)] = bridge.Poly(term.Coefficient)
	}
	return coordinates
}

// element returns the sum of the terms as a Lie element.
func (a Audit) element(terms []ProcessorTerm) *lie.Expr {
	parts := []*lie.Expr{lie.Scalar(ring.Poly{})}
	for _, t := range terms {
		parts = append(parts, lie.Scaled(bridge.Poly(t.Coefficient), elementOn(a.Terms, t.Bracket)))
	}
	return lie.Sum(parts...)
}

// remove solves [H,P] = residuals for P, where H is the sum of the terms A, B, ….
//
// For a member w of the basis, [A,w] is a member too. So P can be read off from the
// residuals of that form, once [B,P] is taken from them. That has fewer letters A, so
// each round settles the members with one A less.
func (a Audit) remove(
	ctx context.Context, residuals map[string]ring.Poly, degree int, noise float64,
) (terms []ProcessorTerm, ok bool) {
	letters := make([]*lie.Expr, len(a.Terms))
	for i := range letters {
		letters[i] = lie.Letter(i)
	}
	images := map[string]map[string]ring.Poly{} // [H,w] for each member w
	coefficients, left := map[string]ring.Poly{}, residuals
	for range degree {
		for bracket, residual := range left {
			if inner, ok := strings.CutPrefix(bracket, "["+a.Terms[0]+","); ok {
				inner = strings.TrimSuffix(inner, "]")
				coefficients[inner] = coefficients[inner].Add(residual)
			}
		}
		terms = nil
		for _, bracket := range slices.Sorted(maps.Keys(coefficients)) {
			if zero.Size(coefficients[bracket]) > noise {
				terms = append(terms, ProcessorTerm{bracket, bridge.Expr(coefficients[bracket])})
			}
		}
		left = maps.Clone(residuals)
		for _, t := range terms {
			if images[t.Bracket] == nil {
				image := lie.Commutator(lie.Sum(letters...), elementOn(a.Terms, t.Bracket))
				images[t.Bracket] = a.coordinates(ctx, image, degree)
			}
			for bracket, c := range images[t.Bracket] {
				left[bracket] = left[bracket].Sub(c.Mul(bridge.Poly(t.Coefficient)))
			}
		}
	}
	for _, residual := range left {
		if !zero.Proved(residual) && (noise == 0 || zero.Size(residual) > removedError*noise) {
			return nil, false
		}
	}
	return terms, true
}
