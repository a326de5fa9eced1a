package words

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// Product holds the Taylor coefficients w^m/m! of the stages, in the order of the factors: the last stage first.
type Product struct {
	stages   []Stage
	precise  [][]dd.Complex
	rough    [][]complex128
	real     [][]float64 // the same, unless a weight is complex
	elements []*Element  // the distinct ones
	element  []int       // that of each stage
}

// NewProduct prepares for words of up to this length.
func NewProduct(stages []Stage, longest int) *Product {
	p := &Product{stages: slices.Clone(stages)}
	slices.Reverse(p.stages)
	for _, s := range p.stages {
		precise, rough := []dd.Complex{{Re: dd.Of(1)}}, []complex128{1}
		for m := 1; m <= longest; m++ {
			precise = append(precise, precise[m-1].Mul(s.Weight).Over(float64(m)))
			rough = append(rough, precise[m].Rough())
		}
		p.precise, p.rough = append(p.precise, precise), append(p.rough, rough)
		if !slices.Contains(p.elements, s.Element) {
			p.elements = append(p.elements, s.Element)
		}
		p.element = append(p.element, slices.Index(p.elements, s.Element))
	}
	if !slices.ContainsFunc(stages, func(s Stage) bool { return s.Weight.Im.Hi != 0 }) {
		for _, powers := range p.rough {
			p.real = append(p.real, list.Map(powers, func(c complex128) float64 { return real(c) }))
		}
	}
	return p
}

// Residual returns the coefficient of a word less 1/n!, computed with 31 digits.
func (p *Product) Residual(word Word) complex128 {
	exact := dd.Complex{Re: dd.Of(-1)}
	for n := 2; n <= len(word); n++ {
		exact = exact.Over(float64(n))
	}
	return p.Coefficient(word).Add(exact).Rough()
}

// Coefficient returns that of a word.
func (p *Product) Coefficient(word Word) dd.Complex {
	pieces := p.pieces(word)
	prefix := make([]dd.Complex, len(word)+1) // the coefficient of each prefix in the factors so far
	prefix[0].Re = dd.Of(1)
	for i, e := range p.element {
		for _, c := range pieces[e] {
			prefix[c.end] = prefix[c.end].Add(prefix[c.start].Mul(p.precise[i][c.power]).Times(c.factor))
		}
	}
	return prefix[len(word)]
}

// Gradient returns the derivatives of a word's coefficient by the weights, in the order of the stages.
//
// The derivative of exp(wX) is exp(wX)·X. So a stage contributes, for each place of its
// element in the word, the prefix up to and with the stage times the suffix after it.
func (p *Product) Gradient(word Word) []complex128 {
	if p.real == nil {
		return gradientOf(p, p.rough, word, func(factor float64) complex128 { return complex(factor, 0) })
	}
	gradient := gradientOf(p, p.real, word, func(factor float64) float64 { return factor })
	return list.Map(gradient, func(slope float64) complex128 { return complex(slope, 0) })
}

func gradientOf[T float64 | complex128](p *Product, powers [][]T, word Word, of func(float64) T) []T {
	n, count, pieces := len(word), len(p.stages), p.pieces(word)
	factors := list.Map(pieces, func(own []piece) []T { return list.Map(own, func(c piece) T { return of(c.factor) }) })
	// Row i holds the coefficient of each prefix in the first i factors.
	prefixes := make([]T, (count+1)*(n+1))
	prefixes[0] = 1
	for i, e := range p.element {
		before, after, power := prefixes[i*(n+1):][:n+1], prefixes[(i+1)*(n+1):][:n+1], powers[i]
		copy(after, before)
		for k, c := range pieces[e] {
			after[c.end] += before[c.start] * factors[e][k] * power[c.power]
		}
	}
	gradient, suffix := make([]T, count), make([]T, n+1)
	suffix[n] = 1
	for i := count - 1; i >= 0; i-- {
		e, prefix, power := p.element[i], prefixes[(i+1)*(n+1):], powers[i]
		// Going by their ends upwards, pieces read each suffix before any changes it.
		for k := len(pieces[e]) - 1; k >= 0; k-- {
			c := &pieces[e][k]
			rest := factors[e][k] * suffix[c.end]
			if c.power == 1 {
				gradient[count-1-i] += prefix[c.start] * rest
			}
			suffix[c.start] += power[c.power] * rest
		}
	}
	return gradient
}

// piece is a part of a word that a power of an element holds, with this factor.
type piece struct {
	start, end, power int
	factor            float64
}

// pieces lists those of a word for each element, by their ends downwards.
func (p *Product) pieces(word Word) [][]piece {
	pieces := make([][]piece, len(p.elements))
	for i, e := range p.elements {
		pieces[i] = make([]piece, 0, len(word))
		for end := len(word); end > 0; end-- {
			c := piece{start: end, end: end, factor: 1}
			for e.ending(word, c.start) != 0 {
				c = piece{c.start - e.Length, end, c.power + 1, c.factor * e.ending(word, c.start)}
				pieces[i] = append(pieces[i], c)
			}
		}
	}
	return pieces
}
