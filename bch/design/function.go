package design

import (
	"slices"

	"github.com/bchcalc/bchcalc/bch/design/internal/product"
	"github.com/bchcalc/bchcalc/bch/design/internal/search"
	"github.com/bchcalc/bchcalc/bch/internal/words"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// leastPositive is how small a weight may be that must stay positive.
const leastPositive = 1e-4

// numericWeight is a polynomial in the unknowns.
type numericWeight[T product.Number] []numericTerm[T]

type numericTerm[T product.Number] struct {
	coefficient T
	powers      []power
}

type power struct{ unknown, exponent int }

func fromComplex[T product.Number](z complex128) (t T) {
	if p, ok := any(&t).(*complex128); ok {
		*p = z
		return t
	}
	return product.Real[T](real(z))
}

func newNumericWeight[T product.Number](p ring.Poly, unknowns []*ring.Gen) (w numericWeight[T]) {
	for _, t := range p.Sorted() {
		varying, constant := t.Mono.Split(func(g *ring.Gen) bool { return g.Kind == ring.KindSymbol })
		c, _ := zero.Complex(ring.Term{Mono: constant, Coef: t.Coef}.Poly())
		term := numericTerm[T]{coefficient: fromComplex[T](c)}
		for _, f := range varying.Sorted() {
			term.powers = append(term.powers, power{slices.Index(unknowns, f.ID.Gen()), int(f.Exp)})
		}
		w = append(w, term)
	}
	return w
}

func (w numericWeight[T]) at(x []T) (sum T) {
	for _, t := range w {
		value := t.coefficient
		for _, p := range t.powers {
			for range p.exponent {
				value *= x[p.unknown]
			}
			for range -p.exponent {
				value /= x[p.unknown]
			}
		}
		sum += value
	}
	return sum
}

// varying is a weight with its derivatives.
type varying[T product.Number] struct {
	value    numericWeight[T]
	unknowns []int
	slopes   []numericWeight[T]
}

func newVarying[T product.Number](p ring.Poly, unknowns []*ring.Gen) varying[T] {
	v := varying[T]{value: newNumericWeight[T](p, unknowns)}
	for u, g := range unknowns {
		if p.DependsOn(g) {
			v.unknowns, v.slopes = append(v.unknowns, u), append(v.slopes, newNumericWeight[T](p.Diff(g), unknowns))
		}
	}
	return v
}

// evaluator computes the rows of a model, which are analytic in the unknowns. It is for one goroutine.
type evaluator[T product.Number] struct {
	product   *product.Evaluator[T]
	logarithm *product.Logarithm[T] // or nil
	weights   []varying[T]
	rows      [][]numericEntry[T]
	targets   []T

	factors, values, storage, mapped []T
	columns                          [][]T // by unknown: the derivatives of the words of the product
}

type numericEntry[T product.Number] struct {
	index int
	value T
}

func newEvaluator[T product.Number](m *model, plan *product.Plan, listed []words.Word, unknowns []*ring.Gen) *evaluator[T] {
	e := &evaluator[T]{
		product: product.NewEvaluator[T](plan, m.factors), factors: make([]T, len(m.factors)),
		values: make([]T, len(listed)), storage: make([]T, len(listed)), mapped: make([]T, len(m.list)),
	}
	if m.ofLogarithm {
		e.logarithm = product.NewLogarithm[T](m.list, listed)
	}
	for _, w := range m.weights {
		e.weights = append(e.weights, newVarying[T](w, unknowns))
	}
	for _, row := range slices.Concat(m.equations, m.errors) {
		var entries []numericEntry[T]
		for _, en := range row {
			entries = append(entries, numericEntry[T]{en.index, product.Real[T](en.value)})
		}
		e.rows = append(e.rows, entries)
	}
	for _, target := range m.targets {
		e.targets = append(e.targets, product.Real[T](target))
	}
	for range unknowns {
		e.columns = append(e.columns, make([]T, len(listed)))
	}
	return e
}

// evaluate writes the rows and, unless it is nil, their Jacobian, whose columns lie stride apart.
func (e *evaluator[T]) evaluate(x, rows, jacobian []T, stride int) {
	for i, w := range e.weights {
		e.factors[i] = w.value.at(x)
	}
	e.product.Values(e.values, e.factors)
	if e.logarithm != nil {
		e.logarithm.Values(e.mapped, e.values, jacobian != nil)
	} else {
		copy(e.mapped, e.values)
	}
	for i, target := range e.targets {
		e.mapped[i] -= target
	}
	e.combine(rows, e.mapped)
	if jacobian == nil {
		return
	}

	for _, column := range e.columns {
		clear(column)
	}
	e.product.Derivatives(e.storage, func(factor int, derivatives []T) {
		w := &e.weights[factor]
		for k, u := range w.unknowns {
			slope, column := w.slopes[k].at(x), e.columns[u][:len(derivatives)]
			for i, d := range derivatives {
				column[i] += slope * d
			}
		}
	})
	for u, column := range e.columns {
		if e.logarithm != nil {
			e.logarithm.Push(e.mapped, column)
			column = e.mapped
		}
		e.combine(jacobian[u*stride:], column)
	}
}

func (e *evaluator[T]) combine(dst, values []T) {
	for i, row := range e.rows {
		var sum T
		for _, en := range row {
			sum += en.value * values[en.index]
		}
		dst[i] = sum
	}
}

// problem puts a model to the search. A complex unknown or row is two real ones. The first
// equations are for the weights that must be positive, and are zero while they are.
func (j *job) problem(f *family, m *model) *search.Problem {
	listed := m.list
	if m.ofLogarithm {
		listed = product.Subwords(m.list)
	}
	plan, parts := product.NewPlan(listed, m.kinds), j.parts()
	var positive []varying[complex128]
	for _, s := range f.stages {
		if slices.Contains(j.Positive, s.Term) {
			positive = append(positive, newVarying[complex128](bridge.Poly(s.Weight), f.unknowns))
		}
	}
	p := &search.Problem{Equations: len(positive) + parts*len(m.equations), Errors: parts * len(m.errors), Period: parts * f.period}
	for u, centre := range f.centres {
		spread := 0.22
		if isProcessor := u >= len(f.unknowns)-len(f.processor); isProcessor {
			spread = 0.01
		}
		p.Centre, p.Spread = append(p.Centre, centre), append(p.Spread, spread)
		if j.Complex {
			p.Centre, p.Spread = append(p.Centre, 0), append(p.Spread, spread/2)
		}
	}
	height := p.Equations + p.Errors
	newRest := realFunction
	if j.Complex {
		newRest = complexFunction
	}
	p.NewFunction = func() search.Function {
		bounds := boundsFunction(positive, parts, height)
		rest := newRest(m, plan, listed, f.unknowns, height)
		return func(x, residual, jacobian []float64) {
			bounds(x, residual, jacobian)
			if jacobian != nil {
				jacobian = jacobian[len(positive):]
			}
			rest(x, residual[len(positive):], jacobian)
		}
	}
	return p
}

// parts is the number of reals in a weight.
func (j *job) parts() int {
	if j.Complex {
		return 2
	}
	return 1
}

func realFunction(m *model, plan *product.Plan, listed []words.Word, unknowns []*ring.Gen, height int) search.Function {
	e := newEvaluator[float64](m, plan, listed, unknowns)
	return func(x, residual, jacobian []float64) { e.evaluate(x, residual, jacobian, height) }
}

func complexFunction(m *model, plan *product.Plan, listed []words.Word, unknowns []*ring.Gen, height int) search.Function {
	e := newEvaluator[complex128](m, plan, listed, unknowns)
	count := len(e.rows)
	z, rows, slopes := make([]complex128, len(unknowns)), make([]complex128, count), make([]complex128, count*len(unknowns))
	return func(x, residual, jacobian []float64) {
		z = asComplex(z[:0], x, 2)
		if jacobian == nil {
			e.evaluate(z, rows, nil, count)
		} else {
			e.evaluate(z, rows, slopes, count)
			for at, slope := range slopes {
				byReal := jacobian[2*(at/count)*height+2*(at%count):]
				byImaginary := byReal[height:]
				byReal[0], byReal[1] = real(slope), imag(slope)
				byImaginary[0], byImaginary[1] = -imag(slope), real(slope)
			}
		}
		for i, row := range rows {
			residual[2*i], residual[2*i+1] = real(row), imag(row)
		}
	}
}

func asComplex(z []complex128, x []float64, parts int) []complex128 {
	for at := 0; at < len(x); at += parts {
		if parts == 2 {
			z = append(z, complex(x[at], x[at+1]))
		} else {
			z = append(z, complex(x[at], 0))
		}
	}
	return z
}

// boundsFunction gives what the real part of each weight lacks to being positive.
func boundsFunction(weights []varying[complex128], parts, height int) search.Function {
	var z []complex128
	return func(x, residual, jacobian []float64) {
		if len(weights) == 0 {
			return
		}
		z = asComplex(z[:0], x, parts)
		for at := 0; at < len(jacobian); at += height {
			clear(jacobian[at:][:len(weights)])
		}
		for i, w := range weights {
			residual[i] = min(0, real(w.value.at(z))-leastPositive)
			if jacobian == nil || residual[i] == 0 {
				continue
			}
			for k, u := range w.unknowns {
				slope := w.slopes[k].at(z)
				jacobian[parts*u*height+i] = real(slope)
				if parts == 2 {
					jacobian[(2*u+1)*height+i] = -imag(slope)
				}
			}
		}
	}
}
