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

func (x *expansion) denseExtents() []extent {
	both := x.Expr
	if x.Zassenhaus != nil {
		both = Sum(x.Expr, x.Zassenhaus)
	}
	x.weights = newWeights(both, x.Degree)

	extents := evaluate(&evaluation[extent]{majorant{x.productGrowth()}, x.ctx, x.weights, func() { x.flows++ }}, x.Request)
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

func (x *expansion) denseWords(extents []extent) denseWords {
	words := make(denseWords, len(x.fields))
	budget := &scalars.Budget{Context: x.ctx, Job: x.job}
	phase := work.Begin(x.ctx, "expanding in words", len(x.fields)*x.flows)
	work.Evenly(x.ctx, len(x.fields), func(i int) {
		lane := scalars.NewLane(x.fields[i], budget)
		defer lane.Close()
		words[i] = evaluate(&evaluation[scalars.Block]{dense{lane, x.alphabet, x.weights.basis}, x.ctx, x.weights, func() {
			phase.Add(1)
			if x.power[x.Degree] > 100_000 {
				runtime.Gosched()
			}
		}}, x.Request)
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
		f := x.fields[i]
		for n, block := range words[i] {
			for _, v := range block {
				if v == nil {
					continue
				}
				bracketed, scratch := slices.Clone(v), make([]uint64, len(v))
				for length := 2; length <= n; length++ {
					rest := int(x.power[length-1])
					for start := 0; start < len(v); start += rest * x.letters {
						group := bracketed[start : start+rest*x.letters]
						for at, c := range scratch[:copy(scratch, group)] {
							rotated := at%rest*x.letters + at/rest
							group[rotated] = f.Sub(group[rotated], c)
						}
					}
				}
				f.Scale(scratch, v, f.Factor(uint64(n)))
				if !slices.Equal(bracketed, scratch) {
					fault.Raisef("the expression is not a Lie element: its part of degree %d is no combination of commutators", n)
				}
			}
		}
	})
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
		factors, terms = append([]*Expr{Exp(Scaled(ring.Int(-1), term))}, factors...), append(terms, term)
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
