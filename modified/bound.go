package modified

import (
	"context"
	"math"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/bridge/weights"
	"github.com/bchcalc/bchcalc/internal/geometry/structure"
	"github.com/bchcalc/bchcalc/internal/mechanics/pauli"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
)

// Bound says that one step on operators differs from exp(−ihH) by at most Constant·|h|^Power in the spectral norm.
// Rounded weights leave residues at lower powers. At and Steps count all of them. Constant and Power
// count those that exceed the rounding of a float64, and Power is then the lowest that has one.
type Bound struct {
	Constant float64
	Power    int

	powers *pauli.Bound // nil if there is only the one
}

// Powers returns the c[k] with which the error is at most Σ c[k]·|h|^k.
func (b Bound) Powers() []float64 {
	if b.powers != nil {
		return slices.Clone(*b.powers)
	}
	return append(make([]float64, max(0, b.Power)), b.Constant)
}

// At returns the bound for a step.
func (b Bound) At(h float64) float64 { return pauli.Bound(b.Powers()).At(h) }

// Steps returns a number of steps that is enough to reach a time within a tolerance, or +Inf if the residues allow
// none. Package trotter proves far fewer.
func (b Bound) Steps(time, tolerance float64) float64 {
	return pauli.Bound(b.Powers()).Steps(time, tolerance)
}

// Size returns the sum of the absolute coefficients of the Pauli strings in h^k, which
// bounds its norm. It is NaN unless the terms are operators and the coefficients numbers.
func (s *Series) Size(k int) float64 {
	defer ring.Begin().End(nil)
	s.splitting.Structure.Hold()
	if pauli, ok := s.splitting.Structure.(structure.Operators); ok {
		return size(pauli, bridge.Poly(s.Hamiltonian(k)))
	}
	return math.NaN()
}

func size(pauli structure.Operators, p ring.Poly) float64 {
	hasScalar := func(t ring.Term) bool { return pauli.Scalar(t.Mono) != "" }
	isParameter := func(g *ring.Gen) bool {
		_, isLetter := structure.LetterNamed(g.Name)
		return !isLetter && !g.Poly().IsNumber()
	}
	var sizes []float64
	switch {
	case !slices.ContainsFunc(p.Terms(), hasScalar): // each term is a string of its own
		for _, t := range p.Terms() {
			sizes = append(sizes, math.Abs(t.Coef.Float()))
		}
	case slices.ContainsFunc(ring.AllGens(p), isParameter):
		return math.NaN()
	default:
		for _, part := range pauli.Parts(p) {
			sizes = append(sizes, zero.Size(part.Value))
		}
	}
	slices.Sort(sizes) // so that every run rounds alike
	total := 0.0
	for _, s := range sizes {
		total += s
	}
	return total
}

// ErrorBound returns a bound from the commutators of the terms; for Strang's scheme it is that of Childs, Su, Tran,
// Wiebe and Zhu (2021). The terms must be operators with numbers for couplings, and the weights real numbers.
func (s *Series) ErrorBound(ctx context.Context) (_ Bound, err error) {
	defer ring.Begin().End(&err)
	s.hold()
	formula, order := pauli.New(s.splitting), fault.Must(s.Accuracy(ctx)).Order
	if order == 0 {
		fault.Raisef("the weights of a term do not sum to one")
	}
	powers := formula.First(ctx, order, pauli.Usual)
	top := len(powers) - 1
	if weights.Uncertainty(s.splitting.Stages) == 0 { // the audit has proved that the lower powers vanish
		const nearZero = 1e-20 // only then is it worth proving that the terms commute
		if powers[top] < nearZero && len(firstBrackets(s.splitting)) == 0 {
			return Bound{Power: 2}, nil
		}
		return Bound{Constant: powers.InUnit(formula.Unit)[top], Power: top}, nil
	}
	// A residue that is more than a float64's rounding becomes the leading power, and takes in those above it.
	const float64Residue, longestStep = 1e-12, 1e30
	single := make(pauli.Bound, top+1)
	single[top] = powers[top]
	// Two unitary matrices differ by at most 2, so the bound matters only up to the step at which it reaches that.
	reach := math.Pow(2/powers[top], 1/float64(top))
	for k := top - 1; k > 0; k-- {
		if powers[k] > float64Residue*math.Pow(formula.Hamiltonian().Size(), float64(k)) {
			top = k
			single[k] = pauli.Bound(powers[k:]).At(min(reach, longestStep))
		}
	}
	return Bound{single.InUnit(formula.Unit)[top], top, new(powers.InUnit(formula.Unit))}, nil
}
