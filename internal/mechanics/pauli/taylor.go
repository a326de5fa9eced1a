package pauli

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/base/work"
	"github.com/bchcalc/bchcalc/internal/number/dd"
)

// The step S(t) solves iS′ = (H + E(t))S, so it differs from exp(−itH) by at most ∫‖E‖.
//
// H + E is built stage by stage: a stage U = exp(−i·a·t·A) turns G into U·G·U† + a·A. G is kept as a polynomial in t
// of some degree D with Pauli sums for coefficients, and a number R such that R·|t|^(D+1) bounds all that is left out.
// Conjugation keeps norms, so it leaves the old remainder as it is. A coefficient C of t^k is expanded through
// q = D − k brackets, and adds |a|^(q+1)·‖ad^(q+1) C‖/(q+1)! to R. That holds for all t, and for any real weights.
// The stages after the middle are undone on H instead, which halves the chains and leaves ‖E‖ as it is.
//
// For X(1) Z(1) and D = 0, the halves give X and (X + Z) − Z. Both are X, and each has the remainder of its own
// bracket: 0 for X with X, and for Z with X the size 2. So the error is at most ∫2t = h².

// Bound holds the c[k] with which the error of a step is at most Σ c[k]·|h|^k, for every h.
type Bound []float64

// At returns the bound for a step, rounded up.
func (b Bound) At(h float64) (sum float64) {
	for _, c := range slices.Backward(b) {
		sum = sum*math.Abs(h) + c
	}
	const roundedUp = 1 + 1e-13
	return sum * roundedUp
}

