package trotter

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// StateCount is the number of steps that one initial state needs. It is no bound: another state may need more.
type StateCount struct {
	// Steps bring the state within the tolerance of the true one, and Error is the distance that they leave.
	Steps, Error float64
	// Exponentials counts those of single strings in the steps.
	Exponentials float64
	// Energy is the mean of the Hamiltonian in the state.
	Energy float64
	// RunSteps is 0 if the steps themselves were run. Otherwise they would have taken too long, and Steps and Error
	// are extrapolated from a run of so many steps over the time RunTime.
	RunSteps, RunTime float64
}

// OnState counts the steps by the true error on the initial state of the goal. Where the state would be too
// long, the error has ErrTooLarge in its chain.
func OnState(ctx context.Context, system *bracket.System, s scheme.Scheme, goal Goal) (_ StateCount, err error) {
	defer ring.Begin().End(&err)
	return onState(ctx, system, s, goal, thorough), nil
}

// The operations of a count on a state: about ten seconds, two beside a proof, and some milliseconds for a guess.
const thorough, beside, quick = 5e10, 1e10, 2e7

func onState(ctx context.Context, system *bracket.System, s scheme.Scheme, goal Goal, allowed float64) StateCount {
	work.Begin(ctx, "running a state", 0)
	t := newJob(ctx, system, s, goal).trialFrom(goal.Initial, allowed)
	if t.ofOneStep() > thorough {
		fault.Raise(fmt.Errorf("%w: one step of a state with 2^%d amplitudes takes more than ten seconds",
			ErrTooLarge, t.Qubits))
	}
	const fewestSteps, mostForThem = 100, 1e9 // fewer steps than these say little of a long time
	return t.count(max(allowed, min(fewestSteps*t.ofOneStep(), mostForThem)))
}

// Guess returns a quick estimate of the proved steps, mostly a little low, and their exponentials.
// It is OnState with far less work, and no bound.
func Guess(
	ctx context.Context, system *bracket.System, s scheme.Scheme, goal Goal,
) (steps, exponentials float64, err error) {
	defer ring.Begin().End(&err)
	count := onState(ctx, system, s, goal, quick)
	return count.Steps, count.Exponentials, nil
}

// trial runs the steps on one state.
type trial struct {
	*job
	*pauli.States
	start []complex128
	// ends holds the true state by its time, for the last time that was asked for.
	ends map[float64][]complex128
}

func (j *job) newTrial(states *pauli.States, start []complex128) *trial {
	return &trial{j, states, start, map[float64][]complex128{}}
}

// trialFrom starts from a basis state or, for no bits, from a random one in as many blocks as the operations allow.
func (j *job) trialFrom(bits string, allowed float64) *trial {
	const passes = 1e7 // of a string over the state, which a long run takes
	if bits != "" {
		j.checkBits(bits)
		if states, start, ok := j.FromBits(func(site int) bool { return bits[site] == '1' }); ok {
			return j.newTrial(states, start)
		}
	} else if j.reduced != nil {
		states := j.reduced.On(j.reduced.Some(max(fewestRandomQubits, int(math.Log2(allowed/passes)))))
		return j.newTrial(states, states.RandomState())
	}
	fault.Raise(fmt.Errorf("%w: a state is followed on at most 64 qubits, of which the strings may move %d",
		ErrTooLarge, limit.StateQubits))
	return nil
}

// fewestRandomQubits is the number below which a shorter state saves no time.
const fewestRandomQubits = 8

func (j *job) checkBits(bits string) {
	if strings.Trim(bits, "01") != "" || len(bits) != j.width {
		fault.Raisef("the initial state is a 0 or a 1 for each of the %d qubits, from qubit 0 on, and %q is not that",
			j.width, bits)
	}
}

// asymptotic is about the count from which on the error follows its order.
func (j *job) asymptotic(states *pauli.States) float64 {
	const angle = 2 // of one step, at most
	return max(1, math.Ceil(j.time*states.Hamiltonian.Radius()/angle))
}

// errorAfter takes some of so many steps, and returns the distance from the true state.
func (t *trial) errorAfter(taken, steps float64) float64 {
	time, stepped := t.time*(taken/steps), slices.Clone(t.start)
	tasks := []func(){func() {
		step := t.Step(t.ctx, t.time/steps)
		for range int(taken) {
			step(stepped)
		}
	}}
	if t.ends[time] == nil {
		t.ends = map[float64][]complex128{time: slices.Clone(t.start)}
		tasks = append(tasks, func() { t.States.Hamiltonian.Evolve(t.ctx, t.ends[time], time) })
	}
	work.Each(t.ctx, len(tasks), func(_, i int) { tasks[i]() })
	return cmplxs.Distance(stepped, t.ends[time], 2)
}

// noise is about what rounding adds to the error in one of so many steps. Part of it does not shrink with the step.
func (t *trial) noise(steps float64) float64 {
	const rounding = 1e-15
	return rounding * (math.Sqrt(t.StepOperations(0)/t.Pass()+1) + t.States.Hamiltonian.Norm()*t.time/steps)
}

