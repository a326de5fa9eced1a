package evaluate_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/symbolic/evaluate"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

// floats is float64 at a point.
type floats map[*ring.Gen]float64

func (floats) Zero() float64                                          { return 0 }
func (floats) One() float64                                           { return 1 }
func (floats) Add(a, b float64) float64                               { return a + b }
func (floats) AddMultiple(sum float64, c ring.Rat, x float64) float64 { return sum + c.Float()*x }

func (at floats) TimesPower(x float64, g *ring.Gen, exp int) float64 {
	base := at[g]
	if exp < 0 {
		base, exp = 1/base, -exp
	}
	for range exp {
		x *= base
	}
	return x
}

func TestAnExpandedPowerHasTheValueOfThePower(t *testing.T) {
	defer ring.Begin().End(nil)
	x, y, root := ring.Symbol("x"), ring.Symbol("y"), ring.Int(2).PowRat(ring.Fraction(1, 2))
	Property(t, 100, func(t *rapid.T) {
		size := rapid.Float64Range(0.5, 2)
		at := floats{x: size.Draw(t, "x"), y: size.Draw(t, "y"), root.Gen(): math.Sqrt2}
		roots, exp := rapid.IntRange(0, 2).Draw(t, "roots"), rapid.IntRange(0, 5).Draw(t, "exp")
		p := ring.Sum(x.Poly().Over(3), y.Poly().Pow(-2), root.Scale(ring.Integer(roots)), ring.Int(1)).Pow(exp)
		want := math.Pow(at[x]/3+1/(at[y]*at[y])+float64(roots)*math.Sqrt2+1, float64(exp))
		evaluator := evaluate.In(at)
		Equal(t, "term by term", true, math.Abs(evaluator.Sum(p.Terms())/want-1) < 1e-13)
		for range 2 { // the second time, the radicals are known
			Equal(t, "over the field", true, math.Abs(evaluator.SumOverField(p.Terms())/want-1) < 1e-13)
		}
	})
}

// BenchmarkAgainstProgram shows what compiling saves at each further point.
func BenchmarkAgainstProgram(b *testing.B) {
	defer ring.Begin().End(nil)
	x, y, z := ring.Symbol("x"), ring.Symbol("y"), ring.Symbol("z")
	p := ring.Sum(x.Poly(), y.Poly(), z.Poly(), ring.Int(1)).Pow(6)
	b.Run("evaluator", func(b *testing.B) {
		evaluator := evaluate.In(floats{x: 0.1, y: 0.2, z: 0.3})
		for b.Loop() {
			evaluator.Sum(p.Terms())
		}
	})
	b.Run("program", func(b *testing.B) {
		machine := program.NewMachine(program.Float64{}, program.NewBuilder([]*ring.Gen{x, y, z}).Compile(p))
		copy(machine.Values, []float64{0.1, 0.2, 0.3})
		for b.Loop() {
			machine.Run()
		}
	})
}
