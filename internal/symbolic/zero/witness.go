package zero

import (
	"errors"
	"math/big"
	"math/cmplx"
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
	if result := search(p, 0, 2); result.Verdict == NotZero {
		return result
	}
	if Proved(p) {
		return Result{Verdict: Zero}
	}
	return search(p, 2, 24)
}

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
			at := &point{trial: trial, known: map[*ring.Gen]ball.Ball{}}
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

// Approximate returns the value of a number to about 150 digits after the point.
func Approximate(p ring.Poly) (value *big.Rat, ok bool) {
	if c, rational := p.Rational(); rational {
		return c.Big(), true
	}
	at := &point{known: map[*ring.Gen]ball.Ball{}}
	if !p.IsNumber() || fault.Try(func() { value = at.evaluate(p).Rat() }) != nil {
		return nil, false
	}
	return value, true
}

// Complex returns the nearest complex128 to a number.
func Complex(p ring.Poly) (value complex128, ok bool) {
	var parts [2]float64
	re, im := p.Parts()
	for i, part := range []ring.Poly{re, im} {
		exact, ok := Approximate(part)
		if !ok {
			return 0, false
		}
		parts[i], _ = exact.Float64()
	}
	return complex(parts[0], parts[1]), true
}

// Size returns the size of the largest coefficient of p, counting numbers such as roots as part of the coefficients.
func Size(p ring.Poly) (largest float64) {
	for _, coefficient := range p.Collect(func(g *ring.Gen) bool { return !g.IsAlgebraic() && !g.Poly().IsNumber() }) {
		value, _ := Complex(coefficient)
		largest = max(largest, cmplx.Abs(value))
	}
	return largest
}

// HasNoValue reports whether a function of u is plainly undefined: it is at a pole at
// every point tried, or u is a number outside its domain.
func HasNoValue(value, u ring.Poly) bool {
	if u.HasTree() {
		return false
	}
	const moderate = 1000 // beyond it a number may only be too large to enclose
	argument, isNumber := Complex(u)
	for trial := range 3 {
		err := fault.Try(func() { (&point{trial: trial, known: map[*ring.Gen]ball.Ball{}}).evaluate(value) })
		isUnusable := errors.Is(err, ball.ErrUnusable) && isNumber && (Proved(u) || 1e-50 < cmplx.Abs(argument) && cmplx.Abs(argument) < moderate)
		if !errors.Is(err, ball.ErrPole) && !isUnusable {
			return false
		}
	}
	return true
}
