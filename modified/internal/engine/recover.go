package engine

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// recovery turns the residues of one power into fractions.
type recovery struct {
	*modular.Recovery
	fields []modular.Field
	scales []modular.Factor // which turn residues into those of numerators
}

func (j *job) recovery(found residues, n int) recovery {
	r, denominator := recovery{fields: found.fields}, found.denominators[n]
	for _, f := range found.fields {
		r.scales = append(r.scales, f.Factor(f.Int(denominator)))
	}
	if j.logarithm { // the lanes hold d/dh (hZ), so integrate
		denominator = new(big.Int).Mul(denominator, big.NewInt(int64(n+1)))
	}
	r.Recovery = modular.NewRecovery(found.fields, denominator)
	return r
}

// residuesOf returns those of the numerator of a row, in the room given.
func (r *recovery) residuesOf(room []uint64, vectors [][]uint64, row int) []uint64 {
	for i, f := range r.fields {
		room[i] = f.Mul(vectors[i][row], r.scales[i])
	}
	return room
}

func isZero(vectors [][]uint64, row int) bool {
	for _, v := range vectors {
		if v[row] != 0 {
			return false
		}
	}
	return true
}

// recover turns the lanes' residues of one power into a polynomial.
func (j *job) recover(found residues, n int) ring.Poly {
	var terms []ring.Term
	monomials, recovery := j.graph.spaces[n], j.recovery(found, n)
	if j.graph.ranking != nil {
		monomials = j.graph.ranking.monomials(j.ctx, n, monomials.size)
	}
	// The recurrence treats generators as free: relations between roots apply only now.
	// Radicals of the weights are reduced already, and no monomial without a root shares them.
	isNormal := true
	for id, vectors := range byMonomial(found.lanes, n) {
		if vectors == nil {
			continue
		}
		_, symbols := found.scalar(id).Split((*ring.Gen).IsAlgebraic)
		isNormal = isNormal && symbols == ""
		terms = j.appendTerms(terms, monomials, found.scalar(id), vectors, &recovery)
	}
	if isNormal && !monomials.hasRoot() {
		return ring.FromTerms(terms)
	}
	var sum ring.Builder
	for _, t := range terms {
		sum.AddTerm(t.Mono, t.Coef)
	}
	return sum.Poly()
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

// appendTerms appends a term for each row that is not zero, times a monomial of the weights.
// The rows are counted first, so that the cores can write side by side.
func (j *job) appendTerms(terms []ring.Term, s *space, scalar ring.Mono, vectors [][]uint64, r *recovery) []ring.Term {
	const chunk = 2048
	starts := []int{len(terms)} // of each chunk's terms
	for from := 0; from < s.size; from += chunk {
		end := starts[len(starts)-1]
		for row := from; row < min(s.size, from+chunk); row++ {
			if !isZero(vectors, row) {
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
		residues, fresh := make([]uint64, len(vectors)), terms[starts[from/chunk]:][:0]
		for row := from; row < to; row++ {
			if isZero(vectors, row) {
				continue
			}
			r.Recover(&q, r.residuesOf(residues, vectors, row))
			coef := arena.ReducedWords(q.Negative, q.Num, q.Den)
			fresh = append(fresh, ring.Term{Mono: s.mono(row).Times(scalar), Coef: coef})
		}
	})
	return terms
}
