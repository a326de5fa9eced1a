package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/exact/modular"
	"github.com/bchcalc/bchcalc/internal/exact/scalars"
	"github.com/bchcalc/bchcalc/internal/symbolic/graded"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Operator is L = X + Constant, where X is the derivation with the given value on
// each generator. Derivative is called from several goroutines.
type Operator struct {
	Derivative func(*ring.Gen) ring.Poly
	Constant   ring.Poly
	// Trees gives the same values on contractions. A graded job in vector notation needs it.
	Trees *ring.TreeFlow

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
// and operator i is the adjoint action of elements[i]. The grading may be the zero value.
func Logarithm(
	ctx context.Context, operators []Operator, elements []ring.Poly, grading graded.Grading, stages []Stage, order int,
) *Result {
	j := newJob(ctx, elements, stages, order, true)
	j.findGraph(operators, grading)
	return j.result(j.solve(), order+1)
}

// Product returns the coefficients of E_m ⋯ E_1 applied to seed, through h^order.
func Product(ctx context.Context, operators []Operator, seed ring.Poly, stages []Stage, order int) []ring.Poly {
	j := newJob(ctx, []ring.Poly{seed}, stages, order, false)
	j.findGraph(operators, graded.Grading{})
	return j.result(j.solve(), order+1).Polys()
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
	// isFrequent says by operator whether it has many stages.
	isFrequent []bool
	basis      *scalars.Basis
	graph      *graph
}

type stage struct {
	operator int
	weight   *scalars.Weight
}

func newJob(ctx context.Context, seeds []ring.Poly, stages []Stage, order int, logarithm bool) *job {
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
	const manyStages = 4
	var counts []int
	for _, s := range stages {
		counts = append(counts, make([]int, max(0, s.Operator+1-len(counts)))...)
		counts[s.Operator]++
	}
	j.isFrequent = list.Map(counts, func(count int) bool { return count >= manyStages })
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
	return j
}

// findGraph ranks the monomials if it can, and else hashes them.
func (j *job) findGraph(operators []Operator, grading graded.Grading) {
	check := func(isListed bool) sizeCheck {
		return func(monomials, graphBytes float64) {
			const likelyLanes = 2 // their number is known only once the graph is
			fault.Check(limit.Fit(j.ctx, j.name, j.bytes(monomials, graphBytes, likelyLanes, isListed)))
		}
	}
	j.graph = rankedGraph(j.ctx, operators, j.seeds, grading, j.order, check(j.hasRationalWeights()))
	if j.graph == nil {
		j.graph = hashedGraph(j.ctx, operators, j.seeds, j.order, j.stride, check(false))
	}
}

// bytes estimates the peak. First the vectors of the lanes lie beside the graph. Then the
// terms of the result take the place of the vectors, and of the matrices, which are half of the graph.
func (j *job) bytes(monomials, graphBytes float64, lanes int, isListed bool) float64 {
	const residueBytes, termBytes, listedVectors = 8, 180, 1.6
	kept, rows := 1/float64(j.stride), monomials*float64(j.basis.Radicals)
	vectors := 2 + kept // a lane's moved and partial, and its sum
	if !j.hasRationalWeights() {
		vectors++ // its mixed
	}
	expanding := graphBytes + rows*vectors*residueBytes*float64(lanes)
	if isListed { // the top power is most of the rows, and has one vector
		return graphBytes + rows*listedVectors*residueBytes*float64(lanes)
	}
	recovering := graphBytes/2 + rows*kept*float64(termBytes+residueBytes*lanes)
	return max(expanding, recovering)
}

// solve bounds the numerators, and runs the recurrence modulo as many primes as that takes.
func (j *job) solve() residues {
	denominators := j.denominators()
	largest := modular.Nothing
	for n, bound := range j.bounds() {
		largest = max(largest, bound.Times(modular.BoundOfInt(denominators[n])))
	}
	if largest > limit.NumberBits {
		fault.Raisef("the coefficients may exceed the limit of %d bits", limit.NumberBits)
	}
	lanes := modular.Count(float64(largest))
	fault.Check(limit.Fit(j.ctx, j.name, j.bytes(j.graph.monomials, j.graph.bytes, lanes, j.isListed())))
	if s := j.split(); s != nil {
		fields := modular.SplittingFields(lanes, denominators[j.order], s.radicals)
		phase := work.Begin(j.ctx, "expanding", lanes*len(s.monos)*j.cost())
		return residues{fields, denominators, s.run(j, fields, phase), s.mono}
	}
	fields := modular.Fields(lanes, denominators[j.order])

	budget := &scalars.Budget{Context: j.ctx, Job: j.name}
	phase := work.Begin(j.ctx, "expanding", lanes*j.cost())
	sums := make([]series, lanes)
	work.Evenly(j.ctx, lanes, func(i int) {
		l := j.newLane(fields[i], budget, phase)
		defer l.Close()
		sums[i] = l.run()
	})
	return residues{fields, denominators, sums, j.basis.Mono}
}
