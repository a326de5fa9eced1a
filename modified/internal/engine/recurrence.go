package engine

import (
	"runtime"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/exact/scalars"
)

// series holds one block for each power of h.
type series []scalars.Block

// lane runs the recurrence modulo one prime.
//
// With M = E_m ⋯ E_1 and W the logarithmic derivative of the product, the
// logarithm Z obeys d/dh (hZ) = Σ_k (1 − M)^k W / (k+1). As 1 − M raises the power
// of h, step j of Horner's rule in k needs only the powers up to j.
//
// The reason is the formula for the derivative of an exponential: W = (e^x − 1)/x applied to
// d/dh (hZ), where x = h·ad Z and e^x = M. Its inverse, log M/(M − 1), is the sum above. Only
// the maps ad(term) occur, never ad Z, so the work is linear in the size of the result.
//
// For the stages A B through h¹, M = 1 + h·ad(A + B), and W = B + e^(h·ad B) A = A + B + h[B,A].
// Then (1 − M)W = −h[A+B, A+B] = 0 at this order, so d/dh (hZ) = W. Dividing the power n
// by n + 1 gives Z = A + B + h[B,A]/2, as the BCH formula has it.
type lane struct {
	*scalars.Lane
	*job
	phase   *work.Phase
	values  [][][][]uint64 // [power][operator][shard]: the matrices' values, in Montgomery's form
	scaled  []modular.Factor
	partial series // the partial sums of one exponential
	mixed   series // a block times a weight that is not rational
}

// run returns d/dh (hZ) or, for a plain product, the product applied to the seed.
func (l *lane) run() series {
	l.reduceValues()
	l.partial, l.mixed = make(series, l.order+1), make(series, l.order+1)
	w := make(series, l.order+1)
	if !l.logarithm {
		w[0] = l.seed(0)
		l.product(w)
		return w
	}
	seeds := make([]scalars.Block, len(l.seeds))
	for i := range seeds {
		seeds[i] = l.seed(i)
	}
	// W = Σ a_i · E_m ⋯ E_(i+1) term_i, by Horner's rule over the stages.
	one := l.Reciprocal(1)
	for _, s := range l.stages {
		l.exponential(w, s)
		l.AddProduct(&w[0], l.graph.spaces[0].size(), 0, seeds[s.operator], s.weight, one)
	}

	// Each round is sum ← (1 − M)·sum + W/(k+1), from k = order down to 0. The top power of
	// sum is still zero, and the 1 in M would cancel it anyway, so it is not copied.
	sum, moved := make(series, l.order+1), make(series, l.order+1)
	for cut := range l.order + 1 {
		for n := range cut {
			l.Copy(&moved[n], sum[n])
		}
		l.product(moved[:cut+1])
		for n := range cut + 1 {
			l.AddScaled(&sum[n], moved[n], modular.Factor(l.P)-one)
			l.AddScaled(&sum[n], w[n], l.Reciprocal(l.order-cut+1))
		}
	}
	return sum // the factors 1/(n+1) of the integral are left to the recovery
}

// cost is the work that one lane reports.
func (j *job) cost() (total int) {
	if j.logarithm {
		total = int(j.graph.monomials)
	}
	return len(j.stages) * (total + j.graph.spaces[j.order].size())
}

func (l *lane) seed(i int) (b scalars.Block) {
	v := l.Vector(&b, 0, l.graph.spaces[0].size())
	for k, t := range l.seeds[i].Terms() {
		v[l.graph.seeds[i][k]] = l.Rat(t.Coef)
	}
	return b
}

// reduceValues takes the distinct values of each matrix modulo the lane's prime.
func (l *lane) reduceValues() {
	for _, matrices := range l.graph.matrices {
		perOperator := make([][][]uint64, len(matrices))
		for i, m := range matrices {
			over := l.Factor(uint64(l.Factor(l.Inverse(l.Int(m.denominator)))))
			for _, shard := range m.shards {
				values := make([]uint64, len(shard.values.values))
				for k, v := range shard.values.values {
					values[k] = l.Mul(l.Rat(v), over)
				}
				perOperator[i] = append(perOperator[i], values)
			}
		}
		l.values = append(l.values, perOperator)
	}
}

// product applies M to a series in place.
func (l *lane) product(u series) {
	for _, s := range l.stages {
		l.exponential(u, s)
	}
}

// exponential applies one stage in place, from the top power down, each by Horner's
// rule: v_n = u_n + aL(u_{n-1} + (aL/2)(u_{n-2} + …)).
func (l *lane) exponential(u series, s stage) {
	for n := len(u) - 1; n > 0; n-- {
		fault.Check(l.ctx.Err())
		inner := u[0]
		for k := 1; k < n; k++ {
			l.Copy(&l.partial[k], u[k])
			l.apply(&l.partial[k], inner, k-1, s, n-k+1)
			inner = l.partial[k]
		}
		l.apply(&u[n], inner, n-1, s, 1)
	}
	size := l.graph.spaces[len(u)-1].size()
	l.phase.Add(size)
	if size > 5000 {
		runtime.Gosched()
	}
}

// apply adds aL/divisor times src, a block of the given power, to dst.
func (l *lane) apply(dst *scalars.Block, src scalars.Block, power int, s stage, divisor int) {
	scale := l.Reciprocal(divisor)
	if s.weight.Rational {
		scale = l.Value(s.weight, scale)
	} else {
		l.mixed[power].Clear()
		l.AddProduct(&l.mixed[power], l.graph.spaces[power].size(), 0, src, s.weight, l.Reciprocal(1))
		src = l.mixed[power]
	}
	for i, shard := range l.graph.matrices[power][s.operator].shards {
		l.scaled = l.scaled[:0]
		for _, v := range l.values[power][s.operator][i] {
			l.scaled = append(l.scaled, modular.Factor(l.Mul(v, scale)))
		}
		for id, v := range src {
			if v != nil {
				accumulate(l.Field, l.Vector(dst, id, l.graph.spaces[power+1].size())[shard.firstRow:], v, shard.entries, l.scaled)
			}
		}
	}
}

// accumulate is the hot loop. Rows have two or three entries, so a flat list with
// no branch beats compressed rows.
func accumulate(f modular.Field, dst, src []uint64, entries []entry, values []modular.Factor) {
	for _, e := range entries {
		dst[e.row] = f.Add(dst[e.row], f.Mul(src[e.column], values[e.value]))
	}
}
