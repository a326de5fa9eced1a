package improve

import (
	"fmt"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
	"github.com/bchcalc/bchcalc/internal/symbolic/commutator"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// fitsWords reports whether the error of a degree can be expanded on so many terms.
func fitsWords(terms, degree int) bool {
	return math.Pow(float64(terms), float64(degree)) <= limit.ImprovedWords
}

func checkWords(terms, degree int) {
	if !fitsWords(terms, degree) {
		fault.Raisef("the error in h^%d of %d terms exceeds the limit of %d words; "+
			"start from a symmetric scheme with a name, ask for a lower order, or join terms",
			degree-1, terms, limit.ImprovedWords)
	}
}

// fitsLimits reports whether the processor for an order can be made too.
func fitsLimits(terms, order int) bool {
	return fitsWords(terms, order) && (order <= exactDegree+1 || len(conditions(terms, order-1)) <= limit.Conditions)
}

// conditions lists the Lyndon words through a degree. Their coefficients determine a product of exponentials.
func conditions(terms, degree int) (all []words.Word) {
	for length := 1; length <= degree; length++ {
		all = append(all, words.Lyndon(terms, length)...)
	}
	return all
}

// basis returns the Lyndon brackets of a degree, turned round as the paper writes them: [V,[V,K]], not [[K,V],V].
func basis(names []string, degree int) []string {
	var bracketing func(w words.Word, outer string) string
	bracketing = func(w words.Word, outer string) string {
		if len(w) == 1 {
			return names[w[0]]
		}
		cut := 1 // before the least proper suffix
		for i := range w {
			if i > 0 && w[i:] < w[cut:] {
				cut = i
			}
		}
		left, right := w[:cut], w[cut:]
		if len(left) > len(right) || len(w) == 2 && names[right[0]] == outer {
			left, right = right, left
		}
		first := bracketing(left, "")
		return commutator.Name(first, bracketing(right, first))
	}
	return list.Map(words.Lyndon(len(names), degree), func(w words.Word) string { return bracketing(w, "") })
}

// count returns how many of the terms in a bracket are picked.
func count(bracket string, pick func(term string) bool) int {
	terms := commutator.Of(bracket).Terms()
	return len(terms) - len(slices.DeleteFunc(terms, pick))
}

// coordinates turns a bracket into a vector. Brackets with equal vectors are equal.
type coordinates func(bracket string) vector

// inWords gives those of the free Lie algebra.
func inWords(names []string, degree int) coordinates {
	isLyndon := list.Set(words.Lyndon(len(names), degree))
	return func(bracket string) vector {
		v := vector{}
		for word, whole := range words.NewElement(bracket, names).Words {
			if isLyndon[word] && whole != 0 {
				v[word] = ring.Integer(int(whole))
			}
		}
		return v
	}
}

// onTerms gives the monomials of a bracket's value. Brackets are compared only if they hold each term equally
// often: any other relation depends on the sizes of the terms, and its coefficients can be huge.
func onTerms(values *values) coordinates {
	return func(bracket string) vector {
		v, content := vector{}, fmt.Sprint(slices.Sorted(slices.Values(commutator.Of(bracket).Terms())))
		for _, t := range values.of(bracket).Terms() {
			v[content+string(t.Mono)] = t.Coef
		}
		return v
	}
}
