package equation

import (
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Decimals are the rounded numbers of a method.
//
// A coefficient of the modified equation counts as rounding only if moving them in their last places changes that
// very coefficient by as much as its size. So the 10⁻⁶ that Yoshida's rounded weights leave at h² is rounding,
// and the k²/2 of Euler's method on x′ = −k·x is not, however small k is.
type Decimals struct {
	// Slack holds how far each may be from its true value.
	Slack []float64
	// Derive returns the modified equation of the method in which each has been moved by so much.
	Derive func(moves []*big.Rat, order int) Equation
}

// Changes returns by how much the field of an equation changes in each of a few trials with moved decimals.
func (d Decimals) Changes(e Equation) (changes []Equation) {
	for _, moves := range d.trials(e) {
		moved, change := d.Derive(moves, len(e.Field)-1), e
		change.Field = nil
		for k, velocities := range e.Field {
			difference := ring.Vector(moved.Field[k]).Add(ring.Vector(velocities).Map(ring.Poly.Neg))
			change.Field = append(change.Field, difference)
		}
		changes = append(changes, change)
	}
	return changes
}

// trials moves a few decimals one at a time. Many move at once, by seeded amounts that are unlikely to cancel.
func (d Decimals) trials(e Equation) (trials [][]*big.Rat) {
	const (
		mostTrials = 4
		farthest   = 10 // times the slack
	)
	movable := d.movable(e)
	if len(movable) <= mostTrials {
		return list.Map(movable, func(i int) []*big.Rat { return d.moved([]int{i}, lowered) })
	}
	random := rand.New(rand.NewPCG(1, 2))
	for range mostTrials {
		trials = append(trials, d.moved(movable, func() float64 { return farthest * (2*random.Float64() - 1) }))
	}
	return trials
}

// lowered is the usual move, in units of the slack. It leaves room for a wrong last digit.
func lowered() float64 { return -2.3 }

// moved returns the moves of all decimals, where some move by a multiple of their slack and the others rest.
func (d Decimals) moved(some []int, multiple func() float64) []*big.Rat {
	moves := list.Map(d.Slack, func(float64) *big.Rat { return new(big.Rat) })
	for _, i := range some {
		// Three digits keep the exact arithmetic short.
		moves[i].SetString(strconv.FormatFloat(multiple()*d.Slack[i], 'e', 2, 64))
	}
	return moves
}

// movable leaves out a decimal that stands in a function, as in sin(1.23456·x): its move would replace terms
// by others, which says nothing about their coefficients. So it does one without which there is no equation.
func (d Decimals) movable(e Equation) (indices []int) {
	for i, slack := range d.Slack {
		if slack > 0 {
			indices = append(indices, i)
		}
	}
	keepsShape := func(some ...int) bool {
		// Equal moves would cancel in a difference of two decimals, which the trials then move apart.
		random := rand.New(rand.NewPCG(1, 2))
		unequal := func() float64 { return lowered() * (1 + random.Float64()) }
		var limit Equation
		err := fault.Try(func() { limit = d.Derive(d.moved(some, unequal), 0) })
		return err == nil && slices.Equal(limit.Coordinates, e.Coordinates) && limit.holdsFunctionsOf(e)
	}
	if indices == nil || keepsShape(indices...) {
		return indices
	}
	return slices.DeleteFunc(indices, func(i int) bool { return !keepsShape(i) })
}

// holdsFunctionsOf reports whether all that varies in the other's field of h⁰ stands in this one's too.
func (e Equation) holdsFunctionsOf(other Equation) bool {
	own := list.Set(ring.AllGens(e.Field[0]...))
	return !slices.ContainsFunc(ring.AllGens(other.Field[0]...), func(g *ring.Gen) bool { return varies(g) && !own[g] })
}

func varies(g *ring.Gen) bool { return !g.IsAlgebraic() && !g.Poly().IsNumber() }

// ChangesAt returns what each trial changes in one velocity.
func ChangesAt(changes []Equation, power, coordinate int) []ring.Poly {
	return list.Map(changes, func(change Equation) ring.Poly { return change.Field[power][coordinate] })
}

// Judgement tells the rounding in a velocity from the rest.
type Judgement struct {
	// IsSignificant says that some coefficient is more than rounding.
	IsSignificant bool
	// Forgiven is the largest reach of the decimals in a coefficient that is rounding.
	// Least is their smallest reach in any coefficient on which they act.
	Forgiven, Least float64
}

// Judge compares each coefficient of a velocity with the reach of the decimals, which is the sum of its changes.
func Judge(velocity ring.Poly, changes []ring.Poly) (j Judgement) {
	if zero.Proved(velocity) {
		return j
	}
	size := func(number ring.Poly) float64 {
		value, _ := zero.Complex(number)
		return cmplx.Abs(value)
	}
	coefficients, reaches := velocity.Collect(varies), map[ring.Mono]float64{}
	for _, change := range changes {
		for monomial, amount := range change.Collect(varies) {
			// A term that is gone altogether was replaced by another, and has not been moved.
			if own, ok := coefficients[monomial]; ok && !own.Add(amount).IsZero() {
				reaches[monomial] += size(amount)
			}
		}
	}
	for monomial, coefficient := range coefficients {
		reach := reaches[monomial]
		if reach == 0 || size(coefficient) > reach {
			j.IsSignificant = true
		} else {
			j.Forgiven = max(j.Forgiven, reach)
		}
		if reach > 0 && (j.Least == 0 || reach < j.Least) {
			j.Least = reach
		}
	}
	return j
}

// IsPlainlyNotZero looks for a point at which a velocity is not zero. In every dimension its trees are independent.
func IsPlainlyNotZero(velocity ring.Poly) bool {
	for _, coefficient := range velocity.Collect(func(g *ring.Gen) bool { return g.Kind == ring.KindBranch }) {
		if zero.Test(coefficient).Verdict == zero.NotZero {
			return true
		}
	}
	return false
}
