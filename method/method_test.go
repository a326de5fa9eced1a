package method_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/export"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/method"
	"github.com/bchcalc/bchcalc/rule"
	"github.com/bchcalc/bchcalc/stability"
	"github.com/bchcalc/bchcalc/verify"
)

// agree asks two spellings of one method every question.
func agree(t *rapid.T, a, b method.Method) {
	ctx, what := t.Context(), a.String()+" against "+b.String()
	Equal(t, what, Must(a.Order(ctx)), Must(b.Order(ctx)))
	Equal(t, what, Must(a.Preserves(ctx)).Proved, Must(b.Preserves(ctx)).Proved)
	Equal(t, what, method.Proved, Must(method.Compare(ctx, a, b, 2)).Status)
	first, second := Must(method.Derive(ctx, a, 2)), Must(method.Derive(ctx, b, 2))
	Equal(t, what, first.Coordinates, second.Coordinates)
	for i, velocity := range slices.Concat(first.Field...) {
		Equal(t, what, nil, algebra.Compare(velocity, slices.Concat(second.Field...)[i]))
	}
	var limits []float64
	var ends [][]float64
	for _, m := range []method.Method{a, b} {
		limits = append(limits, Must(Must(m.Linearise(stability.Options{})).Limit(ctx)).Threshold)
		stepper := Must(m.Stepper(0.1, 1))
		z := []float64{0.8, -0.3, 0}[:len(stepper.State)]
		for range 20 {
			Equal(t, what, nil, stepper.Step(z))
		}
		ends = append(ends, z[:2])
		Equal(t, what, nil, m.Write(new(strings.Builder), export.C))
	}
	Equal(t, what, limits[0], limits[1], cmpopts.EquateApprox(1e-9, 0))
	Equal(t, what, ends[0], ends[1], cmpopts.EquateApprox(0, 1e-12))
}

func duffing() *bracket.System { return Must(bracket.Master("p^2/2", "x^2/2 + x^4/4", "0")) }

func TestAStageListAgreesWithItsRule(t *testing.T) {
	Property(t, 12, func(t *rapid.T) {
		a, b := Pick(t, "1/2", "1/3", "3/4"), Pick(t, "1", "1/2", "2/5")
		stages := fmt.Sprintf("V(%s) K(%s) V(1-%[1]s) K(1-%[2]s)", a, b)
		lines := fmt.Sprintf("p -= %s*h*(x + x^3); x += %s*h*p; p -= (1-%[1]s)*h*(x + x^3); x += (1-%[2]s)*h*p", a, b)
		agree(t, method.Scheme{System: duffing(), Scheme: Must(scheme.Parse(stages))}, read(lines))
	})
}

func TestATableauAgreesWithItsRule(t *testing.T) {
	Property(t, 8, func(t *rapid.T) {
		a, b := Pick(t, "1/2", "2/3", "1"), Pick(t, "1", "1/2", "3/4")
		tableau := Must(rule.ParseTableau(fmt.Sprintf("0 |; %s | %[1]s; | 1-%s %[2]s", a, b)))
		lines := fmt.Sprintf("k = -x - x^3; X = x + %s*h*p; P = p + %[1]s*h*k; x += h*((1-%s)*p + %[2]s*P); p += h*((1-%[2]s)*k - %[2]s*(X + X^3))", a, b)
		agree(t, Must(method.OfTableau(tableau, duffing())), read(lines))
	})
}

