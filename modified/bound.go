package modified

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/bch"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/mechanics/structure"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Bound says that one step on operators differs from exp(−ihH) by at most Constant·|h|^Power in the
// spectral norm. With rounded weights it holds for the true ones, up to their rounding.
type Bound struct {
	Constant float64
	Power    int
}

// Steps returns a number of steps that is enough to reach a time within a tolerance.
func (b Bound) Steps(time, tolerance float64) float64 {
	time = math.Abs(time)
	return max(1, math.Ceil(time*math.Pow(b.Constant*time/tolerance, 1/float64(b.Power-1))))
}

// Size returns the sum of the absolute coefficients of the Pauli strings in h^k, which
// bounds its norm. It is NaN unless the terms are operators and the coefficients numbers.
func (s *Series) Size(k int) float64 {
	defer ring.Begin().End(nil)
	s.splitting.Structure.Hold()
	if pauli, ok := s.splitting.Structure.(structure.Operators); ok {
		return size(pauli, bridge.Poly(s.hamiltonian[k]))
	}
	return math.NaN()
}

func size(pauli structure.Operators, p ring.Poly) float64 {
	var sizes []float64
	isPlain := !slices.ContainsFunc(p.Terms(), func(t ring.Term) bool { return pauli.Scalar(t.Mono) != "" })
	if isPlain {
		for _, t := range p.Terms() {
			sizes = append(sizes, math.Abs(t.Coef.Float()))
		}
	} else if slices.ContainsFunc(ring.AllGens(p), func(g *ring.Gen) bool {
		_, isLetter := structure.LetterNamed(g.Name)
		return !isLetter && !g.Poly().IsNumber()
	}) {
		return math.NaN()
	} else {
		for _, part := range pauli.Parts(p) {
			sizes = append(sizes, zero.Size(part.Value))
		}
	}
	slices.Sort(sizes) // so that every run rounds alike
	total := 0.0
	for _, s := range sizes {
		total += s
	}
	return total
}

// ErrorBound returns the commutator bound of Childs, Su, Tran, Wiebe and Zhu (2021), in the
// explicit form that Schubert and Mendl (2023) give for any order. The terms must be
// operators with numbers for couplings, and the weights real numbers.
func (s *Series) ErrorBound(ctx context.Context) (_ Bound, err error) {
	defer ring.Begin().End(&err)
	const mostWords, rounding = 20_000, 1e-9
	s.pin.Hold()
	sp := s.splitting
	sp.Structure.Hold()
	pauli, ok := sp.Structure.(structure.Operators)
	switch {
	case !ok:
		fault.Raisef("the bound is for operators")
	case sp.HoldsStep():
		fault.Raisef("the bound does not cover commutator stages, nor h in a term or a weight")
	case slices.ContainsFunc(sp.Terms, func(term ring.Poly) bool { return math.IsNaN(size(pauli, term)) }):
		fault.Raisef("the bound needs numbers for the couplings")
	}
	var stages []weighted
	for _, stage := range sp.Stages {
		value, ok := zero.Complex(bridge.Poly(stage.Weight))
		if !ok || imag(value) != 0 {
			fault.Raisef("the bound needs real numbers for the weights")
		}
		stages = append(stages, weighted{sp.Index(stage), real(value)})
	}
	accuracy := fault.Must(bch.Audit{Stages: sp.Stages, Terms: sp.Names}.Order(ctx))
	switch {
	case accuracy.Order == 0:
		fault.Raisef("the weights of a term do not sum to one")
	case len(firstBrackets(sp)) == 0:
		return Bound{0, 2}, nil
	case accuracy.Order == 2 && isStrang(stages, len(sp.Terms)):
		return Bound{strangConstant(ctx, pauli, sp.Terms, stages) * (1 + rounding), 3}, nil
	case math.Pow(float64(len(sp.Terms)), float64(accuracy.Order+1)) > mostWords:
		fault.Raisef("the bound would take more than the limit of %d commutators", mostWords)
	}
	total, weights := 0.0, commutatorWeights(stages, len(sp.Terms), accuracy.Order)
	nested := nestedBrackets(ctx, sp)
	for _, word := range slices.Sorted(maps.Keys(weights)) {
		total += weights[word] * size(pauli, nested(word))
	}
	return Bound{total / float64(accuracy.Order+1) * (1 + rounding), accuracy.Order + 1}, nil
}

