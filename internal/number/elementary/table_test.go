package elementary_test

import (
	"fmt"
	"math"
	"math/big"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/internal/number/ball"
	"github.com/bchcalc/bchcalc/internal/number/dd"
	"github.com/bchcalc/bchcalc/internal/number/elementary"
	"github.com/bchcalc/bchcalc/internal/number/interval"
	. "github.com/bchcalc/bchcalc/internal/testkit"
)

func TestThePartsOfEachEntryAgree(t *testing.T) {
	for _, f := range elementary.Table {
		if !f.IsGenerator() {
			continue
		}
		Equal(t, f.Name+" at its special point", float64(f.Is), f.Float(float64(f.At)))
		for _, x := range []float64{0.015625, 0.375, 1.25, 2.5, 7} {
			what, exact := fmt.Sprint(f.Name, " at ", x), new(big.Rat).SetFloat64(x)
			value := f.Ball(ball.Of(exact)).Rat()
			want := dd.FromRat(value)
			Equal(t, what, want.Hi, f.Float(x), cmpopts.EquateApprox(1e-14, 0))
			Equal(t, what+" in 29 digits", 0, f.Extended(dd.Of(x)).Sub(want).Hi/max(1, math.Abs(want.Hi)), cmpopts.EquateApprox(0, 1e-29))
			enclosure := f.Interval(interval.Point(x))
			Equal(t, what+" is enclosed tightly", true, enclosure.Low <= want.Hi && want.Hi <= enclosure.High && enclosure.High-enclosure.Low < 1e-9)

			step := new(big.Rat).SetFloat64(0x1p-100)
			quotient := f.Ball(ball.Of(exact.Add(exact, step))).Rat()
			slope, _ := quotient.Quo(quotient.Sub(quotient, value), step).Float64()
			Equal(t, "slope of "+what, slope, f.Derivative.Float(x), cmpopts.EquateApprox(1e-9, 0))
		}
		// Every exported name reads back as the function.
		for _, text := range []string{f.Code + "(x)", f.LaTeX + "(x)", f.Mathematica + "[x]"} {
			Equal(t, text, f.Name+"(x)", Must(algebra.Parse(text)).String())
		}
	}
}

func TestDefinitionsAgreeWithPackageMath(t *testing.T) {
	inverse := func(f func(float64) float64) func(float64) float64 {
		return func(x float64) float64 { return 1 / f(x) }
	}
	known := map[string]func(float64) float64{
		"exp2": math.Exp2, "exp10": func(x float64) float64 { return math.Pow(10, x) }, "logit": func(x float64) float64 { return math.Log(x) - math.Log(1-x) },
		"log1p": math.Log1p, "expm1": math.Expm1, "softplus": func(x float64) float64 { return math.Log(1 + math.Exp(x)) },
		"heaviside": func(x float64) float64 { return (1 + math.Copysign(1, x)) / 2 },
		"relu":      func(x float64) float64 { return math.Dim(x, 0) },
		"sigmoid":   func(x float64) float64 { return (1 + math.Tanh(x/2)) / 2 },
		"sqrt":      math.Sqrt, "cbrt": math.Cbrt, "abs": math.Abs, "asin": math.Asin, "acos": math.Acos, "asinh": math.Asinh, "acosh": math.Acosh, "atanh": math.Atanh,
		"cot": inverse(math.Tan), "sec": inverse(math.Cos), "csc": inverse(math.Sin), "coth": inverse(math.Tanh), "sech": inverse(math.Cosh), "csch": inverse(math.Sinh),
	}
	for _, f := range elementary.Table {
		for _, x := range []float64{0.375, 1.25} {
			if !f.IsGenerator() {
				Equal(t, f.Name, known[f.Name](x), f.Definition.Float(x), cmpopts.EquateApprox(1e-14, 0), cmpopts.EquateNaNs())
			}
			if want := f.Value(x); !f.IsGenerator() && f.Float != nil && !math.IsNaN(want) {
				Equal(t, f.Name+" extended", want, f.Extended(dd.Of(x)).Hi, cmpopts.EquateApprox(1e-15, 0))
				Equal(t, "slope of "+f.Name, (f.Value(x+1e-6)-f.Value(x-1e-6))/2e-6, f.Derivative.Float(x), cmpopts.EquateApprox(1e-8, 0))
			}
		}
	}
}

func TestPythonKnowsEachFunctionByItsCodeName(t *testing.T) {
	Needs(t, "python3 --version")
	for _, f := range elementary.Table {
		if f.IsGenerator() {
			text := Must(exec.Command("python3", "-c", "import math; print(math."+f.Code+"(0.375))").Output())
			Equal(t, f.Name, f.Float(0.375), Must(strconv.ParseFloat(strings.TrimSpace(string(text)), 64)), cmpopts.EquateApprox(1e-14, 0))
		}
	}
}

func TestExponentialForms(t *testing.T) {
	for _, f := range elementary.Table {
		e, unit := complex(math.Exp(0.375), 0), complex128(1)
		if f.Exponential.Circular {
			e, unit = complex(math.Cos(0.375), math.Sin(0.375)), 1i
		}
		even, odd := (e+1/e)/2, (e-1/e)/2/unit
		shapes := map[elementary.Shape]complex128{elementary.Whole: e, elementary.Even: even, elementary.Odd: odd, elementary.Ratio: odd / even}
		if value, ok := shapes[f.Exponential.Shape]; ok {
			Equal(t, f.Name, f.Float(0.375), real(value), cmpopts.EquateApprox(1e-14, 0))
		}
	}
}
