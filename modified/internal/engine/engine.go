package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/exact/scalars"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Operator is L = X + Constant, where X is the derivation with the given value on
// each generator. Derivative is called from several goroutines.
type Operator struct {
	Derivative func(*ring.Gen) ring.Poly
	Constant   ring.Poly

	// Image, if set, defines a linear map that is no derivation: it emits each term of L(m)/m.
	// Their coefficients are whole multiples of those of Source. All operators of a job are of one sort.
	Image  func(m ring.Mono, emit func(shift ring.Mono, c ring.Rat))
	Source ring.Poly
}

// Stage stands for E = exp(Weight·h·L), L being the operator with this index.
type Stage struct {
	Operator int
	Weight   ring.Poly
}

// Logarithm returns the coefficients of Z through h^order, where exp(h·ad Z) = E_m ⋯ E_1
// and operator i is the adjoint action of elements[i].
func Logarithm(ctx context.Context, operators []Operator, elements []ring.Poly, stages []Stage, order int) []ring.Poly {
	polys := newJob(ctx, operators, elements, stages, order, true).solve()
	return append(polys, make([]ring.Poly, order+1-len(polys))...)
}

// Product returns the coefficients of E_m ⋯ E_1 applied to seed, through h^order.
func Product(ctx context.Context, operators []Operator, seed ring.Poly, stages []Stage, order int) []ring.Poly {
	return newJob(ctx, operators, []ring.Poly{seed}, stages, order, false).solve()
}

// job is one expansion: of the logarithm, or of the plain product.
type job struct {
	ctx       context.Context
	name      string
	order     int
	stride    int // 2 if the odd powers are known to vanish, else 1
	logarithm bool
	seeds     []ring.Poly
	stages    []stage
	half      []stage // of symmetric stages, up to the middle
	basis     *scalars.Basis
	graph     *graph
}

type stage struct {
	operator int
	weight   *scalars.Weight
}

func newJob(
	ctx context.Context, operators []Operator, seeds []ring.Poly, stages []Stage, order int, logarithm bool,
) *job {
	j := &job{ctx: ctx, order: order, stride: 1, logarithm: logarithm, seeds: seeds}
	j.name = fmt.Sprintf("order %d", order)
	weights := make([]ring.Poly, len(stages))
	for i, s := range stages {
		weights[i] = s.Weight
	}
	j.basis = scalars.NewBasis(weights)
	for _, s := range stages {
		j.stages = append(j.stages, stage{s.Operator, j.basis.Weight(s.Weight)})
	}
	// Stages that read the same backwards have a logarithm that is even in h.
	mirrored := slices.Clone(j.stages)
	slices.Reverse(mirrored)
	if logarithm && slices.Equal(mirrored, j.stages) {
		j.order, j.stride = order-order%2, 2
		j.half = slices.Clone(j.stages[:len(stages)/2])
		if len(stages)%2 == 1 {
			middle := stages[len(stages)/2]
			j.half = append(j.half, stage{middle.Operator, j.basis.Weight(middle.Weight.Over(2))})
		}
	}
	j.graph = buildGraph(ctx, operators, seeds, j.order, j.stride, func(monomials, graphBytes float64) {
		const likelyLanes = 2 // their number is known only once the graph is
		fault.Check(limit.Fit(ctx, j.name, j.bytes(monomials, graphBytes, likelyLanes)))
	})
	return j
}

// bytes estimates the peak. First the vectors of the lanes lie beside the graph. Then the
// terms of the result take the place of the vectors, and of the matrices, which are half of the graph.
func (j *job) bytes(monomials, graphBytes float64, lanes int) float64 {
	const residueBytes, termBytes = 8, 180
	kept, rows := 1/float64(j.stride), monomials*float64(j.basis.Radicals)
	vectors := 2 + kept // a lane's moved and partial, and its sum
	if slices.ContainsFunc(j.stages, func(s stage) bool { return !s.weight.Rational }) {
		vectors++ // its mixed
	}
	expanding := graphBytes + rows*vectors*residueBytes*float64(lanes)
	recovering := graphBytes/2 + rows*kept*float64(termBytes+residueBytes*lanes)
	return max(expanding, recovering)
}

// solve bounds the numerators, runs the recurrence modulo as many primes as that takes, and recovers the result.
func (j *job) solve() []ring.Poly {
	denominators := j.denominators()
	largest := modular.Nothing
	for n, bound := range j.bounds() {
		largest = max(largest, bound.Times(modular.BoundOfInt(denominators[n])))
	}
	if largest > limit.NumberBits {
		fault.Raisef("the coefficients may exceed the limit of %d bits", limit.NumberBits)
	}
	lanes := modular.Count(float64(largest))
	fault.Check(limit.Fit(j.ctx, j.name, j.bytes(j.graph.monomials, j.graph.bytes, lanes)))
	if s := j.split(); s != nil {
		fields := modular.SplittingFields(lanes, denominators[j.order], s.radicals)
		phase := work.Begin(j.ctx, "expanding", lanes*len(s.monos)*j.cost())
		return j.recover(fields, denominators, s.run(j, fields, phase), s.mono)
	}
	fields := modular.Fields(lanes, denominators[j.order])

	budget := &scalars.Budget{Context: j.ctx, Job: j.name}
	phase := work.Begin(j.ctx, "expanding", lanes*j.cost())
	residues := make([]series, lanes)
	work.Evenly(j.ctx, lanes, func(i int) {
		l := j.newLane(fields[i], budget, phase)
		defer l.Close()
		residues[i] = l.run()
	})
	return j.recover(fields, denominators, residues, j.basis.Mono)
}
