package export_test

import (
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/bchcalc/bchcalc/algebra"
	"github.com/bchcalc/bchcalc/bch/scheme"
	"github.com/bchcalc/bchcalc/bracket"
	"github.com/bchcalc/bchcalc/export"
	. "github.com/bchcalc/bchcalc/internal/testkit"
	"github.com/bchcalc/bchcalc/rule"
)

// runNoisy runs five steps of 0.01 whose normal numbers are 0.1, 0.2, …, with a last argument of 0.7.
func runNoisy(t *testing.T, write func(*strings.Builder, export.Language) error, start, want []float64) {
	sources := map[export.Language][2]string{
		export.C:      {"static double next(void *last) { return *(double *)last += 0.1; }\n", ", next, &(double){0}"},
		export.Python: {"", ", (k / 10 for k in range(1, 99)).__next__"},
		export.Go:     {"var last float64\n", ", func() float64 { last += 0.1; return last }"},
	}
	for language, r := range runners {
		var code strings.Builder
		Equal(t, "the export", nil, write(&code, language))
		got := r.run(t, code.String()+sources[language][0], start, sources[language][1]+", 0.7")
		Equal(t, string(language), want, got[:len(want)], cmpopts.EquateApprox(0, 1e-12))
	}
}

func TestExportedOBABOIsThatWrittenOut(t *testing.T) {
	const h, gamma, temperature = 0.01, 3, 0.7
	x, p, masses, normal := []float64{1, -0.5}, []float64{0.2, 0.3}, []float64{2, 1}, 0.0
	friction := func() {
		for i, m := range masses {
			normal += 0.1
			p[i] = math.Exp(-gamma*h/2)*p[i] + math.Sqrt(m*temperature*(1-math.Exp(-gamma*h)))*normal
		}
	}
	for range 5 {
		friction()
		for i, m := range masses {
			p[i] -= h / 2 * math.Pow(x[i], 3)
			x[i] += h * p[i] / m
			p[i] -= h / 2 * math.Pow(x[i], 3)
		}
		friction()
	}
	system := Must(bracket.Master("p1^2/4+p2^2/2", "x1^4/4+x2^4/4", "3*s"))
	obabo, _ := scheme.Langevin("OBABO")
	runNoisy(t, func(code *strings.Builder, language export.Language) error {
		return export.LangevinStepper(code, language, system, obabo, Must(algebra.Parse("share")))
	}, []float64{1, -0.5, 0.2, 0.3, 0}, append(x, p...))
}

func TestExportedRuleDrawsInEachStep(t *testing.T) {
	x, old := 1.0, 0.0
	for k := 1.0; k <= 5; k++ {
		x, old = x-0.01*x*x*x+math.Sqrt(0.01*0.7/2)*(k/10+old), k/10
	}
	r := Must(rule.Parse("x = x - h*x^3 + sqrt(h*normal/2)*(xi + old); old = xi", rule.Options{Noise: []string{"xi"}}))
	runNoisy(t, func(code *strings.Builder, language export.Language) error {
		return export.RuleStepper(code, language, r)
	}, []float64{1, 0}, []float64{x, old})
}