// Steps returns the fewest for which the bounds of the steps add up to at most the tolerance, or +Inf.
func (b Bound) Steps(time, tolerance float64) float64 {
	const most, precision = 1e18, 1e-12
	suffices := func(n float64) bool { return n*b.At(time/n) <= tolerance }
	low, high := 0.0, 1.0
	for ; !suffices(high); low, high = high, 2*high {
		if high > most {
			return math.Inf(1)
		}
	}
	for high-low > max(1, precision*high) {
		middle := math.Floor((low + high) / 2)
		if suffices(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

// InUnit returns the bound for steps in the user's unit of time, given the Unit of the formula.
func (b Bound) InUnit(unit float64) Bound {
	scaled := make(Bound, len(b))
	for k, c := range b {
		if c > 0 {
			scaled[k] = max(math.Ldexp(c, k*math.Ilogb(unit)), math.SmallestNonzeroFloat64)
		}
	}
	return scaled
}

// Expansion is E(t) through a degree, with its remainder.
type Expansion struct {
	Coefficients []*Sum
	remainder    float64
	// Work is what it took, in the units of a Meter.
	Work float64
}

func newExpansion(degree int) *Expansion {
	e := new(Expansion)
	for range degree + 1 {
		e.Coefficients = append(e.Coefficients, new(Sum))
	}
	return e
}

// conjugate goes from the highest power down, so that each is read before a lower one adds to it.
func (e *Expansion) conjugate(term *adjoint, weight dd.Number, meter *Meter) {
	degree := len(e.Coefficients) - 1
	for k, chain := range slices.Backward(e.Coefficients) {
		for q := 1; k+q <= degree; q++ {
			chain = term.apply(weight.Div(dd.Of(float64(q))), chain, meter)
			meter.spend(additionCost * float64(len(chain.Strings)))
			e.Coefficients[k+q].addScaled(dd.Of(1), chain)
		}
		e.remainder += math.Abs(weight.Hi) / float64(degree-k+1) * term.size(chain, meter)
	}
}

// halves returns the stages up to the middle, and those that undo the rest.
// A symmetric scheme is cut at its very centre, where the odd powers of E vanish.
func (f *Formula) halves() (first, second []Stage) {
	middle := len(f.Stages) / 2
	first, second = slices.Clone(f.Stages[:middle]), slices.Clone(f.Stages[middle:])
	if len(f.Stages)%2 == 1 {
		second[0].Weight = second[0].Weight.Mul(dd.Of(0.5))
		first = append(first, second[0])
	}
	slices.Reverse(second)
	for i := range second {
		second[i].Weight = second[i].Weight.Neg()
	}
	return first, second
}

// Expand raises ErrTooLarge if either half takes more than so much work.
func (f *Formula) Expand(ctx context.Context, degree int, limit float64) *Expansion {
	first, second := f.halves()
	halves := []*Expansion{newExpansion(degree), newExpansion(degree)}
	halves[1].Coefficients[0] = f.Hamiltonian()
	phase := work.Begin(ctx, fmt.Sprintf("bounding the error through h^%d", degree+1), len(first)+len(second))
	work.Each(ctx, 2, func(_, side int) {
		e, meter, terms := halves[side], &Meter{ctx: ctx, limit: limit}, map[int]*adjoint{}
		for _, stage := range [][]Stage{first, second}[side] {
			if terms[stage.Term] == nil {
				terms[stage.Term] = newAdjoint(f.Terms[stage.Term])
			}
			// A term commutes with its own exponential, so it is added afterwards, where its strings cost no brackets.
			e.conjugate(terms[stage.Term], stage.Weight, meter)
			e.Coefficients[0].addScaled(stage.Weight, f.Terms[stage.Term])
			phase.Add(1)
		}
		e.Work = meter.spent
	})
	for k, c := range halves[0].Coefficients {
		c.addScaled(dd.Of(-1), halves[1].Coefficients[k])
	}
	return &Expansion{
		Coefficients: halves[0].Coefficients,
		remainder:    (halves[0].remainder + halves[1].remainder) * outward,
		Work:         max(halves[0].Work, halves[1].Work),
	}
}

// Bound integrates the expansion, with a function that bounds the norm of a coefficient.
func (e *Expansion) Bound(norm func(*Sum) float64) Bound {
	bound := Bound{0}
	for k, c := range e.Coefficients {
		bound = append(bound, norm(c)/float64(k+1))
	}
	return append(bound, e.remainder/float64(len(bound)))
}

// isStrang reports whether the stages are half of each term but one, all of that one, and the halves in reverse.
func (f *Formula) isStrang() bool {
	middle := len(f.Terms) - 1
	if len(f.Stages) != 2*middle+1 || f.Stages[middle].Weight != dd.Of(1) {
		return false
	}
	seen := map[int]bool{f.Stages[middle].Term: true}
	for i, s := range f.Stages[:middle] {
		if s.Weight != dd.Of(0.5) || s != f.Stages[2*middle-i] || seen[s.Term] {
			return false
		}
		seen[s.Term] = true
	}
	return true
}

// StrangBound is Proposition 10 of Childs, Su, Tran, Wiebe and Zhu (2021), or nil for another scheme:
// each term A adds ‖[B,[B,A]]‖/12 + ‖[A,[A,B]]‖/24, where B is the sum of the terms inside it.
func (f *Formula) StrangBound(ctx context.Context, limit float64) Bound {
	// The outer terms take three times the mean of the work, so each may take more than its share.
	const leeway = 8
	if !f.isStrang() {
		return nil
	}
	middle := len(f.Terms) - 1
	shares, phase := make([]float64, middle), work.Begin(ctx, "bounding the error", middle)
	work.Each(ctx, middle, func(_, i int) {
		inside, one := new(Sum), dd.Of(1)
		for _, s := range f.Stages[i+1 : middle+1] {
			inside.addScaled(one, f.Terms[s.Term])
		}
		meter := &Meter{ctx: ctx, limit: leeway * limit / float64(middle)}
		term := newAdjoint(f.Terms[f.Stages[i].Term])
		first := term.apply(one, inside, meter)
		shares[i] = newAdjoint(inside).apply(one, first, meter).Size()/12 + term.apply(one, first, meter).Size()/24
		phase.Add(1)
	})
	return Bound{0, 0, 0, floats.Sum(shares) * outward}
}

// First returns the cheapest bound that has the order of the scheme. It raises ErrTooLarge, if it can at once.
func (f *Formula) First(ctx context.Context, order int, limit float64) Bound {
	const doubt = 10 // the estimate may be too high by this factor
	if f.Cost(order) > doubt*limit {
		fault.Raise(ErrTooLarge)
	}
	var key strings.Builder
	fmt.Fprint(&key, order, f.Stages)
	for _, term := range f.Terms {
		fmt.Fprint(&key, term.Strings, term.Values)
	}
	type boundKey string
	return work.Remember(ctx, boundKey(key.String()), func() (strang Bound) {
		if fault.Try(func() { strang = f.StrangBound(ctx, limit) }) == nil && strang != nil {
			return strang
		}
		return f.Expand(ctx, order-1, limit).Bound((*Sum).Size)
	})
}

// Cost estimates the work of First. Commutators of the same strings in another order are the same string.
func (f *Formula) Cost(order int) float64 {
	const mostPartners, costOfPartner = 10, 5 // of a string, in one stage
	commutators, _ := f.Survey(order)
	orderings, allStrings := math.Gamma(float64(order+1)), math.Pow(4, float64(len(f.Sites)))
	distinct := min(commutators/orderings, allStrings)
	perString := 0.0
	for _, stage := range f.Stages {
		perString += float64(min(len(f.Terms[stage.Term].Strings), mostPartners)) * costOfPartner
	}
	return distinct * perString
}
