package product

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/bch/internal/words"
)

// Number is the type of the weights.
type Number interface{ float64 | complex128 }

// Makes returns the c and e with which a kind of factor holds a word; c is 0 if it does not.
type Makes func(word words.Word) (c float64, exponent int)

// Plan holds the index lists for some words and kinds of factors. It is immutable.
type Plan struct {
	kinds              []kindPlan
	prefixes, suffixes int
	whole              []int32 // the prefix that is each word
}

type kindPlan struct {
	monomials         []monomial
	forward, backward []step
	pieces            []piece
}

type monomial struct {
	c        float64
	exponent int
}

// step adds monomial·from to a longer prefix or suffix.
type step struct{ to, from, monomial int32 }

type piece struct{ word, prefix, suffix, monomial int32 }

// NewPlan prepares for the coefficients of these words.
func NewPlan(list []words.Word, kinds []Makes) *Plan {
	prefixes, suffixes := map[words.Word]int32{"": 0}, map[words.Word]int32{"": 0}
	for _, w := range list {
		for n := 1; n <= len(w); n++ {
			number(prefixes, w[:n])
			number(suffixes, w[len(w)-n:])
		}
	}
	p := &Plan{prefixes: len(prefixes), suffixes: len(suffixes)}
	for _, w := range list {
		p.whole = append(p.whole, prefixes[w])
	}
	for _, makes := range kinds {
		p.kinds = append(p.kinds, planKind(list, makes, prefixes, suffixes))
	}
	return p
}

func number[K comparable](numbers map[K]int32, key K) int32 {
	if _, ok := numbers[key]; !ok {
		numbers[key] = int32(len(numbers))
	}
	return numbers[key]
}

// longestFirst is the order in which an update in place reads only what it has not yet changed.
func longestFirst(numbers map[words.Word]int32) []words.Word {
	return slices.SortedFunc(maps.Keys(numbers), func(a, b words.Word) int { return cmp.Or(len(b)-len(a), strings.Compare(a, b)) })
}

func planKind(list []words.Word, makes Makes, prefixes, suffixes map[words.Word]int32) (k kindPlan) {
	numbers := map[monomial]int32{}
	ifMade := func(part words.Word, use func(monomial int32)) {
		if c, exponent := makes(part); c != 0 {
			m := monomial{c, exponent}
			if int(number(numbers, m)) == len(k.monomials) {
				k.monomials = append(k.monomials, m)
			}
			use(numbers[m])
		}
	}
	for _, u := range longestFirst(prefixes) {
		for cut := range len(u) {
			ifMade(u[cut:], func(m int32) { k.forward = append(k.forward, step{prefixes[u], prefixes[u[:cut]], m}) })
		}
	}
	for _, u := range longestFirst(suffixes) {
		for cut := 1; cut <= len(u); cut++ {
			ifMade(u[:cut], func(m int32) { k.backward = append(k.backward, step{suffixes[u], suffixes[u[cut:]], m}) })
		}
	}
	for i, w := range list {
		for end := 1; end <= len(w); end++ {
			for start := range end {
				ifMade(w[start:end], func(m int32) { k.pieces = append(k.pieces, piece{int32(i), prefixes[w[:start]], suffixes[w[end:]], m}) })
			}
		}
	}
	return k
}

// Evaluator holds the storage for one product. It is for one goroutine.
type Evaluator[T Number] struct {
	plan           *Plan
	kinds          []int // of the factors, from the left
	coefficients   [][]T // by kind: the c of each monomial
	history        []T   // the prefixes before each factor, and after the last
	suffix, powers []T
	values, slopes [][]T // by factor: its monomials and their derivatives
}

// Real converts a real number.
func Real[T Number](f float64) (t T) {
	switch p := any(&t).(type) {
	case *float64:
		*p = f
	case *complex128:
		*p = complex(f, 0)
	}
	return t
}

// NewEvaluator takes the kind of each factor.
func NewEvaluator[T Number](p *Plan, kinds []int) *Evaluator[T] {
	e := &Evaluator[T]{plan: p, kinds: kinds, history: make([]T, (len(kinds)+1)*p.prefixes), suffix: make([]T, p.suffixes)}
	highest := 0
	for _, k := range p.kinds {
		var coefficients []T
		for _, m := range k.monomials {
			coefficients = append(coefficients, Real[T](m.c), Real[T](m.c*float64(m.exponent)))
			highest = max(highest, m.exponent)
		}
		e.coefficients = append(e.coefficients, coefficients)
	}
	for _, kind := range kinds {
		count := len(p.kinds[kind].monomials)
		e.values, e.slopes = append(e.values, make([]T, count)), append(e.slopes, make([]T, count))
	}
	e.powers = make([]T, highest+1)
	e.history[0], e.powers[0] = 1, 1
	return e
}

// Values writes the coefficients of the words for these weights of the factors.
func (e *Evaluator[T]) Values(dst, weights []T) {
	size := e.plan.prefixes
	for i, kind := range e.kinds {
		k, values, slopes := &e.plan.kinds[kind], e.values[i], e.slopes[i]
		for n := 1; n < len(e.powers); n++ {
			e.powers[n] = e.powers[n-1] * weights[i]
		}
		for m, mono := range k.monomials {
			values[m] = e.coefficients[kind][2*m] * e.powers[mono.exponent]
			slopes[m] = e.coefficients[kind][2*m+1] * e.powers[mono.exponent-1]
		}
		prefix := e.history[(i+1)*size:][:size]
		copy(prefix, e.history[i*size:])
		advance(prefix, k.forward, values)
	}
	last := e.history[len(e.kinds)*size:]
	for w, at := range e.plan.whole {
		dst[w] = last[at]
	}
}

func advance[T Number](v []T, steps []step, monomials []T) {
	for _, s := range steps {
		v[s.to] += monomials[s.monomial] * v[s.from]
	}
}

// Derivatives passes on, for each factor, the derivatives of the words by its weight, at the
// weights of the last call of Values. It reuses the storage that it is given.
func (e *Evaluator[T]) Derivatives(storage []T, use func(factor int, derivatives []T)) {
	clear(e.suffix)
	e.suffix[0] = 1
	suffix := e.suffix
	for i, kind := range slices.Backward(e.kinds) {
		k, prefix, slopes := &e.plan.kinds[kind], e.history[i*e.plan.prefixes:], e.slopes[i]
		clear(storage)
		for _, p := range k.pieces {
			storage[p.word] += slopes[p.monomial] * prefix[p.prefix] * suffix[p.suffix]
		}
		use(i, storage)
		advance(suffix, k.backward, e.values[i])
	}
}
