package zero

import (
	"math/big"
	"slices"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/number/ball"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
)

// Verdict is the outcome of a zero test.
type Verdict int

// The outcomes of a zero test.
const (
	Undecided Verdict = iota
	Zero
	NotZero
)

// Value gives a symbol, or a derivative of an opaque function, its value at a point.
type Value struct {
	Of *ring.Gen
	Is ring.Rat
}

// Result is a verdict. NotZero comes with a point, and the approximate value there.
type Result struct {
	Verdict Verdict
	Dim     ring.Dim // in which the point lies, if the expression holds contractions
	Point   []Value
	Value   *big.Rat
}

// Test decides whether p is zero. The outcome is the same on every run.
func Test(p ring.Poly) Result {
	p = ring.WrittenOut(p)
	if p.IsZero() {
		return Result{Verdict: Zero}
	}
	if c, ok := p.Rational(); ok {
		return Result{Verdict: NotZero, Value: c.Big()}
	}
	if re, im := p.Parts(); !im.IsZero() {
		if result := Test(re); result.Verdict != Zero {
			return result
		}
		return Test(im)
	}
	// A point is cheaper than a proof, and most expressions with terms left are not zero.
	const earlyTrials = 2
	if result := search(p, 0, earlyTrials); result.Verdict == NotZero {
		return result
	}
	if Proved(p) {
		return Result{Verdict: Zero}
	}
	return search(p, earlyTrials, allTrials)
}

// search looks for a point at which p is not zero. Contractions are tried in one, two and three dimensions.
func search(p ring.Poly, firstTrial, endTrial int) Result {
	dims := []ring.Dim{ring.AnyDim}
	if p.HasTree() {
		dims = []ring.Dim{1, 2, 3}
	}
	for _, dim := range dims {
		// Only the generators are written in components: p itself may be long.
		components := map[*ring.Gen]ring.Poly{}
		if dim != ring.AnyDim && fault.Try(func() { components = inComponents(p.Gens(), dim) }) != nil {
			continue
		}
		for trial := firstTrial; trial < endTrial; trial++ {
			at := newPoint(trial)
			var value ball.Ball
			if fault.Try(func() { value = at.evaluateThrough(components, p) }) == nil && value.ExcludesZero() {
				slices.SortFunc(at.values, func(a, b Value) int { return ring.CompareGens(a.Of, b.Of) })
				return Result{NotZero, dim, at.values, value.Rat()}
			}
		}
	}
	return Result{}
}

func inComponents(gens []*ring.Gen, dim ring.Dim) map[*ring.Gen]ring.Poly {
	components, expander := map[*ring.Gen]ring.Poly{}, dim.Expander()
	for _, g := range gens {
		components[g] = expander.OfGen(g)
	}
	return components
}
