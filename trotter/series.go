package trotter

// On any number of qubits, a count is proved by the Taylor series of one step's error, which package pauli bounds.

import (
	"errors"
	"fmt"
	"math"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
)

// bySeries takes more powers of the error exactly while the remainder still matters and the work allows it.
func (j *job) bySeries() (Count, error) {
	const (
		mostPowers = 12   // beyond the order
		tight      = 1.03 // a count within this factor of the best possible one is good enough
		growth     = 3    // one more power takes at least so many times the work
		usualSites = 100  // on more, the work may grow in proportion
	)
	order := j.accuracy.Order
	var bound pauli.Bound
	err := fault.Try(func() { bound = j.First(j.ctx, order, pauli.Most) })
	if errors.Is(err, pauli.ErrTooLarge) {
		return Count{}, j.refusal()
	} else if err != nil {
		return Count{}, err
	}

	limit := pauli.Usual * max(1, float64(len(j.Sites))/usualSites)
	best, spent := noCount(), 0.0
	for degree := order; ; degree++ {
		steps := bound.Steps(j.time, j.tolerance)
		if steps < best.Steps {
			best = Count{Steps: steps, Error: steps * bound.At(j.time/steps), Degree: len(bound) - 1}
		}
		// Without its remainder, the bound shows what more powers could gain at most.
		withoutRemainder := bound[:len(bound)-1]
		isTight := degree > order && best.Steps <= tight*withoutRemainder.Steps(j.time, j.tolerance)
		if isTight || best.Steps == 1 || degree > order+mostPowers {
			break
		}
		if spent > limit/growth || j.Cost(degree+1) > growth*limit {
			break
		}
		var expansion *pauli.Expansion
		if fault.Try(func() { expansion = j.Expand(j.ctx, degree, limit) }) != nil {
			break
		}
		bound, spent = expansion.Bound(j.normBound), expansion.Work
	}
	if !best.isProved() {
		return best, j.outOfReach(bound)
	}
	return best, nil
}

// normBound is at least the spectral norm of a sum. Where the blocks are small, they give a closer one than its size.
func (j *job) normBound(s *pauli.Sum) float64 {
	const mereRounding, mostForNorm = 1e-20, 2e9
	if j.matrices == nil || j.matrices.Product().Operations > mostForNorm || s.Size() < mereRounding {
		return s.Size()
	}
	return j.matrices.SpectralBound(j.ctx, s)
}

// outOfReach says why a bound proves no count.
func (j *job) outOfReach(bound pauli.Bound) error {
	// An error of first order in h adds up to the same, however many steps there are.
	const ownRounding = 1e-20 // more than the bound adds by itself
	floor := bound[1] * j.time
	if floor > j.tolerance/2 && bound[1] < ownRounding*j.Hamiltonian().Size() {
		return fmt.Errorf("%w: the rounding of the bound alone is about %.0e", ErrOutOfReach, floor)
	} else if floor > j.tolerance/2 {
		return fmt.Errorf("%w: the weights miss their sum of one, which alone costs up to %.2g; give more digits",
			ErrOutOfReach, floor)
	}
	return fmt.Errorf("%w within 1e18 steps", ErrOutOfReach)
}

// refusal estimates the job and its result from a sample of the commutators.
func (j *job) refusal() error {
	order := j.accuracy.Order
	count, size := j.Survey(order + 1)
	leading := size * j.accuracy.Norm / math.Pow(2, float64(order+1))
	steps := Estimate(leading, order, j.time, j.tolerance)
	return fmt.Errorf("%w: the leading error has about %.0e commutators. A sample of them suggests %.0e steps, "+
		"which is a rough estimate and no bound; a lower order is cheaper to bound", ErrTooLarge, count, steps)
}

// Estimate returns the steps at which the leading term of the effective Hamiltonian, size·h^power,
// alone makes the tolerance. It is no bound.
func Estimate(size float64, power int, time, tolerance float64) float64 {
	time = math.Abs(time)
	stepsPerTime := math.Pow(size*time/tolerance, 1/float64(power))
	return max(1, math.Ceil(time*stepsPerTime))
}