// byOneStep is the count by the error of one step on this state, which is less than its norm.
func (t *trial) byOneStep() float64 {
	const mostTries = 1000 // on states, of this search and of the next
	return t.fewest(t.asymptotic(t.States), roughly, func(steps float64) float64 {
		if t.States.Hamiltonian.Operations(t.time/steps) > mostOperations/mostTries {
			return math.Inf(1)
		}
		// If rounding counted as error, the search would never end.
		return max(0, t.errorAfter(1, steps)-t.noise(steps))
	})
}

// ofOneStep is the work of the shortest run.
func (t *trial) ofOneStep() float64 {
	h := t.time / t.asymptotic(t.States)
	return max(t.StepOperations(h), t.States.Hamiltonian.Operations(h))
}

// affordable is how many of so many steps can be taken within the operations, with the true state beside them.
func (t *trial) affordable(steps, operations float64) float64 {
	const mostSteps = 1e6 // a longer run tells no more
	ofStep := max(t.StepOperations(t.time/steps), t.States.Hamiltonian.Operations(t.time)/steps, 1)
	return max(1, math.Floor(min(mostSteps, operations/ofStep)))
}

// count searches for the fewest steps if it can run them a few times. Otherwise it extrapolates from one run.
func (t *trial) count(allowed float64) StateCount {
	const searchRuns, pilotShare, mostRounds = 4, 8, 6
	count := StateCount{Steps: t.asymptotic(t.States)}
	if t.ofOneStep() < allowed/searchRuns {
		count = t.extrapolate(count.Steps, 1)
	}
	if t.ofOneStep() < allowed/pilotShare {
		count = t.extrapolate(count.Steps, allowed/pilotShare)
	}
	for range mostRounds {
		isClear := count.Steps*t.noise(count.Steps) < negligible*t.tolerance
		if isClear && t.affordable(count.Steps, allowed) >= searchRuns*count.Steps {
			if searched, ok := t.search(count.Steps, allowed); ok {
				count = searched
				break
			}
		}
		count = t.extrapolate(count.Steps, allowed)
		// Longer steps than those of the run may err more than the order says, and running them is cheaper.
		if count.Steps >= count.RunSteps {
			break
		}
	}
	image := make([]complex128, len(t.start))
	t.States.Hamiltonian.Apply(image, t.start)
	count.Energy = (real(cmplxs.Dot(t.start, image)) + t.Constant) * t.Unit
	count.Exponentials, count.RunTime = t.Exponentials(count.Steps), count.RunTime/t.Unit
	return count
}

func (t *trial) search(start, allowed float64) (_ StateCount, ok bool) {
	errors := map[float64]float64{}
	steps := t.fewest(start, exactly, func(steps float64) float64 {
		if t.affordable(steps, allowed) < steps {
			return math.NaN()
		}
		errors[steps] = t.errorAfter(steps, steps)
		return errors[steps] / steps
	})
	return StateCount{Steps: steps, Error: errors[steps]}, !math.IsInf(steps, 0)
}

// extrapolate improves a guess of the count by one run. It takes the error to follow the order in the step, and
// to grow in proportion to the time. Part of it only oscillates, so the run covers as much of the time as it can.
func (t *trial) extrapolate(guess, operations float64) StateCount {
	const (
		largestError = 0.05 // beyond which the error saturates
		aboveNoise   = 100
	)
	// The steps may be longer than those in question, as long as they follow the order.
	fewest := max(min(guess, t.asymptotic(t.States)), math.Ceil(t.scaled(guess, min(1, t.tolerance/largestError))))
	steps := max(fewest, min(guess, t.affordable(fewest, operations)))
	// Where rounding would hide the error, they have to be longer.
	isHidden := func(errorOfStep float64) bool {
		return errorOfStep < aboveNoise*t.noise(steps) && steps > t.asymptotic(t.States)
	}
	for isHidden(t.tolerance * math.Pow(guess/steps, float64(t.accuracy.Order)) / steps) {
		steps = math.Ceil(steps / 2)
	}
	taken := min(steps, t.affordable(steps, operations))
	distance := t.errorAfter(taken, steps)
	if isHidden(distance / taken) {
		steps = t.asymptotic(t.States)
		taken = min(steps, t.affordable(steps, operations))
		distance = t.errorAfter(taken, steps)
	}
	needed := t.scaled(steps, distance*steps/taken/t.tolerance)
	count := math.Ceil(max(needed, steps/2)) // no law is known for steps much longer than those tried
	if steps > t.asymptotic(t.States) {
		count = math.Ceil(max(needed, t.asymptotic(t.States)/2))
	}
	left := t.tolerance * math.Pow(needed/count, float64(t.accuracy.Order))
	return StateCount{Steps: count, Error: left, RunSteps: taken, RunTime: t.time * taken / steps}
}
