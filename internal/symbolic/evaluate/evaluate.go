package evaluate

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Arithmetic is a kind of number, together with a value for each generator. It must not change its operands.
type Arithmetic[T any] interface {
	Zero() T
	One() T
	Add(a, b T) T
	// AddMultiple returns sum + c·x.
	AddMultiple(sum T, c ring.Rat, x T) T
	// TimesPower returns x·g^exp. The exponent is not 0.
	TimesPower(x T, g *ring.Gen, exp int) T
}

// Evaluator evaluates polynomials in one arithmetic. It is for one goroutine.
type Evaluator[T any] struct {
	arithmetic Arithmetic[T]
	radicals   map[ring.Mono]T // products of radicals, as a few come again and again
}

// In returns an evaluator.
func In[T any](arithmetic Arithmetic[T]) *Evaluator[T] {
	return &Evaluator[T]{arithmetic: arithmetic}
}

// Sum returns the sum of the terms. The rounding follows their order, and is otherwise the same in every run.
func (e *Evaluator[T]) Sum(terms []ring.Term) T {
	sum, one := e.arithmetic.Zero(), e.arithmetic.One()
	for _, t := range terms {
		sum = e.arithmetic.AddMultiple(sum, t.Coef, e.times(one, t.Mono))
	}
	return sum
}

// SumOverField is Sum for an arithmetic whose products cost more than a look into a map.
// It first joins the terms that differ in their radicals alone, of which a number field has many.
// So x²y + 3·√2·x²y is taken as (1 + 3·√2)·x²y, and x²y is formed once.
func (e *Evaluator[T]) SumOverField(terms []ring.Term) T {
	if !slices.ContainsFunc(terms, hasRadical) {
		return e.Sum(terms)
	}
	var monomials []ring.Mono // in the order in which they appear
	coefficients := map[ring.Mono]T{}
	for _, t := range terms {
		radicals, rest := t.Mono.Split((*ring.Gen).IsAlgebraic)
		coefficient, isKnown := coefficients[rest]
		if !isKnown {
			coefficient = e.arithmetic.Zero()
			monomials = append(monomials, rest)
		}
		coefficients[rest] = e.arithmetic.AddMultiple(coefficient, t.Coef, e.productOf(radicals))
	}
	sum := e.arithmetic.Zero()
	for _, m := range monomials {
		sum = e.arithmetic.Add(sum, e.times(coefficients[m], m))
	}
	return sum
}

func hasRadical(t ring.Term) bool {
	if !t.Mono.HasRoot() {
		return false
	}
	for g := range t.Mono.All() {
		if g.IsAlgebraic() {
			return true
		}
	}
	return false
}

func (e *Evaluator[T]) productOf(radicals ring.Mono) T {
	if product, isKnown := e.radicals[radicals]; isKnown {
		return product
	}
	product := e.times(e.arithmetic.One(), radicals)
	if e.radicals == nil {
		e.radicals = map[ring.Mono]T{}
	}
	e.radicals[radicals] = product
	return product
}

// times returns x·m. It takes the factors as they print, since their stored order depends on earlier jobs.
func (e *Evaluator[T]) times(x T, m ring.Mono) T {
	type power struct {
		base *ring.Gen
		exp  int
	}
	const usualFactors = 8 // so many need no allocation
	powers := make([]power, 0, usualFactors)
	for g, exp := range m.All() {
		powers = append(powers, power{g, exp})
	}
	slices.SortFunc(powers, func(a, b power) int { return ring.CompareGens(a.base, b.base) })
	for _, p := range powers {
		x = e.arithmetic.TimesPower(x, p.base, p.exp)
	}
	return x
}
