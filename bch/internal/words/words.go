package words

import (
	"context"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Word is a sequence of letters, numbered from 0.
type Word = string

// Lyndon returns the Lyndon words of a length in lexicographic order, by Duval's algorithm.
func Lyndon(letters, length int) (list []Word) {
	for w := []byte{0}; len(w) > 0; {
		if len(w) == length {
			list = append(list, Word(w))
		}
		for period := len(w); len(w) < length; {
			w = append(w, w[len(w)-period])
		}
		for len(w) > 0 && int(w[len(w)-1]) == letters-1 {
			w = w[:len(w)-1]
		}
		if len(w) > 0 {
			w[len(w)-1]++
		}
	}
	return list
}

// Element is a letter or a nested commutator, multiplied out.
type Element struct {
	Length int
	Words  map[Word]float64
	letter byte // if Length is 1
}

// NewElement returns the element that the name of a stage spells on these terms.
func NewElement(name string, terms []string) *Element {
	letter := func(term string) *Element {
		l := byte(slices.Index(terms, term))
		return &Element{Length: 1, Words: map[Word]float64{Word([]byte{l}): 1}, letter: l}
	}
	return commutator.Fold(commutator.Of(name), letter, func(a, b *Element) *Element {
		e := &Element{Length: a.Length + b.Length, Words: map[Word]float64{}}
		for u, x := range a.Words {
			for v, y := range b.Words {
				e.Words[u+v] += x * y
				e.Words[v+u] -= x * y
			}
		}
		return e
	})
}

// ending returns the coefficient of the piece of the word that ends at end.
func (e *Element) ending(word Word, end int) float64 {
	switch {
	case end < e.Length:
		return 0
	case e.Length > 1:
		return e.Words[word[end-e.Length:end]]
	case word[end-1] == e.letter:
		return 1
	}
	return 0
}

// Stage is exp(Weight·Element).
type Stage struct {
	Term    string
	Element *Element
	Weight  dd.Complex
	// Uncertainty is how far the weight may be from the true one.
	Uncertainty float64
}

// Stages converts stages whose weights are numbers. It returns nil if one is not.
func Stages(stages []scheme.Stage, terms []string) []Stage {
	elements, converted := map[string]*Element{}, make([]Stage, len(stages))
	for i, s := range stages {
		re, im := bridge.Poly(s.Weight).Parts()
		x, isNumber := zero.Approximate(re)
		y, isNumberToo := zero.Approximate(im)
		if !isNumber || !isNumberToo {
			return nil
		}
		if elements[s.Term] == nil {
			elements[s.Term] = NewElement(s.Term, terms)
		}
		converted[i] = Stage{s.Term, elements[s.Term], dd.Complex{Re: dd.FromRat(x), Im: dd.FromRat(y)}, s.Uncertainty}
	}
	return converted
}

// Product holds the Taylor coefficients w^m/m! of the stages, in the order of the factors: the last stage first.
type Product struct {
	stages  []Stage
	precise [][]dd.Complex
	rough   [][]complex128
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
	}
	return p
}

// Residual returns the coefficient of a word less 1/n!, computed with 31 digits.
func (p *Product) Residual(word Word) complex128 {
	prefix := make([]dd.Complex, len(word)+1) // the coefficient of each prefix in the factors so far
	prefix[0].Re = dd.Of(1)
	for i, s := range p.stages {
		for end := len(word); end > 0; end-- {
			factor := 1.0
			for m, at := 1, end; ; m++ {
				factor *= s.Element.ending(word, at)
				if factor == 0 {
					break
				}
				at -= s.Element.Length
				prefix[end] = prefix[end].Add(prefix[at].Mul(p.precise[i][m]).Times(factor))
			}
		}
	}
	exact := dd.Complex{Re: dd.Of(-1)}
	for n := 2; n <= len(word); n++ {
		exact = exact.Over(float64(n))
	}
	return prefix[len(word)].Add(exact).Rough()
}

// Gradient returns the derivatives of a word's coefficient by the weights, in the order of the stages.
//
// The derivative of exp(wX) is exp(wX)·X. So a stage contributes, for each place of its
// element in the word, the prefix up to and with the stage times the suffix after it.
func (p *Product) Gradient(word Word) []complex128 {
	n, count := len(word), len(p.stages)
	prefixes := make([]complex128, (count+1)*(n+1))
	prefixes[0] = 1
	for i, s := range p.stages {
		before, after := prefixes[i*(n+1):][:n+1], prefixes[(i+1)*(n+1):][:n+1]
		copy(after, before)
		p.pieces(word, i, s.Element, func(start, end int, c complex128) { after[end] += before[start] * c })
	}
	gradient, suffix := make([]complex128, count), make([]complex128, n+1)
	suffix[n] = 1
	previous := make([]complex128, n+1)
	for i, s := range slices.Backward(p.stages) {
		prefix := prefixes[(i+1)*(n+1):]
		for end := 1; end <= n; end++ {
			if c := s.Element.ending(word, end); c != 0 {
				gradient[count-1-i] += prefix[end-s.Element.Length] * complex(c, 0) * suffix[end]
			}
		}
		copy(previous, suffix)
		p.pieces(word, i, s.Element, func(start, end int, c complex128) { suffix[start] += c * previous[end] })
	}
	return gradient
}

// pieces visits each piece of the word that factor i can make, with its coefficient there.
func (p *Product) pieces(word Word, i int, e *Element, visit func(start, end int, c complex128)) {
	for end := 1; end <= len(word); end++ {
		factor := 1.0
		for m, at := 1, end; ; m++ {
			factor *= e.ending(word, at)
			if factor == 0 {
				break
			}
			at -= e.Length
			visit(at, end, complex(factor, 0)*p.rough[i][m])
		}
	}
}

// Condition is the residual of a word, with its derivatives by the weights.
type Condition struct {
	Word     Word
	Residual complex128
	Gradient []complex128
}

// Conditions evaluates the words, all of one length, on all cores.
func Conditions(ctx context.Context, stages []Stage, list []Word) []Condition {
	conditions := make([]Condition, len(list))
	if len(list) == 0 {
		return nil
	}
	product := NewProduct(stages, len(list[0]))
	work.Chunks(ctx, len(list), 16, func(_, from, to int) {
		for i := from; i < to; i++ {
			conditions[i] = Condition{list[i], product.Residual(list[i]), product.Gradient(list[i])}
		}
	})
	return conditions
}
