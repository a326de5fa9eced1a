package zero

import (
	"crypto/sha256"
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
		q := p
		if dim != ring.AnyDim && fault.Try(func() { q = dim.Expand(p) }) != nil {
			continue
		}
		for trial := firstTrial; trial < endTrial; trial++ {
			at := &point{trial: trial, known: map[*ring.Gen]ball.Ball{}}
			var value ball.Ball
			if fault.Try(func() { value = at.evaluate(q) }) == nil && value.ExcludesZero() {
				slices.SortFunc(at.values, func(a, b Value) int { return ring.CompareGens(a.Of, b.Of) })
				return Result{NotZero, dim, at.values, value.Rat()}
			}
		}
	}
	return Result{}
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

// point assigns values as they are needed.
type point struct {
	trial  int
	known  map[*ring.Gen]ball.Ball
	values []Value
}

func (at *point) evaluate(p ring.Poly) ball.Ball {
	sum := ball.Integer(0)
	for _, t := range p.Terms() {
		product := ball.Integer(1)
		for _, f := range t.Mono.Sorted() {
			product = product.Mul(at.of(f.ID.Gen()).Pow(int(f.Exp)))
		}
		sum = sum.Add(product.Mul(ball.Of(t.Coef.Big())))
	}
	return sum
}

func (at *point) of(g *ring.Gen) ball.Ball {
	value, ok := at.known[g]
	if ok {
		return value
	}
	if number := g.Enclosure.Load(); number != nil {
		return *number
	}
	switch {
	case g.Kind == ring.KindRoot:
		value = at.evaluate(g.Args[0]).Root(g.Index)
	case g.Kind == ring.KindFunction && g.Name == "pi":
		value = ball.Integer(1).Atan().Mul(ball.Integer(4))
	case g.Kind == ring.KindFunction && g.Name == ring.Group:
		value = at.evaluate(g.Args[0])
	case g.Kind == ring.KindFunction:
		value = g.Function().Ball(at.evaluate(g.Args[0]))
	default:
		at.requireFree(g)
		choice := at.choose(g)
		at.values, value = append(at.values, Value{g, choice}), ball.Of(choice.Big())
	}
	at.known[g] = value
	if g.Poly().IsNumber() {
		g.Enclosure.Store(new(value))
	}
	return value
}

// requireFree abandons the point if jet g might be a jet that already has a value:
// the same derivative, at arguments that are written otherwise and may be equal.
func (at *point) requireFree(g *ring.Gen) {
	args := make([]ball.Ball, len(g.Args))
	for i, arg := range g.Args {
		args[i] = at.evaluate(arg)
	}
	for _, other := range at.values {
		if other.Of.Kind != g.Kind || other.Of.Name != g.Name || !slices.Equal(other.Of.Orders, g.Orders) {
			continue
		}
		apart := false
		for i, arg := range other.Of.Args {
			apart = apart || args[i].Sub(at.evaluate(arg)).ExcludesZero()
		}
		if !apart {
			fault.Raise(ball.ErrUnusable)
		}
	}
}

// choose starts with small whole numbers, which a reader can check, and goes on
// to fractions below one and to both signs, for roots and logarithms.
func (at *point) choose(g *ring.Gen) ring.Rat {
	hash := sha256.Sum256(append([]byte(g.Key()), byte(at.trial)))
	switch n := int64(hash[0]); {
	case at.trial < 4:
		return ring.Fraction(1+n%5, 1)
	case at.trial < 12:
		return ring.Fraction(1+n, 257<<(at.trial%4))
	default:
		return ring.Fraction(2*n-255, 1+int64(hash[1])%97)
	}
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
