package lie

import (
	"context"
	"math/big"
	"runtime"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/exact/scalars"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// WordCoefficient returns the coefficient of one word in e, without expanding any other.
func WordCoefficient(ctx context.Context, e *Expr, word []int) ring.Poly {
	v := &evaluation[ring.Poly]{suffixes{word}, ctx, newWeights(e, len(word)), func() {}}
	return v.times(e, v.unit(0), len(word))[len(word)]
}

// evaluate returns the parts of the requested series.
func evaluate[P any](v *evaluation[P], r Request) []P {
	series := v.times(r.Expr, v.unit(0), r.Degree)
	if r.Zassenhaus != nil {
		series = v.zassenhaus(series)
		v.addSeries(series, v.times(r.Zassenhaus, v.unit(0), 1), nil, 1)
	}
	return series
}

// denseWords holds the numerators of all words, by field and by degree.
type denseWords [][]scalars.Block

// denseExtents bounds the words of each degree, by evaluating the expression on norms. It also counts the flows.
func (x *expansion) denseExtents() []extent {
	both := x.Expr
	if x.Zassenhaus != nil {
		both = Sum(x.Expr, x.Zassenhaus)
	}
	x.weights = newWeights(both, x.Degree)

	countFlow := func() { x.flows++ }
	extents := evaluate(&evaluation[extent]{majorant{x.productGrowth()}, x.ctx, x.weights, countFlow}, x.Request)
	for n, e := range extents {
		if e.denominator == nil {
			extents[n] = extent{modular.Nothing, big.NewInt(1)}
		}
		if e.norm.Times(modular.BoundOfInt(extents[n].denominator)) > limit.NumberBits {
			fault.Raisef("the coefficients may exceed the limit of %d bits", limit.NumberBits)
		}
	}
	return extents
}

// denseWords evaluates the expression modulo each prime, and clears the denominators that the extents give.
func (x *expansion) denseWords(extents []extent) denseWords {
	const manyWords = 100_000 // from here on a lane yields after each flow, so that the lanes advance evenly
	words := make(denseWords, len(x.fields))
	budget := &scalars.Budget{Context: x.ctx, Job: x.job}
	phase := work.Begin(x.ctx, "expanding in words", len(x.fields)*x.flows)
	work.Evenly(x.ctx, len(x.fields), func(i int) {
		lane := scalars.NewLane(x.fields[i], budget)
		defer lane.Close()
		tick := func() {
			phase.Add(1)
			if x.power[x.Degree] > manyWords {
				runtime.Gosched()
			}
		}
		residues := dense{lane, x.alphabet, x.weights.basis}
		words[i] = evaluate(&evaluation[scalars.Block]{residues, x.ctx, x.weights, tick}, x.Request)
		for n, block := range words[i] {
			for _, v := range block {
				lane.Scale(v, v, lane.Factor(lane.Int(extents[n].denominator)))
			}
		}
	})
	return words
}

// monomials lists the monomials of the weights that have a word other than zero in a degree.
func (w denseWords) monomials(degree int) (ids []int) {
	for id := range w[0][degree] {
		if slices.ContainsFunc(w, func(lane []scalars.Block) bool {
			return slices.ContainsFunc(lane[degree][id], func(v uint64) bool { return v != 0 })
		}) {
			ids = append(ids, id)
		}
	}
	return ids
}

// requireLie applies Dynkin's criterion: a homogeneous part of degree n is a Lie
// element just if bracketing its words from the right multiplies it by n.
func (x *expansion) requireLie(words denseWords) {
	work.Each(x.ctx, len(x.fields), func(_, i int) {
		for n, block := range words[i] {
			for _, v := range block {
				if v != nil && !x.meetsDynkin(x.fields[i], v, n) {
					fault.Raisef("the expression is not a Lie element: "+
						"its part of degree %d is no combination of commutators", n)
				}
			}
		}
	})
}

// meetsDynkin brackets the words of degree n from the innermost pair outwards, and compares them with n·v.
// Each step turns the ending a·w into a·w − w·a, for a letter a.
func (a alphabet) meetsDynkin(f modular.Field, v []uint64, n int) bool {
	bracketed, scratch := slices.Clone(v), make([]uint64, len(v))
	for length := 2; length <= n; length++ {
		rest := int(a.power[length-1])
		for group := range slices.Chunk(bracketed, rest*a.letters) { // the words that differ only in their ending
			copy(scratch, group)
			for at, c := range scratch[:len(group)] {
				rotated := at%rest*a.letters + at/rest
				group[rotated] = f.Sub(group[rotated], c)
			}
		}
	}
	f.Scale(scratch, v, f.Factor(uint64(n)))
	return slices.Equal(bracketed, scratch)
}

// Zassenhaus prepares the factors of e = exp(a1·A1)⋯exp(ak·Ak)·exp(C_2)·exp(C_3)⋯, or of
// exp(e) for a Lie element e. It returns the fields Expr and Zassenhaus of a Request.
func Zassenhaus(e *Expr, letters int) (rest, linear *Expr) {
	if e.isLie() {
		e = Exp(e)
	}
	if !e.isGroupLike() {
		fault.Raisef("Zassenhaus factors need a product of exponentials of Lie elements, such as exp(A+B)")
	}
	factors, terms := []*Expr{e}, []*Expr{}
	for l := range letters {
		term := Scaled(WordCoefficient(context.Background(), e, []int{l}), Letter(l))
		inverse := Exp(Scaled(ring.Int(-1), term))
		factors, terms = slices.Insert(factors, 0, inverse), append(terms, term)
	}
	return Product(factors...), Sum(terms...)
}

// RequireLie raises an error unless e is a Lie element through a degree.
func RequireLie(ctx context.Context, e *Expr, letters, degree int) {
	if !e.isLie() {
		Expand(ctx, Request{Expr: e, Letters: letters, Degree: degree, Basis: Words})
	}
}

// productGrowth is needed only by Zassenhaus factors, which multiply whole series.
func (x *expansion) productGrowth() scalars.Growth {
	if x.Zassenhaus == nil {
		return scalars.Growth{}
	}
	return x.weights.basis.AllowProducts()
}
