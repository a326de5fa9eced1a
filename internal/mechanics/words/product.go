package words

import (
	"slices"

	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// Product holds the Taylor coefficients w^m/m! of the stages, in the order of the factors: the last stage first.
type Product struct {
	stages   []Stage
	precise  [][]dd.Complex
	rough    [][]complex128
	elements []*Element // the distinct ones
	element  []int      // that of each stage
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
	n, count, pieces := len(word), len(p.stages), p.pieces(word)
	// Row i holds the coefficient of each prefix in the first i factors.
	prefixes := make([]complex128, (count+1)*(n+1))
	prefixes[0] = 1
	for i, e := range p.element {
		before, after := prefixes[i*(n+1):][:n+1], prefixes[(i+1)*(n+1):][:n+1]
		copy(after, before)
		for _, c := range pieces[e] {
			after[c.end] += before[c.start] * complex(c.factor, 0) * p.rough[i][c.power]
		}
	}
	gradient, suffix := make([]complex128, count), make([]complex128, n+1)
	suffix[n] = 1
	for i, e := range slices.Backward(p.element) {
		prefix := prefixes[(i+1)*(n+1):]
		// Going by their ends upwards, pieces read each suffix before any changes it.
		for _, c := range slices.Backward(pieces[e]) {
			rest := complex(c.factor, 0) * suffix[c.end]
			if c.power == 1 {
				gradient[count-1-i] += prefix[c.start] * rest
			}
			suffix[c.start] += p.rough[i][c.power] * rest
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
