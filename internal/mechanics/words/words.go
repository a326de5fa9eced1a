package words

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/exact/digits"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
)

// Word is a sequence of letters, numbered from 0.
type Word = string

// Lyndon returns the Lyndon words of a length in lexicographic order, by Duval's algorithm.
func Lyndon(letters, length int) (list []Word) {
	for w := []byte{0}; len(w) > 0; {
		if len(w) == length {
			list = append(list, Word(w))
		}
		// The next word: repeat this one, strip the trailing last letters, and raise the letter before them.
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

// Polynomial is a combination of words.
type Polynomial map[Word]float64

// Commutator returns pq − qp.
func (p Polynomial) Commutator(q Polynomial) Polynomial {
	result := Polynomial{}
	for u, a := range p {
		for v, b := range q {
			result[u+v] += a * b
			result[v+u] -= a * b
		}
	}
	return result
}

// Element is a letter or a nested commutator, multiplied out.
type Element struct {
	Length int
	Words  Polynomial
	letter byte // if Length is 1
}

// NewElement returns the element that the name of a stage spells on these terms.
func NewElement(name string, terms []string) *Element {
	letter := func(term string) *Element {
		l := byte(slices.Index(terms, term))
		return &Element{Length: 1, Words: Polynomial{Word([]byte{l}): 1}, letter: l}
	}
	return commutator.Fold(commutator.Of(name), letter, func(a, b *Element) *Element {
		return &Element{Length: a.Length + b.Length, Words: a.Words.Commutator(b.Words)}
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
		weight, isNumber := digits.ValueOf(bridge.Poly(s.Weight))
		if !isNumber {
			return nil
		}
		if elements[s.Term] == nil {
			elements[s.Term] = NewElement(s.Term, terms)
		}
		converted[i] = Stage{s.Term, elements[s.Term], weight, s.Uncertainty}
	}
	return converted
}

// Nesting returns the terms in the order of their first stages, without the commutators.
func Nesting(stages []Stage) (terms []string) {
	for _, s := range stages {
		if !slices.Contains(terms, s.Term) && !commutator.Is(s.Term) {
			terms = append(terms, s.Term)
		}
	}
	return terms
}

// Conditions evaluates the words, all of one length, on all cores.
func Conditions(ctx context.Context, stages []Stage, list []Word) []digits.Condition {
	conditions := make([]digits.Condition, len(list))
	if len(list) == 0 {
		return nil
	}
	product := NewProduct(stages, len(list[0]))
	const chunk = 16
	work.Chunks(ctx, len(list), chunk, func(_, from, to int) {
		for i := from; i < to; i++ {
			conditions[i] = digits.Condition{Residual: product.Residual(list[i]), Gradient: product.Gradient(list[i])}
		}
	})
	return conditions
}

// PlainFailure returns the size of a residual of a degree that neither the arithmetic nor the
// uncertainty of the weights can explain, or 0 if a sample of the words shows none.
func PlainFailure(stages []Stage, letters, degree int) float64 {
	const (
		sample     = 32    // words
		arithmetic = 1e-28 // the relative error of double-double, with room for long sums
		margin     = 1e3
	)
	total, uncertainty := 0.0, 0.0
	for _, s := range stages {
		size := 0.0
		for _, c := range s.Element.Words {
			size += math.Abs(c)
		}
		total, uncertainty = total+size*cmplx.Abs(s.Weight.Rough()), uncertainty+size*s.Uncertainty
	}
	// No coefficient of the product, nor its derivative by a weight, exceeds the start of the series of e^total.
	bound, term := 1.0, 1.0
	for k := 1; k <= degree; k++ {
		term *= total / float64(k)
		bound += term
	}
	explained := margin * (arithmetic + uncertainty) * bound
	list, product, largest := Lyndon(letters, degree), NewProduct(stages, degree), 0.0
	for i := 0; i < len(list); i += len(list)/sample + 1 {
		largest = max(largest, cmplx.Abs(product.Residual(list[i])))
	}
	if !(largest > explained) { // or either is NaN
		return 0
	}
	return largest
}
