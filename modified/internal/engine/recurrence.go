package engine

import (
	"runtime"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/exact/scalars"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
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
//
// If the stages read the same backwards, Z is even in h, and the even part of W is sinh(x)/x applied
// to d/dh (hZ). The inverse is a series in y = cosh x − 1, namely 1 − y/3 + 2y²/15 − …, and on an even
// series y is the even part of M − 1. That raises the power by two, and so halves the steps.
// In both series, coefficient k is −k/(stride·k + 1) times the one before, with the stride 1 or 2.
type lane struct {
	*scalars.Lane
	*job
	phase   *work.Phase
	values  map[*matrix][][]uint64 // by chunk, in Montgomery's form
	scaled  []modular.Factor
	partial series // the partial sums of one exponential
	mixed   series // a block times a weight that is not rational
	// The top power feeds no other. So what many stages of an operator add to it is gathered a power below,
	// by operator, and goes through the largest matrix only once.
	gathered []scalars.Block
}

// run returns d/dh (hZ) or, for a plain product, the product applied to the seed.
// The factors 1/(n+1) of the integral are left to the recovery.
func (l *lane) run() series {
	l.partial, l.mixed = make(series, l.order+1), make(series, l.order+1)
	sum, moved := make(series, l.order+1), make(series, l.order+1)
	l.gathered = make(series, len(l.isFrequent))
	defer func() {
		for _, s := range []series{l.partial, l.mixed, l.gathered, moved} {
			for n := range s {
				l.Release(&s[n])
			}
		}
	}()
	if !l.logarithm {
		sum[0] = l.seed(0)
		for _, s := range l.stages {
			l.exponential(sum, s, 1)
		}
		l.finishTop(sum)
		return sum
	}
	seeds := make([]scalars.Block, len(l.seeds))
	for i := range seeds {
		seeds[i] = l.seed(i)
	}

	if l.stride == 2 && l.order > 0 && l.leadingTerm(sum, moved, seeds) {
		return sum
	}

	// Each round is sum ← (M − 1)·u + W, with u = ratio·sum. As W = Σ a_i · E_m ⋯ E_(i+1) term_i,
	// one pass through the stages gives M·u + W, if each stage adds its term.
	one := l.Reciprocal(1)
	for cut := 0; cut <= l.order; cut += l.stride {
		ratio := l.Factor(l.Rat(l.ratio(cut)))
		for n := range cut {
			moved[n].Clear()
			l.AddScaled(&moved[n], sum[n], ratio)
		}
		for i, s := range l.stages {
			wanted := 1
			if i == len(l.stages)-1 {
				wanted = l.stride // after the last stage, only the powers that are kept matter
			}
			l.exponential(moved[:cut+1], s, wanted)
			l.AddProduct(&moved[0], l.graph.spaces[0].size, 0, seeds[s.operator], s.weight, one)
		}
		l.finishTop(moved[:cut+1])
		for n := 0; n <= cut; n += l.stride {
			l.AddScaled(&moved[n], sum[n], modular.Factor(l.P)-ratio)
			sum[n], moved[n] = moved[n], sum[n]
		}
	}
	return sum
}

// leadingTerm sets sum with half the work, if symmetric stages have no correction below the top power.
//
// Let R(h) be their first half, and V its logarithmic derivative. Then M = R(−h)⁻¹·R(h), and so
// V(h) + V(−h) − R(−h)·H = R(−h)·(W − H). That starts with the first correction of d/dh (hZ), and
// its even part is that of 2V − R·H, which one pass through R gives.
func (l *lane) leadingTerm(sum, moved series, seeds []scalars.Block) bool {
	defer func() {
		for _, block := range moved {
			block.Clear()
		}
	}()
	var total scalars.Block
	defer l.Release(&total)
	size, one := l.graph.spaces[0].size, l.Reciprocal(1)
	for _, s := range l.stages {
		l.AddProduct(&total, size, 0, seeds[s.operator], s.weight, one)
	}
	// The lower powers are tried first, so that little is lost where they hold a correction.
	for cut := 2; cut <= l.order; cut += 2 {
		for _, block := range moved {
			block.Clear()
		}
		l.AddScaled(&moved[0], total, modular.Factor(l.P)-one)
		for _, s := range l.half {
			l.exponential(moved[:cut+1], s, 1)
			l.AddProduct(&moved[0], size, 0, seeds[s.operator], s.weight, l.Factor(2))
		}
		l.finishTop(moved[:cut+1])
		if cut < l.order && !moved[cut].IsZero() {
			return false
		}
	}
	l.Copy(&sum[0], total)
	sum[l.order], moved[l.order] = moved[l.order], nil
	return true
}

// ratio is what multiplies the sum so far, in the round of Horner's rule that reaches this power.
func (j *job) ratio(cut int) ring.Rat {
	k := (j.order-cut)/j.stride + 1
	return ring.Fraction(int64(-k), int64(j.stride*k+1))
}

// cost is the work that one lane reports.
func (j *job) cost() int {
	total := j.graph.spaces[j.order].size
	for cut := 0; j.logarithm && cut < j.order; cut += j.stride {
		total += j.graph.spaces[cut].size
	}
	return len(j.stages) * total
}

// seed returns the residues of seed i as a block of power 0.
func (l *lane) seed(i int) (b scalars.Block) {
	v := l.Vector(&b, 0, l.graph.spaces[0].size)
	for k, t := range l.seeds[i].Terms() {
		v[l.graph.seeds[i][k]] = l.Rat(t.Coef)
	}
	return b
}

// newLane takes the distinct values of each matrix modulo a prime.
func (j *job) newLane(f modular.Field, budget *scalars.Budget, phase *work.Phase) *lane {
	l := &lane{Lane: scalars.NewLane(f, budget), job: j, phase: phase, values: map[*matrix][][]uint64{}}
	for _, m := range slices.Concat(j.graph.matrices...) {
		// One Factor makes the inverse a multiplier, and the other leaves the products in Montgomery's form.
		over := l.Factor(uint64(l.Factor(l.Inverse(l.Int(m.denominator)))))
		for _, c := range m.chunks {
			values := make([]uint64, len(c.values))
			for k, v := range c.values {
				values[k] = l.Mul(l.Rat(v), over)
			}
			l.values[m] = append(l.values[m], values)
		}
	}
	return l
}

// exponential applies one stage in place, from the top power down, each by Horner's
// rule: v_n = u_n + aL(u_{n-1} + (aL/2)(u_{n-2} + …)). Only every stride-th power is set.
func (l *lane) exponential(u series, s stage, stride int) {
	for n := len(u) - 1; n > 0; n -= stride {
		fault.Check(l.ctx.Err())
		inner := u[0]
		for k := 1; k < n; k++ {
			l.Copy(&l.partial[k], u[k])
			l.apply(&l.partial[k], inner, k-1, s, n-k+1)
			inner = l.partial[k]
		}
		if n == len(u)-1 && l.isFrequent[s.operator] {
			l.AddProduct(&l.gathered[s.operator], l.graph.spaces[n-1].size, 0, inner, s.weight, l.Reciprocal(1))
		} else {
			l.apply(&u[n], inner, n-1, s, 1)
		}
	}
	size := l.graph.spaces[len(u)-1].size
	l.phase.Add(size)
	const manyRows = 5000 // from here on a lane yields after each stage, so that the lanes advance evenly
	if size > manyRows {
		runtime.Gosched()
	}
}

// finishTop adds what the stages have gathered for the top power.
func (l *lane) finishTop(u series) {
	for operator := range l.gathered {
		if top := len(u) - 1; l.gathered[operator] != nil {
			l.multiply(&u[top], l.gathered[operator], top-1, operator, l.Reciprocal(1))
			l.Release(&l.gathered[operator])
		}
	}
}

// apply adds aL/divisor times src, a block of the given power, to dst.
func (l *lane) apply(dst *scalars.Block, src scalars.Block, power int, s stage, divisor int) {
	scale := l.Reciprocal(divisor)
	if s.weight.Rational {
		scale = l.Value(s.weight, scale)
	} else {
		l.mixed[power].Clear()
		l.AddProduct(&l.mixed[power], l.graph.spaces[power].size, 0, src, s.weight, l.Reciprocal(1))
		src = l.mixed[power]
	}
	l.multiply(dst, src, power, s.operator, scale)
}

// multiply adds the matrix of an operator times src times a scale to dst.
func (l *lane) multiply(dst *scalars.Block, src scalars.Block, power, operator int, scale modular.Factor) {
	m := l.graph.matrices[power][operator]
	for i, values := range l.values[m] {
		c := &m.chunks[i]
		l.scaled = l.scaled[:0]
		for _, v := range values {
			l.scaled = append(l.scaled, modular.Factor(l.Mul(v, scale)))
		}
		for id, v := range src {
			if v != nil {
				image := l.Vector(dst, id, l.graph.spaces[power+1].size)
				l.AddSparse(image[c.firstRow:], v[c.firstColumn:], c.entries, l.scaled)
			}
		}
	}
}
