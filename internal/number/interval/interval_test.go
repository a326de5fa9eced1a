package interval_test

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/base/fault"
	"github.com/bchcalc/bchcalc/internal/number/ball"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
	"github.com/bchcalc/bchcalc/internal/number/interval"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// draw returns an interval, and a finite point of it.
func draw(t *rapid.T) (interval.Interval, *big.Rat) {
	x := Pick(t, 1.0, -1) * Pick(t, rapid.Float64Range(0, 10).Draw(t, "moderate"), math.Abs(rapid.Float64().Draw(t, "any")),
		0, 5e-324, 1e-170, 1e300, math.MaxFloat64, 91.106186954104, math.Pi/2, 710, 1)
	x = max(-math.MaxFloat64, min(x, math.MaxFloat64))
	width := func() float64 { return Pick(t, 0, 0, 1e-9, 1, 1e200, math.Inf(1)) }
	return interval.Interval{Low: x - width(), High: x + width()}, new(big.Rat).SetFloat64(x)
}

// misses reports whether all of [low, high] lies outside the interval.
func misses(a interval.Interval, low, high *big.Rat) bool {
	if math.IsNaN(a.Low) || math.IsNaN(a.High) || math.IsInf(a.Low, 1) || math.IsInf(a.High, -1) {
		return true
	}
	return !math.IsInf(a.Low, 0) && high.Cmp(new(big.Rat).SetFloat64(a.Low)) < 0 || !math.IsInf(a.High, 0) && low.Cmp(new(big.Rat).SetFloat64(a.High)) > 0
}

func TestArithmeticEnclosesTheExactValue(t *testing.T) {
	Property(t, 5000, func(t *rapid.T) {
		a, x := draw(t)
		b, y := draw(t)
		check := func(what string, got interval.Interval, want *big.Rat) {
			if misses(got, want, want) {
				t.Fatalf("%s of %v and %v is %v", what, a, b, got)
			}
		}
		product := new(big.Rat).Mul(x, y)
		check("sum", a.Add(b), new(big.Rat).Add(x, y))
		check("product", a.Mul(b), product)
		check("constant", interval.Of(product), product)
		check("square", a.Square(), new(big.Rat).Mul(x, x))
		check("size", a.Abs(), new(big.Rat).Abs(x))
		if y.Sign() != 0 {
			check("quotient", a.Div(b), new(big.Rat).Quo(x, y))
		}
		if root := a.Root(3); x.Sign() >= 0 {
			cube := func(f float64) *big.Rat {
				r := new(big.Rat).SetFloat64(min(f, math.MaxFloat64))
				return r.Mul(r, new(big.Rat).Mul(r, r))
			}
			if cube(root.Low).Cmp(x) > 0 || cube(root.High).Cmp(x) < 0 {
				t.Fatalf("the cube root of %v is %v", a, root)
			}
		}
	})
}

func TestFunctionsEncloseTheValueAt640Bits(t *testing.T) {
	checked := 0
	Property(t, 400, func(t *rapid.T) {
		a, x := draw(t)
		for _, f := range elementary.Table {
			var value ball.Ball
			if !f.IsGenerator() || fault.Try(func() { value = f.Ball(ball.Of(x)) }) != nil {
				continue
			}
			checked++
			if low, high := value.Bounds(); misses(f.Interval(a), low, high) {
				t.Fatalf("%s of %v is %v, which misses its value at %s", f.Name, a, f.Interval(a), x.FloatString(20))
			}
		}
	})
	Equal(t, "enough values", true, checked > 1500)
}
