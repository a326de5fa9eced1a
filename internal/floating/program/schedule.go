package program

import (
	"cmp"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// batch is a run of steps with the same operation, none of which needs another.
type batch struct {
	op    Op
	steps []step
}

// schedule sorts the steps by their depth, and then by their operation. The same formula on every pair
// of particles thus becomes one loop for each of its operations, with no branch to mispredict inside.
func schedule(steps []step, values int) (batches []batch) {
	depth := make([]int32, values)
	for _, s := range steps {
		first, second := s.Operands()
		depth[s.to] = depth[first] + 1
		if second != Zero {
			depth[s.to] = max(depth[first], depth[second]) + 1
		}
	}
	order := func(a, b step) int { return cmp.Or(cmp.Compare(depth[a.to], depth[b.to]), cmp.Compare(a.Op, b.Op)) }
	sorted := slices.Clone(steps)
	slices.SortStableFunc(sorted, order)
	for start, end := 0, 0; start < len(sorted); start = end {
		for end < len(sorted) && order(sorted[start], sorted[end]) == 0 {
			end++
		}
		batches = append(batches, batch{sorted[start].Op, sorted[start:end]})
	}
	return batches
}

// runBatches spares float64 a call, and a branch, for each operation.
func runBatches(batches []batch, v []float64) {
	for i := range batches {
		switch steps := batches[i].steps; batches[i].op {
		case Mul:
			for _, s := range steps {
				v[s.to] = v[s.A] * v[s.B]
			}
		case Add:
			for _, s := range steps {
				v[s.to] = v[s.A] + v[s.B]
			}
		case Sub:
			for _, s := range steps {
				v[s.to] = v[s.A] - v[s.B]
			}
		case Div:
			for _, s := range steps {
				v[s.to] = v[s.A] / v[s.B]
			}
		case Gate:
			for _, s := range steps {
				v[s.to] = gate(Float64{}, v[s.A], v[s.B])
			}
		default:
			for _, s := range steps {
				if s.Op == Root && s.B == 2 {
					v[s.to] = math.Sqrt(v[s.A])
				} else {
					v[s.to] = Float64{}.Apply(s.Op, v[s.A], s.B)
				}
			}
		}
	}
}

// runExtended spares double-double a call through an interface for each operation.
func runExtended(steps []step, v []dd.Number) {
	for _, s := range steps {
		switch s.Op {
		case Mul:
			v[s.to] = v[s.A].Mul(v[s.B])
		case Add:
			v[s.to] = v[s.A].Add(v[s.B])
		case Sub:
			v[s.to] = v[s.A].Sub(v[s.B])
		case Div:
			v[s.to] = v[s.A].Div(v[s.B])
		case Gate:
			v[s.to] = gate(Extended{}, v[s.A], v[s.B])
		default:
			v[s.to] = Extended{}.Apply(s.Op, v[s.A], s.B)
		}
	}
}

func (Float64) runner(steps []step, v []float64) func() {
	batches := schedule(steps, len(v))
	return func() { runBatches(batches, v) }
}

func (Extended) runner(steps []step, v []dd.Number) func() { return func() { runExtended(steps, v) } }
