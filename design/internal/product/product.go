package product

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/bchcalc/bchcalc/design/internal/tape"
	"github.com/bchcalc/bchcalc/internal/mechanics/words"
)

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

// longestFirst gives the steps a fixed order, so that they round alike in every run.
func longestFirst(numbers map[words.Word]int32) []words.Word {
	order := func(a, b words.Word) int { return cmp.Or(len(b)-len(a), strings.Compare(a, b)) }
	return slices.SortedFunc(maps.Keys(numbers), order)
}

func planKind(list []words.Word, makes Makes, prefixes, suffixes map[words.Word]int32) (k kindPlan) {
	numbers := map[monomial]int32{}
	// monomialOf numbers the monomial with which the factor holds a part, if it does.
	monomialOf := func(part words.Word) (at int32, isMade bool) {
		c, exponent := makes(part)
		if c == 0 {
			return 0, false
		}
		m := monomial{c, exponent}
		at = number(numbers, m)
		if int(at) == len(k.monomials) {
			k.monomials = append(k.monomials, m)
		}
		return at, true
	}
	for _, u := range longestFirst(prefixes) {
		for cut := range len(u) {
			if m, isMade := monomialOf(u[cut:]); isMade {
				k.forward = append(k.forward, step{prefixes[u], prefixes[u[:cut]], m})
			}
		}
	}
	for _, u := range longestFirst(suffixes) {
		for cut := 1; cut <= len(u); cut++ {
			if m, isMade := monomialOf(u[:cut]); isMade {
				k.backward = append(k.backward, step{suffixes[u], suffixes[u[cut:]], m})
			}
		}
	}
	for i, w := range list {
		for end := 1; end <= len(w); end++ {
			for start := range end {
				if m, isMade := monomialOf(w[start:end]); isMade {
					k.pieces = append(k.pieces, piece{int32(i), prefixes[w[:start]], suffixes[w[end:]], m})
				}
			}
		}
	}
	return k
}

// Record returns the coefficients of the words for factors of these kinds and weights, from the left,
// and their derivatives by each weight.
func (p *Plan) Record(
	r *tape.Recorder, kinds []int, weights []tape.Value,
) (values []tape.Value, derivatives [][]tape.Value) {
	monomials, slopes := make([][]tape.Value, len(kinds)), make([][]tape.Value, len(kinds))
	prefixes := [][]tape.Value{make([]tape.Value, p.prefixes)} // before each factor, and after the last
	prefixes[0][0] = tape.One
	for i, kind := range kinds {
		powers := []tape.Value{tape.One}
		for _, m := range p.kinds[kind].monomials {
			for len(powers) <= m.exponent {
				powers = append(powers, r.Mul(powers[len(powers)-1], weights[i]))
			}
			monomials[i] = append(monomials[i], r.Mul(r.Constant(complex(m.c, 0)), powers[m.exponent]))
			slopes[i] = append(slopes[i], r.Mul(r.Constant(complex(m.c*float64(m.exponent), 0)), powers[m.exponent-1]))
		}
		prefixes = append(prefixes, advance(r, prefixes[i], p.kinds[kind].forward, monomials[i]))
	}
	for _, at := range p.whole {
		values = append(values, prefixes[len(kinds)][at])
	}
	suffixes := make([]tape.Value, p.suffixes)
	suffixes[0], derivatives = tape.One, make([][]tape.Value, len(kinds))
	for i, kind := range slices.Backward(kinds) {
		sums := make([]tape.Value, len(p.whole))
		for _, piece := range p.kinds[kind].pieces {
			left := r.Mul(slopes[i][piece.monomial], prefixes[i][piece.prefix])
			sums[piece.word] = r.MulAdd(sums[piece.word], left, suffixes[piece.suffix])
		}
		derivatives[i] = sums
		suffixes = advance(r, suffixes, p.kinds[kind].backward, monomials[i])
	}
	return values, derivatives
}

func advance(r *tape.Recorder, before []tape.Value, steps []step, monomials []tape.Value) []tape.Value {
	after := slices.Clone(before)
	for _, s := range steps {
		after[s.to] = r.MulAdd(after[s.to], monomials[s.monomial], before[s.from])
	}
	return after
}