// Each random line has a text and, written on its own, its meaning in Go.
func TestARunOfARuleEqualsItsLines(t *testing.T) {
	const h = 0.1
	functions := map[string]func(float64) float64{"sin": math.Sin, "tanh": math.Tanh, "": func(u float64) float64 { return u }}
	Property(t, 100, func(t *rapid.T) {
		values := map[string]float64{"x": 0.3, "y": -0.7, "z": 1.1, "t": 0}
		lines, steps := []string{"x, y, z = x + h*t, y, z"}, []func(){func() { values["x"] += h * values["t"] }}
		for range rapid.IntRange(1, 6).Draw(t, "lines") {
			target, a, b := Pick(t, "x", "y", "z"), Pick(t, "x", "y", "z", "t"), Pick(t, "x", "y", "z")
			name, c := Pick(t, "sin", "tanh", ""), float64(rapid.IntRange(-9, 9).Draw(t, "c"))/4
			if rapid.Bool().Draw(t, "scales") {
				lines = append(lines, fmt.Sprintf("%s *= exp(%v*h*%s)", target, c, a))
				steps = append(steps, func() { values[target] *= math.Exp(c * h * values[a]) })
			} else {
				lines = append(lines, fmt.Sprintf("%s -= h*%s(%s*%s + %v)", target, name, a, b, c))
				steps = append(steps, func() { values[target] -= h * functions[name](values[a]*values[b]+c) })
			}
		}
		stepper := Must(read(strings.Join(lines, "\n")).Stepper(h, 1))
		state := func() (z []float64) {
			for _, name := range stepper.State {
				z = append(z, values[name])
			}
			return z
		}
		z := state()
		for range 3 {
			Equal(t, "error", nil, stepper.Step(z))
			for _, step := range steps {
				step()
			}
			values["t"] += h
		}
		Equal(t, strings.Join(lines, "; "), state(), z, cmpopts.EquateApprox(1e-12, 1e-12))
	})
}

func TestEveryKindIsVerifiedOnOneTestProblem(t *testing.T) {
	system := Must(bracket.Master("|p|^2/2", "f(x)", "0"))
	for _, m := range []method.Method{read("scheme: strang"), read("velocity-verlet"), Must(method.OfTableau(Must(rule.ParseTableau("heun")), system))} {
		concrete, settings, err := method.Concrete(m)
		Equal(t, m.String(), "[f(x)=x^4/4+x^2/2] <nil>", fmt.Sprint(settings, err))
		order := Must(concrete.Verify(t.Context(), verify.Options{})).Checks[0]
		Equal(t, m.String(), "2 pass", fmt.Sprint(order.Predicted, " ", order.Status))
	}
	slow := Must(Must(rule.Parse("p -= h*(x + x^3); x += h/2*p", rule.Options{})).For(duffing()))
	Equal(t, "another equation fails", true, Must(method.Rule{Rule: slow}.Verify(t.Context(), verify.Options{})).Failed())
}

// FuzzRule takes a rule through what modified, order, stability and run do with it. An error is a fine outcome, and a panic is not.
func FuzzRule(f *testing.F) {
	for _, text := range []string{
		"x = exp(-h)*x + h*p; p = p - h*x", "y = x; v -= h*f'(x); x += h*v; v = (x-y)/h", "b = mu*b + ∇f(x); x -= h*b",
		"v += h*(v × B)", "x -= h*sign(x)*sqrt(2/h)", "y = x - h*f'(y); x = y", "x += h*cos(t)/|x|",
		"x = A(h)*x; p = p*a",
	} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, err := rule.Parse(text, rule.Options{})
		if err != nil || len(text) > 60 {
			t.Skip()
		}
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
		defer cancel()
		if series, err := rule.Derive(ctx, r, 1); err == nil {
			_, _ = r.Preserves(ctx, series)
			series.Accuracy()
		}
		m, _, err := method.Concrete(method.Rule{Rule: r})
		if err != nil {
			return
		}
		if linear, err := m.Linearise(stability.Options{}); err == nil {
			_, _ = linear.Limit(ctx)
		}
		if stepper, err := m.Stepper(0.1, 1); err == nil {
			Equal(t, "the state", r.Dim() > 1 || len(stepper.State) == len(r.State()), true)
			_ = stepper.Step(slices.Repeat([]float64{0.5}, len(stepper.State)))
		}
	})
}
