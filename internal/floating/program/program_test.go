package program_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/bridge"
	"github.com/bchcalc/bchcalc/internal/floating/program"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/symbolic/ring"
	"github.com/bchcalc/bchcalc/internal/symbolic/zero"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func evaluate[T any](ar program.Arithmetic[T], p ring.Poly, x T) T {
	m := program.NewMachine(ar, program.NewBuilder([]*ring.Gen{ring.Symbol("x")}).Compile(p))
	m.Values[0] = x
	m.Run()
	return m.Output(0)
}

// Four routes that share no code must agree: package math, double-double series, the
// zero test's enclosures, and for derivatives the ring against dual numbers.
func TestArithmeticsAgree(t *testing.T) {
	functions := map[string]func(float64) float64{
		"exp(x)": math.Exp, "log(x)": math.Log, "sin(x)": math.Sin, "cos(x)": math.Cos, "tan(x)": math.Tan,
		"sinh(x)": math.Sinh, "cosh(x)": math.Cosh, "tanh(x)": math.Tanh, "atan(x)": math.Atan, "sqrt(x)": math.Sqrt,
		"x^(1/3)": math.Cbrt, "asinh(x)": math.Asinh, "asin(x/32)": func(x float64) float64 { return math.Asin(x / 32) },
		"acos(x/32)": func(x float64) float64 { return math.Acos(x / 32) }, "atanh(x/32)": func(x float64) float64 { return math.Atanh(x / 32) },
		"cos(-x)/(1+x^2)^(3/2)": func(x float64) float64 { return math.Cos(x) / math.Pow(1+x*x, 1.5) },
	}
	for text, f := range functions {
		for _, x := range []float64{0.015625, 0.375, 1.25, 2.5, 7, 21.5} {
			p, what := bridge.Poly(Must(algebra.Parse(text))), fmt.Sprint(text, " at ", x)
			Equal(t, what, f(x), evaluate(program.Float64{}, p, x), cmpopts.EquateApprox(1e-12, 0))

			exact, _ := zero.Approximate(bridge.Poly(Must(Must(algebra.Parse(text)).Substitute("x", Must(algebra.Parse(fmt.Sprint(x)))))))
			want := dd.FromRat(exact)
			if got := evaluate(program.Extended{}, p, dd.Of(x)); !(math.Abs(got.Sub(want).Hi) <= 1e-29*max(1, math.Abs(want.Hi))) {
				t.Errorf("%s: extended precision is off by %g", what, got.Sub(want).Hi)
			}
			slope := evaluate(program.Float64{}, p.Diff(ring.Symbol("x")), x)
			Equal(t, "slope of "+what, slope, evaluate(program.Duals{}, p, program.Dual{Value: x, Slope: 1}).Slope, cmpopts.EquateApprox(1e-11, 1e-15))

			enclosure := evaluate(program.Intervals{}, p, program.Interval{Low: x, High: x + 4})
			for u := x; u <= x+4; u += 0.03125 {
				if !(enclosure.Low <= f(u) && f(u) <= enclosure.High) {
					t.Errorf("%s: %v misses the value %v at %v", what, enclosure, f(u), u)
				}
			}
		}
	}
}

func TestACorrectionAddsItsValue(t *testing.T) {
	inputs := []*ring.Gen{ring.Symbol("x"), ring.Symbol("p")}
	correction := bridge.Poly(Must(algebra.Parse("3 + x^2 p sin(x)/7 - p^3/x + abs(x-1)^3 p")))
	p := program.NewBuilder(inputs).Compile(inputs[0].Poly())
	p.Small = program.NewBuilder(inputs).CompileCorrection(correction)
	m := program.NewMachine(program.Extended{}, p)
	for _, x := range []float64{-2, 0.25, 1} {
		m.Values[0], m.Values[1] = dd.Of(x), dd.Of(1.5)
		m.Run()
		want := x + 3 + x*x*1.5*math.Sin(x)/7 - 1.5*1.5*1.5/x + math.Pow(math.Abs(x-1), 3)*1.5
		Equal(t, fmt.Sprint("at ", x), want, m.Output(0).Hi, cmpopts.EquateApprox(1e-14, 0))
	}
}
