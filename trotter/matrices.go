package trotter

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
	"github.com/bchcalc/bchcalc/internal/number/dense"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// mostOperations limits one matrix of a step, to about ten seconds.
const mostOperations = 1.2e10

// fewest returns a number of steps n with n·errorOf(n) within the tolerance, at which one fewer, or a
// share fewer, fails; or +Inf. It assumes that this product falls as the power of the order.
func (j *job) fewest(start, share float64, errorOf func(n float64) float64) float64 {
	low, high := 0.0, math.Inf(1)
	for n, tries := start, 0; tries < 60 && n < 1e15 && (math.IsInf(high, 0) || high-low > max(1, share*high)); tries++ {
		ratio := n * errorOf(n) / j.tolerance
		if ratio <= 1 {
			high = n
		} else {
			low = n
		}
		next := math.Ceil(n * math.Pow(max(1e-6, min(ratio, 1e6)), 1/float64(j.accuracy.Order)))
		switch gap := max(1, math.Floor(share*n)); {
		case tries >= 8 && math.IsInf(high, 0):
			n = max(next, 2*n)
		case tries >= 8:
			n = math.Floor((low + high) / 2)
		default:
			n = max(min(max(next, low+gap), high-gap), low+1)
		}
	}
	return high
}

// guess is the count by the error on one random state, which is less than the norm. It stops where rounding hides that error.
func (j *job) guess(m *pauli.Matrices) float64 {
	random, state := rand.New(rand.NewPCG(1, 1)), make([]complex128, 1<<len(j.Sites))
	for i := range state {
		state[i] = complex(random.NormFloat64(), random.NormFloat64())
	}
	cmplxs.ScaleReal(1/cmplxs.Norm(state, 2), state)
	return j.fewest(max(1, math.Ceil(j.time*j.Hamiltonian().Size())), 0.02, func(n float64) float64 {
		rounding, operations := m.Rounding(j.time / n)
		if operations > min(mostOperations, 1e7*float64(len(state))) {
			return math.Inf(1)
		}
		stepped, exact := slices.Clone(state), slices.Clone(state)
		m.Step(j.ctx, j.time/n)(stepped)
		m.Exact(j.ctx, j.time/n)(exact)
		return max(0, cmplxs.Distance(stepped, exact, 2)-rounding/math.Sqrt(float64(len(state)))/8)
	})
}

// Guess returns a quick estimate of the proved steps on up to ten qubits, mostly a little low, and their exponentials. It is no bound.
func Guess(ctx context.Context, system *bracket.System, s scheme.Scheme, goal Goal) (steps, exponentials float64, err error) {
	defer ring.Begin().End(&err)
	j := newJob(ctx, system, s, goal)
	if len(j.Sites) > pauli.MostQubits {
		fault.Raisef("a guess needs at most %d qubits", pauli.MostQubits)
	}
	steps = j.guess(j.Matrices())
	return steps, j.Exponentials(steps), nil
}

// byMatrices proves a count by the error of one step's matrix. It is not resolved where rounding is much of that error.
func (j *job) byMatrices(m *pauli.Matrices) (_ Count, isResolved bool) {
	none, start := Count{Steps: math.Inf(1)}, j.guess(m)
	if rounding, _ := m.Rounding(j.time / start); math.IsInf(start, 0) || start*rounding > j.tolerance/2 {
		return none, false
	}
	work.Begin(j.ctx, "measuring one step", 0)
	differences := map[float64]dense.Matrix{}
	measure := func(n float64, norm func(dense.Matrix) float64) float64 {
		rounding, operations := m.Rounding(j.time / n)
		if operations > mostOperations {
			return math.Inf(1)
		}
		if n*rounding > j.tolerance {
			fault.Raise(ErrOutOfReach)
		}
		if differences[n] == nil {
			differences[n] = m.Of(j.ctx, m.Step(j.ctx, j.time/n)).Sub(m.Of(j.ctx, m.Exact(j.ctx, j.time/n)))
		}
		return (norm(differences[n]) + rounding) * (1 + 1e-12)
	}
	count := none
	err := fault.Try(func() {
		steps := j.fewest(start, 0.005, func(n float64) float64 { return measure(n, dense.Matrix.Norm) })
		for tries := 0; tries < 5 && !math.IsInf(steps, 0); tries++ {
			total := steps * measure(steps, func(d dense.Matrix) float64 { return d.NormBound(j.ctx) })
			if total <= j.tolerance {
				count = Count{Steps: steps, Error: total, ByMatrices: true}
				return
			}
			steps = max(steps+1, math.Ceil(steps*1.001*math.Pow(total/j.tolerance, 1/float64(j.accuracy.Order))))
		}
	})
	if err != nil || math.IsInf(count.Steps, 0) {
		return none, false
	}
	rounding, _ := m.Rounding(j.time / count.Steps)
	_, operations := m.Rounding(2 * j.time / count.Steps)
	return count, count.Steps*rounding < j.tolerance/10 && (operations < mostOperations || count.Steps == 1)
}

// needed goes down from the proved count until the true error exceeds the tolerance: one by one where the work allows it,
// and else in strides and then by bisection. It returns 0 where rounding would hide the error, or a step is too costly.
func (j *job) needed(m *pauli.Matrices, proved float64) (_ float64, isSampled bool) {
	const allowed = 2e10 // operations
	rounding, operations := m.Rounding(j.time / proved)
	size := math.Ldexp(1, len(j.Sites))
	if proved*rounding/math.Sqrt(size) > j.tolerance || operations > mostOperations {
		return 0, false
	}
	exact := m.Of(j.ctx, m.Exact(j.ctx, j.time/proved)).Pow(j.ctx, int(proved))
	phase := work.Begin(j.ctx, "finding the true count", int(proved))
	errorOf := func(n float64) float64 {
		defer phase.Add(1)
		return m.Of(j.ctx, m.Step(j.ctx, j.time/n)).Pow(j.ctx, int(n)).Sub(exact).Norm()
	}
	// Nothing is tried for less than about a quarter of a millisecond.
	tries := math.Floor(allowed / (operations/2 + 0.4*size*size*size*math.Log2(proved+1) + 4e5))
	if proved == 1 {
		return 1, false
	}
	high, last := proved, errorOf(proved)
	likely := proved * math.Pow(last/j.tolerance, 1/float64(j.accuracy.Order))
	stride := max(1, math.Ceil((proved-likely)/max(4, tries)))
	for taken := 0.0; ; taken++ {
		if taken > 1.2*max(4, tries) {
			stride *= 2
		}
		isSampled = isSampled || stride > 1 && high > 2
		low := max(0, high-stride)
		if low > 0 && errorOf(low) <= j.tolerance {
			high = low
			continue
		}
		for high-low > 1 {
			if middle := math.Floor((low + high) / 2); errorOf(middle) <= j.tolerance {
				high = middle
			} else {
				low = middle
			}
		}
		return high, isSampled
	}
}
