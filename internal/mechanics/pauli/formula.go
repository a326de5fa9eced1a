package pauli

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/limit"
	"github.com/bchcalc/bchcalc/internal/base/list"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/splitting"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Formula is a product of exponentials exp(−i·weight·h·term), with real numbers throughout.
type Formula struct {
	// Enter, Kernel and Leave are the parts of a scheme that has a processor, and else nil.
	Enter, Kernel, Leave *Formula

	// Sites lists the user's numbers of the qubits. Strings count them from 0.
	Sites  []int
	Terms  []*Sum
	Stages []Stage
	// Unit is the power of two by which the terms were divided, so that no power of them overflows.
	// Times are in its inverse.
	Unit float64
}

// Stage is one exponential.
type Stage struct {
	Term   int
	Weight dd.Number
}

func realNumber(p ring.Poly, unit *big.Rat, what string) dd.Number {
	if rational, ok := p.Rational(); ok {
		return dd.FromRat(new(big.Rat).Quo(rational.Big(), unit))
	}
	// The approximation is absolute, so it is taken near 1.
	value, ok := zero.Approximate(p.Scale(ring.FromBig(unit).Inv()))
	if !ok || p.IsComplex() || !p.IsNumber() {
		fault.Raisef("the bound needs real numbers for the %s", what)
	}
	return dd.FromRat(value)
}

// New takes a splitting of operators.
func New(sp *splitting.Splitting) *Formula {
	operators, ok := sp.Structure.(structure.Operators)
	switch {
	case !ok:
		fault.Raisef("the bound is for operators")
	case sp.HoldsStep():
		fault.Raisef("the bound does not cover commutator stages, nor h in a term or a weight")
	}
	f, largest := &Formula{Sites: operators.Qubits()}, 0.0
	parts := make([][]structure.Part, len(sp.Terms))
	for i, term := range sp.Terms {
		parts[i] = operators.Parts(term)
		for _, part := range parts[i] {
			if !part.Value.IsNumber() {
				fault.Raisef("the bound needs numbers for the couplings")
			}
			largest = max(largest, zero.Size(part.Value))
		}
	}
	if !(1e-100 < largest && largest < 1e100) {
		fault.Raisef("the bound needs a largest coupling between 1e-100 and 1e100")
	}
	f.Unit = math.Ldexp(1, math.Ilogb(largest))
	unit := new(big.Rat).SetFloat64(f.Unit)
	for _, own := range parts {
		sum := new(Sum)
		for _, part := range own {
			value := realNumber(part.Value, unit, "couplings")
			if math.Abs(value.Hi) < 1e-100 && !zero.Proved(part.Value) {
				fault.Raisef("the bound needs couplings that are at least 1e-100 of the largest")
			}
			sum.add(Of(operators, part.Label), value)
		}
		f.Terms = append(f.Terms, sum)
	}
	weights := map[string]dd.Number{} // a sweep repeats its weight for each term, and a radical is slow to round
	convert := func(stage scheme.Stage) Stage {
		exact := bridge.Poly(stage.Weight)
		weight, isKnown := weights[exact.Identity()]
		if !isKnown {
			weight = realNumber(exact, big.NewRat(1, 1), "weights")
			weights[exact.Identity()] = weight
		}
		return Stage{Term: sp.Index(stage), Weight: weight}
	}
	if sp.Enter != nil {
		part := func(stages []scheme.Stage) *Formula {
			return &Formula{Sites: f.Sites, Unit: f.Unit, Terms: f.Terms, Stages: list.Map(stages, convert)}
		}
		f.Enter, f.Kernel, f.Leave = part(sp.Enter), part(sp.Kernel), part(sp.Leave)
	}
	f.Stages = list.Map(sp.Stages, convert)
	return f
}

// Of returns the string of a monomial.
func Of(operators structure.Operators, label ring.Mono) (p String) {
	for _, l := range operators.Letters(nil, label) {
		site, _ := slices.BinarySearch(operators.Qubits(), l.Site)
		p, _ = p.times(single(site, l.Axis))
	}
	return p
}

// Hamiltonian returns the sum of the terms.
func (f *Formula) Hamiltonian() *Sum {
	whole := new(Sum)
	for _, term := range f.Terms {
		whole.addScaled(dd.Of(1), term)
	}
	return whole
}

// WithoutConstants takes out the stages of terms that are multiples of the identity, and joins the stages that meet.
func (f *Formula) WithoutConstants() (stages, constants []Stage) {
	join := func(list []Stage, s Stage) []Stage {
		if last := len(list) - 1; last >= 0 && list[last].Term == s.Term {
			list[last].Weight = list[last].Weight.Add(s.Weight)
			return list
		}
		return append(list, s)
	}
	for _, s := range f.Stages {
		if strings := f.Terms[s.Term].Strings; len(strings) == 1 && strings[0].IsIdentity() {
			constants = join(constants, s)
		} else {
			stages = join(stages, s)
		}
	}
	return stages, constants
}

// Exponentials counts those of single strings in so many steps, where a step's last stage joins the next one's first.
func (f *Formula) Exponentials(steps float64) (count float64) {
	if f.Enter != nil && steps > 0 {
		return f.Enter.Exponentials(1) + f.Kernel.Exponentials(steps) + f.Leave.Exponentials(1)
	}
	cost := func(s Stage) float64 {
		return float64(len(slices.DeleteFunc(slices.Clone(f.Terms[s.Term].Strings), String.IsIdentity)))
	}
	stages, _ := f.WithoutConstants()
	for _, s := range stages {
		count += steps * cost(s)
	}
	if len(stages) > 0 && stages[0].Term == stages[len(stages)-1].Term {
		count -= (steps - 1) * cost(stages[0])
	}
	return count
}

// Survey estimates, from random chains of strings, the nested commutators of length strings of the
// Hamiltonian: how many do not vanish, and the sum of their norms.
// Each chain stands for as many as the product of the choices that it had (Knuth's estimate of the size of a tree).
func (f *Formula) Survey(length int) (count, size float64) {
	const samples = 400
	whole, random := newAdjoint(f.Hamiltonian()), rand.New(rand.NewPCG(1, 1))
	for range samples {
		at := random.IntN(len(whole.Strings))
		p, ways, norm := whole.Strings[at], float64(len(whole.Strings)), math.Abs(whole.Values[at].Hi)
		for k := 1; k < length && ways > 0; k++ {
			partners := whole.partners(p)
			ways *= float64(len(partners))
			if len(partners) > 0 {
				next := partners[random.IntN(len(partners))]
				p, _ = whole.Strings[next].times(p)
				norm *= 2 * math.Abs(whole.Values[next].Hi)
			}
		}
		count, size = count+ways/samples, size+ways*norm/samples
	}
	return count, size
}

// CheckSize raises ErrTooLarge if a system of operators has too many strings for a count of steps.
func CheckSize(system *bracket.System) {
	operators, ok := splitting.StructureOf(system).(structure.Operators)
	if !ok {
		fault.Raisef("the terms are no operators")
	}
	if count := len(operators.Parts(splitting.Whole(system))); count > limit.Strings {
		fault.Raise(fmt.Errorf("%w: steps are counted for at most %d strings, and these are %d",
			ErrTooLarge, limit.Strings, count))
	}
}
