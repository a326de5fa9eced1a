package lie

import (
	"context"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/exact/scalars"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// parts is the arithmetic of homogeneous parts of type P, whose zero value is zero.
// One evaluation serves three of them: residues of all words, a bound on those,
// and the exact coefficients of the suffixes of one word.
type parts[P any] interface {
	// add adds weight/divisor · letter^count · src to dst, a part of this degree. A nil weight is 1.
	add(dst *P, degree int, src P, prefix run, weight *scalars.Weight, divisor int)
	// multiply adds a·b/divisor to dst.
	multiply(dst *P, a P, aDegree int, b P, bDegree, divisor int)
	one() P
	release(*P)
}

// run is a letter, repeated.
type run struct{ letter, count int }

// weights holds the multipliers of an expression: for each scalar, itself; for each
// exp(a·letter), a^j/j! from j = 1.
type weights struct {
	basis *scalars.Basis
	of    map[*Expr][]*scalars.Weight
}

func newWeights(e *Expr, degree int) *weights {
	polys, all := map[*Expr][]ring.Poly{}, []ring.Poly{ring.Int(1)}
	taylor := map[string][]ring.Poly{} // a composition repeats its weights
	e.walk(func(e *Expr) {
		if a, _, ok := e.flow(); ok {
			key := a.Identity()
			for term := ring.Int(1); len(taylor[key]) < degree; {
				term = term.Mul(a).Over(len(taylor[key]) + 1)
				taylor[key], all = append(taylor[key], term), append(all, term)
			}
			polys[e] = taylor[key]
		} else if e.kind == kindScalar || e.kind == kindScaled {
			polys[e], all = []ring.Poly{e.scalar}, append(all, e.scalar)
		}
	}, map[*Expr]bool{})
	w := &weights{scalars.NewBasis(all), map[*Expr][]*scalars.Weight{}}
	for e, list := range polys {
		for _, p := range list {
			w.of[e] = append(w.of[e], w.basis.Weight(p))
		}
	}
	return w
}

// evaluation multiplies series from the left. A series is a slice of parts by degree.
type evaluation[P any] struct {
	parts[P]
	ctx     context.Context
	weights *weights
	tick    func()
}

// unit returns the series 1, with room through the cut.
func (v *evaluation[P]) unit(cut int) []P {
	r := make([]P, cut+1)
	r[0] = v.one()
	return r
}

// addSeries adds weight/divisor · src to dst, as far as both reach.
func (v *evaluation[P]) addSeries(dst, src []P, weight *scalars.Weight, divisor int) {
	for n := range min(len(dst), len(src)) {
		v.add(&dst[n], n, src[n], run{}, weight, divisor)
	}
}

func (v *evaluation[P]) copied(r []P, cut int) []P {
	c := make([]P, cut+1)
	v.addSeries(c, r, nil, 1)
	return c
}

// drop releases the storage of a series.
func (v *evaluation[P]) drop(r []P) {
	for n := range r {
		v.release(&r[n])
	}
}

// times returns e·r through the cut. It uses r up; parts that r lacks are zero.
func (v *evaluation[P]) times(e *Expr, r []P, cut int) []P {
	fault.Check(v.ctx.Err())
	if _, letter, ok := e.flow(); ok {
		return v.flow(v.weights.of[e], letter, r, cut)
	}
	if e.kind == kindProduct && e.lowest <= cut {
		// The factors still to come raise the degree by at least left, so this one can be cut that much lower.
		left := e.lowest
		for i := len(e.args) - 1; i >= 0; i-- {
			left -= e.args[i].lowest
			r = v.times(e.args[i], r, cut-left)
		}
		return r
	}
	defer v.drop(r)
	result := make([]P, max(0, cut+1))
	add := func(part []P, weight *scalars.Weight, divisor int) {
		v.addSeries(result, part, weight, divisor)
		v.drop(part)
	}
	switch {
	case e.lowest > cut: // nothing is left below the cut
	case e.kind == kindLetter:
		for n := range min(cut, len(r)) {
			v.add(&result[n+1], n+1, r[n], run{e.letter, 1}, nil, 1)
		}
	case e.kind == kindScalar:
		v.addSeries(result, r, v.weights.of[e][0], 1)
	case e.kind == kindScaled:
		add(v.times(e.args[0], v.copied(r, cut), cut), v.weights.of[e][0], 1)
	case e.kind == kindSum:
		for _, arg := range e.args {
			add(v.times(arg, v.copied(r, cut), cut), nil, 1)
		}
	case e.kind == kindCommutator:
		for i, sign := range []int{1, -1} {
			a, b := e.args[i], e.args[1-i]
			add(v.times(a, v.times(b, v.copied(r, cut), cut-a.lowest), cut), nil, sign)
		}
	case e.kind == kindExp:
		return v.exp(e.args[0], r, cut)
	case e.kind == kindLog:
		return v.log(e.args[0], r, cut)
	default:
		panic("lie: a series of no known kind")
	}
	return result
}

// flow multiplies by exp(a·letter) in place, from the top degree down.
func (v *evaluation[P]) flow(taylor []*scalars.Weight, letter int, r []P, cut int) []P {
	if len(r) > cut+1 {
		v.drop(r[cut+1:])
	}
	r = append(r, make([]P, max(0, cut+1-len(r)))...)[:cut+1]
	for n := cut; n > 0; n-- {
		for j := 1; j <= n; j++ {
			v.add(&r[n], n, r[n-j], run{letter, j}, taylor[j-1], 1)
		}
	}
	v.tick()
	return r
}

// exp is Horner's rule r + x(r + x(r + …)/2). As x raises the degree, each inner bracket is cut lower.
func (v *evaluation[P]) exp(x *Expr, r []P, cut int) []P {
	step := max(1, x.lowest)
	inner := v.copied(r, cut%step)
	for k := cut / step; k > 0; k-- {
		moved := v.times(x, inner, cut-(k-1)*step)
		inner = v.copied(r, cut-(k-1)*step)
		v.addSeries(inner, moved, nil, k)
		v.drop(moved)
	}
	return inner
}

// log is Horner's rule (P−1)(r − (P−1)(r/2 − …)), with the signs moved into the fractions.
func (v *evaluation[P]) log(p *Expr, r []P, cut int) []P {
	var inner []P
	for k := cut; k > 0; k-- {
		reach := cut - k + 1
		inner = append(inner, make([]P, reach-len(inner))...)
		divisor := k // log P = Σ (−1)^(k+1) (P−1)^k / k
		if k%2 == 0 {
			divisor = -k
		}
		v.addSeries(inner, r, nil, divisor)
		inner = v.minusOne(p, inner, reach)
	}
	return inner
}

// canceller is an arithmetic that cannot subtract, and so forms (p − 1)·r in a way of its own.
type canceller[P any] interface {
	withoutCancellation(timesP func([]P) []P, r []P) []P
}

// minusOne returns (p − 1)·r, and uses r up.
func (v *evaluation[P]) minusOne(p *Expr, r []P, cut int) []P {
	if exact, ok := v.parts.(canceller[P]); ok {
		return exact.withoutCancellation(func(r []P) []P { return v.times(p, r, cut) }, r)
	}
	moved := v.times(p, v.copied(r, cut), cut)
	v.addSeries(moved, r, nil, -1)
	v.drop(r)
	return moved
}

// zassenhaus returns Σ C_n, where r = Π exp(C_n) from n = 2 and C_n has degree n.
// C_n is the lowest part of what is left, and is divided out of the parts above it.
func (v *evaluation[P]) zassenhaus(r []P) []P {
	cut := len(r) - 1
	factors := make([]P, cut+1)
	for n := 1; n <= cut; n++ {
		fault.Check(v.ctx.Err())
		factors[n], r[n] = r[n], factors[n]
		// Above half the cut, dividing C_n out changes no other part.
		if n == 1 || 2*n > cut {
			continue
		}
		v.divideOut(r, factors[n], n)
	}
	return factors
}

// divideOut multiplies r + c by exp(−c) from the left, in place, where c has degree n and r lacks that part.
// Each degree, from the top down, is Horner's rule r_d − c(r_(d−n) − c(r_(d−2n) − …)/2).
func (v *evaluation[P]) divideOut(r []P, c P, n int) {
	v.add(&r[n], n, c, run{}, nil, 1)
	for degree := len(r) - 1; degree >= 2*n; degree-- {
		var inner P
		low := degree % n
		v.add(&inner, low, r[low], run{}, nil, 1)
		for k := degree / n; k > 1; k-- {
			var next P
			low += n
			v.add(&next, low, r[low], run{}, nil, 1)
			v.multiply(&next, c, n, inner, low-n, -k)
			v.release(&inner)
			inner = next
		}
		v.multiply(&r[degree], c, n, inner, low, -1)
		v.release(&inner)
	}
	v.release(&r[n])
}