// isStrang reports whether the stages are half steps around one whole step.
func isStrang(stages []weighted, terms int) bool {
	if len(stages) != 2*terms-1 || stages[terms-1].weight != 1 {
		return false
	}
	for i, s := range stages[:terms-1] {
		if s.weight != 0.5 || s != stages[len(stages)-1-i] {
			return false
		}
	}
	return true
}

// strangConstant is Proposition 10 of Childs et al., which beats the general form from three terms on:
// each term A adds ‖[B,[B,A]]‖/12 + ‖[A,[A,B]]‖/24, where B is the sum of the terms inside it.
func strangConstant(ctx context.Context, pauli structure.Operators, terms []ring.Poly, stages []weighted) (total float64) {
	middle := len(stages) / 2
	inside := terms[stages[middle].term]
	for _, s := range slices.Backward(stages[:middle]) {
		fault.Check(ctx.Err())
		term := terms[s.term]
		first := pauli.Bracket(term, inside)
		total += size(pauli, pauli.Bracket(inside, first))/12 + size(pauli, pauli.Bracket(term, first))/24
		inside = inside.Add(term)
	}
	return total
}

// nestedBrackets evaluates words, whose runes number the terms from the innermost. It wants them in order, and keeps only the last.
func nestedBrackets(ctx context.Context, sp *splitting.Splitting) func(word string) ring.Poly {
	var last []rune
	var values []ring.Poly
	return func(word string) ring.Poly {
		letters, shared := []rune(word), 0
		for shared < len(last) && last[shared] == letters[shared] {
			shared++
		}
		last, values = letters, values[:shared]
		for i := shared; i < len(letters); i++ {
			fault.Check(ctx.Err())
			value := sp.Terms[letters[i]]
			if i > 0 {
				value = sp.Structure.Bracket(value, values[i-1])
			}
			values = append(values, value)
		}
		return values[len(letters)-1]
	}
}

type weighted struct {
	term   int
	weight float64
}

// commutatorWeights returns the factor of each commutator of order + 1 terms in the bound, times order + 1.
//
// The step's generator is a sum over the stages j of the earlier stages' sum B, conjugated by stage j
// and by all from there to the middle one. Taylor's remainder of each has the terms
// Π (|a|·ad)^q/q! B with Σq = order, in which stage j acts at least once.
func commutatorWeights(stages []weighted, terms, order int) map[string]float64 {
	middle := (len(stages) + 1) / 2
	before := make([][]float64, len(stages)+1)
	before[0] = make([]float64, terms)
	for j, s := range stages {
		before[j+1] = slices.Clone(before[j])
		before[j+1][s.term] += s.weight
	}
	total := map[string]float64{}
	for _, side := range []struct{ first, end, step int }{{0, middle, 1}, {len(stages) - 1, middle - 1, -1}} {
		words := map[string]float64{}
		for j := side.first; j != side.end; j += side.step {
			s, grown := stages[j], maps.Clone(words)
			extend := func(word string, factor float64) {
				for q, length := 1, len([]rune(word)); length+q <= order+1; q++ {
					word, factor = word+string(rune(s.term)), factor*math.Abs(s.weight)/float64(q)
					grown[word] += factor
				}
			}
			for _, word := range slices.Sorted(maps.Keys(words)) {
				extend(word, words[word])
			}
			for term, sum := range before[j] {
				if term != s.term && sum != 0 {
					extend(string(rune(term)), math.Abs(sum))
				}
			}
			words = grown
		}
		for word, factor := range words {
			if len([]rune(word)) == order+1 {
				total[word] += factor
			}
		}
	}
	return total
}
