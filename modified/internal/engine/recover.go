package engine

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// recover turns the lanes' residues into polynomials.
func (j *job) recover(
	fields []modular.Field, denominators []*big.Int, lanes []series, scalar func(id int) ring.Mono,
) []ring.Poly {
	j.graph.matrices = nil // their room goes to the terms
	phase := work.Begin(j.ctx, "recovering the rationals", int(j.graph.monomials))
	polys := make([]ring.Poly, j.order+1)
	for n := j.order; n >= 0; n -= j.stride {
		scales := make([]modular.Factor, len(fields))
		for i, f := range fields {
			scales[i] = f.Factor(f.Int(denominators[n]))
		}
		denominator := denominators[n]
		if j.logarithm { // the lanes hold d/dh (hZ), so integrate
			denominator = new(big.Int).Mul(denominator, big.NewInt(int64(n+1)))
		}
		recovery := modular.NewRecovery(fields, denominator)

		var terms []ring.Term
		// The recurrence treats generators as free: relations between roots apply only now.
		// Radicals of the weights are reduced already, and no monomial without a root shares them.
		isNormal := true
		for id, vectors := range byMonomial(lanes, n) {
			if vectors == nil {
				continue
			}
			_, symbols := scalar(id).Split((*ring.Gen).IsAlgebraic)
			isNormal = isNormal && symbols == ""
			terms = j.appendTerms(terms, j.graph.spaces[n], scalar(id), vectors, scales, fields, recovery)
		}
		for i := range lanes {
			lanes[i][n] = nil
		}
		if isNormal && !j.graph.spaces[n].hasRoot() {
			polys[n] = ring.FromTerms(terms)
		} else {
			var sum ring.Builder
			for _, t := range terms {
				sum.AddTerm(t.Mono, t.Coef)
			}
			polys[n] = sum.Poly()
		}
		phase.Add(j.graph.spaces[n].size)
	}
	return polys
}

// byMonomial returns, for each monomial of the weights, the lanes' vectors of one power, or nil if none has one.
// Lanes can differ in that, as a correction may vanish modulo one prime alone.
func byMonomial(lanes []series, power int) (all [][][]uint64) {
	for i, lane := range lanes {
		for id, v := range lane[power] {
			if id == len(all) {
				all = append(all, nil)
			}
			if v != nil && all[id] == nil {
				all[id] = slices.Repeat([][]uint64{make([]uint64, len(v))}, len(lanes))
			}
			if v != nil {
				all[id][i] = v
			}
		}
	}
	return all
}

// appendTerms appends a term for each row that is not zero, times a monomial of the weights. The scales turn
// residues into those of numerators. The rows are counted first, so that the cores can write side by side.
func (j *job) appendTerms(
	terms []ring.Term, s *space, scalar ring.Mono, vectors [][]uint64,
	scales []modular.Factor, fields []modular.Field, recovery *modular.Recovery,
) []ring.Term {
	const chunk = 2048
	isZero := func(row int) bool {
		for _, v := range vectors {
			if v[row] != 0 {
				return false
			}
		}
		return true
	}
	starts := []int{len(terms)} // of each chunk's terms
	for from := 0; from < s.size; from += chunk {
		end := starts[len(starts)-1]
		for row := from; row < min(s.size, from+chunk); row++ {
			if !isZero(row) {
				end++
			}
		}
		starts = append(starts, end)
	}
	total := starts[len(starts)-1]
	terms = slices.Grow(terms, total-len(terms))[:total]
	work.Chunks(j.ctx, s.size, chunk, func(_, from, to int) {
		var q modular.Fraction
		var arena ring.Arena
		residues, fresh := make([]uint64, len(fields)), terms[starts[from/chunk]:][:0]
		for row := from; row < to; row++ {
			if isZero(row) {
				continue
			}
			for i, f := range fields {
				residues[i] = f.Mul(vectors[i][row], scales[i])
			}
			recovery.Recover(&q, residues)
			coef := arena.ReducedWords(q.Negative, q.Num, q.Den)
			fresh = append(fresh, ring.Term{Mono: s.mono(row).Times(scalar), Coef: coef})
		}
	})
	return terms
}
