package engine

import (
	"context"
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/render"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Result is a series by powers of h. That of a graded job with rational weights stays in its residues, from which it
// can be printed, and becomes a polynomial only on request.
type Result struct {
	polys []func() ring.Poly
	// The others are set only while it stays in its residues.
	job      *job
	residues residues
}

// residues is what the lanes have found.
type residues struct {
	fields       []modular.Field
	denominators []*big.Int
	lanes        []series
	scalar       func(id int) ring.Mono
}

// OfPolys returns the result with these coefficients.
func OfPolys(polys []ring.Poly) *Result {
	return &Result{polys: list.Map(polys, func(p ring.Poly) func() ring.Poly { return func() ring.Poly { return p } })}
}

// Poly returns the coefficient of hⁿ. Unless the result is listed, it is valid only in the job that has made it.
func (r *Result) Poly(n int) ring.Poly { return r.polys[n]() }

// Polys returns all coefficients.
func (r *Result) Polys() []ring.Poly {
	return list.Map(r.polys, func(poly func() ring.Poly) ring.Poly { return poly() })
}

// IsListed reports whether the result stays in its residues.
func (r *Result) IsListed() bool { return r.job != nil }

// result returns the series in so many powers. Those beyond the job's order are zero.
func (j *job) result(found residues, powers int) *Result {
	j.graph.matrices = nil // their room goes to the terms
	if !j.isListed() {
		polys := make([]ring.Poly, powers)
		phase := work.Begin(j.ctx, "recovering the rationals", int(j.graph.monomials))
		for n := j.order; n >= 0; n -= j.stride {
			polys[n] = j.recover(found, n)
			for _, lane := range found.lanes {
				lane[n] = nil
			}
			phase.Add(j.graph.spaces[n].size)
		}
		return OfPolys(polys)
	}
	j.ctx = context.WithoutCancel(j.ctx) // it outlives its call
	r := &Result{job: j, residues: found}
	for n := range powers {
		r.polys = append(r.polys, func() ring.Poly {
			if r.vectors(n) == nil {
				return ring.Poly{}
			}
			return j.recover(found, n)
		})
	}
	return r
}

// isListed reports whether the result can stay in its residues.
func (j *job) isListed() bool {
	return j.graph.ranking != nil && j.hasRationalWeights()
}

func (j *job) hasRationalWeights() bool {
	return !slices.ContainsFunc(j.stages, func(s stage) bool { return !s.weight.Rational })
}

// vectors returns those of the lanes for a power, or nil if it is zero.
func (r *Result) vectors(n int) [][]uint64 {
	if n > r.job.order || n%r.job.stride != 0 {
		return nil
	}
	if all := byMonomial(r.residues.lanes, n); all != nil {
		return all[0]
	}
	return nil
}

// Letters returns those of a listed result.
func (r *Result) Letters() render.Letters {
	ranks := r.job.graph.ranking
	ranks.pin.Hold()
	ranks.trees.Hold()
	powers := make([]ring.Power, len(ranks.Powers))
	for i, f := range ranks.Powers {
		powers[i] = ring.Power{Rank: f.Letter, Exp: f.Exp}
	}
	return render.Letters{Gens: ranks.gens, Trees: ranks.trees, Powers: powers}
}
